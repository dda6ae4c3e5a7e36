//! Finds each table among a case's files and sheets, and opens it.

use std::sync::Arc;

use super::content::Content;
use super::decode::decode;
use super::folder::{Entry, Folder};
use super::schema::{Conventions, Layout, Schema};
use super::table::TableSheet;
use super::words::normalized;
use super::workbook::{self, Workbook};
use super::{Findings, delimited, header};
use crate::base::fault::cell::Label;
use crate::base::fault::{Fault, Place, excerpt, looks_like, nearest};
use crate::base::limits;
use crate::base::text::{Text, text};

/// A file, or a sheet of the workbook for several tables, that may be a table.
struct Candidate<'a> {
    label: Arc<str>,
    name: String,
    entry: &'a Entry,
    /// The workbook's index, and the sheet's in it.
    sheet: Option<(usize, usize)>,
}

struct Locator<'a> {
    folder: &'a Folder,
    conventions: &'a Conventions,
    findings: &'a mut Findings,
}

/// In the layout's order, without the tables that are absent, or faulty and reported.
pub fn find_all(
    folder: &Folder,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Vec<(&'static Schema, TableSheet)> {
    let Some(entries) = findings.faults.keep(folder.list(conventions.layout)) else {
        return Vec::new();
    };
    Locator { folder, conventions, findings }.find_among(&entries)
}

impl Locator<'_> {
    fn find_among(&mut self, entries: &[Entry]) -> Vec<(&'static Schema, TableSheet)> {
        let layout = self.conventions.layout;
        let (mut candidates, mut books, mut is_whole) = (Vec::new(), Vec::new(), true);
        for entry in entries {
            let label = Arc::from(entry.name.as_str());
            if entry.stem != layout.workbook || !entry.is_workbook() {
                candidates.push(Candidate { label, name: entry.stem.clone(), entry, sheet: None });
                continue;
            }
            let book = self.read(entry, |_, bytes| Workbook::open(bytes));
            is_whole &= book.is_some();
            for (index, (name, _)) in book.iter().flat_map(Workbook::sheets).enumerate() {
                let (label, sheet) =
                    (format!("{label}[{name}]").into(), Some((books.len(), index)));
                candidates.push(Candidate { label, name: name.clone(), entry, sheet });
            }
            books.extend(book);
        }
        let mut find = |schema: &Schema| {
            let is_it = |candidate: &&Candidate| {
                candidate.entry.is_table() && schema.is_called(&candidate.name)
            };
            match candidates.iter().filter(is_it).collect::<Vec<_>>()[..] {
                [] if is_whole => self.report_absence(schema, &candidates),
                [] => {}
                [Candidate { sheet: Some((book, index)), label, .. }] => {
                    let found = self.take_sheet(&mut books[*book], *index, label.clone());
                    return self.findings.faults.keep(found);
                }
                [candidate] => {
                    return self.read(candidate.entry, |this, bytes| {
                        this.open(&candidate.label, bytes, schema)
                    });
                }
                [first, second, ..] => {
                    self.findings.faults.push(twice(schema, &first.label, &second.label))
                }
            }
            None
        };
        layout.tables.iter().filter_map(|&schema| Some((schema, find(schema)?))).collect()
    }

    /// Opens a file of one table by what it holds, whatever its extension says.
    fn open(
        &mut self,
        label: &Arc<str>,
        bytes: &Content,
        schema: &Schema,
    ) -> Result<TableSheet, Box<Fault>> {
        if workbook::is_workbook(bytes) {
            return self.choose_sheet(Workbook::open(bytes)?, label, schema);
        }
        let Conventions { layout, stated, .. } = self.conventions;
        let decoded = decode(bytes, stated.encoding, layout.settings_file)?;
        let sheet = delimited::split(&decoded.text, |sheet| {
            header::score(sheet, schema, self.conventions)
        })?;
        let encoding = decoded.encoding.name();
        let format = match sheet.separator.map_or(',', char::from) {
            ',' => text!("{encoding}, commas", "{encoding}, запятые"),
            ';' => text!("{encoding}, semicolons", "{encoding}, точки с запятой"),
            '\t' => text!("{encoding}, tabs", "{encoding}, табуляции"),
            other => {
                text!("{encoding}, separator \"{other}\"", "{encoding}, разделитель «{other}»")
            }
        };
        Ok(TableSheet { label: label.clone(), sheet, format })
    }

    fn read<T>(
        &mut self,
        entry: &Entry,
        open: impl FnOnce(&mut Self, &Content) -> Result<T, Box<Fault>>,
    ) -> Option<T> {
        let source = self.folder.read(&entry.path, &entry.name, limits::FILE_MIB);
        let source = self.findings.faults.keep(source)?;
        let opened = open(self, &source.bytes).map_err(|fault| match fault.file() {
            Some(_) => fault,
            None => Box::new(fault.in_file(&entry.name.as_str().into())),
        });
        self.findings.sources.push(source);
        self.findings.faults.keep(opened)
    }

    /// The visible sheet of the table's name, or else the only one with its header.
    fn choose_sheet(
        &mut self,
        mut book: Workbook,
        file: &Arc<str>,
        schema: &Schema,
    ) -> Result<TableSheet, Box<Fault>> {
        let sheets = book.sheets().to_vec();
        let label = |name: &str| {
            if sheets.len() == 1 { file.clone() } else { format!("{file}[{name}]").into() }
        };
        let Layout { workbook, tables, .. } = self.conventions.layout;
        let is_other_table = |name: &str| {
            tables.iter().any(|other| other.name != schema.name && other.is_called(name))
        };
        for (name, _) in sheets.iter().filter(|(name, _)| sheets.len() > 1 && is_other_table(name))
        {
            self.findings.unread(self.conventions, name, text!(
                "{file}: the sheet \"{name}\" is not read; only a workbook named {workbook} holds several tables",
                "{file}: лист «{name}» не читается; несколько таблиц может содержать только книга с именем {workbook}"
            ));
        }
        let has_visible = sheets.iter().any(|&(_, is_hidden)| !is_hidden);
        let shown =
            || sheets.iter().enumerate().filter(|(_, (_, is_hidden))| !is_hidden || !has_visible);
        if let Some((index, (name, _))) = shown().find(|(_, (name, _))| schema.is_called(name)) {
            return self.take_sheet(&mut book, index, label(name));
        }
        let mut best: Option<(usize, TableSheet)> = None;
        for (index, (name, _)) in shown() {
            let found = self.take_sheet(&mut book, index, label(name))?;
            let score = header::score(&found.sheet, schema, self.conventions);
            match &best {
                Some((most, first)) if *most == score && score == schema.required().count() => {
                    return Err(Box::new(twice(schema, &first.label, &found.label)));
                }
                Some((most, _)) if *most >= score => {}
                _ => best = Some((score, found)),
            }
        }
        best.map(|(_, found)| found).ok_or_else(|| workbook::damaged("it has no sheets"))
    }

    fn take_sheet(
        &mut self,
        book: &mut Workbook,
        index: usize,
        label: Arc<str>,
    ) -> Result<TableSheet, Box<Fault>> {
        let sheet = book.read(index).map_err(|fault| fault.in_file(&label))?;
        if book.sheets()[index].1 {
            self.findings.warn(text!(
                "{label}: the sheet is hidden, and is read all the same",
                "{label}: лист скрыт, но всё равно читается"
            ));
        }
        Ok(TableSheet { label, sheet, format: book.format() })
    }

    /// A table that is absent may be there under a name that is slightly off.
    fn report_absence(&mut self, schema: &Schema, candidates: &[Candidate]) {
        let (Label { en, ru }, workbook) = (schema.name, self.conventions.layout.workbook);
        let names: Vec<String> = schema.spellings().collect();
        let is_misspelt = |candidate: &&Candidate| {
            let name = normalized(&candidate.name);
            candidate.entry.is_table()
                && nearest(&name, names.iter().map(String::as_str)).is_some_and(|meant| {
                    looks_like(&name, meant) || strsim::osa_distance(&name, meant) <= 2
                })
        };
        let resembles = |candidate: &&Candidate| {
            names.iter().any(|name| normalized(&candidate.name).contains(name))
        };
        let (misspelt, similar) =
            (candidates.iter().find(is_misspelt), candidates.iter().find(resembles));
        let problem = text!("the case has no table {en}", "в данных нет таблицы {en} ({ru})");
        let remedy = match misspelt.or(similar) {
            Some(candidate) => rename(candidate, schema),
            None => text!(
                "add {en}.csv, {en}.xlsx, or a sheet {en} in {workbook}.xlsx",
                "добавьте {en}.csv, {en}.xlsx или лист {en} в {workbook}.xlsx"
            ),
        };
        let place = Place {
            file: misspelt.or(similar).map(|candidate| candidate.label.clone()),
            ..Place::default()
        };
        let fault = Fault::new("no table", problem, remedy).at(place);
        if misspelt.is_some() || !schema.is_optional {
            self.findings.faults.push(fault);
        } else if similar.is_some() {
            self.findings.warn(fault.to_text());
        }
    }
}

fn rename(candidate: &Candidate, schema: &Schema) -> Text {
    let (name, en) = (excerpt(&candidate.name), schema.name.en);
    if !candidate.entry.is_table() {
        text!(
            "if this file is meant, save it as {en}.csv or {en}.xlsx",
            "если это она, сохраните файл как {en}.csv или {en}.xlsx"
        )
    } else if schema.spellings().any(|known| looks_like(&name, &known)) {
        text!(
            "\"{name}\" differs from it only by Cyrillic and Latin letters that look alike: type the name again",
            "«{name}» отличается только похожими буквами кириллицы и латиницы: наберите имя заново"
        )
    } else {
        text!(
            "if \"{name}\" is meant, rename it to {en}; if not, move it away",
            "если это «{name}», переименуйте в {en}; если нет, уберите"
        )
    }
}

fn twice(schema: &Schema, first: &Arc<str>, second: &str) -> Fault {
    let name = schema.name.en;
    let problem = text!(
        "the table {name} is there twice, as {first} and {second}",
        "таблица {name} задана дважды: {first} и {second}"
    );
    Fault::new("table twice", problem, text!("keep one of the two", "оставьте одну из них"))
        .in_file(first)
}
