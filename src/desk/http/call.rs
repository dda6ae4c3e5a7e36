//! The extractor of every route: who is calling, in which language, and with what parameters.

use std::collections::HashMap;
use std::net::IpAddr;
use std::str::FromStr;
use std::sync::Arc;

use axum::extract::{FromRequestParts, Query, RawPathParams};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, Uri, header};
use cookie::Cookie;
use jiff::civil::Date;

use super::App;
use super::server::Peer;
use crate::base::fault::excerpt;
use crate::base::text::{Lang, text};
use crate::desk::accounts::{Account, Role, no_valid_token};
use crate::desk::allowance::{Sender, Use};
use crate::desk::days::gate::YEARS;
use crate::desk::days::no_such_day;
use crate::desk::refusal::{Code, Outcome, Refusal};

pub const COOKIE: &str = "crossclear_session";
const KEY_BYTES: usize = 255;

/// The name of the account that made a change, for the log.
#[derive(Clone)]
pub struct Actor(pub String);

pub struct Call {
    pub app: Arc<App>,
    /// `None` for a stranger, and for a token or a session that is not valid.
    pub account: Option<Account>,
    pub sender: Sender,
    pub lang: Lang,
    pub headers: HeaderMap,
    address: IpAddr,
    path: HashMap<String, String>,
    query: HashMap<String, String>,
}

impl FromRequestParts<Arc<App>> for Call {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Outcome<Self> {
        let path = RawPathParams::from_request_parts(parts, app).await;
        let path = path.iter().flatten().map(|(name, value)| (name.into(), value.into())).collect();
        let (desk, headers) = (&app.desk, std::mem::take(&mut parts.headers));
        let account = match (bearer(&headers), session(&headers)) {
            (Some(token), _) => desk.store.read(|db| Account::with_token(db, token))?,
            (None, Some(secret)) => {
                if ![Method::GET, Method::HEAD].contains(&parts.method) {
                    check_same_site(&headers)?;
                }
                desk.store.read(|db| Account::with_session(db, &secret, desk.now()))?
            }
            (None, None) => None,
        };
        let address = address(parts.extensions.get::<Peer>(), &headers);
        let sender = account.as_ref().map_or(Sender::Address(address), Sender::of);
        desk.allowances
            .take(sender, Use::Requests { a_minute: desk.settings().requests_per_minute })?;
        let (lang, query) = (language(&parts.uri, &headers), query(&parts.uri));
        Ok(Self { app: app.clone(), account, sender, lang, headers, address, path, query })
    }
}

impl Call {
    pub fn signed_in(&self) -> Outcome<&Account> {
        match &self.account {
            Some(account) => Ok(account),
            None if bearer(&self.headers).is_some() => Err(self.wrong_token()),
            None => Err(no_valid_token()),
        }
    }

    /// Counts against the caller's address. A right token is never turned away for others' tries.
    pub fn wrong_token(&self) -> Refusal {
        let counted =
            self.app.desk.allowances.take(Sender::Address(self.address), Use::FailedSignIns);
        counted.err().unwrap_or_else(no_valid_token)
    }

    /// The caller, if it has this role or is the operator.
    pub fn in_role(&self, role: Role) -> Outcome<&Account> {
        self.signed_in().and_then(|account| account.check_role(role).map(|()| account))
    }

    pub fn is_operator(&self) -> bool {
        self.account.as_ref().is_some_and(|account| account.role == Role::Operator)
    }

    /// The participant that is calling, or that the operator names.
    pub fn participant(&self) -> Outcome<Account> {
        let account = self.in_role(Role::Participant)?;
        self.app.desk.store.read(|db| account.participant(db, self.query("participant")))
    }

    /// The same by name, or `None` where the operator names nobody.
    pub fn participant_or_all(&self) -> Outcome<Option<String>> {
        let is_for_all = self.is_operator() && self.query("participant").is_none();
        (!is_for_all).then(|| Ok(self.participant()?.name)).transpose()
    }

    pub fn path(&self, name: &str) -> &str {
        self.path.get(name).map_or("", String::as_str)
    }

    pub fn date(&self) -> Outcome<Date> {
        let date = self.path("date").parse::<Date>().ok();
        date.filter(|date| date.to_string() == self.path("date") && YEARS.contains(&date.year()))
            .ok_or_else(no_such_day)
    }

    pub fn query(&self, name: &str) -> Option<&str> {
        self.query.get(name).map(String::as_str)
    }

