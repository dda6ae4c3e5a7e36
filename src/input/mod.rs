//! Files to a case.
//!
//! [`schema`] describes the tables to the table reader, and [`rows`] takes their values. What those
//! values may be is for [`crate::auction::case`] to say.

mod allocations;
#[cfg(test)]
mod any_mix;
mod contents;
mod days;
pub mod market_file;
pub mod probe;
mod rows;
mod schema;
#[cfg(feature = "desk")]
pub mod sent;
mod series;
pub mod starter;
mod topology;
pub mod write;

use std::path::{Path, PathBuf};

use jiff::civil::Date;

pub use crate::tables::read::{Findings, Source, TableSummary};
pub use allocations::{AllocationRow, Allocations, read_allocations};
pub use contents::CaseFile;
#[cfg(feature = "desk")]
pub use topology::EAEU;
pub use topology::{eaeu_topology, read_topology};

use crate::auction::case::Case;
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Text, Warning};
use crate::folder::manifest::{self, Hashes, Manifest};
use crate::tables::read::{Folder, read_file};
use days::Days;

/// The files of one case: `market.toml`, the tables, and any topology file.
///
/// They are read by the same rules and limits, and have the same hashes, whether they lie in a
/// folder or are given as bytes. Nothing is read or checked until the case is asked for.
#[derive(Clone, Debug)]
pub struct CaseFiles {
    folder: Folder,
    date: Option<Date>,
    /// The day to take of a series where none is asked for.
    usual_date: Option<Date>,
}

impl CaseFiles {
    /// The files in a folder.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self { folder: Folder::Disk(path.into()), date: None, usual_date: None }
    }

    /// Files in memory, each under the name that it would have in the folder, such as `bids.csv`
    /// or `bids/north.xlsx`.
    ///
    /// A topology file goes under the path that `market.toml` gives for it. The disk is never read.
    pub fn from_bytes(
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Self {
        Self { folder: Folder::in_memory(files), date: None, usual_date: None }
    }

    /// The day to read of a series: a case whose `market.toml` has no `date`. For any other case
    /// it must be the case's own date.
    #[must_use]
    pub fn date(mut self, date: impl Into<Option<Date>>) -> Self {
        self.date = date.into();
        self
    }

    /// Where no day of a series is asked for, takes the one that this result's manifest names.
    pub(crate) fn for_result(mut self, result: &Path) -> Self {
        const MOST_MIB: usize = 64;
        let source = read_file(&result.join(manifest::FILE), manifest::FILE, MOST_MIB).ok();
        let manifest = source.and_then(|source| Manifest::parse(&source.bytes).ok());
        self.usual_date = manifest.and_then(|own| own.details.get("date")?.as_str()?.parse().ok());
        self
    }

    /// Reads the case.
    ///
    /// # Errors
    ///
    /// As [`read_case`].
    pub fn read(&self) -> Result<LoadedCase, Error> {
        let mut findings = Findings::default();
        let case = self.inspect(&mut findings);
        LoadedCase::new(case, findings).map_err(Error::from)
    }

    /// `None` for files in memory.
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Folder::Disk(path) = &self.folder { Some(path) } else { None }
    }

    /// Reads as much of a case as its faults allow. While there are any, it must not be cleared.
    pub(crate) fn inspect(&self, findings: &mut Findings) -> Option<Case> {
        let market = market_file::read(&self.folder, findings)?;
        let mut days = Days::open(&self.folder, &market, findings);
        let date = days.choose(self.date, self.usual_date, findings)?;
        days.warn_of_other_days(date, findings);
        Some(days.case(date, findings))
    }
}

/// A case with the files that it came from.
#[derive(Clone, Debug)]
pub struct LoadedCase {
    pub(crate) case: Case,
    pub(crate) sources: Vec<Source>,
    pub(crate) warnings: Vec<Text>,
    /// The fault for which each file of `bids/` was left out. They are among the warnings too.
    pub(crate) left_out: Vec<Fault>,
}

impl LoadedCase {
    fn new(case: Option<Case>, findings: Findings) -> Result<Self, Faults> {
        let Findings { mut faults, warnings, left_out, sources, .. } = findings;
        let Some(case) = case.filter(|_| faults.count() == 0) else {
            left_out.into_iter().for_each(|fault| faults.push(fault));
            return Err(faults);
        };
        let warnings = left_out.iter().map(Fault::to_text).chain(warnings).collect();
        Ok(Self { case, sources, warnings, left_out })
    }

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
    Ok(CaseFiles::folder(folder.as_ref()).read()?.case)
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
