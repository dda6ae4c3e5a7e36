//! Checks volumes from another solver against every constraint of §4.

use rayon::prelude::*;
use rust_decimal::Decimal;

use super::allocation::{Allocation, Breach, by_id, locate, steps};
use super::model::{Day, Hour};
use crate::auction::case::Case;
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::{Text, text};
use crate::input::{AllocationRow, Allocations};

/// For each hour, the steps of each model bid.
pub fn volumes_of(case: &Case, given: &Allocations) -> Result<Vec<Vec<i64>>, Error> {
    let day = Day::new(case)?;
    let check = |index| {
        let hour = Hour::new(&day, index);
        let (mut allocation, by_id) = (Allocation::empty(&hour), by_id(&hour));
        let mut found = Vec::new();
        let rows = given.rows.iter().filter(|row| row.hour == index && row.volume != Decimal::ZERO);
        for AllocationRow { line, bid, route, volume, .. } in rows {
            let entered = locate(&hour, &by_id, bid, route).and_then(|at| {
                let steps = steps(&hour, at, Some((*volume).into()), &volume.to_string())?;
                allocation.accept(at, steps, *line);
                Ok(())
            });
            found.extend(entered.err().map(|breach| (Some(*line), breach)));
        }
        // Without a refused row its market would be out of balance too, which is no news.
        if found.is_empty() {
            allocation.check(|line, breach| found.push((line, breach)));
        }
        (allocation.volumes, found)
    };
    let hours: Vec<_> = (0..case.terms.hours).into_par_iter().map(check).collect();
    let mut faults = Faults::default();
    for (index, (_, found)) in hours.iter().enumerate() {
        for (line, breach) in found {
            let place = Place::new(&given.file, *line);
            faults.push(fault(case.terms.hour_number(index), breach).at(place));
        }
    }
    if faults.count() > 0 {
        return Err(Error::Constraint(faults));
    }
    Ok(hours.into_iter().map(|(volumes, _)| volumes).collect())
}

fn fault(hour: u32, (rule, Text { en, ru }): &Breach) -> Fault {
    let Text { en: rule_en, ru: rule_ru } = rule.title();
    let problem = text!("hour {hour}: {rule_en}: {en}", "час {hour}: {rule_ru}: {ru}");
    let remedy = text!(
        "correct the volumes; `crossclear export --format json` lists the hour's routes and limits",
        "исправьте объёмы; маршруты и ограничения часа выводит `crossclear export --format json`"
    );
    Fault::new(rule.names()[0], problem, remedy)
}
