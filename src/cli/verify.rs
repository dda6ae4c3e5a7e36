//! `crossclear verify`.

use std::path::PathBuf;

use super::case::CaseArgs;
use super::clear::start_threads;
use super::{Console, Exit};
use crate::base::error::Error;

/// Check a result against its case, in exact arithmetic and with no solver
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear verify testcases/eaeu-day out --require-full-proof")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The result's folder: the six tables, and whatever else came with them
    result: PathBuf,
    /// Fail unless every hour is proven to have the greatest welfare
    #[arg(long)]
    require_proof: bool,
    /// Fail unless every hour is proven best under all five criteria, time priority included
    #[arg(long)]
    require_full_proof: bool,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    start_threads(None);
    let mut verdict = args.case.load_for(&args.result, console)?.verify(&args.result)?;
    if args.require_full_proof {
        verdict.require_full_proof();
    } else if args.require_proof {
        verdict.require_proof();
    }
    let (words, json) = (|lang| verdict.describe(lang), || verdict.to_json(console.lang));
    if verdict.is_valid() {
        console.result(words, json);
        Ok(Exit::Done)
    } else {
        console.failure(words, json);
        Ok(Exit::Failed)
    }
}
