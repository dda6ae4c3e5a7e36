//! Accounts for all that a table holds besides its values: each title, note and number format is
//! harmless, or is named in a warning, or refuses the table.

use std::cell::LazyCell;

use super::{CellFlaw, Table};
use crate::base::fault::cell::{CellDefect, Label};
use crate::base::fault::{Fault, Faults, excerpt};
use crate::base::text::{Lang, Text, text};
use crate::tables::read::delimited::names_separator;
use crate::tables::read::findings::Findings;
use crate::tables::read::header::Field;
use crate::tables::read::ignore::{how_to_ignore, quoted};
use crate::tables::read::remark::{Judge, Unapplied, Verdict};
use crate::tables::read::schema::Kind;
use crate::tables::read::sheet::annotations::NoteKind;
use crate::tables::read::time::WrittenTime;
use crate::tables::read::unit::Quantity;

const TITLE: Label = Label::new("the title", "надпись");
pub(super) const NOTE: Label = Label::new("the note", "примечание");
const SHEET_NAME: Label = Label::new("the sheet's name", "имя листа");
const FILE_NAME: Label = Label::new("the file's name", "имя файла");
/// The limit on the notes of one table.
const MOST_NOTES: usize = 10_000;

/// What was found beside a table's values.
#[derive(Default)]
pub struct Account {
    /// What is not read: the names by which it can be ignored, and the warning.
    pub(super) unread: Vec<(Vec<String>, Text)>,
    /// The cells that cannot be taken as they stand, by line.
    pub(super) flaws: Vec<(u32, Label, CellDefect)>,
}

pub(super) struct Accountant<'a> {
    pub table: &'a Table<'a>,
    pub judge: LazyCell<Judge<'a>, Box<dyn FnOnce() -> Judge<'a> + 'a>>,
    pub account: Account,
    pub faults: &'a mut Faults,
}

impl Table<'_> {
    /// `notes` are those that stood among the rows.
    pub(super) fn account_for(&self, notes: Vec<(u32, String)>, faults: &mut Faults) -> Account {
        let judge = || Judge::new(self.fields_and_items(), self.schema, self.conventions);
        let (judge, account) = (LazyCell::new(Box::new(judge) as _), Account::default());
        let mut accountant = Accountant { table: self, judge, account, faults };
        for (line, cells) in self.header.titles(&self.sheet) {
            let title = self.joined(cells.into_iter());
            if line > 1 || !names_separator(&title) {
                accountant.remark(TITLE, Some(line), &title);
            }
        }
        if let Some((stem, _)) = self.label.split_once('/').and_then(|(_, name)| {
            name.split_once('[').map_or(name, |(file, _)| file).rsplit_once('.')
        }) {
            accountant.remark(FILE_NAME, None, stem);
        }
        accountant.notes(notes);
        accountant.extra_columns();
        accountant.amounts_with_no_unit();
        self.sheet.annotations.formats.iter().for_each(|format| accountant.number_format(format));
        accountant.damaged_names();
        accountant.account.flaws.sort();
        accountant.account
    }

    /// The columns, and in a wide table whose rows each name a quantity, those of its first rows.
    fn fields_and_items(&self) -> Vec<Field> {
        let mut fields = self.header.fields.clone();
        let has_units = fields.iter().any(|own| own.hour.is_some() && !own.unit.is_empty());
        let Some(item) = self.item_field().filter(|_| !has_units) else { return fields };
        let columns: Vec<_> =
            self.schema.columns.iter().filter(|own| own.quantity().is_some()).collect();
        let rows = self.rows_in(0..self.len().min(50));
        let items: Vec<Field> = rows.filter_map(|row| row.item(item, &columns).ok()).collect();
        if !items.is_empty() {
            fields.retain(|own| own.hour.is_none());
            fields.extend(items.into_iter().map(|item| Field { hour: Some(0), ..item }));
        }
        fields
    }

    /// Warns of all in the table that is not read, and that the settings do not ignore.
    pub fn warn_of_unread(&self, findings: &mut Findings) {
        for (names, problem) in &self.account.unread {
            findings.unread_together(self.conventions, names, problem.clone());
        }
    }

    pub(super) fn flaw_on(&self, line: u32) -> Option<Box<CellFlaw>> {
        let flaws = &self.account.flaws;
        let (own, column, defect) = flaws.get(flaws.partition_point(|flaw| flaw.0 < line))?;
        (*own == line).then(|| Box::new(CellFlaw { column: Some(*column), defect: defect.clone() }))
    }
}

