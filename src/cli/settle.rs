//! `crossclear settle`.

use std::path::PathBuf;

use super::case::CaseArgs;
use super::clear::{Solving, start_threads};
use super::documents::DocumentFlags;
use super::{Console, Exit, summary};
use crate::auction::clearing::clear_auction;
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::publish::Destination;
use crate::results::stored::{self, Run};
use crate::results::{Comparison, settle};

/// Turn another solver's volumes into a full result, and compare them with ours
#[derive(clap::Args)]
#[command(after_help = "Example:
  crossclear settle testcases/eaeu-day testcases/eaeu-day/expected/allocations.csv --out settled")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// A table of hour, bid, route and volume, in any format that a case's table may have
    allocations: PathBuf,
    /// The result's folder; an earlier result there is replaced, and anything else is refused
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    documents: DocumentFlags,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let settings = args.solving.settings();
    start_threads(settings.threads);
    let destination = Destination::claim(&args.out, stored::KIND)?;
    let loaded = args.case.load(console)?;
    let mut given = settle(&loaded, &args.allocations, |warning| console.warn(&warning.0))?;
    let ours = clear_auction(given.auction.clone(), &settings)?;
    given.hours.iter_mut().zip(&ours.hours).for_each(|(hour, ours)| hour.narrow_gap(ours));

    let run = Run { inputs: loaded.hashes(), settings: &settings, deadline: None };
    let documents = args.documents.documents(console.lang);
    stored::write(&destination, &given, Some(&run), documents.dialect, documents.render(&given)?)?;

    summary::warn_of_rejections(&given.auction.admission.rejections, console);
    let (comparison, out) = (Comparison::new(&given, &ours), args.out.display());
    let written = text!("Written to {out}.", "Записано в {out}.");
    console.result(
        |lang| format!("{} {}", written.get(lang), comparison.describe(lang)),
        || {
            let mut json = comparison.json();
            json["out"] = out.to_string().into();
            json
        },
    );
    Ok(Exit::Done)
}
