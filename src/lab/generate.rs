//! Seeded, illustrative cases of any size on any topology.
//!
//! Only whole-number arithmetic is used, so one seed gives the same case on every machine.

mod bids;
mod blocks;
mod family;
mod grid;
mod load_profile;
mod public;
pub mod random;

use std::sync::Arc;

use jiff::civil::{Date, date};
use rust_decimal::Decimal;

pub use family::Family;
pub use grid::dense_mesh;
pub use public::Generator;

use crate::auction::case::{Book, Case, Terms, Topology};
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::text;
use crate::base::units::Steps;
use crate::folder::OutputFile;
use crate::input::eaeu_topology;
use crate::input::write::{Form, files_in};
use random::{Random, Stream};

/// The size of the `mesh` family's grid, unless another is asked for.
pub const MESH_ZONES: usize = 6;
pub const FIRST_DATE: Date = date(2027, 1, 15);

/// What to generate. The seed determines the traders and the grid, and the date what they
/// do that day, so a day is the same whichever run of days it is part of.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub family: Family,
    /// In each hour.
    pub bids: usize,
    pub seed: u64,
    pub hours: usize,
    /// Whether the volume step is 1 MWh, and not 0.001.
    pub is_in_whole_mwh: bool,
    pub topology: Arc<Topology>,
}

impl Recipe {
    /// Days of 24 hours on the family's own grid.
    pub fn new(family: Family, bids: usize, seed: u64) -> Self {
        let topology =
            if family == Family::Mesh { dense_mesh(MESH_ZONES, seed) } else { eaeu_topology() };
        Self { family, bids, seed, hours: 24, is_in_whole_mwh: false, topology: Arc::new(topology) }
    }

    /// Fails where no bid could name a price, or the book would be too large to read back.
    pub fn day(&self, date: Date) -> Result<Case, Error> {
        if self.topology.markets().next().is_none() {
            let problem = text!(
                "the topology has no interstate section, so there is nothing to bid at",
                "в топологии нет межгосударственных сечений, поэтому заявки подать некуда"
            );
            let remedy = text!("link zones of two states", "соедините зоны двух государств");
            return Err(Fault::new("no market", problem, remedy).into());
        }
        let mut terms = Terms::new(date, "RUB".into(), self.family.counterflow_coefficient());
        terms.hours = self.hours;
        check_rows(self.bids.saturating_mul(self.hours))?;
        let (mut book, capacities, tariffs) = if let Some(mix) = blocks::mix(self.family) {
            terms.price_floor = Some(Decimal::ZERO);
            terms.price_cap = Some(blocks::PRICE_CAP.into());
            (blocks::book(self, mix, &terms), blocks::capacities(self, date), blocks::tariffs(self))
        } else {
            (bids::book(self, &terms), grid::capacities(self, date), grid::tariffs(self))
        };
        check_rows(book.quotes.len())?;
        if self.is_in_whole_mwh {
            terms.set_volume_step(Decimal::ONE).map_err(|fault| *fault)?;
            round_to_whole_mwh(&mut book);
        }
        let (book, topology) = (Arc::new(book), self.topology.clone());
        Ok(Case { book, capacities, tariffs, terms, topology, collateral: None })
    }

    /// The first lines of a generated `market.toml`.
    pub fn note(&self) -> String {
        let Self { family, bids, seed, .. } = self;
        format!(
            "Illustrative: every bid, capacity and tariff here is made up.\n\
             Generated: family {}, {bids} bids an hour, seed {seed}.",
            family.as_str()
        )
    }

    /// A bid's mean volume, in kWh. Beyond a hundred bids the market stays the same size and
    /// the bids get smaller; round lots keep their size and the grid grows.
    fn typical_volume(&self) -> i64 {
        match self.family {
            Family::RoundLots => 30_000,
            _ => (12_000_000 / self.bids.max(100) as i64).max(20),
        }
    }

    fn rng(&self, stream: Stream) -> Random {
        Random::new(self.seed, stream)
    }
}

/// From steps of a kWh to steps of a MWh. No bid loses its whole volume.
fn round_to_whole_mwh(book: &mut Book) {
    for quote in &mut book.quotes {
        quote.volume = Steps(((quote.volume.0 + 500) / 1000).max(1));
        quote.min_volume = Steps((quote.min_volume.0 + 500) / 1000);
    }
}

/// Refuses a series of so many days like this one if it could not be read back.
pub fn check_series(day: &Case, days: usize) -> Result<(), Error> {
    let files = files_in(Form::LaterInSeries, day, "");
    let (most_days, most_rows, most_mib) =
        (limits::DAYS, limits::SERIES_ROWS, limits::SERIES_FILE_MIB);
    let is_within = |file: &OutputFile| {
        let rows = memchr::memchr_iter(b'\n', &file.bytes).count();
        rows * days < most_rows && file.bytes.len() * days < most_mib << 20
    };
    if days <= most_days && files.iter().all(is_within) {
        return Ok(());
    }
    let problem = text!(
        "the series would pass the limit of {most_days} days, or of {most_rows} rows or {most_mib} MiB in a table",
        "серия превысила бы предел в {most_days} суток либо в {most_rows} строк или {most_mib} МиБ в таблице"
    );
    let remedy = text!(
        "ask for fewer days or bids, or leave out --series",
        "уменьшите число суток или заявок либо уберите --series"
    );
    Err(Fault::new("too many bids", problem, remedy).into())
}

fn check_rows(rows: usize) -> Result<(), Error> {
    let limit = limits::ROWS;
    if rows < limit {
        return Ok(());
    }
    let problem = text!(
        "bids.csv would pass the limit of {limit} rows in a table",
        "в bids.csv было бы больше строк, чем допускает предел: {limit}"
    );
    let remedy = text!("ask for fewer bids or hours", "уменьшите число заявок или часов");
    Err(Fault::new("too many bids", problem, remedy).into())
}
