//! `crossclear export`.

use std::path::PathBuf;

use serde_json::json;

use super::case::CaseArgs;
use super::{Console, Exit};
use crate::auction::Auction;
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::manifest::Manifest;
use crate::folder::publish::Destination;
use crate::lab::benchmark::export::hour_files;
use crate::lab::benchmark::selection::{Selection, chosen_hours};
use crate::solver::milp::program::Wholeness;

/// Write an hour's MILP as MPS and as LP, with a table of its names
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear export testcases/eaeu-day --hour 19 --out milp")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The folder for the files; an earlier export there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The hours, such as 19 or 1,5-7 [default: all]
    #[arg(long, visible_alias = "hours", value_name = "LIST")]
    hour: Option<Selection>,
    /// Which volumes must be whole steps
    #[arg(long, value_enum, default_value = "sums")]
    whole: Wholeness,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let destination = Destination::claim(&args.out, "export")?;
    let loaded = args.case.load(console)?;
    let auction = Auction::open(&loaded.case)?;
    let hours = chosen_hours(args.hour.as_ref(), &loaded.case.terms)?;

    let draft = destination.begin()?;
    let mut names = Vec::new();
    for &hour in &hours {
        let files = hour_files(&auction, hour, args.whole);
        draft.write(&files)?;
        names.extend(files.map(|file| file.name));
    }
    let inputs = loaded.hashes();
    let numbers: Vec<_> = hours.iter().map(|&hour| loaded.case.terms.hour_number(hour)).collect();
    draft.commit(Manifest::new(inputs, json!({ "hours": numbers })))?;

    let (out, count) = (args.out.display(), hours.len());
    let words = text!(
        "Wrote {out}: MPS, LP and a table of names for each hour ({count} in all)\n\
         The LP file maximises welfare, and the MPS file minimises its negative.",
        "Записано в {out}: MPS, LP и таблица имён для каждого часа (всего часов: {count})\n\
         Файл LP максимизирует благосостояние, а файл MPS минимизирует его с обратным знаком."
    );
    console.result(
        |lang| words.get(lang).into(),
        || json!({ "out": out.to_string(), "hours": numbers, "files": names }),
    );
    Ok(Exit::Done)
}
