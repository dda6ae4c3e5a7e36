//! A benchmark's runs as a table, and their totals as words and as JSON.

use std::time::Duration;

use serde_json::{Value, json};

use super::{Instance, Run};
use crate::base::text::{Lang, aligned, text};
use crate::base::units::Exact;
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};

const SLOWEST_SHOWN: usize = 5;

pub fn runs_table(instances: &[Instance]) -> Vec<u8> {
    let columns = [
        "case",
        "hour",
        "model_bids",
        "solver",
        "seconds",
        "nodes",
        "status",
        "welfare",
        "gap",
        "best_known",
    ];
    let mut table = CsvWriter::new(Dialect::Plain, &columns);
    for (instance, run) in
        instances.iter().flat_map(|instance| instance.runs.iter().map(move |run| (instance, run)))
    {
        let money = |worth| {
            if run.has_answer() { Cell::Number(instance.step.currency(worth)) } else { Cell::Empty }
        };
        table.row(&[
            Cell::Text(&instance.case),
            instance.hour.into(),
            (instance.model_bids as u32).into(),
            Cell::Text(run.solver),
            Cell::Number(Exact::new(run.cpu_time.as_micros().cast_signed(), 6)),
            Cell::Number(Exact::new(run.nodes.into(), 0)),
            Cell::Text(run.outcome.as_str()),
            money(run.welfare),
            money(run.gap),
            instance
                .known
                .map_or(Cell::Empty, |known| Cell::Number(instance.step.currency(known.welfare))),
        ]);
    }
    table.finish()
}

/// One solver on one group of hours.
struct Total<'a> {
    group: &'a str,
    solver: &'static str,
    hours: usize,
    proven: usize,
    time: Duration,
    slowest: Duration,
    /// Its time divided by the first solver's: in total, and in the hour where that is least.
    ratios: Option<[f64; 2]>,
    /// Whether the true ratio is above or below the measured one, given the unproven hours.
    relation: &'static str,
}

fn totals(instances: &[Instance]) -> Vec<Total<'_>> {
    let mut totals = Vec::new();
    for group in instances.chunk_by(|a, b| a.group == b.group) {
        let runs = |index: usize| group.iter().map(move |instance| &instance.runs[index]);
        let time = |index| runs(index).map(|run| run.cpu_time).sum::<Duration>();
        let proven = |index| runs(index).filter(|run| run.is_proven()).count();
        for (index, first) in group[0].runs.iter().enumerate() {
            let by_hour = runs(index).zip(runs(0)).map(|(a, b)| ratio(a.cpu_time, b.cpu_time));
            totals.push(Total {
                group: &group[0].group,
                solver: first.solver,
                hours: group.len(),
                proven: proven(index),
                time: time(index),
                slowest: runs(index).map(|run| run.cpu_time).max().unwrap_or_default(),
                ratios: (index > 0)
                    .then(|| [ratio(time(index), time(0)), by_hour.fold(f64::INFINITY, f64::min)]),
                relation: match [index, 0].map(|index| proven(index) == group.len()) {
                    [true, true] => "",
                    [false, true] => ">",
                    [true, false] => "<",
                    [false, false] => "?",
                },
            });
        }
    }
    totals
}

/// No time counts as less than a microsecond, so that a ratio is always a number.
pub fn ratio(time: Duration, base: Duration) -> f64 {
    let least = Duration::from_micros(1);
    time.max(least).div_duration_f64(base.max(least))
}

/// The first solver's slowest hours.
fn slowest(instances: &[Instance]) -> Vec<(&Instance, &Run)> {
    let mut runs: Vec<_> = instances.iter().map(|instance| (instance, &instance.runs[0])).collect();
    runs.sort_by_key(|(_, run)| std::cmp::Reverse(run.cpu_time));
    runs.truncate(SLOWEST_SHOWN);
    runs
}

pub fn words(instances: &[Instance], lang: Lang) -> String {
    let Some(base) = instances.first().map(|instance| instance.runs[0].solver) else {
        return String::new();
    };
    let header = text!(
        "case|solver|proven|CPU, s|slowest hour, s|× {base}|least × in an hour",
        "расчёт|решатель|доказано|ЦП, с|худший час, с|× {base}|наименьшее × за час"
    );
    let mut rows = vec![header.get(lang).split('|').map(String::from).collect::<Vec<_>>()];
    for total in totals(instances) {
        let mut row = vec![
            total.group.into(),
            total.solver.into(),
            format!("{}/{}", total.proven, total.hours),
            format!("{:.4}", total.time.as_secs_f64()),
            format!("{:.4}", total.slowest.as_secs_f64()),
        ];
        if let Some([whole, least]) = total.ratios {
            row.extend([format!("{}{whole:.1}", total.relation), format!("{least:.1}")]);
        }
        rows.push(row);
    }
    let mut lines = aligned(&rows, 2);
    let title = text!("\nThe slowest hours of {base}:", "\nСамые долгие часы у {base}:");
    lines.push(title.get(lang).into());
    for (Instance { case, hour, .. }, run) in slowest(instances) {
        let (seconds, nodes, status) =
            (run.cpu_time.as_secs_f64(), run.nodes, run.outcome.as_str());
        let line = text!(
            "  {case}, hour {hour}: {seconds:.4} s, {nodes} nodes, {status}",
            "  {case}, час {hour}: {seconds:.4} с, узлов: {nodes}, {status}"
        );
        lines.push(line.get(lang).into());
    }
    lines.extend(against_best_known(instances, lang));
    lines.join("\n")
}

/// For the suite's hours, each solver's welfare less the best known.
fn against_best_known(instances: &[Instance], lang: Lang) -> Vec<String> {
    let header = text!("hour|best known", "час|лучшее известное");
    let solvers = instances[0].runs.iter().map(|run| run.solver);
    let mut rows =
        vec![header.get(lang).split('|').chain(solvers).map(String::from).collect::<Vec<_>>()];
    for Instance { case, hour, step, runs, known, .. } in instances {
        let Some(known) = known else { continue };
        let differences = runs.iter().map(|run| match run.welfare - known.welfare {
            _ if !run.has_answer() => run.outcome.as_str().into(),
            more @ 1.. => format!("+{}", step.currency(more)),
            less => step.currency(less).to_string(),
        });
        let row = [format!("{case}, {hour}"), step.currency(known.welfare).to_string()];
        rows.push(row.into_iter().chain(differences).collect());
    }
    let title =
        text!("\nWelfare less the best known:", "\nРазница с лучшим известным благосостоянием:");
    if rows.len() == 1 {
        Vec::new()
    } else {
        [vec![title.get(lang).into()], aligned(&rows, 1)].concat()
    }
}

pub fn json(instances: &[Instance]) -> Value {
    let totals = totals(instances).into_iter().map(|total| {
        json!({
            "case": total.group,
            "solver": total.solver,
            "hours": total.hours,
            "proven": total.proven,
            "seconds": total.time.as_secs_f64(),
            "slowest_seconds": total.slowest.as_secs_f64(),
            "ratio": total.ratios.map(|[whole, _]| whole),
            "least_ratio": total.ratios.map(|[_, least]| least),
        })
    });
    let slowest = slowest(instances).into_iter().map(|(Instance { case, hour, .. }, run)| {
        json!({ "case": case, "hour": hour, "seconds": run.cpu_time.as_secs_f64() })
    });
    json!({ "totals": totals.collect::<Vec<_>>(), "slowest": slowest.collect::<Vec<_>>() })
}
