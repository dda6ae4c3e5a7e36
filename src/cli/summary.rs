//! What `clear` prints.

use std::cmp::Reverse;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::Console;
use crate::auction::case::{Direction, Rejection, Topology};
use crate::auction::clearing::{Clearing, Crossing};
use crate::base::text::{Lang, Text, aligned, listed, printable, text};
use crate::results::documents::summary::DaySummary;
use crate::tables::write::numbers::{count, number};

const MOST_REJECTIONS: usize = 5;
const MOST_MARKETS: usize = 12;
const MOST_FULL_SECTIONS: usize = 5;

/// Warns of rejected bids and of hours that are only feasible, and prints the day in short.
pub fn print(clearing: &Clearing, out: &Path, console: &Console) {
    let summary = Summary { clearing, digest: DaySummary::new(clearing), out, lang: console.lang };
    warn_of_rejections(&clearing.auction.admission.rejections, console);
    summary.feasible_warning().inspect(|warning| console.warn(warning));
    console.result(|_| summary.words(), || summary.json());
}

/// The first few in full, and a count of the rest.
pub fn warn_of_rejections(rejections: &[Arc<Rejection>], console: &Console) {
    for rejection in rejections.iter().take(MOST_REJECTIONS) {
        let (bid, why) = (printable(&rejection.bid), rejection.fault.describe(console.lang));
        console.warn(&text!("bid {bid} is rejected: {why}", "заявка {bid} отклонена: {why}"));
    }
    if let (all, more @ 1..) = (rejections.len(), rejections.len().saturating_sub(MOST_REJECTIONS))
    {
        console.warn(&text!(
            "and {more} more: {all} bids are rejected in all",
            "и ещё {more}; всего отклонено заявок: {all}"
        ));
    }
}

struct Summary<'a> {
    clearing: &'a Clearing,
    digest: DaySummary,
    out: &'a Path,
    lang: Lang,
}

