//! Books of blocks: the phases of the search against each other, and against the proof checker.

use std::time::{Duration, Instant};

use super::{answer, seeds, strong_answer};
use crate::auction::Auction;
use crate::auction::routing::RouteId;
use crate::audit::refused_proofs;
use crate::lab::generate::{FIRST_DATE, Family, Recipe, dense_mesh};
use crate::solver::certificate::{Certificate, Claim, Step};
use crate::solver::native::{Ending, Native};
use crate::solver::{Answer, Request};

fn auction(family: Family, bids: usize, seed: u64) -> Auction {
    Auction::open(&Recipe::new(family, bids, seed).day(FIRST_DATE).unwrap()).unwrap()
}

fn is_proven(auction: &Auction, hour: usize, volumes: &[i64], proof: &Certificate) -> bool {
    let problem = auction.problem(hour);
    let traded = problem.accepted(volumes).map(|(own, volume)| {
        (problem.bid_of(own).rank, &*auction.routes.get(RouteId(own.path)).label, volume)
    });
    refused_proofs(&auction.case, &[(hour, traded.collect(), proof)]).unwrap().is_empty()
}

#[test]
fn knapsacks_change_no_result_and_their_proofs_are_accepted() {
    let families = [
        (Family::SellBlocks, 40),
        (Family::BlocksAtCap, 30),
        (Family::AllBlocks, 14),
        (Family::Mixed, 40),
        (Family::Indivisible, 60),
        (Family::RoundLots, 40),
    ];
    let (mut knapsacks, mut limits, mut unequal_shares) = (0, 0, 0);
    for (seed, (family, bids)) in seeds(2).flat_map(|seed| families.map(|own| (seed, own))) {
        let auction = auction(family, bids, seed);
        for hour in (0..24).step_by(4) {
            let problem = auction.problem(hour);
            let Answer { volumes, certificate, .. } = strong_answer(&problem);
            let (proof, place) = (certificate.unwrap(), format!("{family:?} {seed} {hour}"));
            assert_eq!(volumes, answer(&Native, &problem).volumes, "{place}");
            assert_eq!(proof.claim, Claim::AllCriteria, "{place}");
            assert!(is_proven(&auction, hour, &volumes, &proof), "{place}");
            for step in &proof.steps {
                limits += usize::from(matches!(step, Step::Limit { .. }));
                if let Step::Knapsacks { knapsacks: own, .. } = step {
                    knapsacks += 1;
                    unequal_shares += usize::from(own.iter().any(|k| k.share != own[0].share));
                }
            }
        }
    }
    assert!(knapsacks > 25, "only {knapsacks} leaves have knapsacks");
    assert!(limits > 0 && unequal_shares > 0, "{limits} limits, {unequal_shares} unequal shares");
}

/// Work stands in for time, since it runs out at the same point on every machine.
#[test]
fn an_interrupted_search_resumes_and_all_that_it_claims_on_the_way_is_true() {
    let (mut pauses, mut worse_results) = (0, 0);
    for seed in seeds(8) {
        let auction = auction(Family::BlocksAtCap, 60, seed);
        let (problem, hour) = (auction.problem(0), 0);
        let best = strong_answer(&problem);
        let best_proof = best.certificate.unwrap();
        let deadline = Instant::now() + Duration::from_secs(300);
        let mut request = Request { work: Some(20_000), prove: true, ..Request::until(deadline) };
        // A search from the start goes through the restarts.
        let mut ending = match seed % 2 {
            0 => Ending::before_the_last_phase(&problem, &request),
            _ => Ending::Paused(None),
        };
        let mut last = Answer::no_trade(&problem);
        while !last.is_optimal {
            let next = Native::resume(&problem, &request, &mut ending);
            assert!(!problem.prefers(&last.volumes, &next.volumes), "{seed}");
            assert!(next.bound >= problem.score(&best.volumes).welfare, "{seed}");
            assert!(next.bound <= last.bound, "{seed}");
            assert!(next.certificate.is_some() || last.certificate.is_none(), "{seed}");
            if let Some(proof) = &next.certificate {
                assert_eq!(proof.claim == Claim::AllCriteria, next.is_optimal, "{seed}");
                assert!(is_proven(&auction, hour, &next.volumes, proof), "{seed}");
            }
            if next.volumes != last.volumes && next.volumes != best.volumes {
                assert!(!is_proven(&auction, hour, &next.volumes, &best_proof), "{seed}");
                worse_results += 1;
            }
            request.work = request.work.map(|work| work + work / 4);
            (last, pauses) = (next, pauses + 1);
        }
        assert_eq!(last.volumes, best.volumes, "{seed}");
    }
    assert!(pauses > 12 && worse_results > 1, "{pauses} pauses, {worse_results} worse results");
}

#[test]
fn a_search_with_grace_takes_the_same_path_wherever_it_pauses() {
    let grace = Duration::from_secs(600);
    for (family, bids) in [(Family::AllBlocks, 30), (Family::BlocksAtCap, 120)] {
        let problem = auction(family, bids, 1).problem(0);
        let [(pauses, nodes), whole] = [Some(100_000), None].map(|work| {
            let request = Request { work, grace, ..Request::until(Instant::now() + grace) };
            let (mut ending, mut pauses, mut nodes) = (Ending::Paused(None), 0, 0);
            while !matches!(ending, Ending::Finished) {
                nodes += Native::resume(&problem, &request, &mut ending).nodes;
                pauses += usize::from(matches!(ending, Ending::Paused(_)));
            }
            (pauses, nodes)
        });
        assert!(pauses > 10, "{family:?}: {pauses} pauses");
        assert_eq!((0, nodes), whole, "{family:?}");
    }
}

#[test]
fn books_that_must_balance_to_the_last_kwh_soon_trade_near_their_bound() {
    for (family, seed) in [Family::AllBlocks, Family::AllBlocksFreePrices].into_iter().zip(1..) {
        let problem = auction(family, 300, seed).problem(18);
        let deadline = Instant::now() + Duration::from_secs(600);
        let request = Request { work: Some(30_000_000), ..Request::until(deadline) };
        let found = Native::resume(&problem, &request, &mut Ending::Paused(None));
        assert_eq!(problem.check(&found.volumes), Ok(()));
        let welfare = problem.score(&found.volumes).welfare;
        assert!(100 * welfare > 95 * found.bound, "{family:?}: {welfare} of {}", found.bound);
    }
}

/// These have so many pattern pairs that the simplex ranks only the near ones.
#[test]
fn dense_meshes_get_proofs_that_are_accepted() {
    for seed in seeds(2) {
        let topology = dense_mesh(8, seed).into();
        let recipe = Recipe { topology, hours: 1, ..Recipe::new(Family::Mesh, 60, seed) };
        let auction = Auction::open(&recipe.day(FIRST_DATE).unwrap()).unwrap();
        let problem = auction.problem(0);
        assert!(problem.model_bids.len() > 10_000, "{}", problem.model_bids.len());
        let deadline = Instant::now() + Duration::from_secs(600);
        let request = Request { prove: true, ..Request::until(deadline) };
        let found = Native::resume(&problem, &request, &mut Ending::Paused(None));
        let proof = found.certificate.unwrap();
        assert_eq!(proof.claim, Claim::AllCriteria, "{seed}");
        assert!(is_proven(&auction, 0, &found.volumes, &proof), "{seed}");
    }
}
