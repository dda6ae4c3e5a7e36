//! The rows that the rules give for an allocation: totals, prices, deals, flows and outcomes.

use std::collections::VecDeque;

use super::allocation::Allocation;
use super::compare::{Comparison, EMPTY, Value};
use super::layout::{DEALS, FLOWS, HOURS, Layout, OUTCOMES, PRICES, REJECTIONS};
use super::model::{Day, Hour};
use super::number::round_to_hundredths;
use super::reasons::{Edition, Markets, Reason};
use super::table::{Table, shortened};
use super::verdict::{Findings, OutdatedReason, Rule};
use crate::auction::case::{Direction, RejectionReason, Side, SubmittedBid};
use crate::base::text::text;
use crate::base::units::Exact;

/// The rows that belong to no hour.
pub fn check_day(day: &Day, tables: &[Table], findings: &mut Findings) {
    for table in tables {
        let mut rows = Comparison::new(table, None, findings);
        if table.layout.file == REJECTIONS.file {
            // A `line` without a `column` may come from another program, which counts differently.
            rejections(day, table.has(2) && table.has(3), &mut rows);
        } else if table.layout.file == OUTCOMES.file {
            for rejection in &day.case.book.malformed {
                let participant = Value::Text(rejection.participant.as_deref().unwrap_or(""));
                let (nothing, reason) = (decimal(0, 0), Value::Text("not_admitted"));
                let values = [participant, EMPTY, EMPTY, nothing, reason, EMPTY, EMPTY, EMPTY];
                rows.expect(&[&rejection.bid], &values);
            }
        }
        rows.finish();
    }
}

/// Returns the reasons that are right only by the definitions of the first release.
pub fn check_hour(
    allocation: &Allocation,
    markets: &Markets,
    tables: &[Table],
    findings: &mut Findings,
) -> Vec<OutdatedReason> {
    let hour = allocation.hour;
    let mut compare = |layout: &Layout, expect_rows: &mut dyn FnMut(&mut Comparison)| {
        for table in tables.iter().filter(|table| table.layout.file == layout.file) {
            let mut rows = Comparison::new(table, Some((hour.index, hour.number)), findings);
            expect_rows(&mut rows);
            rows.finish();
        }
    };
    compare(&HOURS, &mut |rows| totals(allocation, rows));
    compare(&PRICES, &mut |rows| prices(allocation, rows));
    compare(&DEALS, &mut |rows| deals(allocation, rows));
    compare(&FLOWS, &mut |rows| flows(allocation, rows));
    let mut outdated = Vec::new();
    compare(&OUTCOMES, &mut |rows| outdated = outcomes(allocation, markets, rows));
    outdated
}

/// Makes it a fault that an hour is marked optimal though these two bids could trade more.
pub fn refuse_optimal(hour: &Hour, hours: &Table, pair: &[String; 2], findings: &mut Findings) {
    let [sell, buy] = pair.each_ref().map(|id| shortened(id));
    let problem = text!(
        "status is optimal, but bids {sell} and {buy} could trade more with every rule kept",
        "в столбце status стоит optimal, но заявки {sell} и {buy} можно исполнить в большем объёме, не нарушая правил"
    );
    let line = hours.rows(Some(hour.index)).first().map(|&row| hours.line(row));
    findings.add(Rule::Totals, Some(hour.number), HOURS.file, line, problem);
}

/// What `hours.csv` claims.
pub fn is_optimal(hour: &Hour, hours: &Table, findings: &mut Findings) -> bool {
    let Some(&row) = hours.rows(Some(hour.index)).first() else { return false };
    let status = hours.text(row, 0);
    if !["optimal", "feasible"].contains(&status) {
        let status = shortened(status);
        let problem = text!(
            "status is {status}, and should be optimal or feasible",
            "в столбце status стоит {status}, а должно быть optimal или feasible"
        );
        findings.add(Rule::Totals, Some(hour.number), HOURS.file, Some(hours.line(row)), problem);
    }
    status == "optimal"
}

fn decimal(mantissa: impl Into<i128>, scale: u32) -> Value<'static> {
    Value::Number(Exact::new(mantissa.into(), scale))
}

fn rejections(day: &Day, has_places: bool, rows: &mut Comparison) {
    let mut expect = |id: &str, reason: RejectionReason, line: Option<u32>, column: &str| {
        let place = [line.map_or(Value::Any, |line| decimal(line, 0)), Value::Text(column)];
        let [line, column] = if has_places { place } else { [Value::Any; 2] };
        rows.expect(&[id], &[Value::Text(reason.as_str()), line, column]);
    };
    for rejection in &day.case.book.malformed {
        let place = &rejection.fault.place;
        let column = place.column.as_ref().map_or("", |column| &column.en);
        expect(&rejection.bid, RejectionReason::Form, place.line, column);
    }
    for (bid, reason) in &day.turned_away {
        expect(&bid.id, *reason, bid.line, "");
    }
}

fn totals(allocation: &Allocation, rows: &mut Comparison) {
    let hour = allocation.hour;
    let volume = allocation.sum(|model_bid| (model_bid.route.side == Side::Buy).into());
    let priority = allocation.sum(|model_bid| hour.bids[model_bid.bid].rank);
    let [welfare, volume, priority] = [(allocation.welfare(), 2), (volume, 0), (priority, 0)]
        .map(|(sum, decimals)| Value::Number(hour.day.in_units(sum, decimals)));
    rows.expect(&[], &[Value::Any, welfare, volume, priority]);
}

