//! The day's report.
