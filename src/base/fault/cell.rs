//! What can be wrong with a cell or a row of any table, kept as data until it is put into words.
//!
//! The table reader finds these defects in files, and a market finds them in a case built in code.

use rust_decimal::Decimal;

use super::suggestion;
use crate::base::limits;
use crate::base::text::{Text, text};

/// A fixed name or phrase, in English and in Russian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    pub en: &'static str,
    pub ru: &'static str,
}

impl Label {
    pub const fn new(en: &'static str, ru: &'static str) -> Self {
        Self { en, ru }
    }

    /// As the column of a [`Place`](super::Place).
    pub fn as_column(self) -> Text {
        let Self { en, ru } = self;
        text!("{en}", "{en} ({ru})")
    }
}

/// What a column takes, to tell someone whose cell cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expected {
    /// The whole remedy.
    Form(Label),
    Instant,
    OneOf(&'static [Label]),
}

impl Expected {
    pub fn remedy(self, cell: &str, settings_file: &str) -> Text {
        match self {
            Self::Form(Label { en, ru }) => text!("{en}", "{ru}"),
            Self::Instant if cell.contains('/') => text!(
                "write it as 2027-01-14T08:05:00, or set date_order in {settings_file}",
                "запишите в виде 14.01.2027 8:05 или укажите date_order в {settings_file}"
            ),
            Self::Instant => text!(
                "write a date and a time, such as 2027-01-14T08:05:00 or 14.01.2027 8:05",
                "укажите дату и время, например 14.01.2027 8:05 или 2027-01-14T08:05:00"
            ),
            Self::OneOf(words) => suggestion(
                cell,
                words.iter().flat_map(|word| [word.en, word.ru]),
            )
            .unwrap_or_else(|| {
                let Text { en, ru } = either(words, |Label { en, ru }| text!("{en}", "«{ru}»"));
                text!("write {en}", "укажите {ru}")
            }),
        }
    }
}

/// Lists choices as "a, b or c".
pub fn either(choices: &[Label], show: impl Fn(Label) -> Text) -> Text {
    let mut list = Text::default();
    for (index, &choice) in choices.iter().enumerate() {
        let (en, ru) = match index {
            0 => ("", ""),
            _ if index + 1 == choices.len() => (" or ", " или "),
            _ => (", ", ", "),
        };
        let shown = show(choice);
        list.en.extend([en, &shown.en]);
        list.ru.extend([ru, &shown.ru]);
    }
    list
}

/// Where a record has several defects, the one that is declared first is reported.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellDefect {
    /// The cells in the row, and in the header.
    Width(usize, usize),
    /// What a column of units or currencies holds.
    OtherUnit(String),
    /// The text or the code of a number format that shows another unit or scale.
    OtherFormat(String),
    /// A name that a spreadsheet took for a number, and kept only the first digits of.
    CutShort(String),
    SecondHeader,
    StrayQuote,
    BrokenLetter,
    Missing,
    TooLong,
    /// A spreadsheet's error, or a formula that was never calculated.
    NoValue(String),
    Unreadable(String, &'static Expected),
    /// A date where an instant is needed.
    NoTime(String),
    /// A number whose mark may be decimal or separate thousands.
    UnclearMark(String),
    TooManyDigits(String),
    Negative(Decimal),
    /// The value and its limit.
    PastLimit(Decimal, Decimal),
    GivenTwice,
}

/// Text that is there, and within the limit on a cell.
#[inline(always)]
pub fn filled<E>(text: &str, fail: impl FnOnce(CellDefect) -> E) -> Result<&str, E> {
    if text.is_empty() {
        return Err(fail(CellDefect::Missing));
    }
    if text.len() > limits::CELL_CHARS && is_too_long(text) {
        return Err(fail(CellDefect::TooLong));
    }
    Ok(text)
}

#[cold]
fn is_too_long(text: &str) -> bool {
    text.chars().nth(limits::CELL_CHARS).is_some()
}

