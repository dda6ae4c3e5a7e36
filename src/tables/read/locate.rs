//! Finds each table among a case's files and sheets, and opens it.

mod parts;
mod unread;

use std::sync::Arc;

use super::content::Content;
use super::decode::decode;
use super::folder::{Entry, Folder, Source};
use super::schema::{Conventions, InFolder, Layout, Schema};
use super::sheet::annotations::{Note, NoteKind};
use super::table::TableSheet;
use super::words::normalized;
use super::workbook::{self, Workbook};
use super::{Findings, delimited, header};
use crate::base::fault::cell::Label;
use crate::base::fault::{Fault, Place, excerpt, looks_like, nearest};
use crate::base::text::{Text, text};

/// The sheets of one table.
pub struct Located {
    pub schema: &'static Schema,
    pub label: Arc<str>,
    pub is_folder: bool,
    pub sheets: Vec<TableSheet>,
    /// How many files of its folder gave no sheet.
    pub refused: usize,
}

/// A file, a folder, or a sheet of the workbook for several tables, that may be a table.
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
) -> Vec<Located> {
    let Some(entries) = findings.faults.keep(folder.list(conventions.layout)) else {
        return Vec::new();
    };
    Locator { folder, conventions, findings }.find_among(&entries)
}

/// `None` where the file is faulty and reported.
pub fn in_file(
    source: &Source,
    conventions: &Conventions,
    findings: &mut Findings,
) -> Option<Located> {
    let (schema, file) = (conventions.layout.tables[0], source.name.as_str().into());
    let mut locator = Locator { folder: &Folder::Memory(Vec::new()), conventions, findings };
    let opened = locator.open(&file, source.bytes.clone(), schema);
    let found = findings.faults.keep(opened.map_err(|fault| Box::new(fault.in_file(&file))))?;
    let label = found.label.clone();
    Some(Located { schema, label, is_folder: false, sheets: vec![found], refused: 0 })
}

