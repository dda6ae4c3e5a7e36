//! A refusal as an RFC 9457 problem.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use super::typed;
use crate::desk::refusal::{Code, Refusal, Refused};

pub const PROBLEM: &str = "application/problem+json";

#[derive(Serialize, ToSchema)]
pub struct Problem {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    #[serde(flatten)]
    refused: Refused,
}

fn status_of(code: Code) -> StatusCode {
    match code {
        Code::BadRequest => StatusCode::BAD_REQUEST,
        Code::Unauthorized => StatusCode::UNAUTHORIZED,
        Code::Forbidden => StatusCode::FORBIDDEN,
        Code::NotFound => StatusCode::NOT_FOUND,
        Code::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
        Code::Timeout => StatusCode::REQUEST_TIMEOUT,
        Code::GateNotOpen | Code::GateClosed | Code::WrongState => StatusCode::CONFLICT,
        Code::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        Code::Refused => StatusCode::UNPROCESSABLE_ENTITY,
        Code::TooMany => StatusCode::TOO_MANY_REQUESTS,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
    }
}

/// Only a stand-in: `finish` knows the request's language, and words it.
impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (status_of(self.code), axum::Extension(self)).into_response()
    }
}

impl IntoResponse for Refused {
    fn into_response(self) -> Response {
        let (code, status) = (self.code, status_of(self.code));
        let title = status.canonical_reason().unwrap_or_default();
        let problem =
            Problem { r#type: "about:blank", title, status: status.as_u16(), refused: self };
        let mut response =
            (status, typed(PROBLEM, serde_json::to_vec(&problem).unwrap_or_default()))
                .into_response();
        response.headers_mut().extend(match code {
            Code::Unauthorized => {
                Some((header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")))
            }
            Code::TooMany | Code::Unavailable => Some((header::RETRY_AFTER, HeaderValue::from(2))),
            _ => None,
        });
        response
    }
}
