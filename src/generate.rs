//! Seeded cases of any size.