fn prices(allocation: &Allocation, rows: &mut Comparison) {
    let day = allocation.hour.day;
    for market in day.case.topology.markets() {
        let (price, rule) = allocation.price(market);
        let price = price.map_or(EMPTY, |price| decimal(price, 3));
        let volume = Value::Number(allocation.mwh(allocation.traded(market, Side::Buy)));
        rows.expect(&day.names(market), &[price, volume, Value::Text(rule)]);
    }
}

fn flows(allocation: &Allocation, rows: &mut Comparison) {
    let day = allocation.hour.day;
    for direction in day.case.topology.directions() {
        let flows = [allocation.flows[direction.index()], allocation.net_flow(direction)];
        rows.expect(&day.names(direction), &flows.map(|flow| Value::Number(allocation.mwh(flow))));
    }
}

fn deals(allocation: &Allocation, rows: &mut Comparison) {
    // The earlier hours' rows are checked by themselves, so their count can be taken as it stands.
    let mut number = rows.rows_before(allocation.hour.index) as i64;
    for market in allocation.hour.day.case.topology.markets() {
        let Some(price) = allocation.price(market).0 else { continue };
        let [mut sells, mut buys] = allocation.queues[market.index()].each_ref().map(|queue| {
            queue.iter().map(|&at| (at, allocation.volumes[at])).collect::<VecDeque<_>>()
        });
        while let (Some(sell), Some(buy)) = (sells.front_mut(), buys.front_mut()) {
            let volume = sell.1.min(buy.1);
            number += 1;
            deal(allocation, market, [sell.0, buy.0], volume, price, number, rows);
            sell.1 -= volume;
            buy.1 -= volume;
            sells.pop_front_if(|head| head.1 == 0);
            buys.pop_front_if(|head| head.1 == 0);
        }
    }
}

fn deal(
    allocation: &Allocation,
    market: Direction,
    pair: [usize; 2],
    volume: i64,
    price: i64,
    number: i64,
    rows: &mut Comparison,
) {
    let hour = allocation.hour;
    let [sell, buy] = pair.map(|at| &hour.model_bids[at]);
    let [seller, buyer] = [sell, buy].map(|model_bid| hour.bids[model_bid.bid].submitted);
    let route =
        buy.route.zones[2..].iter().fold(sell.route.label.clone(), |r, zone| r + ">" + zone);
    let mwh = allocation.mwh(volume);
    let cost = |rate: i64, scale| {
        round_to_hundredths(mwh.mantissa() * i128::from(rate), mwh.scale() + scale)
    };
    let (receives, transit) = (cost(price, 3), cost(buy.transit_rate, 2));
    let [section, from, to] = hour.day.names(market).map(Value::Text);
    let values = [
        section,
        from,
        to,
        Value::Number(mwh),
        decimal(price, 3),
        decimal(buy.transit_rate, 2),
        decimal(receives, 2),
        decimal(transit, 2),
        decimal(receives + transit, 2),
        Value::Text(&seller.participant),
        Value::Text(&buyer.participant),
        decimal(number, 0),
    ];
    rows.expect(&[&seller.id, &buyer.id, &route], &values);
}

fn outcomes(
    allocation: &Allocation,
    markets: &Markets,
    rows: &mut Comparison,
) -> Vec<OutdatedReason> {
    const REASON_COLUMN: usize = 4;
    let hour = allocation.hour;
    let cells = |(word, full): Reason| {
        let [section, from, to] = full.map_or([""; 3], |full| hour.day.names(full));
        [word, section, from, to]
    };
    let expect = |rows: &mut Comparison, bid: &SubmittedBid, volumes: [i64; 2], reason| {
        let [offered, accepted] = volumes.map(|v| Value::Number(allocation.mwh(v)));
        let [word, section, from, to] = cells(reason).map(Value::Text);
        let [participant, side] = [&*bid.participant, bid.side.as_str()].map(Value::Text);
        rows.expect(&[&bid.id], &[participant, side, offered, accepted, word, section, from, to]);
    };
    let mut outdated = Vec::new();
    for (index, bid) in hour.bids.iter().enumerate() {
        let (id, mut reason) = (&bid.submitted.id, markets.reason(index, Edition::Current));
        if !rows.holds(&[id], REASON_COLUMN, &cells(reason)) {
            let first = markets.reason(index, Edition::First);
            if rows.holds(&[id], REASON_COLUMN, &cells(first)) {
                outdated.push(OutdatedReason { bid: id.clone(), stored: first.0, due: reason.0 });
                reason = first;
            }
        }
        expect(rows, bid.submitted, [bid.volume, allocation.totals[index]], reason);
    }
    for &(bid, volume) in &hour.idle {
        expect(rows, bid, [volume, 0], (if volume == 0 { "no_volume" } else { "no_route" }, None));
    }
    for (bid, _) in &hour.day.turned_away {
        if let Some(quote) = hour.day.case.book.quotes_in_hour(bid, hour.index).first() {
            expect(rows, bid, [quote.volume.0, 0], ("not_admitted", None));
        }
    }
    outdated
}
