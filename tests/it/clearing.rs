//! Clearing a day.
