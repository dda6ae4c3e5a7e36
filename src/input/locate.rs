//! Finds each table among a case's files and sheets, and opens it.

use std::sync::Arc;

use super::content::Content;
use super::decode::decode;
use super::folder::{Entry, Folder};
use super::notation::Stated;
use super::schema::{SCHEMAS, Schema};
use super::table::Found;
use super::words::normalized;
use super::workbook::{self, Workbook};
use super::{Findings, Source, delimited, header};
use crate::auction::case::Terms;
use crate::base::fault::{Fault, Place, excerpt, looks_like, nearest};
use crate::base::limits;
use crate::base::text::{Text, text};

/// A file, or a sheet of a `case` workbook, that may be a table.
struct Holder<'a> {
    label: Arc<str>,
    name: String,
    entry: &'a Entry,
    /// The workbook's index, and the sheet's in it.
    sheet: Option<(usize, usize)>,
}

pub struct Locator<'a> {
    pub folder: &'a Folder,
    pub terms: &'a Terms,
    pub stated: Stated,
    pub sources: &'a mut Vec<Source>,
    pub findings: &'a mut Findings,
}

impl Locator<'_> {
    /// In the order of [`SCHEMAS`]; `None` where a table is absent, or faulty and reported.
    pub fn find_all(&mut self, entries: &[Entry]) -> [Option<Found>; 4] {
        let (mut holders, mut books, mut is_whole) = (Vec::new(), Vec::new(), true);
        for entry in entries {
            let label = Arc::from(entry.name.as_str());
            if entry.stem != "case" || !entry.is_workbook() {
                holders.push(Holder { label, name: entry.stem.clone(), entry, sheet: None });
                continue;
            }
            let book = self.read(entry, |_, bytes| Workbook::open(bytes));
            is_whole &= book.is_some();
            for (index, (name, _)) in book.iter().flat_map(Workbook::sheets).enumerate() {
                let (label, sheet) =
                    (format!("{label}[{name}]").into(), Some((books.len(), index)));
                holders.push(Holder { label, name: name.clone(), entry, sheet });
            }
            books.extend(book);
        }
        SCHEMAS.map(|schema| {
            let is_it =
                |holder: &&Holder| holder.entry.is_table() && schema.is_called(&holder.name);
            match holders.iter().filter(is_it).collect::<Vec<_>>()[..] {
                [] if is_whole => self.report_absence(schema, &holders),
                [] => {}
                [Holder { sheet: Some((book, index)), label, .. }] => {
                    let found = self.take_sheet(&mut books[*book], *index, label.clone());
                    return self.findings.faults.keep(found);
                }
                [holder] => {
                    return self
                        .read(holder.entry, |this, bytes| this.open(&holder.label, bytes, schema));
                }
                [first, second, ..] => {
                    self.findings.faults.push(twice(schema, &first.label, &second.label))
                }
            }
            None
        })
    }

    /// Opens a file of one table by what it holds, whatever its extension says.
    pub fn open(
        &mut self,
        label: &Arc<str>,
        bytes: &Content,
        schema: &Schema,
    ) -> Result<Found, Box<Fault>> {
        if workbook::is_workbook(bytes) {
            return self.choose_sheet(Workbook::open(bytes)?, label, schema);
        }
        let decoded = decode(bytes, self.stated.encoding)?;
        let sheet =
            delimited::split(&decoded.text, |sheet| header::score(sheet, schema, self.terms))?;
        let encoding = decoded.encoding.name();
        let format = match sheet.separator.map_or(',', char::from) {
            ',' => text!("{encoding}, commas", "{encoding}, запятые"),
            ';' => text!("{encoding}, semicolons", "{encoding}, точки с запятой"),
            '\t' => text!("{encoding}, tabs", "{encoding}, табуляции"),
            other => {
                text!("{encoding}, separator \"{other}\"", "{encoding}, разделитель «{other}»")
            }
        };
        Ok(Found { label: label.clone(), sheet, format })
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
        self.sources.push(source);
        self.findings.faults.keep(opened)
    }

    /// The visible sheet of the table's name, or else the only one with its header.
    fn choose_sheet(
        &mut self,
        mut book: Workbook,
        file: &Arc<str>,
        schema: &Schema,
    ) -> Result<Found, Box<Fault>> {
        let sheets = book.sheets().to_vec();
        let label = |name: &str| {
            if sheets.len() == 1 { file.clone() } else { format!("{file}[{name}]").into() }
        };
        let is_other_table =
            |name: &str| SCHEMAS.iter().any(|other| *other != schema && other.is_called(name));
        for (name, _) in sheets.iter().filter(|(name, _)| sheets.len() > 1 && is_other_table(name))
        {
            self.findings.warn(text!(
                "{file}: the sheet \"{name}\" is not read; only a workbook named case holds several tables",
                "{file}: лист «{name}» не читается; несколько таблиц может содержать только книга с именем case"
            ));
        }
        let has_visible = sheets.iter().any(|&(_, is_hidden)| !is_hidden);
        let shown =
            || sheets.iter().enumerate().filter(|(_, (_, is_hidden))| !is_hidden || !has_visible);
        if let Some((index, (name, _))) = shown().find(|(_, (name, _))| schema.is_called(name)) {
            return self.take_sheet(&mut book, index, label(name));
        }
        let mut best: Option<(usize, Found)> = None;
        for (index, (name, _)) in shown() {
            let found = self.take_sheet(&mut book, index, label(name))?;
            let score = header::score(&found.sheet, schema, self.terms);
            match &best {
                Some((most, first)) if *most == score && score == schema.columns.len() => {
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
    ) -> Result<Found, Box<Fault>> {
        let sheet = book.read(index).map_err(|fault| fault.in_file(&label))?;
        if book.sheets()[index].1 {
            self.findings.warn(text!(
                "{label}: the sheet is hidden, and is read all the same",
                "{label}: лист скрыт, но всё равно читается"
            ));
        }
        Ok(Found { label, sheet, format: book.format() })
    }

    /// A table that is absent may be there under a name that is slightly off.
    fn report_absence(&mut self, schema: &Schema, holders: &[Holder]) {
        let [en, ru] = schema.names;
        let is_misspelt = |holder: &&Holder| {
            let name = normalized(&holder.name);
            holder.entry.is_table()
                && nearest(&name, schema.names).is_some_and(|meant| {
                    looks_like(&name, meant) || strsim::osa_distance(&name, meant) <= 2
                })
        };
        let resembles = |holder: &&Holder| {
            schema.names.iter().any(|name| normalized(&holder.name).contains(name))
        };
        let (misspelt, similar) =
            (holders.iter().find(is_misspelt), holders.iter().find(resembles));
        let problem = text!("the case has no table {en}", "в данных нет таблицы {en} ({ru})");
        let remedy = match misspelt.or(similar) {
            Some(holder) => rename(holder, schema),
            None => text!(
                "add {en}.csv, {en}.xlsx, or a sheet {en} in case.xlsx",
                "добавьте {en}.csv, {en}.xlsx или лист {en} в case.xlsx"
            ),
        };
        let place = Place {
            file: misspelt.or(similar).map(|holder| holder.label.clone()),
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

fn rename(holder: &Holder, schema: &Schema) -> Text {
    let (name, en) = (excerpt(&holder.name), schema.name());
    if !holder.entry.is_table() {
        text!(
            "if this file is meant, save it as {en}.csv or {en}.xlsx",
            "если это она, сохраните файл как {en}.csv или {en}.xlsx"
        )
    } else if schema.names.iter().any(|known| looks_like(&name, known)) {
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
    let name = schema.name();
    let problem = text!(
        "the table {name} is there twice, as {first} and {second}",
        "таблица {name} задана дважды: {first} и {second}"
    );
    Fault::new("table twice", problem, text!("keep one of the two", "оставьте одну из них"))
        .in_file(first)
}
