//! `/health` and `/metrics`, which hold nothing of any bid or account.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;

use super::{App, JSON, typed};
use crate::desk::days;
use crate::desk::refusal::Outcome;
use crate::desk::store::Sql;

/// Answers by the first digit of their status.
#[derive(Default)]
pub struct Answered([AtomicU64; 10]);

impl Answered {
    pub fn count(&self, status: StatusCode) {
        self.0[usize::from(status.as_u16() / 100)].fetch_add(1, Ordering::Relaxed);
    }
}

pub async fn health(State(app): State<Arc<App>>) -> Outcome<Response> {
    app.desk.store.read(|db| db.one("SELECT 1 FROM days", (), |_| Ok(())))?;
    Ok(typed(JSON, r#"{"status":"ok"}"#))
}

pub async fn metrics(State(app): State<Arc<App>>) -> Outcome<Response> {
    let sql = "SELECT state, count(*), sum(publish_by < ?) FROM days GROUP BY 1";
    let read = |row: &rusqlite::Row| {
        Ok((row.get::<_, days::State>(0)?, row.get::<_, u32>(1)?, row.get::<_, u32>(2)?))
    };
    let states = app.desk.store.read(|db| db.all(sql, [app.desk.now().as_microsecond()], read))?;
    let mut text = String::new();
    let mut add = |name: &str, kind: &str, help: &str, values: Vec<(String, u64)>| {
        let _ = writeln!(text, "# HELP crossclear_{name} {help}\n# TYPE crossclear_{name} {kind}");
        values
            .iter()
            .for_each(|(labels, value)| _ = writeln!(text, "crossclear_{name}{labels} {value}"));
    };
    let answers = [2, 4, 5].map(|class| {
        (format!("{{status=\"{class}xx\"}}"), app.answered.0[class].load(Ordering::Relaxed))
    });
    add("answers_total", "counter", "Answers to requests.", answers.into());
    let commits = ["done", "failed"].iter().zip(app.desk.writer.commits());
    add(
        "commits_total",
        "counter",
        "Commits to the database.",
        commits.map(|(outcome, count)| (format!("{{outcome=\"{outcome}\"}}"), count)).collect(),
    );
    let in_state = |state: &days::State| {
        let count = states.iter().find(|own| own.0 == *state).map_or(0, |own| own.1);
        (format!("{{state=\"{}\"}}", state.as_str()), count.into())
    };
    add("days", "gauge", "Days by their state.", days::State::ALL.iter().map(in_state).collect());
    let late = states
        .iter()
        .filter(|own| own.0 != days::State::Published)
        .map(|own| u64::from(own.2))
        .sum();
    add(
        "days_late",
        "gauge",
        "Days that are past publish_by and not published.",
        vec![(String::new(), late)],
    );
    Ok(typed("text/plain; version=0.0.4", text))
}
