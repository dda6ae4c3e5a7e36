//! The command line: one file for each command.

mod bench;
mod case;
mod check;
mod clear;
mod completions;
mod console;
#[cfg(feature = "desk")]
mod desk;
mod documents;
mod example;
mod explain;
mod export;
mod generate;
mod init;
mod man;
mod merge;
#[cfg(feature = "national")]
mod national;
mod report;
mod routes;
#[cfg(feature = "desk")]
mod serve;
mod settle;
mod study;
mod summary;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::error::Error;
use crate::solver::plugin::{Plugin, Solver};
use console::Console;

const AFTER_HELP: &str = "\
Example:
  crossclear example eaeu-day --out day
  crossclear clear day --out out --report

Exit status:
  0  done; rejected bids are warnings
  1  verify found a fault, or the run failed
  2  the input or the call is unusable; nothing was written
  3  a result was written, but some hour is only feasible";

/// Clears the day-ahead auction of the Eurasian Economic Union's common electricity market
#[derive(Parser)]
#[command(name = "crossclear", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    Clear(clear::Args),
    Check(check::Args),
    Routes(routes::Args),
    Verify(verify::Args),
    Explain(explain::Args),
    Report(report::Args),
    #[cfg(feature = "desk")]
    Serve(serve::Args),
    #[cfg(feature = "desk")]
    Desk(desk::Args),
    Settle(settle::Args),
    Study(study::Args),
    Merge(merge::Args),
    #[cfg(feature = "national")]
    National(national::Args),
    Init(init::Args),
    Example(example::Args),
    Generate(generate::Args),
    Export(export::Args),
    Bench(bench::Args),
    Completions(completions::Args),
    Man(man::Args),
}

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Failed = 1,
    Unusable = 2,
    OnlyFeasible = 3,
}

/// Runs the command named by the program's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os()))
}

/// Is the program `crossclear`: takes its arguments, the first being its name, and gives its exit
/// status. It prints, and sets up threads for the whole process, which should end after it.
pub fn run_command(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    run(arguments, None)
}

/// Is the program `crossclear` with this solver in it: `clear` takes its volumes from the solver,
/// and `bench` runs it after the others. The first argument is the program's name.
pub fn run_with_solver(
    solver: impl Solver,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> ExitCode {
    ExitCode::from(run(arguments, Some(Plugin::new(solver))))
}

fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>, plugin: Option<Plugin>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let Cli { command, console } = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(error) => {
            // A call that did not parse has no flags but its raw arguments.
            if error.use_stderr() && arguments.iter().any(|argument| argument == "--json") {
                console::print_errors_as_json(
                    error.to_string().split("\n\n").next().unwrap_or_default(),
                );
            }
            let _ = error.print();
            return if error.use_stderr() { Exit::Unusable } else { Exit::Done } as u8;
        }
    };
    let outcome = match command {
        Command::Clear(args) => clear::run(&args, plugin, &console),
        Command::Check(args) => check::run(&args, &console),
        Command::Routes(args) => routes::run(&args, &console),
        Command::Verify(args) => verify::run(&args, &console),
        Command::Explain(args) => explain::run(&args, &console),
        Command::Report(args) => report::run(&args, &console),
        #[cfg(feature = "desk")]
        Command::Serve(args) => serve::run(&args, &console),
        #[cfg(feature = "desk")]
        Command::Desk(args) => desk::run(&args, &console),
        Command::Settle(args) => settle::run(&args, &console),
        Command::Study(args) => study::run(&args, &console),
        Command::Merge(args) => merge::run(&args, &console),
        #[cfg(feature = "national")]
        Command::National(args) => national::run(&args, &console),
        Command::Init(args) => init::run(&args, &console),
        Command::Example(args) => example::run(&args, &console),
        Command::Generate(args) => generate::run(&args, &console),
        Command::Export(args) => export::run(&args, &console),
        Command::Bench(args) => bench::run(&args, plugin, &console),
        Command::Completions(args) => completions::run(&args, &console),
        Command::Man(args) => man::run(&args, &console),
    };
    let exit = outcome.and_then(|exit| console.finish().map(|()| exit)).unwrap_or_else(|error| {
        console.error(&error);
        if matches!(error, Error::Input(_)) { Exit::Unusable } else { Exit::Failed }
    });
    exit as u8
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_help_with_examples_that_parse() {
        let root = Cli::command();
        root.clone().debug_assert();
        for command in [&root].into_iter().chain(root.get_subcommands()) {
            let name = command.get_name();
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> =
                help.lines().filter(|line| line.starts_with("  crossclear ")).collect();
            assert!(command.get_about().is_some(), "{name} is not described");
            assert!(examples.iter().any(|example| example.contains(name)), "{name} has no example");
            for example in examples {
                let words =
                    shlex::Shlex::new(example).take_while(|word| word != ">" && word != "|");
                Cli::try_parse_from(words).unwrap_or_else(|error| panic!("{example}\n{error}"));
            }
        }
    }

    /// Every way to spell an argument, with each of its fixed values.
    fn spellings(command: &clap::Command) -> Vec<String> {
        let mut lines = vec![command.get_name().to_owned()];
        for argument in command.get_arguments().filter(|argument| argument.get_id() != "help") {
            let longs = argument
                .get_long()
                .into_iter()
                .chain(argument.get_all_aliases().unwrap_or_default());
            let names = (longs.map(|long| format!("--{long}")))
                .chain(argument.get_short().map(|short| format!("-{short}")))
                .chain(argument.get_index().map(|index| format!("argument {index}")));
            for name in names {
                let line = format!("{} {name}", command.get_name());
                let values = argument.get_possible_values();
                lines.extend(values.iter().map(|value| format!("{line} {}", value.get_name())));
                lines.push(line);
            }
        }
        lines.extend(
            command.get_subcommands().filter(|c| c.get_name() != "help").flat_map(spellings),
        );
        lines
    }

    #[test]
    fn every_released_flag_is_still_there() {
        let mut root = Cli::command();
        root.build();
        let present = spellings(&root);
        let released = include_str!("../../testcases/stored/flags.txt").lines();
        let lost: Vec<_> = released.filter(|line| !present.iter().any(|p| p == line)).collect();
        assert!(lost.is_empty(), "{lost:?}");
    }

    #[test]
    fn the_docs_list_every_command() {
        let page = include_str!("../../docs/reference/commands.md");
        for command in Cli::command().get_subcommands() {
            assert!(page.contains(&format!("| `{}", command.get_name())), "{}", command.get_name());
        }
    }
}
