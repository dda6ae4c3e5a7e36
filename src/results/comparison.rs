//! How far given volumes are from our own, on each criterion.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::auction::clearing::{ClearedHour, Clearing, Status};
use crate::base::text::{Lang, aligned, listed, text};
use crate::base::units::Exact;
use crate::tables::write::numbers::number;

const CRITERIA: [&str; 5] = ["welfare", "volume", "priority", "length", "moved"];

pub struct Comparison {
    hours: Vec<ComparedHour>,
    currency: String,
}

struct ComparedHour {
    number: u32,
    our_status: Status,
    /// The first criterion that tells the two apart, and whether the given volumes win under it.
    decided_by: Option<(usize, bool)>,
    /// Theirs less ours under criteria 1 to 4, and the MWh by which the model bids' volumes differ.
    differences: [Exact; 5],
}

impl Comparison {
    pub fn new(given: &Clearing, ours: &Clearing) -> Self {
        let terms = &given.auction.case.terms;
        let hours = given.numbered_hours().zip(&ours.hours).map(|((number, given), ours)| {
            let (step, a, b) = (terms.volume_step, given.settlement.score, ours.settlement.score);
            ComparedHour {
                number,
                our_status: ours.status,
                decided_by: given.settlement.first_difference(&ours.settlement),
                differences: [
                    step.currency(a.welfare - b.welfare),
                    step.scaled(a.volume - b.volume),
                    step.scaled(a.priority - b.priority),
                    step.scaled(a.length - b.length),
                    step.scaled(moved(given, ours)),
                ],
            }
        });
        Self { hours: hours.collect(), currency: terms.currency.clone() }
    }

    pub fn describe(&self, lang: Lang) -> String {
        let differing = || self.hours.iter().filter_map(|hour| Some((hour, hour.decided_by?)));
        let (all, currency) = (self.hours.len(), &self.currency);
        let same = all - differing().count();
        let lead = text!(
            "The volumes keep every constraint, and equal ours in {same} of {all} hours.",
            "Все ограничения соблюдены. Часов, в которых объёмы совпадают с нашими: {same} из {all}."
        );
        let mut lines = vec![lead.get(lang).to_owned()];
        let header = text!(
            "hour|verdict|1: welfare, {currency}|2: MWh|3: priority|4: length|5: MWh moved",
            "час|итог|1: благосостояние, {currency}|2: МВт·ч|3: приоритет|4: длина|5: расхождение, МВт·ч"
        );
        let mut rows = vec![header.get(lang).split('|').map(String::from).collect::<Vec<_>>()];
        for (hour, (criterion, is_better)) in differing() {
            let verdict = if is_better {
                text!("better under {criterion}", "лучше по критерию {criterion}")
            } else {
                text!("worse under {criterion}", "хуже по критерию {criterion}")
            };
            let mut row = vec![hour.number.to_string(), verdict.get(lang).into()];
            row.extend(hour.differences.map(|difference| number(difference, lang)));
            rows.push(row);
        }
        if same < all {
            let title = text!("\nThe given volumes less ours:", "\nРазница с нашим решением:");
            lines.push(title.get(lang).into());
            lines.extend(aligned(&rows, 2));
        }
        let unproven = self.hours.iter().filter(|hour| hour.our_status != Status::Optimal);
        let hours = listed(unproven.map(|hour| hour.number));
        if !hours.is_empty() {
            let note = text!(
                "Our own volumes are not shown to be the best in these hours: {hours}.",
                "Оптимальность нашего решения не установлена для часов: {hours}."
            );
            lines.push(note.get(lang).into());
        }
        lines.join("\n")
    }

    pub fn json(&self) -> Value {
        let hours = self.hours.iter().map(|hour| {
            let differences = CRITERIA.into_iter().zip(hour.differences.map(|d| d.to_string()));
            json!({
                "hour": hour.number,
                "verdict": hour.decided_by.map_or("same", |(_, wins)| if wins { "better" } else { "worse" }),
                "criterion": hour.decided_by.map(|(criterion, _)| criterion),
                "difference": differences.collect::<Value>(),
                "our_status": hour.our_status.as_str(),
            })
        });
        json!({ "currency": self.currency, "hours": hours.collect::<Value>() })
    }
}

fn moved(given: &ClearedHour, ours: &ClearedHour) -> i128 {
    let mut differences = FxHashMap::<_, i128>::default();
    for (hour, sign) in [(given, 1), (ours, -1)] {
        for own in &hour.settlement.accepted {
            *differences.entry((own.rank, own.route.0)).or_default() +=
                sign * i128::from(own.volume.0);
        }
    }
    differences.values().map(|difference| difference.abs()).sum()
}
