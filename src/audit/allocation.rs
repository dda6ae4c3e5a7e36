//! One hour of `allocations.csv`, checked against every constraint of §4.

mod row;

use rustc_hash::FxHashMap;

pub use row::{by_id, locate, steps};

use super::compare::is_equal;
use super::model::{Hour, ModelBid};
use super::table::{Table, shortened};
use super::verdict::{Findings, Rule};
use crate::auction::case::{Direction, Side};
use crate::base::text::{Text, text};
use crate::base::units::Exact;

/// Volumes are steps. A row that matches no model bid is reported and left out.
pub struct Allocation<'a> {
    pub hour: &'a Hour<'a>,
    /// By model bid.
    pub volumes: Vec<i64>,
    /// By bid.
    pub totals: Vec<i64>,
    /// By direction.
    pub flows: Vec<i64>,
    /// The accepted model bids by market, the sells and then the buys, in the order of §6.
    pub queues: Vec<[Vec<usize>; 2]>,
    /// By model bid.
    lines: Vec<u32>,
}

pub type Breach = (Rule, Text);

impl<'a> Allocation<'a> {
    pub fn read(hour: &'a Hour<'a>, table: &Table, findings: &mut Findings) -> Self {
        let (mut allocation, by_id) = (Self::empty(hour), by_id(hour));
        let mut report = |line: Option<u32>, (rule, problem): Breach| {
            findings.add(rule, Some(hour.number), table.layout.file, line, problem);
        };
        for &row in table.rows(Some(hour.index)) {
            let entered = allocation.enter(table, row, &by_id);
            entered.unwrap_or_else(|breach| report(Some(table.line(row)), breach));
        }
        allocation.check(report);
        allocation
    }

    pub fn empty(hour: &'a Hour<'a>) -> Self {
        Self {
            hour,
            volumes: vec![0; hour.model_bids.len()],
            totals: vec![0; hour.bids.len()],
            flows: vec![0; hour.capacities.len()],
            queues: vec![Default::default(); hour.capacities.len()],
            lines: vec![0; hour.model_bids.len()],
        }
    }

    pub fn accept(&mut self, at: usize, volume: i64, line: u32) {
        let ModelBid { bid, route, .. } = self.hour.model_bids[at];
        (self.volumes[at], self.lines[at]) = (volume, line);
        self.totals[bid] += volume;
        route.loaded().iter().for_each(|direction| self.flows[direction.index()] += volume);
        self.queues[route.market.index()][route.side as usize].push(at);
    }

    /// Once all volumes are accepted, sorts the queues and reports each breach with its last line.
    pub fn check(&mut self, mut report: impl FnMut(Option<u32>, Breach)) {
        let hour = self.hour;
        for queue in self.queues.iter_mut().flatten() {
            queue.sort_unstable_by_key(|&at| (-hour.model_bids[at].value(), at));
        }
        for (index, bid) in hour.bids.iter().enumerate() {
            if let Err(breach) = self.check_range(index) {
                report(self.lines[bid.model_bids.clone()].iter().copied().max(), breach);
            }
        }
        for direction in hour.day.case.topology.directions() {
            for breach in self.breaches(direction) {
                report(self.last_line_across(direction), breach);
            }
        }
    }

    /// The model bids that trade, with their volumes.
    pub fn accepted(&self) -> impl Iterator<Item = (usize, i64)> {
        self.volumes.iter().copied().enumerate().filter(|&(_, volume)| volume > 0)
    }

    pub fn sum(&self, per_step: impl Fn(&ModelBid) -> i64) -> i128 {
        let per_step = |at: usize| i128::from(per_step(&self.hour.model_bids[at]));
        self.accepted().map(|(at, volume)| i128::from(volume) * per_step(at)).sum()
    }

    /// In steps × hundredths.
    pub fn welfare(&self) -> i128 {
        self.sum(|model_bid| model_bid.value())
    }

    pub fn net_flow(&self, direction: Direction) -> i64 {
        self.flows[direction.index()] - self.flows[direction.opposite().index()]
    }

    pub fn traded(&self, market: Direction, side: Side) -> i64 {
        self.queues[market.index()][side as usize].iter().map(|&at| self.volumes[at]).sum()
    }

    /// The highest accepted sell price and the lowest accepted buy price.
    pub fn margins(&self, market: Direction) -> Option<(i64, i64)> {
        let [sells, buys] = &self.queues[market.index()];
        let price = |at: &usize| self.hour.model_bids[*at].price;
        sells.last().map(price).zip(buys.last().map(price))
    }

