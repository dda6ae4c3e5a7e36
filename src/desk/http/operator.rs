//! What only the operator may read.

use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::call::Call;
use crate::desk::accounts::{Account, Role};
use crate::desk::days::Day;
use crate::desk::journal::{self, Entry, PAGE_BYTES};
use crate::desk::readiness::Readiness;
use crate::desk::refusal::Outcome;

#[derive(Serialize, ToSchema)]
pub struct Journal {
    entries: Vec<Entry>,
    /// Where the list is cut short, the value of `after` that gives the rest.
    next: Option<u32>,
}

#[derive(Serialize, ToSchema)]
pub struct Accounts {
    accounts: Vec<Account>,
}

/// Who has sent what, what is missing, and how the run is going (operator)
#[utoipa::path(get, path = "/days/{date}/readiness", responses((status = 200, description = "The morning", body = Readiness)))]
pub async fn get_readiness(call: Call) -> Outcome<Response> {
    let (date, lang) = (call.in_role(Role::Operator).and_then(|_| call.date())?, call.lang);
    call.json(move |desk| desk.readiness(date, lang)).await
}

/// The day's journal (operator)
#[utoipa::path(get, path = "/days/{date}/journal",
    params(("after" = Option<u32>, Query, description = "Only the entries after this number"), ("limit" = Option<u32>, Query)),
    responses((status = 200, description = "The entries, in order", body = Journal)))]
pub async fn get_journal(call: Call) -> Outcome<Response> {
    let date = call.in_role(Role::Operator).and_then(|_| call.date())?;
    let (after, most) =
        (call.parsed::<u32>("after")?.unwrap_or(0), call.parsed("limit")?.unwrap_or(usize::MAX));
    call.json(move |desk| {
        desk.store.read(|db| {
            let (day, mut entries, mut bytes) = (Day::get(db, date)?, Vec::new(), 0);
            journal::walk(db, date, after.into(), |entry| {
                bytes += entry.text.len();
                entries.push(entry);
                Ok(entries.len() < most && bytes < PAGE_BYTES)
            })?;
            Ok(Journal {
                next: entries.last().map(|last| last.number).filter(|&last| last < day.entries),
                entries,
            })
        })
    })
    .await
}

/// Every account (operator)
#[utoipa::path(get, path = "/accounts", responses((status = 200, description = "The accounts, by name", body = Accounts)))]
pub async fn list_accounts(call: Call) -> Outcome<Response> {
    call.in_role(Role::Operator)?;
    call.json(|desk| Ok(Accounts { accounts: desk.store.read(Account::all)? })).await
}
