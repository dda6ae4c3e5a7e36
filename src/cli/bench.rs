//! `crossclear bench`.

mod session;

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, value_parser};

use super::clear::seconds;
use super::generate::{MOST_BIDS, Step};
use super::{Console, Exit, case};
use crate::auction::Auction;
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::text;
use crate::folder::publish::Destination;
use crate::input::CaseFiles;
use crate::lab::benchmark::selection::{Selection, chosen_hours};
use crate::lab::benchmark::suite::Suite;
use crate::lab::benchmark::{Contender, Outside, Setup, SolverKind};
use crate::lab::generate::{FIRST_DATE, Family, Recipe};
use crate::solver::milp::{Criteria, HighsOption};
use crate::solver::plugin::Plugin;
use session::Session;

/// Time solvers on the same hours, and check that they agree
#[derive(clap::Args)]
#[command(
    group = ArgGroup::new("work").args(["cases", "family", "suite"]).required(true).multiple(true),
    after_help = "Examples:\n  crossclear bench testcases/eaeu-day --solvers native,cbc --hours 8,19 \
                  --out bench\n  crossclear bench --family tight,mesh --bids 300 --seeds 1-50 \
                  --solvers native --out hunt\n  crossclear bench --suite standard --solvers native \
                  --time-limit 10 --out suite"
)]
pub struct Args {
    /// The cases' folders
    cases: Vec<PathBuf>,
    /// The day to take, where the cases are series of days
    #[arg(long, value_name = "DAY", value_parser = case::day, requires = "cases")]
    date: Option<jiff::civil::Date>,
    /// The folder for runs.csv and profile.svg; an earlier benchmark there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The solvers; ratios are to the first [default: all that this machine has]
    #[arg(long, visible_alias = "solver", value_enum, value_name = "LIST", value_delimiter = ',')]
    solvers: Vec<SolverKind>,
    /// Also run this program, as in 'scip=python3 scip.py {model} {solution} {seconds}'; {lp} or {json} may stand for {model}, which is MPS
    #[arg(long, value_name = "[NAME=]COMMAND")]
    outside: Vec<Outside>,
    /// Also run the hours of this suite, and compare with their best known welfare
    #[arg(long, value_enum, value_name = "NAME")]
    suite: Option<Suite>,
    /// The hours of each case, such as 1,5-7 [default: all]
    #[arg(long, visible_alias = "hour", value_name = "LIST")]
    hours: Option<Selection>,
    /// The time for each solver in each hour
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Make HiGHS and microlp prove criteria 4 and 5 too, and compare every volume
    #[arg(long)]
    all_criteria: bool,
    /// Options for HiGHS in place of ours, such as presolve=on,mip_allow_restart=true
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = highs_option)]
    highs_options: Vec<HighsOption>,
    /// Also run generated days of these families, without files
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',')]
    family: Vec<Family>,
    /// The sizes of the generated days, in bids an hour
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "300", requires = "family",
        value_parser = value_parser!(u32).range(0..=MOST_BIDS))]
    bids: Vec<u32>,
    /// The volume steps of the generated days, in MWh
    #[arg(
        long,
        value_enum,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "0.001",
        requires = "family"
    )]
    volume_step: Vec<Step>,
    /// The seeds of the generated days, such as 1-100
    #[arg(long, value_name = "LIST", default_value = "1", requires = "family")]
    seeds: Selection,
}

fn highs_option(text: &str) -> Result<HighsOption, &'static str> {
    let (name, value) = text.split_once('=').ok_or("write an option as NAME=VALUE")?;
    let option = HighsOption { name: name.into(), value: value.into() };
    match (option.is_accepted(), SolverKind::Highs.is_available()) {
        (true, _) => Ok(option),
        (_, true) => Err("HiGHS has no such option, or does not allow that value"),
        (_, false) => Err("HiGHS is not here; build with `--features highs`"),
    }
}

