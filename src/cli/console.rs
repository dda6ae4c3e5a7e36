//! All that a command prints: results on standard output, messages on standard error.

use std::io::{self, IsTerminal, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::error::Error;
use crate::text::{Lang, Text, printable, text};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Output")]
pub struct Console {
    /// The language of summaries, explanations and messages about input
    #[arg(long, global = true, default_value = "en", value_parser = PossibleValuesParser::new(["en", "ru"])
        .map(|name| if name == "ru" { Lang::Ru } else { Lang::En }))]
    pub lang: Lang,
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    /// Print no summary, warnings or progress; errors and --json still print
    #[arg(long, short, global = true)]
    quiet: bool,
}

impl Console {
    /// Prints a command's result in the form that was asked for.
    pub fn result(&self, words: impl FnOnce(Lang) -> String, json: impl FnOnce() -> Value) {
        if self.json {
            print(io::stdout(), &format!("{:#}", json()));
        } else if !self.quiet {
            print(io::stdout(), &words(self.lang));
        }
    }

    pub fn warn(&self, message: &Text) {
        if !self.quiet {
            self.message(&text!("warning", "предупреждение"), message.get(self.lang));
        }
    }

    pub fn error(&self, error: &Error) {
        let message = match error {
            Error::Input(faults) => faults.describe(self.lang),
            other => other.to_string(),
        };
        self.message(&text!("error", "ошибка"), &message);
        if self.json {
            print(
                io::stdout(),
                &format!("{:#}", json!({ "errors": message.lines().collect::<Vec<_>>() })),
            );
        }
    }

    /// A bar with the time left, drawn on a terminal only.
    pub fn progress(&self, length: u64) -> ProgressBar {
        if self.quiet || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} ({eta}) {wide_msg}");
        ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    }

    fn message(&self, label: &Text, message: &str) {
        for line in message.lines() {
            print(io::stderr(), &format!("{}: {line}", label.get(self.lang)));
        }
    }
}

/// A closed pipe is no failure: the reader has seen all that it wanted.
fn print(mut stream: impl Write, text: &str) {
    let safe: Vec<_> = text.lines().map(printable).collect();
    let _ = writeln!(stream, "{}", safe.join("\n"));
}
