//! A case as a scenario changes it.

mod bids;
mod structure;

use std::sync::Arc;

use rust_decimal::Decimal;

use super::names::{Refusal, find_section, find_state, find_zone};
use super::plan::{Amount, Change, Edit, Hours};
use crate::auction::case::{Case, Direction, Leg, SectionId, StateId, TariffKey, Topology};
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::text;

pub struct Edited {
    pub case: Case,
    /// How many capacities, rates and coefficients would have fallen below 0.
    pub cut_to_zero: u64,
    /// Whether the bids or the grid changed, so that admission and routes must be found again.
    pub needs_new_routes: bool,
}

pub fn apply<'a>(case: &Case, changes: impl IntoIterator<Item = &'a Change>) -> Refusal<Edited> {
    let mut edited = Edited { case: case.clone(), cut_to_zero: 0, needs_new_routes: false };
    for change in changes {
        edited.edit(&change.edit).map_err(|fault| fault.at(change.place.clone()))?;
    }
    Ok(edited)
}

impl Edited {
    fn edit(&mut self, edit: &Edit) -> Refusal<()> {
        self.needs_new_routes |=
            matches!(edit, Edit::NewSection(_) | Edit::LeaveOut(_) | Edit::Bids(_));
        match edit {
            Edit::NewSection(section) => structure::add_section(&mut self.case, section),
            Edit::LeaveOut(participant) => {
                structure::leave_out(&mut self.case, participant);
                Ok(())
            }
            Edit::Bids(change) => bids::change(&mut self.case, change),
            Edit::Capacity { section, from, hours, amount } => {
                self.capacity(section, from.as_deref(), hours, *amount)
            }
            Edit::Tariff { state, ends, hours, amount } => self.tariff(state, ends, hours, *amount),
            Edit::Counterflow { section, amount } => self.counterflow(section.as_deref(), *amount),
        }
    }

    fn changed(&mut self, old: Decimal, amount: Amount) -> Decimal {
        let new = amount.apply(old);
        self.cut_to_zero += u64::from(new < Decimal::ZERO);
        if new > Decimal::ZERO { new } else { Decimal::ZERO }
    }

    fn hour_indexes(&self, hours: &Hours) -> Vec<usize> {
        let terms = &self.case.terms;
        let is_named = |&index: &usize| {
            hours.as_ref().is_none_or(|hours| hours.contains(&terms.hour_number(index)))
        };
        (0..terms.hours).filter(is_named).collect()
    }

    fn capacity(
        &mut self,
        section: &str,
        from: Option<&str>,
        hours: &Hours,
        amount: Amount,
    ) -> Refusal<()> {
        for direction in directions(&self.case.topology, section, from)? {
            for hour in self.hour_indexes(hours) {
                let megawatts = self.changed(self.case.capacities.get(direction, hour), amount);
                self.case.capacities.set(direction, hour, megawatts);
            }
        }
        Ok(())
    }

    /// Changes the rate that each fitting leg pays, whichever row of the table gave it.
    fn tariff(
        &mut self,
        state: &str,
        [entry, exit]: &[Option<String>; 2],
        hours: &Hours,
        amount: Amount,
    ) -> Refusal<()> {
        let topology = &self.case.topology;
        let state = find_state(topology, state)?;
        let entries = border_sections(topology, state, entry.as_deref())?;
        let exits = border_sections(topology, state, exit.as_deref())?;
        let legs = entries.iter().flat_map(|&entry| exits.iter().map(move |&exit| (entry, exit)));
        for (entry, exit) in legs.filter(|(entry, exit)| entry != exit) {
            for hour in self.hour_indexes(hours) {
                let old = self.case.tariffs.rate(Leg { state, entry, exit }, hour);
                // A leg with no rate is closed, and only setting a rate opens it.
                let opened = amount.operation.neutral().is_none().then_some(Decimal::ZERO);
                let Some(old) = old.or(opened) else { continue };
                let rate = self.changed(old, amount);
                if rate > Decimal::from(limits::PRICE) {
                    return Err(rate_too_high(rate));
                }
                let key =
                    TariffKey { state, entry: Some(entry), exit: Some(exit), hour: Some(hour) };
                self.case.tariffs.rates.insert(key, rate);
            }
        }
        Ok(())
    }

    fn counterflow(&mut self, section: Option<&str>, amount: Amount) -> Refusal<()> {
        let Some(name) = section else {
            self.case.terms.counterflow_coefficient =
                self.changed(self.case.terms.counterflow_coefficient, amount);
            return Ok(());
        };
        let topology = self.case.topology.clone();
        let section = find_section(&topology, name)?;
        if !topology.is_interstate(section) {
            let problem = text!(
                "section {name} is internal, so no counter-flow coefficient applies to it",
                "сечение {name} внутреннее, коэффициент встречных поставок к нему не применяется"
            );
            let remedy = text!("name an interstate section", "укажите межгосударственное сечение");
            return Err(Fault::new("internal section", problem, remedy).into());
        }
        let mut sections = topology.sections().to_vec();
        sections[section.index()].counterflow_coefficient =
            Some(self.changed(self.case.counterflow_coefficient(section), amount));
        self.case.topology = Arc::new(Topology::new(topology.zones().to_vec(), sections));
        Ok(())
    }
}

/// Both directions of a section, or the one that leaves `from`.
fn directions(topology: &Topology, name: &str, from: Option<&str>) -> Refusal<Vec<Direction>> {
    let section = find_section(topology, name)?;
    let both = topology.directions().filter(|direction| direction.section() == section);
    let Some(from) = from else { return Ok(both.collect()) };
    let zone = find_zone(topology, from)?;
    let leaving: Vec<_> = both.filter(|&direction| topology.ends(direction).0 == zone).collect();
    if leaving.is_empty() {
        let [a, b] = topology.section(section).zones.map(|zone| &topology.zone(zone).id);
        let problem = text!(
            "zone {from} is not an end of section {name}",
            "зона {from} не примыкает к сечению {name}"
        );
        let remedy = text!("set `from` to {a} or {b}", "укажите в `from` зону {a} или {b}");
        return Err(Fault::new("not an end", problem, remedy).into());
    }
    Ok(leaving)
}

/// The sections on a state's border, or the one of them that is named.
fn border_sections(
    topology: &Topology,
    state: StateId,
    name: Option<&str>,
) -> Refusal<Vec<SectionId>> {
    let all = (0..topology.sections().len() as u32).map(SectionId);
    let Some(name) = name else {
        return Ok(all.filter(|&section| topology.is_on_border(section, state)).collect());
    };
    let section = find_section(topology, name)?;
    if !topology.is_on_border(section, state) {
        let state = &topology.states()[state.index()];
        let problem = text!(
            "section {name} is not on the border of {state}",
            "сечение {name} не лежит на границе государства {state}"
        );
        let remedy = text!(
            "name a section by which transit enters or leaves that state",
            "укажите сечение, по которому транзит входит в это государство или выходит из него"
        );
        return Err(Fault::new("not on the border", problem, remedy).into());
    }
    Ok(vec![section])
}

fn rate_too_high(rate: Decimal) -> Box<Fault> {
    let limit = limits::PRICE;
    let problem = text!(
        "the transit rate would be {rate}, past the limit of {limit}",
        "тариф на транзит составил бы {rate}, а предел {limit}"
    );
    Fault::new("rate too high", problem, text!("make the change smaller", "уменьшите изменение"))
        .into()
}
