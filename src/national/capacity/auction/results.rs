//! The six tables of an auction.

use jiff::SignedDuration;

use super::ON_ADMISSION;
use super::bids::{Reason, Rejection};
use super::case::{Case, Round, Zone};
use super::selection::{Award, Market, Outcome, Purchases};
use crate::base::fault::{Fault, excerpt};
use crate::base::text::{Text, text};
use crate::national::capacity::result::{AMOUNT, AMOUNTS, PRICE, PRICES, PRODUCER, VOLUME};
use crate::national::columns::shown::PLAIN;
use crate::national::number::{Number, decimal};
use crate::national::table::{Heading, Rows};
use crate::national::trace::step;
use crate::national::work::Work;
use crate::tables::write::layout::{Column, INTEGER, POWER, TEXT, label};

/// The table lists them all.
const REJECTIONS_WARNED_OF: usize = 5;

const ROUND: Column = Round::KIND.column("round", "Round", "Торги");
const ZONE: Column = Zone::KIND.column("zone", "Zone", "Зона");
const BID: Column = TEXT.column("bid", "Bid", "Заявка");
const BOUGHT: Column = POWER.column("bought", "Bought", "Закуплено");
const SHORTFALL: Column = POWER.column("shortfall", "Shortfall", "Не закуплено");
const COST: Column = AMOUNTS.column("cost", "Cost", "Стоимость");

const ROUNDS: Heading = Heading(
    label("rounds", "Rounds", "Торги"),
    &[
        ROUND,
        PLAIN.column("seconds", "Seconds", "Длительность, с"),
        POWER.column("offered", "Offered", "Предложено"),
        BOUGHT,
        COST,
    ],
);
const RANKING: Heading = Heading(
    label("ranking", "Ranking", "Ранжирование"),
    &[
        ROUND,
        INTEGER.column("rank", "Rank", "Место"),
        BID,
        PRODUCER,
        PRICE,
        VOLUME,
        POWER.column("min_volume", "Minimum", "Минимальный объём"),
        POWER.column("awarded", "Awarded", "Исполнено"),
        Outcome::KIND.column("outcome", "Outcome", "Итог"),
    ],
);
const DEALS: Heading = Heading(
    label("deals", "Deals", "Сделки"),
    &[
        ROUND,
        BID,
        PRODUCER,
        Zone::KIND.column("producer_zone", "Producer's zone", "Зона ЭПО"),
        ZONE,
        VOLUME,
        PRICE,
        AMOUNT,
    ],
);
const ZONES: Heading = Heading(
    label("zones", "Zones", "Зоны"),
    &[
        ZONE,
        INTEGER.column("month", "Peak month", "Пиковый месяц").or_empty(),
        POWER.column("peak", "Peak", "Максимум").or_empty(),
        POWER.column("demand", "Demand", "Спрос").or_empty(),
        POWER.column("contracted", "Contracted", "По договорам").or_empty(),
        VOLUME,
        BOUGHT,
        POWER.column("imported", "From the other zone", "Из соседней зоны"),
        SHORTFALL,
        COST,
        PRICES.column("average_price", "Average price", "Средняя цена").or_empty(),
    ],
);
const ALLOWED: Heading = Heading(
    label("allowed", "Allowed volumes", "Допустимые объёмы"),
    &[
        PRODUCER,
        POWER.column("allowed", "Allowed", "Допустимый объём"),
        POWER.column("sold", "Sold", "Продано"),
    ],
);
const REJECTIONS: Heading = Heading(
    label("rejections", "Rejections", "Отклонённые заявки"),
    &[
        BID,
        Reason::KIND.column("reason", "Reason", "Причина"),
        TEXT.column("detail", "What was wrong", "Описание"),
        INTEGER.column("line", "Line", "Строка").or_empty(),
        TEXT.column("column", "Column", "Столбец").or_empty(),
    ],
);

#[derive(Default)]
pub struct Sheets {
    rounds: Rows,
    ranking: Rows,
    deals: Rows,
}

