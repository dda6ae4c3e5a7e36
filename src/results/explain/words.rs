//! A bid's explanation in plain words.

mod why;

use super::{ExplainedDeal, ExplainedHour, ExplainedRoute, Explanation, Subject};
use crate::auction::case::{Direction, Leg, Rejection, Side, SubmittedBid};
use crate::auction::clearing::{Crossing, Status};
use crate::auction::pricing::PriceRule;
use crate::base::text::{Lang, Text, printable, text};
use crate::base::units::{Exact, Money, Steps};
use crate::tables::write::numbers;

/// Routes that did not trade are cut off here; `--json` has them all.
const MOST_ROUTES: usize = 8;

impl Explanation<'_> {
    /// In plain words, as `crossclear explain` prints it.
    pub fn describe(&self, lang: Lang) -> String {
        let lines = match self.subject {
            Subject::Rejected(rejection) => rejected(rejection, lang),
            Subject::Admitted { bid, rank } => Wording { explanation: self, bid, lang }.lines(rank),
        };
        lines.iter().map(|line| printable(line.get(lang))).collect::<Vec<_>>().join("\n")
    }
}

fn rejected(rejection: &Rejection, lang: Lang) -> Vec<Text> {
    let (id, reason) = (&rejection.bid, rejection.reason.as_str());
    let fault = rejection.fault.describe(lang);
    vec![
        text!(
            "Bid {id} was not admitted ({reason}), so it took no part in the auction.",
            "Заявка {id} не допущена ({reason}) и в торгах не участвовала."
        ),
        text!("  {fault}", "  {fault}"),
    ]
}

struct Wording<'a> {
    explanation: &'a Explanation<'a>,
    bid: &'a SubmittedBid,
    lang: Lang,
}

impl Wording<'_> {
    fn lines(&self, rank: u32) -> Vec<Text> {
        let (case, hours) = (&self.explanation.auction.case, &self.explanation.hours);
        let SubmittedBid { id, participant, .. } = self.bid;
        let (zone, all) = (
            &case.topology.zone(self.bid.zone).id,
            self.explanation.auction.admission.ranked.len(),
        );
        let at = self.bid.submitted_at.display_with_offset(case.terms.utc_offset);
        let currency = &case.terms.currency;
        let mut lines = vec![
            self.by_side(
                text!(
                    "Bid {id}: {participant} sells from zone {zone}.",
                    "Заявка {id}: {participant} продаёт из зоны {zone}."
                ),
                text!(
                    "Bid {id}: {participant} buys into zone {zone}.",
                    "Заявка {id}: {participant} покупает в зону {zone}."
                ),
            ),
            text!(
                "Submitted at {at}, rank {rank} of {all}. Prices are in {currency}/MWh.",
                "Подана {at}, по очереди {rank}-я из {all}. Цены в {currency}/МВт·ч."
            ),
        ];
        if hours.is_empty() {
            lines.push(text!("It does not name that hour.", "Этого часа в заявке нет."));
        }
        for hour in hours {
            lines.push(Text::default());
            self.hour(hour, &mut lines);
        }
        if hours.len() > 1 {
            lines.extend([Text::default(), self.total()]);
        }
        lines
    }

    fn hour(&self, hour: &ExplainedHour, lines: &mut Vec<Text>) {
        lines.push(self.heading(hour));
        if hour.status != Status::Optimal {
            lines.push(text!(
                "  This hour is only feasible: a full search may treat the bid otherwise.",
                "  Оптимальность этого часа не установлена: полный поиск может дать иной исход."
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
                    "  Через сечение {section} нет маршрута между её зоной и рынком."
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
            _ => text!(" (minimum {least})", " (минимум {least})"),
        });
        let reason = self.say(hour.reason.words());
        text!(
            "Hour {number}: {accepted} of {offered} MWh accepted{terms}: {reason}.",
            "Час {number}: принято {accepted} из {offered} МВт·ч{terms}: {reason}."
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
                "    {market}. Здесь принято {accepted} МВт·ч{stop}."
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
            PriceRule::Midpoint | PriceRule::NoTrade => text!("midpoint", "среднее"),
        });
        let price = self.plain(price);
        self.say(text!(
            "Market {name} cleared at {price} ({rule})",
            "Цена в направлении {name}: {price} ({rule})"
        ))
    }

    fn deal(&self, deal: &ExplainedDeal) -> Text {
        let (SubmittedBid { id, participant, .. }, route) = (deal.other, &deal.route);
        let (volume, price, payment) =
            (self.mwh(deal.volume), self.plain(deal.price), deal.payment);
        let [receives, transit, pays] =
            [payment.seller_receives, payment.transit_cost, payment.buyer_pays]
                .map(|m| self.money(m));
        self.by_side(
            text!(
                "  Deal: {volume} MWh to {participant} ({id}) by {route} at {price}; it receives {receives}.",
                "  Сделка: {volume} МВт·ч, покупатель {participant} ({id}), маршрут {route}, цена {price}; к получению {receives}."
            ),
            text!(
                "  Deal: {volume} MWh from {participant} ({id}) by {route} at {price}; it pays {pays}, of which {transit} for transit.",
                "  Сделка: {volume} МВт·ч, продавец {participant} ({id}), маршрут {route}, цена {price}; к оплате {pays}, из них за транзит {transit}."
            ),
        )
    }

    fn total(&self) -> Text {
        let hours = &self.explanation.hours;
        let accepted = self.mwh(hours.iter().map(|hour| hour.accepted).sum());
        let offered = self.mwh(hours.iter().map(|hour| hour.quotes[0].volume).sum());
        let payments = || hours.iter().flat_map(|hour| &hour.deals).map(|deal| deal.payment);
        let receives = self.money(payments().map(|payment| payment.seller_receives).sum());
        let pays = self.money(payments().map(|payment| payment.buyer_pays).sum());
        self.by_side(
            text!(
                "In all it sells {accepted} of {offered} MWh and receives {receives}.",
                "Всего продано {accepted} из {offered} МВт·ч, к получению {receives}."
            ),
            text!(
                "In all it buys {accepted} of {offered} MWh and pays {pays}.",
                "Всего куплено {accepted} из {offered} МВт·ч, к оплате {pays}."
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

    /// With no groups of digits, as it would be typed into a bid.
    fn plain(&self, number: Exact) -> String {
        number.to_string().replace('.', if self.lang == Lang::Ru { "," } else { "." })
    }

    fn mwh(&self, volume: Steps) -> String {
        self.plain(self.explanation.auction.case.terms.volume_step.mwh(volume))
    }

    fn money(&self, amount: Money) -> String {
        let currency = &self.explanation.auction.case.terms.currency;
        format!("{} {currency}", numbers::number(amount.exact(), self.lang))
    }
}
