//! Each reason's promise in `docs/reference/reasons.md`, tried on seeded hours: its stated cause
//! is removed, and the hour is cleared again.

mod hour;

use std::time::Duration;

use crossclear::{Settings, Side};

use hour::{Cleared, Hour, Trader};

/// Tries a promise on the first bids that are given one of these reasons. Fails unless each
/// reason is met often enough.
fn try_promise(reasons: &[&str], count: usize, promise: impl Fn(&Hour, &Cleared, usize) -> bool) {
    try_promise_in(Hour::random, reasons, count, promise);
}

fn try_promise_in(
    hour_of_seed: fn(u64) -> Hour,
    reasons: &[&str],
    count: usize,
    promise: impl Fn(&Hour, &Cleared, usize) -> bool,
) {
    let mut met = vec![0; reasons.len()];
    // As in the solvers' agreement tests, a longer run asks for so many times as many bids.
    let scale: usize = std::env::var("CROSSCLEAR_SEEDS").map_or(1, |times| times.parse().unwrap());
    for seed in 0..3000 * scale as u64 {
        let hour = hour_of_seed(seed);
        let result = hour.clear();
        for (bid, outcome) in result.outcomes.iter().enumerate() {
            let Some(place) = reasons.iter().position(|&reason| reason == outcome.reason) else {
                continue;
            };
            if met[place] < count * scale {
                met[place] += 1;
                assert!(
                    promise(&hour, &result, bid),
                    "seed {seed}, bid {bid}: {outcome:?}\n{hour:?}"
                );
            }
        }
        if met.iter().all(|&met| met == count * scale) {
            return;
        }
    }
    panic!("{reasons:?} were met only {met:?} times");
}

fn gains(changed: &Hour, result: &Cleared, bid: usize) -> bool {
    changed.clear().outcomes[bid].accepted > result.outcomes[bid].accepted
}

fn trades(hour: &Hour, bid: usize) -> bool {
    hour.clear().outcomes[bid].accepted > 0
}

/// The hour at the price for which the reason speaks: the bid's own if that is good enough for
/// one of its markets, and otherwise the most generous.
fn as_judged(hour: &Hour, result: &Cleared, bid: usize) -> Hour {
    if result.is_in_the_money(hour, bid) { hour.clone() } else { hour.clone().at_best_price(bid) }
}

#[test]
fn a_bid_that_is_told_its_price_trades_at_the_most_generous_one() {
    try_promise(&["price_too_high", "price_too_low"], 150, |hour, result, bid| {
        !result.is_in_the_money(hour, bid) && trades(&hour.clone().at_best_price(bid), bid)
    });
}

#[test]
fn a_bid_that_lost_on_time_gains_on_an_earlier_one_by_taking_its_turn() {
    try_promise(&["time_priority"], 60, |hour, result, bid| {
        let lead = |result: &Cleared, rival: usize| {
            result.outcomes[bid].accepted - result.outcomes[rival].accepted
        };
        let mut rivals = (0..bid).filter(|&rival| hour.bids[rival].side == hour.bids[bid].side);
        let mut first = hour.clone();
        first.bids[bid].turn = -1;
        gains(&first, result, bid)
            && rivals.any(|rival| {
                let mut exchanged = hour.clone();
                (exchanged.bids[bid].turn, exchanged.bids[rival].turn) = (rival as i64, bid as i64);
                lead(&exchanged.clear(), rival) > lead(result, rival)
            })
    });
}

#[test]
fn a_bid_that_was_outbid_trades_without_its_rivals() {
    try_promise(&["outbid"], 100, |hour, result, bid| {
        result.has_a_market_that_traded(hour, bid)
            && trades(&as_judged(hour, result, bid).without_rivals(bid), bid)
    });
}

#[test]
fn a_marginal_bid_cannot_move_its_price_without_changing_the_result() {
    try_promise(&["marginal"], 60, |hour, result, bid| {
        let mut dearer = hour.clone();
        let worse = if hour.bids[bid].side == Side::Sell { 1 } else { -1 };
        dearer.bids[bid].prices.iter_mut().for_each(|(_, price)| *price += worse);
        let changed = dearer.clear();
        (1..hour.bids[bid].volume).contains(&result.outcomes[bid].accepted)
            && (&changed.prices, &changed.volumes) != (&result.prices, &result.volumes)
    });
}

