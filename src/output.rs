//! A result as files.

pub mod csv;
pub mod tables;

/// One file of a folder that is about to be published.
#[derive(Clone, Debug)]
pub struct OutputFile {
    /// Relative to the folder, with `/` between its parts.
    pub name: String,
    pub bytes: Vec<u8>,
}
