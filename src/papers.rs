//! The papers for each reader.
