//! Another solver's volumes as a full result.

use std::path::Path;

use rust_decimal::Decimal;

use crate::auction::Auction;
use crate::auction::clearing::{ClearedHour, Clearing};
use crate::audit::volumes_of;
use crate::base::error::Error;
use crate::base::text::{Warning, text};
use crate::input::{Allocations, LoadedCase, read_allocations};

/// Turns the volumes in a table into prices, deals and outcomes, with every hour `Feasible`.
///
/// The table has the columns `hour, bid, route, volume`, in any format that a case's table may
/// have. A folder stands for its `allocations.csv`. `warn` hears of anything that was not read, and
/// of volumes that were a float's error away from a whole step.
///
/// # Errors
///
/// [`Error::Input`] where the table is unusable, and [`Error::Constraint`] where its volumes break
/// a constraint of §4.
pub fn settle(
    case: &LoadedCase,
    allocations: impl AsRef<Path>,
    mut warn: impl FnMut(&Warning),
) -> Result<Clearing, Error> {
    let auction = Auction::open(&case.case)?;
    let mut given = read_allocations(case, allocations.as_ref())?;
    let step = case.case.terms.volume_step.scaled(1).to_decimal().expect("a step is a decimal");
    drop_float_noise(&mut given, step);
    given.warnings.drain(..).for_each(|warning| warn(&Warning(warning)));
    let volumes = volumes_of(&case.case, &given)?;
    let hours =
        volumes.iter().enumerate().map(|(hour, own)| ClearedHour::given(&auction, hour, own));
    let hours = hours.collect::<Result<_, _>>()?;
    Clearing::new(auction, hours)
}

/// Solvers print 29.9999999997 for 30.
fn drop_float_noise(given: &mut Allocations, step: Decimal) {
    let tolerance = (step / Decimal::ONE_THOUSAND).min(Decimal::new(1, 6));
    let mut lines = given.rows.iter_mut().filter_map(|row| {
        let whole = row.volume.checked_div(step)?.round().checked_mul(step)?;
        let is_noise = whole != row.volume && (whole - row.volume).abs() < tolerance;
        is_noise.then(|| row.volume = whole.normalize()).map(|()| row.line)
    });
    if let Some(line) = lines.next() {
        let (file, count) = (&given.file, 1 + lines.count());
        given.warnings.push(text!(
            "{file}, line {line}: the volume is within {tolerance} MWh of a whole step, and is rounded to it (such rows: {count})",
            "{file}, строка {line}: объём отличается от кратного шагу менее чем на {tolerance} МВт·ч и округлён до него (таких строк: {count})"
        ));
    }
}
