//! The flags that choose which reports and statements are written beside the tables.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::base::text::Lang;
use crate::results::Documents;
use crate::results::documents::Format;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports and statements")]
pub struct DocumentFlags {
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
    /// Write the result in these formats too, and the other documents in these alone
    #[arg(long, value_delimiter = ',', value_parser = format_parser())]
    format: Vec<Format>,
    /// Write CSV that Excel with Russian settings opens by double click
    #[arg(long)]
    russian_csv: bool,
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["csv", "xlsx", "json"]).map(|name| match name.as_str() {
        "xlsx" => Format::Xlsx,
        "json" => Format::Json,
        _ => Format::Csv,
    })
}

impl DocumentFlags {
    pub fn documents(&self, lang: Lang) -> Documents {
        Documents::default()
            .report(self.report)
            .statements(self.statements)
            .registrar(self.registrar)
            .public(self.public)
            .formats(self.format.iter().copied())
            .russian_csv(self.russian_csv)
            .lang(lang)
    }
}
