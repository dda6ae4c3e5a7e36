//! Random one-hour books on random small meshes.

use jiff::Timestamp;
use rust_decimal::Decimal;

use crate::auction::Auction;
use crate::lab::generate::FIRST_DATE;
use crate::lab::generate::random::{Random, Stream};
use crate::solver::problem::Problem;
use crate::{Bid, Case, Offer, Side};

/// How a book draws its numbers: volumes and capacities in steps, and prices in hundredths.
struct Ranges {
    bids: [i64; 2],
    volume: fn(&mut Random) -> i64,
    capacity: fn(&mut Random) -> i64,
    price: fn(&mut Random, Side) -> i64,
}

/// A few steps at a few prices, so that ties are everywhere.
pub fn tiny(seed: u64) -> Problem {
    let ranges = Ranges {
        bids: [4, 8],
        volume: |rng| rng.between(1, 4),
        capacity: |rng| rng.between(0, 5),
        price: |rng, side| 100 * (rng.between(-2, 2) + side.sign()) + rng.pick(&[0, 0, 0, 50]),
    };
    book(seed, &ranges)
}

/// Prices from 0.01 to 10,000,000 and volumes from one step to 100,000 MWh.
pub fn wide(seed: u64) -> Problem {
    let ranges = Ranges {
        bids: [4, 8],
        volume: |rng| any_size(rng, 8),
        capacity: |rng| any_size(rng, 8).max(any_size(rng, 8)),
        price: |rng, side| {
            let [a, b] = [any_size(rng, 9), any_size(rng, 9)];
            if side == Side::Buy { a.max(b) } else { a.min(b) }
        },
    };
    book(seed, &ranges)
}

/// From 1 to a power of ten, each number of digits as likely as another, and often next to the
/// top of its range, where neighbours differ in the last digit only.
fn any_size(rng: &mut Random, digits: i64) -> i64 {
    let most = 10_i64.pow(rng.between(0, digits) as u32);
    if rng.chance(40) { (most - rng.between(0, 2)).max(1) } else { rng.between(1, most) }
}

fn book(seed: u64, ranges: &Ranges) -> Problem {
    let rng = &mut Random::new(seed, Stream::Mesh);
    let mwh = |steps| Decimal::new(steps, 3);
    let zones = rng.pick(&[&["A", "B"][..], &["A", "B", "C"], &["A", "A2", "B", "C"]]);
    let state = |zone: &'static str| &zone[..1];
    let coefficient = Decimal::new(rng.pick(&[10, 15, 20]), 1);
    let mut case = Case::builder(FIRST_DATE, "RUB", coefficient).hours(1);
    let mut sections = Vec::new();
    for (index, &a) in zones.iter().enumerate() {
        case = case.zone(a, state(a));
        if state(a) == a && rng.chance(85) {
            case = case.tariff(a, None, None, None, rng.between(0, 1));
        }
        for &b in &zones[..index] {
            if b == zones[index - 1] || rng.chance(70) {
                let id = format!("{a}-{b}");
                case = (case.section(&id, [a, b]))
                    .capacity(a, b, None, mwh((ranges.capacity)(rng)))
                    .capacity(b, a, None, mwh((ranges.capacity)(rng)));
                sections.push((id, [a, b].map(state)));
            }
        }
    }
    for number in 0..rng.between(ranges.bids[0], ranges.bids[1]) {
        let (side, zone) = ([Side::Sell, Side::Buy][number as usize % 2], rng.pick(zones));
        let volume = (ranges.volume)(rng);
        let mut offer = Offer::new(1, mwh(volume)).partial(rng.chance(80));
        if rng.chance(25) {
            offer = offer.min_volume(mwh(rng.between(1, volume)));
        }
        let mut border: Vec<_> = sections
            .iter()
            .filter(|(_, [a, b])| (*a == state(zone)) != (*b == state(zone)))
            .collect();
        rng.shuffle(&mut border);
        for (id, _) in border.into_iter().take(rng.pick(&[1, 2, 2])) {
            offer = offer.price(id, Decimal::new((ranges.price)(rng, side), 2));
        }
        let submitted = Timestamp::from_second(rng.between(1_800_000_000, 1_800_000_009)).unwrap();
        case = case.bid(Bid::new(&format!("N{number}"), "P", side, zone, submitted).offer(offer));
    }
    let auction = Auction::open(&case.build().unwrap()).unwrap();
    assert_eq!(auction.admission.rejections, []);
    auction.problem(0)
}
