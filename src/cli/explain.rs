//! `crossclear explain`.

use std::path::PathBuf;

use super::case::CaseArgs;
use super::clear::{Solving, start_threads};
use super::{Console, Exit};
use crate::base::error::Error;
use crate::results::stored::read_result;

/// Tell what became of a bid, or of a participant's bids, and why
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear explain testcases/worked/transit testcases/worked/transit/expected B-BY --hour 1
  crossclear explain testcases/worked/transit testcases/worked/transit/expected B-BY --for-participant")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The result's folder
    result: PathBuf,
    /// The bid's id; a name that no bid has is taken as --participant
    #[arg(allow_negative_numbers = true, required_unless_present = "participant")]
    bid: Option<String>,
    /// Explain all bids of this participant, or only BID, as they may be handed to it
    #[arg(long, value_name = "NAME", allow_negative_numbers = true)]
    participant: Option<String>,
    /// Leave out what gives others' bids away: the threshold price, the rank and their ids
    #[arg(long)]
    for_participant: bool,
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
    let explanation = match (args.participant.as_deref(), args.bid.as_deref()) {
        (Some(name), Some(bid)) => clearing.explain_to(name, bid, args.hour)?,
        (None, Some(bid)) if !clearing.names_only_a_participant(bid) => {
            if args.for_participant {
                clearing.explain_to_its_participant(bid, args.hour)?
            } else {
                clearing.explain(bid, args.hour, &settings)?
            }
        }
        (name, other) => {
            let bids = clearing.portfolio(name.or(other).unwrap_or_default(), args.hour)?;
            console.result(|lang| bids.describe(lang), || bids.json(console.lang));
            return Ok(Exit::Done);
        }
    };
    console.result(|lang| explanation.describe(lang), || explanation.json(console.lang));
    Ok(Exit::Done)
}
