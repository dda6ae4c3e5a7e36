//! `crossclear clear`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use cpu_time::ProcessTime;
use jiff::Timestamp;
use jiff::civil::Time;

use super::papers::PaperFlags;
use super::{Console, Exit, summary};
use crate::auction::Auction;
use crate::auction::case::{Case, Terms};
use crate::auction::clearing::{ClearedHour, Clearing, Settings, SolverChoice, clear_auction};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::folder::publish::Destination;
use crate::input::load_case;
use crate::results::stored::{self, Run};

/// Clear a day and write its result
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear clear testcases/eaeu-day --out out
  crossclear clear testcases/eaeu-day --out out --prove --report")]
pub struct Args {
    /// The case's folder
    case: PathBuf,
    /// The result's folder; an earlier result there is replaced, and anything else is refused
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write nothing, and exit with 2, if any bid is rejected
    #[arg(long)]
    strict: bool,
    /// Write a proof that no allocation has greater welfare, for `verify` to check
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
    papers: PaperFlags,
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
    /// The work, in units of a few nanoseconds, after which auto hands an hour over to the MILP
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

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let started = Instant::now();
    let settings =
        Settings { prove: args.prove, cross_check: args.cross_check, ..args.solving.settings() };
    start_threads(settings.threads);
    let destination = Destination::claim(&args.out, stored::KIND)?;
    let loaded = load_case(&args.case)?;
    loaded.warnings.iter().for_each(|warning| console.warn(warning));
    let (clearing, inputs) =
        rayon::join(|| solve(args, &loaded.case, &settings, started), || loaded.hashes());
    let clearing = clearing?;

    let run = Run { inputs, settings: &settings, deadline: args.deadline };
    let papers = args.papers.files(&clearing, console.lang)?;
    stored::write(&destination, &clearing, Some(&run), args.papers.dialect(), papers)?;
    summary::print(&clearing, &args.out, console);
    warn_of_gaps(args, &clearing, console);
    let exit = if clearing.is_optimal() { Exit::Done } else { Exit::OnlyFeasible };
    // The program ends here, and the system frees a large book faster than its destructors do.
    std::mem::forget((clearing, loaded));
    Ok(exit)
}

/// Clears the day in the time that writing its result leaves.
fn solve(
    args: &Args,
    case: &Case,
    settings: &Settings,
    started: Instant,
) -> Result<Clearing, Error> {
    let auction = Auction::open(case)?;
    if args.strict {
        refuse_rejections(&auction)?;
    }

    // Much of writing is on one thread, however many shared the reading.
    let elapsed = started.elapsed();
    let reading = ProcessTime::try_now().map_or(elapsed, |cpu| cpu.as_duration().max(elapsed));
    // Writing takes a few times as long as reading, and must fit in as well.
    let mut time_limit = less_reserve(settings.time_limit.saturating_sub(elapsed), 4 * reading);
    if let Some(deadline) = args.deadline {
        let left = time_until(deadline, &case.terms, Timestamp::now())?;
        time_limit = time_limit.min(less_reserve(left, Duration::from_secs(2) + 20 * reading));
    }
    time_limit = less_papers(time_limit, args.papers.writing_time(&case.book, reading));
    if args.prove {
        // The proof is checked before it is published, which takes a fraction of the search's time.
        time_limit -= time_limit / 3;
    }
    // The threads that are running will do, unless more were asked for than there are cores.
    let threads = settings.threads.filter(|threads| threads.get() != rayon::current_num_threads());
    let mut clearing = clear_auction(auction, &Settings { threads, time_limit, ..*settings })?;
    if args.prove {
        stored::drop_refused_proofs(&mut clearing)?;
    }
    Ok(clearing)
}

/// Keeps all parallel work within `--threads`, and on this thread where the system refuses more.
pub fn start_threads(threads: Option<NonZeroUsize>) {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = threads.map_or(cores, |threads| threads.get().min(cores));
    let _ =
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global();
}

/// The reserve takes at most half of the time, however short that is.
fn less_reserve(time: Duration, reserve: Duration) -> Duration {
    time - reserve.min(time / 2)
}

/// Papers can take far longer than the search, which keeps a fifth so as to have a result for them.
fn less_papers(time: Duration, papers: Duration) -> Duration {
    time.saturating_sub(papers).max(time / 5)
}

fn time_until(deadline: Time, terms: &Terms, now: Timestamp) -> Result<Duration, Error> {
    let due = terms.date.yesterday().unwrap_or(terms.date).to_datetime(deadline);
    let now = terms.utc_offset.to_datetime(now);
    if due > now {
        return Ok(due.duration_since(now).unsigned_abs());
    }
    let [due, now] = [due, now].map(|time| time.strftime("%Y-%m-%d %H:%M:%S").to_string());
    let problem = text!(
        "the deadline, {due} market time, is already past: it is now {now}",
        "срок публикации, {due} по времени рынка, уже прошёл: сейчас {now}"
    );
    let remedy = text!(
        "check the case's date, or use --time-limit in place of --deadline",
        "проверьте дату в market.toml или задайте --time-limit вместо --deadline"
    );
    Err(Fault::new("deadline", problem, remedy).into())
}

fn refuse_rejections(auction: &Auction) -> Result<(), Error> {
    let mut faults = Faults::default();
    for rejection in &auction.admission.rejections {
        let (bid, reason) = (&rejection.bid, rejection.reason.as_str());
        let (en, ru) = (&rejection.fault.problem.en, &rejection.fault.problem.ru);
        let problem = text!(
            "bid {bid} is rejected ({reason}), which --strict forbids: {en}",
            "заявка {bid} отклонена ({reason}), а --strict этого не допускает: {ru}"
        );
        faults.push(Fault { problem, ..rejection.fault.clone() });
    }
    if faults.count() == 0 { Ok(()) } else { Err(faults.into()) }
}

/// Names the hours that lack the proof or the cross-check that was asked for.
fn warn_of_gaps(args: &Args, clearing: &Clearing, console: &Console) {
    let hours_where = |lacks: fn(&ClearedHour) -> bool| {
        let hours = clearing.numbered_hours().filter(|(_, hour)| lacks(hour));
        hours.map(|(number, _)| number.to_string()).collect::<Vec<_>>().join(", ")
    };
    let hours = hours_where(|hour| hour.certificate.is_none());
    if args.prove && !hours.is_empty() {
        console.warn(&text!(
            "these hours have no proof: {hours}",
            "для этих часов нет доказательства: {hours}"
        ));
    }
    let hours = hours_where(|hour| hour.effort.confirmed_by.is_none());
    if args.cross_check && !hours.is_empty() {
        console.warn(&text!(
            "these hours were not cross-checked, since a solver did not finish them: {hours}",
            "эти часы не сверены вторым решателем, так как расчёт не завершён: {hours}"
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deadline_is_in_market_time_on_the_day_before_delivery() {
        let terms = Terms::new(jiff::civil::date(2027, 1, 15), "RUB".into(), 1.into());
        let deadline = time_of_day("9:30").unwrap();
        let left = |now: &str| time_until(deadline, &terms, now.parse().unwrap());
        assert_eq!(left("2027-01-14T06:29:00Z").unwrap(), Duration::from_secs(60));
        assert!(left("2027-01-14T06:30:00Z").unwrap_err().to_string().contains("already past"));
    }
}
