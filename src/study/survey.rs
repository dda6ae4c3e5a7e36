//! Reads each case's `market.toml`, and each series, to refuse a faulty study before anything is solved.

use std::sync::Arc;

use super::Study;
use super::checks::Checks;
use super::days::{Day, faults_in, find_cases};
use super::file;
use super::fingerprint::{fingerprint, fingerprint_of_case};
use super::plan::Plan;
use crate::auction::case::{Capacities, Case, Tariffs, Terms};
use crate::base::error::Error;
use crate::base::fault::Faults;

/// A study file that has been read and checked against its cases.
pub struct Survey {
    pub text: String,
    pub plan: Plan,
    /// By date, then by name.
    pub days: Vec<Day>,
    pub currency: String,
    /// The fingerprint of the list of cases, with the terms and the grid of each.
    pub markets: String,
    /// The faults of the cases whose `market.toml` cannot be read.
    pub unreadable: Faults,
}

impl Survey {
    pub fn of(study: &Study) -> Result<Self, Error> {
        let text = study.text.clone().map_or_else(|| file::read(&study.path), Ok)?;
        let plan = file::parse(&study.path, &text, !study.cases.is_empty())?;
        let found = find_cases(&plan, study)?;
        let (mut days, mut markets, mut unreadable) =
            (Vec::new(), String::new(), Faults::default());
        let mut checks = Checks::new(&plan);
        for day in found {
            match days_of(&day) {
                Ok((own, market)) => {
                    markets = fingerprint([&markets, &market]);
                    for (day, case) in own {
                        checks.look_at(&day.name, &case);
                        days.push(day);
                    }
                }
                Err(error) => {
                    markets = fingerprint([&markets, &day.name]);
                    faults_in(&day, None, &error).into_iter().for_each(|f| unreadable.push(f));
                    days.push(day);
                }
            }
        }
        let Some((_, currency)) = checks.currencies.first().cloned() else {
            return Err(unreadable.into());
        };
        days.sort_by_key(|day| day.date);
        let mut faults = checks.finish(&days);
        if faults.count() == 0 {
            return Ok(Self { text, plan, days, currency, markets, unreadable });
        }
        unreadable.iter().for_each(|fault| faults.push(fault.clone()));
        Err(faults.into())
    }
}

/// The day or the days in one folder, and the fingerprint of its market. Each day comes with a
/// case of no bids and no capacity, which is enough to try a scenario's names on.
fn days_of(found: &Day) -> Result<(Vec<(Day, Case)>, String), Error> {
    let (terms, topology, sources) = found.files.read_market()?;
    let (sections, topology) = (topology.sections().len(), Arc::new(topology));
    let day = |name: String, terms: Terms, of_series| {
        let (files, date) = (found.files.clone(), Some(terms.date));
        let case = Case {
            capacities: Capacities::zero(sections, terms.hours),
            terms,
            topology: topology.clone(),
            book: Arc::default(),
            tariffs: Tariffs::default(),
            collateral: None,
        };
        (Day { name, files, date, sections, of_series }, case)
    };
    let market = fingerprint_of_case(&found.name, &sources);
    if let Some(terms) = terms {
        return Ok((vec![day(found.name.clone(), terms, None)], market));
    }
    let series = found.files.read_series(true)?;
    let (files, mut days) = (fingerprint_of_case(&found.name, &series.sources), Vec::new());
    for (terms, loaded) in series.days {
        let name = format!("{}@{}", found.name, terms.date);
        let own = fingerprint([&files, &name]);
        days.push(day(name, terms, Some(loaded.map(|loaded| (loaded, own)))));
    }
    // Shards divide the days between them, so they must agree on which there are.
    let market = fingerprint([&market].into_iter().chain(days.iter().map(|(day, _)| &day.name)));
    Ok((days, market))
}