    /// A market's price in thousandths, and its rule (§5).
    pub fn price(&self, market: Direction) -> (Option<i64>, &'static str) {
        let Some((sell, buy)) = self.margins(market) else { return (None, "no_trade") };
        let is_short = |&at: &usize| {
            let bid = self.hour.model_bids[at].bid;
            self.totals[bid] < self.hour.bids[bid].volume
        };
        match self.queues[market.index()].each_ref().map(|queue| queue.iter().any(is_short)) {
            [true, _] => (Some(10 * sell), "excess_supply"),
            [false, true] => (Some(10 * buy), "excess_demand"),
            [false, false] => (Some(5 * (sell + buy)), "midpoint"),
        }
    }

    fn enter(
        &mut self,
        table: &Table,
        row: usize,
        by_id: &FxHashMap<&str, usize>,
    ) -> Result<(), Breach> {
        let hour = self.hour;
        let at = locate(hour, by_id, table.text(row, 0), table.text(row, 1))?;
        let model_bid = &hour.model_bids[at];
        if self.volumes[at] > 0 {
            let first = self.lines[at];
            let problem = text!("the row repeats line {first}", "строка повторяет строку {first}");
            return Err((Rule::Tables, problem));
        }
        let volume = steps(hour, at, table.number(row, 3), table.text(row, 3))?;
        self.accept(at, volume, table.line(row));

        let due = Exact::new(model_bid.price.into(), 2);
        if is_equal(table.number(row, 2), due) {
            return Ok(());
        }
        let found = shortened(table.text(row, 2));
        let problem = text!(
            "the model price is {found}, and should be {due}",
            "модельная цена {found}, а должна быть {due}"
        );
        Err((Rule::ModelPrices, problem))
    }

    fn check_range(&self, index: usize) -> Result<(), Breach> {
        let (bid, total) = (&self.hour.bids[index], self.totals[index]);
        if total == 0 || (bid.minimum..=bid.volume).contains(&total) {
            return Ok(());
        }
        let id = shortened(&bid.submitted.id);
        let [total, least, most] = [total, bid.minimum, bid.volume].map(|v| self.mwh(v));
        let problem = text!(
            "bid {id} gets {total} MWh in all, and may get 0 or from {least} to {most}",
            "по заявке {id} исполнено {total} МВт·ч, а допустимо 0 либо от {least} до {most}"
        );
        Err((Rule::Range, problem))
    }

    fn breaches(&self, direction: Direction) -> Vec<Breach> {
        let [_, from, to] = self.hour.day.names(direction);
        let mut breaches = Vec::new();
        let (sold, bought) =
            (self.traded(direction, Side::Sell), self.traded(direction, Side::Buy));
        if sold != bought {
            let (sold, bought) = (self.mwh(sold), self.mwh(bought));
            let problem = text!(
                "in market {from}→{to}, {sold} MWh are sold and {bought} bought",
                "в направлении {from}→{to} продано {sold} МВт·ч, а куплено {bought}"
            );
            breaches.push((Rule::Balance, problem));
        }
        let (net, capacity) = (self.net_flow(direction), self.hour.capacities[direction.index()]);
        if net > capacity {
            let (net, capacity) = (self.mwh(net), self.mwh(capacity));
            let problem = text!(
                "the net flow {from}→{to} is {net}, and the capacity allows {capacity}",
                "сальдо перетоков {from}→{to} равно {net} при пропускной способности {capacity}"
            );
            breaches.push((Rule::Capacity, problem));
        }
        let flow = self.flows[direction.index()];
        if let Some(cap) = self.hour.counterflow_caps[direction.index()].filter(|&cap| flow > cap) {
            let (flow, cap) = (self.mwh(flow), self.mwh(cap));
            let problem = text!(
                "the flow {from}→{to} is {flow}, and the counter-flow cap allows {cap}",
                "переток {from}→{to} равен {flow} при пределе встречных поставок {cap}"
            );
            breaches.push((Rule::Counterflow, problem));
        }
        if let Some((sell, buy)) = self.margins(direction).filter(|(sell, buy)| sell > buy) {
            let [sell, buy] = [sell, buy].map(|price| Exact::new(price.into(), 2));
            let problem = text!(
                "market {from}→{to} accepts a sell at {sell} and a buy at {buy}",
                "в направлении {from}→{to} исполнены заявка на продажу по цене {sell} и заявка на покупку по цене {buy}"
            );
            breaches.push((Rule::PriceCondition, problem));
        }
        breaches
    }

    fn last_line_across(&self, direction: Direction) -> Option<u32> {
        let crosses = |&at: &usize| self.hour.model_bids[at].route.directions.contains(&direction);
        self.accepted().map(|(at, _)| at).filter(crosses).map(|at| self.lines[at]).max()
    }

    pub fn mwh(&self, steps: i64) -> Exact {
        self.hour.day.in_units(steps, 0)
    }
}
