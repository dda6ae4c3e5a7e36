//! What stays the same throughout one hour's search.
//!
//! Each bid is a *group* of *slots* whose volumes add up to its own: one slot for each model bid
//! that can trade, and a last, *idle* one for what is not accepted. A bid whose minimum is below
//! its volume has a second group, which holds that minimum once the bid is on.

use std::cell::OnceCell;
use std::ops::Range;

use super::ladders::Ladders;
use crate::solver::problem::Side;
use crate::solver::problem::{HourBid, Problem};

/// What one step adds to criteria 1 to 4, each signed so that more is better.
pub type Gains = [i64; 4];

/// A model bid by its index.
pub type Column = u32;

/// The column of an idle slot, which comes after every model bid.
pub const IDLE: Column = Column::MAX - 1;

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub welfare: i64,
    pub column: Column,
    pub group: u32,
    /// Its place in [`Ladders`].
    pub ladder: u32,
    pub rung: u32,
    rank: i32,
    sections: i16,
    is_buy: bool,
}

impl Slot {
    #[inline]
    pub fn gains(&self) -> Gains {
        [self.welfare, self.is_buy.into(), (-self.rank).into(), (-self.sections).into()]
    }

    #[inline]
    pub fn gains_over(&self, other: &Self) -> Gains {
        let (own, others) = (self.gains(), other.gains());
        std::array::from_fn(|level| own[level] - others[level])
    }

    pub fn is_idle(&self) -> bool {
        self.column == IDLE
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The bid's own figures.
    pub volume: i64,
    pub minimum: i64,
    pub bid: u32,
    pub first: u32,
    pub idle: u32,
    /// The bid's other group, or this one where it has no other.
    pub twin: u32,
}

impl Group {
    /// Without the idle one.
    pub fn trading_slots(&self) -> Range<u32> {
        self.first..self.idle
    }

