//! A month's keys and tables.

use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::national::capacity::*;
use crate::national::month::Month;
use crate::national::number::{Number, whole};
use crate::tables::read::document;

words!(ConsumerKind {
    Supplier = "supplier" "энергоснабжающая",
    Grid = "grid" "энергопередающая",
    Consumer = "consumer" "потребитель",
    Group = "group" "группа лиц",
});

const IS_REAL: document::Kind<bool> = document::Kind {
    read: |value| {
        Some(["simulated", "real"].iter().position(|&word| Some(word) == value.as_str())? == 1)
    },
    remedy: || text!("give \"real\" or \"simulated\"", "укажите \"real\" или \"simulated\""),
};

const IN_MINUTES: Quantity =
    Quantity::Amount(&Measure { units: &[("мин", 0), ("min", 0)], endings: &[""], shown: &[] });
const IN_HOURS: Quantity =
    Quantity::Amount(&Measure {
        units: &[("ч", 0), ("h", 0)], endings: &["", "ас"], shown: &[]
    });
const IN_DAYS: Quantity = Quantity::Amount(&Measure {
    units: &[("дн", 0), ("сут", 0), ("days", 0)],
    endings: &["", "ей"],
    shown: &[],
});

const fn plain(en: &'static str, ru: &'static str) -> Column {
    optional(number(en, ru, PLAIN))
}

const fn days(en: &'static str, ru: &'static str) -> Column {
    optional(number(en, ru, IN_DAYS))
}

const DAYS_MINING: Column = days("days_mining", "дни майнинга");
const UNAPPROVED: Column = yes_or_no("unapproved", "несогласованное подключение");

pub const PRODUCERS: Schema = optional_table(
    "producers",
    "производители",
    &[
        PRODUCER,
        yes_or_no("group", "группа лиц"),
        yes_or_no("heating", "теплоснабжение"),
        optional(number("installed", "установленная мощность", MW)),
        DEDUCTED,
        optional(number("deducted_actual", "фактическая вычитаемая мощность", MW)),
        optional(number("hours_no_up", "часы без заявки на повышение", IN_HOURS)),
        optional(number("hours_no_down", "часы без заявки на понижение", IN_HOURS)),
        plain("failed_tests", "невыполненные тестовые команды"),
        optional(number("hours_unplanned", "часы без планирования", IN_HOURS)),
        days("days_no_contract", "дни продажи без договора"),
        days("days_over", "дни превышения"),
        days("days_no_regulation", "дни без договора на регулирование"),
        plain("orders", "распоряжения"),
        plain("orders_failed", "неисполненные распоряжения"),
        DAYS_MINING,
        days("days_unlisted_mining", "дни незаявленного майнинга"),
        plain("clawback", "коэффициент f"),
        UNAPPROVED,
        plain("k1", "к1"),
        plain("k2", "к2"),
        plain("k3", "к3"),
        plain("k4", "к4"),
        plain("k5", "к5"),
        plain("k6", "к6"),
        plain("k7", "к7"),
        plain("k8", "к8"),
        plain("k9", "к9"),
        plain("k10", "к10"),
    ],
);
pub const OUTAGES: Schema = optional_table(
    "outages",
    "простои",
    &[PRODUCER, number("capacity", "мощность", MW), number("minutes", "минуты", IN_MINUTES)],
);
pub const AVAILABILITY: Schema = optional_table(
    "availability",
    "готовность",
    &[
        PRODUCER,
        number("hours", "часы", IN_HOURS),
        number("possible", "возможная мощность", MW),
        number("working", "рабочая мощность", MW),
    ],
);
pub const CONSUMERS: Schema = optional_table(
    "consumers",
    "потребители",
    &[
        CONSUMER,
        word("kind", "вид", &ConsumerKind::WORDS),
        VOLUME,
        number("peak", "фактический максимум", MW),
        DAYS_MINING,
        UNAPPROVED,
    ],
);

pub struct Case {
    pub month: Month,
    /// Whether the balancing market ran for real, and not as a simulation.
    pub is_balancing_real: bool,
    pub price: Given,
    pub producers: Roster<Producer>,
    pub contracts: Roster<Contract>,
    pub commitments: Vec<Commitments>,
    pub consumers: Roster<Consumer>,
}

pub struct Producer {
    pub spot: Spot,
    pub is_in_group: bool,
    pub has_heating: bool,
    pub installed: Given,
    pub deducted: Given,
    pub deducted_actual: Given,
    pub hours_no_up: Given,
    pub hours_no_down: Given,
    pub failed_tests: Given,
    pub hours_unplanned: Given,
    pub days_no_contract: Given,
    pub days_over: Given,
    pub days_no_regulation: Given,
    pub orders: Given,
    pub orders_failed: Given,
    pub days_mining: Given,
    pub days_unlisted_mining: Given,
    pub clawback: Given,
    pub is_unapproved: bool,
    /// k1 to k10.
    pub coefficients: Vec<Given>,
    /// Each with its capacity and its minutes.
    pub outages: Vec<[Given; 2]>,
    /// Each with its hours, and its possible and working capacity.
    pub availability: Vec<[Given; 3]>,
}

pub struct Consumer {
    pub kind: ConsumerKind,
    pub volume: Given,
    pub peak: Given,
    pub days_mining: Given,
    pub is_unapproved: bool,
}

