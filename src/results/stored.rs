//! A day's result as a folder: written with its manifest, and read back once verified.

mod read;
mod write;

pub use read::{read, read_result};
pub use write::{KIND, Run, drop_refused_proofs, write, write_result};
