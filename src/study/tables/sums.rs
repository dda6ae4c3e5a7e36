//! The tables that are written in total and by day.

use std::collections::BTreeSet;

use super::columns::*;
use super::{Table, count, link_cells};
use crate::base::units::Exact;
use crate::results::tables::columns::PARTICIPANT;
use crate::study::tally::{Fixed, Tally};
use crate::tables::write::layout::{Column, ENERGY, INTEGER, Kind, MONEY, PER_MWH, TEXT, label};
use crate::tables::write::{Cell, Sink};

const STATE: Column = TEXT.column("state", "State", "Государство").or_empty();
const PART: Column = Kind::Word(&[
    label("sellers", "sellers", "продавцы"),
    label("buyers", "buyers", "покупатели"),
    label("transit", "transit", "транзит"),
    label("rounding", "rounding", "округление"),
])
.column("part", "Part", "Составляющая");
const GAIN: Column = MONEY.column("gain", "Gain", "Выигрыш");
const GAIN_CHANGE: Column = MONEY.column("gain_change", "Change in gain", "Изменение выигрыша");

pub static TABLES: [Table; 5] = [
    Table {
        in_total: Some(label("scenarios", "Scenarios", "Сценарии")),
        by_day: label("scenarios_by_day", "Scenarios by day", "Сценарии по суткам"),
        columns: &[
            WELFARE,
            VOLUME,
            WELFARE_CHANGE,
            VOLUME_CHANGE,
            MONEY.column("transit_cost", "Transit cost", "Стоимость передачи"),
            MONEY.column("transit_cost_change", "Change in it", "Изменение стоимости передачи"),
            INTEGER.column("cut_to_zero", "Values cut to 0", "Величин заменено на 0"),
            INTEGER.column("rejected_bids", "Bids rejected", "Отклонено заявок"),
            HOURS,
            MONEY.column("welfare_gap", "Welfare may rise by", "Возможный недобор благосостояния"),
        ],
        rows: scenario,
    },
    Table {
        in_total: Some(label("gains", "Gains", "Выигрыш")),
        by_day: label("gains_by_day", "Gains by day", "Выигрыш по суткам"),
        columns: &[STATE, PART, GAIN, GAIN_CHANGE],
        rows: gains,
    },
    Table {
        in_total: Some(label("transit", "Transit", "Транзит")),
        by_day: label("transit_by_day", "Transit by day", "Транзит по суткам"),
        columns: &[
            STATE,
            PART,
            MONEY.column("income", "Income", "Доход"),
            MONEY.column("income_change", "Change in income", "Изменение дохода"),
        ],
        rows: transit,
    },
    Table {
        in_total: Some(label("prices", "Prices", "Цены")),
        by_day: label("prices_by_day", "Prices by day", "Цены по суткам"),
        columns: &[
            SECTION,
            FROM,
            TO,
            PER_MWH.column("mean_price", "Mean price", "Средневзвешенная цена").or_empty(),
            PER_MWH.column("mean_price_change", "Change in price", "Изменение цены").or_empty(),
            PER_MWH.column("mean_hourly_price", "Mean of hours", "Средняя по часам").or_empty(),
            VOLUME,
            VOLUME_CHANGE,
            MONEY.column("turnover", "Turnover", "Оборот"),
            INTEGER.column("hours_traded", "Hours traded", "Часов со сделками"),
        ],
        rows: prices,
    },
    Table {
        in_total: Some(label("flows", "Flows", "Перетоки")),
        by_day: label("flows_by_day", "Flows by day", "Перетоки по суткам"),
        columns: &[
            SECTION,
            FROM,
            TO,
            FLOW,
            NET_FLOW,
            FLOW_CHANGE,
            HOURS_FULL,
            INTEGER.column("hours_closed", "Hours closed", "Часов закрыто"),
        ],
        rows: flows,
    },
];

