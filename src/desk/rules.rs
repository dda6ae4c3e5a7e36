//! The terms and the grid with which a day opened, read back from its journal.

use std::sync::{Arc, OnceLock};

use jiff::civil::Date;
use serde::Serialize;
use utoipa::ToSchema;

use super::days::Day;
use super::journal::{Entry, Event};
use super::refusal::{Outcome, Refusal};
use super::settings::WrittenTerms;
use super::{Desk, locked};
use crate::auction::case::{MARKET_FILE, SectionId, Side, Terms, Topology, ZoneId};
use crate::auction::routing::Routes;
use crate::base::fault::Faults;
use crate::base::units::Steps;
use crate::input::Findings;
use crate::input::market_file::{self, Market};
use crate::input::sent::Sent;
use crate::tables::read::Folder;

/// Days whose rules stay in memory: the latest of those that were asked for.
const KEPT: usize = 100;

pub struct DayRules {
    market: Market,
    pub terms: Terms,
    routes: OnceLock<Outcome<Routes>>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Terms)]
pub struct TermsView {
    currency: String,
    /// The number of each hour.
    hours: Vec<u32>,
    first_hour: u32,
    volume_step: String,
    utc_offset: String,
    price_floor: Option<String>,
    price_cap: Option<String>,
    zones: Vec<ZoneView>,
    sections: Vec<SectionView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Zone)]
struct ZoneView {
    id: String,
    state: String,
    name: Option<String>,
    /// Those at which a bid of this zone may name a price.
    sections: Vec<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Section)]
struct SectionView {
    id: String,
    name: Option<String>,
    zones: Vec<String>,
    interstate: bool,
}

impl Desk {
    pub fn rules(&self, date: Date) -> Outcome<Arc<DayRules>> {
        if let Some(rules) = locked(&self.rules).get(&date) {
            return Ok(rules.clone());
        }
        let opening =
            self.store.read(|db| Day::get(db, date).and_then(|_| Entry::find(db, date, 1)))?;
        let Event::Opened { terms, .. } = opening.record()?.event else {
            return Err(Refusal::failure(format!(
                "the journal of {date} does not start with its terms"
            )));
        };
        let rules = Arc::new(DayRules::new(date, &terms)?);
        let mut kept = locked(&self.rules);
        kept.insert(date, rules.clone());
        if kept.len() > KEPT {
            kept.pop_first();
        }
        Ok(rules)
    }
}

impl DayRules {
    pub fn new(date: Date, terms: &WrittenTerms) -> Outcome<Self> {
        let folder = Folder::in_memory([(MARKET_FILE, terms.around(&format!("date = {date}\n")))]);
        let mut findings = Findings::default();
        match market_file::read(&folder, &mut findings) {
            Some(market) if findings.faults.count() == 0 => {
                Ok(Self { terms: market.terms_on(date), market, routes: OnceLock::new() })
            }
            _ => Err(findings.faults.into()),
        }
    }

    pub fn topology(&self) -> &Topology {
        &self.market.topology
    }

    pub fn file<'a>(&'a self, bytes: &'a [u8]) -> Sent<'a> {
        Sent { market: &self.market, terms: &self.terms, bytes }
    }

    /// Those of both sides in every zone, so no book can have more.
    pub fn routes(&self) -> Outcome<&Routes> {
        let zones = (0..self.topology().zones().len() as u32).map(ZoneId);
        let traders = zones.flat_map(|zone| [(Side::Sell, zone), (Side::Buy, zone)]);
        let find =
            || Routes::find(self.topology(), traders).map_err(|fault| Faults::from(*fault).into());
        self.routes.get_or_init(find).as_ref().map_err(Refusal::clone)
    }

    pub fn hours(&self) -> impl Iterator<Item = u32> {
        (0..self.terms.hours).map(|hour| self.terms.hour_number(hour))
    }

    /// The ids of the sections on the border of the zone's state.
    pub fn sections_of(&self, zone: ZoneId) -> impl Iterator<Item = &String> {
        let grid = self.topology();
        let sections = grid.sections().iter().zip(0..);
        let on_border =
            sections.filter(move |(_, id)| grid.is_on_border(SectionId(*id), grid.state_of(zone)));
        on_border.map(|(section, _)| &section.id)
    }

    pub fn view(&self) -> TermsView {
        let (terms, grid) = (&self.terms, self.topology());
        let zones = grid.zones().iter().zip(0..).map(|(zone, id)| ZoneView {
            id: zone.id.clone(),
            state: zone.state.clone(),
            name: zone.name.clone(),
            sections: self.sections_of(ZoneId(id)).cloned().collect(),
        });
        let sections = grid.sections().iter().zip(0..).map(|(section, id)| SectionView {
            id: section.id.clone(),
            name: section.name.clone(),
            zones: section.zones.map(|zone| grid.zone(zone).id.clone()).into(),
            interstate: grid.is_interstate(SectionId(id)),
        });
        let minutes = terms.utc_offset.seconds() / 60;
        let sign = if minutes < 0 { '-' } else { '+' };
        TermsView {
            currency: terms.currency.clone(),
            hours: self.hours().collect(),
            first_hour: terms.first_hour,
            volume_step: terms.volume_step.mwh(Steps(1)).to_string(),
            utc_offset: format!("{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60),
            price_floor: terms.price_floor.map(|price| price.normalize().to_string()),
            price_cap: terms.price_cap.map(|price| price.normalize().to_string()),
            zones: zones.collect(),
            sections: sections.collect(),
        }
    }
}
