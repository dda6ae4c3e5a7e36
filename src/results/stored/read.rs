//! From a result's folder back to the cleared day.

use std::path::{Path, PathBuf};

use rust_decimal::Decimal;
use serde_json::Value;

use crate::auction::Auction;
use crate::auction::clearing::{ClearedHour, Clearing, Effort, Status};
use crate::auction::settlement::Settlement;
use crate::audit::{CheckedHour, Scope, Verdict, verify_loaded};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::{Lang, text};
use crate::folder::OutputFile;
use crate::folder::manifest::Manifest;
use crate::folder::publish::amend;
use crate::input::LoadedCase;

/// A result that keeps every rule.
pub struct Stored {
    /// An hour has its certificate only where the proof checker accepted it.
    pub clearing: Clearing,
    folder: PathBuf,
    manifest: Option<Manifest>,
}

impl Stored {
    /// Puts more files into the result and its manifest, in place of earlier ones of their names.
    pub fn add(&self, files: &[OutputFile]) -> Result<(), Error> {
        amend(&self.folder, self.manifest.as_ref(), files)
    }
}

/// Opens a published result, to explain its bids or to write its reports again.
///
/// # Errors
///
/// [`Error::Input`] where [`verify`](crate::verify) finds a fault in its tables, proof or manifest.
pub fn read_result(case: &LoadedCase, folder: impl AsRef<Path>) -> Result<Clearing, Error> {
    Ok(read(case, folder.as_ref())?.clearing)
}

pub fn read(loaded: &LoadedCase, folder: &Path) -> Result<Stored, Error> {
    let auction = Auction::open(&loaded.case)?;
    let verdict = verify_loaded(loaded, folder, Scope::WithoutReports)?;
    if !verdict.is_valid() {
        return Err(refusal(&verdict, folder).into());
    }
    let Verdict { hours, manifest, .. } = verdict;
    let records = manifest.as_ref().and_then(|manifest| manifest.details.get("hours"));
    let hours = hours.into_iter().enumerate().map(|(hour, checked)| {
        restore(&auction, hour, checked, records.map_or(&Value::Null, |records| &records[hour]))
    });
    let hours = hours.collect::<Result<_, _>>()?;
    Ok(Stored { clearing: Clearing::new(auction, hours)?, folder: folder.to_owned(), manifest })
}

fn refusal(verdict: &Verdict, folder: &Path) -> Faults {
    let mut faults = Faults::default();
    for finding in verdict.findings().take(3) {
        let (en, ru) = (finding.describe(Lang::En), finding.describe(Lang::Ru));
        let problem = text!(
            "this is not a valid result of the case: {en}",
            "результат не соответствует исходным данным или правилам: {ru}"
        );
        let remedy = text!(
            "`crossclear verify` lists every fault",
            "все ошибки покажет `crossclear verify`"
        );
        let place = Place { file: Some(folder.to_string_lossy().into()), ..Place::default() };
        faults.push(Fault::new("invalid result", problem, remedy).at(place));
    }
    faults
}

/// `record` is the hour's entry in the manifest.
fn restore(
    auction: &Auction,
    hour: usize,
    checked: CheckedHour,
    record: &Value,
) -> Result<ClearedHour, Error> {
    let problem = auction.hour_problem(hour);
    let mut accepted = checked.accepted.iter().peekable();
    let volumes: Vec<i64> = (0..problem.model_bids.len())
        .map(|index| accepted.next_if(|entry| entry.0 == index).map_or(0, |entry| entry.1))
        .collect();
    problem
        .check(&volumes)
        .map_err(|breach| Error::Solver { hour: checked.number, reason: breach.to_string() })?;
    let settlement = Settlement::new(auction, &problem, &volumes);

    let unit = auction.case.terms.volume_step.currency(1).to_decimal();
    let recorded_gap = record["gap"].as_str().and_then(|gap| gap.parse::<Decimal>().ok());
    let recorded_gap = recorded_gap.and_then(|gap| i128::try_from(gap.checked_div(unit?)?).ok());
    let (status, gap) = if checked.is_marked_optimal {
        (Status::Optimal, 0)
    } else {
        let widest = problem.plain_bound() - settlement.score.welfare;
        (Status::Feasible, recorded_gap.unwrap_or(widest).min(widest).max(0))
    };
    let effort = Effort { gap, ..Effort::default() };
    let problem = problem.is_worth_keeping().then_some(problem);
    Ok(ClearedHour { status, settlement, effort, certificate: checked.certificate, problem })
}
