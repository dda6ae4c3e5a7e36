//! A bid's explanation in plain words.

mod lead;
mod why;

use super::{ExplainedDeal, ExplainedHour, ExplainedRoute, Explanation, Subject};
use crate::auction::case::{Direction, Leg, Side, SubmittedBid, Terms};
use crate::auction::clearing::{Crossing, Status};
use crate::auction::pricing::PriceRule;
use crate::base::text::{Lang, Text, printable, text};
use crate::base::units::{Exact, Money, Steps};
use crate::tables::write::numbers;

/// Routes that did not trade are cut off here; `--json` has them all.
const MOST_ROUTES: usize = 8;

impl Explanation<'_> {
    /// In plain words, as `crossclear explain` prints it: a summary, and then each hour.
    pub fn describe(&self, lang: Lang) -> String {
        let mut lines = self.summary(lang);
        if let Subject::Admitted { bid, .. } = self.subject {
            for hour in &self.hours {
                lines.push(Text::default());
                Wording { explanation: self, bid, lang }.hour(hour, &mut lines);
            }
        }
        lines.iter().map(|line| printable(line.get(lang))).collect::<Vec<_>>().join("\n")
    }
}

struct Wording<'a> {
    explanation: &'a Explanation<'a>,
    bid: &'a SubmittedBid,
    lang: Lang,
}

