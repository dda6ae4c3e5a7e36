//! A document as JSON.

use super::Cell;
use super::document::{Document, Sheet};
use super::layout::{Column, Kind};

/// Written row by row, one to a line, so that a large day needs no tree of values.
pub fn render(document: &Document) -> Vec<u8> {
    let mut out = b"{\n".to_vec();
    for (fact, cell) in document.facts() {
        out.extend(b"  ");
        write_member(&fact, cell, &mut out);
        out.extend(b",\n");
    }
    out.extend(b"  \"tables\": {");
    for (index, sheet) in document.sheets.iter().enumerate() {
        out.extend(if index > 0 { ",\n    " } else { "\n    " }.bytes());
        write_table(sheet, &mut out);
    }
    out.extend(b"\n  }\n}\n");
    out
}

fn write_table(sheet: &Sheet, out: &mut Vec<u8>) {
    write_string(sheet.layout.label.name, out);
    out.extend(b": [");
    let mut is_empty = true;
    sheet.for_each_row(|cells| {
        out.extend(if is_empty { "\n      {" } else { ",\n      {" }.bytes());
        is_empty = false;
        for (index, &cell) in cells.iter().enumerate() {
            out.extend(if index > 0 { ", " } else { "" }.bytes());
            write_member(&sheet.layout.columns[index], cell, out);
        }
        out.push(b'}');
    });
    out.extend(if is_empty { "]" } else { "\n    ]" }.bytes());
}

/// A decimal is a string, since most readers would round a JSON number to a float.
fn write_member(column: &Column, cell: Cell, out: &mut Vec<u8>) {
    write_string(column.label.name, out);
    out.extend(b": ");
    match cell {
        Cell::Empty => out.extend(b"null"),
        Cell::Text(text) => write_string(text, out),
        Cell::Number(number) if matches!(column.kind, Kind::Integer(_)) => number.write(b'.', out),
        Cell::Number(number) => {
            out.push(b'"');
            number.write(b'.', out);
            out.push(b'"');
        }
        Cell::Fixed(number) => {
            out.push(b'"');
            number.write_fixed(b'.', out);
            out.push(b'"');
        }
    }
}

fn write_string(text: &str, out: &mut Vec<u8>) {
    serde_json::to_writer(out, text).expect("writing to memory cannot fail");
}
