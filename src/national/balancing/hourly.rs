//! Reads the tables that go by the hour, and finds each hour's direction (§29 to §31, §79).

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::case::{Account, Case, Hour, Meter, Zone};
use super::events;
use super::schema::*;
use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::national::month::Month;
use crate::national::reader::{Checked, Entry, Given, Reader, Spot, partial_month_warning};

/// The most hours in a month, with room to count them from 1.
const HOUR_NUMBERS: usize = 31 * 24 + 1;

/// A row of `hours`. Its direction may yet come from a bid.
pub struct GivenHour {
    pub direction: Option<Direction>,
    spot: Spot,
    imbalance: Given,
    base_price: Given,
}

/// By zone and number.
pub type GivenHours = BTreeMap<String, BTreeMap<usize, GivenHour>>;

pub fn read_hours(reader: &mut Reader, month: Month) -> GivenHours {
    let mut zones = GivenHours::new();
    reader.rows(&HOURS, |[zone, hour, date, direction, imbalance, base_price]| {
        let row = GivenHour {
            direction: direction.maybe(|direction| direction.word(&Direction::WORDS))?,
            spot: direction.spot(),
            imbalance: imbalance.signed()?.rounded(0),
            base_price: base_price.signed()?.rounded(2),
        };
        let hours = zones.entry(zone.name()?.into()).or_default();
        hour.once(hours.insert(hour.hour_in(month, date)?, row).is_none())
    });
    zones
}

impl Zone {
    pub fn of(given: &BTreeMap<usize, GivenHour>) -> Self {
        let mut zone = Self { hours: Vec::new(), indexes: vec![None; HOUR_NUMBERS] };
        for (&number, hour) in given {
            zone.indexes[number] = Some(zone.hours.len());
            let (direction, base_price) = (Direction::Neither, hour.base_price.clone());
            zone.hours.push(Hour { number, direction, base_price, prices: FxHashMap::default() });
        }
        zone
    }
}

/// The index of a row's hour among the settled hours of a zone.
pub fn settled(case: &Case, zone: usize, hour: Entry, date: Entry) -> Checked<usize> {
    let number = hour.hour_in(case.month, date)?;
    case.zones[zone].indexes[number].ok_or_else(|| {
        let zone = excerpt(case.zones.name(zone));
        hour.fault(
            text!(
                "unknown hour {number} in the zone \"{zone}\"",
                "неизвестный час {number} в зоне «{zone}»"
            ),
            text!(
                "add it to the table hours, or delete the row",
                "добавьте его в таблицу hours или удалите строку"
            ),
        )
    })
}

pub fn read(reader: &mut Reader, case: &mut Case, mut hours: GivenHours) -> Option<()> {
    for (name, zone) in case.zones.iter() {
        let name = excerpt(name);
        let whose = text!("the zone \"{name}\"", "зона «{name}»");
        partial_month_warning(zone.hours.len(), case.month, &whose)
            .into_iter()
            .for_each(|w| reader.warn(w));
    }
    read_meters(reader, case);
    read_prices(reader, case);
    read_billed(reader, case);
    reader.sound()?;
    events::read(reader, case, &mut hours);
    for (zone, given) in hours.values().enumerate() {
        for (hour, given) in case.zones[zone].hours.iter_mut().zip(given.values()) {
            hour.direction = reader.keep(direction(given)).unwrap_or(hour.direction);
        }
    }
    Some(())
}

fn direction(hour: &GivenHour) -> Checked<Direction> {
    match (hour.direction, hour.imbalance.get().map(|imbalance| imbalance.sign())) {
        (Some(direction), _) => Ok(direction),
        (None, Some(Ordering::Greater)) => Ok(Direction::Up),
        (None, Some(Ordering::Less)) => Ok(Direction::Down),
        (None, Some(Ordering::Equal)) => Ok(Direction::Neither),
        (None, None) => Err(hour.spot.fault(
            text!(
                "the hour has no direction, and no bid to take one from",
                "у часа нет направления и нет заявки, которая бы его задала"
            ),
            text!(
                "fill in direction or zone_imbalance",
                "заполните направление часа или результирующий дисбаланс"
            ),
        )),
    }
}

