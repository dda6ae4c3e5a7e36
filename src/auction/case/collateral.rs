//! The participants' free funds (§2.4).

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::scope::not_negative;
use super::{Checked, Column, name};
use crate::base::fault::cell::CellDefect;

/// Free funds by participant.
pub type Collateral = FxHashMap<String, Decimal>;

pub fn add_funds(collateral: &mut Collateral, participant: &str, funds: Decimal) -> Checked<()> {
    let participant = name(participant, Column::Participant)?;
    match collateral.insert(participant.to_owned(), not_negative(funds, Column::FreeFunds)?) {
        Some(_) => Err(Column::Participant.flaw(CellDefect::GivenTwice)),
        None => Ok(()),
    }
}
