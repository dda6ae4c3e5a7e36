//! The schedule, and each day's state.

use std::time::{Duration, Instant};

use axum::Json;
use axum::body::Body;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use jiff::civil::Date;
use serde::Serialize;
use utoipa::ToSchema;

use super::call::Call;
use crate::base::text::text;
use crate::desk::accounts::Role;
use crate::desk::days::gate::NewGate;
use crate::desk::days::view::{DayView, ListedDay};
use crate::desk::days::{Day, State};
use crate::desk::refusal::{Code, Outcome, Refused};

/// How long a request to clear waits for the result.
const PATIENCE: Duration = Duration::from_secs(50);

#[derive(Serialize, ToSchema)]
pub struct Days {
    /// The desk's clock.
    now: String,
    currency: String,
    demo: bool,
    /// The latest first.
    days: Vec<ListedDay>,
}

/// The days that have been opened
#[utoipa::path(get, path = "/days", security(()),
    params(("before" = Option<String>, Query, format = Date), ("limit" = Option<u32>, Query, description = "60 unless given, and at most 400")),
    responses((status = 200, description = "The schedule", body = Days)))]
pub async fn list_days(call: Call) -> Outcome<Response> {
    let before = call.parsed("before")?.unwrap_or(Date::MAX);
    let (most, demo) = (call.parsed("limit")?.unwrap_or(60).min(400), call.app.is_demo);
    call.json(move |desk| {
        let (settings, now) = (desk.settings(), desk.now());
        let days = desk
            .store
            .read(|db| Day::list(db, before, most))?
            .iter()
            .map(|day| ListedDay::new(day, now))
            .collect();
        let now = now.display_with_offset(settings.utc_offset).to_string();
        Ok(Days { now, currency: settings.currency.clone(), demo, days })
    })
    .await
}

/// A day's state, its gate, its terms, and what is missing
#[utoipa::path(get, path = "/days/{date}", security(()), responses((status = 200, description = "The day", body = DayView)))]
pub async fn get_day(call: Call) -> Outcome<Response> {
    let (date, is_operator, lang) = (call.date()?, call.is_operator(), call.lang);
    call.json(move |desk| desk.day(date, is_operator, lang)).await
}

/// Opens a day off the schedule, or moves the gate of one that is not yet closed (operator)
#[utoipa::path(put, path = "/days/{date}", request_body = NewGate, responses((status = 200, description = "The day", body = DayView)))]
pub async fn set_gate(call: Call, body: Body) -> Outcome<Response> {
    let date = call.in_role(Role::Operator).and_then(|_| call.date())?;
    let answer = call.change(body, move |desk, caller, body| {
        // serde would take an array for the fields in their order.
        let object = serde_json::from_slice::<serde_json::Map<_, _>>(body);
        let gate = object.and_then(|object| serde_json::from_value(object.into())).map_err(|error| {
            Code::Refused.because(text!(
                "the request cannot be read ({error}); send JSON with gate_opens, gate_closes and publish_by",
                "запрос не читается ({error}); передайте JSON с ключами gate_opens, gate_closes и publish_by"
            ))
        })?;
        desk.set_gate(caller, date, gate)
    });
    answer.await.inspect(|_| call.app.schedule.wake())
}

/// Clears a closed day now, and waits for its result (operator)
#[utoipa::path(post, path = "/days/{date}/clear", responses(
    (status = 200, description = "The day is published", body = DayView),
    (status = 202, description = "The run goes on", body = DayView)))]
pub async fn clear_day(call: Call, body: Body) -> Outcome<Response> {
    let (date, lang) = (call.in_role(Role::Operator).and_then(|_| call.date())?, call.lang);
    let started = call.change(body, move |desk, caller, _| desk.ask_to_clear(caller, date)).await?;
    if !started.status().is_success() {
        return Ok(started);
    }
    call.app.schedule.wake();
    let start = Instant::now();
    while start.elapsed() < PATIENCE
        && call.app.desk.store.read(|db| Day::get(db, date))?.state == State::Clearing
    {
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
    let day = call.read(move |desk| desk.day(date, true, lang)).await?;
    let answer = match day.day.state {
        State::Published => Json(day).into_response(),
        State::Clearing => (StatusCode::ACCEPTED, Json(day)).into_response(),
        _ => Refused {
            code: Code::Unavailable,
            detail: day.failure.unwrap_or_default(),
            faults: Vec::new(),
        }
        .into_response(),
    };
    Ok((started.into_parts().0.extensions, answer).into_response())
}
