//! A participant's statement: its own bids, outcomes, deals and money. Of the others it holds
//! only the names of its counterparties: no bid id, rank or line of the book.

use std::collections::BTreeMap;

use super::contents::{STATEMENT, headed};
use crate::auction::case::{Rejection, Side, SubmittedBid};
use crate::auction::clearing::Clearing;
use crate::auction::deals::Trade;
use crate::base::text::Lang;
use crate::base::units::Money;
use crate::results::explain::rejection_for_participant;
use crate::results::outcomes::{self, Outcome};
use crate::results::tables::Table;
use crate::results::tables::columns::*;
use crate::results::tables::rows::{deal_terms, direction_cells, outcome_cells, rejection};
use crate::tables::write::document::{Document, Sheet};
use crate::tables::write::layout::{Column, ENERGY, Kind, Label, Layout, MONEY, TEXT, label};
use crate::tables::write::{Cell, Sink};

pub const BIDS: Label = label("bids", "Bids", "Заявки");
const BID_COLUMNS: &[Column] = &[
    BID,
    SIDE,
    TEXT.column("zone", "Zone", "Зона"),
    TEXT.column("submitted_at", "Submitted at", "Время подачи"),
    HOUR,
    VOLUME,
    ENERGY.column("min_volume", "Minimum volume", "Минимальный объём"),
    Kind::Word(YES_NO).column("partial", "Partial execution", "Частичное исполнение"),
    SECTION,
    PRICE,
];
const PARTIES: &[Column] =
    &[HOUR, SIDE, BID, TEXT.column("counterparty", "Counterparty", "Контрагент")];

/// All that belongs to one participant.
#[derive(Default)]
pub struct Account<'a> {
    pub participant: &'a str,
    bids: Vec<&'a SubmittedBid>,
    outcomes: Vec<Outcome<'a>>,
    /// With its number, and the side that the participant took.
    trades: Vec<(u32, Side, Trade<'a>)>,
    rejections: Vec<&'a Rejection>,
}

/// By name. A bid that names no participant, or several, is in nobody's account.
pub fn accounts(clearing: &Clearing) -> Vec<Account<'_>> {
    let auction = &clearing.auction;
    let mut accounts: BTreeMap<&str, Account> = BTreeMap::new();
    for bid in &auction.case.book.bids {
        accounts.entry(&bid.participant).or_default().bids.push(bid);
    }
    for rejection in &auction.admission.rejections {
        if let Some(participant) = &rejection.participant {
            accounts.entry(participant).or_default().rejections.push(rejection);
        }
    }
    outcomes::for_each(clearing, |outcome| {
        if let Some(participant) = outcome.participant {
            accounts.entry(participant).or_default().outcomes.push(outcome);
        }
    });
    for (number, trade) in (1..).zip(clearing.trades()) {
        for party in [trade.deal.sell, trade.deal.buy] {
            let bid = auction.bid_of_rank(party.rank);
            accounts.entry(&bid.participant).or_default().trades.push((number, bid.side, trade));
        }
    }
    let named = accounts.into_iter().map(|(participant, mut account)| {
        account.bids.sort_by_key(|bid| &bid.id);
        Account { participant, ..account }
    });
    named.collect()
}

impl Account<'_> {
    pub fn statement<'a>(&'a self, clearing: &'a Clearing, lang: Lang) -> Document<'a> {
        let case = &clearing.auction.case;
        let deals =
            Layout::new(Table::Deals.layout().label, &[PARTIES, DIRECTION, DEAL_TERMS, &[DEAL]]);
        let outcomes = Sheet::new(Table::Outcomes.layout(), |sink| {
            self.outcomes.iter().for_each(|outcome| sink(&outcome_cells(case, outcome)));
        });
        let rejections = Sheet::new(Table::Rejections.layout(), move |sink| {
            for one in &self.rejections {
                rejection(&rejection_for_participant(case, one), lang, sink);
            }
        });
        let sheets = vec![
            Sheet::new(deals, |sink| self.deal_rows(clearing, sink)),
            outcomes.only(&[&[HOUR, BID], OUTCOME]),
            Sheet::new(Layout::new(BIDS, &[BID_COLUMNS]), |sink| self.bid_rows(clearing, sink)),
            rejections.only(&[REJECTION]),
        ];
        let step = case.terms.volume_step;
        let (mut sold, mut bought) = (0, 0);
        let [mut receives, mut pays, mut transit_cost] = [Money(0); 3];
        for (_, side, Trade { deal, price, .. }) in &self.trades {
            let payment = deal.payment(step, *price);
            if *side == Side::Sell {
                sold += i128::from(deal.volume.0);
                receives += payment.seller_receives;
            } else {
                bought += i128::from(deal.volume.0);
                pays += payment.buyer_pays;
                transit_cost += payment.transit_cost;
            }
        }
        let transit =
            MONEY.column("pays_for_transit", "Of that, for transit", "В том числе за передачу");
        headed(STATEMENT, clearing, sheets)
            .text(PARTICIPANT, self.participant)
            .number(ENERGY.column("sold", "Sold", "Продано"), step.scaled(sold))
            .number(ENERGY.column("bought", "Bought", "Куплено"), step.scaled(bought))
            .number(MONEY.column("receives", "Receives", "К получению"), receives.exact())
            .number(MONEY.column("pays", "Pays", "К оплате"), pays.exact())
            .number(transit, transit_cost.exact())
            .number(MONEY.column("balance", "Balance", "Сальдо"), (receives - pays).exact())
    }

    fn bid_rows(&self, clearing: &Clearing, sink: Sink) {
        let case = &clearing.auction.case;
        let mwh = |volume| Cell::Number(case.terms.volume_step.mwh(volume));
        for bid in &self.bids {
            let submitted_at =
                bid.submitted_at.display_with_offset(case.terms.utc_offset).to_string();
            for quote in case.book.quotes_of(bid) {
                sink(&[
                    Cell::Text(&bid.id),
                    Cell::Text(bid.side.as_str()),
                    Cell::Text(&case.topology.zone(bid.zone).id),
                    Cell::Text(&submitted_at),
                    case.terms.hour_number(quote.hour.into()).into(),
                    mwh(quote.volume),
                    mwh(quote.min_volume),
                    Cell::Text(yes_or_no(quote.partial)),
                    Cell::Text(&case.topology.section(quote.section).id),
                    Cell::Number(quote.price.exact()),
                ]);
            }
        }
    }

    fn deal_rows(&self, clearing: &Clearing, sink: Sink) {
        let (auction, terms) = (&clearing.auction, &clearing.auction.case.terms);
        for &(number, side, Trade { hour, market, price, deal }) in &self.trades {
            let (own, other) =
                if side == Side::Sell { (deal.sell, deal.buy) } else { (deal.buy, deal.sell) };
            let [section, from, to] = direction_cells(&auction.case.topology, market);
            let parties = [
                terms.hour_number(hour).into(),
                Cell::Text(side.as_str()),
                Cell::Text(&auction.bid_of_rank(own.rank).id),
                Cell::Text(&auction.bid_of_rank(other.rank).participant),
                section,
                from,
                to,
            ];
            let mut route = String::new();
            let agreed = deal_terms(auction, deal, price, &mut route);
            sink(&[&parties[..], &agreed, &[number.into()]].concat());
        }
    }
}
