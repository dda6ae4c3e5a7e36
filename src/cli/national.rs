//! `crossclear national`, and the national markets' part in `init` and `example`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::documents::format_parser;
use super::{Console, Exit};
use crate::base::error::Error;
use crate::folder::OutputFile;
use crate::input::starter::examples::Example;
use crate::national::{Files, Market, Output};
use crate::tables::write::files::Format;

/// Work out a national market: capacity, balancing, the single buyer or retail bills
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear example balancing --out month
  crossclear national balancing month --out result --format xlsx
  crossclear national balancing month --explain WIND")]
pub struct Args {
    /// The rules to apply
    #[arg(value_parser = market_parser())]
    market: Market,
    /// The case's folder
    case: PathBuf,
    /// The result's folder; an earlier result there is replaced, and anything else is refused
    #[arg(long, value_name = "DIR", required_unless_present = "explain")]
    out: Option<PathBuf>,
    /// Show each sum of one producer, account, subject or consumer, with its § and its figures
    #[arg(long, value_name = "NAME")]
    explain: Option<String>,
    /// Write the result in these formats too
    #[arg(long, value_delimiter = ',', value_parser = format_parser(), requires = "out")]
    format: Vec<Format>,
    /// Write CSV that Excel with Russian settings opens by double click
    #[arg(long, requires = "out")]
    russian_csv: bool,
}

pub fn market_parser() -> impl TypedValueParser<Value = Market> {
    let value =
        |market: &Market| PossibleValue::new(market.name()).help(market.description().label.en);
    PossibleValuesParser::new(Market::ALL.iter().map(value)).try_map(|name| {
        Market::ALL.iter().copied().find(|market| market.name() == name).ok_or("unknown market")
    })
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let case = args.market.read(&Files::folder(&args.case))?;
    let settlement =
        args.explain.as_ref().map_or_else(|| case.settle(), |name| case.explain(name))?;
    drop(case);
    settlement.warnings().for_each(|warning| console.warn(&warning.0));
    let out = args.out.as_deref();
    if let Some(out) = out {
        super::clear::start_threads(None);
        let output = Output::default().formats(args.format.iter().copied());
        settlement.publish(out, &output.russian_csv(args.russian_csv).lang(console.lang))?;
    }
    console.result(
        |lang| settlement.summary(out, lang),
        || settlement.summary_as_json(out, console.lang),
    );
    Ok(Exit::Done)
}

/// The market whose TOML file is among a starter's files.
pub fn market_of(files: &[OutputFile]) -> Option<Market> {
    let has = |name| files.iter().any(|file| file.name == name);
    Market::ALL.iter().copied().find(|market| has(market.description().layout.settings_file))
}

pub fn examples() -> impl Iterator<Item = Example> {
    Market::ALL.iter().map(|market| {
        let description = market.description();
        Example {
            name: market.name(),
            about: description.label.titles(),
            folder: &description.example,
        }
    })
}
