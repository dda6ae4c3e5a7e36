//! Clears a day with a user's solver. Its volumes stand, but none of its claims does until one of
//! our own solvers has confirmed it.

use std::time::{Duration, Instant};

use super::schedule::share_time;
use super::{ClearedHour, Effort, Settings, Status, solve_hours};
use crate::auction::Auction;
use crate::auction::settlement::Settlement;
use crate::base::error::Error;
use crate::solver::plugin::{Answer, Plugin};

pub fn solve(
    auction: &Auction,
    plugin: &Plugin,
    settings: &Settings,
) -> Result<Vec<ClearedHour>, Error> {
    let (started, name) = (Instant::now(), plugin.name());
    let failure = |hour, what: String| Error::Solver {
        hour: auction.case.terms.hour_number(hour),
        reason: format!("the {name} solver {what}"),
    };
    let mut jobs: Vec<_> = (0..auction.case.terms.hours).map(|hour| (hour, None)).collect();
    // The other half is kept for checking its claims.
    let deadline = started + settings.time_limit.min(Duration::from_secs(1 << 30)) / 2;
    share_time(&mut jobs, settings.threads, deadline, |(hour, outcome), deadline| {
        let (problem, started) = (auction.problem(*hour), Instant::now());
        *outcome = Some((plugin.solve(&problem, deadline, &settings.interrupt), started.elapsed()));
    });
    settings.interrupt.check()?;
    let (mut hours, mut claims) = (Vec::new(), Vec::new());
    for (hour, outcome) in jobs {
        let (answer, time) = outcome.expect("every job has run");
        let answer = answer.map_err(|why| failure(hour, format!("failed: {why}")))?;
        let mut cleared = ClearedHour::given(auction, hour, &answer.volumes)?;
        cleared.effort = Effort { solver: name, time, nodes: answer.nodes, ..cleared.effort };
        hours.push(cleared);
        if answer.criteria > 0 || answer.bound.is_some() {
            claims.push((hour, answer));
        }
    }

    let time_left = settings.time_limit.saturating_sub(started.elapsed());
    let claimed: Vec<_> = claims.iter().map(|(hour, _)| (auction, *hour)).collect();
    let checks = solve_hours(&claimed, &settings.clone().time_limit(time_left))?;
    for ((hour, answer), ours) in claims.iter().zip(checks) {
        weigh(&mut hours[*hour], answer, ours)
            .map_err(|what| failure(*hour, format!("made a false claim: {what}")))?;
    }
    Ok(hours)
}

/// Takes from our own result whatever holds for theirs too.
fn weigh(theirs: &mut ClearedHour, claim: &Answer, ours: ClearedHour) -> Result<(), String> {
    let (witness, welfare) = (ours.effort.solver, ours.settlement.score.welfare);
    let difference = ours.settlement.first_difference(&theirs.settlement);
    if let Some((criterion, true)) = difference
        && criterion <= claim.criteria
    {
        return Err(format!("{witness} beats its optimum under criterion {criterion}"));
    }
    if claim.bound.is_some_and(|bound| bound < welfare) {
        return Err(format!("{witness} has more welfare than its bound allows"));
    }
    theirs.narrow_gap(&ours);
    if difference.is_none() && ours.status == Status::Optimal {
        theirs.status = Status::Optimal;
        theirs.effort.confirmed_by = Some(witness);
        theirs.certificate = ours.certificate;
    }
    Ok(())
}

impl ClearedHour {
    /// What §5 and §6 make of volumes from elsewhere, of which nothing is known.
    pub fn given(auction: &Auction, hour: usize, volumes: &[i64]) -> Result<Self, Error> {
        let problem = auction.hour_problem(hour);
        problem.check(volumes).map_err(|breach| Error::Solver {
            hour: auction.case.terms.hour_number(hour),
            reason: breach.to_string(),
        })?;
        let settlement = Settlement::new(auction, &problem, volumes);
        let gap = problem.plain_bound() - settlement.score.welfare;
        let effort = Effort { solver: "given", gap, ..Effort::default() };
        let problem = problem.is_worth_keeping().then_some(problem);
        Ok(Self { status: Status::Feasible, settlement, effort, certificate: None, problem })
    }

    /// Takes the bound on welfare from our own result of the same hour.
    pub fn narrow_gap(&mut self, ours: &Self) {
        let bound = ours.settlement.score.welfare + ours.effort.gap;
        self.effort.gap = self.effort.gap.min(bound - self.settlement.score.welfare).max(0);
    }
}
