//! A balancing case, and the reading of its keys, subjects and earlier registers.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::schema::{
    ADJUSTMENTS, Direction, Event, HISTORY, Kind, PRICES, SUBJECTS, Sign, TARIFFS,
};
use super::{accounts, hourly};
use crate::base::text::text;
use crate::national::month::Month;
use crate::national::number::Number;
use crate::national::reader::{Given, Reader, Roster, Spot};
use crate::tables::read::document::TEXT;

/// From then on every paragraph of the edition is in force.
const WHOLLY_IN_FORCE: Month = Month::new(2026, 10);
/// How far back a pair stops being new.
const MONTHS_REMEMBERED: i32 = 3;

pub struct Case {
    pub month: Month,
    pub tolerance: Given,
    pub grid_tolerance: Given,
    pub balancing_cap: Given,
    pub centre: Option<usize>,
    pub subjects: Roster<Subject>,
    pub zones: Roster<Zone>,
    pub accounts: Roster<Account>,
    /// Each debtor and creditor of an earlier register that is not yet paid.
    pub arrears: BTreeSet<(usize, usize)>,
    /// Those who were paired in the months that are remembered, both ways round.
    pub recent_pairs: BTreeSet<(usize, usize)>,
    pub tariffs_file: Spot,
    pub prices_file: Spot,
}

pub struct Subject {
    pub region: String,
    pub has_production_sharing: bool,
    pub adjustments: Vec<Number>,
}

#[derive(Default)]
pub struct Zone {
    /// The settled hours, in order. Other tables refer to them by their index here.
    pub hours: Vec<Hour>,
    /// By the hour's number.
    pub indexes: Vec<Option<usize>>,
}

pub struct Hour {
    pub number: usize,
    pub direction: Direction,
    pub base_price: Given,
    /// By sign and account. The price with no account is everyone else's.
    pub prices: FxHashMap<(Sign, Option<usize>), Given>,
}

pub struct Account {
    pub subject: usize,
    pub zone: usize,
    pub kind: Kind,
    pub provider: Option<usize>,
    pub members: Vec<usize>,
    pub spot: Spot,
    /// For each hour of its zone, or empty for a provider with no meters.
    pub meters: Vec<Meter>,
    /// By the hour's number. The tariff with no hour is that of all the others.
    pub tariffs: FxHashMap<Option<usize>, Given>,
    /// By the hour's number, which may lie outside the settled hours.
    pub agc: BTreeMap<i64, Number>,
    /// By the hour's number, each with a bid's amount.
    pub orders: BTreeMap<usize, (Event, Given)>,
    pub water_releases: BTreeSet<usize>,
    pub billed: BTreeMap<usize, Number>,
}

/// Planned generation and consumption, then the actual ones, summed over an account's objects.
pub type Meter = [Number; 4];

pub fn read(reader: &mut Reader) -> Option<Case> {
    let (month, centre) = (reader.month(), reader.optional("centre", &TEXT));
    let (tolerance, grid_tolerance) =
        (reader.unsigned("tolerance"), reader.unsigned("grid_tolerance"));
    let balancing_cap = reader.unsigned("balancing_cap").rounded(2);
    let subjects = reader.roster(&SUBJECTS, |[_, region, sharing]| {
        let region = region.maybe(|region| region.name())?.unwrap_or_default().into();
        Ok(Subject { region, has_production_sharing: sharing.is_yes()?, adjustments: Vec::new() })
    });
    let month = month.filter(|_| reader.sound().is_some())?;
    if month < WHOLLY_IN_FORCE {
        reader.warn_of_edition(text!(
            "this edition took effect in April 2026, and ten of its paragraphs only in October; all of it is applied to {month}",
            "эта редакция действует с апреля 2026 года, а десять её пунктов — с октября; к месяцу {month} она применена целиком"
        ));
    }
    let centre =
        centre.and_then(|name| reader.keep(subjects.find_named(&name, &reader.key("centre"))));
    let mut hours = hourly::read_hours(reader, month);
    let (zones, accounts) = accounts::read(reader, &subjects, centre, &mut hours)?;
    let mut case = Case {
        month,
        tolerance,
        grid_tolerance,
        balancing_cap,
        centre,
        subjects,
        zones,
        accounts,
        arrears: BTreeSet::new(),
        recent_pairs: BTreeSet::new(),
        tariffs_file: reader.file(&TARIFFS),
        prices_file: reader.file(&PRICES),
    };
    read_adjustments(reader, &mut case);
    read_history(reader, &mut case);
    hourly::read(reader, &mut case, hours)?;
    Some(case)
}

fn read_adjustments(reader: &mut Reader, case: &mut Case) {
    reader.rows(&ADJUSTMENTS, |[subject, amount]| {
        let index = case.subjects.find(subject)?;
        if Some(index) == case.centre {
            return Err(subject.fault(
                text!(
                    "the centre has no adjustment",
                    "у расчётного центра не может быть корректировок"
                ),
                text!(
                    "enter the sum for the subject on its other side",
                    "укажите сумму у второй стороны расчёта"
                ),
            ));
        }
        // In order, so that the order of the rows changes no explanation.
        let (amount, all) = (
            amount.signed()?.filled()?.rounded(2).or_zero(),
            &mut case.subjects[index].adjustments,
        );
        all.insert(all.partition_point(|other| *other <= amount), amount);
        Ok(())
    });
}

fn read_history(reader: &mut Reader, case: &mut Case) {
    let mut keys = BTreeSet::new();
    reader.rows(&HISTORY, |[month, debtor, creditor, unpaid]| {
        let (then, now) = (month.month()?, case.month);
        if then >= now {
            return Err(month.fault(
                text!(
                    "{then} is not before the case's month, {now}",
                    "месяц {then} не раньше расчётного, {now}"
                ),
                text!("list earlier registers only", "оставьте только прежние реестры"),
            ));
        }
        let names = [debtor.name()?, creditor.name()?];
        let is_unpaid = unpaid.unsigned()?.filled()?.rounded(2).or_zero().is_positive();
        // A subject that has left is in no pair of this month.
        if let [Some(debtor), Some(creditor)] = names.map(|name| case.subjects.position(name)) {
            case.arrears.extend(is_unpaid.then_some((debtor, creditor)));
            if now.months_since(then) <= MONTHS_REMEMBERED {
                case.recent_pairs.extend([(debtor, creditor), (creditor, debtor)]);
            }
        }
        month.once(keys.insert((then, names.map(str::to_owned))))
    });
}
