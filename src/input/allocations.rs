//! A table of volumes from another solver.

use std::path::Path;
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::schema::LAYOUT;
use super::{LoadedCase, market_file};
use crate::auction::case::{self, Terms};
use crate::base::error::Error;
use crate::base::fault::cell::Label;
use crate::base::fault::{Fault, excerpt, suggestion};
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::tables::formula::unguard;
use crate::tables::read::{
    Column, Conventions, ENERGY, Findings, Folder, Kind, Layout, Quantity, Schema, Source, Stated,
    Tables, read_file,
};

const BID: Column = Column::new(case::Column::Bid.label(), Kind::Text);
const HOUR: Column = Column::new(case::Column::Hour.label(), Kind::Hour);
const ROUTE: Column = Column::new(Label::new("route", "маршрут"), Kind::Text);
const VOLUME: Column =
    Column::new(case::Column::Volume.label(), Kind::Number(Quantity::Amount(&ENERGY)));
/// A result's own table has it. It follows from the case, and is not read.
const MODEL_PRICE: Column = Column {
    synonyms: &["цена модельной заявки"],
    is_optional: true,
    may_be_empty: true,
    ..Column::new(
        Label::new("model_price", "модельная цена"),
        Kind::Number(Quantity::Price(&ENERGY)),
    )
};
const DATE: Column = Column {
    synonyms: &["delivery_date", "delivery date", "дата поставки"],
    is_optional: true,
    may_be_empty: true,
    ..Column::new(case::Column::Date.label(), Kind::Date)
};
const ALLOCATIONS: Schema = Schema {
    synonyms: &["отобранные заявки"],
    ..Schema::new(
        Label::new("allocations", "исполненные заявки"),
        &[BID, HOUR, ROUTE, VOLUME, MODEL_PRICE, DATE],
    )
};
const ALONE: Layout = Layout { tables: &[&ALLOCATIONS], ..LAYOUT };

pub struct Allocations {
    pub file: Arc<str>,
    /// No two have the same hour, bid and route. Each names a bid of the case.
    pub rows: Vec<AllocationRow>,
    pub warnings: Vec<Text>,
}

pub struct AllocationRow {
    pub line: u32,
    /// Its index.
    pub hour: usize,
    pub bid: String,
    pub route: String,
    pub volume: Decimal,
}

/// Reads the file, or the `allocations.csv` of a folder.
pub fn read_allocations(loaded: &LoadedCase, path: &Path) -> Result<Allocations, Error> {
    let path = if path.is_dir() { &path.join("allocations.csv") } else { path };
    let source = read_file(path, &path.to_string_lossy(), limits::FILE_MIB).map_err(|f| *f)?;
    // Another program wrote it, so the case's notation counts only where it does not read without.
    let stated = stated_by(loaded);
    let plain = Stated { ignored: stated.ignored.clone(), ..Stated::default() };
    read(loaded, &source, plain).or_else(|error| read(loaded, &source, stated).or(Err(error)))
}

fn stated_by(loaded: &LoadedCase) -> Stated {
    let settings = loaded.sources.iter().filter(|file| file.bytes.len() <= limits::TOML_MIB << 20);
    let folder = Folder::in_memory(settings.map(|file| (&*file.name, &*file.bytes)));
    let market = market_file::read(&folder, &mut Findings::default());
    market.map(|market| market.conventions.stated).unwrap_or_default()
}

