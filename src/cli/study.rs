//! `crossclear study`.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::clear::Solving;
use super::{Console, Exit};
use crate::base::error::Error;
use crate::base::text::printable;
use crate::study::{self, Options, Shard, Summary};

/// Clear many days under what-if scenarios, and sum what changes
///
/// A study that was stopped goes on where it was when the same command is run again. The time
/// limit is for one day in one scenario.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear study testcases/study/study.toml --out west-north")]
pub struct Args {
    /// The study file
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// The result's folder; an earlier result there is built on, then replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Clear only every N-th day from the I-th, into DIR/shard-I-of-N, for `crossclear merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Sum the sound days, and name the broken ones in the result
    #[arg(long)]
    skip_broken: bool,
    #[command(flatten)]
    solving: Solving,
}

impl study::Progress for ProgressBar {
    fn expect(&self, steps: u64) {
        self.set_length(steps);
    }

    fn begin_day(&self, name: &str) {
        self.set_message(printable(name).into_owned());
    }

    fn advance(&self) {
        self.inc(1);
    }

    fn skip(&self, steps: u64) {
        self.dec_length(steps);
    }
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let options = Options {
        out: &args.out,
        shard: args.shard,
        skip_broken: args.skip_broken,
        settings: args.solving.settings(),
        lang: console.lang,
    };
    let progress = console.progress(0);
    let summary = study::run(&args.study, &options, &progress);
    progress.finish_and_clear();
    Ok(tell(&summary?, console))
}

pub fn tell(summary: &Summary, console: &Console) -> Exit {
    summary.warnings().iter().for_each(|warning| console.warn(warning));
    console.result(|lang| summary.words(lang), || summary.json());
    if summary.is_optimal() { Exit::Done } else { Exit::OnlyFeasible }
}
