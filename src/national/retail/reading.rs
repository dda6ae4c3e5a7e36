//! Reads the tables of a retail case.

use std::collections::{BTreeMap, BTreeSet};

use super::case::*;
use super::schema::*;
use super::settings::Settings;
use super::timetable::Timetable;
use crate::base::fault::cell::Label;
use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::national::reader::{Checked, Entry, Reader, Roster};

const FORMS: [&[Part]; 4] = [
    &[Part::Energy, Part::Capacity],
    &[Part::OneRate],
    &[Part::Night, Part::HalfPeak, Part::Peak],
    &[Part::Night, Part::Day],
];

pub fn read(reader: &mut Reader) -> Option<Case> {
    let (settings, tariffs, mut parts) =
        (Settings::read(reader), read_tariffs(reader), BTreeMap::new());
    reader.rows(&PARTS, |[part, cost, base, alpha, beta]| {
        let purchase = Purchase {
            cost: cost.unsigned()?,
            base: base.unsigned()?,
            alpha: alpha.signed()?.rounded(6),
            beta: beta.unsigned()?,
        };
        part.once(parts.insert(part.word(&Part::WORDS)?, purchase).is_none())
    });
    reader.sound()?;
    let accounts = read_accounts(reader, &tariffs);
    reader.sound()?;
    let [parts_file, hourly_file, wholesale_file] =
        [&PARTS, &HOURLY, &WHOLESALE].map(|schema| reader.file(schema));
    let wholesale = Timetable::default();
    let mut case = Case {
        settings: settings?,
        tariffs,
        parts,
        accounts,
        wholesale,
        parts_file,
        hourly_file,
        wholesale_file,
    };
    let mut named = BTreeSet::new();
    for (_, account) in case.accounts.iter() {
        reader.keep(check_large_part(&case, account, &mut named));
    }
    if case.accounts.len() == 0 {
        reader.warn(text!(
            "the case has no buyers and no producers",
            "в данных нет ни покупателей, ни производителей"
        ));
    }
    read_volumes(reader, &mut case);
    Some(case)
}

fn read_tariffs(reader: &mut Reader) -> Roster<Tariff> {
    let (mut tariffs, before) = (BTreeMap::new(), reader.faults().count());
    reader.rows(&RATES, |[tariff, part, rate, wholesale_rate]| {
        let rates = [rate.unsigned()?.filled()?, wholesale_rate.unsigned()?];
        let (Tariff(parts), _) = tariffs
            .entry(tariff.name()?.to_owned())
            .or_insert_with(|| (Tariff(BTreeMap::new()), part.spot()));
        part.once(parts.insert(part.word(&Part::WORDS)?, rates).is_none())
    });
    let is_whole = reader.faults().count() == before;
    for (name, (Tariff(parts), spot)) in tariffs.iter().filter(|_| is_whole) {
        if !FORMS.iter().any(|form| parts.keys().eq(*form)) {
            let name = excerpt(name);
            reader.refuse(
                spot,
                text!("the parts of \"{name}\" make no tariff", "составляющие «{name}» не образуют тариф"),
                text!(
                    "give energy and capacity; or one_rate; or night, half_peak and peak; or night and day",
                    "укажите энергию и мощность; или одноставочный; или ночь, полупик и пик; или ночь и день"
                ),
            );
        }
    }
    Roster::new(RATES.name.en, tariffs).unzip().0
}

fn read_accounts(reader: &mut Reader, tariffs: &Roster<Tariff>) -> Roster<Account> {
    let mut accounts = BTreeMap::new();
    let mut add = |id: Entry, kind: Kind, tariff: Entry, contract_volume: Entry, side: Side| {
        let index = tariffs.find(tariff)?;
        let barred = match kind {
            Kind::Household if tariffs[index].is_two_rate() => {
                Some(Label::new("two-rate", "двухставочным"))
            }
            Kind::Losses | Kind::Large | Kind::Small if tariffs[index].is_zoned() => {
                Some(Label::new("zoned", "зонным"))
            }
            _ => None,
        };
        if let Some(Label { en, ru }) = barred {
            let Label { en: kind_en, ru: kind_ru } = kind.label();
            let problem = text!(
                "the kind {kind_en} cannot have a {en} tariff",
                "у вида «{kind_ru}» тариф не может быть {ru}"
            );
            return Err(tariff.fault(problem, text!("name another tariff", "укажите другой тариф")));
        }
        let (contract_volume, readings, hours) =
            (contract_volume.unsigned()?, BTreeMap::new(), Timetable::default());
        let account = Account {
            kind,
            tariff: index,
            spot: id.spot(),
            contract_volume,
            side,
            readings,
            hours,
        };
        id.once(accounts.insert(id.name()?.to_owned(), account).is_none())
    };
    reader.rows(
        &BUYERS,
        |[id, kind, tariff, kva, hourly_plan, volume, earmarked, large_part, contract, actual]| {
            let buyer = Buyer {
                kva: kva.unsigned()?,
                has_hourly_plan: hourly_plan.is_yes()?,
                earmarked: earmarked.unsigned()?,
                large_part: large_part.maybe(|entry| Ok((entry.name()?.into(), entry.spot())))?,
                contract_capacity: contract.unsigned()?,
                actual_capacity: actual.unsigned()?,
            };
            add(id, kind.word(&BUYER_KINDS)?, tariff, volume, Side::Buyer(buyer))
        },
    );
    reader.rows(
        &PRODUCERS,
        |[id, kind, tariff, installed, volume, balance_volume, balance_capacity]| {
            let producer = Producer {
                installed: installed.unsigned()?,
                balance_volume: balance_volume.unsigned()?,
                balance_capacity: balance_capacity.unsigned()?,
            };
            add(id, kind.word(&PRODUCER_KINDS)?, tariff, volume, Side::Producer(producer))
        },
    );
    reader.declare("buyers / producers", accounts)
}