impl Locator<'_> {
    fn find_among(&mut self, entries: &[Entry]) -> Vec<Located> {
        let layout = self.conventions.layout;
        let (mut candidates, mut books, mut is_whole) = (Vec::new(), Vec::new(), true);
        for entry in entries {
            let label = Arc::from(entry.name.as_str());
            if entry.stem != layout.workbook || !entry.is_workbook() {
                candidates.push(Candidate { label, name: entry.stem.clone(), entry, sheet: None });
                continue;
            }
            let book = self.read(entry, |this, bytes| Workbook::open(&bytes, this.conventions));
            is_whole &= book.is_some();
            for (index, (name, _)) in book.iter().flat_map(Workbook::sheets).enumerate() {
                let (label, sheet) =
                    (format!("{label}[{name}]").into(), Some((books.len(), index)));
                candidates.push(Candidate { label, name: name.clone(), entry, sheet });
            }
            books.extend(book);
        }
        let mut named = Vec::new();
        let mut find = |&schema: &&'static Schema| {
            let called = candidates.iter().filter(|candidate| schema.is_called(&candidate.name));
            let files = called.clone().filter(|candidate| candidate.entry.is_table());
            let folders = called.filter(|candidate| {
                candidate.entry.is_folder && schema.in_folder != InFolder::Never
            });
            let (files, folders) = (files.collect::<Vec<_>>(), folders.collect::<Vec<_>>());
            named.extend(files.iter().chain(&folders).map(|candidate| candidate.label.clone()));
            if files.is_empty() && folders.is_empty() && is_whole {
                named.extend(self.report_absence(schema, &candidates));
            }
            self.take(schema, &files, &folders, &mut books)
        };
        let located = layout.tables.iter().filter_map(&mut find).collect();
        let rest = candidates.iter().filter(|candidate| !named.contains(&candidate.label));
        self.account_for(&rest.collect::<Vec<_>>(), &mut books);
        located
    }

    /// Opens the one file or sheet of the table's name, or else the one folder.
    fn take(
        &mut self,
        schema: &'static Schema,
        files: &[&Candidate],
        folders: &[&Candidate],
        books: &mut [Workbook],
    ) -> Option<Located> {
        let Candidate { label, entry, sheet, .. } = match (files, folders) {
            ([], []) => return None,
            ([], [folder]) => return self.open_folder(folder.entry, schema),
            ([file], _) => file,
            ([first, second, ..], _) | ([], [first, second, ..]) => {
                self.findings.faults.push(twice(schema, &first.label, &second.label));
                return None;
            }
        };
        for Candidate { label: folder, .. } in folders {
            let problem = text!(
                "{folder}: the folder is not read, since {label} is",
                "{folder}: папка не читается, так как читается {label}"
            );
            self.findings.unread(self.conventions, folder.trim_end_matches('/'), problem);
        }
        let found = match *sheet {
            Some((book, index)) => {
                let found = self.take_sheet(&mut books[book], index, label.clone());
                self.findings.faults.keep(found)
            }
            None => self.read(entry, |this, bytes| this.open(label, bytes, schema)),
        }?;
        let label = found.label.clone();
        Some(Located { schema, label, is_folder: false, sheets: vec![found], refused: 0 })
    }

    /// Opens a file of one table by what it holds, whatever its extension says.
    fn open(
        &mut self,
        label: &Arc<str>,
        bytes: Content,
        schema: &'static Schema,
    ) -> Result<TableSheet, Box<Fault>> {
        if workbook::is_workbook(&bytes) {
            return self.take_from(Workbook::open(&bytes, self.conventions)?, label, schema);
        }
        let Conventions { layout, stated, .. } = self.conventions;
        let decoded = decode(&bytes, stated.encoding, layout.settings_file)?;
        drop(bytes);
        let sheet = delimited::split(decoded.text, self.conventions.room, |sheet| {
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
        open: impl FnOnce(&mut Self, Content) -> Result<T, Box<Fault>>,
    ) -> Option<T> {
        let room = self.conventions.room;
        let source = self.folder.read(&entry.path, &entry.name, room.file_mib());
        let source = self.findings.faults.keep(source.map_err(|fault| room.with_remedy(fault)))?;
        let bytes = source.bytes.clone();
        self.findings.keep_source(source);
        let opened = open(self, bytes).map_err(|fault| match fault.file() {
            Some(_) => room.with_remedy(fault),
            None => room.with_remedy(Box::new(fault.in_file(&entry.name.as_str().into()))),
        });
        self.findings.faults.keep(opened)
    }

    /// Takes one sheet of a workbook for one table, and accounts for the others.
    fn take_from(
        &mut self,
        mut book: Workbook,
        file: &Arc<str>,
        schema: &'static Schema,
    ) -> Result<TableSheet, Box<Fault>> {
        let (chosen, found) = self.choose_sheet(&mut book, file, schema)?;
        let Layout { workbook, tables, .. } = self.conventions.layout;
        for index in (0..book.sheets().len()).filter(|&index| index != chosen) {
            let name = &book.sheets()[index].0;
            if !tables.iter().any(|other| other.name != schema.name && other.is_called(name)) {
                self.name_unread_sheet(&mut book, index, file);
                continue;
            }
            let problem = text!(
                "{file}: the sheet \"{name}\" is not read; only a workbook named {workbook} holds several tables",
                "{file}: лист «{name}» не читается; несколько таблиц может содержать только книга с именем {workbook}"
            );
            self.findings.unread(self.conventions, name, problem);
        }
        Ok(found)
    }

    /// The visible sheet of the table's name, or else the only one with its header.
    fn choose_sheet(
        &mut self,
        book: &mut Workbook,
        file: &Arc<str>,
        schema: &'static Schema,
    ) -> Result<(usize, TableSheet), Box<Fault>> {
        let sheets = book.sheets().to_vec();
        let label = |name: &str| {
            if sheets.len() == 1 { file.clone() } else { format!("{file}[{name}]").into() }
        };
        let has_visible = sheets.iter().any(|&(_, is_hidden)| !is_hidden);
        let shown =
            || sheets.iter().enumerate().filter(|(_, (_, is_hidden))| !is_hidden || !has_visible);
        if let Some((index, (name, _))) = shown().find(|(_, (name, _))| schema.is_called(name)) {
            return Ok((index, self.take_sheet(book, index, label(name))?));
        }
        let mut best: Option<(usize, usize, TableSheet)> = None;
        for (index, (name, _)) in shown() {
            let found = self.take_sheet(book, index, label(name))?;
            let form = schema.form_of(&found.sheet, self.conventions);
            let lacks =
                form.required().count() - header::score(&found.sheet, form, self.conventions);
            match &best {
                Some((0, _, first)) if lacks == 0 => {
                    return Err(Box::new(twice(schema, &first.label, &found.label)));
                }
                Some((fewest, ..)) if *fewest <= lacks => {}
                _ => best = Some((lacks, index, found)),
            }
        }
        let chosen = best.map(|(_, index, found)| (index, found));
        chosen.ok_or_else(|| workbook::damaged("it has no sheets"))
    }

    fn take_sheet(
        &mut self,
        book: &mut Workbook,
        index: usize,
        label: Arc<str>,
    ) -> Result<TableSheet, Box<Fault>> {
        let mut sheet = book.read(index).map_err(|fault| fault.in_file(&label))?;
        let text = book.sheets()[index].0.clone();
        sheet.annotations.notes.push(Note { kind: NoteKind::SheetName, cell: None, text });
        if book.sheets()[index].1 {
            self.findings.warn(text!(
                "{label}: the sheet is hidden, and is read all the same",
                "{label}: лист скрыт, но всё равно читается"
            ));
        }
        Ok(TableSheet { label, sheet, format: book.format() })
    }

    /// A table that is absent may be there under a name that is slightly off. Gives the one that
    /// it has named.
    fn report_absence(&mut self, schema: &Schema, candidates: &[Candidate]) -> Option<Arc<str>> {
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
            !unread::is_harmless(candidate.entry)
                && names.iter().any(|name| normalized(&candidate.name).contains(name))
        };
        let ignored = &self.conventions.stated.ignored;
        let heeded = || {
            candidates.iter().filter(|Candidate { name, entry, sheet, .. }| {
                !ignored.covers(if sheet.is_some() {
                    name
                } else {
                    entry.name.trim_end_matches('/')
                })
            })
        };
        let (misspelt, similar) = (heeded().find(is_misspelt), heeded().find(resembles));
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
        misspelt.or(similar).map(|candidate| candidate.label.clone())
    }
}

fn rename(candidate: &Candidate, schema: &Schema) -> Text {
    let (name, en) = (excerpt(&candidate.name), schema.name.en);
    if !candidate.entry.is_table() && !candidate.entry.is_folder {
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
