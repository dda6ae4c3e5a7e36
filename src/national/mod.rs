//! National markets beside the auction: capacity, balancing, the single buyer and retail bills.
//!
//! Each follows one dated [edition](Market::edition) of its rules, and none has been held against
//! a real bill. A [`Market`] reads its [`Files`] into a [`Case`], whose [`Settlement`] is a few
//! exact tables.
//!
//! ```
//! use crossclear::national::{Files, Market, Value};
//!
//! let files = Files::folder("testcases/national/single-buyer/base-price");
//! let settlement = Market::SingleBuyer.settle(&files)?;
//!
//! let bills = settlement.table("bills").unwrap();
//! assert_eq!(bills.columns()[..3], ["buyer", "volume", "amount"]);
//! let first = bills.rows().next().unwrap();
//! assert_eq!((first[0], first[2]), (Value::Text("CITY"), Value::Number(8000.into())));
//! # Ok::<(), crossclear::Error>(())
//! ```

mod balancing;
mod capacity;
mod columns;
mod description;
mod month;
mod number;
mod reader;
mod retail;
mod settlement;
mod single_buyer;
mod table;
mod trace;
mod work;

use std::path::PathBuf;

pub use settlement::{Output, Settlement};
pub use table::Table;

pub use crate::tables::view::Value;

use crate::base::error::Error;
use crate::base::text::{Lang, Text};
use crate::tables::read::{Findings, Folder, Source};
use description::{Description, Rules};
use trace::Trace;
use work::Work;

/// A set of national rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Market {
    /// Kazakhstan's yearly capacity auction.
    CapacityAuction,
    /// A month's payments and charges for capacity in Kazakhstan.
    CapacityMonth,
    /// A month of Kazakhstan's balancing market.
    Balancing,
    /// The hourly prices and monthly bills of Kazakhstan's single buyer.
    SingleBuyer,
    /// A month's retail bills outside Russia's price zones.
    Retail,
}

impl Market {
    /// Every market.
    pub const ALL: &[Self] = &[
        Self::CapacityAuction,
        Self::CapacityMonth,
        Self::Balancing,
        Self::SingleBuyer,
        Self::Retail,
    ];

    /// As the command line spells it, such as `single-buyer`.
    pub fn name(self) -> &'static str {
        self.description().label.name
    }

    /// The text of the rules that is applied.
    pub fn edition(self, lang: Lang) -> &'static str {
        let edition = self.description().edition;
        if lang == Lang::Ru { edition.ru } else { edition.en }
    }

    /// The name of its TOML file.
    pub fn settings_file(self) -> &'static str {
        self.description().layout.settings_file
    }

    /// The names of the tables that a case may have.
    pub fn tables(self) -> impl Iterator<Item = &'static str> {
        self.description().layout.tables.iter().map(|schema| schema.name.en)
    }

    /// Reads a case and works it out.
    ///
    /// # Errors
    ///
    /// As [`Self::read`] and [`Case::settle`].
    pub fn settle(self, files: &Files) -> Result<Settlement, Error> {
        self.read(files)?.settle()
    }

    /// Reads a case: its TOML file, and its tables in any of their formats.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] with the faults of its keys, rows and cells.
    pub fn read(self, files: &Files) -> Result<Case, Error> {
        let mut findings = Findings::default();
        match reader::read(self.description(), &files.0, &mut findings) {
            Some(rules) if findings.faults.count() == 0 => {
                let Findings { sources, warnings, .. } = findings;
                Ok(Case { market: self, rules, sources, warnings })
            }
            _ => Err(findings.faults.into()),
        }
    }

    pub(crate) fn description(self) -> &'static Description {
        match self {
            Self::CapacityAuction => &capacity::auction::DESCRIPTION,
            Self::CapacityMonth => &capacity::monthly::DESCRIPTION,
            Self::Balancing => &balancing::DESCRIPTION,
            Self::SingleBuyer => &single_buyer::DESCRIPTION,
            Self::Retail => &retail::DESCRIPTION,
        }
    }
}

/// The files of one case. They are read alike from a folder and from memory.
#[derive(Clone, Debug)]
pub struct Files(Folder);

impl Files {
    /// The files in a folder.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self(Folder::Disk(path.into()))
    }

    /// Files in memory, each under the name that it would have in the folder.
    pub fn from_bytes(
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Self {
        Self(Folder::in_memory(files))
    }
}

/// A case that has been read.
pub struct Case {
    market: Market,
    rules: Box<dyn Rules>,
    sources: Vec<Source>,
    warnings: Vec<Text>,
}

impl Case {
    /// Applies the market's rules.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] where a rule needs a value that the case lacks, or would divide by 0.
    pub fn settle(&self) -> Result<Settlement, Error> {
        self.work_out(None)
    }

    /// Does the same, and keeps the [sums](Settlement::explanation) of one producer, account,
    /// subject or consumer.
    ///
    /// # Errors
    ///
    /// As [`Self::settle`], and where nobody in the case has this name.
    pub fn explain(&self, name: &str) -> Result<Settlement, Error> {
        self.work_out(Some(name))
    }

    fn work_out(&self, name: Option<&str>) -> Result<Settlement, Error> {
        let mut work = Work::new(Trace::of(name), self.warnings.clone());
        let outcome = self.rules.settle(&mut work);
        work.keep(outcome);
        Settlement::new(self, work)
    }
}
