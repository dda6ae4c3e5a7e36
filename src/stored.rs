//! A stored result, read back.
