//! What a cleared day is published as: its tables, the reasons for each bid, statements and the report.

mod comparison;
pub mod documents;
pub mod explain;
mod morning;
pub mod outcomes;
pub mod report;
mod selection;
mod settle;
pub mod stored;
pub mod tables;
mod views;

pub use comparison::Comparison;
pub use morning::Morning;
pub use selection::Documents;
pub use settle::settle;
pub use views::BidOutcome;
