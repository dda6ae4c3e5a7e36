//! An hour for other programs to solve.

use super::formats::Listing;
use super::names::Meaning;
use super::plain;
use crate::auction::Auction;
use crate::auction::clearing::ClearedHour;
use crate::folder::OutputFile;
use crate::solver::milp::model::{Model, Pins};
use crate::solver::milp::program::{Domain, Wholeness};
use crate::tables::write::Cell;
use crate::tables::write::csv::{CsvWriter, Dialect};

/// The model of criterion 1 as MPS and as LP, and the table of its columns' names.
pub fn hour_files(auction: &Auction, hour: usize, wholeness: Wholeness) -> [OutputFile; 3] {
    let problem = auction.problem(hour);
    let model = Model::new(&problem, &Pins::at_first(&problem));
    let meaning = |variable| Meaning::of(variable, auction, &problem);
    let listing =
        Listing::new(&model, wholeness, |column, variable| meaning(variable).name(column));

    let columns = ["name", "kind", "bid", "route", "price", "mwh_per_unit"];
    let mut table = CsvWriter::new(Dialect::Plain, &columns);
    for (column, listed) in model.program.columns.iter().zip(&listing.columns) {
        let Meaning { kind, bid, route, price } = meaning(column.variable);
        table.row(&[
            Cell::Text(&listed.name),
            Cell::Text(kind),
            bid.map_or(Cell::Empty, Cell::Text),
            route.as_deref().map_or(Cell::Empty, Cell::Text),
            price.map_or(Cell::Empty, |price| Cell::Number(price.exact())),
            match listed.domain {
                Domain::Binary => Cell::Empty,
                Domain::Whole => Cell::Number(problem.step.scaled(1)),
                Domain::Continuous => 1.into(),
            },
        ]);
    }
    let number = auction.case.terms.hour_number(hour);
    [(".mps", listing.mps().into()), (".lp", listing.lp().into()), ("-names.csv", table.finish())]
        .map(|(ending, bytes)| OutputFile { name: format!("hour-{number}{ending}"), bytes })
}

/// The hour as plain JSON, with our result.
pub fn json_file(auction: &Auction, hour: usize, cleared: &ClearedHour) -> OutputFile {
    let problem = auction.kept_or_formed(hour, cleared.problem.as_ref());
    let mut json = plain::problem(auction, &problem);
    json["optimum"] = plain::optimum(&problem, cleared);
    let name = format!("hour-{}.json", auction.case.terms.hour_number(hour));
    OutputFile { name, bytes: format!("{json}\n").into_bytes() }
}