pub fn run(args: &Args, plugin: Option<Plugin>, console: &Console) -> Result<Exit, Error> {
    let destination = Destination::claim(&args.out, "bench")?;
    let criteria = if args.all_criteria { Criteria::All } else { Criteria::FirstThree };
    let setup = Setup {
        solvers: contenders(args, plugin)?,
        time_limit: args.time_limit,
        criteria,
        highs_options: args.highs_options.clone(),
    };
    // Every case is read first, so that a fault in the last does not waste the runs before it.
    let mut cases = Vec::new();
    for folder in &args.cases {
        let loaded = console.load_case(&CaseFiles::folder(folder).date(args.date))?;
        let auction = Auction::open(&loaded.case)?;
        let hours = chosen_hours(args.hours.as_ref(), &auction.case.terms)?;
        cases.push((folder.display().to_string(), auction, hours));
    }
    let generated_hours = if args.family.is_empty() {
        Vec::new()
    } else {
        let day = Recipe::new(Family::Ordinary, 0, 0).day(FIRST_DATE)?;
        chosen_hours(args.hours.as_ref(), &day.terms)?
    };
    let each_seed =
        args.family.len() * args.bids.len() * args.volume_step.len() * generated_hours.len();
    let suite = args.suite.map(Suite::hours).unwrap_or_default();
    let listed = suite.len() + cases.iter().map(|(_, _, hours)| hours.len()).sum::<usize>();
    let total = args.seeds.count().saturating_mul(each_seed as u64).saturating_add(listed as u64);

    let mut session = Session::new(setup, console, total);
    for hour in &suite {
        session.run_generated(&hour.recipe, &[hour.index], Some(hour))?;
    }
    for (name, auction, hours) in &cases {
        session.run_case(name, name, auction, hours, None);
    }
    for &family in &args.family {
        for &bids in &args.bids {
            for &step in &args.volume_step {
                for seed in args.seeds.iter() {
                    let mut recipe = Recipe::new(family, bids as usize, seed);
                    recipe.is_in_whole_mwh = step == Step::Whole;
                    session.run_generated(&recipe, &generated_hours, None)?;
                }
            }
        }
    }
    session.finish(&destination)
}

fn contenders(args: &Args, plugin: Option<Plugin>) -> Result<Vec<Contender>, Error> {
    let mut all: Vec<_> = built_in(args)?.into_iter().map(Contender::BuiltIn).collect();
    let outside = args.outside.iter().cloned().map(Contender::Outside);
    for added in outside.chain(plugin.map(Contender::Plugged)) {
        let name = added.name();
        if all.iter().any(|known| known.name() == name) {
            let problem = text!("two solvers are called {name}", "два решателя называются {name}");
            let remedy = text!(
                "give each its own name, as in --outside 'NAME=COMMAND'",
                "дайте каждому своё имя: --outside 'ИМЯ=КОМАНДА'"
            );
            return Err(Fault::new("solver twice", problem, remedy).into());
        }
        all.push(added);
    }
    Ok(all)
}

fn built_in(args: &Args) -> Result<Vec<SolverKind>, Error> {
    if args.solvers.is_empty() {
        let all = <SolverKind as clap::ValueEnum>::value_variants().iter().copied();
        return Ok(all.filter(|solver| solver.is_available()).collect());
    }
    let mut solvers = Vec::new();
    for &solver in &args.solvers {
        if !solver.is_available() {
            let name = solver.as_str();
            let problem = text!("the solver {name} is not here", "решатель {name} недоступен");
            let remedy = if solver == SolverKind::Cbc {
                text!(
                    "put cbc on the PATH (Debian's package is coinor-cbc)",
                    "добавьте cbc в PATH (в Debian это пакет coinor-cbc)"
                )
            } else {
                text!("build with `--features highs`", "соберите программу с `--features highs`")
            };
            return Err(Fault::new("no solver", problem, remedy).into());
        }
        if !solvers.contains(&solver) {
            solvers.push(solver);
        }
    }
    Ok(solvers)
}
