//! What the grid can still carry.

use super::{HourView, Reason};
use crate::auction::case::Direction;

impl HourView<'_> {
    /// The first direction that is full on a model bid's route, of those that count.
    #[inline(always)]
    pub(super) fn first_full(
        &self,
        index: usize,
        counts: impl Fn(Direction) -> bool,
    ) -> Option<Reason> {
        if self.way(index).room > 0 {
            return None;
        }
        let mut directions = self.route(index).directions.iter().copied();
        let full = directions.find(|&d| self.room_in(d) <= 0 && counts(d))?;
        let by_capacity = self.cleared.settlement.fullness[full.index()].capacity;
        Some(if by_capacity { Reason::SectionFull(full) } else { Reason::CounterflowCap(full) })
    }

    #[inline(always)]
    pub(super) fn room_in(&self, direction: Direction) -> i64 {
        self.net_room_in(direction).min(self.gross_room_in(direction))
    }

    /// What a direction carries where nothing else flows.
    pub(super) fn limit_of(&self, direction: Direction) -> i64 {
        let limit = self.problem.stated_limits[direction.index()];
        limit.gross.map_or(limit.net, |gross| gross.min(limit.net))
    }

    /// The most that two model bids can trade, given the room in each direction.
    pub(super) fn room_to_trade(&self, pair: [usize; 2], room: impl Fn(Direction) -> i64) -> i64 {
        let [one, other] = pair.map(|index| self.route(index).loaded());
        let share = |d: &Direction| room(*d) >> u8::from(one.contains(d) && other.contains(d));
        one.iter().chain(other).map(share).min().unwrap_or(0)
    }

    /// The most that can move from a rival's route to its own. The rival's flow leaves with it,
    /// and so does the room that it made for the opposite flow.
    pub(super) fn room_to_replace(&self, own: usize, rival: usize) -> i64 {
        let [own, rival] = [own, rival].map(|index| &self.route(index).directions);
        let entered = own.iter().filter(|d| !rival.contains(d)).map(|&d| {
            let net = self.net_room_in(d) >> u8::from(rival.contains(&d.opposite()));
            net.min(self.gross_room_in(d))
        });
        let left = rival.iter().filter(|d| !own.contains(d));
        entered.chain(left.map(|d| self.net_room_in(d.opposite()))).min().unwrap_or(i64::MAX)
    }

    fn net_room_in(&self, direction: Direction) -> i64 {
        let limit = self.problem.stated_limits[direction.index()].net;
        limit.saturating_sub(self.cleared.settlement.net_flow(direction).0)
    }

    fn gross_room_in(&self, direction: Direction) -> i64 {
        let limit = self.problem.stated_limits[direction.index()].gross;
        limit.map_or(i64::MAX, |gross| gross - self.cleared.settlement.flows[direction.index()].0)
    }
}
