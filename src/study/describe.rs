//! A scenario's changes in words.

use super::plan::{BidChange, Change, Edit, Hours, NewSection, Period};
use crate::auction::case::Side;
use crate::base::text::{Text, listed, text};

pub fn describe(changes: &[Change]) -> Text {
    let described = changes
        .iter()
        .map(|change| joined([edit(&change.edit)].into_iter().chain(period(&change.period)), ", "));
    joined(described, "; ")
}

fn joined(parts: impl Iterator<Item = Text>, between: &str) -> Text {
    let (en, ru): (Vec<_>, Vec<_>) = parts.map(|part| (part.en, part.ru)).unzip();
    Text { en: en.join(between), ru: ru.join(between) }
}

fn edit(edit: &Edit) -> Text {
    let in_hours = |hours: &Hours| {
        hours.as_deref().map(listed).map(|hours| text!("in hours {hours}", "в часы {hours}"))
    };
    let parts = match edit {
        Edit::NewSection(NewSection { id, capacity, .. }) => {
            return text!(
                "new section {id} of {capacity} MW",
                "новое сечение {id} на {capacity} МВт"
            );
        }
        Edit::LeaveOut(participant) => {
            return text!("without {participant}", "без участника {participant}");
        }
        Edit::Capacity { section, from, hours, amount } => vec![
            Some(text!(
                "capacity of {section} {amount}",
                "пропускная способность {section} {amount}"
            )),
            from.as_ref().map(|zone| text!("from {zone}", "из зоны {zone}")),
            in_hours(hours),
        ],
        Edit::Tariff { state, ends: [entry, exit], hours, amount } => vec![
            Some(text!("transit rate of {state} {amount}", "тариф на транзит {state} {amount}")),
            entry.as_ref().map(|section| text!("entry {section}", "вход {section}")),
            exit.as_ref().map(|section| text!("exit {section}", "выход {section}")),
            in_hours(hours),
        ],
        Edit::Counterflow { section, amount } => vec![
            Some(text!(
                "counter-flow coefficient {amount}",
                "коэффициент встречных поставок {amount}"
            )),
            section.as_ref().map(|section| text!("on {section}", "на сечении {section}")),
        ],
        Edit::Bids(BidChange { side, zones, states, participants, hours, price, volume }) => {
            let named = |names: &[String]| (!names.is_empty()).then(|| listed(names));
            vec![
                Some(match side {
                    Some(Side::Sell) => text!("sell bids", "заявки на продажу"),
                    Some(Side::Buy) => text!("buy bids", "заявки на покупку"),
                    None => text!("bids", "заявки"),
                }),
                named(zones).map(|zones| text!("zone {zones}", "зона {zones}")),
                named(states).map(|states| text!("state {states}", "государство {states}")),
                named(participants).map(|names| text!("participant {names}", "участник {names}")),
                in_hours(hours),
                price.map(|amount| text!("price {amount}", "цена {amount}")),
                volume.map(|factor| text!("volume x{factor}", "объём x{factor}")),
            ]
        }
    };
    joined(parts.into_iter().flatten(), ", ")
}

fn period(period: &Period) -> impl Iterator<Item = Text> {
    let dates =
        period.dates.as_deref().map(listed).map(|dates| text!("on {dates}", "на даты {dates}"));
    let first = period.first.map(|date| text!("from {date}", "с {date}"));
    let last = period.last.map(|date| text!("to {date}", "по {date}"));
    [dates, first, last].into_iter().flatten()
}
