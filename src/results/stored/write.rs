//! From a cleared day to its published folder.

use std::borrow::Cow;
use std::path::Path;

use jiff::civil::Time;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::auction::clearing::{Clearing, Settings};
use crate::audit::{proof, refused_proofs};
use crate::base::error::Error;
use crate::folder::OutputFile;
use crate::folder::manifest::{Hashes, Manifest};
use crate::folder::publish::Destination;
use crate::results::tables::{TABLES, Table, render_in_pieces};
use crate::tables::write::csv::Dialect;

/// What the manifest calls a day's result.
pub const KIND: &str = "day";

/// What the manifest records of a run from files.
pub struct Run<'a> {
    pub inputs: Hashes,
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
        let traded = hour.settlement.accepted.iter().map(|own| {
            (own.rank.into(), &*clearing.auction.routes.get(own.route).label, own.volume.0)
        });
        hour.certificate.as_ref().map(|certificate| (index, traded.collect(), certificate))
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
    documents: Vec<OutputFile>,
) -> Result<(), Error> {
    let draft = destination.begin()?;
    let write_table = |table: &Table| {
        let pieces = render_in_pieces(table, clearing, dialect);
        draft.write_pieces(&format!("{}.csv", table.name()), &pieces)
    };
    // The largest go first, so that the disk takes them while the others are rendered.
    TABLES.iter().rev().par_bridge().try_for_each(write_table)?;
    let hours = clearing.numbered_hours();
    let mut proofs = hours.filter_map(|(n, hour)| Some((n, hour.certificate.as_ref()?))).peekable();
    if proofs.peek().is_some() {
        draft.write_pieces(proof::FILE, &[proof::write(proofs)])?;
    }
    draft.write(&documents)?;
    let inputs = run.map(|run| run.inputs.clone()).unwrap_or_default();
    draft.commit(Manifest::new(inputs, details(clearing, run)))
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
            "solver": settings.plugin.as_ref().map_or(settings.solver.as_str(), |own| own.name()),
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
