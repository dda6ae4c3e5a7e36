//! The names in a study file, looked up in a case.

use crate::auction::case::{SectionId, StateId, Topology, ZoneId};
use crate::base::fault::{Fault, excerpt, suggestion};
use crate::base::text::{Text, text};

/// A value, or why a scenario does not fit a case.
pub type Refusal<T> = Result<T, Box<Fault>>;

const MOST_LISTED: usize = 12;

pub fn find_section(topology: &Topology, name: &str) -> Refusal<SectionId> {
    let known = topology.sections().iter().map(|section| &*section.id);
    let found = topology.find_section(name);
    found.ok_or_else(|| unknown(&text!("section", "сечения"), name, known).into())
}

pub fn find_zone(topology: &Topology, name: &str) -> Refusal<ZoneId> {
    let known = topology.zones().iter().map(|zone| &*zone.id);
    topology.find_zone(name).ok_or_else(|| unknown(&text!("zone", "зоны"), name, known).into())
}

pub fn find_state(topology: &Topology, name: &str) -> Refusal<StateId> {
    let known = topology.states().iter().map(String::as_str);
    let found = topology.find_state(name);
    found.ok_or_else(|| unknown(&text!("state", "государства"), name, known).into())
}

/// `what` is in the genitive in Russian.
pub fn unknown<'a>(what: &Text, name: &str, known: impl Iterator<Item = &'a str>) -> Fault {
    let (Text { en, ru }, shown) = (what, excerpt(name));
    let known: Vec<&str> = known.collect();
    let remedy = suggestion(name, known.iter().copied()).unwrap_or_else(|| {
        let more = if known.len() > MOST_LISTED { ", …" } else { "" };
        let list = known[..known.len().min(MOST_LISTED)].join(", ");
        text!("use one of {list}{more}", "допустимы: {list}{more}")
    });
    Fault::new("unknown name", text!("there is no {en} \"{shown}\"", "нет {ru} «{shown}»"), remedy)
}
