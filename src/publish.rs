//! Puts a folder in place whole or not at all.
