//! What a day still lacks. The desk never guesses a figure.

use jiff::civil::Date;
use rusqlite::Connection;
use rustc_hash::FxHashSet;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Table, is_sent, joined, latest};
use crate::auction::case::Direction;
use crate::desk::Desk;
use crate::desk::accounts::{Account, Role};
use crate::desk::days::{Day, State};
use crate::desk::journal::SentTable;
use crate::desk::refusal::Outcome;
use crate::desk::rules::DayRules;

/// A whole table of tariffs or funds, or some hours of one direction's capacity.
#[derive(Serialize, ToSchema)]
pub struct Missing {
    table: Table,
    #[serde(skip_serializing_if = "Option::is_none")]
    section: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hours: Option<Vec<u32>>,
    /// The system operators that have yet to send it. With none, only the operator can.
    #[serde(skip_serializing_if = "Option::is_none")]
    awaited: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
pub struct Capacities {
    capacity: Vec<Capacity>,
}

#[derive(Serialize, ToSchema)]
struct Capacity {
    section: String,
    from: String,
    to: String,
    hour: u32,
    /// The figure that counts, in MW; empty while it is missing.
    capacity: Option<String>,
}

/// Those of a direction's section, and of the zones that it leaves and enters.
pub fn ids(rules: &DayRules, direction: Direction) -> [&str; 3] {
    let grid = rules.topology();
    let (from, to) = grid.ends(direction);
    [&grid.section(direction.section()).id, &grid.zone(from).id, &grid.zone(to).id]
}

pub fn missing(db: &Connection, rules: &DayRules) -> Outcome<Vec<Missing>> {
    let date = rules.terms.date;
    let mut missing = missing_capacities(db, rules, &latest(db, date, Table::Capacity)?)?;
    for table in [Table::Tariffs, Table::Collateral] {
        if !is_sent(db, date, table)? {
            missing.push(Missing {
                table,
                section: None,
                from: None,
                to: None,
                hours: None,
                awaited: None,
            });
        }
    }
    Ok(missing)
}

fn missing_capacities(
    db: &Connection,
    rules: &DayRules,
    latest: &[SentTable],
) -> Outcome<Vec<Missing>> {
    let system_operators = Account::live(db, Role::SystemOperator)?;
    // Each figure under its sender's name, with no name for the operator.
    let given = latest.iter().flat_map(|sent| {
        let name = (sent.role != Role::Operator).then_some(&*sent.account);
        sent.rows.iter().filter_map(move |row| Some((name, row.split_last()?.1)))
    });
    let given: FxHashSet<(Option<&str>, &[String])> = given.collect();
    let mut missing = Vec::new();
    for direction in rules.topology().directions() {
        let [section, from, to] = ids(rules, direction);
        let owners = system_operators.iter().filter(|own| own.has_zone(from) || own.has_zone(to));
        let owners: Vec<&str> = owners.map(|owner| &*owner.name).collect();
        let has_given = |name, hour: u32| {
            given.contains(&(name, &[from.into(), to.into(), hour.to_string()][..]))
        };
        let have_all_given =
            |hour| !owners.is_empty() && owners.iter().all(|&name| has_given(Some(name), hour));
        let hours: Vec<u32> =
            rules.hours().filter(|&hour| !has_given(None, hour) && !have_all_given(hour)).collect();
        if !hours.is_empty() {
            let awaited = owners
                .iter()
                .filter(|&&name| hours.iter().any(|&hour| !has_given(Some(name), hour)));
            missing.push(Missing {
                table: Table::Capacity,
                section: Some(section.into()),
                from: Some(from.into()),
                to: Some(to.into()),
                awaited: Some(awaited.map(|&name| name.into()).collect()),
                hours: Some(hours),
            });
        }
    }
    Ok(missing)
}

impl Desk {
    pub fn capacities(&self, date: Date) -> Outcome<Capacities> {
        let rules = self.rules(date)?;
        let (latest, missing) = self.store.read(|db| {
            let latest = latest(db, date, Table::Capacity)?;
            let is_final = Day::get(db, date)?.state >= State::Clearing;
            let missing =
                if is_final { Vec::new() } else { missing_capacities(db, &rules, &latest)? };
            Ok((latest, missing))
        })?;
        let (figures, mut capacity) = (joined(Table::Capacity, &latest), Vec::new());
        for direction in rules.topology().directions() {
            let [section, from, to] = ids(&rules, direction).map(String::from);
            let own = missing
                .iter()
                .find(|own| own.from.as_ref() == Some(&from) && own.to.as_ref() == Some(&to));
            let open_hours = own.and_then(|own| own.hours.as_deref()).unwrap_or_default();
            for hour in rules.hours() {
                let figure = figures.get(&[from.clone(), to.clone(), hour.to_string()][..]);
                let figure =
                    figure.filter(|_| !open_hours.contains(&hour)).map(|&figure| figure.into());
                capacity.push(Capacity {
                    section: section.clone(),
                    from: from.clone(),
                    to: to.clone(),
                    hour,
                    capacity: figure,
                });
            }
        }
        Ok(Capacities { capacity })
    }
}
