//! `crossclear init`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Console, Exit};
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::OutputFile;
use crate::input::starter::{self, template};

/// Write a small case that clears as it stands, to be filled in; --lang ru writes it in Russian
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear init my-day --format xlsx --wide --lang ru")]
pub struct Args {
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The format of the tables
    #[arg(long, default_value = "csv")]
    format: Format,
    /// Give the bids a column for each hour, in place of a row
    #[arg(long)]
    wide: bool,
    /// Write a case of this national market in place of a day of the auction
    #[cfg(feature = "national")]
    #[arg(long, value_parser = super::national::market_parser(), conflicts_with = "wide")]
    market: Option<crate::national::Market>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A file for each table
    Csv,
    /// One workbook, with drop-down lists
    Xlsx,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let form = if args.wide { template::Form::Wide } else { template::Form::Long };
    #[cfg(feature = "national")]
    if let Some(market) = args.market {
        let is_workbook = matches!(args.format, Format::Xlsx);
        return write(
            &args.folder,
            &market.description().template(console.lang, is_workbook)?,
            console,
        );
    }
    let files = match args.format {
        Format::Csv => template::as_csv(form, console.lang),
        Format::Xlsx => template::as_workbook(form, console.lang)
            .map_err(std::io::Error::other)
            .map_err(Error::io(&args.folder))?,
    };
    write(&args.folder, &files, console)
}

/// Writes a starter's files, and says how to run them.
pub fn write(folder: &Path, files: &[OutputFile], console: &Console) -> Result<Exit, Error> {
    starter::write_new(folder, files)?;
    let (shown, count) = (folder.display(), files.len());
    let quoted = |path: &Path| {
        let path = path.display().to_string();
        if path.contains(' ') { format!("\"{path}\"") } else { path }
    };
    let next = match files.iter().find(|file| file.name == "study.toml") {
        Some(study) => format!("crossclear study {} --out out", quoted(&folder.join(&study.name))),
        None => format!("crossclear clear {} --out out", quoted(folder)),
    };
    #[cfg(feature = "national")]
    let next = super::national::market_of(files).map_or(next, |market| {
        format!("crossclear national {} {} --out out", market.name(), quoted(folder))
    });
    let words = text!(
        "Wrote {count} files to {shown}. Next:\n  {next}",
        "В папку {shown} записано файлов: {count}. Далее:\n  {next}"
    );
    let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
    console.result(
        |lang| words.get(lang).to_owned(),
        || json!({ "folder": shown.to_string(), "files": names }),
    );
    Ok(Exit::Done)
}