impl Summary<'_> {
    fn topology(&self) -> &Topology {
        &self.clearing.auction.case.topology
    }

    fn say(&self, text: Text) -> String {
        text.get(self.lang).to_owned()
    }

    fn currency(&self) -> String {
        printable(&self.clearing.auction.case.terms.currency).into_owned()
    }

    fn arrow(&self, direction: Direction) -> String {
        let Crossing { from, to, .. } = Crossing::of(self.topology(), direction);
        format!("{}>{}", printable(from), printable(to))
    }

    fn feasible_warning(&self) -> Option<Text> {
        let (hours, currency) = (listed(&self.digest.feasible_hours), self.currency());
        let gap = number(self.digest.gap, self.lang);
        (!hours.is_empty()).then(|| {
            text!(
                "these hours keep every constraint but are not shown to be the best: {hours}; \
                 welfare may be up to {gap} {currency} higher; try a longer --time-limit",
                "в этих часах все ограничения соблюдены, но оптимальность не установлена: {hours}; \
                 благосостояние может быть выше не более чем на {gap} {currency}; увеличьте --time-limit"
            )
        })
    }

    fn words(&self) -> String {
        let mut lines = aligned(&self.facts(), 2);
        if !self.digest.markets.is_empty() {
            lines.push(String::new());
            lines.extend(self.markets());
        }
        lines.join("\n")
    }

    fn facts(&self) -> Vec<[String; 2]> {
        let Self { digest, lang, .. } = self;
        let (date, currency) = (self.clearing.auction.case.terms.date, self.currency());
        let [welfare, volume] = [digest.welfare, digest.volume].map(|sum| number(sum, *lang));
        let [deals, admitted, rejected] =
            [digest.deals, digest.admitted_bids, digest.rejected_bids].map(|n| count(n, *lang));
        let unchecked = self.say(if digest.is_collateral_checked {
            Text::default()
        } else {
            text!("; collateral not checked", "; обеспечение не проверялось")
        });
        let (status, full) = (self.status(), self.full_sections());
        let out = printable(&self.out.to_string_lossy()).into_owned();
        let facts = [
            (text!("Day", "Сутки"), format!("{date}: {status}")),
            (text!("Welfare", "Благосостояние"), format!("{welfare} {currency}")),
            (text!("Volume", "Объём"), self.say(text!("{volume} MWh", "{volume} МВт·ч"))),
            (text!("Deals", "Сделки"), deals),
            (
                text!("Bids", "Заявки"),
                self.say(text!(
                    "{admitted} admitted, {rejected} rejected{unchecked}",
                    "допущено {admitted}, отклонено {rejected}{unchecked}"
                )),
            ),
            (text!("Full sections", "Запертые сечения"), full),
            (text!("Result", "Результат"), out),
        ];
        facts.map(|(label, value)| [self.say(label), value]).into()
    }

    fn status(&self) -> String {
        let (hours, proven) = (self.clearing.hours.len(), self.digest.proven_hours);
        let optimal = hours - self.digest.feasible_hours.len();
        let mut status = self.say(text!(
            "{optimal} of {hours} hours optimal",
            "оптимальных часов {optimal} из {hours}"
        ));
        if proven > 0 {
            status += &self.say(text!(", {proven} with a proof", ", с доказательством {proven}"));
        }
        status
    }

    fn full_sections(&self) -> String {
        let mut full: Vec<_> = self.digest.full_directions.iter().collect();
        full.sort_by_key(|full| Reverse(full.hours.len()));
        let shown = full.iter().take(MOST_FULL_SECTIONS).map(|full| {
            let (arrow, hours) = (self.arrow(full.direction), full.hours.len());
            self.say(match full.capped_hours.len() {
                0 => text!("{arrow} {hours} h", "{arrow} {hours} ч"),
                capped if capped == hours => text!(
                    "{arrow} {hours} h (counter-flow cap)",
                    "{arrow} {hours} ч (предел встречных поставок)"
                ),
                capped => text!(
                    "{arrow} {hours} h ({capped} h at the counter-flow cap)",
                    "{arrow} {hours} ч (из них {capped} ч — предел встречных поставок)"
                ),
            })
        });
        let shown = listed(shown);
        self.say(match full.len().saturating_sub(MOST_FULL_SECTIONS) {
            _ if full.is_empty() => text!("none", "нет"),
            0 => text!("{shown}", "{shown}"),
            more => text!("{shown} and {more} more", "{shown} и ещё {more}"),
        })
    }

    /// The markets that traded most.
    fn markets(&self) -> Vec<String> {
        let currency = self.currency();
        let head = [
            text!("Market", "Направление"),
            text!("Hours", "Часов"),
            text!("MWh", "МВт·ч"),
            text!("Lowest price", "Мин. цена"),
            text!("Highest, {currency}/MWh", "Макс. цена, {currency}/МВт·ч"),
        ];
        let mut markets: Vec<_> = self.digest.markets.iter().collect();
        markets.sort_by_key(|market| Reverse(market.volume.mantissa()));
        let mut rows = vec![head.map(|title| self.say(title))];
        rows.extend(markets.iter().take(MOST_MARKETS).map(|market| {
            let [volume, lowest, highest] =
                [market.volume, market.lowest_price, market.highest_price]
                    .map(|value| number(value, self.lang));
            [self.arrow(market.direction), market.hours.to_string(), volume, lowest, highest]
        }));
        let mut lines = aligned(&rows, 1);
        if let more @ 1.. = markets.len().saturating_sub(MOST_MARKETS) {
            lines.push(
                self.say(text!("and {more} more in prices.csv", "и ещё {more} в prices.csv")),
            );
        }
        lines
    }

    fn json(&self) -> Value {
        let (digest, topology) = (&self.digest, self.topology());
        let markets = digest.markets.iter().map(|market| {
            let Crossing { section, from, to } = Crossing::of(topology, market.direction);
            json!({
                "section": section, "from": from, "to": to,
                "hours_traded": market.hours,
                "volume": market.volume.to_string(),
                "lowest_price": market.lowest_price.to_string(),
                "highest_price": market.highest_price.to_string(),
            })
        });
        let full_sections = digest.full_directions.iter().map(|full| {
            let Crossing { section, from, to } = Crossing::of(topology, full.direction);
            json!({
                "section": section, "from": from, "to": to,
                "hours": full.hours,
                "counterflow_cap_hours": full.capped_hours,
            })
        });
        let terms = &self.clearing.auction.case.terms;
        json!({
            "date": terms.date.to_string(),
            "currency": terms.currency,
            "status": if digest.feasible_hours.is_empty() { "optimal" } else { "feasible" },
            "hours": terms.hours,
            "feasible_hours": digest.feasible_hours,
            "proven_hours": digest.proven_hours,
            "welfare": digest.welfare.to_string(),
            "gap": digest.gap.to_string(),
            "volume": digest.volume.to_string(),
            "deals": digest.deals,
            "admitted_bids": digest.admitted_bids,
            "rejected_bids": digest.rejected_bids,
            "collateral_checked": digest.is_collateral_checked,
            "markets": markets.collect::<Vec<_>>(),
            "full_sections": full_sections.collect::<Vec<_>>(),
            "out": self.out.to_string_lossy(),
        })
    }
}
