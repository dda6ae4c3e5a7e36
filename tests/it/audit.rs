//! Verifying, explaining and publishing.