fn read(loaded: &LoadedCase, source: &Source, stated: Stated) -> Result<Allocations, Error> {
    let (terms, book) = (&loaded.case.terms, &loaded.case.book);
    let conventions = Conventions {
        layout: &ALONE,
        day: Some(terms.date),
        ..market_file::conventions(terms, stated)
    };
    let mut findings = Findings::default();
    let mut tables = Tables::of_file(source, &conventions, &mut findings).into_joined();
    let Some(table) = tables.first_mut().and_then(|joined| joined.parts.first_mut()) else {
        return Err(findings.faults.into());
    };
    let date = table.present(DATE.name).cloned();
    date.iter().for_each(|field| table.settle_date_order(field));
    let (table, mut of_other_days) = (&*table, 0);

    let ids = book.bids.iter().map(|bid| &*bid.id).chain(book.malformed.iter().map(|r| r.bid()));
    let known: FxHashSet<&str> = ids.clone().collect();
    let [bid, hour, route, volume] = [BID, HOUR, ROUTE, VOLUME].map(|own| table.field(own.name));
    let (mut rows, mut lines) = (Vec::new(), FxHashMap::default());
    table.read_rows(
        &mut findings,
        |id| known.contains(id),
        |row, faults| {
            let day = date.as_ref().map_or(Ok(None), |field| row.date(field))?;
            if day.is_some_and(|day| day != terms.date) {
                of_other_days += 1;
                return Ok(());
            }
            let (id, route, line) = (row.name(bid)?, unguard(row.name(route)?), row.line());
            let id = if known.contains(id) { id } else { unguard(id) };
            let (number, volume) = (row.hour(hour)?.unwrap_or(-1), row.number(volume)?);
            let mut refuse = |kind, words: &dyn Fn() -> [Text; 2]| {
                faults.push_with(kind, || {
                    let [problem, remedy] = words();
                    Fault::new(kind, problem, remedy).at(table.place(Some(line)))
                });
            };
            let index = u32::try_from(number).ok().and_then(|number| terms.hour_index(number));
            match (index, *lines.entry((number, id, route)).or_insert(line)) {
                (None, _) => refuse("unknown hour", &|| unknown_hour(number, terms)),
                _ if !known.contains(id) => refuse("unknown bid", &|| unknown_bid(id, ids.clone())),
                (_, first) if first != line => refuse("row twice", &|| repeated(first)),
                (Some(hour), _) => {
                    rows.push(AllocationRow {
                        line,
                        hour,
                        bid: id.into(),
                        route: route.into(),
                        volume,
                    });
                }
            }
            Ok(())
        },
    );
    if findings.faults.count() > 0 {
        return Err(findings.faults.into());
    }
    let (file, day) = (table.label.clone(), terms.date);
    if of_other_days > 0 && rows.is_empty() {
        let problem = text!("the table has no row for {day}", "в таблице нет строк на {day}");
        let remedy = text!(
            "add that day's rows, or correct the date",
            "добавьте строки этих суток или исправьте дату"
        );
        return Err(Fault::new("no day", problem, remedy).in_file(&file).into());
    }
    if of_other_days > 0 {
        findings.warn(text!(
            "{file}: rows of other days are passed over: {of_other_days}",
            "{file}: пропущено строк других суток: {of_other_days}"
        ));
    }
    Ok(Allocations { file, rows, warnings: findings.warnings })
}

fn unknown_hour(number: i64, terms: &Terms) -> [Text; 2] {
    let (first, last) = (terms.first_hour, terms.hour_number(terms.hours - 1));
    [
        text!("the day has no hour {number}", "в сутках нет часа {number}"),
        text!("give one from {first} to {last}", "укажите час от {first} до {last}"),
    ]
}

fn unknown_bid<'a>(id: &str, ids: impl Iterator<Item = &'a str>) -> [Text; 2] {
    let remedy = suggestion(id, ids).unwrap_or_else(|| {
        text!("take an id from the table of bids", "возьмите номер из таблицы заявок")
    });
    let id = excerpt(id);
    [text!("the case has no bid \"{id}\"", "в исходных данных нет заявки «{id}»"), remedy]
}

fn repeated(first: u32) -> [Text; 2] {
    [
        text!(
            "line {first} has the same hour, bid and route",
            "в строке {first} уже указаны тот же час, заявка и маршрут"
        ),
        text!("keep one of the two", "оставьте одну из двух"),
    ]
}
