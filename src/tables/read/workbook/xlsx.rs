//! An `.xlsx` file. The library gives the values, and the rest is read here.

use std::io::BufReader;

use calamine::{DataRef, Dimensions, Reader, Xlsx, XlsxFormulaMetadata};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::cell::{Cells, Position};
use super::format::{Shown, page_text};
use super::formula::position;
use super::xml::{self, Node, attribute, is_set, local, number};
use super::{Bytes, EPOCH_1904, Workbook, damaged, worksheet};
use crate::base::fault::Fault;
use crate::tables::read::sheet::annotations::NoteKind;
use crate::tables::read::sheet::check_size;

pub struct Book {
    values: Xlsx<Bytes>,
    package: Package,
    /// The part that holds each sheet, by the sheet's name.
    parts: FxHashMap<String, String>,
    /// By style. It is empty where all are plain.
    formats: Vec<Shown>,
    is_stale: bool,
}

pub fn open(bytes: Bytes, archive: ZipArchive<Bytes>) -> Result<Workbook, Box<Fault>> {
    let values = Xlsx::new(bytes).map_err(damaged)?;
    let mut package = Package(archive);
    let main = package.links("")?.into_iter().find(|link| link.kind == "officeDocument");
    let main = main.map_or("xl/workbook.xml".into(), |link| link.part);
    let links: FxHashMap<_, _> =
        package.links(&main)?.into_iter().map(|link| (link.id, link.part)).collect();
    let (mut parts, mut is_stale) = (FxHashMap::default(), false);
    package.walk(&main, |node| {
        match node {
            Node::Open(name, tag) if local(name) == "sheet" => {
                let part = attribute(tag, "id").and_then(|id| links.get(&*id).cloned());
                parts.extend(attribute(tag, "name").map(String::from).zip(part));
            }
            Node::Open(name, tag) if local(name) == "calcPr" => {
                is_stale = is_set(tag, "fullCalcOnLoad");
            }
            _ => {}
        }
        Ok(())
    })?;
    let formats = package.formats(&resolve(&main, "styles.xml"))?;
    let sheets = values.sheets_metadata().iter().filter_map(worksheet).collect();
    let epoch_days = if values.has_1904_epoch() { EPOCH_1904 } else { 0 };
    let book = super::Book::Xlsx(Book { values, package, parts, formats, is_stale }.into());
    Ok(Workbook { book, kind: "xlsx", sheets, epoch_days })
}

impl Book {
    pub fn read(&mut self, name: &str) -> Result<Cells, Box<Fault>> {
        let mut cells = Cells::default();
        cells.formulas.are_stale = self.is_stale;
        let part = self.parts.get(name).ok_or_else(|| damaged("a sheet is missing"))?.clone();
        let styles = self.read_layout(&part, &mut cells)?;
        for link in self.package.links(&part)? {
            match link.kind.as_str() {
                "comments" => self.package.notes(&link.part, NoteKind::Comment, &mut cells)?,
                "drawing" => self.package.notes(&link.part, NoteKind::TextBox, &mut cells)?,
                _ => {}
            }
        }
        // Cell by cell, since one stray cell can make the used range vast.
        let mut reader = self.values.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let shown = || match styles.binary_search_by_key(&cell.pos, |style| style.0) {
                Ok(index) => &self.formats[styles[index].1 as usize],
                Err(_) => &Shown::Plain,
            };
            match (cell.value, cell.formula) {
                (DataRef::SharedString(text), None) => cells.push_text(cell.pos, text)?,
                (value, None) => cells.push(cell.pos, &value.into(), shown())?,
                (value, Some(formula)) => {
                    let formula = match &formula {
                        XlsxFormulaMetadata::Normal { formula }
                        | XlsxFormulaMetadata::Shared { formula, .. } => formula.as_str(),
                        _ => "",
                    };
                    cells.push_formula(cell.pos, formula, &value.into(), shown())?;
                }
            }
        }
        Ok(cells)
    }

    /// Notes what is merged, hidden or on the page's margins, and gives the styles that are not plain.
    fn read_layout(
        &mut self,
        part: &str,
        cells: &mut Cells,
    ) -> Result<Vec<(Position, u32)>, Box<Fault>> {
        let (mut styles, mut margin) = (Vec::new(), None::<String>);
        let (mut row, mut next_row, mut next_column) = (0_u32, 0_u32, 0_u32);
        let formats = &self.formats;
        self.package.walk(part, |node| {
            match node {
                Node::Open("c", _) if formats.is_empty() => {}
                Node::Open("v", _) => {}
                Node::Open(name, tag) => match local(name) {
                    "c" => {
                        let stated = attribute(tag, "r").and_then(|reference| position(&reference));
                        let at = stated.unwrap_or((row, next_column));
                        next_column = at.1.saturating_add(1);
                        let style = number(tag, "s").unwrap_or(0);
                        if formats.get(style as usize).is_some_and(|shown| *shown != Shown::Plain) {
                            check_size(0, styles.len(), 0)?;
                            styles.push((at, style));
                        }
                    }
                    "row" => {
                        row = number(tag, "r").map_or(next_row, |line| line.saturating_sub(1));
                        (next_row, next_column) = (row.saturating_add(1), 0);
                        if tag.attributes_raw().contains("hidden") && is_set(tag, "hidden") {
                            cells.hidden_rows.push(row..next_row);
                        }
                    }
                    "col" if is_set(tag, "hidden") => {
                        let columns = number(tag, "min").zip(number(tag, "max"));
                        cells
                            .hidden_columns
                            .extend(columns.map(|(min, max)| min.saturating_sub(1)..max));
                    }
                    "mergeCell" => {
                        cells.merged.extend(attribute(tag, "ref").and_then(|range| region(&range)))
                    }
                    name if margin_kind(name).is_some() => margin = Some(String::new()),
                    _ => {}
                },
                Node::Text(text) => margin.iter_mut().for_each(|margin| margin.push_str(text)),
                Node::Close(name) => {
                    if let Some(code) = margin.take()
                        && let Some(kind) = margin_kind(local(name))
                    {
                        cells.push_note(kind, None, &page_text(&code));
                    }
                }
            }
            Ok(())
        })?;
        styles.sort_unstable();
        Ok(styles)
    }
}

