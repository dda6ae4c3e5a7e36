//! What a cleared day is published as: its tables, the reasons for each bid, statements and the report.

pub mod documents;
pub mod explain;
pub mod outcomes;
pub mod report;
pub mod stored;
pub mod tables;
