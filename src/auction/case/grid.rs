//! The check of zones and sections as they are declared.

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Section, Topology, Zone, ZoneId};
use crate::base::fault::{Fault, Faults, Place, excerpt, suggestion};
use crate::base::limits;
use crate::base::text::{Text, text};

/// A section that still names its zones by id.
#[derive(Clone, Debug)]
pub struct SectionDraft {
    pub id: String,
    pub name: Option<String>,
    pub zones: [String; 2],
    pub deviation_contract: bool,
    pub counterflow_coefficient: Option<Decimal>,
}

#[derive(Clone, Debug, Default)]
pub struct GridDraft {
    /// Where the grid as a whole is declared.
    pub place: Place,
    pub zones: Vec<(Zone, Place)>,
    pub sections: Vec<(SectionDraft, Place)>,
}

/// A problem and its remedy.
type Words = (Text, Text);

impl GridDraft {
    /// `None` where a fault was found.
    pub fn finish(self, faults: &mut Faults) -> Option<Topology> {
        let before = faults.count();
        let mut report = |(problem, remedy): Words, place: &Place| {
            faults.push(Fault::new("grid", problem, remedy).at(place.clone()));
        };
        if let Err(words) = self.check_size() {
            report(words, &self.place);
            return None;
        }
        let mut zone_ids = FxHashMap::default();
        for ((zone, place), index) in self.zones.iter().zip(0..) {
            let is_new = zone_ids.insert(zone.id.as_str(), ZoneId(index)).is_none();
            if let Err(words) = check_zone(zone, is_new) {
                report(words, place);
            }
        }
        let (mut section_ids, mut pairs) = (FxHashSet::default(), FxHashSet::default());
        let mut sections = Vec::new();
        for (draft, place) in &self.sections {
            let is_new = section_ids.insert(&draft.id);
            match check_id(&draft.id, is_new).and_then(|()| link(draft, &zone_ids, &mut pairs)) {
                Ok(section) => sections.push(section),
                Err(words) => report(words, place),
            }
        }
        let zones = self.zones.into_iter().map(|(zone, _)| zone).collect();
        (faults.count() == before).then(|| Topology::new(zones, sections))
    }

    fn check_size(&self) -> Result<(), Words> {
        let (zones, sections) = (self.zones.len(), self.sections.len());
        let (most_zones, most_sections) = (limits::ZONES, limits::SECTIONS);
        if zones == 0 {
            return Err((
                text!("the grid has no zones", "в сети нет зон"),
                text!(
                    "declare each with [[zone]], or name a file of them with topology",
                    "объявите их через [[zone]] или укажите файл с ними в ключе topology"
                ),
            ));
        }
        if zones > most_zones || sections > most_sections {
            return Err((
                text!(
                    "the grid has {zones} zones and {sections} sections, past the limit of {most_zones} zones or {most_sections} sections",
                    "в сети зон {zones} и сечений {sections}, а предел — {most_zones} зон и {most_sections} сечений"
                ),
                text!("merge zones", "объедините зоны"),
            ));
        }
        Ok(())
    }
}

fn check_id(id: &str, is_new: bool) -> Result<(), Words> {
    let (shown, limit) = (excerpt(id), limits::ID_BYTES);
    if id.is_empty() || id.len() > limit {
        return Err((
            text!(
                "the id \"{shown}\" is empty or past the limit of {limit} bytes",
                "идентификатор «{shown}» пуст или длиннее предела в {limit} байт"
            ),
            text!(
                "give a short id, and put the full name in name",
                "дайте краткий идентификатор, а полное название укажите в name"
            ),
        ));
    }
    if !is_new {
        return Err((
            text!(
                "the id \"{shown}\" is declared twice",
                "идентификатор «{shown}» объявлен дважды"
            ),
            text!("give each its own id", "сделайте идентификаторы разными"),
        ));
    }
    Ok(())
}

fn check_zone(zone: &Zone, is_new: bool) -> Result<(), Words> {
    let id = &zone.id;
    check_id(id, is_new)?;
    check_id(&zone.state, true)?;
    if id.contains('>') {
        return Err((
            text!(
                "the zone id \"{id}\" holds \">\", which joins the zones of a route",
                "в идентификаторе зоны «{id}» есть знак «>», которым соединяются зоны маршрута"
            ),
            text!("use another character", "замените этот знак"),
        ));
    }
    Ok(())
}

fn link(
    draft: &SectionDraft,
    zone_ids: &FxHashMap<&str, ZoneId>,
    pairs: &mut FxHashSet<(ZoneId, ZoneId)>,
) -> Result<Section, Words> {
    let id = &draft.id;
    let find = |zone: &str| {
        zone_ids.get(zone).copied().ok_or_else(|| {
            let shown = excerpt(zone);
            (
                text!(
                    "section {id} names the unknown zone \"{shown}\"",
                    "в сечении {id} указана неизвестная зона «{shown}»"
                ),
                suggestion(zone, zone_ids.keys().copied())
                    .unwrap_or_else(|| text!("declare that zone", "объявите эту зону")),
            )
        })
    };
    let (a, b) = (find(&draft.zones[0])?, find(&draft.zones[1])?);
    if a == b {
        return Err((
            text!("section {id} links a zone to itself", "сечение {id} соединяет зону с ней самой"),
            text!("name two different zones", "укажите две разные зоны"),
        ));
    }
    if !pairs.insert((a.min(b), a.max(b))) {
        return Err((
            text!(
                "section {id} links two zones that are linked already",
                "сечение {id} соединяет зоны, между которыми уже есть сечение"
            ),
            text!(
                "merge the two sections and add up their capacities",
                "объедините эти сечения и сложите их пропускные способности"
            ),
        ));
    }
    if draft.counterflow_coefficient.is_some_and(|coefficient| coefficient < Decimal::ZERO) {
        return Err((
            text!(
                "section {id} has a negative counterflow_coefficient",
                "у сечения {id} отрицательный counterflow_coefficient"
            ),
            text!("give 0 or more", "укажите число не меньше 0"),
        ));
    }
    Ok(Section {
        id: id.clone(),
        name: draft.name.clone(),
        zones: [a, b],
        deviation_contract: draft.deviation_contract,
        counterflow_coefficient: draft.counterflow_coefficient,
    })
}
