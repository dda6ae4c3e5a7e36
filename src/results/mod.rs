//! What a cleared day is published as: its tables, the reasons for each bid, statements and the report.

pub mod documents;
pub mod explain;
mod morning;
pub mod outcomes;
pub mod report;
mod selection;
pub mod stored;
pub mod tables;
mod views;

pub use morning::Morning;
pub use selection::Documents;
pub use views::BidOutcome;
