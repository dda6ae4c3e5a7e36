//! Runs a benchmark's hours one by one, and publishes what it found.

use indicatif::ProgressBar;
use serde_json::json;

use super::super::{Console, Exit};
use crate::auction::Auction;
use crate::base::error::Error;
use crate::base::text::{Text, text};
use crate::folder::OutputFile;
use crate::folder::manifest::{Hashes, Manifest};
use crate::folder::publish::Destination;
use crate::input::write::case_files;
use crate::lab::benchmark::suite::{Known, SuiteHour};
use crate::lab::benchmark::{Conflict, Contender, Instance, Outcome, Setup, profile, summary};
use crate::lab::generate::{FIRST_DATE, Recipe};

/// A benchmark under way.
pub struct Session<'a> {
    setup: Setup,
    console: &'a Console,
    progress: ProgressBar,
    instances: Vec<Instance>,
    /// Where a solver is wrong, or broke down, with the hour.
    faults: Vec<(u32, Text)>,
    /// The generated cases that show those faults.
    evidence: Vec<OutputFile>,
}

impl<'a> Session<'a> {
    pub fn new(setup: Setup, console: &'a Console, hours: u64) -> Self {
        let (instances, faults, evidence) = Default::default();
        Self { setup, console, progress: console.progress(hours), instances, faults, evidence }
    }

    pub fn run_generated(
        &mut self,
        recipe: &Recipe,
        hours: &[usize],
        of_suite: Option<&SuiteHour>,
    ) -> Result<(), Error> {
        let step = if recipe.is_in_whole_mwh { "-step-1" } else { "" };
        let group = format!("{}-{}{step}", recipe.family.as_str(), recipe.bids);
        let name = format!("{group}-seed-{}", recipe.seed);
        let auction = Auction::open(&recipe.day(FIRST_DATE)?)?;
        let known_faults = self.faults.len();
        let group = of_suite.map_or(&*group, |hour| hour.level);
        self.run_case(group, &name, &auction, hours, of_suite.map(|hour| hour.known));
        let folder = format!("faults/{name}/");
        let is_kept = self.evidence.iter().any(|file| file.name.starts_with(&folder));
        if self.faults.len() > known_faults && !is_kept {
            let files = case_files(&auction.case, &recipe.note()).into_iter();
            self.evidence
                .extend(files.map(|file| OutputFile { name: folder.clone() + &file.name, ..file }));
        }
        Ok(())
    }

    pub fn run_case(
        &mut self,
        group: &str,
        case: &str,
        auction: &Auction,
        hours: &[usize],
        known: Option<Known>,
    ) {
        self.progress.set_message(crate::base::text::printable(case).into_owned());
        for &index in hours {
            let (problem, hour) =
                (auction.hour_problem(index), auction.case.terms.hour_number(index));
            let (runs, mut conflicts) = self.setup.compare(auction, &problem);
            let (step, model_bids) = (problem.step, problem.model_bids.len());
            let instance = Instance {
                group: group.into(),
                case: case.into(),
                hour,
                step,
                model_bids,
                runs,
                known,
            };
            conflicts.extend(instance.conflicts_with_known());
            let failures =
                instance.runs.iter().filter_map(|run| match (&run.outcome, run.solver) {
                    (Outcome::Failed(Text { en, ru }), name) => {
                        Some(text!("{name} failed: {en}", "сбой решателя {name}: {ru}"))
                    }
                    _ => None,
                });
            for Text { en, ru } in conflicts.iter().map(describe).chain(failures) {
                let fault = text!("{case}, hour {hour}: {en}", "{case}, час {hour}: {ru}");
                self.progress.suspend(|| self.console.warn(&fault));
                self.faults.push((hour, fault));
            }
            self.instances.push(instance);
            self.progress.inc(1);
        }
    }

    pub fn finish(self, destination: &Destination) -> Result<Exit, Error> {
        let Self { setup, console, progress, instances, faults, evidence: mut files } = self;
        progress.finish_and_clear();
        files.push(OutputFile { name: "runs.csv".into(), bytes: summary::runs_table(&instances) });
        let bytes = profile::svg(&instances, console.lang).into_bytes();
        files.push(OutputFile { name: "profile.svg".into(), bytes });
        let mut details = summary::json(&instances);
        details["time_limit"] = setup.time_limit.as_secs_f64().into();
        let criteria = setup.solvers.iter().enumerate().map(|(index, solver)| {
            let claims =
                instances.iter().filter_map(|instance| match instance.runs[index].outcome {
                    Outcome::Optimal { criteria } => Some(criteria),
                    _ => None,
                });
            match solver {
                Contender::BuiltIn(kind) => (solver.name(), Some(kind.criteria(&setup))),
                _ => (solver.name(), claims.min()),
            }
        });
        details["criteria"] = criteria.collect();
        let commands = setup.solvers.iter().filter_map(|solver| match solver {
            Contender::Outside(outside) => Some((outside.name, outside.words.clone())),
            _ => None,
        });
        details["outside"] = commands.collect();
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