fn read_meters(reader: &mut Reader, case: &mut Case) {
    let before = reader.faults().count();
    // For each account and object, the hours that have a row.
    let mut seen: Vec<FxHashMap<String, Vec<bool>>> =
        vec![FxHashMap::default(); case.accounts.len()];
    reader.rows(&METERS, |[account, object, hour, date, a, b, c, d]| {
        let index = case.accounts.find(account)?;
        let Account { zone, kind, .. } = case.accounts[index];
        if kind == Kind::SingleBuyer {
            return Err(account.fault(
                text!(
                    "the single buyer has no meters (§125)",
                    "у единого закупщика нет объектов учёта (§125)"
                ),
                text!(
                    "put the object under an account of its own",
                    "заведите для объекта отдельный счёт"
                ),
            ));
        }
        let (at, count) = (settled(case, zone, hour, date)?, case.zones[zone].hours.len());
        let object = object.maybe(Entry::name)?.unwrap_or_default();
        let hours = match seen[index].get_mut(object) {
            Some(hours) => hours,
            None => seen[index].entry(object.into()).or_insert(vec![false; count]),
        };
        hour.once(!std::mem::replace(&mut hours[at], true))?;
        let meters = &mut case.accounts[index].meters;
        meters.resize_with(count, Meter::default);
        for (sum, entry) in meters[at].iter_mut().zip([a, b, c, d]) {
            *sum += entry.unsigned()?.or_zero();
        }
        Ok(())
    });
    if reader.faults().count() > before {
        return;
    }
    for ((name, account), objects) in case.accounts.iter().zip(&seen) {
        let is_provider = !account.members.is_empty() || account.kind == Kind::SingleBuyer;
        let mut hours = case.zones[account.zone].hours.iter().enumerate();
        let gap = hours.find(|&(at, _)| !objects.values().any(|hours| hours[at]));
        if let Some((_, Hour { number, .. })) = gap.filter(|_| !(is_provider && objects.is_empty()))
        {
            let name = excerpt(name);
            let problem = text!(
                "the account \"{name}\" has no row in meters for hour {number}",
                "у счёта «{name}» нет строки в meters за час {number}"
            );
            let remedy = text!(
                "give it a row for every hour of its zone",
                "добавьте строки за все часы его зоны"
            );
            let spot = if objects.is_empty() { account.spot.clone() } else { reader.file(&METERS) };
            reader.refuse(&spot, problem, remedy);
        }
    }
}

fn read_prices(reader: &mut Reader, case: &mut Case) {
    reader.rows(&TARIFFS, |[account, hour, date, price]| {
        let index = case.accounts.find(account)?;
        let zone = case.accounts[index].zone;
        let is_general = hour.is_empty() && date.is_empty();
        let at = (!is_general).then(|| settled(case, zone, hour, date)).transpose()?;
        let (number, price) =
            (at.map(|at| case.zones[zone].hours[at].number), price.unsigned()?.filled()?);
        account.once(case.accounts[index].tariffs.insert(number, price.rounded(2)).is_none())
    });
    reader.rows(&PRICES, |[zone, hour, date, sign, account, price]| {
        let (zone, index) = (case.zones.find(zone)?, case.accounts.find_if_named(account)?);
        if index.is_some_and(|index| case.accounts[index].zone != zone) {
            return Err(account.fault(
                text!("the account lies in another zone", "счёт относится к другой зоне"),
                text!(
                    "mend the row's zone or its account",
                    "исправьте зону или счёт в этой строке"
                ),
            ));
        }
        let (at, price) = (settled(case, zone, hour, date)?, price.signed()?.filled()?.rounded(2));
        hour.once(
            case.zones[zone].hours[at]
                .prices
                .insert((sign.word(&Sign::WORDS)?, index), price)
                .is_none(),
        )
    });
}

fn read_billed(reader: &mut Reader, case: &mut Case) {
    let mut unsettled = None;
    reader.rows(&BILLED, |[account, hour, date, amount]| {
        let (account, number) = (case.accounts.find_mut(account)?, hour.hour_in(case.month, date)?);
        if case.zones[account.zone].indexes[number].is_none() {
            unsettled.get_or_insert_with(|| hour.spot());
        }
        hour.once(
            account
                .billed
                .insert(number, amount.signed()?.filled()?.rounded(2).or_zero())
                .is_none(),
        )
    });
    if let Some(spot) = unsettled {
        let problem = text!(
            "a billed hour is not settled, so its computed sum is 0",
            "выставленный час не рассчитывается, поэтому его расчётная сумма равна 0"
        );
        reader.warn(
            spot.fault(problem, text!("add it to the table hours", "добавьте его в таблицу hours"))
                .to_text(),
        );
    }
}
