//! The study file.

mod bids;
mod changes;
mod kinds;

use std::path::Path;

use rust_decimal::Decimal;

use super::names::unknown;
use super::plan::{Axis, BASE, MOST_SCENARIOS, Plan, Scenario, Sweep};
use crate::auction::case::MARKET_FILE;
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults, Place};
use crate::base::limits;
use crate::base::text::text;
use crate::tables::read::document::{Document, Keys};
use crate::tables::read::read_file;
use changes::{AXIS_KEYS, SCENARIO_KEYS, axis, changes};
use kinds::{BLOCK, FORMAT, NAME, PATTERNS};

const KEYS: [&str; 7] = ["cases", "title", "bottlenecks", "format", "scenario", "sweep", "grid"];
const NAMING: [&str; 2] = ["name", "based_on"];

/// The file's text, whatever its encoding.
pub fn read(path: &Path) -> Result<String, Error> {
    let name = path.to_string_lossy();
    let source = read_file(path, &name, limits::TOML_MIB).map_err(|fault| *fault)?;
    Ok(Document::new(&name, &source.bytes, MARKET_FILE).map_err(|fault| *fault)?.text().to_owned())
}

/// The key `cases` may be left out where the caller `has_cases` of its own.
pub fn parse(path: &Path, text: &str, has_cases: bool) -> Result<Plan, Error> {
    let document =
        Document::new(&path.to_string_lossy(), text.as_bytes(), MARKET_FILE).map_err(|f| *f)?;
    let root = document.parse().map_err(|fault| *fault)?;
    let (file, mut faults) = (document.keys(&root), Faults::default());
    file.refuse_unknown(&KEYS, &[], &mut faults);
    file.optional("format", &FORMAT, &mut faults);
    let read = if has_cases { Keys::optional } else { Keys::required };
    let patterns = read(file, "cases", &PATTERNS, &mut faults).unwrap_or_default();
    let plan = Plan {
        title: file.optional("title", &NAME, &mut faults),
        patterns,
        cases_place: file.place("cases"),
        scenarios: vec![Scenario { name: BASE.into(), changes: Vec::new() }],
        sweeps: Vec::new(),
        block: file.optional("bottlenecks", &BLOCK, &mut faults),
    };
    let mut reader = Reader { plan, faults };
    file.tables("scenario", &mut reader.faults).into_iter().for_each(|keys| reader.scenario(keys));
    file.tables("sweep", &mut reader.faults).into_iter().for_each(|keys| reader.sweep(keys));
    file.tables("grid", &mut reader.faults).into_iter().for_each(|keys| reader.grid(keys));
    if reader.faults.count() > 0 { Err(reader.faults.into()) } else { Ok(reader.plan) }
}

struct Reader {
    plan: Plan,
    faults: Faults,
}

impl Reader {
    fn scenario(&mut self, keys: Keys) {
        keys.refuse_unknown(&[&NAMING[..], &SCENARIO_KEYS].concat(), &KEYS, &mut self.faults);
        let origin = self.origin(keys);
        let mut all = self.plan.scenarios[origin].changes.clone();
        all.extend(changes(keys, &mut self.faults));
        if let Some(name) = keys.required("name", &NAME, &mut self.faults)
            && self.has_room_for(1, keys.place(""))
        {
            self.add(Scenario { name, changes: all }, keys.place("name"));
        }
    }

    fn sweep(&mut self, keys: Keys) {
        keys.refuse_unknown(&[&NAMING[..], &AXIS_KEYS].concat(), &KEYS, &mut self.faults);
        if let Some(axis) = axis(keys, &mut self.faults) {
            self.step_through(keys, vec![axis]);
        }
    }

