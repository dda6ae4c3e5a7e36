//! A folder that appears whole or not at all, with a manifest of what it holds.

pub mod manifest;
pub mod publish;

/// One file of a folder that is about to be published.
#[derive(Clone, Debug)]
pub struct OutputFile {
    /// Relative to the folder, with `/` between its parts.
    pub name: String,
    pub bytes: Vec<u8>,
}
