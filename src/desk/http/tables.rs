//! Capacities, tariffs and funds, and the templates of all tables.

use axum::body::Body;
use axum::response::Response;

use super::call::Call;
use super::file;
use crate::base::text::text;
use crate::desk::accounts::Role;
use crate::desk::case;
use crate::desk::refusal::{Code, Outcome};
use crate::desk::tables::missing::Capacities;
use crate::desk::tables::{OwnTable, Table, TableReceipt};

async fn send(call: Call, table: Table, body: Body) -> Outcome<Response> {
    let date = call.in_role(table.sender()).and_then(|_| call.date())?;
    let answer =
        call.change(body, move |desk, caller, file| desk.send_table(caller, date, table, file));
    answer.await.inspect(|_| call.app.schedule.wake())
}

/// Replaces the capacities that the account has sent (system operator)
#[utoipa::path(put, path = "/days/{date}/capacity",
    request_body(content = String, content_type = "text/csv", example = "from,to,hour,capacity\nRU-1,BY,,300\n"),
    responses((status = 200, description = "Taken", body = TableReceipt)))]
pub async fn send_capacity(call: Call, body: Body) -> Outcome<Response> {
    send(call, Table::Capacity, body).await
}

/// Replaces the tariffs that the account has sent (clearing house)
#[utoipa::path(put, path = "/days/{date}/tariffs",
    request_body(content = String, content_type = "text/csv", example = "state,entry,exit,hour,rate\nKZ,,,,210.5\n"),
    responses((status = 200, description = "Taken", body = TableReceipt)))]
pub async fn send_tariffs(call: Call, body: Body) -> Outcome<Response> {
    send(call, Table::Tariffs, body).await
}

/// Replaces the free funds that the account has sent (clearing house)
#[utoipa::path(put, path = "/days/{date}/collateral",
    request_body(content = String, content_type = "text/csv", example = "participant,free_funds\nUral Supply,1000000\n"),
    responses((status = 200, description = "Taken", body = TableReceipt)))]
pub async fn send_collateral(call: Call, body: Body) -> Outcome<Response> {
    send(call, Table::Collateral, body).await
}

/// The capacity that counts in each direction and hour
#[utoipa::path(get, path = "/days/{date}/capacity", security(()), responses((status = 200, description = "The capacities", body = Capacities)))]
pub async fn get_capacity(call: Call) -> Outcome<Response> {
    let date = call.date()?;
    call.json(move |desk| desk.capacities(date)).await
}

/// The table that the account last sent (its sender)
#[utoipa::path(get, path = "/days/{date}/sent/{table}",
    params(("table" = Table, Path), ("account" = Option<String>, Query, description = "For the operator: whose table"), ("format" = Option<String>, Query, description = "json, csv")),
    responses((status = 200, description = "The table as it was read", body = OwnTable)))]
pub async fn get_sent_table(call: Call) -> Outcome<Response> {
    let own = &call.signed_in()?.name;
    let table = Table::named(call.path("table")).ok_or_else(|| {
        Code::NotFound.because(text!(
            "there is no such table; name capacity, tariffs or collateral",
            "такой таблицы нет; укажите capacity, tariffs или collateral"
        ))
    })?;
    let account = call.query("account").unwrap_or(own).to_owned();
    call.in_role(if account == *own { table.sender() } else { Role::Operator })?;
    let date = call.date()?;
    if call.choice("format", &["json", "csv"])? == "json" {
        return call.json(move |desk| desk.own_table(date, table, &account)).await;
    }
    let csv = call
        .read(move |desk| Ok(case::csv(table, &desk.own_table(date, table, &account)?.rows)))
        .await?;
    Ok(file(&format!("{}-{date}", table.as_str()), "csv", ["\u{feff}", &csv].concat().into()))
}

/// A table to fill in, fitted to the day and to the caller's zones
#[utoipa::path(get, path = "/days/{date}/template", security(()),
    params(("table" = Option<String>, Query, description = "bids, capacity, tariffs, collateral"), ("format" = Option<String>, Query, description = "xlsx, csv"), ("participant" = Option<String>, Query)),
    responses((status = 200, description = "The template")))]
pub async fn get_template(call: Call) -> Outcome<Response> {
    let (date, lang) = (call.date()?, call.lang);
    let name = call.choice("table", &["bids", "capacity", "tariffs", "collateral"])?;
    let format = call.choice("format", &["xlsx", "csv"])?;
    let is_for_another =
        name == "bids" && call.is_operator() && call.query("participant").is_some();
    let account = if is_for_another { Some(call.participant()?) } else { call.account.clone() };
    let bytes = call.read(move |desk| {
        desk.template(date, Table::named(name), account.as_ref(), format == "xlsx", lang)
    });
    Ok(file(&format!("{name}-{date}"), format, bytes.await?))
}