    pub fn slots(&self) -> Range<u32> {
        self.first..self.idle + 1
    }
}

pub struct Model<'a> {
    pub problem: &'a Problem,
    /// In the order of criterion 5, with a second group right after the first.
    pub slots: Vec<Slot>,
    /// The bids in order, and then the second groups.
    pub groups: Vec<Group>,
    pub ladders: Ladders,
    /// The bids that can trade, and may not take just any total.
    pub with_minimum: Vec<u32>,
    by_volume: OnceCell<Vec<(i64, u32)>>,
    /// By route: the volume of the bids that can trade on it.
    pub on_offer: Vec<i64>,
    /// Welfare is always a multiple of this.
    pub tick: i64,
    /// Of all the bids together.
    pub volume: i64,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (bids, idle_ladder) = (problem.bids.len(), Ladders::idle(problem));
        let meetable = problem.meetable();
        let mut slots = Vec::with_capacity(3 * (problem.model_bids.len() + bids) / 2);
        let mut groups = Vec::with_capacity(3 * bids / 2);
        let (mut with_minimum, mut on_offer) = (Vec::new(), vec![0; problem.paths.len()]);
        let (mut seconds, mut tick, mut volume) = (Vec::new(), 0, 0);
        for (bid, group) in problem.bids.iter().zip(0..) {
            debug_assert!(problem.model_bids[bid.model_bids.clone()].is_sorted_by_key(|m| m.path));
            let first = slots.len() as u32;
            let idle = Slot {
                welfare: 0,
                column: IDLE,
                group,
                ladder: idle_ladder,
                rung: 0,
                rank: 0,
                sections: 0,
                is_buy: false,
            };
            for column in bid.model_bids.clone().filter(|&column| meetable[column]) {
                let model_bid = &problem.model_bids[column];
                let path = problem.path_of(model_bid);
                on_offer[model_bid.path as usize] += bid.volume;
                // Prices are mostly whole units, and a division by a constant is far cheaper.
                if tick != 1 && (tick != 100 || model_bid.price % 100 != 0) {
                    tick = gcd(model_bid.price, tick);
                }
                slots.push(Slot {
                    welfare: bid.side.sign() * model_bid.price,
                    column: column as Column,
                    ladder: Ladders::of(path.market, bid.side) as u32,
                    rank: bid.rank as i32,
                    sections: path.sections as i16,
                    is_buy: bid.side == Side::Buy,
                    ..idle
                });
            }
            let (end, minimum) = (slots.len() as u32, bid.minimum);
            slots.push(idle);
            let mut own =
                Group { volume: bid.volume, minimum, bid: group, first, idle: end, twin: group };
            if minimum > 1 && end > first {
                with_minimum.push(group);
                if minimum < bid.volume {
                    seconds.push(Group { first: end + 1, idle: 2 * end + 1 - first, ..own });
                    own.twin = (bids + seconds.len() - 1) as u32;
                    slots.extend_from_within(first as usize..);
                    slots[end as usize + 1..].iter_mut().for_each(|slot| slot.group = own.twin);
                }
            }
            groups.push(own);
            volume += bid.volume;
        }
        groups.extend(seconds);
        let ladders = Ladders::new(problem, &mut slots);
        Self {
            problem,
            slots,
            groups,
            ladders,
            with_minimum,
            by_volume: OnceCell::new(),
            on_offer,
            tick: tick.max(1),
            volume,
        }
    }

    #[inline]
    pub fn slot(&self, slot: u32) -> &Slot {
        &self.slots[slot as usize]
    }

    #[inline]
    pub fn group(&self, group: u32) -> &Group {
        &self.groups[group as usize]
    }

    pub fn bid(&self, bid: u32) -> &'a HourBid {
        &self.problem.bids[bid as usize]
    }

    /// The slot of the same model bid in the bid's other group.
    pub fn twin_slot(&self, slot: u32) -> Option<u32> {
        let index = self.slot(slot).group;
        let group = self.group(index);
        (group.twin != index).then(|| self.group(group.twin).first + slot - group.first)
    }

    /// Whether, in the best allocation, `worse` trades only if `better` does: else the two could
    /// change places, keeping every rule and gaining on criterion 1 or 3.
    pub fn dominates(&self, better: u32, worse: u32) -> bool {
        let (a, b) = (self.bid(better), self.bid(worse));
        if (a.volume, a.minimum, a.side, a.model_bids.len())
            != (b.volume, b.minimum, b.side, b.model_bids.len())
        {
            return false;
        }
        let least_lead = i64::from(a.rank >= b.rank);
        let model_bids = |bid: &HourBid| &self.problem.model_bids[bid.model_bids.clone()];
        let mut pairs = model_bids(a).iter().zip(model_bids(b));
        pairs.all(|(x, y)| x.path == y.path && a.side.sign() * (x.price - y.price) >= least_lead)
    }

    /// The bids with a minimum that have this one's volume, itself included.
    pub fn of_equal_volume(&self, bid: u32) -> impl Iterator<Item = u32> {
        let by_volume = self.by_volume.get_or_init(|| {
            let bids = self.with_minimum.iter();
            let mut by_volume: Vec<_> = bids.map(|&bid| (self.group(bid).volume, bid)).collect();
            by_volume.sort_unstable();
            by_volume
        });
        let volume = self.group(bid).volume;
        let from = &by_volume[by_volume.partition_point(|other| other.0 < volume)..];
        from.iter().take_while(move |other| other.0 == volume).map(|other| other.1)
    }

    /// Its side and zone.
    pub fn home(&self, bid: u32) -> (Side, usize) {
        let path = self.problem.path_of(&self.problem.model_bids[self.bid(bid).model_bids.start]);
        (path.side, path.home)
    }

    pub fn is_indivisible(&self, bid: u32) -> bool {
        let group = self.group(bid);
        group.minimum == group.volume
    }
}

pub fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
