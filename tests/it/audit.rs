//! `clear`'s publishing and outcomes, `verify`, the proof and `explain`.

mod counterfactual;
pub mod day;
mod explain;
mod mutation;
mod outcomes;
mod participant;
mod proof;
#[cfg(unix)]
mod publishing;
mod random;
mod verify;
