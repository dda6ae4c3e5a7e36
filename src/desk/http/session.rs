//! A browser's session.

use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use cookie::{Cookie, SameSite};
use jiff::Timestamp;
use rusqlite::Connection;
use serde::Deserialize;
use tokio::sync::oneshot;
use utoipa::ToSchema;

use super::API;
use super::call::{self, Actor, COOKIE, Call};
use crate::base::text::text;
use crate::desk::accounts::{self, Account, SESSION};
use crate::desk::refusal::{Code, Outcome, Refusal};

#[derive(Deserialize, ToSchema)]
pub struct SignIn {
    token: String,
}

/// Trades a token for a session's cookie. It needs the header `X-Requested-With: crossclear`.
#[utoipa::path(post, path = "/session", security(()), request_body = SignIn,
    params(("X-Requested-With" = String, Header, pattern = "^crossclear$", example = "crossclear")),
    responses((status = 200, description = "Signed in", body = Account)))]
pub async fn sign_in(call: Call, body: Body) -> Outcome<Response> {
    call::check_same_site(&call.headers)?;
    let SignIn { token } =
        serde_json::from_slice(&call.receive(body, 4096).await?.0).map_err(|_| {
            Code::BadRequest.because(text!(
                "the request holds no token; send {{\"token\": \"...\"}}",
                "в запросе нет токена; передайте {{\"token\": \"...\"}}"
            ))
        })?;
    let account = call.app.desk.store.read(|db| Account::with_token(db, token.trim()))?;
    let account = account.ok_or_else(|| call.wrong_token())?;
    let own = account.clone();
    let secret = store(&call, move |db, at| own.sign_in(db, at)).await?;
    let actor = Extension(Actor(account.name.clone()));
    Ok((cookie(&call, secret, SESSION.as_secs()), actor, Json(account)).into_response())
}

/// The caller's account
#[utoipa::path(get, path = "/session", responses((status = 200, description = "The account", body = Account)))]
pub async fn who_am_i(call: Call) -> Outcome<Json<Account>> {
    call.signed_in().cloned().map(Json)
}

/// Ends the session of the request's cookie
#[utoipa::path(delete, path = "/session", security(()), responses((status = 204, description = "Signed out")))]
pub async fn sign_out(call: Call) -> Outcome<Response> {
    if let Some(secret) = call::session(&call.headers).filter(|_| call.account.is_some()) {
        store(&call, move |db, _| accounts::sign_out(db, &secret)).await?;
    }
    Ok((StatusCode::NO_CONTENT, cookie(&call, String::new(), 0)).into_response())
}

async fn store<T: Send + 'static>(
    call: &Call,
    work: impl FnOnce(&Connection, Timestamp) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let (answer, answered) = oneshot::channel();
    call.app.desk.writer.ticket().submit(work, |outcome| _ = answer.send(outcome));
    answered.await.map_err(Refusal::failure)?
}

fn cookie(call: &Call, secret: String, seconds: i64) -> [(header::HeaderName, String); 1] {
    let cookie = Cookie::build((COOKIE, secret))
        .path(API)
        .http_only(true)
        .same_site(SameSite::Strict)
        .secure(call::header_text(&call.headers, "x-forwarded-proto") == Some("https"))
        .max_age(cookie::time::Duration::seconds(seconds));
    [(header::SET_COOKIE, cookie.to_string())]
}