impl Sheets {
    pub fn add_round(&mut self, round: Round, duration: SignedDuration, awards: &[Award]) {
        let [mut offered, mut bought, mut cost] = <[Number; 3]>::default();
        for (Award { bid, zone, at_home, away, outcome }, rank) in awards.iter().zip(1..) {
            let row = self.ranking.text(round.name()).count(rank).text(&bid.id).text(&bid.producer);
            row.number(&bid.price).number(&bid.volume).number(&bid.min_volume);
            row.number(&(at_home + away)).text(outcome.name());
            offered += &bid.volume;
            for (buyer, volume) in [(*zone, at_home), (zone.other(), away)] {
                if volume.is_positive() {
                    let row = self
                        .deals
                        .text(round.name())
                        .text(&bid.id)
                        .text(&bid.producer)
                        .text(zone.name());
                    row.text(buyer.name())
                        .number(volume)
                        .number(&bid.price)
                        .number(&(volume * &bid.price));
                    bought += volume;
                    cost += volume * &bid.price;
                }
            }
        }
        let row = self.rounds.text(round.name()).number(&decimal(duration.as_nanos(), 9));
        row.number(&offered).number(&bought).number(&cost);
    }

    pub fn finish(
        self,
        case: &Case,
        market: &Market,
        rejections: Vec<(&str, Rejection)>,
        work: &mut Work,
    ) {
        let mut allowed = Rows::default();
        for (index, (name, _)) in case.producers.iter().enumerate() {
            allowed.text(name).number(&market.allowed[index]).number(&market.sold[index]);
        }
        let (rejections, zones) = (rejected(rejections, work), zones(market, work));
        work.tables = vec![
            ROUNDS.with(self.rounds),
            RANKING.with(self.ranking),
            DEALS.with(self.deals),
            ZONES.with(zones),
            ALLOWED.with(allowed),
            REJECTIONS.with(rejections),
        ];
        let total = |part: fn(&Purchases) -> Number| market.zones.values().map(part).sum();
        work.figures = vec![
            (BOUGHT, total(|zone| zone.bought.clone())),
            (SHORTFALL, total(|zone| &zone.volume - &zone.bought)),
            (COST, total(|zone| zone.cost.clone())),
        ];
    }
}

fn zones(market: &Market, work: &mut Work) -> Rows {
    let mut rows = Rows::default();
    for (zone, Purchases { demand, volume, bought, imported, cost }) in &market.zones {
        let (shortfall, en, ru) = (volume - bought, zone.label().en, zone.label().ru);
        match demand {
            Some(own) => rows
                .text(en)
                .count(own.month)
                .number(&own.peak.round(0))
                .number(&own.demand)
                .number(&own.contracted),
            None => rows.text(en).empty().empty().empty().empty(),
        };
        rows.number(volume).number(bought).number(imported).number(&shortfall).number(cost);
        rows.maybe(cost.over(bought).map(|price| price.round(3)).as_ref());
        if shortfall.is_positive() {
            // Past the limit on warnings, since this one is never left out.
            work.findings.warnings.push(text!(
                "the zone {en} has a shortfall: {shortfall} MW of {volume} stay unbought",
                "в зоне {ru} не закуплено {shortfall} МВт из {volume}"
            ));
        }
    }
    rows
}

fn rejected(mut rejections: Vec<(&str, Rejection)>, work: &mut Work) -> Rows {
    let mut rows = Rows::default();
    rejections.sort_by_key(|&(id, _)| id);
    for (index, (id, Rejection { reason, producer, fault })) in rejections.iter().enumerate() {
        let (Fault { place, problem, .. }, reason) = (&**fault, reason.name());
        rows.text(id).text(reason).text(&problem.en);
        rows.maybe(place.line.map(|line| decimal(line.into(), 0)).as_ref());
        match &place.column {
            Some(column) => rows.text(&column.en),
            None => rows.empty(),
        };
        let (Text { en, ru }, id) = (problem, excerpt(id));
        work.trace.turn_to(&[producer]);
        step!(
            work.trace,
            ON_ADMISSION,
            "bid {id} is rejected ({reason}): {en}",
            "заявка {id} отклонена ({reason}): {ru}"
        );
        if index < REJECTIONS_WARNED_OF {
            let problem = text!(
                "bid {id} is rejected ({reason}): {en}",
                "заявка {id} отклонена ({reason}): {ru}"
            );
            work.warn(Fault { problem, ..(**fault).clone() }.to_text());
        }
    }
    if let more @ 1.. = rejections.len().saturating_sub(REJECTIONS_WARNED_OF) {
        work.warn(text!(
            "more bids are rejected, as rejections.csv lists: {more}",
            "отклонено ещё заявок: {more}; они перечислены в rejections.csv"
        ));
    }
    rows
}
