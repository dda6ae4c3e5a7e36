//! Walks the XML of a workbook.

use std::borrow::Cow;
use std::io::BufRead;

use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::base::fault::Fault;

/// An empty element is opened and then closed. Names keep their prefixes.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

/// Fails on a document that is cut short, since its last rows would be lost.
pub fn walk(
    source: impl BufRead,
    mut visit: impl FnMut(Node) -> Result<(), Box<Fault>>,
) -> Result<(), Box<Fault>> {
    let mut depth = 0_i64;
    walk_leniently(source, |node| {
        depth += match node {
            Node::Open(..) => 1,
            Node::Close(_) => -1,
            Node::Text(_) => 0,
        };
        visit(node)
    })?;
    if depth > 0 { Err(damaged("it is cut short")) } else { Ok(()) }
}

/// Elements need not be closed, as in HTML.
pub fn walk_leniently(
    source: impl BufRead,
    mut visit: impl FnMut(Node) -> Result<(), Box<Fault>>,
) -> Result<(), Box<Fault>> {
    let mut reader = quick_xml::Reader::from_reader(source);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends) = (false, true);
    config.allow_dangling_amp = true;
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => visit(Node::Open(tag.name().into_inner(), &tag))?,
            Event::Empty(tag) => {
                visit(Node::Open(tag.name().into_inner(), &tag))?;
                visit(Node::Close(tag.name().into_inner()))?;
            }
            Event::End(tag) => visit(Node::Close(tag.name().into_inner()))?,
            Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
            Event::GeneralRef(reference) => {
                let name = reference.xml10_content();
                let text = match (reference.resolve_char_ref(), entity(&name)) {
                    (Ok(Some(character)), _) => character.to_string(),
                    (_, Some(text)) => text.to_owned(),
                    _ => format!("&{name};"),
                };
                visit(Node::Text(&text))?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Those of XML, and those of HTML that names, numbers and units hold.
fn entity(name: &str) -> Option<&'static str> {
    Some(match name {
        "nbsp" | "thinsp" | "ensp" | "emsp" => " ",
        "laquo" => "«",
        "raquo" => "»",
        "ldquo" => "“",
        "rdquo" => "”",
        "bdquo" => "„",
        "lsquo" => "‘",
        "rsquo" => "’",
        "ndash" => "–",
        "mdash" => "—",
        "minus" => "−",
        "middot" => "·",
        "times" => "×",
        "numero" => "№",
        "euro" => "€",
        _ => return resolve_predefined_entity(name),
    })
}

/// A name without its prefix.
pub fn local(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

/// A name with no prefix matches under any prefix.
pub fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    let mut attributes = tag.html_attributes();
    let found = attributes.with_checks(false).flatten().find(|found| {
        let key = found.key.into_inner();
        key.eq_ignore_ascii_case(name) || local(key) == name
    })?;
    Some(unescaped(found.value))
}

pub fn unescaped(value: Cow<'_, str>) -> Cow<'_, str> {
    match unescape(&value) {
        Ok(Cow::Owned(text)) => text.into(),
        _ => value,
    }
}

pub fn number(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.trim().parse().ok()
}

pub fn is_set(tag: &BytesStart, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}
