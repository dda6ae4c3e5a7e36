//! The program `cbc` on an hour's exported MILP.

use std::fs;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::exported::{self, Reply};
use super::formats::Listing;
use super::process::{self, Ending, TICK};
use crate::base::text::{Text, text};
use crate::solver::plugin::Answer;
use crate::solver::problem::Problem;

const GRACE: Duration = Duration::from_millis(700);

pub fn is_on_path() -> bool {
    let status =
        Command::new("cbc").arg("-quit").stdin(Stdio::null()).stdout(Stdio::null()).status();
    status.is_ok_and(|status| status.success())
}

pub fn solve(problem: &Problem, deadline: Instant, time: &mut Duration) -> Result<Answer, Text> {
    exported::solve(problem, deadline, |listing| {
        run(listing, deadline, time).map_err(|error| text!("{error}", "{error}"))
    })
}

fn run(listing: &Listing, deadline: Instant, cpu_time: &mut Duration) -> io::Result<Reply> {
    let scratch = tempfile::tempdir()?;
    let path = |name| scratch.path().join(name);
    fs::write(path("hour.mps"), listing.mps())?;
    let seconds = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
    let mut cbc = Command::new("cbc");
    cbc.args(["hour.mps", "-timeMode", "elapsed", "-seconds", &format!("{seconds:.3}")])
        .args(["-ratioGap", "0", "-allowableGap", "0", "-increment", "0"])
        .args(["-solve", "-saveSolution", "solution"])
        .current_dir(scratch.path());
    let Ending { status, log, time } = process::run(&mut cbc, &path("log"), deadline + GRACE)?;
    let figure = |label| log.rsplit_once(label)?.1.split_whitespace().next()?.parse::<f64>().ok();
    let seconds = figure("Total time (CPU seconds):").map(Duration::try_from_secs_f64);
    *cpu_time += seconds.and_then(Result::ok).unwrap_or(time).max(TICK);
    match status {
        // CBC looks at the clock too seldom to keep its limit, which is no fault of its answers.
        None => return Ok(Reply::default()),
        Some(status) if status.success() => {}
        Some(status) => return Err(io::Error::other(format!("cbc ended with {status}"))),
    }
    // A model with no integer column gets the LP solver's messages, and no `Result` line.
    let is_proven = log.contains("Result - Optimal solution found")
        || (!log.contains("Result - ") && log.contains("Optimal objective"));
    // With no allocation at hand, it saves whatever its last relaxation held.
    let has_one = is_proven || (log.contains("Result - ") && !log.contains("No feasible solution"));
    let values = read_solution(&path("solution")).filter(|_| has_one);
    Ok(Reply {
        is_optimal: is_proven && values.is_some(),
        values: values.unwrap_or_default(),
        // The file minimises the negative of welfare, and a bound is printed to three decimals.
        bound: figure("Lower bound:").map(|bound| 0.001 - bound),
        nodes: figure("Enumerated nodes:").unwrap_or(0.0) as u64,
    })
}

/// Two 32-bit counts, of rows and columns, and then doubles: the objective, the rows' values and
/// duals, and the columns' values and duals. CBC's text form keeps only eight digits.
fn read_solution(path: &Path) -> Option<Vec<f64>> {
    let bytes = fs::read(path).ok()?;
    let (rows, rest) = bytes.split_first_chunk()?;
    let (columns, rest) = rest.split_first_chunk()?;
    let [rows, columns] = [rows, columns].map(|&count| u32::from_ne_bytes(count) as usize);
    let doubles = rest.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes));
    Some(doubles.skip(1 + 2 * rows).take(columns).collect())
}
