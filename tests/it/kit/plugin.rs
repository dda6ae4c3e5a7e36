//! A user's solver in `clear`: its volumes are checked, and none of its claims is taken on trust.

use std::error::Error;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crossclear::plugin::{Answer, Problem, Solver};
use crossclear::{Clearing, Settings, Status, clear, read_case, write_result};

use crate::audit::day::Day;

type Outcome = Result<Answer, Box<dyn Error + Send + Sync>>;

struct Mine<F>(F);

impl<F: Fn(&Problem) -> Outcome + Send + Sync + 'static> Solver for Mine<F> {
    fn name(&self) -> &'static str {
        "mine"
    }

    fn solve(&self, problem: &Problem, _: Instant) -> Outcome {
        self.0(problem)
    }
}

/// The best is `[6, 3, 9]`, with a welfare of 90.
fn day() -> Day {
    Day::small([9, 0], &["S1 sell A 6 0 10", "S2 sell A 6 2 10", "B buy B 10 0 20"])
}

fn cleared(settings: Settings, solver: impl Solver) -> Result<Clearing, String> {
    clear(&read_case(day().path("case")).unwrap(), &settings.plug_in(solver))
        .map_err(|e| e.to_string())
}

fn answering(answer: Answer) -> Result<Clearing, String> {
    cleared(Settings::default().prove(true), Mine(move |_: &Problem| Ok(answer.clone())))
}

#[test]
fn an_hour_is_optimal_only_once_our_solver_has_proved_the_same_volumes() {
    let status = |answer| answering(answer).unwrap().hour(1).unwrap().status();
    assert_eq!(status(Answer::new(vec![6, 3, 9])), Status::Feasible);
    assert_eq!(status(Answer::new(vec![3, 6, 9]).optimal(2)), Status::Feasible);
    let unchecked = Settings::default().time_limit(Duration::ZERO);
    let liar = cleared(unchecked, Mine(|_: &Problem| Ok(Answer::new(vec![0; 3]).optimal(5))));
    assert!(!liar.is_ok_and(|clearing| clearing.is_optimal()));

    let day = day();
    write_result(&answering(Answer::new(vec![6, 3, 9]).optimal(5)).unwrap(), day.path("out"))
        .unwrap();
    day.run("verify case out --require-full-proof").assert().success();
    let hour = &day.read("out/manifest.json").parse::<serde_json::Value>().unwrap()["hours"][0];
    assert_eq!(
        [&hour["status"], &hour["solver"], &hour["confirmed_by"]],
        ["optimal", "mine", "native"]
    );
}

#[test]
fn its_own_volumes_stand_where_they_are_lawful() {
    let half = Mine(|problem: &Problem| {
        let capacity = problem.directions().next().unwrap().capacity;
        let (second, buy) = (problem.bids().nth(1).unwrap(), problem.model_bids().last().unwrap());
        assert_eq!((capacity, second.minimum, buy.price, buy.market), (9, 2, 2000, 0));
        assert_eq!(problem.check(&[0, 4, 4])?, 4000);
        Ok(Answer::new(vec![0, 4, 4]).bound(9000))
    });
    assert_eq!(cleared(Settings::default(), half).unwrap().welfare(), 40.into());
}

#[test]
fn a_lie_is_an_error() {
    for (answer, message) in [
        (Answer::new(vec![6, 4, 10]), "its answer was refused: the net flow passes the capacity"),
        (Answer::new(vec![i64::MAX, i64::MIN, 0]), "is outside its range"),
        (Answer::new(Vec::new()), "one volume for each model bid"),
        (Answer::new(vec![5, 0, 5]).optimal(1), "native beats its optimum under criterion 1"),
        (Answer::new(vec![3, 6, 9]).optimal(5), "native beats its optimum under criterion 3"),
        (Answer::new(vec![5, 0, 5]).bound(8999), "more welfare than its bound allows"),
        (Answer::new(vec![5, 0, 5]).bound(i128::MIN), "below the welfare of its own answer"),
    ] {
        let error = answering(answer).unwrap_err();
        assert!(error.starts_with("hour 1: the mine solver") && error.contains(message), "{error}");
    }
}

#[test]
fn a_solver_that_fails_panics_or_hangs_is_an_error() {
    let fails = cleared(Settings::default(), Mine(|_: &Problem| Err("no licence".into())));
    assert_eq!(fails.unwrap_err(), "hour 1: the mine solver failed: no licence");
    let panics = cleared(Settings::default(), Mine(|_: &Problem| panic!("on purpose")));
    assert!(panics.unwrap_err().ends_with("it panicked"));

    let (_until_the_end, gate) = mpsc::channel::<Answer>();
    let gate = std::sync::Mutex::new(gate);
    let hangs = Mine(move |_: &Problem| Ok(gate.lock().unwrap().recv()?));
    let error = cleared(Settings::default().time_limit(Duration::ZERO), hangs).unwrap_err();
    assert!(error.ends_with("it gave no answer by its deadline"), "{error}");
}
