//! The flags that choose which papers are written beside the tables.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::clearing::Clearing;
use crate::error::Error;
use crate::output::OutputFile;
use crate::output::csv::Dialect;
use crate::papers::{Format, Press};
use crate::report::{self, Audience};
use crate::text::Lang;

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

    /// The files that were asked for, other than the tables, the proof and the manifest.
    pub fn files(&self, clearing: &Clearing, lang: Lang) -> Result<Vec<OutputFile>, Error> {
        let mut formats = self.format.clone();
        formats.sort_unstable();
        formats.dedup();
        let press = Press { clearing, formats: &formats, dialect: self.dialect(), lang };
        let page = |name: &str, audience| OutputFile {
            name: name.into(),
            bytes: report::render(clearing, audience, lang).into_bytes(),
        };
        let mut files = press.result()?;
        if self.report {
            files.push(page("report.html", Audience::Operator));
        }
        if self.statements {
            files.extend(press.statements()?);
        }
        if self.registrar {
            files.extend(press.registrar()?);
        }
        if self.public {
            files.extend(press.public()?);
            files.push(page("public/report.html", Audience::Public));
        }
        Ok(files)
    }
}