impl CellDefect {
    /// The kind by which its faults are grouped: for most defects, their column.
    pub fn kind(&self, column: Option<Label>) -> &'static str {
        match self {
            Self::Width(..) => "width",
            Self::Missing => "missing value",
            Self::GivenTwice => "given twice",
            Self::Negative(_) => "negative",
            _ => column.map_or("row", |column| column.en),
        }
    }

    /// The problem and the remedy. They are written to results, so they hold no lines or paths.
    pub fn words(&self, Label { en, ru }: Label, settings_file: &str) -> (Text, Text) {
        match self {
            Self::Width(cells, header) => (
                text!(
                    "the row has {cells} cells, and the header {header}",
                    "в строке ячеек {cells}, а в заголовке {header}"
                ),
                text!(
                    "give each column one cell, and put quotes round any that holds the separator",
                    "оставьте по одной ячейке на столбец, а ячейки с разделителем возьмите в кавычки"
                ),
            ),
            Self::OtherUnit(unit) => (
                text!(
                    "the row is in \"{unit}\", which is not the unit or currency of its columns",
                    "в строке указано «{unit}», а у столбцов другая единица или валюта"
                ),
                text!(
                    "use the case's currency, and write a unit in the column's header",
                    "используйте валюту торгов, а единицу укажите в заголовке столбца"
                ),
            ),
            Self::OtherFormat(format) => (
                text!(
                    "the number format of {en} shows \"{format}\", which is not the column's unit, currency or scale",
                    "формат ячейки в поле «{ru}» показывает «{format}», а у столбца другая единица, валюта или масштаб"
                ),
                text!(
                    "use the case's currency, and write the unit in the header; if only the format is wrong, clear it, or add its text to ignore in {settings_file}",
                    "используйте валюту торгов, а единицу укажите в заголовке; если неверен только формат, сбросьте его или добавьте его текст в список ignore в {settings_file}"
                ),
            ),
            Self::CutShort(name) => (
                text!(
                    "{en} \"{name}\" is a long number that a spreadsheet has cut short, so different ones may have become equal",
                    "«{name}» в поле «{ru}» — длинный номер, который электронная таблица сократила, и разные номера могли совпасть"
                ),
                text!(
                    "format the column as text, and enter the numbers again",
                    "задайте столбцу текстовый формат и введите номера заново"
                ),
            ),
            Self::SecondHeader => (
                text!(
                    "the row is a second header, unlike the first",
                    "в строке стоит второй заголовок, не совпадающий с первым"
                ),
                text!(
                    "bring the rows below it to the first header's columns, units and separator, and delete it",
                    "приведите строки под ним к столбцам, единицам и разделителю первого заголовка и удалите его"
                ),
            ),
            Self::StrayQuote => (
                text!(
                    "{en} opens a quote that is not closed",
                    "в поле «{ru}» открыта и не закрыта кавычка"
                ),
                text!("close it, or delete it", "закройте или удалите её"),
            ),
            Self::BrokenLetter => (
                text!(
                    "{en} holds a letter that is not valid in the file's encoding",
                    "в поле «{ru}» есть знак, который не читается в кодировке файла"
                ),
                text!(
                    "save the file as UTF-8, or set encoding in {settings_file}",
                    "сохраните файл в UTF-8 или укажите encoding в {settings_file}"
                ),
            ),
            Self::Missing => (
                text!("{en} is missing", "не заполнено поле «{ru}»"),
                text!("fill it in", "заполните его"),
            ),
            Self::TooLong => {
                let limit = limits::CELL_CHARS;
                (
                    text!(
                        "{en} is longer than the limit of {limit} characters",
                        "поле «{ru}» длиннее предела в {limit} знаков"
                    ),
                    text!("shorten it", "сократите его"),
                )
            }
            Self::NoValue(cell) => (
                text!(
                    "{en} holds {cell}, a formula with no value",
                    "в поле «{ru}» стоит {cell}: у формулы нет значения"
                ),
                text!(
                    "correct the formula, recalculate the workbook and save it",
                    "исправьте формулу, пересчитайте и сохраните книгу"
                ),
            ),
            Self::Unreadable(cell, expected) => (
                text!(
                    "{en} \"{cell}\" cannot be read",
                    "не удаётся прочитать «{cell}» в поле «{ru}»"
                ),
                expected.remedy(cell, settings_file),
            ),
            Self::NoTime(cell) => (
                text!(
                    "{en} \"{cell}\" is a date with no time",
                    "в поле «{ru}» стоит дата без времени: «{cell}»"
                ),
                text!(
                    "write the date and the time in one cell, such as 2027-01-14T08:05:00 or 14.01.2027 8:05",
                    "укажите дату и время в одной ячейке, например 14.01.2027 8:05 или 2027-01-14T08:05:00"
                ),
            ),
            Self::UnclearMark(cell) => (
                text!(
                    "{en} \"{cell}\" is ambiguous, since the table's other numbers have another decimal mark",
                    "число «{cell}» в поле «{ru}» неоднозначно: в других числах таблицы иной десятичный знак"
                ),
                text!(
                    "use the same decimal mark, and no mark between thousands",
                    "используйте тот же десятичный знак и не разделяйте им тысячи"
                ),
            ),
            Self::TooManyDigits(cell) => (
                text!(
                    "{en} {cell} is past the limit of 28 digits for exact arithmetic",
                    "число {cell} в поле «{ru}» длиннее предела в 28 цифр для точного расчёта"
                ),
                text!("give a shorter number", "укажите число короче"),
            ),
            Self::Negative(value) => {
                let value = value.normalize();
                (
                    text!("{en} {value} is negative", "в поле «{ru}» отрицательное число {value}"),
                    text!("give 0 or more", "укажите число не меньше 0"),
                )
            }
            Self::PastLimit(value, limit) => {
                let value = value.normalize();
                (
                    text!(
                        "{en} {value} is past the limit of {limit}",
                        "число {value} в поле «{ru}» выходит за предел {limit}"
                    ),
                    text!("check the number and its unit", "проверьте число и единицу измерения"),
                )
            }
            Self::GivenTwice => (
                text!(
                    "the row's key is given twice: an earlier row has it too",
                    "значение задано дважды: оно уже есть в одной из строк выше"
                ),
                text!("keep one of the two", "оставьте одну из двух"),
            ),
        }
    }
}