pub static PARTICIPANTS: Table = Table {
    in_total: Some(label("participants", "Participants", "Участники")),
    by_day: label("participants_by_day", "Participants by day", "Участники по суткам"),
    columns: &[
        PARTICIPANT,
        ENERGY.column("sold", "Sold", "Продано"),
        ENERGY.column("sold_change", "Change in sales", "Изменение продаж"),
        ENERGY.column("bought", "Bought", "Куплено"),
        ENERGY.column("bought_change", "Change in purchases", "Изменение покупок"),
        MONEY.column("receives", "Receives", "Стоимость поставки"),
        MONEY.column("pays", "Pays", "Стоимость покупки"),
        GAIN,
        GAIN_CHANGE,
    ],
    rows: participants,
};

fn scenario(tally: &Tally, base: &Tally, sink: Sink) {
    let (own, base) = (tally.totals, base.totals);
    sink(&[
        own.welfare.into(),
        own.volume.into(),
        (own.welfare - base.welfare).into(),
        (own.volume - base.volume).into(),
        own.transit_cost.into(),
        (own.transit_cost - base.transit_cost).into(),
        count(own.cut_to_zero),
        count(own.rejected_bids),
        count(own.hours),
        own.welfare_gap.into(),
    ]);
}

fn part<const SCALE: u32>(state: Cell, name: &str, [own, base]: [Fixed<SCALE>; 2], sink: Sink) {
    sink(&[state, Cell::Text(name), own.into(), (own - base).into()]);
}

fn gains(tally: &Tally, base: &Tally, sink: Sink) {
    for (state, own) in &tally.states.0 {
        let before = base.states.get(state);
        part(Cell::Text(state), "sellers", [own.sellers, before.sellers], sink);
        part(Cell::Text(state), "buyers", [own.buyers, before.buyers], sink);
    }
    part(Cell::Empty, "rounding", [tally, base].map(Tally::gain_rounding), sink);
}

fn transit(tally: &Tally, base: &Tally, sink: Sink) {
    for (state, own) in &tally.states.0 {
        part(Cell::Text(state), "transit", [own.transit, base.states.get(state).transit], sink);
    }
    part(Cell::Empty, "rounding", [tally, base].map(Tally::transit_rounding), sink);
}

fn prices(tally: &Tally, base: &Tally, sink: Sink) {
    let number = |price: Option<Exact>| price.map_or(Cell::Empty, Cell::Number);
    for (link, own) in tally.links.0.iter().filter(|(link, _)| link.is_market) {
        let ([section, from, to], before) = (link_cells(link), base.links.get(link));
        sink(&[
            section,
            from,
            to,
            number(own.mean_price()),
            number(own.mean_price_change(&before)),
            number(own.mean_hourly_price()),
            own.traded.into(),
            (own.traded - before.traded).into(),
            own.turnover.into(),
            count(own.hours_traded),
        ]);
    }
}

fn flows(tally: &Tally, base: &Tally, sink: Sink) {
    for (link, own) in &tally.links.0 {
        let [section, from, to] = link_cells(link);
        sink(&[
            section,
            from,
            to,
            own.flow.into(),
            own.net_flow.into(),
            (own.flow - base.links.get(link).flow).into(),
            count(own.hours_full),
            count(own.hours_closed),
        ]);
    }
}

/// A participant that the scenario leaves out keeps its row, which shows what it loses.
fn participants(tally: &Tally, base: &Tally, sink: Sink) {
    let both = [tally, base].map(|tally| tally.participants.as_ref());
    let names: BTreeSet<&String> = both.iter().flatten().flat_map(|all| all.keys()).collect();
    for name in names {
        let [own, before] = both.map(|all| all?.get(name).copied()).map(Option::unwrap_or_default);
        sink(&[
            Cell::Text(name),
            own.sold.into(),
            (own.sold - before.sold).into(),
            own.bought.into(),
            (own.bought - before.bought).into(),
            own.receives.into(),
            own.pays.into(),
            own.gain.into(),
            (own.gain - before.gain).into(),
        ]);
    }
}