impl Accountant<'_> {
    fn notes(&mut self, in_rows: Vec<(u32, String)>) {
        let in_rows = in_rows.iter().map(|(line, text)| (NOTE, Some(*line), text));
        let attached = self.table.sheet.annotations.notes.iter().map(|note| {
            let what = match note.kind {
                NoteKind::Comment => Label::new("the comment", "примечание к ячейке"),
                NoteKind::TextBox => Label::new("the text box", "надпись"),
                NoteKind::PageHeader => Label::new("the page header", "верхний колонтитул"),
                NoteKind::PageFooter => Label::new("the page footer", "нижний колонтитул"),
                NoteKind::SheetName => SHEET_NAME,
            };
            (what, note.cell.map(|(line, _)| line), &note.text)
        });
        let mut notes = in_rows.chain(attached);
        notes
            .by_ref()
            .take(MOST_NOTES)
            .for_each(|(what, line, text)| self.remark(what, line, text));
        if let Some((_, line, _)) = notes.next() {
            let problem = text!(
                "the table is past the limit of {MOST_NOTES} notes",
                "в таблице больше предела в {MOST_NOTES} примечаний"
            );
            let remedy = text!("delete them", "удалите их");
            self.faults.push(Fault::new("too large", problem, remedy).at(self.table.place(line)));
        }
    }

    pub fn remark(&mut self, what: Label, line: Option<u32>, text: &str) {
        if self.table.conventions.stated.ignored.names(text) {
            return;
        }
        let verdict = self.judge.verdict(text);
        // A sheet or a file may be called anything, and a file is often called after its sender.
        let is_declared = matches!(&verdict, Verdict::Unapplied(found) if found.is_declared);
        match verdict {
            Verdict::Harmless => {}
            _ if [SHEET_NAME, FILE_NAME].contains(&what) && !is_declared => {}
            Verdict::Unapplied(found) if what != FILE_NAME && !self.is_moot(&found) => {
                self.refuse(what, line, text, text, &found)
            }
            _ => {
                let (Label { en, ru }, shown) = (what, quoted(text));
                let problem = text!("{en} \"{shown}\" is not read", "{ru} «{shown}» не читается");
                self.unread(vec![text.to_owned()], line, problem);
            }
        }
    }

    /// A time zone changes nothing where every time is written with its own.
    pub fn is_moot(&self, found: &Unapplied) -> bool {
        let index = || self.table.field(found.column.name).index;
        let has_offset = |cell| WrittenTime::parse(cell).is_some_and(|own| own.offset.is_some());
        matches!(found.column.kind, Kind::Instant) && {
            let index = index();
            self.table.body().all(|cells| has_offset(cells.get(index)))
        }
    }

    pub fn unread(&mut self, names: Vec<String>, line: Option<u32>, Text { en, ru }: Text) {
        let place = self.table.place(line);
        let [at_en, at_ru] = [Lang::En, Lang::Ru].map(|lang| place.describe(lang));
        self.account.unread.push((names, text!("{at_en}: {en}", "{at_ru}: {ru}")));
    }

    /// `name` is that by which the text can be ignored.
    pub fn refuse(
        &mut self,
        what: Label,
        line: Option<u32>,
        text: &str,
        name: &str,
        found: &Unapplied,
    ) {
        let (Label { en, ru }, shown, words) = (what, quoted(text), excerpt(&found.words));
        let Label { en: column_en, ru: column_ru } = found.column.name;
        let (problem, remedy) = if found.is_zone {
            (
                text!(
                    "{en} \"{shown}\" names a time zone, \"{words}\", that is not applied to the column {column_en}",
                    "{ru} «{shown}» называет часовой пояс «{words}», который не применён к столбцу «{column_ru}»"
                ),
                match found.column.kind {
                    Kind::Instant => text!(
                        "write the offset in the column's header, as in \"{column_en} (UTC+5)\"",
                        "укажите пояс в заголовке столбца, например «{column_ru} (UTC+5)»"
                    ),
                    _ => text!(
                        "number the hours in market time",
                        "пронумеруйте часы по времени рынка"
                    ),
                },
            )
        } else {
            let currency = &self.table.conventions.currency;
            (
                text!(
                    "{en} \"{shown}\" names a unit, \"{words}\", that is not applied to the column {column_en}",
                    "{ru} «{shown}» называет единицу «{words}», которая не применена к столбцу «{column_ru}»"
                ),
                text!(
                    "write each column's unit in its own header, after a comma, and give money in {currency}",
                    "укажите единицу в заголовке каждого столбца через запятую, а суммы выразите в {currency}"
                ),
            )
        };
        let or = how_to_ignore(&[name], self.table.conventions);
        let remedy = Text { en: remedy.en + "; " + &or.en, ru: remedy.ru + "; " + &or.ru };
        self.faults.push(Fault::new("unit", problem, remedy).at(self.table.place(line)));
    }

    /// Beside a volume in kWh, a minimum with no unit is probably in kWh too.
    fn amounts_with_no_unit(&mut self) {
        let table = self.table;
        let is_amount =
            |field: &&Field| matches!(field.column.quantity(), Some(Quantity::Amount(_)));
        let amounts = || table.header.fields.iter().filter(is_amount);
        let Some(converted) = amounts().find(|field| field.shift != 0) else { return };
        let is_not_zero = |cell: &str| cell.bytes().any(|byte| (b'1'..=b'9').contains(&byte));
        let has_numbers =
            |field: &Field| table.body().any(|cells| is_not_zero(cells.get(field.index)));
        let Some(bare) = amounts().find(|field| field.unit.is_empty() && has_numbers(field)) else {
            return;
        };
        let name = table.header.name(&table.sheet, bare.index);
        let (shown, unit) = (quoted(name), excerpt(&converted.unit));
        let problem = text!(
            "the column \"{shown}\" has no unit, and is not converted from \"{unit}\" as another is: write its unit in its header",
            "у столбца «{shown}» нет единицы, и он, в отличие от соседнего, не пересчитывается из «{unit}»: укажите единицу в заголовке"
        );
        self.unread(vec![name.to_owned()], None, problem);
    }
}
