//! The morning's papers: who gets which facts and tables, in which format.

pub mod digest;
pub mod glossary;
mod json;
mod names;
pub mod paper;
pub mod sets;
mod statement;
pub mod states;
pub mod wording;
mod workbook;

use std::io;

use rayon::prelude::*;

use crate::auction::clearing::Clearing;
use crate::base::error::Error;
use crate::base::text::Lang;
use crate::folder::OutputFile;
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};
use paper::Paper;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    /// A folder with a file for each table.
    Csv,
    Xlsx,
    Json,
}

/// Writes the papers of one day.
pub struct Press<'a> {
    pub clearing: &'a Clearing,
    /// Each once. With none, every paper comes in the format that suits its readers.
    pub formats: &'a [Format],
    pub dialect: Dialect,
    pub lang: Lang,
}

type Files = Result<Vec<OutputFile>, Error>;

impl Press<'_> {
    /// The whole result in the formats other than CSV, which every result has.
    pub fn result(&self) -> Files {
        let formats: Vec<_> = self.formats.iter().copied().filter(|&f| f != Format::Csv).collect();
        if formats.is_empty() {
            return Ok(Vec::new());
        }
        self.print(&sets::result(self.clearing, self.lang), "result", &formats)
    }

    pub fn registrar(&self) -> Files {
        self.print(&sets::registrar(self.clearing), "registrar", self.formats_or(&[Format::Xlsx]))
    }

    pub fn public(&self) -> Files {
        let paper = sets::public(self.clearing);
        let files = self.formats_or(&[Format::Csv]).iter().map(|&format| {
            let path = if format == Format::Csv { "public" } else { "public/public" };
            self.print(&paper, path, &[format])
        });
        joined(files.collect())
    }

    /// A statement for each participant, and beside their folder a list of whose each one is.
    pub fn statements(&self) -> Files {
        let accounts = statement::accounts(self.clearing);
        let participants: Vec<&str> = accounts.iter().map(|account| account.participant).collect();
        let names = names::file_names(&participants);
        let files = accounts.par_iter().zip(&names).map(|(account, name)| {
            let paper = account.statement(self.clearing, self.lang);
            self.print(&paper, &format!("statements/{name}"), self.formats_or(&[Format::Xlsx]))
        });
        let mut files = joined(files.collect())?;
        let mut list = CsvWriter::new(self.dialect, &["participant", "statement"]);
        for (participant, name) in participants.iter().zip(&names) {
            list.row(&[Cell::Text(participant), Cell::Text(name)]);
        }
        files.push(OutputFile { name: "statements.csv".into(), bytes: list.finish() });
        Ok(files)
    }

    fn formats_or<'f>(&'f self, usual: &'f [Format]) -> &'f [Format] {
        if self.formats.is_empty() { usual } else { self.formats }
    }

    fn print(&self, paper: &Paper, path: &str, formats: &[Format]) -> Files {
        let files = formats.par_iter().map(|format| match format {
            Format::Csv => Ok(self.tables(paper, path)),
            Format::Json => {
                Ok(vec![OutputFile { name: format!("{path}.json"), bytes: json::render(paper) }])
            }
            Format::Xlsx => {
                let name = format!("{path}.xlsx");
                let bytes = workbook::render(paper, self.lang)
                    .map_err(|error| Error::io(name.as_ref())(io::Error::other(error)))?;
                Ok(vec![OutputFile { name, bytes }])
            }
        });
        joined(files.collect())
    }

    fn tables(&self, paper: &Paper, folder: &str) -> Vec<OutputFile> {
        let about = paper.about();
        let files = [&about].into_iter().chain(&paper.sheets).map(|sheet| {
            let mut writer = CsvWriter::new(self.dialect, &sheet.columns);
            sheet.for_each_row(|cells| writer.row(cells));
            OutputFile { name: format!("{folder}/{}.csv", sheet.name), bytes: writer.finish() }
        });
        files.collect()
    }
}

fn joined(groups: Result<Vec<Vec<OutputFile>>, Error>) -> Files {
    Ok(groups?.into_iter().flatten().collect())
}