/// A contract for equipment on both sides of 750 kVA is two accounts.
fn check_large_part(case: &Case, account: &Account, named: &mut BTreeSet<usize>) -> Checked<()> {
    let Side::Buyer(buyer @ Buyer { large_part: Some((name, spot)), .. }) = &account.side else {
        return Ok(());
    };
    let (index, name) = (case.accounts.find_named(name, spot)?, excerpt(name));
    let is_large = match &case.accounts[index] {
        Account { kind: Kind::Consumer, side: Side::Buyer(larger), .. } => {
            larger.kva.or_zero() > LARGE_KVA
        }
        _ => false,
    };
    let problem = if account.kind != Kind::Consumer
        || account.contract_volume.is_given()
        || buyer.is_settled_by_hour(&case.tariffs[account.tariff])?
    {
        text!(
            "large_part is only for a consumer that is settled by the month and has no contract_volume",
            "основной счёт указывается только у потребителя с расчётом за месяц и без договорного объёма"
        )
    } else if !is_large {
        text!(
            "\"{name}\" is not a consumer above 750 kVA",
            "«{name}» не является потребителем свыше 750 кВА"
        )
    } else if !named.insert(index) {
        text!("\"{name}\" is named twice as large_part", "«{name}» дважды указан как основной счёт")
    } else {
        return Ok(());
    };
    Err(spot.fault(
        problem,
        text!("mend it, or leave it empty", "исправьте поле или оставьте его пустым"),
    ))
}

fn read_volumes(reader: &mut Reader, case: &mut Case) {
    reader.rows(&READINGS, |[account, part, actual]| {
        let (account, zone) =
            (case.accounts.find_mut(account)?, part.maybe(|part| part.word(&Part::WORDS))?);
        let tariff = &case.tariffs[account.tariff];
        if zone
            .map_or(tariff.is_zoned(), |zone| !tariff.is_zoned() || !tariff.0.contains_key(&zone))
        {
            return Err(part.fault(
                text!(
                    "the part does not fit the account's tariff",
                    "составляющая не соответствует тарифу лицевого счёта"
                ),
                text!(
                    "name a zone of a zoned tariff, and for any other leave it empty",
                    "для зонного тарифа укажите его зону, для прочих оставьте поле пустым"
                ),
            ));
        }
        part.once(account.readings.insert(zone, actual.unsigned()?.filled()?).is_none())
    });
    reader.rows(&HOURLY, |[account, date, hour, plan, actual, curtailed]| {
        let account = case.accounts.find_mut(account)?;
        if account.kind != Kind::Consumer {
            curtailed.only_for("consumer")?;
        }
        if !actual.is_empty() && !account.readings.is_empty() {
            return Err(actual.fault(
                text!(
                    "the account has both readings and hourly actual volumes",
                    "у лицевого счёта есть и показания, и почасовой факт"
                ),
                text!("keep one of the two", "оставьте что-то одно"),
            ));
        }
        let row = AccountHour {
            plan: plan.unsigned()?,
            actual: actual.unsigned()?,
            curtailed: curtailed.unsigned()?,
        };
        account.hours.add(&case.settings, date, hour, row)
    });
    reader.rows(
        &WHOLESALE,
        |[
            date,
            hour,
            planned,
            generation,
            load,
            energy_price,
            full_price,
            price,
            cost,
            external_cost,
            curtailed,
        ]| {
            let row = SupplierHour {
                planned: planned.unsigned()?,
                retail_generation: generation.unsigned()?,
                load: load.unsigned()?,
                energy_price: energy_price.unsigned()?,
                full_price: full_price.unsigned()?,
                deviation_price: price.unsigned()?,
                deviation_cost: cost.signed()?,
                external_cost: external_cost.signed()?,
                curtailed: curtailed.unsigned()?,
            };
            case.wholesale.add(&case.settings, date, hour, row)
        },
    );
}
