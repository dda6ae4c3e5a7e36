//! Any table, read as people save it and written as CSV, XLSX or JSON.

pub mod formula;
pub mod read;
pub mod write;
