//! The checks of single values against the terms and the grid of a case.

use rust_decimal::Decimal;

use super::{Checked, Column, Defect, Direction, SectionId, StateId, Terms, Topology, ZoneId};
use crate::base::fault::cell::{CellDefect, filled};
use crate::base::fault::excerpt;
use crate::base::limits;
use crate::base::units::{Price, Steps};

/// What the rows of a case may refer to.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub terms: &'a Terms,
    pub topology: &'a Topology,
}

impl Scope<'_> {
    #[inline(always)]
    pub fn zone(self, id: &str, column: Column) -> Checked<ZoneId> {
        known(self.topology.find_zone(id), id, column)
    }

    pub fn state(self, id: &str) -> Checked<StateId> {
        known(self.topology.find_state(id), id, Column::State)
    }

    #[inline(always)]
    pub fn border_section(self, id: &str, state: StateId, column: Column) -> Checked<SectionId> {
        let section = known(self.topology.find_section(id), id, column)?;
        if self.topology.is_on_border(section, state) {
            return Ok(section);
        }
        Err(Defect::NotOnBorder(section, state).at(column))
    }

    pub fn direction(self, from: &str, to: &str) -> Checked<Direction> {
        let (from, to) = (self.zone(from, Column::From)?, self.zone(to, Column::To)?);
        self.topology.direction(from, to).ok_or_else(|| Defect::NotLinked(from, to).at(Column::To))
    }

    /// The index of the hour with this number.
    #[inline(always)]
    pub fn hour(self, number: i64) -> Checked<usize> {
        let index = u32::try_from(number).ok().and_then(|number| self.terms.hour_index(number));
        index.ok_or_else(|| Defect::OutsideDay(number).at(Column::Hour))
    }

    #[inline(always)]
    pub fn volume(self, mwh: Decimal, column: Column) -> Checked<Steps> {
        if mwh.is_zero() {
            return Ok(Steps(0));
        }
        let mwh = at_most(not_negative(mwh, column)?, limits::VOLUME_MWH, column)?;
        let step = self.terms.volume_step;
        let steps = step.steps(mwh).ok_or_else(|| Defect::OffStep(mwh).at(column))?;
        if steps.0 > limits::VOLUME_STEPS {
            let limit = step.mwh(Steps(limits::VOLUME_STEPS)).to_decimal().unwrap_or_default();
            return Err(column.flaw(CellDefect::PastLimit(mwh, limit)));
        }
        Ok(steps)
    }

    #[inline(always)]
    pub fn price(self, value: Decimal) -> Checked<Price> {
        at_most(value, limits::PRICE, Column::Price)?;
        let defect = match (self.terms.price_floor, self.terms.price_cap) {
            (Some(floor), _) if value < floor => Defect::BelowFloor(value, floor),
            (_, Some(cap)) if value > cap => Defect::AboveCap(value, cap),
            _ => match Price::from_decimal(value) {
                Some(price) => return Ok(price),
                None => Defect::TooFine(value),
            },
        };
        Err(defect.at(Column::Price))
    }
}

/// Text that is there, and within the limit on a cell.
#[inline(always)]
pub fn name(text: &str, column: Column) -> Checked<&str> {
    filled(text, |defect| column.flaw(defect))
}

#[inline(always)]
pub fn not_negative(value: Decimal, column: Column) -> Checked<Decimal> {
    if value.is_zero() {
        return Ok(Decimal::ZERO);
    }
    if value.is_sign_negative() {
        return Err(column.flaw(CellDefect::Negative(value)));
    }
    Ok(value)
}

/// Limits the size of a number of either sign.
#[inline(always)]
pub fn at_most(value: Decimal, limit: i64, column: Column) -> Checked<Decimal> {
    // Most numbers are judged by their digits alone, with no need to align the scales.
    if value.mantissa().abs() > i128::from(limit) && value.abs() > Decimal::from(limit) {
        return Err(column.flaw(CellDefect::PastLimit(value, limit.into())));
    }
    Ok(value)
}

#[inline(always)]
fn known<T>(found: Option<T>, id: &str, column: Column) -> Checked<T> {
    match found {
        Some(found) => Ok(found),
        None => Err(Defect::Unknown(excerpt(name(id, column)?)).at(column)),
    }
}
