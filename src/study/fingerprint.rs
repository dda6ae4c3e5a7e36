//! Hashes of inputs, by which stored results are named.

use sha2::{Digest, Sha256};

use crate::input::Source;

/// The version of a study's manifest and of the stored results beside it.
pub const FORMAT: u32 = 1;
pub const PROGRAM: &str = concat!("crossclear ", env!("CARGO_PKG_VERSION"));

/// The first 128 bits of SHA-256 over the parts, each with its length.
pub fn fingerprint(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.as_ref().len() as u64).to_le_bytes());
        hash.update(part);
    }
    let first = hash.finalize().iter().take(16).fold(0, |n, &byte| n << 8 | u128::from(byte));
    format!("{first:032x}")
}

/// Covers the program's version too, so that another release never builds on this one's results.
pub fn fingerprint_of_case(name: &str, sources: &[Source]) -> String {
    let format = FORMAT.to_le_bytes();
    let files = sources.iter().flat_map(|source| [source.name.as_bytes(), &source.bytes]);
    fingerprint([&format, PROGRAM.as_bytes(), name.as_bytes()].into_iter().chain(files))
}
