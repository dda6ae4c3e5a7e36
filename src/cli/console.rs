//! All that a command prints: results on standard output, messages on standard error.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, OnceLock};

use clap::builder::styling::{AnsiColor, Style};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::base::error::Error;
use crate::base::text::{Lang, Text, printable, text};
use crate::input::{CaseFiles, LoadedCase};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Output")]
pub struct Console {
    /// The language of summaries, explanations, documents and messages about input
    #[arg(long, global = true, default_value = "en", value_parser = PossibleValuesParser::new(["en", "ru"])
        .map(|name| if name == "ru" { Lang::Ru } else { Lang::En }))]
    pub lang: Lang,
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Print no summary, warnings or progress; errors and --json still print
    #[arg(long, short, global = true)]
    quiet: bool,
    /// The first failure to write to standard output.
    #[arg(skip)]
    lost_output: Arc<OnceLock<String>>,
}

impl Console {
    /// Prints a command's result in the form that was asked for.
    pub fn result(&self, words: impl FnOnce(Lang) -> String, json: impl FnOnce() -> Value) {
        if self.json {
            self.print(&printable_json(&json()));
        } else if !self.quiet {
            let words = words(self.lang);
            self.print(
                &words.lines().map(|line| format!("{}\n", printable(line))).collect::<String>(),
            );
        }
    }

    /// Prints a result that is a failure. Under `--quiet` its words become errors.
    pub fn failure(&self, words: impl FnOnce(Lang) -> String, json: impl FnOnce() -> Value) {
        if self.quiet && !self.json {
            self.message(&text!("error", "ошибка"), AnsiColor::Red, &words(self.lang));
        } else {
            self.result(words, json);
        }
    }

    /// Prints a file of our own, such as a script. It is no summary, so `--quiet` keeps it.
    pub fn document(&self, text: &str) {
        if self.json {
            self.print(&printable_json(&json!({ "text": text })));
        } else {
            self.print(text);
        }
    }

    /// Prints what can be learnt in no other way, so `--quiet` keeps it. Its JSON is one line, for a
    /// reader that cannot wait for the command to end.
    #[cfg(feature = "desk")]
    pub fn announce(&self, words: impl FnOnce(Lang) -> String, json: impl FnOnce() -> Value) {
        self.print(&format!("{}\n", if self.json { json().to_string() } else { words(self.lang) }));
    }

    #[cfg(feature = "desk")]
    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    pub fn warn(&self, message: &Text) {
        if !self.quiet {
            let label = text!("warning", "предупреждение");
            self.message(&label, AnsiColor::Yellow, message.get(self.lang));
        }
    }

    /// Reads a case, and prints its warnings.
    pub fn load_case(&self, files: &CaseFiles) -> Result<LoadedCase, Error> {
        files.read().inspect(|loaded| loaded.warnings.iter().for_each(|one| self.warn(one)))
    }

    pub fn error(&self, error: &Error) {
        let message = match error {
            Error::Input(faults) | Error::Constraint(faults) => faults.describe(self.lang),
            other => other.to_string(),
        };
        self.message(&text!("error", "ошибка"), AnsiColor::Red, &message);
        if self.json {
            print_errors_as_json(&message);
        }
    }

    /// Fails where the result could not be printed, as on a full disk.
    pub fn finish(&self) -> Result<(), Error> {
        self.lost_output.get().map_or(Ok(()), |reason| {
            Err(Error::io("standard output".as_ref())(io::Error::other(reason.clone())))
        })
    }

    /// A bar with the time left, drawn on a terminal only.
    pub fn progress(&self, length: u64) -> ProgressBar {
        if self.quiet || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} ({eta}) {wide_msg}");
        ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    }

    fn print(&self, text: &str) {
        let mut out = io::stdout().lock();
        // A closed pipe is no failure: the reader has seen all that it wanted.
        if let Err(error) = out.write_all(text.as_bytes()).and_then(|()| out.flush())
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            self.lost_output.get_or_init(|| error.to_string());
        }
    }

    fn message(&self, label: &Text, colour: AnsiColor, message: &str) {
        let style = if wants_colour() { colour.on_default().bold() } else { Style::new() };
        let label = label.get(self.lang);
        for line in message.lines() {
            // There is nowhere left to tell of a failure here.
            let _ = writeln!(io::stderr(), "{style}{label}:{style:#} {}", printable(line));
        }
    }
}

/// The exit status tells of the failure even where this cannot be printed.
pub fn print_errors_as_json(message: &str) {
    let errors = json!({ "errors": message.lines().collect::<Vec<_>>() });
    let _ = io::stdout().write_all(printable_json(&errors).as_bytes());
}

fn wants_colour() -> bool {
    io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
}

/// Spells out the characters that would steer a terminal in JSON's own way, so that it still parses.
fn printable_json(value: &Value) -> String {
    let mut safe = String::new();
    for c in format!("{value:#}\n").chars() {
        if c > '~' && printable(c.encode_utf8(&mut [0; 4])).is_ascii() {
            let _ = write!(safe, "\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_stays_json_whatever_text_it_holds() {
        let value = json!({ "bid": "ё\u{202e}\u{9b}\u{7f}\u{1b}\n" });
        let printed = printable_json(&value);
        assert!(printed.contains(r"ё\u202e\u009b\u007f\u001b\n"), "{printed}");
        assert_eq!(serde_json::from_str::<Value>(&printed).unwrap(), value);
    }
}