pub fn read(reader: &mut Reader) -> Option<Case> {
    let (month, is_real, price) =
        (reader.month(), reader.required("balancing", &IS_REAL), reader.unsigned("price"));
    let month = month?;
    warn_of_edition(reader, month.year());
    let mut producers = reader.roster(&PRODUCERS, |entries| producer(entries, month));
    let consumers =
        reader.roster(&CONSUMERS, |[_, kind, volume, peak, days_mining, unapproved]| {
            Ok(Consumer {
                kind: kind.word(&ConsumerKind::WORDS)?,
                volume: megawatts(volume)?.filled()?,
                peak: megawatts(peak)?.filled()?,
                days_mining: count(days_mining)?.at_most(month.days())?,
                is_unapproved: unapproved.is_yes()?,
            })
        });
    reader.sound()?;
    if producers.len() + consumers.len() == 0 {
        reader.warn(text!(
            "the case has no producers and no consumers",
            "в данных нет ни производителей, ни потребителей"
        ));
    }
    read_repairs(reader, &mut producers, month);
    let (contracts, commitments) = read_commitments(reader, &producers, true, |producer, entry| {
        in_group(
            producer.is_in_group,
            entry.text(),
            &entry.spot(),
            Label::new("group = yes", "«группа лиц» = да"),
        )
    });
    if reader.has(&CONSUMERS) {
        for (name, (_, spot)) in commitments.iter().flat_map(|own| &own.bilateral) {
            let kind = consumers.find_named(name, spot).map(|index| consumers[index].kind);
            let remedy = Label::new("the kind group", "вид «группа лиц»");
            reader.keep(
                kind.and_then(|kind| in_group(kind == ConsumerKind::Group, name, spot, remedy)),
            );
        }
    }
    Some(Case {
        month,
        is_balancing_real: is_real?,
        price,
        producers,
        contracts,
        commitments,
        consumers,
    })
}

fn in_group(is_in_group: bool, name: &str, spot: &Spot, Label { en, ru }: Label) -> Checked<()> {
    let name = excerpt(name);
    is_in_group.then_some(()).ok_or_else(|| {
        spot.fault(
            text!(
                "\"{name}\" has a bilateral contract, but is not in a group",
                "у «{name}» есть двусторонний договор, но нет группы лиц"
            ),
            text!(
                "list it with {en}, or delete the row",
                "укажите для него {ru} или удалите строку"
            ),
        )
    })
}

fn count(entry: Entry) -> Checked<Given> {
    entry.unsigned()?.within_places(0)
}

fn producer(entries: [Entry; 29], month: Month) -> Checked<Producer> {
    let [id, group, heating, installed, deducted, deducted_actual, rest @ ..] = entries;
    let [no_up, no_down, failed_tests, unplanned, no_contract, over, no_regulation, rest @ ..] =
        rest;
    let [orders, failed, mining, unlisted_mining, clawback, unapproved, coefficients @ ..] = rest;
    let hours = |entry: Entry| entry.unsigned()?.at_most(month.hours());
    let days = |entry: Entry| count(entry)?.at_most(month.days());
    let (orders, orders_failed) = (count(orders)?, count(failed)?);
    if orders_failed.or_zero() > orders.or_zero() {
        return Err(failed.fault(
            text!(
                "more orders failed than were given",
                "неисполненных распоряжений больше, чем отданных"
            ),
            text!(
                "count the failed ones in orders too",
                "учтите неисполненные и в общем числе распоряжений"
            ),
        ));
    }
    let coefficient = |entry: Entry| entry.unsigned()?.at_most(1)?.within_places(2);
    Ok(Producer {
        spot: id.spot(),
        is_in_group: group.is_yes()?,
        has_heating: heating.is_yes()?,
        installed: megawatts(installed)?,
        deducted: megawatts(deducted)?,
        deducted_actual: megawatts(deducted_actual)?,
        hours_no_up: hours(no_up)?,
        hours_no_down: hours(no_down)?,
        failed_tests: count(failed_tests)?.at_most(3)?,
        hours_unplanned: hours(unplanned)?,
        days_no_contract: days(no_contract)?,
        days_over: days(over)?,
        days_no_regulation: days(no_regulation)?,
        orders,
        orders_failed,
        days_mining: days(mining)?,
        days_unlisted_mining: days(unlisted_mining)?,
        clawback: clawback.unsigned()?.at_most(1)?,
        is_unapproved: unapproved.is_yes()?,
        coefficients: coefficients.into_iter().map(coefficient).collect::<Checked<_>>()?,
        outages: Vec::new(),
        availability: Vec::new(),
    })
}

fn read_repairs(reader: &mut Reader, producers: &mut Roster<Producer>, month: Month) {
    let all = month.hours();
    reader.rows(&OUTAGES, |[producer, capacity, minutes]| {
        let outage =
            [megawatts(capacity)?.filled()?, minutes.unsigned()?.filled()?.at_most(60 * all)?];
        producers.find_mut(producer)?.outages.push(outage);
        Ok(())
    });
    let mut totals = vec![Number::default(); producers.len()];
    reader.rows(&AVAILABILITY, |[producer, hours, possible, working]| {
        let row = [
            hours.unsigned()?.filled()?,
            megawatts(possible)?.filled()?,
            megawatts(working)?.filled()?,
        ];
        let index = producers.find(producer)?;
        totals[index] += row[0].or_zero();
        producers[index].availability.push(row);
        (totals[index] <= whole(all)).then_some(()).ok_or_else(|| {
            hours.fault(
                text!(
                    "the producer's rows add up to more than the month's {all} hours",
                    "строки производителя дают больше {all} часов месяца"
                ),
                text!("count each hour once", "учтите каждый час один раз"),
            )
        })
    });
}
