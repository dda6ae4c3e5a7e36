//! The changes that a scenario or a sweep states.

use super::bids;
use super::kinds::{AMOUNT, DATES, ENDS, HOLDS_TABLES, HOURS, NAME, NAMES, SIZE, STEPS};
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::study::plan::{Amount, Axis, Change, Edit, NewSection, Operation, Period};
use crate::tables::read::document::{BOOLEAN, DATE, Keys, Kind};

pub const SCENARIO_KEYS: [&str; 6] =
    ["new_sections", "capacity", "tariffs", "counterflow", "leave_out", "bids"];
pub const AXIS_KEYS: [&str; 9] =
    ["section", "from", "hours", "set", "add", "scale", "dates", "first_date", "last_date"];
const NEW_SECTION_KEYS: [&str; 6] =
    ["id", "zones", "capacity", "prices_from", "deviation_contract", "counterflow_coefficient"];
const PERIOD_KEYS: [&str; 3] = ["dates", "first_date", "last_date"];

type Read = fn(Keys, &mut Faults) -> Option<Edit>;

/// For each of [`SCENARIO_KEYS`], the keys of its tables and their reader. New sections come
/// first, so that the other changes can name them.
const KINDS: [(&[&str], Read); 6] = [
    (&NEW_SECTION_KEYS, new_section),
    (&["section", "from", "hours", "set", "add", "scale"], capacity),
    (&["state", "entry", "exit", "hours", "set", "add", "scale"], tariff),
    (&["section", "set", "add", "scale"], counterflow),
    (&["participant"], |keys, faults| {
        keys.required("participant", &NAME, faults).map(Edit::LeaveOut)
    }),
    (&bids::KEYS, bids::change),
];

pub fn changes(scenario: Keys, faults: &mut Faults) -> Vec<Change> {
    let mut changes = Vec::new();
    for (key, (known, read)) in SCENARIO_KEYS.into_iter().zip(KINDS) {
        if key == "leave_out" && scenario.optional(key, &HOLDS_TABLES, faults) == Some(false) {
            let names = scenario.optional(key, &NAMES, faults).unwrap_or_default();
            changes.extend(names.into_iter().map(|name| Change {
                edit: Edit::LeaveOut(name),
                period: Period::default(),
                place: scenario.place(key),
            }));
            continue;
        }
        for keys in scenario.tables(key, faults) {
            keys.refuse_unknown(&[known, &PERIOD_KEYS].concat(), &[], faults);
            let (edit, period) = (read(keys, faults), period(keys, faults));
            changes.extend(edit.map(|edit| Change { edit, period, place: keys.place("") }));
        }
    }
    changes
}

pub fn axis(keys: Keys, faults: &mut Faults) -> Option<Axis> {
    let section = keys.required("section", &NAME, faults);
    let steps = operation(keys, &STEPS, faults);
    let from = keys.optional("from", &NAME, faults);
    let hours = keys.optional("hours", &HOURS, faults);
    let (period, place) = (period(keys, faults), keys.place("section"));
    let (operation, values) = steps?;
    Some(Axis { section: section?, from, hours, operation, values, period, place })
}

fn period(keys: Keys, faults: &mut Faults) -> Period {
    Period {
        dates: keys.optional("dates", &DATES, faults),
        first: keys.optional("first_date", &DATE, faults),
        last: keys.optional("last_date", &DATE, faults),
    }
}

fn operation<T>(keys: Keys, kind: &Kind<T>, faults: &mut Faults) -> Option<(Operation, T)> {
    let given: Vec<_> = Operation::ALL.into_iter().filter(|one| keys.has(one.as_str())).collect();
    if let [operation] = given[..] {
        return Some((operation, keys.optional(operation.as_str(), kind, faults)?));
    }
    let problem =
        text!("it is not clear what to do with the value", "неясно, что сделать с величиной");
    let remedy =
        text!("give exactly one of set, add and scale", "укажите ровно одно из set, add и scale");
    faults.push(Fault::new("operation", problem, remedy).at(keys.place("")));
    None
}

fn amount(keys: Keys, faults: &mut Faults) -> Option<Amount> {
    operation(keys, &AMOUNT, faults).map(|(operation, value)| Amount { operation, value })
}

fn new_section(keys: Keys, faults: &mut Faults) -> Option<Edit> {
    let (id, zones) = (keys.required("id", &NAME, faults), keys.required("zones", &ENDS, faults));
    let capacity = keys.required("capacity", &SIZE, faults);
    Some(Edit::NewSection(NewSection {
        prices_from: keys.optional("prices_from", &NAMES, faults).unwrap_or_default(),
        deviation_contract: keys.optional("deviation_contract", &BOOLEAN, faults).unwrap_or(true),
        counterflow_coefficient: keys.optional("counterflow_coefficient", &SIZE, faults),
        id: id?,
        zones: zones?,
        capacity: capacity?,
    }))
}

fn capacity(keys: Keys, faults: &mut Faults) -> Option<Edit> {
    let (section, amount) = (keys.required("section", &NAME, faults), amount(keys, faults));
    Some(Edit::Capacity {
        from: keys.optional("from", &NAME, faults),
        hours: keys.optional("hours", &HOURS, faults),
        section: section?,
        amount: amount?,
    })
}

fn tariff(keys: Keys, faults: &mut Faults) -> Option<Edit> {
    let (state, amount) = (keys.required("state", &NAME, faults), amount(keys, faults));
    Some(Edit::Tariff {
        ends: ["entry", "exit"].map(|key| keys.optional(key, &NAME, faults)),
        hours: keys.optional("hours", &HOURS, faults),
        state: state?,
        amount: amount?,
    })
}

fn counterflow(keys: Keys, faults: &mut Faults) -> Option<Edit> {
    let section = keys.optional("section", &NAME, faults);
    Some(Edit::Counterflow { section, amount: amount(keys, faults)? })
}
