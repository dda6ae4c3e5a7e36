//! Exports, imports and transit income by state.

use super::paper::Sheet;
use crate::auction::clearing::Clearing;
use crate::auction::deals::{Accepted, RATE_DECIMALS};
use crate::base::units::{Exact, Money, VolumeStep};
use crate::tables::write::Cell;

const INCOME_SCALE: u32 = VolumeStep::MOST_DECIMALS + RATE_DECIMALS;

#[derive(Clone, Copy, Default)]
struct Totals {
    exported_steps: i128,
    imported_steps: i128,
    receives: Money,
    pays: Money,
    /// At the scale `INCOME_SCALE`.
    transit_income: i128,
}

/// A row for each state. Buyers pay a route's rate rounded up (§3.6), so a last row with no state
/// holds what they pay beyond the states' tariffs.
pub fn sheet(clearing: &Clearing) -> Sheet<'_> {
    let columns =
        ["state", "exports", "imports", "sellers_receive", "buyers_pay", "transit_income"];
    Sheet::new("states", &columns, |sink| {
        let case = &clearing.auction.case;
        let mwh = |steps| Cell::Number(case.terms.volume_step.scaled(steps));
        let money = |amount: Money| Cell::Number(amount.exact());
        let mut rounding = Money(0);
        for (state, totals) in case.topology.states().iter().zip(totals(clearing)) {
            let income = Exact::new(totals.transit_income, INCOME_SCALE).to_money();
            rounding += totals.pays - totals.receives - income;
            let (exports, imports) = (mwh(totals.exported_steps), mwh(totals.imported_steps));
            let (receives, pays) = (money(totals.receives), money(totals.pays));
            sink(&[Cell::Text(state), exports, imports, receives, pays, money(income)]);
        }
        if rounding != Money(0) {
            sink(&[Cell::Empty, mwh(0), mwh(0), money(Money(0)), money(Money(0)), money(rounding)]);
        }
    })
}

fn totals(clearing: &Clearing) -> Vec<Totals> {
    let (auction, case) = (&clearing.auction, &clearing.auction.case);
    let step = case.terms.volume_step;
    let state_of = |entry: Accepted| case.topology.state_of(auction.bid_of_rank(entry.rank).zone);
    let mut states = vec![Totals::default(); case.topology.states().len()];
    for trade in super::digest::trades(clearing) {
        let (deal, payment) = (trade.deal, trade.deal.payment(step, trade.price));
        let seller = &mut states[state_of(deal.sell).index()];
        seller.exported_steps += i128::from(deal.volume.0);
        seller.receives += payment.seller_receives;
        let buyer = &mut states[state_of(deal.buy).index()];
        buyer.imported_steps += i128::from(deal.volume.0);
        buyer.pays += payment.buyer_pays;
        for (state, income) in deal.transit_incomes(auction, trade.hour) {
            states[state.index()].transit_income +=
                income.mantissa() * 10_i128.pow(INCOME_SCALE - income.scale());
        }
    }
    states
}
