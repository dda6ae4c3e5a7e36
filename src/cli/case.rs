//! The arguments that name one day's case.

use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::Console;
use crate::base::error::Error;
use crate::input::{CaseFiles, LoadedCase};

#[derive(clap::Args)]
pub struct CaseArgs {
    /// The case's folder
    case: PathBuf,
    /// The day to take, where the case is a series of days
    #[arg(long, value_name = "DAY", value_parser = day)]
    date: Option<Date>,
}

impl CaseArgs {
    pub fn files(&self) -> CaseFiles {
        CaseFiles::folder(&self.case).date(self.date)
    }

    /// Reads the case, and prints its warnings.
    pub fn load(&self, console: &Console) -> Result<LoadedCase, Error> {
        console.load_case(&self.files())
    }

    /// As [`Self::load`]. Of a series it takes the result's own day, unless another is named.
    pub fn load_for(&self, result: &Path, console: &Console) -> Result<LoadedCase, Error> {
        console.load_case(&self.files().for_result(result))
    }
}

pub fn day(text: &str) -> Result<Date, &'static str> {
    let date = ["%Y-%m-%d", "%d.%m.%Y"].iter().find_map(|form| Date::strptime(form, text).ok());
    date.ok_or("give a day, such as 2027-01-15")
}
