//! Checks a result against its case, in exact arithmetic and with no solver.
//!
//! It shares the reading of the case with the rest of the program, and works out everything else
//! again in its own code, so that a mistake there is not repeated here. A test guards its imports.

mod allocation;
mod compare;
mod expected;
mod extracts;
mod folder;
mod given;
mod layout;
mod model;
mod number;
pub mod proof;
mod reasons;
mod table;
mod verdict;

use std::path::Path;

use rayon::prelude::*;

pub use folder::Scope;
pub use given::volumes_of;
pub use verdict::{CheckedHour, Finding, Verdict};

use crate::auction::case::Case;
use crate::base::error::Error;
use crate::base::text::text;
use crate::input::{CaseFiles, LoadedCase};
use crate::solver::certificate::Certificate;
use allocation::Allocation;
use extracts::EXTRACTS;
use folder::Folder;
use layout::{ALLOCATIONS, HOURS, LAYOUTS};
use model::{Day, Hour};
use proof::HourProof;
use table::Table;
use verdict::{Findings, Rule};

/// Checks the result in one folder against the case in another, with its proof and its manifest
/// where it has them. Of a series it takes the day that the manifest names.
///
/// # Errors
///
/// Where the case is unusable or the result's folder cannot be listed. A wrong result is no
/// error: the [`Verdict`] holds its faults.
pub fn verify(case: impl AsRef<Path>, result: impl AsRef<Path>) -> Result<Verdict, Error> {
    CaseFiles::folder(case.as_ref()).for_result(result.as_ref()).read()?.verify(result)
}

impl LoadedCase {
    /// As [`verify`], for a case that is already read.
    pub fn verify(&self, result: impl AsRef<Path>) -> Result<Verdict, Error> {
        verify_loaded(self, result.as_ref(), Scope::Whole)
    }
}

pub fn verify_loaded(loaded: &LoadedCase, result: &Path, scope: Scope) -> Result<Verdict, Error> {
    let mut findings = Findings::default();
    let folder = Folder::read(result, scope, &mut findings)?;
    let mut verdict = check(&loaded.case, &|name| folder.bytes(name), findings)?;
    folder.check_manifest(loaded, &mut verdict);
    Ok(verdict)
}

/// For fuzzing: the seven tables and then the proof, with a form feed between each and the next.
pub fn verify_bytes(case: &Case, bytes: &[u8]) -> Result<Verdict, Error> {
    let names = LAYOUTS.iter().map(|layout| layout.file).chain([proof::FILE]);
    let files: Vec<_> = names.zip(bytes.split(|&byte| byte == 0x0c)).collect();
    let find = |name: &str| files.iter().find(|file| file.0 == name).map(|file| file.1);
    check(case, &find, Findings::default())
}

/// A model bid with a volume above 0: its bid's rank, its route's zones joined as in the tables,
/// and its steps.
pub type Traded<'a> = (i64, &'a str, i64);

/// Takes hours with what trades in them and their certificate, and returns those whose proof is
/// refused.
pub fn refused_proofs(
    case: &Case,
    hours: &[(usize, Vec<Traded>, &Certificate)],
) -> Result<Vec<usize>, Error> {
    let day = Day::new(case)?;
    let refused = hours.par_iter().filter(|(hour, traded, certificate)| {
        let (hour, mut traded) = (Hour::new(&day, *hour), traded.iter().peekable());
        // Both lists are in the order of criterion 5.
        let volumes = hour.model_bids.iter().map(|own| {
            let (rank, route) = (hour.bids[own.bid].rank, &*own.route.label);
            traded.next_if(|next| next.0 == rank && next.1 == route).map_or(0, |next| next.2)
        });
        let volumes: Vec<i64> = volumes.collect();
        traded.peek().is_some() || proof::check(&hour, &volumes, certificate).is_err()
    });
    Ok(refused.map(|(hour, ..)| *hour).collect())
}

type FileByName<'a> = dyn Fn(&str) -> Option<&'a [u8]> + Sync + 'a;

