//! `crossclear merge`.

use std::path::PathBuf;

use super::study::{StyleFlags, tell};
use super::{Console, Exit};
use crate::base::error::Error;
use crate::study::merge;

/// Join the shards of a study into its result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear merge shards --out west-north")]
pub struct Args {
    /// The --out folders of the shards' runs, or the shards themselves
    #[arg(required = true, value_name = "SHARDS")]
    shards: Vec<PathBuf>,
    /// The result's folder; an earlier result there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Merge the shards even if the study file or its cases have changed since they were run
    #[arg(long)]
    as_run: bool,
    #[command(flatten)]
    style: StyleFlags,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let style = args.style.style(console.lang);
    Ok(tell(&merge(&args.shards, &args.out, !args.as_run, &style)?, console))
}
