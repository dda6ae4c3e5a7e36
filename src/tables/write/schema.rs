//! The JSON schema of documents. It is published as a file, which a test keeps up to date.

use serde_json::{Map, Value, json};

use super::Cell;
use super::document::{Document, Sheet};
use super::layout::{Column, Kind};

/// The `oneOf` and `$defs` of a schema, given a sample and a description of each document.
pub fn schema(documents: &[(Document, &str)]) -> Value {
    let mut defs = json!({
        "decimal": {
            "description": "An exact number, with no exponent and no trailing zeros.",
            "type": "string",
            "pattern": r"^-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?$",
        },
        "megawattHours": described(Some("MWh."), link("decimal")),
        "megawatts": described(Some("MW over the hour."), link("decimal")),
        "price": described(Some("Currency per MWh."), link("decimal")),
        "money": described(Some("Currency."), link("decimal")),
    });
    let sheets = || documents.iter().flat_map(|(document, _)| &document.sheets);
    for (document, description) in documents {
        let tables = object(document.sheets.iter().map(|sheet| {
            let (name, own) = (sheet.layout.label.name, table(sheet));
            let mut namesakes = sheets().filter(|other| other.layout.label.name == name);
            if namesakes.clone().count() == 1 || namesakes.any(|other| table(other) != own) {
                return (name, own);
            }
            defs[name] = own;
            (name, link(name))
        }));
        let facts = document.facts().enumerate().map(|(index, (fact, cell))| match cell {
            _ if index >= Document::IDENTIFYING_FACTS => member(&fact),
            Cell::Number(version) => (fact.label.name, json!({ "const": version.mantissa() })),
            _ => (fact.label.name, json!({ "const": document.label.name })),
        });
        let whole = object(facts.chain([("tables", tables)]));
        defs[document.label.name] = described(Some(description), whole);
    }
    let kinds: Value = documents.iter().map(|(document, _)| link(document.label.name)).collect();
    json!({ "oneOf": kinds, "$defs": defs })
}

fn table(sheet: &Sheet) -> Value {
    let columns = || sheet.layout.columns.iter();
    let mut row = object(columns().map(member));
    row["required"] = columns().filter(|c| !c.may_be_absent).map(|c| c.label.name).collect();
    json!({ "type": "array", "items": row })
}

fn object(members: impl Iterator<Item = (&'static str, Value)>) -> Value {
    let members: Map<_, _> = members.map(|(name, value)| (name.to_owned(), value)).collect();
    json!({ "type": "object", "required": Vec::from_iter(members.keys()), "properties": members })
}

fn member(column: &Column) -> (&'static str, Value) {
    let value = match column.kind {
        Kind::Word(words) if column.note.is_none() => {
            json!({ "enum": Vec::from_iter(words.iter().map(|word| word.name)) })
        }
        Kind::Text | Kind::Word(_) => json!({ "type": "string" }),
        Kind::Integer([]) => json!({ "type": "integer" }),
        Kind::Integer(listed) => json!({ "enum": listed }),
        Kind::Quantity { unit, .. } => link(unit.name),
    };
    let value = match value.get("type") {
        _ if !column.may_be_empty => value,
        Some(name) => json!({ "type": [name, "null"] }),
        None => json!({ "anyOf": [value, { "type": "null" }] }),
    };
    (column.label.name, described(column.note, value))
}

fn link(name: &str) -> Value {
    json!({ "$ref": format!("#/$defs/{name}") })
}

fn described(description: Option<&str>, mut value: Value) -> Value {
    if let (Some(description), Some(members)) = (description, value.as_object_mut()) {
        members.shift_insert(0, "description".into(), description.into());
    }
    value
}
