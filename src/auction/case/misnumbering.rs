//! Signs that a table of bids does not count the hours as its case does.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::form::Run;
use super::{Batch, Scope};
use crate::base::fault::Fault;
use crate::base::text::text;

/// What a batch's rows say of their hours.
#[derive(Default)]
pub(super) struct HourCounts {
    pub rows: usize,
    /// The hour of each row that lies outside the day, with the index of its run.
    pub outside: Vec<(i64, usize)>,
}

/// The fault of a table whose hours are numbered from the other base, or are not the day's.
pub fn misnumbering(scope: Scope, batches: &[Batch]) -> Option<Fault> {
    if batches.iter().all(|batch| batch.hours.outside.is_empty()) {
        return None;
    }
    other_base(scope, batches).or_else(|| other_periods(scope, batches))
}

/// The same for a sender who cannot change the terms.
#[cfg(feature = "desk")]
pub fn of_one_sender(scope: Scope, batches: &[Batch]) -> Option<Fault> {
    outside(batches).next()?;
    // Where each bid is rejected anyway, the rejections say more than a guess at other periods.
    let other_periods = || other_periods(scope, batches).filter(|_| has_sound_bid(batches));
    let fault = other_base(scope, batches).or_else(other_periods)?;
    let (first, last) = (scope.terms.first_hour, scope.terms.hour_number(scope.terms.hours - 1));
    let remedy = text!(
        "send whole hours of one day, numbered from {first} to {last}",
        "подайте целые часы одних суток с номерами от {first} до {last}"
    );
    Some(Fault { remedy, ..fault })
}

/// Whether some bid has no flaw in any of its rows.
pub fn has_sound_bid(batches: &[Batch]) -> bool {
    let mut is_flawed: FxHashMap<&str, bool> = FxHashMap::default();
    for run in batches.iter().flat_map(|batch| &batch.runs) {
        *is_flawed.entry(run.id).or_default() |= run.flaws.is_some();
    }
    is_flawed.values().any(|is_flawed| !is_flawed)
}

fn outside<'b>(batches: &'b [Batch]) -> impl Iterator<Item = (i64, &'b Run<'b>)> {
    batches
        .iter()
        .flat_map(|batch| batch.hours.outside.iter().map(|&(hour, run)| (hour, &batch.runs[run])))
}

fn other_base(scope: Scope, batches: &[Batch]) -> Option<Fault> {
    let telling = if scope.terms.first_hour == 1 { 0 } else { scope.terms.hours as i64 };
    let shifted = outside(batches).filter(|&(hour, _)| hour == telling).map(|(_, run)| run.id);
    let ids = batches.iter().flat_map(|batch| &batch.runs).map(|run| run.id);
    let [shifted, all] = [BTreeSet::from_iter(shifted), ids.collect()].map(|ids| ids.len());
    let base = 1 - scope.terms.first_hour;
    let problem = text!(
        "{shifted} of {all} bids seem to number their hours from {base}",
        "похоже, часы нумеруются с {base}: таких заявок {shifted} из {all}"
    );
    let remedy = text!(
        "set first_hour = {base} in market.toml, or number the hours anew",
        "укажите first_hour = {base} в market.toml или перенумеруйте часы"
    );
    (2 * shifted > all).then(|| Fault::new("misread bids", problem, remedy))
}

/// Quarter-hours, half-hours, or the hours of several days in one count.
fn other_periods(scope: Scope, batches: &[Batch]) -> Option<Fault> {
    let (count, all) =
        (outside(batches).count(), batches.iter().map(|batch| batch.hours.rows).sum::<usize>());
    let hours: BTreeSet<i64> = outside(batches).map(|(hour, _)| hour).collect();
    // Half-hours leave only about half of the rows outside, but these fill a second day.
    let fills_a_day = hours.len() >= (scope.terms.hours * 3 / 4).max(4) && 4 * count >= all;
    // No single bidder can stop the auction.
    let authors: BTreeSet<_> = outside(batches).map(|(_, run)| run.participant).collect();
    let mut runs = batches.iter().flat_map(|batch| &batch.runs);
    let is_one_of_many = authors.len() == 1 && runs.any(|run| !authors.contains(&run.participant));
    if is_one_of_many || !(2 * count > all || fills_a_day) {
        return None;
    }
    let (least, most) = (hours.first()?, hours.last()?);
    let (first, last) = (scope.terms.first_hour, scope.terms.hour_number(scope.terms.hours - 1));
    let problem = text!(
        "{count} of {all} rows lie outside the day of hours {first} to {last}, with hours from {least} to {most}",
        "строк вне суток (часы с {first} по {last}): {count} из {all}, с часами от {least} до {most}"
    );
    let remedy = text!(
        "join quarter-hours or half-hours into hours, tell several days apart by a date column, or correct hours in market.toml",
        "сведите четверти часа или получасы в часы, разделите сутки столбцом даты либо исправьте hours в market.toml"
    );
    Some(Fault::new("misread bids", problem, remedy))
}
