//! `crossclear bench`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, value_parser};
use indicatif::ProgressBar;
use serde_json::json;

use super::clear::seconds;
use super::generate::{MOST_BIDS, Step};
use super::{Console, Exit, case};
use crate::auction::Auction;
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::{Text, text};
use crate::folder::OutputFile;
use crate::folder::manifest::{Hashes, Manifest};
use crate::folder::publish::Destination;
use crate::input::CaseFiles;
use crate::input::write::case_files;
use crate::lab::benchmark::selection::{Selection, chosen_hours};
use crate::lab::benchmark::{Conflict, Instance, Outcome, Setup, SolverKind, profile, summary};
use crate::lab::generate::{FIRST_DATE, Family, Recipe};
use crate::solver::milp::{Criteria, HighsOption};

/// Time solvers on the same hours, and check that they agree
#[derive(clap::Args)]
#[command(
    group = ArgGroup::new("work").args(["cases", "family"]).required(true).multiple(true),
    after_help = "Examples:\n  crossclear bench testcases/eaeu-day --solvers native,cbc --hours 8,19 \
                  --out bench\n  crossclear bench --family tight,mesh --bids 300 --seeds 1-50 \
                  --solvers native --out hunt"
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

/// A benchmark under way.
struct Session<'a> {
    setup: Setup,
    console: &'a Console,
    progress: ProgressBar,
    instances: Vec<Instance>,
    /// Where a solver is wrong, or broke down, with the hour.
    faults: Vec<(u32, Text)>,
    /// The generated cases that show those faults.
    evidence: Vec<OutputFile>,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let destination = Destination::claim(&args.out, "bench")?;
    let criteria = if args.all_criteria { Criteria::All } else { Criteria::FirstThree };
    let setup = Setup {
        solvers: solvers(args)?,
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
    let from_files: usize = cases.iter().map(|(_, _, hours)| hours.len()).sum();
    let total =
        args.seeds.count().saturating_mul(each_seed as u64).saturating_add(from_files as u64);

    let (instances, faults, evidence) = Default::default();
    let progress = console.progress(total);
    let mut session = Session { setup, console, progress, instances, faults, evidence };
    for (name, auction, hours) in &cases {
        session.run_case(name, name, auction, hours);
    }
    for &family in &args.family {
        for &bids in &args.bids {
            for &step in &args.volume_step {
                for seed in args.seeds.iter() {
                    let mut recipe = Recipe::new(family, bids as usize, seed);
                    recipe.is_in_whole_mwh = step == Step::Whole;
                    session.run_generated(&recipe, &generated_hours)?;
                }
            }
        }
    }
    session.finish(&destination)
}

fn solvers(args: &Args) -> Result<Vec<SolverKind>, Error> {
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

impl Session<'_> {
    fn run_generated(&mut self, recipe: &Recipe, hours: &[usize]) -> Result<(), Error> {
        let step = if recipe.is_in_whole_mwh { "-step-1" } else { "" };
        let group = format!("{}-{}{step}", recipe.family.as_str(), recipe.bids);
        let name = format!("{group}-seed-{}", recipe.seed);
        let auction = Auction::open(&recipe.day(FIRST_DATE)?)?;
        let known_faults = self.faults.len();
        self.run_case(&group, &name, &auction, hours);
        let folder = format!("faults/{name}/");
        let is_kept = self.evidence.iter().any(|file| file.name.starts_with(&folder));
        if self.faults.len() > known_faults && !is_kept {
            let files = case_files(&auction.case, &recipe.note()).into_iter();
            self.evidence
                .extend(files.map(|file| OutputFile { name: folder.clone() + &file.name, ..file }));
        }
        Ok(())
    }

    fn run_case(&mut self, group: &str, case: &str, auction: &Auction, hours: &[usize]) {
        self.progress.set_message(crate::base::text::printable(case).into_owned());
        for &index in hours {
            let (problem, hour) = (auction.problem(index), auction.case.terms.hour_number(index));
            let (runs, conflicts) = self.setup.compare(&problem);
            let failures =
                runs.iter().filter_map(|run| match (&run.outcome, run.solver.as_str()) {
                    (Outcome::Failed(reason), name) => {
                        Some(text!("{name} failed: {reason}", "сбой решателя {name}: {reason}"))
                    }
                    _ => None,
                });
            for Text { en, ru } in conflicts.iter().map(describe).chain(failures) {
                let fault = text!("{case}, hour {hour}: {en}", "{case}, час {hour}: {ru}");
                self.progress.suspend(|| self.console.warn(&fault));
                self.faults.push((hour, fault));
            }
            let (step, model_bids) = (problem.step, problem.model_bids.len());
            let (group, case) = (group.into(), case.into());
            self.instances.push(Instance { group, case, hour, step, model_bids, runs });
            self.progress.inc(1);
        }
    }

    fn finish(self, destination: &Destination) -> Result<Exit, Error> {
        let Self { setup, console, progress, instances, faults, evidence: mut files } = self;
        progress.finish_and_clear();
        files.push(OutputFile { name: "runs.csv".into(), bytes: summary::runs_table(&instances) });
        let bytes = profile::svg(&instances, console.lang).into_bytes();
        files.push(OutputFile { name: "profile.svg".into(), bytes });
        let mut details = summary::json(&instances);
        details["time_limit"] = setup.time_limit.as_secs_f64().into();
        details["criteria"] = (setup.solvers.iter())
            .map(|solver| (solver.as_str(), solver.criteria(&setup)))
            .collect();
        let options = setup.highs_options.iter().map(|option| (&option.name, &*option.value));
        details["highs_options"] = options.collect();
        details["faults"] = json!(faults.iter().map(|(_, fault)| &fault.en).collect::<Vec<_>>());
        destination.publish(&files, Manifest::new(Hashes::new(), details.clone()))?;
        if let Some((hour, first)) = faults.first() {
            let (count, Text { en, ru }) = (faults.len(), first);
            let reason = text!(
                "a solver is wrong or broke down: {en} (faults in all: {count}; see manifest.json)",
                "решатель ошибся или дал сбой: {ru} (всего случаев: {count}; см. manifest.json)"
            );
            return Err(Error::Solver { hour: *hour, reason: reason.get(console.lang).into() });
        }
        console.result(|lang| summary::words(&instances, lang), || details);
        Ok(Exit::Done)
    }
}

fn describe(conflict: &Conflict) -> Text {
    let (Conflict::Optimum { claimant, witness, .. } | Conflict::Bound { claimant, witness }) =
        conflict;
    let (claimant, witness) = (claimant.as_str(), witness.as_str());
    match conflict {
        Conflict::Optimum { criterion, .. } => text!(
            "{witness} beats the proven optimum of {claimant} under criterion {criterion}",
            "{witness} превосходит доказанный оптимум {claimant} по критерию {criterion}"
        ),
        Conflict::Bound { .. } => text!(
            "{witness} has more welfare than the bound of {claimant} allows",
            "у {witness} благосостояние выше границы, которую дал {claimant}"
        ),
    }
}
