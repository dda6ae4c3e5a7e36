//! The OpenAPI document: what the handlers say of themselves, and what they all have in common.

use serde_json::{Value, json};
use utoipa::OpenApi;

use super::error::{PROBLEM, Problem};
use super::{JSON, call};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

const REFUSALS: [(&str, &str); 10] = [
    ("400", "A parameter or a header cannot be used"),
    ("401", "No valid token"),
    ("403", "A role or a zone that does not allow it"),
    ("404", "No such day, bid or account. Another participant's bid looks the same"),
    ("408", "The request did not arrive whole in time"),
    ("409", "Not in this state of the day"),
    ("413", "Past a limit of size"),
    ("422", "The file is refused"),
    ("429", "Past a limit of rate"),
    ("503", "It could not be stored; nothing was taken"),
];

#[derive(OpenApi)]
#[openapi(components(schemas(Problem)))]
struct Common;

pub fn media_type(extension: &str) -> &'static str {
    match extension {
        "xlsx" => XLSX,
        "csv" => "text/csv; charset=utf-8",
        "html" => "text/html; charset=utf-8",
        _ => JSON,
    }
}

pub fn completed(routes: &utoipa::openapi::OpenApi) -> Value {
    let mut document = json!(Common::openapi().merge_from(routes.clone()));
    document["info"] = json!({
        "title": "The crossclear trading desk",
        "version": env!("CARGO_PKG_VERSION"),
        "description": "Exact decimals are strings, and times are in market time. Later releases may add routes and keys.",
    });
    document["security"] = json!([{ "token": [] }, { "session": [] }]);
    document["components"]["securitySchemes"] = json!({
        "token": { "type": "http", "scheme": "bearer" },
        "session": {
            "type": "apiKey", "in": "cookie", "name": call::COOKIE,
            "description": "A request that changes anything also needs the header X-Requested-With: crossclear",
        },
    });
    for (path, item) in document["paths"].as_object_mut().into_iter().flatten() {
        for (method, operation) in item.as_object_mut().into_iter().flatten() {
            complete(path, method != "get" && path.contains("{date}"), operation);
        }
    }
    for (path, summary, media_type) in [
        ("/health", "Whether the desk is up", JSON),
        ("/metrics", "Counters for Prometheus", "text/plain"),
    ] {
        let responses = json!({ "200": { "description": summary, "content": { media_type: {} } }, "503": refusal(REFUSALS[9].1) });
        document["paths"][path] =
            json!({ "get": { "summary": summary, "security": [{}], "responses": responses } });
    }
    document
}

fn refusal(description: &str) -> Value {
    json!({ "description": description, "content": { PROBLEM: { "schema": { "$ref": "#/components/schemas/Problem" } } } })
}

fn complete(path: &str, is_change: bool, operation: &mut Value) {
    let mut parameters = operation["parameters"].as_array().cloned().unwrap_or_default();
    for parameter in &mut parameters {
        let (name, description) = (parameter["name"].clone(), parameter["description"].clone());
        if name == "participant" {
            parameter["description"] = "For the operator: the participant that it acts for".into();
        }
        // These two describe themselves by their words, of which the first is the default.
        let Some(words) = description.as_str().filter(|_| name == "format" || name == "table")
        else {
            continue;
        };
        let words: Vec<&str> = words.split(", ").collect();
        parameter["schema"] = json!({ "type": "string", "enum": words, "default": words[0] });
        for word in words.iter().filter(|&&word| name == "format" && word != "json") {
            operation["responses"]["200"]["content"][media_type(word)] = json!({});
        }
    }
    let common = [
        (
            path.contains("{date}"),
            json!({ "name": "date", "in": "path", "required": true, "description": "The delivery day", "schema": { "type": "string", "format": "date" } }),
        ),
        (
            path.contains("{bid}"),
            json!({ "name": "bid", "in": "path", "required": true, "description": "The number on its receipt", "schema": { "type": "string" } }),
        ),
        (
            is_change,
            json!({ "name": "Idempotency-Key", "in": "header", "description": "A request that repeats one of its account's keys changes nothing, and gets its first answer", "schema": { "type": "string", "minLength": 1, "maxLength": 255, "pattern": "^[ -~]+$" } }),
        ),
        (
            true,
            json!({ "name": "lang", "in": "query", "description": "ru for messages and documents in Russian. By default, Accept-Language decides", "schema": { "type": "string" } }),
        ),
    ];
    parameters
        .extend(common.into_iter().filter_map(|(applies, parameter)| applies.then_some(parameter)));
    operation["parameters"] = parameters.into();
    if operation.pointer("/requestBody/content/text~1csv").is_some() {
        let body = &mut operation["requestBody"];
        body["description"] = "The file itself, in any format that a case's table may have. Its Content-Type does not matter".into();
        body["content"]["application/octet-stream"] =
            json!({ "schema": { "type": "string", "format": "binary" } });
    }
    for (status, description) in REFUSALS {
        operation["responses"][status] = refusal(description);
    }
    operation.as_object_mut().map(|operation| operation.remove("tags"));
}
