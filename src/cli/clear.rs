//! `crossclear clear`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{Console, Exit};
use crate::clearing::{Settings, SolverChoice, clear};
use crate::error::Error;
use crate::input::load_case;
use crate::output::csv::{Dialect, render};
use crate::output::tables::TABLES;

/// Clear a day and write its result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear clear testcases/eaeu-day --out out")]
pub struct Args {
    /// The case's folder
    case: PathBuf,
    /// The result's folder; an earlier result there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    solving: Solving,
}

/// The flags of every command that solves hours.
#[derive(clap::Args)]
pub struct Solving {
    /// The solver; auto is the native one, with the MILP as its rescue
    #[arg(long, default_value = "auto", value_parser = solver_parser())]
    solver: SolverChoice,
    /// How many hours to solve at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The time for a whole day
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    time_limit: Duration,
    /// How many model bids the native solver may scan in an hour before auto hands it over
    #[arg(long, value_name = "N", default_value_t = Settings::default().work_budget)]
    work_budget: u64,
}

impl Solving {
    pub fn settings(&self) -> Settings {
        let Self { solver, threads, time_limit, work_budget } = *self;
        Settings { solver, threads, time_limit, work_budget, ..Settings::default() }
    }
}

fn solver_parser() -> impl TypedValueParser<Value = SolverChoice> {
    const ALL: [SolverChoice; 4] =
        [SolverChoice::Auto, SolverChoice::Native, SolverChoice::Highs, SolverChoice::Microlp];
    PossibleValuesParser::new(ALL.map(SolverChoice::as_str))
        .map(|name| ALL.into_iter().find(|choice| choice.as_str() == name).unwrap_or_default())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, 0 or more, such as 600 or 0.5")
}

pub fn run(args: &Args, _: &Console) -> Result<Exit, Error> {
    let loaded = load_case(&args.case)?;
    let clearing = clear(&loaded.case, &args.solving.settings())?;
    std::fs::create_dir_all(&args.out).map_err(Error::io(&args.out))?;
    for table in TABLES {
        let path = args.out.join(format!("{}.csv", table.name));
        std::fs::write(&path, render(table, &clearing, Dialect::Plain))
            .map_err(Error::io(&path))?;
    }
    Ok(if clearing.is_optimal() { Exit::Done } else { Exit::OnlyFeasible })
}
