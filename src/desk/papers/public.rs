//! What anyone may fetch. It is rendered once, so that no stranger can make the desk work.

use std::collections::BTreeMap;

use jiff::civil::Date;
use rayon::prelude::*;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::file;
use crate::auction::clearing::{Clearing, Market};
use crate::base::text::Lang;
use crate::desk::Desk;
use crate::desk::days::Day;
use crate::desk::refusal::{Outcome, Refusal};
use crate::desk::store::Sql;
use crate::results::documents::{Format, contents};
use crate::results::report::indices::{TradedHour, of_market};
use crate::results::report::{self, Audience};
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};

pub const DIGESTS: &str = "digests.json";
const PRICES: &str = "prices.json";

#[derive(Serialize, ToSchema)]
pub struct Prices {
    currency: String,
    /// The earliest first.
    days: Vec<DayPrices>,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct DayPrices {
    date: String,
    first_hour: u32,
    /// Those that had a price in some hour.
    markets: Vec<MarketPrices>,
}

#[derive(Serialize, Deserialize, ToSchema)]
struct MarketPrices {
    section: String,
    from: String,
    to: String,
    /// By hour.
    prices: Vec<Option<String>>,
    volumes: Vec<String>,
    /// The day's `base`, `peak` and `weighted` price.
    indices: BTreeMap<String, Option<String>>,
}

/// The name under which the public paper with this extension is stored.
pub fn name(extension: &str, lang: Lang) -> String {
    let lang = if lang == Lang::Ru && extension != "json" { "ru" } else { "en" };
    format!("public.{lang}.{extension}")
}

/// Each with its name.
pub fn render(clearing: &Clearing) -> Outcome<Vec<(String, Vec<u8>)>> {
    let kinds = [
        ("json", Lang::En),
        ("xlsx", Lang::En),
        ("xlsx", Lang::Ru),
        ("html", Lang::En),
        ("html", Lang::Ru),
    ];
    let papers = kinds.into_par_iter().map(|(extension, lang)| {
        let bytes = match extension {
            "json" => file(&contents::public(clearing, lang), Format::Json, lang)?,
            "xlsx" => file(&contents::public(clearing, lang), Format::Xlsx, lang)?,
            _ => report::render(clearing, Audience::Public, lang).into_bytes(),
        };
        Ok((name(extension, lang), bytes))
    });
    let mut papers = papers.collect::<Outcome<Vec<_>>>()?;
    papers.push((PRICES.into(), serde_json::to_vec(&prices(clearing)?)?));
    Ok(papers)
}

fn prices(clearing: &Clearing) -> Outcome<DayPrices> {
    let terms = &clearing.auction.case.terms;
    let hours: Vec<Vec<Market>> = clearing.hours().map(|hour| hour.markets().collect()).collect();
    let mut markets = Vec::new();
    for (index, first) in hours.iter().take(1).flatten().enumerate() {
        let own = || hours.iter().map(|markets| &markets[index]);
        let traded = own().enumerate().filter_map(|(index, market)| {
            let volume = terms.volume_step.steps(market.volume)?.0.into();
            Some(TradedHour { index, price: market.price?.into(), volume })
        });
        let traded: Vec<TradedHour> = traded.collect();
        if !traded.is_empty() {
            markets.push(MarketPrices {
                section: first.crossing.section.into(),
                from: first.crossing.from.into(),
                to: first.crossing.to.into(),
                prices: own().map(|market| market.price.map(|price| price.to_string())).collect(),
                volumes: own().map(|market| market.volume.to_string()).collect(),
                indices: serde_json::from_value(of_market(&traded, terms.hours))?,
            });
        }
    }
    Ok(DayPrices { date: terms.date.to_string(), first_hour: terms.first_hour, markets })
}

pub fn stored(db: &Connection, date: Date, name: &str) -> Outcome<Vec<u8>> {
    Day::get(db, date)?.check_is_published()?;
    let sql = "SELECT bytes FROM papers WHERE date = ? AND name = ?";
    let found = db.one(sql, (date.to_string(), name), |row| Ok(row.get(0)?))?;
    found.ok_or_else(|| Refusal::failure(format!("{name} of {date} is not stored")))
}

impl Desk {
    pub fn public_paper(&self, date: Date, name: &str) -> Outcome<Vec<u8>> {
        self.store.read(|db| stored(db, date, name))
    }

    /// The latest `most` published days between the two dates.
    pub fn prices(&self, [from, to]: [Date; 2], most: u32) -> Outcome<Prices> {
        let sql = "SELECT bytes FROM papers WHERE date BETWEEN ? AND ? AND name = ? ORDER BY date DESC LIMIT ?";
        let read = |row: &rusqlite::Row| Ok(serde_json::from_slice(&row.get::<_, Vec<u8>>(0)?)?);
        let mut days = self
            .store
            .read(|db| db.all(sql, (from.to_string(), to.to_string(), PRICES, most), read))?;
        days.reverse();
        Ok(Prices { currency: self.settings().currency.clone(), days })
    }
}

impl Prices {
    pub fn csv(&self) -> Vec<u8> {
        let mut csv = CsvWriter::new(
            Dialect::Plain,
            &["date", "hour", "section", "from", "to", "price", "volume"],
        );
        let number = |text: &str| {
            text.parse::<rust_decimal::Decimal>().map_or(Cell::Empty, |n| Cell::Number(n.into()))
        };
        for day in &self.days {
            for MarketPrices { section, from, to, prices, volumes, .. } in &day.markets {
                for (hour, (price, volume)) in (day.first_hour..).zip(prices.iter().zip(volumes)) {
                    let [date, section, from, to] =
                        [&day.date, section, from, to].map(|text| Cell::Text(text));
                    let price = price.as_deref().map_or(Cell::Empty, number);
                    csv.row(&[date, hour.into(), section, from, to, price, number(volume)]);
                }
            }
        }
        csv.finish()
    }
}
