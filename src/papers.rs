//! The morning's papers.

pub mod digest;
pub mod wording;
