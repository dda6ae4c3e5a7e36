//! The flags that choose which papers are written beside the tables.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rustc_hash::FxHashSet;

use crate::auction::case::Book;
use crate::auction::clearing::Clearing;
use crate::base::error::Error;
use crate::base::text::Lang;
use crate::folder::OutputFile;
use crate::results::documents::{DocumentWriter, Format};
use crate::results::report::{self, Audience};
use crate::tables::write::csv::Dialect;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Papers")]
pub struct PaperFlags {
    /// Write report.html, which holds confidential bids
    #[arg(long)]
    report: bool,
    /// Write each participant's statement into statements/
    #[arg(long)]
    statements: bool,
    /// Write the Registrar's file: the deals' volumes and the hourly flows
    #[arg(long)]
    registrar: bool,
    /// Write public/: prices, volumes, flows and a report, with no participant or bid
    #[arg(long)]
    public: bool,
    /// Write the result in these formats too, and the other papers in these alone
    #[arg(long, value_delimiter = ',', value_parser = format_parser())]
    format: Vec<Format>,
    /// Write CSV that Excel with Russian settings opens by double click
    #[arg(long)]
    russian_csv: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["csv", "xlsx", "json"]).map(|name| match name.as_str() {
        "xlsx" => Format::Xlsx,
        "json" => Format::Json,
        _ => Format::Csv,
    })
}

impl PaperFlags {
    pub fn with_report(&self) -> Self {
        Self { report: true, ..self.clone() }
    }

    /// How every CSV table of the result is written.
    pub fn dialect(&self) -> Dialect {
        if self.russian_csv { Dialect::RussianExcel } else { Dialect::Plain }
    }

    /// The time to keep for writing the papers of a book that took `reading` to read.
    /// The figures are about twice what large days take on one thread.
    pub fn writing_time(&self, book: &Book, reading: Duration) -> Duration {
        let asks = |format| self.format.contains(&format);
        let (csv, json, xlsx) = (asks(Format::Csv), asks(Format::Json), asks(Format::Xlsx));
        let usual_xlsx = xlsx || self.format.is_empty();
        let by_format = |[of_csv, of_json, of_xlsx]: [u32; 3]| {
            u32::from(csv) * of_csv + u32::from(json) * of_json + u32::from(usual_xlsx) * of_xlsx
        };
        let readings = [
            (json, 12),
            (xlsx, 130),
            (self.report, 12),
            (self.public, 4),
            (self.registrar, by_format([2, 12, 20])),
            (self.statements, by_format([60, 30, 160])),
        ];
        let mut time = reading * readings.iter().filter(|paper| paper.0).map(|paper| paper.1).sum();
        if self.statements {
            // However short a statement is, its files must be made and flushed to disk.
            let participants: FxHashSet<_> = book.bids.iter().map(|bid| &bid.participant).collect();
            time += Duration::from_millis(participants.len() as u64) * by_format([4, 1, 4]);
        }
        time
    }

    /// The files that were asked for, other than the tables, the proof and the manifest.
    pub fn files(&self, clearing: &Clearing, lang: Lang) -> Result<Vec<OutputFile>, Error> {
        let mut formats = self.format.clone();
        formats.sort_unstable();
        formats.dedup();
        let writer = DocumentWriter { clearing, formats: &formats, dialect: self.dialect(), lang };
        let page = |name: &str, audience| OutputFile {
            name: name.into(),
            bytes: report::render(clearing, audience, lang).into_bytes(),
        };
        let mut files = writer.result()?;
        if self.report {
            files.push(page("report.html", Audience::Operator));
        }
        if self.statements {
            files.extend(writer.statements()?);
        }
        if self.registrar {
            files.extend(writer.registrar()?);
        }
        if self.public {
            files.extend(writer.public()?);
            files.push(page("public/report.html", Audience::Public));
        }
        Ok(files)
    }
}
