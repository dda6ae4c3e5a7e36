//! The desk over HTTP: a file for each resource, over a core that knows nothing of it.

mod bids;
mod call;
mod days;
mod error;
mod lanes;
mod monitor;
mod openapi;
mod operator;
mod papers;
mod server;
mod session;
mod tables;

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::body::Body;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub use server::Server;

use super::refusal::{Code, Refusal};
use super::schedule::Schedule;
use super::{Desk, pages};
use crate::base::text::text;
use lanes::Lanes;
use monitor::Answered;

const API: &str = "/api/v1";
const JSON: &str = "application/json";

/// For every answer that sets no policy of its own.
const HEADERS: [(header::HeaderName, &str); 4] = [
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::CACHE_CONTROL, "no-store"),
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
         connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
];

struct App {
    schedule: Schedule,
    desk: Arc<Desk>,
    is_demo: bool,
    lanes: Lanes,
    answered: Answered,
}

/// The OpenAPI document is made from these same routes, so it lists every one.
fn api() -> OpenApiRouter<Arc<App>> {
    OpenApiRouter::new()
        .routes(routes!(session::sign_in, session::who_am_i, session::sign_out))
        .routes(routes!(days::list_days))
        .routes(routes!(days::get_day, days::set_gate))
        .routes(routes!(days::clear_day))
        .routes(routes!(bids::send_bids, bids::list_bids))
        .routes(routes!(bids::withdraw_bid))
        .routes(routes!(bids::get_funds))
        .routes(routes!(tables::send_capacity, tables::get_capacity))
        .routes(routes!(tables::send_tariffs))
        .routes(routes!(tables::send_collateral))
        .routes(routes!(tables::get_sent_table))
        .routes(routes!(tables::get_template))
        .routes(routes!(papers::get_public))
        .routes(routes!(papers::get_digests))
        .routes(routes!(papers::get_prices))
        .routes(routes!(papers::get_statement))
        .routes(routes!(papers::get_explanation))
        .routes(routes!(papers::get_registrar))
        .routes(routes!(papers::get_result))
        .routes(routes!(operator::get_readiness))
        .routes(routes!(operator::get_journal))
        .routes(routes!(operator::list_accounts))
}

fn router(app: Arc<App>) -> Router {
    let (api, description) = OpenApiRouter::new().nest(API, api()).split_for_parts();
    let description = axum::body::Bytes::from(openapi::completed(&description).to_string());
    let no_route = || async {
        Code::NotFound.because(text!(
            "there is nothing at this address; {API}/openapi.json lists what there is",
            "по этому адресу ничего нет; список адресов есть в {API}/openapi.json"
        ))
    };
    let no_method = || async {
        Code::MethodNotAllowed.because(text!(
            "this address does not take this method; the header Allow lists those that it does",
            "этот адрес не принимает такой метод; допустимые указаны в заголовке Allow"
        ))
    };
    api.route(&format!("{API}/openapi.json"), get(|| async { typed(JSON, description) }))
        .route("/health", get(monitor::health))
        .route("/metrics", get(monitor::metrics))
        .method_not_allowed_fallback(no_method)
        .with_state(app.clone())
        .merge(pages::routes())
        .fallback(no_route)
        .layer(middleware::from_fn_with_state(app, finish))
}

/// Words any refusal in the request's language, adds the common headers, and logs.
async fn finish(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let (start, method, lang) = (
        Instant::now(),
        request.method().clone(),
        call::language(request.uri(), request.headers()),
    );
    // Never the address as it was sent, into which someone may have pasted a token.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let mut response = next.run(request).await;
    if let Some(refusal) = response.extensions_mut().remove::<Refusal>() {
        let allow = response.headers_mut().remove(header::ALLOW);
        response = refusal.worded(lang).into_response();
        response.headers_mut().extend(allow.map(|methods| (header::ALLOW, methods)));
        if method != Method::GET {
            // Its body may be unread, which leaves the connection of no use.
            response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
        }
    }
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    let status = response.status();
    app.answered.count(status);
    if let Some(route) = route.filter(|_| method != Method::GET || !status.is_success()) {
        let account = response.extensions().get::<call::Actor>().map(|actor| actor.0.as_str());
        let milliseconds = start.elapsed().as_millis() as u64;
        tracing::info!(
            account,
            status = status.as_u16(),
            milliseconds,
            "{method} {}",
            route.as_str()
        );
    }
    response
}

fn typed(content_type: &'static str, body: impl Into<Body>) -> Response {
    ([(header::CONTENT_TYPE, HeaderValue::from_static(content_type))], body.into()).into_response()
}

/// A file of the type that its extension says. The name must be the desk's own.
fn file(stem: &str, extension: &str, bytes: Vec<u8>) -> Response {
    /// A report is one file, with its script and its style inside.
    const REPORT_POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
                                 img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'";
    let download =
        [(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{stem}.{extension}\""))];
    let answer = typed(openapi::media_type(extension), bytes);
    match extension {
        "json" => answer,
        "html" => ([(header::CONTENT_SECURITY_POLICY, REPORT_POLICY)], answer).into_response(),
        _ => (download, answer).into_response(),
    }
}
