//! Exports, imports and transit income by state.

use crate::auction::clearing::Clearing;
use crate::auction::deals::{INCOME_DECIMALS, totals_by_state};
use crate::base::units::{Exact, Money};
use crate::tables::write::Cell;
use crate::tables::write::document::Sheet;
use crate::tables::write::layout::{Column, ENERGY, Label, Layout, MONEY, TEXT, label};

pub const STATES: Label = label("states", "States", "Государства");
const COLUMNS: &[Column] = &[
    TEXT.column("state", "State", "Государство")
        .or_empty()
        .note("Null in the row that holds what rounding leaves."),
    ENERGY.column("exports", "Exports", "Экспорт"),
    ENERGY.column("imports", "Imports", "Импорт"),
    MONEY.column("sellers_receive", "Its sellers receive", "Стоимость поставки"),
    MONEY.column("buyers_pay", "Its buyers pay", "Стоимость покупки"),
    MONEY.column("transit_income", "Transit income", "Доход от передачи"),
];

/// A row for each state. Buyers pay a route's rate rounded up (§3.6), so a last row with no state
/// holds what they pay beyond the states' tariffs.
pub fn sheet(clearing: &Clearing) -> Sheet<'_> {
    Sheet::new(Layout::new(STATES, &[COLUMNS]), |sink| {
        let case = &clearing.auction.case;
        let mwh = |steps| Cell::Number(case.terms.volume_step.scaled(steps));
        let money = |amount: Money| Cell::Number(amount.exact());
        let mut rounding = Money(0);
        let totals = totals_by_state(&clearing.auction, clearing.trades());
        for (state, totals) in case.topology.states().iter().zip(totals) {
            let income = Exact::new(totals.transit_income, INCOME_DECIMALS).to_money();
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
