//! A day's result as a folder: written with its manifest, and read back once verified.

mod write;

pub use write::{KIND, Run, write, write_result};
