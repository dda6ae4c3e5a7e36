//! Splits on a market's price, where a sell is accepted above a buy (§4.4).

use super::Split;
use crate::market::Side;
use crate::solver::native::lp::approximate;
use crate::solver::native::model::{Column, Model};

/// One split for each such market, weighted by what either side stands to lose.
pub fn splits(model: &Model, accepted: &[(Column, i128)]) -> Vec<(f64, Split)> {
    let mut margins = vec![(i64::MIN, i64::MAX); model.markets.len()];
    for &(column, _) in accepted {
        let offer = model.offers[column as usize];
        let (highest_sell, lowest_buy) = &mut margins[offer.market as usize];
        let is_sell = offer.side == Side::Sell;
        *highest_sell = (*highest_sell).max(if is_sell { offer.price } else { i64::MIN });
        *lowest_buy = (*lowest_buy).min(if is_sell { i64::MAX } else { offer.price });
    }
    if margins.iter().all(|(highest_sell, lowest_buy)| highest_sell <= lowest_buy) {
        return Vec::new();
    }
    let mut crossed = Vec::new();
    for &(column, volume) in accepted {
        let offer = model.offers[column as usize];
        let (highest_sell, lowest_buy) = margins[offer.market as usize];
        if if offer.side == Side::Sell {
            offer.price > lowest_buy
        } else {
            offer.price < highest_sell
        } {
            crossed.push(Crossed {
                market: offer.market,
                price: offer.price,
                side: offer.side,
                volume: approximate(volume),
            });
        }
    }
    crossed.sort_unstable_by_key(|entry| (entry.market, entry.price));
    crossed.chunk_by(|a, b| a.market == b.market).map(threshold).collect()
}

struct Crossed {
    market: u32,
    price: i64,
    side: Side,
    volume: f64,
}

/// The price at which the two sides stand to lose the same: Σ volume × distance beyond it.
/// The entries go by price, from a buy to a sell.
fn threshold(entries: &[Crossed]) -> (f64, Split) {
    let (lowest, highest) = (entries[0].price, entries[entries.len() - 1].price);
    let sells = || entries.iter().filter(|entry| entry.side == Side::Sell);
    let mut sells_lose: f64 = sells().map(|sell| sell.volume * (sell.price - lowest) as f64).sum();
    let (mut sold_above, mut bought_below): (f64, f64) =
        (sells().map(|sell| sell.volume).sum(), 0.0);
    let (mut buys_lose, mut price) = (0.0, lowest as f64);
    for pair in entries.windows(2) {
        match pair[0].side {
            Side::Sell => sold_above -= pair[0].volume,
            Side::Buy => bought_below += pair[0].volume,
        }
        let to_next = (pair[1].price - pair[0].price) as f64;
        let step = to_next.min((sells_lose - buys_lose) / (sold_above + bought_below));
        price += step;
        sells_lose -= step * sold_above;
        buys_lose += step * bought_below;
        if step < to_next {
            break;
        }
    }
    let split = Split::Price {
        market: entries[0].market as usize,
        price: (price as i64).clamp(lowest, highest - 1),
    };
    (buys_lose, split)
}
