//! `crossclear routes`.

use std::ops::Range;

use serde_json::{Value, json};

use super::case::CaseArgs;
use super::{Console, Exit};
use crate::auction::Auction;
use crate::auction::case::{Case, Checked, Column, Scope, Side};
use crate::auction::routing::{Route, Routes, model_price, transit_rates};
use crate::base::error::Error;
use crate::base::fault::{Fault, excerpt, suggestion};
use crate::base::text::{Lang, Text, aligned, printable, text};
use crate::base::units::Price;
use crate::tables::write::numbers::number;

/// List the routes and transit rates open to a zone, or the model bids of one bid
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  crossclear routes testcases/eaeu-day --zone BY\n  \
                        crossclear routes testcases/eaeu-day --bid KZ-SOUTH --hour 19")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The zone whose sell and buy routes are listed
    #[arg(long, required_unless_present = "bid", conflicts_with = "bid")]
    zone: Option<String>,
    /// The bid whose model bids are listed
    #[arg(long)]
    bid: Option<String>,
    /// Only this hour
    #[arg(long)]
    hour: Option<u32>,
}

/// One route in one hour.
struct Line {
    hour: u32,
    route: usize,
    /// `None` where a leg has no tariff, which closes the route.
    rate: Option<Price>,
    /// The bid's own, at the route's section.
    price: Option<Price>,
}

struct Listing<'a> {
    case: &'a Case,
    routes: &'a [Route],
    title: Text,
    lines: Vec<Line>,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let loaded = args.case.load(console)?;
    let case = &loaded.case;
    let hours = match args.hour {
        Some(number) => {
            checked(case, |scope| scope.hour(number.into())).map(|hour| hour..hour + 1)?
        }
        None => 0..case.terms.hours,
    };
    if let Some(id) = &args.bid {
        let auction = Auction::open(case)?;
        let listing = of_bid(&auction, id, hours)?;
        console.result(|lang| listing.model_bids(lang), || listing.json());
    } else {
        let id = args.zone.as_deref().unwrap_or_default();
        let zone = checked(case, |scope| scope.zone(id, Column::Zone))?;
        let routes = Routes::find(&case.topology, [(Side::Sell, zone), (Side::Buy, zone)])
            .map_err(|fault| *fault)?;
        let listing = of_zone(case, &routes, id, hours);
        console.result(|lang| listing.rates(lang), || listing.json());
    }
    Ok(Exit::Done)
}

/// Checks an argument as a table's value would be checked.
fn checked<T>(case: &Case, check: impl FnOnce(Scope) -> Checked<T>) -> Result<T, Error> {
    let scope = Scope { terms: &case.terms, topology: &case.topology };
    check(scope).map_err(|flaw| flaw.fault(scope, None, None).at(Default::default()).into())
}

fn of_zone<'a>(case: &'a Case, routes: &'a Routes, id: &str, hours: Range<usize>) -> Listing<'a> {
    let lines = hours.flat_map(|hour| {
        let rates = transit_rates(routes, &case.tariffs, hour).into_iter().enumerate();
        rates.map(move |(route, rate)| Line {
            hour: case.terms.hour_number(hour),
            route,
            rate,
            price: None,
        })
    });
    let mut lines: Vec<Line> = lines.collect();
    lines.sort_by_key(|line| line.route);
    let title = text!("Routes of zone {id}", "Маршруты зоны {id}");
    Listing { case, routes: routes.all(), title, lines }
}

