//! `crossclear export`.

use std::path::PathBuf;

use serde_json::json;

use super::case::CaseArgs;
use super::clear::Solving;
use super::{Console, Exit};
use crate::auction::Auction;
use crate::auction::clearing::{Status, solve_hours};
use crate::base::error::Error;
use crate::base::text::{listed, text};
use crate::folder::manifest::Manifest;
use crate::folder::publish::Destination;
use crate::lab::benchmark::export::{hour_files, json_file};
use crate::lab::benchmark::selection::{Selection, chosen_hours};
use crate::solver::milp::program::Wholeness;

/// Write an hour for other solvers: its MILP as MPS and LP, or plain JSON with our optimum
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear export testcases/eaeu-day --hour 19 --out milp
  crossclear export testcases/eaeu-day --format json --out hours")]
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
    /// What to write of each hour
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',', default_value = "milp")]
    format: Vec<Form>,
    #[command(flatten)]
    solving: Solving,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Form {
    /// The MILP as MPS and as LP, with a table of its names
    Milp,
    /// The bids, routes and limits in whole numbers, with our optimum
    Json,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let destination = Destination::claim(&args.out, "export")?;
    let loaded = args.case.load(console)?;
    let auction = Auction::open(&loaded.case)?;
    let hours = chosen_hours(args.hour.as_ref(), &loaded.case.terms)?;

    let (has_milp, has_json) =
        (args.format.contains(&Form::Milp), args.format.contains(&Form::Json));
    let wanted = hours.iter().filter(|_| has_json).map(|&hour| (&auction, hour));
    let solved = solve_hours(&wanted.collect::<Vec<_>>(), &args.solving.settings())?;

    let draft = destination.begin()?;
    let mut names = Vec::new();
    for (index, &hour) in hours.iter().enumerate() {
        let milp = has_milp.then(|| hour_files(&auction, hour, args.whole));
        let json = solved.get(index).map(|cleared| json_file(&auction, hour, cleared));
        let files: Vec<_> = milp.into_iter().flatten().chain(json).collect();
        draft.write(&files)?;
        names.extend(files.into_iter().map(|file| file.name));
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
    let json = text!(
        "Wrote {out}: JSON with our result for each hour ({count} in all)",
        "Записано в {out}: JSON с нашим решением для каждого часа (всего часов: {count})"
    );
    let words = [(has_milp, words), (has_json, json)].into_iter().filter(|(is_said, _)| *is_said);
    let unproven = numbers.iter().zip(&solved).filter(|(_, hour)| hour.status != Status::Optimal);
    let unproven = listed(unproven.map(|(number, _)| number));
    if !unproven.is_empty() {
        console.warn(&text!(
            "our volumes are not shown to be the best in these hours: {unproven}; try a longer --time-limit",
            "оптимальность нашего решения не установлена для часов: {unproven}; увеличьте --time-limit"
        ));
    }
    console.result(
        |lang| words.map(|(_, line)| line.get(lang).to_owned()).collect::<Vec<_>>().join("\n"),
        || json!({ "out": out.to_string(), "hours": numbers, "files": names }),
    );
    Ok(if unproven.is_empty() { Exit::Done } else { Exit::OnlyFeasible })
}
