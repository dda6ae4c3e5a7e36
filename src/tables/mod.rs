//! Any table, read as people save it and written as CSV, XLSX or JSON.

pub mod formula;
pub mod read;
#[cfg(any(feature = "desk", feature = "national"))]
pub mod template;
pub mod view;
pub mod write;
