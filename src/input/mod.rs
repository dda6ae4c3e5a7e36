//! Files to a case.
//!
//! [`schema`] describes the tables to the table reader, and [`rows`] takes their values. What those
//! values may be is for [`crate::auction::case`] to say.

#[cfg(test)]
mod any_mix;
mod market_file;
pub mod probe;
mod rows;
mod schema;
pub mod starter;
mod topology;

use std::path::{Path, PathBuf};

pub use crate::tables::read::{Findings, Source, TableSummary};
pub use topology::{eaeu_topology, read_topology};

use crate::auction::case::{Case, Terms, Topology};
use crate::base::error::Error;
use crate::base::text::{Text, Warning};
use crate::folder::manifest::Hashes;
use crate::tables::read::{Folder, Tables};
use market_file::Market;

/// The files of one case: `market.toml`, the tables, and any topology file.
///
/// They are read by the same rules and limits, and have the same hashes, whether they lie in a
/// folder or are given as bytes. Nothing is read or checked until the case is asked for.
#[derive(Clone, Debug)]
pub struct CaseFiles(Folder);

impl CaseFiles {
    /// The files in a folder.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self(Folder::Disk(path.into()))
    }

    /// Files in memory, each under the name that it would have in the folder, such as `bids.csv`.
    ///
    /// A topology file goes under the path that `market.toml` gives for it. The disk is never read.
    pub fn from_bytes(
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Self {
        Self(Folder::in_memory(files))
    }

    /// Reads the case.
    ///
    /// # Errors
    ///
    /// As [`read_case`].
    pub fn read(&self) -> Result<LoadedCase, Error> {
        let mut findings = Findings::default();
        match self.inspect(&mut findings) {
            Some(case) if findings.faults.count() == 0 => {
                Ok(LoadedCase { case, sources: findings.sources, warnings: findings.warnings })
            }
            _ => Err(findings.faults.into()),
        }
    }

    /// Reads as much of a case as its faults allow. While there are any, it must not be cleared.
    pub(crate) fn inspect(&self, findings: &mut Findings) -> Option<Case> {
        let Market { terms, topology, conventions } = market_file::read(&self.0, findings)?;
        let tables = Tables::open(&self.0, &conventions, findings);
        Some(rows::read(&tables, terms, topology, findings))
    }
}

/// A case with the files that it came from.
#[derive(Clone, Debug)]
pub struct LoadedCase {
    pub(crate) case: Case,
    pub(crate) sources: Vec<Source>,
    pub(crate) warnings: Vec<Text>,
}

impl LoadedCase {
    /// The case, ready to clear.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// What was passed over or taken on trust. Rejected bids are not among them.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.warnings.iter().cloned().map(Warning)
    }

    /// The hashes of its files, for a manifest.
    pub(crate) fn hashes(&self) -> Hashes {
        Source::hashes(&self.sources)
    }
}

/// Reads the case in a folder: `market.toml` and the tables, in any of their formats.
///
/// # Errors
///
/// [`Error::Input`] with every fault that makes the case unusable. A fault inside one bid only
/// rejects that bid.
pub fn read_case(folder: impl AsRef<Path>) -> Result<Case, Error> {
    Ok(load_case(folder.as_ref())?.case)
}

pub fn load_case(folder: &Path) -> Result<LoadedCase, Error> {
    CaseFiles::folder(folder).read()
}

/// Reads `market.toml` and its topology file, and no table.
pub fn load_market(folder: &Path) -> Result<(Terms, Topology, Vec<Source>), Error> {
    let mut findings = Findings::default();
    match market_file::read(&Folder::Disk(folder.into()), &mut findings) {
        Some(market) if findings.faults.count() == 0 => {
            Ok((market.terms, market.topology, findings.sources))
        }
        _ => Err(findings.faults.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_are_read_as_a_folder_is() {
        let market = "format = 1\ndate = 2027-01-15\ncurrency = \"RUB\"\n\
                      counterflow_coefficient = 1\ntopology = \"grid/union.toml\"";
        let files = [
            ("market.toml", market),
            ("bids.csv", include_str!("../../testcases/eaeu-day/bids.csv")),
            ("Capacity.csv", include_str!("../../testcases/eaeu-day/capacity.csv")),
            ("grid/bids.csv", "not at the top level"),
            ("grid/union.toml", topology::EAEU),
        ];
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("grid")).unwrap();
        let read = |files: CaseFiles| {
            files.read().map(|loaded| loaded.hashes()).map_err(|error| error.to_string())
        };
        for (count, (name, text)) in (1..).zip(files) {
            std::fs::write(folder.path().join(name), text).unwrap();
            let given = read(CaseFiles::from_bytes(files.into_iter().take(count)));
            assert_eq!(given, read(CaseFiles::folder(folder.path())));
            assert_eq!(given.map(|hashes| hashes.len()).ok(), (count == 5).then_some(4));
        }
    }
}
