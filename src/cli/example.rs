//! `crossclear example`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Console, Exit, init};
use crate::base::error::Error;
use crate::base::fault::{Fault, excerpt, suggestion};
use crate::base::text::{Lang, text};
use crate::input::starter::examples::{self, Example};

/// List the examples built into the program, or write one out
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  crossclear example\n  crossclear example eaeu-day --out my-copy"
)]
pub struct Args {
    /// The example to write; without it, all are listed
    name: Option<String>,
    /// A new or empty folder [default: the example's name]
    #[arg(long, value_name = "DIR", requires = "name")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let all = examples::all();
    #[cfg(feature = "national")]
    let all: Vec<_> = all.into_iter().chain(super::national::examples()).collect();
    let Some(name) = &args.name else {
        let entry = |example: &Example| json!({ "name": example.name, "about": example.about.get(console.lang) });
        console.result(
            |lang| list(&all, lang),
            || json!({ "examples": all.iter().map(entry).collect::<Value>() }),
        );
        return Ok(Exit::Done);
    };
    let example = all.iter().find(|example| example.name == name).ok_or_else(|| {
        let remedy =
            suggestion(name, all.iter().map(|example| example.name)).unwrap_or_else(|| {
                text!(
                    "`crossclear example` lists them",
                    "список выводит команда `crossclear example`"
                )
            });
        let name = excerpt(name);
        Fault::new(
            "example",
            text!("there is no example \"{name}\"", "примера «{name}» нет"),
            remedy,
        )
    })?;
    init::write(args.out.as_deref().unwrap_or(example.name.as_ref()), &example.files(), console)
}

fn list(all: &[Example], lang: Lang) -> String {
    let width = all.iter().map(|example| example.name.len()).max().unwrap_or_default();
    let lines =
        all.iter().map(|example| format!("{:width$}  {}\n", example.name, example.about.get(lang)));
    let hint = text!(
        "Write one out with: crossclear example NAME",
        "Записать пример в папку: crossclear example ИМЯ"
    );
    format!("{}\n{}", lines.collect::<String>(), hint.get(lang))
}