    pub fn parsed<T: FromStr>(&self, name: &str) -> Outcome<Option<T>> {
        let parse = |value: &str| value.parse().map_err(|_| self.bad_value(name, "openapi.json"));
        self.query(name).map(parse).transpose()
    }

    /// One of these words, and by default the first.
    pub fn choice(&self, name: &str, words: &[&'static str]) -> Outcome<&'static str> {
        let chosen = words.iter().find(|&&word| self.query(name).is_none_or(|given| given == word));
        chosen.copied().ok_or_else(|| self.bad_value(name, &words.join(", ")))
    }

    fn bad_value(&self, name: &str, known: &str) -> Refusal {
        let value = excerpt(self.query(name).unwrap_or_default());
        Code::BadRequest.because(text!(
            "the parameter {name} cannot be \"{value}\"; its values: {known}",
            "параметр {name} не может иметь значение «{value}»; допустимые значения: {known}"
        ))
    }

    /// A form's own lines would be read as rows of the table inside it.
    pub fn check_body_is_bare(&self) -> Outcome<()> {
        let value = |name| header_text(&self.headers, name).map(str::to_ascii_lowercase);
        let is_form = value("content-type").is_some_and(|kind| kind.starts_with("multipart/"));
        if !is_form && value("content-encoding").is_none_or(|coding| coding != "gzip") {
            return Ok(());
        }
        Err(Code::Refused.because(text!(
            "the file is in a form or compressed, and nothing was taken; send it as the request's whole body, as curl --data-binary @FILE does",
            "файл вложен в форму или сжат, ничего не изменено; передайте его в теле запроса как есть, например командой curl --data-binary @ФАЙЛ"
        )))
    }

    pub fn idempotency_key(&self) -> Outcome<Option<String>> {
        let Some(key) = self.headers.get("idempotency-key") else { return Ok(None) };
        let key = key.to_str().ok().filter(|key| (1..=KEY_BYTES).contains(&key.len()));
        key.map(|key| Some(key.into())).ok_or_else(|| {
            Code::BadRequest.because(text!(
                "the Idempotency-Key cannot be used; give 1 to {KEY_BYTES} characters of ASCII",
                "недопустимый Idempotency-Key; укажите от 1 до {KEY_BYTES} знаков ASCII"
            ))
        })
    }
}

pub fn header_text<'h>(headers: &'h HeaderMap, name: &str) -> Option<&'h str> {
    headers.get_all(name).iter().next_back()?.to_str().ok()
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = header_text(headers, "authorization")?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

pub fn session(headers: &HeaderMap) -> Option<String> {
    let lines =
        headers.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    let mut cookies = lines.flat_map(Cookie::split_parse).flatten();
    cookies.find(|cookie| cookie.name() == COOKIE).map(|cookie| cookie.value().into())
}

/// Another site's page can make a browser send its cookie, but not a header of our own: that would
/// need our consent, which we never give.
pub fn check_same_site(headers: &HeaderMap) -> Outcome<()> {
    let is_ours = header_text(headers, "x-requested-with") == Some("crossclear");
    if is_ours && header_text(headers, "sec-fetch-site").is_none_or(|site| site == "same-origin") {
        return Ok(());
    }
    Err(Code::Forbidden.because(text!(
        "the request may come from another site; send the header X-Requested-With: crossclear, or a token",
        "запрос мог прийти с другого сайта; передайте заголовок X-Requested-With: crossclear или токен"
    )))
}

/// Only a proxy on this machine is believed about whom it speaks for.
fn address(peer: Option<&Peer>, headers: &HeaderMap) -> IpAddr {
    let peer = peer.map_or(IpAddr::from([0; 4]), |peer| peer.0);
    let forwarded =
        || header_text(headers, "x-forwarded-for")?.rsplit(',').next()?.trim().parse().ok();
    peer.is_loopback().then(forwarded).flatten().map_or(peer, |address| Peer::at(address).0)
}

fn query(uri: &Uri) -> HashMap<String, String> {
    Query::try_from_uri(uri).map(|query| query.0).unwrap_or_default()
}

pub fn language(uri: &Uri, headers: &HeaderMap) -> Lang {
    let asked = query(uri).remove("lang");
    let asked = asked.as_deref().or_else(|| header_text(headers, "accept-language"));
    if asked.is_some_and(|asked| asked.starts_with("ru")) { Lang::Ru } else { Lang::En }
}
