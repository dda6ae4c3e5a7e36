//! `crossclear explain`.

use std::path::PathBuf;

use super::case::CaseArgs;
use super::clear::{Solving, start_threads};
use super::{Console, Exit};
use crate::base::error::Error;
use crate::results::stored::read_result;

/// Tell what became of one bid and why, and at what price it would have traded
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  crossclear explain testcases/worked/transit testcases/worked/transit/expected B-BY --hour 1"
)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The result's folder
    result: PathBuf,
    /// The bid's id
    #[arg(allow_negative_numbers = true)]
    bid: String,
    /// Only this hour
    #[arg(long, value_name = "H")]
    hour: Option<u32>,
    #[command(flatten)]
    solving: Solving,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let settings = args.solving.settings();
    start_threads(settings.threads);
    let loaded = args.case.load_for(&args.result, console)?;
    let clearing = read_result(&loaded, &args.result)?;
    let explanation = clearing.explain(&args.bid, args.hour, &settings)?;
    console.result(|lang| explanation.describe(lang), || explanation.json(console.lang));
    Ok(Exit::Done)
}