fn margin_kind(element: &str) -> Option<NoteKind> {
    match element {
        "oddHeader" | "evenHeader" | "firstHeader" => Some(NoteKind::PageHeader),
        "oddFooter" | "evenFooter" | "firstFooter" => Some(NoteKind::PageFooter),
        _ => None,
    }
}

fn region(range: &str) -> Option<Dimensions> {
    let range = range.replace('$', "");
    let (start, end) = range.split_once(':')?;
    Some(Dimensions { start: position(start)?, end: position(end)? })
}

/// A part that another refers to.
struct Link {
    id: String,
    kind: String,
    part: String,
}

struct Package(ZipArchive<Bytes>);

impl Package {
    /// A part that is absent is empty.
    fn walk(
        &mut self,
        part: &str,
        visit: impl FnMut(Node) -> Result<(), Box<Fault>>,
    ) -> Result<(), Box<Fault>> {
        let is_it = |&index: &usize| {
            let name = self.0.name_for_index(index).and_then(Result::ok);
            name.is_some_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(part))
        };
        match self.0.index_for_name(part).or_else(|| (0..self.0.len()).find(is_it)) {
            Some(index) => {
                xml::walk(BufReader::new(self.0.by_index(index).map_err(damaged)?), visit)
            }
            None => Ok(()),
        }
    }

    /// Each part once, however often it is referred to.
    fn links(&mut self, part: &str) -> Result<Vec<Link>, Box<Fault>> {
        let name = part.rsplit('/').next().unwrap_or_default();
        let mut links = Vec::new();
        self.walk(&resolve(part, &format!("_rels/{name}.rels")), |node| {
            if let Node::Open(_, tag) = node
                && let [Some(id), Some(kind), Some(target)] =
                    ["Id", "Type", "Target"].map(|name| attribute(tag, name))
            {
                let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                let is_note = kind == "comments" || kind == "drawing";
                if !is_note || links.iter().all(|link: &Link| link.kind != kind) {
                    links.push(Link { id: id.into(), kind, part: resolve(part, &target) });
                }
            }
            Ok(())
        })?;
        Ok(links)
    }

    fn formats(&mut self, part: &str) -> Result<Vec<Shown>, Box<Fault>> {
        let (mut custom, mut formats, mut list) = (FxHashMap::default(), Vec::new(), "");
        self.walk(part, |node| {
            match node {
                Node::Open(name, tag) => match (local(name), list) {
                    ("numFmts", _) => list = "numFmts",
                    ("cellXfs", _) => list = "cellXfs",
                    ("numFmt", "numFmts") => {
                        let shown = attribute(tag, "formatCode").map(|code| Shown::of(&code));
                        custom.extend(number(tag, "numFmtId").zip(shown));
                    }
                    ("xf", "cellXfs") => {
                        let id = number(tag, "numFmtId").unwrap_or(0);
                        formats
                            .push(custom.get(&id).cloned().unwrap_or_else(|| Shown::built_in(id)));
                    }
                    _ => {}
                },
                Node::Close(name) if local(name) == list => list = "",
                _ => {}
            }
            Ok(())
        })?;
        if formats.iter().all(|shown| *shown == Shown::Plain) {
            formats.clear();
        }
        Ok(formats)
    }

    /// The comments or the shapes of a sheet.
    fn notes(&mut self, part: &str, kind: NoteKind, cells: &mut Cells) -> Result<(), Box<Fault>> {
        let (mut cell, mut note, mut content, mut column) =
            (None, String::new(), String::new(), None);
        self.walk(part, |node| {
            match node {
                Node::Open(name, tag) => {
                    content.clear();
                    if local(name) == "comment" {
                        cell = attribute(tag, "ref").and_then(|reference| position(&reference));
                    }
                }
                Node::Text(text) => content.push_str(text),
                Node::Close(name) => match local(name) {
                    "t" => note.push_str(&content),
                    "p" | "br" => note.push('\n'),
                    // An anchor gives its first corner first.
                    "col" => column = content.parse().ok(),
                    "row" => cell = cell.or(content.parse().ok().zip(column)),
                    "comment" | "sp" => cells.push_note(kind, cell, &std::mem::take(&mut note)),
                    "twoCellAnchor" | "oneCellAnchor" => cell = None,
                    _ => {}
                },
            }
            Ok(())
        })
    }
}

/// The name of the part that `target` leads to from another.
fn resolve(from: &str, target: &str) -> String {
    let mut path: Vec<&str> = from.split('/').collect();
    path.truncate(if target.starts_with('/') { 0 } else { path.len() - 1 });
    for step in target.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            _ => path.push(step),
        }
    }
    path.join("/")
}
