//! What became of every bid, and why.
