//! Checks a study's scenarios against the terms and the grid of each of its days.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::days::{Day, in_case};
use super::edit::apply;
use super::names::unknown;
use super::plan::{Change, Plan};
use crate::auction::case::Case;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Text, text};

pub struct Checks<'a> {
    plan: &'a Plan,
    /// Each currency with the first case that has it.
    pub currencies: Vec<(String, String)>,
    /// Each change that the file states, with its hours that some case has; `None` until it holds
    /// on some day.
    reach: Vec<(&'a Change, Option<BTreeSet<u32>>)>,
    faults: Faults,
    /// A fault is reported once: for the first case and the first step of a sweep that have it.
    told: FxHashSet<String>,
}

impl<'a> Checks<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let changes = plan.scenarios.iter().flat_map(|scenario| &scenario.changes);
        let reach = changes.map(|change| (change, None)).collect();
        let (faults, told) = Default::default();
        Self { plan, currencies: Vec::new(), reach, faults, told }
    }

    fn tell(&mut self, mut fault: Fault, case: Option<&str>) {
        if self.told.insert(fault.to_string()) {
            if let Some(name) = case {
                fault.problem = in_case(name, &fault.problem);
            }
            self.faults.push(fault);
        }
    }

    pub fn look_at(&mut self, name: &str, case: &Case) {
        let terms = &case.terms;
        if !self.currencies.iter().any(|(_, currency)| *currency == terms.currency) {
            if let Some((first, currency)) = self.currencies.first() {
                let fault = other_currency([first, currency], [name, &terms.currency]);
                self.faults.push(fault.at(self.plan.cases_place.clone()));
            }
            self.currencies.push((name.to_owned(), terms.currency.clone()));
        }
        for scenario in &self.plan.scenarios {
            if let Err(fault) = apply(case, scenario.changes_on(terms.date)) {
                self.tell(*fault, Some(name));
            }
        }
        for (change, found) in self.reach.iter_mut().filter(|(c, _)| c.period.holds(terms.date)) {
            let hours =
                change.edit.hours().iter().filter(|&&hour| terms.hour_index(hour).is_some());
            found.get_or_insert_default().extend(hours);
        }
    }

    pub fn finish(mut self, days: &[Day]) -> Faults {
        let mut participants = Vec::new();
        for (change, found) in std::mem::take(&mut self.reach) {
            participants.extend(change.edit.participants().iter().map(|name| (&**name, change)));
            let mut dates = change.period.dates.iter().flatten();
            let stray =
                dates.find(|&&date| days.iter().all(|day| day.date.is_some_and(|own| own != date)));
            let fault = match (found, &change.edit) {
                _ if stray.is_some() => stray.map(|date| no_day(&text!("{date}", "{date}"))),
                (None, _) => Some(no_day(&text!("these dates", "эти даты"))),
                (Some(found), edit) => {
                    edit.hours().iter().find(|hour| !found.contains(hour)).map(|&h| no_hour(h))
                }
            };
            fault.into_iter().for_each(|fault| self.tell(fault.at(change.place.clone()), None));
        }
        if self.faults.count() == 0 {
            absent(participants, days).into_iter().for_each(|fault| self.tell(fault, None));
        }
        self.faults
    }
}

/// Reads ahead only until each participant has been seen to bid, which is mostly one day.
fn absent(mut sought: Vec<(&str, &Change)>, days: &[Day]) -> Vec<Fault> {
    let mut known: BTreeSet<Arc<str>> = BTreeSet::new();
    for day in days {
        if sought.is_empty() {
            break;
        }
        let Ok((loaded, _)) = day.load() else { continue };
        let book = &loaded.case.book;
        known.extend(book.bids.iter().map(|bid| bid.participant.clone()));
        known.extend(book.malformed.iter().filter_map(|bid| bid.participant.clone()));
        sought.retain(|(participant, _)| !known.contains(*participant));
    }
    let fault = |(participant, change): (&str, &Change)| {
        let what = text!("bid of participant", "заявок участника");
        unknown(&what, participant, known.iter().map(|name| &**name)).at(change.place.clone())
    };
    sought.into_iter().map(fault).collect()
}

pub fn other_currency([first, its]: [&str; 2], [second, other]: [&str; 2]) -> Fault {
    Fault::new(
        "currency",
        text!(
            "the cases differ in currency: {first} is in {its}, and {second} in {other}",
            "валюты различаются: в {first} это {its}, а в {second} это {other}"
        ),
        text!(
            "convert the prices, or study each currency apart",
            "пересчитайте цены либо проведите отдельное исследование для каждой валюты"
        ),
    )
}

fn no_day(Text { en, ru }: &Text) -> Fault {
    Fault::new(
        "no day",
        text!("no case falls on {en}", "на {ru} не приходится ни одного дня"),
        text!(
            "correct the dates, or add those days to `cases`",
            "исправьте даты или дополните `cases`"
        ),
    )
}

fn no_hour(hour: u32) -> Fault {
    Fault::new(
        "no hour",
        text!("no case has hour {hour}", "часа {hour} нет ни в одном дне"),
        text!(
            "number the hours as `first_hour` and `hours` in market.toml do",
            "нумеруйте часы согласно `first_hour` и `hours` в market.toml"
        ),
    )
}
