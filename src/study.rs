//! What-if studies.
