//! The desk's pages: one page for every role, which `pages/` draws from the API's answers.
//! It holds no data of any day, so it needs no token.

use axum::Router;
use axum::body::Bytes;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use serde_json::json;

use crate::base::text::{Lang, text};
use crate::results::report::{self, indices::peak_hours};
use crate::web::{Page, Script, script};

const SCRIPTS: &[Script] = &[
    report::PRICE_LIST,
    script!("pages/api.js"),
    script!("pages/time.js"),
    script!("pages/store.js"),
    script!("pages/words.js"),
    script!("pages/widgets.js"),
    script!("pages/session.js"),
    script!("pages/calendar.js"),
    script!("pages/paste.js"),
    script!("pages/draft.js"),
    script!("pages/grid.js"),
    script!("pages/heading.js"),
    script!("pages/receipts.js"),
    script!("pages/editor.js"),
    script!("pages/papers.js"),
    script!("pages/statement.js"),
    script!("pages/bids.js"),
    script!("pages/sending.js"),
    script!("pages/readiness.js"),
    script!("pages/operator.js"),
    script!("pages/public.js"),
    script!("pages/desk.js"),
];

const STYLE: &str = concat!(
    include_str!("../results/report/page/exchange.css"),
    include_str!("pages/desk.css"),
    include_str!("pages/grid.css"),
);

pub fn routes() -> Router {
    let peaks: Vec<_> = (0..=25).map(peak_hours).map(|hours| [hours.start, hours.end]).collect();
    let notice = "The desk's pages need JavaScript. Для работы страниц нужен JavaScript.";
    let page = Page {
        title: text!("Day-ahead trading desk", "Торги на сутки вперёд"),
        lang: Lang::En,
        fallback: vec![text!("{notice}", "{notice}")],
        style: STYLE,
        scripts: SCRIPTS,
        data: json!({ "words": report::words(), "peakHours": peaks }),
    };
    let [html, script, style] = page.render_apart("desk").map(Bytes::from);
    let file = |kind: &'static str, bytes: Bytes| get(([(CONTENT_TYPE, kind)], bytes));
    Router::new()
        .route("/", file("text/html; charset=utf-8", html))
        .route("/desk.js", file("text/javascript; charset=utf-8", script))
        .route("/desk.css", file("text/css; charset=utf-8", style))
}
