//! A folder that appears whole or not at all, with a manifest of what it holds.

pub mod access;
pub mod lock;
pub mod manifest;
pub mod publish;

/// One file of a folder that is about to be published.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OutputFile {
    /// Relative to the folder, with `/` between its parts.
    pub name: String,
    /// Its contents.
    pub bytes: Vec<u8>,
}
