//! `crossclear study`.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::clear::Solving;
use super::documents::format_parser;
use super::{Console, Exit};
use crate::base::error::Error;
use crate::base::text::{Lang, printable, text};
use crate::study::{self, Shard, Study, StudyResult, Style};
use crate::tables::write::csv::Dialect;
use crate::tables::write::files::Format;

/// Clear many days under what-if scenarios, and sum what changes
///
/// A study that was stopped goes on where it was when the same command is run again. The time
/// limit is for one day in one scenario.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crossclear study testcases/study/study.toml --out west-north
  crossclear study testcases/study/study.toml --write-case \"West-North link\" --date 2027-01-20 --out day")]
pub struct Args {
    /// The study file
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// The result's folder; an earlier result there is built on, then replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Clear only every N-th day from the I-th, into DIR/shard-I-of-N, for `crossclear merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Sum the sound days, and name the broken ones in the result
    #[arg(long)]
    skip_broken: bool,
    /// Also write each hour's welfare, prices and flows
    #[arg(long)]
    by_hour: bool,
    /// Also write each participant's trade and gain
    #[arg(long)]
    by_participant: bool,
    #[command(flatten)]
    style: StyleFlags,
    /// Solve nothing, and write one day of this scenario into DIR as a case
    #[arg(long, value_name = "SCENARIO")]
    #[arg(conflicts_with_all = ["shard", "by_hour", "by_participant", "format", "russian_csv"])]
    write_case: Option<String>,
    /// The day for --write-case: its date, or its name in cases.csv
    #[arg(long, value_name = "DAY", requires = "write_case")]
    date: Option<String>,
    #[command(flatten)]
    solving: Solving,
}

#[derive(clap::Args)]
pub struct StyleFlags {
    /// Write the tables in these formats too: study.xlsx or study.json
    #[arg(long, value_delimiter = ',', value_parser = format_parser())]
    format: Vec<Format>,
    /// Write CSV that Excel with Russian settings opens by double click
    #[arg(long)]
    russian_csv: bool,
}

impl StyleFlags {
    pub fn style(&self, lang: Lang) -> Style {
        let dialect = if self.russian_csv { Dialect::RussianExcel } else { Dialect::Plain };
        Style { formats: self.format.clone(), dialect, lang }
    }
}

impl study::Progress for ProgressBar {
    fn expect(&self, steps: u64) {
        self.set_length(steps);
    }

    fn begin_day(&self, name: &str) {
        self.set_message(printable(name).into_owned());
    }

    fn advance(&self) {
        self.inc(1);
    }

    fn skip(&self, steps: u64) {
        self.dec_length(steps);
    }
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let mut study = Study::file(&args.study)
        .out(args.out.clone())
        .settings(args.solving.settings())
        .skip_broken(args.skip_broken)
        .by_hour(args.by_hour)
        .by_participant(args.by_participant);
    study.style = args.style.style(console.lang);
    if let Some(scenario) = &args.write_case {
        return write_case(&study, scenario, args, console);
    }
    let progress = console.progress(0);
    let result = study.run_part(args.shard, &progress);
    progress.finish_and_clear();
    Ok(tell(&result?, console))
}

fn write_case(
    study: &Study,
    scenario: &str,
    args: &Args,
    console: &Console,
) -> Result<Exit, Error> {
    let as_written = |day: &String| super::case::day(day).map_or(day.clone(), |d| d.to_string());
    let day = args.date.as_ref().map(as_written);
    let warning = study.write_case(scenario, day.as_deref(), &args.out)?;
    warning.iter().for_each(|warning| console.warn(&warning.0));
    let out = args.out.to_string_lossy();
    let words = text!("The case is in {out}.", "Исходные данные записаны в {out}.");
    console.result(|lang| words.get(lang).into(), || serde_json::json!({ "out": out }));
    Ok(Exit::Done)
}

pub fn tell(result: &StudyResult, console: &Console) -> Exit {
    result.warnings().for_each(|warning| console.warn(&warning.0));
    console.result(|lang| result.summary(lang), || result.json());
    if result.is_optimal() { Exit::Done } else { Exit::OnlyFeasible }
}
