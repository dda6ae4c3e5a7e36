//! `crossclear clear`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::civil::Time;

use super::case::CaseArgs;
use super::documents::DocumentFlags;
use super::{Console, Exit, summary};
use crate::auction::clearing::{Settings, SolverChoice};
use crate::base::error::Error;
use crate::results::Morning;
use crate::solver::plugin::Plugin;

/// Clear a day and write its result
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear clear testcases/eaeu-day --out out
  crossclear clear testcases/eaeu-day --out out --prove --report")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The result's folder; an earlier result there is replaced, and anything else is refused
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write nothing, and exit with 2, if any bid is rejected or any file of bids is left out
    #[arg(long)]
    strict: bool,
    /// Write a proof that no allocation is better, for `verify` to check
    #[arg(long)]
    prove: bool,
    /// Solve every hour with a second solver too, and publish nothing if the two differ
    #[arg(long)]
    cross_check: bool,
    /// Publish by this market time on the day before delivery
    #[arg(long, value_name = "HH:MM", value_parser = time_of_day)]
    deadline: Option<Time>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    documents: DocumentFlags,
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
    /// The work, in units of a few nanoseconds, that auto spends on an hour in its first round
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

fn time_of_day(text: &str) -> Result<Time, &'static str> {
    let time = ["%H:%M", "%H:%M:%S"].iter().find_map(|form| Time::strptime(form, text).ok());
    time.ok_or("give a time of day, such as 09:30")
}

pub fn run(args: &Args, plugin: Option<Plugin>, console: &Console) -> Result<Exit, Error> {
    let settings = Settings { plugin, ..args.solving.settings() };
    let settings = settings.prove(args.prove).cross_check(args.cross_check);
    start_threads(settings.threads);
    let clearing = Morning::new(settings)
        .deadline(args.deadline)
        .strict(args.strict)
        .documents(args.documents.documents(console.lang))
        .run(&args.case.files(), &args.out, |warning| console.warn(&warning.0))?;
    summary::print(&clearing, &args.out, console);
    let exit = if clearing.is_optimal() { Exit::Done } else { Exit::OnlyFeasible };
    // The program ends here, and the system frees a large book faster than its destructors do.
    std::mem::forget(clearing);
    Ok(exit)
}

/// Keeps all parallel work within `--threads`, and on this thread where the system refuses more.
pub fn start_threads(threads: Option<NonZeroUsize>) {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = threads.map_or(cores, |threads| threads.get().min(cores));
    let _ =
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global();
}
