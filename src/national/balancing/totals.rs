//! What each subject pays and receives in the month (§100, §101, §104, §136).

use std::collections::BTreeMap;

use super::ON_BALANCES;
use super::case::Case;
use super::results::Sheets;
use crate::national::number::{Number, ZERO};
use crate::national::trace::{step, sum_of};
use crate::national::work::Work;
use crate::tables::write::layout::MONEY;

/// The charges of an account: their volumes by sign, unsigned, and their amounts.
#[derive(Default)]
pub struct Sums {
    positive: Number,
    negative: Number,
    pays: Number,
    receives: Number,
}

impl Sums {
    pub fn add(&mut self, volume: &Number, amount: &Number) {
        if volume.is_positive() {
            self.positive += volume;
            self.pays += amount;
        } else {
            self.negative -= volume;
            self.receives -= amount;
        }
    }
}

/// Each subject's balance. `sums` has those of each account.
pub fn balances(case: &Case, sums: &[Sums], sheets: &mut Sheets, work: &mut Work) -> Vec<Number> {
    let mut zones_of: Vec<BTreeMap<usize, Vec<&Sums>>> = vec![BTreeMap::new(); case.subjects.len()];
    let mut is_explained = vec![false; case.subjects.len()];
    for ((name, account), sums) in case.accounts.iter().zip(sums) {
        zones_of[account.subject].entry(account.zone).or_default().push(sums);
        is_explained[account.subject] |= work.trace.wanted() == Some(name);
    }
    let (trace, mut rows) = (&mut work.trace, Vec::new());
    for (index, (name, subject)) in case.subjects.iter().enumerate() {
        for (&zone, accounts) in &zones_of[index] {
            let total =
                |part: fn(&Sums) -> &Number| accounts.iter().map(|sums| part(sums)).sum::<Number>();
            let row = sheets.totals.text(name).text(case.zones.name(zone));
            row.number(&total(|sums| &sums.positive)).number(&total(|sums| &sums.negative));
            row.money(&total(|sums| &sums.pays)).money(&total(|sums| &sums.receives));
        }
        let own = || zones_of[index].values().flatten();
        let (pays, receives): (Number, Number) =
            (own().map(|sums| &sums.pays).sum(), own().map(|sums| &sums.receives).sum());
        let withheld =
            if subject.has_production_sharing { (&receives - &pays).max(ZERO) } else { ZERO };
        let adjustment: Number = subject.adjustments.iter().sum();
        let balance = &pays - &receives + &withheld + &adjustment;
        trace.turn_to(&[name]);
        trace.is_on = (trace.is_on || is_explained[index]) && case.centre != Some(index);
        step!(trace, ON_BALANCES, "subject {name} pays, for positive volumes", "субъект {name} платит за положительные объёмы",
            "{}", sum_of(own().map(|sums| &sums.pays)) => pays);
        step!(trace, ON_BALANCES, "subject {name} receives, for negative volumes", "субъект {name} получает за отрицательные объёмы",
            "{}", sum_of(own().map(|sums| &sums.receives)) => receives);
        if subject.has_production_sharing {
            step!(trace, ON_BALANCES, "withheld under production sharing", "удержано по СРП", "max({receives} − {pays}, 0)" => withheld);
        }
        step!(trace, ON_BALANCES, "subject {name}, balance", "субъект {name}, сальдо", "{pays} − {receives} + {withheld} + {}",
            sum_of(subject.adjustments.iter().map(|amount| format!("[{amount}]"))) => balance);
        rows.push([pays, receives, withheld, adjustment, balance]);
    }
    let total = |column: usize| rows.iter().map(|row| &row[column]).sum::<Number>();
    work.figures.push((MONEY.column("pays", "Subjects pay", "Субъекты платят"), total(0)));
    work.figures
        .push((MONEY.column("receives", "Subjects receive", "Субъекты получают"), total(1)));
    if let Some(centre) = case.centre {
        let others = total(4);
        rows[centre][4] = -&others;
        trace.turn_to(&[case.subjects.name(centre)]);
        step!(trace, ON_BALANCES, "the centre's balance, from all the others", "сальдо расчётного центра по сумме остальных", "−({others})" => rows[centre][4]);
    }
    for ((name, _), row) in case.subjects.iter().zip(&rows) {
        row.iter().fold(sheets.balances.text(name), |cells, amount| cells.money(amount));
    }
    rows.into_iter().map(|[.., balance]| balance).collect()
}