#[test]
fn a_full_direction_holds_back_trade() {
    try_promise(&["section_full", "counterflow_cap"], 80, |hour, result, bid| {
        let (outcome, judged) = (&result.outcomes[bid], as_judged(hour, result, bid));
        let full = outcome.full.unwrap();
        let [by_capacity, by_cap] = result.room(hour, full);
        let is_full = if outcome.reason == "section_full" { by_capacity } else { by_cap } == 0;
        let freed = judged.without_limits().without_minimums(|_| true);
        is_full
            && (hour.capacities[full] == 0 || freed.clear().merit > result.merit)
            && gains(&freed.without_rivals(bid), result, bid)
    });
}

#[test]
fn a_bid_stopped_by_the_price_condition_trades_in_an_auction_of_what_is_left() {
    try_promise_in(Hour::of_one_market, &["price_condition"], 20, |hour, result, bid| {
        trades(&result.what_is_left(hour).without_rivals(bid), bid)
    });
}

#[test]
fn a_bid_stopped_by_others_minimums_trades_with_what_is_left_of_them_once_they_drop_them() {
    try_promise(&["counterparty_minimum"], 60, |hour, result, bid| {
        let left = result.what_is_left(&as_judged(hour, result, bid)).without_rivals(bid);
        trades(&left.without_minimums(|other| other != bid), bid)
    });
}

#[test]
fn a_minimum_out_of_reach_keeps_a_bid_out_even_with_no_rivals() {
    try_promise(&["minimum_not_reachable"], 60, |hour, result, bid| {
        let alone = as_judged(hour, result, bid).without_rivals(bid);
        let alone = alone.without_minimums(|other| other != bid);
        !trades(&alone, bid) && trades(&alone.without_minimums(|_| true), bid)
    });
}

#[test]
fn a_bid_left_out_for_total_welfare_cannot_insist_on_more_without_a_loss() {
    try_promise(&["total_welfare"], 60, |hour, result, bid| {
        let mut insisting = hour.clone();
        insisting.bids[bid].minimum = hour.bids[bid].minimum.max(result.outcomes[bid].accepted + 1);
        insisting.clear().merit <= result.merit
    });
}

#[test]
fn a_search_that_is_not_stopped_gives_another_reason() {
    let (mut met, mut gained) = (0, 0);
    for hour in (0..20).map(Hour::random) {
        let stopped = hour.clear_with(&Settings::default().time_limit(Duration::ZERO));
        for (early, late) in stopped.outcomes.iter().zip(hour.clear().outcomes) {
            assert_ne!(late.reason, "search_stopped");
            met += usize::from(early.reason == "search_stopped");
            gained +=
                usize::from(early.reason == "search_stopped" && late.accepted > early.accepted);
        }
    }
    assert!(met >= 20 && gained >= 10, "{met} {gained}");
}

#[test]
fn a_bid_with_no_counterparty_trades_only_once_it_has_one() {
    try_promise(&["no_counterparty"], 60, |hour, _, bid| {
        let eased = hour.clone().at_best_price(bid).without_rivals(bid);
        let eased = eased.without_limits().without_minimums(|_| true);
        !trades(&eased, bid) && trades(&eased.with_counterparties(bid), bid)
    });
}

/// A change that removes the cause of a reason.
type Cure = fn(&mut Hour, usize);

#[test]
fn a_bid_that_took_no_part_or_was_filled_has_another_reason_once_that_is_mended() {
    let cures: [(&str, Cure); 4] = [
        ("not_admitted", |hour, bid| hour.bids[bid].minimum = 0),
        ("no_volume", |hour, bid| hour.bids[bid].volume = 1),
        ("no_route", |hour, _| hour.without_contract = None),
        ("filled", |hour, bid| hour.bids[bid].volume = 1_000_000),
    ];
    for (reason, cure) in cures {
        try_promise(&[reason], 10, |hour, result, bid| {
            let Trader { volume, .. } = hour.bids[bid];
            let mut cured = hour.clone();
            cure(&mut cured, bid);
            result.outcomes[bid].accepted == if reason == "filled" { volume } else { 0 }
                && cured.clear().outcomes[bid].reason != reason
        });
    }
}
