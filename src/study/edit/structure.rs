//! The changes to a case's grid or bids: a new section, and a participant left out.

use std::sync::Arc;

use crate::auction::case::{Book, Capacities, Case, Quote, Section, SectionId, Topology, ZoneId};
use crate::base::fault::Fault;
use crate::base::text::{Text, text};
use crate::study::names::{Refusal, find_section, find_zone};
use crate::study::plan::NewSection;

pub fn leave_out(case: &mut Case, participant: &str) {
    let book = Arc::make_mut(&mut case.book);
    book.bids.retain(|bid| &*bid.participant != participant);
    book.malformed.retain(|bid| bid.participant.as_deref() != Some(participant));
}

pub fn add_section(case: &mut Case, new: &NewSection) -> Refusal<()> {
    let old = case.topology.clone();
    let zones = [find_zone(&old, &new.zones[0])?, find_zone(&old, &new.zones[1])?];
    check_is_new(&old, &new.id, zones)?;
    let lenders = lenders(&old, new, zones)?;

    let mut sections = old.sections().to_vec();
    let id = SectionId(sections.len() as u32);
    sections.push(Section {
        id: new.id.clone(),
        name: None,
        zones,
        deviation_contract: new.deviation_contract,
        counterflow_coefficient: new.counterflow_coefficient,
    });
    let mut capacities = Capacities::zero(sections.len(), case.terms.hours);
    case.topology = Arc::new(Topology::new(old.zones().to_vec(), sections));
    for direction in case.topology.directions() {
        for hour in 0..case.terms.hours {
            let is_new = direction.section() == id;
            let megawatts =
                if is_new { new.capacity } else { case.capacities.get(direction, hour) };
            capacities.set(direction, hour, megawatts);
        }
    }
    case.capacities = capacities;
    if !lenders.is_empty() {
        case.book = Arc::new(lend_prices(&case.book, &case.topology, id, &lenders));
    }
    Ok(())
}

fn refuse<T>(problem: Text, remedy: Text) -> Refusal<T> {
    Err(Fault::new("new section", problem, remedy).into())
}

fn check_is_new(topology: &Topology, id: &str, [a, b]: [ZoneId; 2]) -> Refusal<()> {
    if a == b {
        return refuse(
            text!("section {id} links a zone to itself", "сечение {id} связывает зону с ней самой"),
            text!("name two different zones", "укажите две разные зоны"),
        );
    }
    let between = topology.direction(a, b).map(|direction| direction.section());
    let Some(existing) = topology.find_section(id).or(between) else { return Ok(()) };
    let existing = &topology.section(existing).id;
    refuse(
        text!(
            "section {id} is not new: section {existing} has the same id or links the same zones",
            "сечение {id} не новое: у сечения {existing} тот же код или те же зоны"
        ),
        text!(
            "to strengthen {existing}, add to it under `capacity`",
            "чтобы усилить {existing}, увеличьте его в `capacity`"
        ),
    )
}

fn lenders(topology: &Topology, new: &NewSection, zones: [ZoneId; 2]) -> Refusal<Vec<SectionId>> {
    let id = &new.id;
    let states = zones.map(|zone| topology.state_of(zone));
    let [a, b] = states.map(|state| &topology.states()[state.index()]);
    let name_a_border = || {
        text!(
            "name in `prices_from` a section on the border of {a} or {b}",
            "укажите в `prices_from` сечение на границе {a} или {b}"
        )
    };
    if a != b && new.prices_from.is_empty() {
        let problem = text!(
            "section {id} is interstate, and no bid has a price at it",
            "сечение {id} межгосударственное, а цен на нём в заявках нет"
        );
        return refuse(problem, name_a_border());
    }
    if a == b && (!new.prices_from.is_empty() || new.counterflow_coefficient.is_some()) {
        return refuse(
            text!(
                "section {id} is internal, so it has no prices and no counter-flow coefficient",
                "сечение {id} внутреннее, у него нет цен и коэффициента встречных поставок"
            ),
            text!(
                "remove `prices_from` and `counterflow_coefficient`",
                "уберите `prices_from` и `counterflow_coefficient`"
            ),
        );
    }
    let lender = |name: &String| {
        let section = find_section(topology, name)?;
        if states.iter().any(|&state| topology.is_on_border(section, state)) {
            return Ok(section);
        }
        let problem = text!(
            "no bid from {a} or {b} can have a price at section {name}",
            "у заявок из {a} и {b} не может быть цены на сечении {name}"
        );
        refuse(problem, name_a_border())
    };
    new.prices_from.iter().map(lender).collect()
}

/// The new section is the last one, so a quote added last keeps its hour's quotes in order.
fn lend_prices(book: &Book, topology: &Topology, new: SectionId, lenders: &[SectionId]) -> Book {
    let mut lent = book.clone();
    lent.quotes.clear();
    for bid in &mut lent.bids {
        let start = lent.quotes.len() as u32;
        let borders_it = topology.is_on_border(new, topology.state_of(bid.zone));
        for quotes in book.hours_of(bid) {
            lent.quotes.extend_from_slice(quotes);
            let at = |&lender: &SectionId| quotes.iter().find(|quote| quote.section == lender);
            let borrowed = lenders.iter().find_map(at).filter(|_| borders_it);
            lent.quotes.extend(borrowed.map(|&quote| Quote { section: new, ..quote }));
        }
        bid.quotes = start..lent.quotes.len() as u32;
    }
    lent
}