fn check<'a>(case: &Case, file: &FileByName<'a>, mut findings: Findings) -> Result<Verdict, Error> {
    let read_table = |layout| {
        let mut findings = Findings::default();
        (Table::read(layout, file(layout.file), &case.terms, &mut findings), findings)
    };
    let (day, read): (_, Vec<_>) =
        rayon::join(|| Day::new(case), || LAYOUTS.par_iter().copied().map(read_table).collect());
    let day = day?;
    let mut tables = Vec::new();
    for (table, found) in read {
        tables.extend(table);
        findings.append(found);
    }
    let proofs = read_proofs(case, file(proof::FILE), &mut findings);
    expected::check_day(&day, &tables, &mut findings);

    let checked: Vec<_> = proofs
        .into_par_iter()
        .enumerate()
        .map(|(index, proof)| check_hour(&Hour::new(&day, index), &tables, proof))
        .collect();
    for (layout, origin) in EXTRACTS {
        let Some(extract) = Table::read(layout, file(layout.file), &case.terms, &mut findings)
        else {
            continue;
        };
        for source in tables.iter().filter(|table| table.layout.file == *origin) {
            extracts::compare(&extract, source, &case.terms, &mut findings);
        }
        tables.push(extract);
    }
    let mut verdict = Verdict::new(findings, case.collateral.is_some());
    for (hour, found) in checked {
        verdict.hours.push(hour);
        verdict.findings.append(found);
    }
    for table in &tables {
        verdict.checked.push(table.layout.file.to_owned());
        verdict.unchecked.extend(table.unknown_columns());
    }
    Ok(verdict)
}

/// By hour.
fn read_proofs(
    case: &Case,
    file: Option<&[u8]>,
    findings: &mut Findings,
) -> Vec<Option<HourProof>> {
    let mut by_hour = vec![None; case.terms.hours];
    let mut refuse = |line, problem| findings.add(Rule::Proof, None, proof::FILE, line, problem);
    match file.map_or(Ok(Vec::new()), proof::parse) {
        Err((line, problem)) => refuse(Some(line), problem),
        Ok(proofs) => {
            for proof in proofs {
                let number = proof.hour;
                match case.terms.hour_index(number).map(|hour| &mut by_hour[hour]) {
                    Some(place @ None) => *place = Some(proof),
                    _ => refuse(
                        Some(proof.line),
                        text!(
                            "hour {number} is outside the day, or comes twice",
                            "час {number} не входит в сутки или повторяется"
                        ),
                    ),
                }
            }
        }
    }
    by_hour
}

fn check_hour(hour: &Hour, tables: &[Table], proof: Option<HourProof>) -> (CheckedHour, Findings) {
    let mut findings = Findings::default();
    let mut checked = CheckedHour { number: hour.number, ..CheckedHour::default() };
    let find = |file| tables.iter().find(|table| table.layout.file == file);
    let Some(allocations) = find(ALLOCATIONS.file) else { return (checked, findings) };
    let allocation = Allocation::read(hour, allocations, &mut findings);
    let keeps_constraints = findings.is_empty();
    checked.is_marked_optimal =
        find(HOURS.file).is_some_and(|hours| expected::is_optimal(hour, hours, &mut findings));
    let markets = reasons::Markets::new(&allocation, checked.is_marked_optimal);
    checked.outdated_reasons = expected::check_hour(&allocation, &markets, tables, &mut findings);
    // More trade is certain to be possible only on top of an allocation that is itself valid.
    if let Some(hours) = find(HOURS.file).filter(|_| checked.is_marked_optimal && keeps_constraints)
        && let Some(pair) = markets.pair_that_could_trade()
    {
        expected::refuse_optimal(hour, hours, &pair, &mut findings);
        checked.is_shown_not_optimal = true;
    }

    if let Some(proof) = proof {
        match proof.check(hour, &allocation.volumes) {
            Ok(()) => checked.certificate = Some(proof.certificate),
            Err((line, problem)) => {
                findings.add(Rule::Proof, Some(hour.number), proof::FILE, Some(line), problem);
            }
        }
    }
    checked.accepted = allocation.accepted().collect();
    (checked, findings)
}
