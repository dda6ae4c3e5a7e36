//! What every wing builds on: exact quantities, messages, errors, limits and threads.

pub mod error;
pub mod fault;
pub mod interrupt;
pub mod limits;
pub mod parallel;
pub mod text;
pub mod units;