fn of_bid<'a>(auction: &'a Auction, id: &str, hours: Range<usize>) -> Result<Listing<'a>, Error> {
    let case = &auction.case;
    if let Some(rejection) =
        auction.admission.rejections.iter().find(|rejection| rejection.bid == id)
    {
        let Text { en, ru } = &rejection.fault.problem;
        let problem = text!(
            "bid {id} is rejected, and so has no model bids: {en}",
            "заявка {id} отклонена, поэтому модельных заявок у неё нет: {ru}"
        );
        return Err(Fault { problem, ..rejection.fault.clone() }.into());
    }
    let bid = case.book.bids.iter().find(|bid| bid.id == id).ok_or_else(|| {
        let remedy = suggestion(id, case.book.bids.iter().map(|bid| bid.id.as_str()))
            .unwrap_or_else(|| {
                text!("take an id from the table of bids", "возьмите номер из таблицы заявок")
            });
        let id = excerpt(id);
        Fault::new(
            "unknown bid",
            text!("unknown bid \"{id}\"", "неизвестная заявка «{id}»"),
            remedy,
        )
    })?;
    let mut lines = Vec::new();
    for hour in hours {
        let rates = auction.transit_rates(hour);
        for quote in case.book.quotes_in_hour(bid, hour) {
            lines.extend(auction.routes.at(bid.side, bid.zone, quote.section).iter().map(
                |route| {
                    let (hour, route) = (case.terms.hour_number(hour), route.index());
                    Line { hour, route, rate: rates[route], price: Some(quote.price) }
                },
            ));
        }
    }
    lines.sort_by_key(|line| (line.hour, line.route));
    let title = text!("Model bids of {id}", "Модельные заявки по заявке {id}");
    Ok(Listing { case, routes: auction.routes.all(), title, lines })
}

impl Listing<'_> {
    /// A row for each route and each run of hours with one rate.
    fn rates(&self, lang: Lang) -> String {
        let heads = text!(
            "side|section|route|hours|transit rate",
            "сторона|сечение|маршрут|часы|тариф за транзит"
        );
        let runs = self.lines.chunk_by(|a, b| (a.route, a.rate) == (b.route, b.rate));
        let rows = runs.map(|run| {
            let (line, last) = (&run[0], run[run.len() - 1].hour);
            let side = match self.routes[line.route].side {
                Side::Sell => text!("sell", "продажа"),
                Side::Buy => text!("buy", "покупка"),
            };
            let hours =
                if run.len() == 1 { last.to_string() } else { format!("{}-{last}", line.hour) };
            let [section, route] = self.names(line).map(|name| printable(name).into_owned());
            [side.get(lang).to_owned(), section, route, hours, rate(line, lang)]
        });
        self.table(&heads, rows, lang)
    }

    fn model_bids(&self, lang: Lang) -> String {
        let heads = text!(
            "hour|section|route|price|transit rate|model price",
            "час|сечение|маршрут|цена|тариф за транзит|модельная цена"
        );
        let rows = self.lines.iter().map(|line| {
            let [price, model_price] = [line.price, self.model_price(line)]
                .map(|price| price.map(|price| number(price.exact(), lang)).unwrap_or_default());
            let [section, route] = self.names(line).map(|name| printable(name).into_owned());
            [line.hour.to_string(), section, route, price, rate(line, lang), model_price]
        });
        self.table(&heads, rows, lang)
    }

    fn table<const N: usize>(
        &self,
        heads: &Text,
        rows: impl Iterator<Item = [String; N]>,
        lang: Lang,
    ) -> String {
        let title = printable(self.title.get(lang));
        if self.lines.is_empty() {
            return text!("{title}: none", "{title}: нет").get(lang).to_owned();
        }
        let mut heads = heads.get(lang).split('|');
        let heads = std::array::from_fn(|_| heads.next().unwrap_or_default().to_owned());
        let rows: Vec<_> = [heads].into_iter().chain(rows).collect();
        format!("{title}\n{}", aligned(&rows, 3).join("\n"))
    }

    fn json(&self) -> Value {
        let exact = |price: Option<Price>| price.map(|price| price.exact().to_string());
        let line = |line: &Line| {
            let [section, route] = self.names(line);
            json!({
                "hour": line.hour,
                "side": self.routes[line.route].side.as_str(),
                "section": section,
                "route": route,
                "open": line.rate.is_some(),
                "transit_rate": exact(line.rate),
                "price": exact(line.price),
                "model_price": exact(self.model_price(line)),
            })
        };
        json!({ "routes": self.lines.iter().map(line).collect::<Value>() })
    }

    /// The section at which the price counts, and the route.
    fn names(&self, line: &Line) -> [&str; 2] {
        let route = &self.routes[line.route];
        [&self.case.topology.section(route.priced_at).id, &route.label]
    }

    fn model_price(&self, line: &Line) -> Option<Price> {
        Some(model_price(self.routes[line.route].side, line.price?, line.rate?))
    }
}

fn rate(line: &Line, lang: Lang) -> String {
    let closed = || text!("closed: no tariff", "закрыт: нет тарифа").get(lang).to_owned();
    line.rate.map_or_else(closed, |rate| number(rate.exact(), lang))
}