    fn grid(&mut self, keys: Keys) {
        keys.refuse_unknown(&[&NAMING[..], &["axes"]].concat(), &KEYS, &mut self.faults);
        let tables = keys.tables("axes", &mut self.faults);
        if tables.len() != 2 {
            let problem = text!("a grid needs two axes", "сетке нужны две оси");
            let example =
                r#"axes = [{ section = "A", add = [0, 100] }, { section = "B", add = [0, 100] }]"#;
            let remedy = text!("write {example}", "напишите {example}");
            return self.faults.push(Fault::new("value", problem, remedy).at(keys.place("axes")));
        }
        let axes = tables.into_iter().filter_map(|keys| {
            keys.refuse_unknown(&AXIS_KEYS, &[], &mut self.faults);
            axis(keys, &mut self.faults)
        });
        let axes: Vec<Axis> = axes.collect();
        if axes.len() == 2 {
            self.step_through(keys, axes);
        }
    }

    fn step_through(&mut self, keys: Keys, axes: Vec<Axis>) {
        let origin = self.origin(keys);
        let own_name = keys.optional("name", &NAME, &mut self.faults);
        if !self.has_room_for(axes.iter().map(|axis| axis.values.len()).product(), keys.place("")) {
            return;
        }
        let base = self.plan.scenarios[origin].clone();
        let prefix = own_name.clone().or((origin > 0).then_some(base.name));
        let prefix = prefix.map(|name| format!("{name}: ")).unwrap_or_default();
        let labels = axes.iter().map(Axis::label).collect::<Vec<_>>().join(" & ");
        let is_named = own_name.is_some();
        let name = own_name.unwrap_or_else(|| format!("{prefix}{labels}"));
        let sweep =
            Sweep { name, is_named, axes, origin, first_scenario: self.plan.scenarios.len() };
        for (_, values) in sweep.points() {
            let steps = || sweep.axes.iter().zip(values.iter().copied());
            let label = |(axis, value): (&Axis, Decimal)| {
                format!("{} {}", axis.label(), axis.amount(value))
            };
            let name = format!("{prefix}{}", steps().map(label).collect::<Vec<_>>().join(" & "));
            let own = steps().map(|(axis, value)| axis.change(value));
            let changes = base.changes.iter().cloned().chain(own).collect();
            self.add(Scenario { name, changes }, keys.place(""));
        }
        self.plan.sweeps.push(sweep);
    }

    /// The scenario that `based_on` names, or the base.
    fn origin(&mut self, keys: Keys) -> usize {
        let Some(name) = keys.optional("based_on", &NAME, &mut self.faults) else { return 0 };
        let names = self.plan.scenarios.iter().map(|scenario| scenario.name.as_str());
        names.clone().position(|known| known == name).unwrap_or_else(|| {
            let what = text!("earlier scenario", "предшествующего сценария");
            self.faults.push(unknown(&what, &name, names).at(keys.place("based_on")));
            0
        })
    }

    fn has_room_for(&mut self, more: usize, place: Place) -> bool {
        let count = self.plan.scenarios.len() - 1 + more;
        if count > MOST_SCENARIOS {
            let problem = text!(
                "this makes {count} scenarios, past the limit of {MOST_SCENARIOS} for one study",
                "сценариев получается {count}, а предел для одного исследования {MOST_SCENARIOS}"
            );
            let remedy = text!(
                "take fewer steps, or split the study",
                "сократите число шагов или разделите исследование"
            );
            self.faults.push(Fault::new("too many scenarios", problem, remedy).at(place));
        }
        count <= MOST_SCENARIOS
    }

    fn add(&mut self, scenario: Scenario, place: Place) {
        let name = &scenario.name;
        if self.plan.scenarios.iter().any(|other| other.name == *name) {
            let problem =
                text!("two scenarios are named \"{name}\"", "два сценария названы «{name}»");
            let remedy = text!(
                "give each scenario and sweep its own `name` (\"{BASE}\" is taken), and each step once",
                "дайте каждому сценарию и ряду своё `name` («{BASE}» занято) и не повторяйте шаги"
            );
            self.faults.push(Fault::new("same name", problem, remedy).at(place));
        }
        self.plan.scenarios.push(scenario);
    }
}