impl Wording<'_> {
    fn hour(&self, hour: &ExplainedHour, lines: &mut Vec<Text>) {
        lines.push(self.heading(hour));
        if hour.status != Status::Optimal {
            lines.push(text!(
                "  This hour is only feasible: a full search may treat the bid otherwise.",
                "  Оптимальность этого часа не установлена: полный поиск может дать другой результат."
            ));
        }
        let traded = hour.routes.iter().filter(|route| route.accepted > Steps(0)).count();
        let shown = traded.max(MOST_ROUTES).min(hour.routes.len());
        hour.routes[..shown].iter().for_each(|route| lines.extend(self.route(route, hour.hour)));
        if let more @ 1.. = hour.routes.len() - shown {
            lines.push(text!(
                "  {more} more routes did not trade; --json lists them.",
                "  Ещё маршрутов без сделок: {more}; их покажет --json."
            ));
        }
        for quote in hour.quotes {
            if hour.routes.iter().all(|explained| explained.route.priced_at != quote.section) {
                let section = &self.explanation.auction.case.topology.section(quote.section).id;
                lines.push(text!(
                    "  No route joins its zone to a market by way of section {section}.",
                    "  Через сечение {section} нет маршрута из зоны заявки или в неё."
                ));
            }
        }
        lines.extend(hour.deals.iter().map(|deal| self.deal(deal)));
        lines.extend(self.what_stopped_it(hour));
        lines.extend(hour.threshold.map(|threshold| self.threshold(hour, threshold)));
    }

    fn heading(&self, hour: &ExplainedHour) -> Text {
        let (number, quote) =
            (self.explanation.auction.case.terms.hour_number(hour.hour), hour.quotes[0]);
        let [accepted, offered, least] =
            [hour.accepted, quote.volume, quote.least()].map(|volume| self.mwh(volume));
        let terms = self.say(match quote.least() {
            Steps(0) => Text::default(),
            least if least == quote.volume => text!(" (all or nothing)", " (только целиком)"),
            _ => text!(" (minimum {least})", " (не менее {least})"),
        });
        let reason = self.say(hour.reason.words());
        text!(
            "Hour {number}: {accepted} of {offered} MWh accepted{terms}: {reason}.",
            "Час {number}: исполнено {accepted} из {offered} МВт·ч{terms}: {reason}."
        )
    }

    fn route(&self, explained: &ExplainedRoute, hour: usize) -> Vec<Text> {
        let (case, label) = (&self.explanation.auction.case, &explained.route.label);
        let legs: Vec<_> = explained.route.legs.iter().map(|&leg| self.leg(leg, hour)).collect();
        let legs = legs.join(" + ");
        let Some((rate, model_price)) = explained.terms else {
            return vec![text!(
                "  Route {label} is closed. Transit: {legs}.",
                "  Маршрут {label} закрыт. Транзит: {legs}."
            )];
        };
        let section = &case.topology.section(explained.route.priced_at).id;
        let [price, rate, model_price] =
            [explained.price, rate, model_price].map(|price| self.plain(price.exact()));
        let transit = self.say(if legs.is_empty() {
            text!("no transit", "без транзита")
        } else {
            text!("transit {rate} ({legs})", "транзит {rate} ({legs})")
        });
        let (market, accepted) = (self.market(explained), self.mwh(explained.accepted));
        let stop = explained.reason.map(|reason| {
            let full = reason.direction().map(|full| format!(" ({})", self.arrow(full)));
            format!("; {}{}", self.say(reason.words()), full.unwrap_or_default())
        });
        let stop = stop.unwrap_or_default();
        vec![
            text!(
                "  Route {label}: price {price} at {section}, {transit}, model price {model_price}.",
                "  Маршрут {label}: цена {price} на сечении {section}, {transit}, модельная цена {model_price}."
            ),
            text!(
                "    {market}. Accepted here: {accepted} MWh{stop}.",
                "    {market}. По этому маршруту исполнено {accepted} МВт·ч{stop}."
            ),
        ]
    }

    fn leg(&self, leg: Leg, hour: usize) -> String {
        let case = &self.explanation.auction.case;
        let state = &case.topology.states()[leg.state.index()];
        match case.tariffs.rate(leg, hour) {
            Some(rate) => format!("{state} {}", self.plain(rate.into())),
            None => self.say(text!("{state} with no tariff", "{state} без тарифа")),
        }
    }

    fn market(&self, explained: &ExplainedRoute) -> String {
        let name = self.arrow(explained.route.market());
        let priced = explained.market.and_then(|market| Some((market.price?, market.rule)));
        let Some((price, rule)) = priced else {
            return self
                .say(text!("Market {name} had no trade", "В направлении {name} сделок нет"));
        };
        let rule = self.say(match rule {
            PriceRule::ExcessSupply => text!("excess supply", "избыток предложения"),
            PriceRule::ExcessDemand => text!("excess demand", "избыток спроса"),
            PriceRule::Midpoint | PriceRule::NoTrade => text!("midpoint", "средняя из двух цен"),
        });
        let price = self.plain(price);
        self.say(text!(
            "Market {name} cleared at {price} ({rule})",
            "Равновесная цена в направлении {name}: {price} ({rule})"
        ))
    }

    fn deal(&self, deal: &ExplainedDeal) -> Text {
        let (SubmittedBid { id, participant, .. }, route) = (deal.other, &deal.route);
        let id =
            if self.explanation.is_for_participant { String::new() } else { format!(" ({id})") };
        let number = deal.number;
        let (volume, price, payment) =
            (self.mwh(deal.volume), self.plain(deal.price), deal.payment);
        let [receives, transit, pays] =
            [payment.seller_receives, payment.transit_cost, payment.buyer_pays]
                .map(|m| self.money(m));
        self.by_side(
            text!(
                "  Deal {number}: {volume} MWh to {participant}{id} by {route} at {price}; it receives {receives}.",
                "  Сделка № {number}: {volume} МВт·ч, покупатель {participant}{id}, маршрут {route}, цена {price}; к получению {receives}."
            ),
            text!(
                "  Deal {number}: {volume} MWh from {participant}{id} by {route} at {price}; it pays {pays}, of which {transit} for transit.",
                "  Сделка № {number}: {volume} МВт·ч, продавец {participant}{id}, маршрут {route}, цена {price}; к оплате {pays}, из них за транзит {transit}."
            ),
        )
    }

    fn by_side(&self, sell: Text, buy: Text) -> Text {
        if self.bid.side == Side::Sell { sell } else { buy }
    }

    fn say(&self, text: Text) -> String {
        text.get(self.lang).to_owned()
    }

    fn arrow(&self, direction: Direction) -> String {
        let Crossing { from, to, .. } =
            Crossing::of(&self.explanation.auction.case.topology, direction);
        format!("{from}>{to}")
    }

    fn plain(&self, number: Exact) -> String {
        plain(number, self.lang)
    }

    fn mwh(&self, volume: Steps) -> String {
        self.plain(self.explanation.auction.case.terms.volume_step.mwh(volume))
    }

    fn money(&self, amount: Money) -> String {
        money(amount, &self.explanation.auction.case.terms, self.lang)
    }
}

/// With no groups of digits, as it would be typed into a bid.
fn plain(number: Exact, lang: Lang) -> String {
    number.to_string().replace('.', if lang == Lang::Ru { "," } else { "." })
}

fn money(amount: Money, terms: &Terms, lang: Lang) -> String {
    format!("{} {}", numbers::number(amount.exact(), lang), terms.currency)
}
