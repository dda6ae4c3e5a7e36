//! A study with its options, as a program sets it up.

use std::path::PathBuf;

use super::StudyResult;
use super::assemble::Style;
use super::tally::Details;
use crate::auction::clearing::Settings;
use crate::base::error::Error;
use crate::base::text::Lang;
use crate::input::CaseFiles;
use crate::tables::write::csv::Dialect;
use crate::tables::write::files::Format;

/// What-if scenarios over many days: all that `crossclear study` does, as one call.
///
/// Nothing is read until it is run.
#[derive(Clone, Debug)]
pub struct Study {
    pub(super) path: PathBuf,
    /// Stands in for the file's contents.
    pub(super) text: Option<String>,
    pub(super) cases: Vec<(String, CaseFiles)>,
    pub(super) settings: Settings,
    pub(super) skip_broken: bool,
    pub(super) details: Details,
    pub(crate) style: Style,
    pub(super) out: Option<PathBuf>,
}

impl Study {
    /// The study that a file describes. Its `cases` are relative to that file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            text: None,
            cases: Vec::new(),
            settings: Settings::default(),
            skip_broken: false,
            details: Details::default(),
            style: Style::default(),
            out: None,
        }
    }

    /// The same from the text of a study file, which messages call `study.toml`. Its `cases` are
    /// relative to the working folder.
    pub fn from_toml(text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..Self::file("study.toml") }
    }

    /// Adds a day, or all the days of a series, under the name that the tables will show.
    /// The study file may then leave out `cases`.
    #[must_use]
    pub fn case(mut self, name: impl Into<String>, files: CaseFiles) -> Self {
        self.cases.push((name.into(), files));
        self
    }

    /// How the hours are solved. The time limit is for one day in one scenario.
    #[must_use]
    pub fn settings(mut self, settings: Settings) -> Self {
        self.settings = settings;
        self
    }

    /// Whether to sum the other days where some are broken; off by default.
    #[must_use]
    pub fn skip_broken(mut self, skip_broken: bool) -> Self {
        self.skip_broken = skip_broken;
        self
    }

    /// Whether to add tables of each hour's welfare, prices and flows; off by default.
    #[must_use]
    pub fn by_hour(mut self, by_hour: bool) -> Self {
        self.details.by_hour = by_hour;
        self
    }

    /// Whether to add tables of each participant's trade and gain; off by default.
    #[must_use]
    pub fn by_participant(mut self, by_participant: bool) -> Self {
        self.details.by_participant = by_participant;
        self
    }

    /// The folder to publish in, and to resume from. With none, the default, nothing is written.
    #[must_use]
    pub fn out(mut self, folder: impl Into<Option<PathBuf>>) -> Self {
        self.out = folder.into();
        self
    }

    /// The formats in which the folder gets the tables besides CSV.
    #[must_use]
    pub fn formats(mut self, formats: impl IntoIterator<Item = Format>) -> Self {
        self.style.formats = formats.into_iter().collect();
        self
    }

    /// Whether CSV is written as Excel with Russian settings opens it; off by default.
    #[must_use]
    pub fn russian_csv(mut self, russian_csv: bool) -> Self {
        self.style.dialect = if russian_csv { Dialect::RussianExcel } else { Dialect::Plain };
        self
    }

    /// The language of the workbook, and the one in which the page opens; English by default.
    #[must_use]
    pub fn lang(mut self, lang: Lang) -> Self {
        self.style.lang = lang;
        self
    }

    /// Clears every day in every scenario, and sums what changes.
    ///
    /// # Errors
    ///
    /// Where the study file or a day is unusable, no solver gives a valid answer, the run is
    /// interrupted, or the folder cannot be written. With a folder, the work so far is kept.
    pub fn run(&self) -> Result<StudyResult, Error> {
        self.run_part(None, &())
    }
}
