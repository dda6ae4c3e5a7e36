//! The researcher's tools: seeded cases, exported models, benchmarks and fuzzing.

pub mod benchmark;
#[doc(hidden)]
pub mod fuzzing;
pub mod generate;
#[doc(hidden)]
pub mod internals;
