//! From a cleared day to its published folder.

use std::borrow::Cow;
use std::path::Path;

use jiff::civil::Time;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::audit::{proof, refused_proofs};
use crate::clearing::{Clearing, Settings};
use crate::error::Error;
use crate::input::Source;
use crate::manifest::{Manifest, hashes};
use crate::output::OutputFile;
use crate::output::csv::{Dialect, render};
use crate::output::tables::{TABLES, Table};
use crate::publish::Destination;

/// What the manifest calls a day's result.
pub const KIND: &str = "day";

/// What the manifest records of a run from files.
pub struct Run<'a> {
    pub sources: &'a [Source],
    pub settings: &'a Settings,
    pub deadline: Option<Time>,
}

/// Writes a day's tables, its proof if it has one, and a manifest. The folder appears whole or
/// not at all.
///
/// # Errors
///
/// Where the folder holds anything but an earlier result, or cannot be written.
pub fn write_result(clearing: &Clearing, folder: impl AsRef<Path>) -> Result<(), Error> {
    let destination = Destination::claim(folder.as_ref(), KIND)?;
    let mut clearing = Cow::Borrowed(clearing);
    if clearing.hours.iter().any(|hour| hour.certificate.is_some()) {
        drop_refused_proofs(clearing.to_mut())?;
    }
    write(&destination, &clearing, None, Dialect::Plain, Vec::new())
}

/// A solver's certificate counts as a proof only once the checker has accepted it.
pub fn drop_refused_proofs(clearing: &mut Clearing) -> Result<(), Error> {
    let claims = clearing.hours.iter().enumerate().filter_map(|(index, hour)| {
        Some((index, hour.settlement.score.welfare, hour.certificate.as_ref()?))
    });
    for hour in refused_proofs(&clearing.auction.case, &claims.collect::<Vec<_>>())? {
        clearing.hours[hour].certificate = None;
    }
    Ok(())
}

pub fn write(
    destination: &Destination,
    clearing: &Clearing,
    run: Option<&Run>,
    dialect: Dialect,
    papers: Vec<OutputFile>,
) -> Result<(), Error> {
    let table_file = |table: &Table| OutputFile {
        name: format!("{}.csv", table.name),
        bytes: render(table, clearing, dialect),
    };
    let sources = run.map_or(&[][..], |run| run.sources);
    let (mut files, inputs): (Vec<_>, _) = rayon::join(
        || TABLES.par_iter().map(table_file).collect(),
        || hashes(sources.iter().map(|source| (&*source.name, &*source.bytes))),
    );
    let certificates = || {
        clearing
            .numbered_hours()
            .filter_map(|(number, hour)| Some((number, hour.certificate.as_ref()?)))
    };
    if certificates().next().is_some() {
        files.push(OutputFile { name: proof::FILE.into(), bytes: proof::write(certificates()) });
    }
    files.extend(papers);
    destination.publish(&files, Manifest::new(inputs, details(clearing, run)))
}

fn details(clearing: &Clearing, run: Option<&Run>) -> Value {
    let case = &clearing.auction.case;
    let hours = clearing.numbered_hours().map(|(number, hour)| {
        json!({
            "hour": number,
            "status": hour.status.as_str(),
            "solver": hour.effort.solver,
            "seconds": hour.effort.time.as_micros() as f64 / 1e6,
            "nodes": hour.effort.nodes,
            "gap": case.terms.volume_step.currency(hour.effort.gap).to_string(),
            "confirmed_by": hour.effort.confirmed_by,
            "proof": hour.certificate.is_some(),
        })
    });
    let settings = run.map(|Run { settings, deadline, .. }| {
        json!({
            "solver": settings.solver.as_str(),
            "threads": settings.threads,
            "time_limit": settings.time_limit.as_secs_f64(),
            "deadline": deadline.map(|time| time.to_string()),
            "work_budget": settings.work_budget,
            "prove": settings.prove,
            "cross_check": settings.cross_check,
        })
    });
    json!({
        "date": case.terms.date.to_string(),
        "currency": case.terms.currency,
        "collateral_checked": case.collateral.is_some(),
        "settings": settings,
        "hours": hours.collect::<Vec<_>>(),
    })
}
