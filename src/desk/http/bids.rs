//! A participant's bids and funds.

use axum::body::Body;
use axum::response::Response;

use super::call::Call;
use crate::desk::bids::funds::Funds;
use crate::desk::bids::list::Bids;
use crate::desk::bids::receipt::{Receipt, Receipts};
use crate::desk::refusal::Outcome;

/// Sends a table of bids. One with the reference of a standing bid replaces it (participant)
#[utoipa::path(post, path = "/days/{date}/bids", params(("participant" = Option<String>, Query)),
    request_body(content = String, content_type = "text/csv", example = "bid,side,zone,hour,volume,min_volume,partial,section,price\nS1,sell,RU-1,1,100,,yes,RU1-BY,1200\n"),
    responses((status = 200, description = "A receipt for each bid", body = Receipts)))]
pub async fn send_bids(call: Call, body: Body) -> Outcome<Response> {
    let (participant, date) = (call.participant()?, call.date()?);
    call.change(body, move |desk, caller, file| desk.send_bids(caller, date, participant, file))
        .await
}

/// The bids that were sent (participant; the operator may ask for everyone's)
#[utoipa::path(get, path = "/days/{date}/bids",
    params(("participant" = Option<String>, Query), ("after" = Option<u32>, Query, description = "Only the bids after this entry of the journal")),
    responses((status = 200, description = "The bids", body = Bids)))]
pub async fn list_bids(call: Call) -> Outcome<Response> {
    let (participant, date, lang) = (call.participant_or_all()?, call.date()?, call.lang);
    let after = call.parsed("after")?.unwrap_or(0);
    call.json(move |desk| desk.bids(date, participant.as_deref(), after, lang)).await
}

/// Withdraws a standing bid (participant)
#[utoipa::path(delete, path = "/days/{date}/bids/{bid}", params(("participant" = Option<String>, Query)),
    responses((status = 200, description = "The bid's receipt", body = Receipt)))]
pub async fn withdraw_bid(call: Call, body: Body) -> Outcome<Response> {
    let (participant, date, bid) =
        (call.participant_or_all()?, call.date()?, call.path("bid").to_owned());
    call.change(body, move |desk, caller, _| desk.withdraw_bid(caller, date, participant, bid))
        .await
}

/// The free funds, and what the standing bids need of them (participant)
#[utoipa::path(get, path = "/days/{date}/funds", params(("participant" = Option<String>, Query)),
    responses((status = 200, description = "The funds", body = Funds)))]
pub async fn get_funds(call: Call) -> Outcome<Response> {
    let (participant, date) = (call.participant()?, call.date()?);
    call.json(move |desk| desk.funds(date, &participant.name)).await
}
