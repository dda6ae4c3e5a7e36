//! A day's documents: who gets which facts and tables, in which format.

pub mod contents;
mod names;
pub mod statement;
pub mod summary;

use rayon::prelude::*;

use super::Documents;
use super::report::{self, Audience};
use crate::auction::clearing::Clearing;
use crate::base::error::Error;
use crate::folder::OutputFile;
use crate::tables::write::Cell;
use crate::tables::write::csv::CsvWriter;
use crate::tables::write::document::Document;
pub use crate::tables::write::files::Format;
use crate::tables::write::files::files;

type Files = Result<Vec<OutputFile>, Error>;

impl Documents {
    /// The chosen documents in memory, named as in a result's folder.
    ///
    /// # Errors
    ///
    /// Where a workbook cannot hold its contents.
    pub fn render(&self, clearing: &Clearing) -> Result<Vec<OutputFile>, Error> {
        let page = |name: &str, audience| OutputFile {
            name: name.into(),
            bytes: report::render(clearing, audience, self.lang).into_bytes(),
        };
        let mut files = Vec::new();
        // Every result already has its tables as CSV.
        let formats: Vec<_> = self.formats.iter().copied().filter(|&f| f != Format::Csv).collect();
        if !formats.is_empty() {
            files.extend(self.write(&contents::result(clearing, self.lang), "result", &formats)?);
        }
        if self.report {
            files.push(page("report.html", Audience::Operator));
        }
        if self.statements {
            files.extend(self.write_statements(clearing)?);
        }
        if self.registrar {
            let document = contents::registrar(clearing, self.lang);
            files.extend(self.write(&document, "registrar", self.formats_or(&[Format::Xlsx]))?);
        }
        if self.public {
            let document = contents::public(clearing, self.lang);
            for &format in self.formats_or(&[Format::Csv]) {
                let path = if format == Format::Csv { "public" } else { "public/public" };
                files.extend(self.write(&document, path, &[format])?);
            }
            files.push(page("public/report.html", Audience::Public));
        }
        Ok(files)
    }

    /// A statement for each participant, and beside their folder a list of whose each one is.
    fn write_statements(&self, clearing: &Clearing) -> Files {
        let accounts = statement::accounts(clearing);
        let participants: Vec<&str> = accounts.iter().map(|account| account.participant).collect();
        let names = names::file_names(&participants);
        let files = accounts.par_iter().zip(&names).map(|(account, name)| {
            let document = account.statement(clearing, self.lang);
            self.write(&document, &format!("statements/{name}"), self.formats_or(&[Format::Xlsx]))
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
        if self.formats.is_empty() { usual } else { &self.formats }
    }

    fn write(&self, document: &Document, path: &str, formats: &[Format]) -> Files {
        let write = |&format| files(document, path, format, self.dialect, self.lang);
        joined(formats.par_iter().map(write).collect())
    }
}

fn joined(groups: Result<Vec<Vec<OutputFile>>, Error>) -> Files {
    Ok(groups?.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use std::{env, fs};

    use serde_json::{Value, json};

    use super::*;
    use crate::base::text::Lang;
    use crate::tables::write::schema::schema;

    #[test]
    fn the_published_schema_is_the_one_that_the_layouts_give() {
        let root = env!("CARGO_MANIFEST_DIR");
        let case = crate::read_case(format!("{root}/testcases/worked/transit")).unwrap();
        let (day, en) = (&crate::clear(&case, &Default::default()).unwrap(), Lang::En);
        let account = statement::Account::default();
        let parts = schema(&[
            (contents::result(day, en), "The whole result. It holds confidential bids."),
            (account.statement(day, en), "One participant's bids, outcomes, deals and money."),
            (
                contents::registrar(day, en),
                "The deals' volumes and the hourly flows, for the Registrar.",
            ),
            (contents::public(day, en), "Prices, volumes and flows, with no participant or bid."),
        ]);
        let generated = json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "A crossclear paper",
            "description": "What --format json writes. Later releases may add keys, tables and \
                columns; format rises only when one changes its meaning.",
            "oneOf": parts["oneOf"],
            "$defs": parts["$defs"],
        });
        let file = format!("{root}/schema/paper.schema.json");
        if env::var_os("UPDATE_SCHEMA").is_some() {
            fs::write(&file, generated.to_string()).unwrap();
        }
        assert!(
            serde_json::from_slice::<Value>(&fs::read(&file).unwrap()).unwrap() == generated,
            "{file} is out of date: run `UPDATE_SCHEMA=1 cargo test --lib published_schema`, \
            then `npm --prefix tests run prettier -- --write`"
        );
    }
}
