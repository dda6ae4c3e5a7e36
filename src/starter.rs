//! Cases to start from.
