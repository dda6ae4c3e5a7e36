//! The program `cbc` on an hour's exported MILP.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::formats::Listing;
use crate::solver::milp::model::{Model, Pins};
use crate::solver::milp::program::Wholeness;
use crate::solver::problem::Problem;
use crate::solver::{Answer, SolverError};

/// CBC reports its time in hundredths of a second.
const TICK: Duration = Duration::from_millis(10);
const GRACE: Duration = Duration::from_millis(700);

pub fn is_on_path() -> bool {
    let status =
        Command::new("cbc").arg("-quit").stdin(Stdio::null()).stdout(Stdio::null()).status();
    status.is_ok_and(|status| status.success())
}

/// As on the other back ends, integer steps are required only if the optimum is fractional.
pub fn solve(
    problem: &Problem,
    deadline: Instant,
    cpu_time: &mut Duration,
) -> Result<Answer, SolverError> {
    let model = Model::new(problem, &Pins::at_first(problem));
    let mwh_in_a_step = float(problem.step.scaled(1));
    let welfare_in_currency = 100.0 / mwh_in_a_step;
    let mut answer = Answer::no_trade(problem);
    for wholeness in [Wholeness::None, Wholeness::Sums, Wholeness::All] {
        let started = Instant::now();
        let listing = Listing::new(&model, wholeness, |column, _| format!("x{column}"));
        let report = run(&listing, deadline).map_err(|error| SolverError(error.to_string()))?;
        let seconds = report.figure("Total time (CPU seconds):").map(Duration::try_from_secs_f64);
        *cpu_time += seconds.and_then(Result::ok).unwrap_or_else(|| started.elapsed()).max(TICK);
        answer.nodes += report.figure("Enumerated nodes:").unwrap_or(0.0) as u64;

        let steps = if wholeness == Wholeness::All { 1.0 } else { mwh_in_a_step };
        let volumes =
            model.rounded(&report.values.iter().map(|value| value / steps).collect::<Vec<_>>());
        if problem.check(&volumes).is_ok() && problem.prefers(&volumes, &answer.volumes) {
            answer.volumes = volumes;
        }
        // The file minimises the negative of welfare, and a bound is printed to three decimals.
        let bound = report.optimum().or_else(|| Some(report.figure("Lower bound:")? - 0.001));
        let Some(bound) = bound.map(|bound| -bound * welfare_in_currency) else { break };
        let welfare = problem.score(&answer.volumes).welfare;
        if report.optimum().is_some() && (bound - welfare as f64).abs() <= 0.5 + 1e-12 * bound {
            return Ok(Answer { is_optimal: true, bound: welfare, ..answer });
        }
        answer.bound = answer.bound.min(welfare.max((bound * (1.0 + 1e-9)).ceil() as i128));
        if Instant::now() >= deadline {
            break;
        }
    }
    Ok(answer)
}

fn float(number: crate::base::units::Exact) -> f64 {
    number.mantissa() as f64 / 10_f64.powi(number.scale().cast_signed())
}

#[derive(Default)]
struct Report {
    log: String,
    objective: Option<f64>,
    /// By column.
    values: Vec<f64>,
}

impl Report {
    fn figure(&self, label: &str) -> Option<f64> {
        self.log.rsplit_once(label)?.1.split_whitespace().next()?.parse().ok()
    }

    fn optimum(&self) -> Option<f64> {
        // A model with no integer column gets the LP solver's messages, and no `Result` line.
        let is_proven = self.log.contains("Result - Optimal solution found")
            || (!self.log.contains("Result - ") && self.log.contains("Optimal objective"));
        self.objective.filter(|_| is_proven)
    }
}

fn run(listing: &Listing, deadline: Instant) -> io::Result<Report> {
    let scratch = tempfile::tempdir()?;
    let path = |name| scratch.path().join(name);
    fs::write(path("hour.mps"), listing.mps())?;
    let seconds = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
    let mut child = Command::new("cbc")
        .args(["hour.mps", "-timeMode", "elapsed", "-seconds", &format!("{seconds:.3}")])
        .args(["-ratioGap", "0", "-allowableGap", "0", "-increment", "0"])
        .args(["-solve", "-saveSolution", "solution"])
        .current_dir(scratch.path())
        .stdin(Stdio::null())
        .stdout(File::create(path("log"))?)
        .stderr(Stdio::null())
        .spawn()?;
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if Instant::now() > deadline + GRACE {
            child.kill()?;
            child.wait()?;
            return Ok(Report::default());
        }
        sleep(TICK);
    };
    if !status.success() {
        return Err(io::Error::other(format!("cbc ended with {status}")));
    }
    let log = String::from_utf8_lossy(&fs::read(path("log"))?).into_owned();
    let (objective, values) = read_solution(&path("solution")).unzip();
    Ok(Report { log, objective, values: values.unwrap_or_default() })
}

/// Two 32-bit counts, of rows and columns, and then doubles: the objective, the rows' values and
/// duals, and the columns' values and duals. CBC's text form keeps only eight digits.
fn read_solution(path: &Path) -> Option<(f64, Vec<f64>)> {
    let bytes = fs::read(path).ok()?;
    let (rows, rest) = bytes.split_first_chunk()?;
    let (columns, rest) = rest.split_first_chunk()?;
    let [rows, columns] = [rows, columns].map(|&count| u32::from_ne_bytes(count) as usize);
    let mut doubles = rest.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes));
    Some((doubles.next()?, doubles.skip(2 * rows).take(columns).collect()))
}
