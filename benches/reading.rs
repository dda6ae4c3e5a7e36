//! Reading.

fn main() {}
