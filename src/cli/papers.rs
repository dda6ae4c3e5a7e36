//! The flags that choose which papers are written beside the tables.

use crate::clearing::Clearing;
use crate::error::Error;
use crate::output::OutputFile;
use crate::output::csv::Dialect;
use crate::text::Lang;

#[derive(clap::Args)]
pub struct PaperFlags {}

impl PaperFlags {
    /// How every CSV table of the result is written.
    pub fn dialect(&self) -> Dialect {
        Dialect::Plain
    }

    /// The files that were asked for, other than the tables, the proof and the manifest.
    pub fn files(&self, _: &Clearing, _: Lang) -> Result<Vec<OutputFile>, Error> {
        Ok(Vec::new())
    }
}
