//! What is handed out once a day is published (§1.7).

use axum::response::Response;
use jiff::civil::Date;

use super::call::Call;
use super::{JSON, file, typed};
use crate::desk::accounts::Role;
use crate::desk::bids::stored::StoredBid;
use crate::desk::days::Day;
use crate::desk::journal::Digests;
use crate::desk::papers::Paper;
use crate::desk::papers::public::{self, Prices};
use crate::desk::refusal::Outcome;
use crate::results::documents::Format;

/// Prices, volumes and flows
#[utoipa::path(get, path = "/days/{date}/public", security(()), params(("format" = Option<String>, Query, description = "json, xlsx, html")),
    responses((status = 200, description = "The public paper, as in paper.schema.json", body = Object)))]
pub async fn get_public(call: Call) -> Outcome<Response> {
    let (date, format) = (call.date()?, call.choice("format", &["json", "xlsx", "html"])?);
    let name = public::name(format, call.lang);
    Ok(file(
        &format!("public-{date}"),
        format,
        call.read(move |desk| desk.public_paper(date, &name)).await?,
    ))
}

/// The digest of every entry of the day's journal, against which a receipt is checked
#[utoipa::path(get, path = "/days/{date}/digests", security(()), responses((status = 200, description = "The digests", body = Digests)))]
pub async fn get_digests(call: Call) -> Outcome<Response> {
    let date = call.date()?;
    Ok(typed(JSON, call.read(move |desk| desk.public_paper(date, public::DIGESTS)).await?))
}

/// The prices of the last 31 published days, or of up to 366 between two dates
#[utoipa::path(get, path = "/prices", security(()),
    params(("from" = Option<String>, Query, format = Date), ("to" = Option<String>, Query, format = Date), ("format" = Option<String>, Query, description = "json, csv")),
    responses((status = 200, description = "The prices", body = Prices)))]
pub async fn get_prices(call: Call) -> Outcome<Response> {
    let (from, to) = (call.parsed::<Date>("from")?, call.parsed("to")?.unwrap_or(Date::MAX));
    let (dates, most) = ([from.unwrap_or(Date::ZERO), to], if from.is_some() { 366 } else { 31 });
    match call.choice("format", &["json", "csv"])? {
        "json" => call.json(move |desk| desk.prices(dates, most)).await,
        format => Ok(file(
            "prices",
            format,
            call.read(move |desk| Ok(desk.prices(dates, most)?.csv())).await?,
        )),
    }
}

/// The participant's own bids, outcomes, deals and money (participant)
#[utoipa::path(get, path = "/days/{date}/statement",
    params(("participant" = Option<String>, Query), ("format" = Option<String>, Query, description = "json, xlsx")),
    responses((status = 200, description = "The statement, as in paper.schema.json", body = Object)))]
pub async fn get_statement(call: Call) -> Outcome<Response> {
    let participant = call.participant()?.name;
    document(&call, "statement", &["json", "xlsx"], |format| Paper::Statement {
        participant,
        format,
    })
    .await
}

/// The deals' volumes and the hourly flows (Registrar)
#[utoipa::path(get, path = "/days/{date}/registrar", params(("format" = Option<String>, Query, description = "json, xlsx")),
    responses((status = 200, description = "The Registrar's file, as in paper.schema.json", body = Object)))]
pub async fn get_registrar(call: Call) -> Outcome<Response> {
    call.in_role(Role::Registrar)?;
    document(&call, "registrar", &["json", "xlsx"], Paper::Registrar).await
}

/// The whole result (operator)
#[utoipa::path(get, path = "/days/{date}/result", params(("format" = Option<String>, Query, description = "json, xlsx, html")),
    responses((status = 200, description = "The result, as in paper.schema.json", body = Object)))]
pub async fn get_result(call: Call) -> Outcome<Response> {
    call.in_role(Role::Operator)?;
    let is_report = call.query("format") == Some("html");
    document(&call, "result", &["json", "xlsx", "html"], |format| {
        if is_report { Paper::Report } else { Paper::Result(format) }
    })
    .await
}

async fn document(
    call: &Call,
    name: &str,
    formats: &[&'static str],
    paper: impl FnOnce(Format) -> Paper,
) -> Outcome<Response> {
    let (date, extension) = (call.date()?, call.choice("format", formats)?);
    call.app.desk.store.read(|db| Day::get(db, date)?.check_is_published())?;
    let paper = paper(if extension == "xlsx" { Format::Xlsx } else { Format::Json });
    Ok(file(&format!("{name}-{date}"), extension, call.render(date, paper).await?))
}

/// Why a bid traded as it did, with nothing that gives another's bid away (participant)
#[utoipa::path(get, path = "/days/{date}/bids/{bid}/explanation", params(("participant" = Option<String>, Query), ("hour" = Option<u32>, Query)),
    responses((status = 200, description = "The participant's view of `explain --json`, and in `text` the same in words", body = Object)))]
pub async fn get_explanation(call: Call) -> Outcome<Response> {
    let (asker, date, bid) =
        (call.participant_or_all()?, call.date()?, call.path("bid").to_owned());
    let participant = call.app.desk.store.read(|db| {
        let (day, stored) =
            (Day::get(db, date)?, StoredBid::get(db, date, asker.as_deref(), &bid)?);
        day.check_is_published().and(stored.check_stands()).map(|()| stored.participant)
    })?;
    Ok(typed(
        JSON,
        call.render(date, Paper::Explanation { participant, bid, hour: call.parsed("hour")? })
            .await?,
    ))
}
