//! A performance profile, after Dolan and Moré: for each solver, the share of hours that it
//! proved within a given multiple of the quickest solver's time.

use std::fmt::Write;

use super::summary::ratio;
use super::{Instance, Run};
use crate::base::text::{Lang, text};

const LEFT: f64 = 70.0;
const TOP: f64 = 50.0;
const WIDTH: f64 = 540.0;
const HEIGHT: f64 = 300.0;
/// Told apart by dashes too, for print and for the colour-blind.
const STROKES: [(&str, &str); 6] = [
    ("#0072b2", "none"),
    ("#d55e00", "8 4"),
    ("#009e73", "2 3"),
    ("#884499", "10 3 2 3"),
    ("#222", "4 4"),
    ("#997700", "14 4"),
];

/// For each solver, the sorted time ratios of the hours that it proved.
fn multiples(instances: &[Instance]) -> Vec<Vec<f64>> {
    let mut multiples =
        vec![Vec::new(); instances.first().map_or(0, |instance| instance.runs.len())];
    let is_proven = Run::is_proven;
    for Instance { runs, .. } in instances {
        let quickest = runs.iter().filter(|run| is_proven(run)).map(|run| run.cpu_time).min();
        for (list, run) in multiples.iter_mut().zip(runs).filter(|(_, run)| is_proven(run)) {
            list.extend(quickest.map(|quickest| ratio(run.cpu_time, quickest)));
        }
    }
    multiples.iter_mut().for_each(|list| list.sort_by(f64::total_cmp));
    multiples
}

/// The picture contains no text from the user, so nothing needs escaping.
pub fn svg(instances: &[Instance], lang: Lang) -> String {
    let multiples = multiples(instances);
    let largest = multiples.iter().flatten().copied().fold(1.0, f64::max);
    let decades = largest.log10().floor() as u32 + 1;
    let x = |multiple: f64| LEFT + WIDTH * multiple.log10() / f64::from(decades);
    let y = |share: f64| TOP + HEIGHT * (1.0 - share);
    let (right, bottom) = (LEFT + WIDTH, TOP + HEIGHT);
    let mut out = frame(instances.len(), lang);
    for multiple in (0..=decades).map(|decade| 10_f64.powi(decade.cast_signed())) {
        let x = x(multiple);
        let _ = writeln!(out, r##"<path d="M{x:.1} {TOP}V{bottom}" stroke="#ddd"/>"##);
        label(&mut out, (x, bottom + 20.0), "middle", &format!("{multiple}"));
    }
    for percent in [0, 25, 50, 75, 100] {
        let y = y(f64::from(percent) / 100.0);
        let _ = writeln!(out, r##"<path d="M{LEFT} {y}H{right}" stroke="#ddd"/>"##);
        label(&mut out, (LEFT - 8.0, y + 4.0), "end", &format!("{percent}%"));
    }
    for (index, (list, (colour, dashes))) in
        multiples.iter().zip(STROKES.iter().cycle()).enumerate()
    {
        let mut path = format!("M{LEFT} {bottom}");
        let mut count = 0;
        // Of the hours on one pixel, the last gives the height.
        for pixel in list.chunk_by(|&a, &b| x(a).round() == x(b).round()) {
            count += pixel.len();
            let (x, y) = (x(pixel[0]).round(), y(count as f64 / instances.len() as f64));
            let _ = write!(path, "H{x}V{y:.1}");
        }
        let key = TOP + 10.0 + 22.0 * index as f64;
        let _ = writeln!(
            out,
            r#"<path d="{path}H{right}M{} {key}h32" fill="none" stroke="{colour}" stroke-width="2.5" stroke-dasharray="{dashes}"/>"#,
            right + 16.0
        );
        let solver = instances[0].runs[index].solver.replace('&', "&amp;").replace('<', "&lt;");
        label(&mut out, (right + 56.0, key + 4.0), "start", &solver);
    }
    out + "</svg>\n"
}

fn frame(hours: usize, lang: Lang) -> String {
    let title = text!(
        "Performance profile: share of hours proven, out of {hours}",
        "Профиль производительности: доля часов с доказанным оптимумом (всего часов: {hours})"
    );
    let axis = text!(
        "CPU time, as a multiple of the quickest solver's",
        "время ЦП по отношению к самому быстрому решателю"
    );
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 740 410\" role=\"img\" \
         font-family=\"sans-serif\" font-size=\"13\">\n<title>{}</title>\n\
         <rect width=\"740\" height=\"410\" fill=\"#fff\"/>\n",
        title.get(lang)
    );
    label(&mut out, (LEFT, 28.0), "start", title.get(lang));
    label(&mut out, (LEFT + WIDTH / 2.0, TOP + HEIGHT + 44.0), "middle", axis.get(lang));
    out
}

fn label(out: &mut String, (x, y): (f64, f64), anchor: &str, text: &str) {
    let _ = writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#);
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::lab::benchmark::Outcome;

    #[test]
    fn only_proven_hours_count() {
        let run = |outcome, seconds| Run {
            solver: "native",
            outcome,
            cpu_time: Duration::from_secs(seconds),
            nodes: 0,
            welfare: 0,
            gap: 0,
        };
        let instance = |runs: [Run; 2]| Instance {
            group: String::new(),
            case: String::new(),
            hour: 1,
            step: crate::base::units::VolumeStep::default(),
            model_bids: 0,
            runs: runs.into(),
            known: None,
        };
        let instances = [
            instance([
                run(Outcome::Optimal { criteria: 5 }, 2),
                run(Outcome::Optimal { criteria: 5 }, 8),
            ]),
            instance([run(Outcome::Feasible, 1), run(Outcome::Optimal { criteria: 5 }, 5)]),
        ];
        assert_eq!(multiples(&instances), [vec![1.0], vec![1.0, 4.0]]);
    }
}
