//! Checks a result against its case, with no solver.
