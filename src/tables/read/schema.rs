//! How an owner describes its tables to the reader.

use jiff::civil::Date;
use jiff::tz::Offset;

use super::header;
use super::notation::Stated;
use super::sheet::Sheet;
use super::unit::Quantity;
use super::words::normalized;
use crate::base::fault::cell::{Expected, Label};

/// The files of one kind of case.
pub struct Layout {
    /// The TOML file beside the tables, in lower case. Messages send people to its keys.
    pub settings_file: &'static str,
    /// The name of a workbook that may hold several tables, in lower case and with no extension.
    pub workbook: &'static str,
    /// The command that writes a template of such a case.
    pub init_command: &'static str,
    pub tables: &'static [&'static Schema],
    /// The words, besides the names of tables and columns, of a title that says only what a table
    /// is. In lower case, with spaces between them.
    pub title_words: &'static str,
}

/// What one case's settings say about all its tables.
pub struct Conventions {
    pub layout: &'static Layout,
    /// The day that the tables are for, if they are for one.
    pub day: Option<Date>,
    pub currency: String,
    /// Whether the market's rules set the currency, so that no key can change it.
    pub is_currency_fixed: bool,
    /// Whether the table is sent by someone who cannot change the settings, only the table.
    pub is_sent: bool,
    /// That of times written without one.
    pub utc_offset: Offset,
    /// The number of the hour that starts at 00:00.
    pub first_hour: u32,
    pub last_hour: u32,
    pub stated: Stated,
    pub room: super::Room,
}

/// One table.
pub struct Schema {
    /// Of its file or sheet.
    pub name: Label,
    pub synonyms: &'static [&'static str],
    pub is_optional: bool,
    /// The first of them names what a row is about.
    pub columns: &'static [Column],
    /// Where many people's rows are gathered in one table, the column that says whose each is.
    /// One author's way of writing numbers and dates then cannot change how the others' are read.
    pub author: Option<Label>,
    pub in_folder: InFolder,
    /// Another set of columns that the table may have, under the same name.
    pub other_form: Option<&'static Schema>,
}

/// Whether a folder of files may stand in place of a table's one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InFolder {
    Never,
    /// The files are joined, and a fault in any stops the run.
    Joined,
    /// The files are joined, but for any that has a fault: no sender can stop the run.
    FromSenders,
}

#[derive(Debug)]
pub struct Column {
    pub name: Label,
    pub synonyms: &'static [&'static str],
    /// Those of its names that head some other column where one of the rest is in the header too.
    pub ambiguous: &'static [&'static str],
    pub kind: Kind,
    pub expected: Expected,
    /// Whether the header may lack it. Its cells then read as empty.
    pub is_optional: bool,
    pub may_be_empty: bool,
    /// Whether it may be spread over a column for each hour, in place of the table's hour column.
    pub may_be_wide: bool,
}

/// What a column holds.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// A name, or other text that the owner parses.
    Text,
    Word(&'static [Label]),
    Number(Quantity),
    Hour,
    /// A date with a time.
    Instant,
    /// A day, with no time.
    Date,
}

pub(super) const HOUR_FORM: Expected = Expected::Form(Label::new(
    "write an hour's number or its span, such as 7 or 06:00-07:00",
    "укажите номер часа или интервал, например 7 или 06:00-07:00",
));

impl Schema {
    /// A table that must be there, and has no other names.
    pub const fn new(name: Label, columns: &'static [Column]) -> Self {
        let (author, in_folder, other_form) = (None, InFolder::Never, None);
        Self { name, synonyms: &[], is_optional: false, columns, author, in_folder, other_form }
    }

    /// The form of which the sheet lacks fewer columns.
    pub(super) fn form_of(
        &'static self,
        sheet: &Sheet,
        conventions: &Conventions,
    ) -> &'static Self {
        let Some(other) = self.other_form else { return self };
        let lacks = |form: &Self| form.required().count() - header::score(sheet, form, conventions);
        let own = lacks(self);
        if own > 0 && own < self.required().count() && lacks(other) < own { other } else { self }
    }

    pub(super) fn spellings(&self) -> impl Iterator<Item = String> {
        spellings(self.name, self.synonyms)
    }

    pub(super) fn is_called(&self, name: &str) -> bool {
        let name = normalized(name);
        self.spellings().any(|known| known == name)
    }

    pub(super) fn required(&self) -> impl Iterator<Item = &'static Column> {
        self.columns.iter().filter(|column| !column.is_optional)
    }
}

impl Column {
    /// A column that must be there and be filled, and has no other names.
    pub const fn new(name: Label, kind: Kind) -> Self {
        let expected = match kind {
            Kind::Text => Expected::Form(Label::new("check its spelling", "проверьте написание")),
            Kind::Word(words) => Expected::OneOf(words),
            Kind::Number(_) => Expected::Form(Label::new(
                "write a number such as 1200.5, with any unit in the header",
                "укажите число, например 1200,5, а единицу измерения вынесите в заголовок",
            )),
            Kind::Hour => HOUR_FORM,
            Kind::Instant => Expected::Instant,
            Kind::Date => Expected::Form(Label::new(
                "write a day with no time, such as 2027-01-15 or 15.01.2027",
                "укажите дату без времени, например 15.01.2027 или 2027-01-15",
            )),
        };
        let (is_optional, may_be_empty, may_be_wide) = (false, false, false);
        Self {
            name,
            synonyms: &[],
            ambiguous: &[],
            kind,
            expected,
            is_optional,
            may_be_empty,
            may_be_wide,
        }
    }

    pub fn quantity(&self) -> Option<Quantity> {
        if let Kind::Number(quantity) = self.kind { Some(quantity) } else { None }
    }

    /// Whether every row of data names something in this column.
    pub(super) fn is_key(&self) -> bool {
        matches!(self.kind, Kind::Text) && !self.may_be_empty && !self.is_optional
    }

    pub(super) fn spellings(&self) -> impl Iterator<Item = String> {
        spellings(self.name, self.synonyms)
    }
}

fn spellings(name: Label, synonyms: &[&'static str]) -> impl Iterator<Item = String> {
    [name.en, name.ru].into_iter().chain(synonyms.iter().copied()).map(normalized)
}
