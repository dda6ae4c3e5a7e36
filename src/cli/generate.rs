//! `crossclear generate`.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::value_parser;
use jiff::ToSpan;
use jiff::civil::Date;
use serde_json::json;

use super::{Console, Exit};
use crate::auction::Auction;
use crate::base::error::Error;
use crate::base::text::text;
use crate::folder::manifest::{Hashes, Manifest};
use crate::folder::publish::Destination;
use crate::input::read_topology;
use crate::input::write::{Form, check_ids, files_in};
use crate::lab::generate::{FIRST_DATE, Family, Recipe, check_series, dense_mesh};

pub const MOST_BIDS: i64 = 1_000_000;

/// Write a seeded, illustrative case, or a run of days
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  crossclear generate --family indivisible --bids 200 --seed 7 \
                        --out day\n  crossclear generate --days 365 --date 2027-01-01 --out days"
)]
pub struct Args {
    /// The case's folder; with --days, it gets a folder for each date
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The kind of book
    #[arg(long, value_enum, default_value = "ordinary")]
    family: Family,
    /// How many bids each hour has
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = value_parser!(u32).range(0..=MOST_BIDS))]
    bids: u32,
    /// The smallest volume that can be traded, in MWh
    #[arg(long, value_enum, value_name = "MWH", default_value = "0.001")]
    volume_step: Step,
    /// One seed gives the same bytes on every machine
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many hours a day has
    #[arg(long, value_name = "N", default_value_t = 24, value_parser = value_parser!(u8).range(1..=25))]
    hours: u8,
    /// The delivery day, or the first of the run
    #[arg(long, default_value_t = FIRST_DATE, value_parser = date)]
    date: Date,
    /// Write a run of this many days, with weekly and seasonal shapes
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=36_600))]
    days: Option<u16>,
    /// Write the run as one series: a single case whose tables have a column of dates
    #[arg(long, requires = "days")]
    series: bool,
    /// A file of zones and sections [default: the built-in models/eaeu.toml, or the family's mesh]
    #[arg(long, value_name = "FILE")]
    topology: Option<PathBuf>,
    /// Use a dense random mesh of this many zones as the topology
    #[arg(long, value_name = "N", conflicts_with = "topology", value_parser = value_parser!(u8).range(2..=30))]
    zones: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Step {
    #[value(name = "0.001")]
    Fine,
    #[value(name = "1")]
    Whole,
}

fn date(text: &str) -> Result<Date, &'static str> {
    let date = text.parse().ok().filter(|date: &Date| (1970..=9000).contains(&date.year()));
    date.ok_or("give a date from 1970 to 9000, such as 2027-01-15")
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let destination = Destination::claim(&args.out, "case")?;
    let recipe = recipe(args)?;
    // A case past the limits on routes or model bids is refused before anything is written.
    let first = Auction::open(&recipe.day(args.date)?)?.case;
    let days = args.days.unwrap_or(1);
    if args.series {
        check_series(&first, days.into())?;
    }
    let progress = console.progress(days.into());
    let mut draft = destination.begin()?;
    let mut tables: Vec<File> = Vec::new();
    for date in args.date.series(1.day()).take(days.into()) {
        let form = match args.series {
            false => Form::Day,
            true if date == args.date => Form::FirstOfSeries,
            true => Form::LaterInSeries,
        };
        let mut files = files_in(form, &recipe.day(date)?, &recipe.note());
        if args.series {
            if tables.is_empty() {
                let created = files.iter().map(|file| draft.create(&file.name));
                tables = created.collect::<Result<_, _>>()?;
            }
            // Only the first day has a `market.toml`, which comes first.
            for (table, file) in tables.iter_mut().rev().zip(files.iter().rev()) {
                table.write_all(&file.bytes).map_err(Error::io(&args.out.join(&file.name)))?;
            }
        } else {
            if args.days.is_some() {
                files.iter_mut().for_each(|file| file.name = format!("{date}/{}", file.name));
            }
            draft.write(&files)?;
        }
        progress.inc(1);
    }
    drop(tables);
    let (family, bids, seed) = (args.family.as_str(), args.bids, args.seed);
    let mut details = json!({
        "illustrative": true, "family": family, "bids": bids, "seed": seed,
        "hours": args.hours, "date": args.date.to_string(), "days": days,
    });
    draft.commit(Manifest::new(Hashes::new(), details.clone()))?;
    progress.finish_and_clear();

    let out = args.out.display();
    details["out"] = out.to_string().into();
    let words = text!(
        "Wrote {out} (illustrative): family {family}, bids an hour: {bids}, days: {days}, seed {seed}",
        "Записано в {out} (условные данные): семейство {family}, заявок в час: {bids}, суток: {days}, начальное число (seed) {seed}"
    );
    console.result(|lang| words.get(lang).into(), || details);
    Ok(Exit::Done)
}

fn recipe(args: &Args) -> Result<Recipe, Error> {
    let mut recipe = Recipe::new(args.family, args.bids as usize, args.seed);
    recipe.hours = args.hours.into();
    recipe.is_in_whole_mwh = args.volume_step == Step::Whole;
    if let Some(path) = &args.topology {
        recipe.topology = Arc::new(read_topology(path)?);
        check_ids(&recipe.topology)?;
    } else if let Some(zones) = args.zones {
        recipe.topology = Arc::new(dense_mesh(zones.into(), args.seed));
    }
    Ok(recipe)
}
