//! The styles of an `.ods` file: number formats, hidden sheets, and page headers and footers.

use quick_xml::events::BytesStart;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tables::read::sheet::annotations::NoteKind;
use crate::tables::read::workbook::format::Shown;
use crate::tables::read::workbook::xml::{Node, attribute, number};

/// How far a style's parents are followed. A damaged file may have them in a circle.
const ANCESTORS: usize = 16;

#[derive(Default)]
pub struct Styles {
    formats: FxHashMap<String, Shown>,
    /// Each cell style's format and parent.
    cells: FxHashMap<String, [Option<String>; 2]>,
    hidden_sheets: FxHashSet<String>,
    /// Each sheet style's page style.
    pages: FxHashMap<String, String>,
    margins: FxHashMap<String, Vec<(NoteKind, String)>>,
    /// The name of the style that is being read.
    name: String,
    /// Its format so far, in the notation of `.xlsx`, or the text of its header or footer.
    text: String,
    /// The format that it uses for positive numbers, if that is another.
    positive: Option<String>,
    is_in_text: bool,
    is_percent: bool,
    margin: Option<NoteKind>,
}

impl Styles {
    /// `None` for a style with no number format.
    pub fn shown<'a>(&'a self, mut style: &'a str) -> Option<&'a Shown> {
        for _ in 0..ANCESTORS {
            match self.cells.get(style)? {
                [Some(format), _] => return self.formats.get(format),
                [None, parent] => style = parent.as_deref()?,
            }
        }
        None
    }

    pub fn hides_sheet(&self, style: &str) -> bool {
        self.hidden_sheets.contains(style)
    }

    pub fn margins(&self, sheet_style: &str) -> &[(NoteKind, String)] {
        let page = self.pages.get(sheet_style).map_or("Default", String::as_str);
        self.margins.get(page).map_or(&[], Vec::as_slice)
    }

    pub fn visit(&mut self, node: Node) {
        match node {
            Node::Open(name, tag) => self.open(name, tag),
            Node::Text("%" | " %") if self.is_in_text && self.is_percent => self.text.push('%'),
            Node::Text(text) if self.is_in_text => {
                self.text.extend(["\"", &text.replace('"', ""), "\""]);
            }
            Node::Text(text) if self.margin.is_some() => self.text.push_str(text),
            Node::Text(_) => {}
            Node::Close("number:text" | "number:currency-symbol") => self.is_in_text = false,
            Node::Close("text:p") => self.text.push(' '),
            Node::Close(name) if is_format(name) => {
                let positive =
                    self.positive.take().and_then(|name| self.formats.get(&name).cloned());
                let shown = positive.unwrap_or_else(|| Shown::of(&self.text));
                self.formats.insert(std::mem::take(&mut self.name), shown);
            }
            Node::Close(name) if margin_kind(name).is_some() => {
                // A field such as the sheet's name is stored as question marks.
                let note = self.margin.take().map(|kind| (kind, self.text.replace("???", "")));
                self.margins.entry(self.name.clone()).or_default().extend(note);
            }
            Node::Close(_) => {}
        }
    }

    fn open(&mut self, name: &str, tag: &BytesStart) {
        let own = |name| attribute(tag, name).map(String::from);
        if is_format(name) || name == "style:style" || name == "style:master-page" {
            self.name = own("style:name").unwrap_or_default();
            (self.text, self.positive) = (String::new(), None);
            self.is_percent = name == "number:percentage-style";
        }
        match name {
            "style:style" => match own("style:family").as_deref() {
                Some("table-cell") => {
                    let links = ["style:data-style-name", "style:parent-style-name"].map(own);
                    self.cells.insert(self.name.clone(), links);
                }
                _ => self
                    .pages
                    .extend(own("style:master-page-name").map(|page| (self.name.clone(), page))),
            },
            "style:table-properties" if own("table:display").as_deref() == Some("false") => {
                self.hidden_sheets.insert(self.name.clone());
            }
            "style:map" if self.positive.is_none() => self.positive = own("style:apply-style-name"),
            "number:text" | "number:currency-symbol" => self.is_in_text = true,
            "number:number" | "number:scientific-number" | "number:fraction" => {
                let factor = number(tag, "number:display-factor").unwrap_or(1).max(1);
                self.text.push('0');
                self.text.extend((0..factor.ilog10() / 3).map(|_| ','));
            }
            "number:day" | "number:month" | "number:year" => self.text.push('d'),
            "number:hours" | "number:minutes" | "number:seconds" => self.text.push('h'),
            _ if margin_kind(name).is_some() => {
                self.text.clear();
                self.margin =
                    margin_kind(name).filter(|_| own("style:display").as_deref() != Some("false"));
            }
            _ => {}
        }
    }
}

fn is_format(element: &str) -> bool {
    element.starts_with("number:") && element.ends_with("-style")
}

fn margin_kind(element: &str) -> Option<NoteKind> {
    match element {
        "style:header" | "style:header-left" | "style:header-first" => Some(NoteKind::PageHeader),
        "style:footer" | "style:footer-left" | "style:footer-first" => Some(NoteKind::PageFooter),
        _ => None,
    }
}
