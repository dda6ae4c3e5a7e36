//! Reads each case's `market.toml`, to refuse a faulty study before anything is solved.

use std::path::Path;
use std::sync::Arc;

use super::checks::Checks;
use super::days::{Day, faults_in, find_cases};
use super::file;
use super::fingerprint::{fingerprint, fingerprint_of_case};
use super::plan::Plan;
use crate::auction::case::{Capacities, Case, Tariffs};
use crate::base::error::Error;
use crate::base::fault::Faults;
use crate::input::load_market;

/// A study file that has been read and checked against its cases.
pub struct Study {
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

impl Study {
    pub fn open(path: &Path, out: &Path) -> Result<Self, Error> {
        let text = file::read(path)?;
        let plan = file::parse(path, &text)?;
        let mut days = find_cases(&plan, path.parent().unwrap_or(path), out)?;
        let (mut markets, mut unreadable) = (String::new(), Faults::default());
        let mut checks = Checks::new(&plan);
        for day in &mut days {
            match bare_case(day) {
                Ok((case, market)) => {
                    day.date = Some(case.terms.date);
                    day.sections = case.topology.sections().len();
                    markets = fingerprint([&markets, &market]);
                    checks.look_at(&day.name, &case);
                }
                Err(error) => {
                    markets = fingerprint([&markets, &day.name]);
                    faults_in(day, None, &error).into_iter().for_each(|f| unreadable.push(f));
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

/// A case with no bids and no capacity, which is enough to try a scenario's names on.
fn bare_case(day: &Day) -> Result<(Case, String), Error> {
    let (terms, topology, sources) = load_market(&day.folder)?;
    let case = Case {
        capacities: Capacities::zero(topology.sections().len(), terms.hours),
        terms,
        topology: Arc::new(topology),
        book: Arc::default(),
        tariffs: Tariffs::default(),
        collateral: None,
    };
    Ok((case, fingerprint_of_case(&day.name, &sources)))
}
