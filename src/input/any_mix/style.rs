//! The ways in which a table may be saved.

use encoding_rs::WINDOWS_1251;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use proptest::prelude::*;
use proptest::sample::select;
use rust_decimal::Decimal;
use rust_xlsxwriter::{ExcelDateTime, Format, Note, Workbook};

use super::change::{Change, Where};
use crate::tables::read::{Column, Quantity, Schema};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Name(String),
    /// In English and in Russian.
    Word([&'static str; 2]),
    Number(Decimal),
    Hour(u32),
    Instant(DateTime),
}

/// The settings of the machine on which all the tables of a case are saved.
#[derive(Clone, Copy, Debug)]
pub struct Locale {
    mark: &'static str,
    dates: &'static str,
}

impl Locale {
    pub fn any() -> impl Strategy<Value = Self> {
        let dates = vec![
            "%FT%T",
            "%F %T.000",
            "%d.%m.%Y %-H:%M:%S",
            "%d/%m/%Y %T",
            "%-m/%-d/%y %-I:%M:%S %p",
            "offset",
        ];
        (select(vec![".", ","]), select(dates)).prop_map(|(mark, dates)| Self { mark, dates })
    }

    pub fn has_offsets(self) -> bool {
        self.dates == "offset"
    }

    /// The keys of `market.toml` that tell these settings.
    pub fn keys(self) -> [(&'static str, &'static str); 2] {
        [
            ("decimal_mark", self.mark),
            ("date_order", if self.dates.starts_with("%d") { "dmy" } else { "mdy" }),
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Habit {
    Workbook,
    NumbersAsText,
    SepLine,
    QuoteAll,
    Russian,
    Capitals,
    Kilowatts,
    UnicodeMinus,
    Exponents,
    Spans,
    Title,
    Blanks,
    Spaces,
    Note,
    Totals,
    Nulls,
    Letters,
    Dashes,
    NetOfVat,
    HeaderAgain,
    SpareRows,
    Signature,
}

#[derive(Clone, Debug)]
pub struct Style {
    /// A bit for each [`Habit`].
    habits: u32,
    separator: u8,
    line_end: &'static str,
    encoding: &'static str,
    thousands: &'static str,
    rotation: usize,
}

impl Style {
    pub fn any() -> impl Strategy<Value = Self> {
        let habits = (any::<u32>(), any::<u32>(), any::<u32>()).prop_map(|(a, b, c)| a & (b | c));
        let encodings = select(vec!["utf-8", "bom", "utf-16le", "utf-16be", "windows-1251"]);
        let thousands = select(vec!["", "", " ", "\u{a0}", "\u{202f}", ","]);
        (
            habits,
            select(b",;\t".to_vec()),
            select(vec!["\n", "\r\n", "\r"]),
            encodings,
            thousands,
            0..11_usize,
        )
            .prop_map(|(habits, separator, line_end, encoding, thousands, rotation)| {
                Self { habits, separator, line_end, encoding, thousands, rotation }
            })
    }

    fn has(&self, habit: Habit) -> bool {
        self.habits >> habit as u32 & 1 == 1
    }

    /// Whether some headers give their units.
    pub fn has_units(&self) -> bool {
        self.has(Habit::Kilowatts) || self.has(Habit::Note)
    }

    /// The file's name and bytes.
    pub fn save(
        &self,
        schema: &Schema,
        mut rows: Vec<Vec<Value>>,
        locale: Locale,
        change: Option<&Change>,
    ) -> (String, Vec<u8>) {
        let name = |text: &str| Value::Name(text.to_owned());
        for (value, column) in rows.iter_mut().flat_map(|row| row.iter_mut().zip(schema.columns)) {
            match (value, column.quantity()) {
                (value @ Value::Name(_), _) if self.has(Habit::Nulls) && *value == name("") => {
                    *value = name(["NULL", "\\N", "NaN"][self.rotation % 3])
                }
                (value @ Value::Word(["yes" | "no", _]), _) if self.has(Habit::Letters) => {
                    let is_yes = matches!(value, Value::Word(["yes", _]));
                    *value = Value::Word(if is_yes { ["t", "y"] } else { ["f", "n"] })
                }
                (value, Some(Quantity::Amount(_)))
                    if self.has(Habit::Dashes) && *value == Value::Number(Decimal::ZERO) =>
                {
                    *value = name("-")
                }
                (Value::Number(mwh), Some(Quantity::Amount(_))) if self.has(Habit::Kilowatts) => {
                    *mwh *= Decimal::ONE_THOUSAND
                }
                (Value::Number(price), Some(Quantity::Price(_))) if self.has(Habit::Kilowatts) => {
                    *price /= Decimal::ONE_THOUSAND
                }
                _ => {}
            }
        }
        let columns = || schema.columns.iter().filter(|column| !column.is_optional);
        if self.has(Habit::Totals) {
            let mut totals = vec![name(""); columns().count() - 1];
            totals[0] = Value::Word(["Total", "Итого:"]);
            rows.push([totals, vec![Value::Number(7.into())]].concat());
        }
        rows.insert(0, columns().map(|column| name(&self.header(column))).collect());
        for (index, row) in rows.iter_mut().enumerate() {
            row.extend(
                self.has(Habit::Note)
                    .then(|| name(if index == 0 { "note" } else { "seen,\n\"twice\"" })),
            );
            row.extend(self.has(Habit::Blanks).then(|| name("")));
            let by = self.rotation % row.len();
            row.rotate_left(by);
        }
        change.iter().for_each(|change| change.write(&mut rows));
        let header = usize::from(change.is_some_and(|change| change.place == Where::Title));
        if self.has(Habit::HeaderAgain) {
            rows.insert(header + 2, rows[header].clone());
        }
        if self.has(Habit::SpareRows) {
            let spare = |value: &Value| {
                if let Value::Number(_) = value { Value::Number(Decimal::ZERO) } else { name("") }
            };
            rows.insert(header + 2, rows[header + 1].iter().map(spare).collect());
        }
        if self.has(Habit::Signature) {
            rows.push(vec![name("Диспетчер"), name("________"), name("Иванов И. И.")]);
        }
        if self.has(Habit::Blanks) {
            rows.insert(2, vec![name(""); 3]);
        }
        if self.has(Habit::Title) {
            rows.splice(0..0, [vec![name("Торги на 15.01.2027, утро; проект")], vec![name("")]]);
        }
        let change = change.filter(|own| matches!(own.place, Where::Comment | Where::NumberFormat));
        let (extension, bytes) = if self.has(Habit::Workbook) || change.is_some() {
            ("xlsx", self.workbook(&rows, locale, change))
        } else {
            ("csv", self.text(&rows, locale))
        };
        (self.cased(&format!("{}.{extension}", schema.name.en)), bytes)
    }

    fn cased(&self, text: &str) -> String {
        if self.has(Habit::Capitals) { text.to_uppercase() } else { text.to_owned() }
    }

    fn header(&self, column: &Column) -> String {
        let unit = match (column.quantity(), self.has(Habit::Kilowatts)) {
            (Some(Quantity::Amount(_)), true) => ", кВт·ч",
            (Some(Quantity::Price(_)), true) => " (руб./кВт*ч)",
            (Some(Quantity::Amount(_)), false) if self.has(Habit::Note) => " [MWh]",
            _ => "",
        };
        let name = if self.has(Habit::Russian) {
            &column.name.ru.replace("ъе", "ъё")
        } else {
            column.name.en
        };
        let is_net =
            self.has(Habit::NetOfVat) && matches!(column.quantity(), Some(Quantity::Price(_)));
        self.cased(&format!("{name}{}{unit}", if is_net { " без НДС" } else { "" }))
    }

    fn cell(&self, value: &Value, locale: Locale) -> String {
        let text = match value {
            Value::Name(text) => text.clone(),
            Value::Word(words) => self.cased(words[usize::from(self.has(Habit::Russian))]),
            Value::Number(number) => self.number(*number, locale),
            Value::Hour(hour) if self.has(Habit::Spans) => {
                format!("{:02}:00-{hour:02}:00", hour - 1)
            }
            Value::Hour(hour) => format!("{hour:02}"),
            Value::Instant(instant) if locale.has_offsets() => {
                let instant = Offset::constant(3).to_timestamp(*instant).unwrap();
                instant.display_with_offset(Offset::constant(5)).to_string()
            }
            Value::Instant(instant) if instant.second() == 0 => {
                instant.strftime(&locale.dates.replace(":%S", "")).to_string()
            }
            Value::Instant(instant) => instant.strftime(locale.dates).to_string(),
        };
        if self.has(Habit::Spaces) { format!(" {text}\u{a0}") } else { text }
    }

    fn number(&self, number: Decimal, locale: Locale) -> String {
        let sign = match (number.is_sign_negative(), self.has(Habit::UnicodeMinus)) {
            (true, true) => "−",
            (true, false) => "-",
            (false, _) => "",
        };
        if self.has(Habit::Exponents) {
            return format!("{sign}{}E+03", number.abs() / Decimal::ONE_THOUSAND)
                .replace('.', locale.mark);
        }
        let plain = number.abs().to_string();
        let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
        // No settings give commas between thousands along with a decimal comma or semicolons.
        let is_foreign = self.thousands == "," && (locale.mark == "," || self.separator == b';');
        let groups: Vec<_> =
            whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        format!(
            "{sign}{}{}",
            groups.join(if is_foreign { "" } else { self.thousands }),
            fraction.replace('.', locale.mark)
        )
    }

    fn text(&self, rows: &[Vec<Value>], locale: Locale) -> Vec<u8> {
        let separator = char::from(self.separator);
        let quoted = |cell: String| {
            let needs_quotes = self.has(Habit::QuoteAll) || cell.contains([separator, '"', '\n']);
            if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
        };
        let line = |row: &Vec<Value>| {
            row.iter()
                .map(|value| quoted(self.cell(value, locale)))
                .collect::<Vec<_>>()
                .join(&separator.to_string())
        };
        let lines = self
            .has(Habit::SepLine)
            .then(|| format!("sep={separator}"))
            .into_iter()
            .chain(rows.iter().map(line));
        let text = lines.collect::<Vec<_>>().join(self.line_end);
        let marked = format!("\u{feff}{text}");
        match (self.encoding, WINDOWS_1251.encode(&text)) {
            ("bom", _) => marked.into_bytes(),
            ("utf-16le", _) => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ("utf-16be", _) => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ("windows-1251", (bytes, _, false)) => bytes.into_owned(),
            _ => text.as_bytes().to_vec(),
        }
    }

    fn workbook(&self, rows: &[Vec<Value>], locale: Locale, change: Option<&Change>) -> Vec<u8> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        let as_date = Format::new().set_num_format("dd.mm.yyyy hh:mm");
        let text_in = |place| change.filter(|own| own.place == place).map(|own| &own.text);
        if let Some(text) = text_in(Where::Comment) {
            sheet.insert_note(0, 0, &Note::new(text).add_author_prefix(false)).unwrap();
        }
        let shown = text_in(Where::NumberFormat)
            .map(|text| Format::new().set_num_format(format!("0.00 \"{text}\"")));
        for (row, values) in (0..).zip(rows) {
            for (column, value) in (0..).zip(values) {
                let written = match value {
                    Value::Number(number) if let Some(shown) = &shown => {
                        sheet.write_with_format(row, column, f64::try_from(*number).unwrap(), shown)
                    }
                    _ if self.has(Habit::NumbersAsText) => {
                        sheet.write(row, column, self.cell(value, locale))
                    }
                    // Multiplying there and back leaves noise, as formulas do.
                    Value::Number(number) => {
                        sheet.write(row, column, f64::try_from(*number).unwrap() * 0.1 * 10.0)
                    }
                    Value::Instant(instant) => {
                        let instant = ExcelDateTime::parse_from_str(&instant.to_string()).unwrap();
                        sheet.write_with_format(row, column, &instant, &as_date)
                    }
                    _ => sheet.write(row, column, self.cell(value, locale)),
                };
                written.unwrap();
            }
        }
        book.save_to_buffer().unwrap()
    }
}
