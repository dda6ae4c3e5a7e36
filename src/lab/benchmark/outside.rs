//! A solver that is given as a command line. No shell reads it.

mod solution;

use std::path::Path;
use std::process::Command;
use std::str::FromStr;
use std::time::{Duration, Instant};
use std::{env, fs, io};

use super::process::{self, Ending};
use super::{exported, plain};
use crate::auction::{Auction, HourProblem};
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::solver::plugin::Answer;
use crate::tables::read::read_file;

/// What it gets beyond its time limit, to start up and to write its answer.
const GRACE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Mps,
    Lp,
    Json,
}

/// Each form's place in the command line, and its file's name.
const FORMS: [(Form, &str, &str); 3] = [
    (Form::Mps, "{model}", "hour.mps"),
    (Form::Lp, "{lp}", "hour.lp"),
    (Form::Json, "{json}", "hour.json"),
];

#[derive(Clone, Debug)]
pub struct Outside {
    pub name: &'static str,
    /// The program, and then its arguments.
    pub words: Vec<String>,
    form: (Form, &'static str, &'static str),
}

impl FromStr for Outside {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
        let named = text.split_once('=').filter(|(name, _)| !name.is_empty() && is_name(name));
        let (name, line) = named.unwrap_or(("outside", text));
        let words = shlex::split(line).ok_or("close the quotes in the command")?;
        let has = |place: &str| words.iter().skip(1).any(|word| word.contains(place));
        let mut forms = FORMS.into_iter().filter(|form| has(form.1));
        let (Some(form), None, true) = (forms.next(), forms.next(), has("{solution}")) else {
            return Err("give the command one of {model}, {lp} and {json}, and also {solution}");
        };
        if !is_program(&words[0]) {
            return Err(
                "its program is not on the PATH, or is no executable file; write one in this \
                 folder as ./NAME, and put a script's interpreter before it",
            );
        }
        // Solvers are few and last as long as the program, as do the names of the built-in ones.
        Ok(Self { name: name.to_owned().leak(), words, form })
    }
}

fn is_program(name: &str) -> bool {
    if name.contains(std::path::is_separator) {
        return is_executable(Path::new(name));
    }
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders).any(|folder| is_executable(&folder.join(name)))
}

#[cfg(unix)]
fn is_executable(path: &Path) -> bool {
    path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok()
}

#[cfg(not(unix))]
fn is_executable(path: &Path) -> bool {
    path.is_file() || path.with_extension("exe").is_file()
}

impl Outside {
    pub fn solve(
        &self,
        auction: &Auction,
        problem: &HourProblem,
        deadline: Instant,
        time: &mut Duration,
    ) -> Result<Answer, Text> {
        if self.form.0 == Form::Json {
            let model = plain::problem(auction, problem).to_string();
            let read = |text: &str| solution::of_json(text, problem.step);
            return self.ask(&model, deadline, time, read);
        }
        exported::solve(problem, deadline, |listing| {
            let model = if self.form.0 == Form::Lp { listing.lp() } else { listing.mps() };
            self.ask(&model, deadline, time, |text| solution::of_milp(text, listing.columns.len()))
        })
    }

    /// Runs it once. `read` gives the answer, and the seconds that the solver says it took.
    fn ask<T>(
        &self,
        model: &str,
        deadline: Instant,
        time: &mut Duration,
        read: impl FnOnce(&str) -> Result<(T, Option<f64>), Text>,
    ) -> Result<T, Text> {
        let not_run = |error: io::Error| {
            text!("it could not be run: {error}", "его не удалось запустить: {error}")
        };
        let scratch = tempfile::tempdir().map_err(not_run)?;
        let [file, solution, log] =
            [self.form.2, "hour.sol", "log"].map(|n| scratch.path().join(n));
        fs::write(&file, model).map_err(not_run)?;
        let seconds = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        let arguments = self.words[1..].iter().map(|word| {
            word.replace("{seconds}", &format!("{seconds:.3}"))
                .replace(self.form.1, &file.to_string_lossy())
                .replace("{solution}", &solution.to_string_lossy())
        });
        let mut command = Command::new(&self.words[0]);
        let ending =
            process::run(command.args(arguments), &log, deadline + GRACE).map_err(not_run)?;
        let answer = text_of(&ending, &solution).and_then(|text| read(&text));
        let stated = answer.as_ref().ok().and_then(|(_, seconds)| *seconds);
        let stated = stated.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        *time += stated.map_or(ending.time, |stated| stated.min(ending.time));
        answer.map(|(answer, _)| answer)
    }
}

fn text_of(ending: &Ending, solution: &Path) -> Result<String, Text> {
    let Text { en, ru } = match ending.status {
        None => {
            let grace = GRACE.as_secs();
            text!(
                "it was still running {grace} s after its time limit, and was killed; pass it {{seconds}}",
                "он продолжал работать через {grace} с после истечения времени и был остановлен; передайте ему {{seconds}}"
            )
        }
        Some(status) if !status.success() => {
            text!("it ended with {status}", "он завершился с ошибкой ({status})")
        }
        Some(_) if !solution.exists() => {
            text!("it wrote nothing to {{solution}}", "он ничего не записал в {{solution}}")
        }
        Some(_) => match read_file(solution, "{solution}", limits::FILE_MIB) {
            Ok(file) => return Ok(String::from_utf8_lossy(&file.bytes).into_owned()),
            Err(fault) => fault.problem,
        },
    };
    let last = ending.log.lines().rfind(|line| !line.trim().is_empty());
    Err(match last.map(|line| line.trim().chars().take(200).collect::<String>()) {
        Some(line) => text!("{en}; it last printed \"{line}\"", "{ru}; последний вывод: «{line}»"),
        None => Text { en, ru },
    })
}
