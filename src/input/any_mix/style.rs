//! The ways in which a table may be saved.

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use proptest::prelude::*;
use proptest::sample::select;
use rust_decimal::Decimal;

use super::change::{Change, Where};
use super::form::{Heading, Part};
use super::medium::{self, Cell, Medium, Stored};
use crate::input::schema::ITEMS;
use crate::tables::read::{Column, Quantity};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Name(String),
    /// In English and in Russian.
    Word([&'static str; 2]),
    Number(Decimal),
    Hour(u32),
    Instant(DateTime),
    Date(Date),
    /// What a row of wide bids holds, by its index in [`ITEMS`].
    Item(usize),
}

impl Value {
    pub const EMPTY: Self = Self::Name(String::new());
}

const USUAL_CODE_PAGE: &str = "windows-1251";

/// The settings of the machine on which all the tables of a case are saved.
#[derive(Clone, Copy, Debug)]
pub struct Locale {
    mark: &'static str,
    dates: &'static str,
    code_page: &'static str,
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
        let code_pages = vec![USUAL_CODE_PAGE, USUAL_CODE_PAGE, "KZ-1048", "PT154", "KOI8-R"];
        (select(vec![".", ","]), select(dates), select(code_pages))
            .prop_map(|(mark, dates, code_page)| Self { mark, dates, code_page })
    }

    /// The line of `market.toml` for a code page that has to be stated.
    pub fn stated_code_page(self) -> String {
        match self.code_page {
            USUAL_CODE_PAGE => String::new(),
            other => format!("encoding = \"{other}\"\n"),
        }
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
    HourLabels,
    Noise,
    Merged,
}

#[derive(Clone, Debug)]
pub struct Style {
    /// A bit for each [`Habit`].
    habits: u32,
    medium: Medium,
    separator: u8,
    line_end: &'static str,
    encoding: &'static str,
    thousands: &'static str,
    rotation: usize,
}

impl Style {
    pub fn any() -> impl Strategy<Value = Self> {
        let habits = (any::<u32>(), any::<u32>(), any::<u32>()).prop_map(|(a, b, c)| a & (b | c));
        let encodings = select(vec!["utf-8", "bom", "utf-16le", "utf-16be", "ansi", "ansi"]);
        use Medium::*;
        let media = select(vec![Text, Text, Text, Console, Xlsx, Xlsx, Html, Xml2003]);
        let thousands = select(vec!["", "", " ", "\u{a0}", "\u{202f}", ","]);
        (
            habits,
            media,
            select(b",;\t".to_vec()),
            select(vec!["\n", "\r\n", "\r"]),
            encodings,
            thousands,
            0..11_usize,
        )
            .prop_map(
                |(habits, medium, separator, line_end, encoding, thousands, rotation)| Self {
                    habits,
                    medium,
                    separator,
                    line_end,
                    encoding,
                    thousands,
                    rotation,
                },
            )
    }

    fn has(&self, habit: Habit) -> bool {
        use Habit::*;
        // A console prints the rows of a query, and nothing else.
        let adds_lines =
            matches!(habit, Title | Blanks | Note | Totals | HeaderAgain | SpareRows | Signature);
        self.habits >> habit as u32 & 1 == 1 && !(adds_lines && self.medium == Medium::Console)
    }

    /// With a medium that has room for the change.
    pub fn fit_for(self, change: &Change) -> Self {
        match (change.place, self.medium) {
            (Where::Comment | Where::NumberFormat, _) => Self { medium: Medium::Xlsx, ..self },
            (_, Medium::Console) => Self { medium: Medium::Text, ..self },
            _ => self,
        }
    }

    /// Whether some headers give their units.
    pub fn has_units(&self) -> bool {
        self.has(Habit::Kilowatts) || self.has(Habit::Note)
    }

    /// The file's name and bytes.
    pub fn save(
        &self,
        mut part: Part,
        locale: Locale,
        change: Option<&Change>,
    ) -> (String, Vec<u8>) {
        let name = |text: &str| Value::Name(text.to_owned());
        let mut rows = std::mem::take(&mut part.rows);
        let cells = rows.iter_mut().flat_map(|row| {
            let columns = part.columns_of(row);
            row.iter_mut().zip(columns)
        });
        for (value, column) in cells {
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
        let has_more_rows = rows.len() > 1;
        if self.has(Habit::Totals) {
            let mut totals = vec![name(""); part.headings.len()];
            totals[0] = Value::Word(["Total", "Итого:"]);
            let last = part.columns_of(&rows[0]).iter().rposition(|own| own.quantity().is_some());
            totals[last.unwrap()] = Value::Number(7.into());
            rows.push(totals);
        }
        let heading = |heading: &Heading| match *heading {
            Heading::Column(column) => name(&self.header(column)),
            Heading::Hour(hour) => Value::Hour(hour),
        };
        rows.insert(0, part.headings.iter().map(heading).collect());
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
        if self.has(Habit::HeaderAgain) && has_more_rows {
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
        let has_format = change.is_some_and(|change| change.place == Where::NumberFormat);
        let cell = |value| {
            let is_text = self.has(Habit::NumbersAsText) && !has_format;
            Cell::new(self.cell(value, locale), stored(value).filter(|_| !is_text))
        };
        let mut rows: Vec<Vec<Cell>> =
            rows.iter().map(|row| row.iter().map(cell).collect()).collect();
        if self.has(Habit::Merged) {
            medium::merge(&mut rows);
        }
        let encoded = |text: String| self.encoded(&text, locale);
        let (extension, bytes) = match self.medium {
            Medium::Text => ("csv", encoded(self.text(&rows))),
            Medium::Console => ("txt", encoded(medium::console(&rows).join(self.line_end))),
            Medium::Xlsx => ("xlsx", medium::xlsx(&rows, change)),
            Medium::Html => ("xls", encoded(medium::html(&rows))),
            Medium::Xml2003 => ("xls", encoded(medium::xml_2003(&rows))),
        };
        let name = format!("{}.{extension}", part.stem);
        // The files of a folder have to spell its name alike.
        (if name.contains('/') { name } else { self.cased(&name) }, bytes)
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
            Value::Hour(hour) if self.has(Habit::HourLabels) => {
                let labels = [format!("H{hour:02}"), format!("Ч{hour}"), format!("{hour}-й час")];
                labels[self.rotation % 3].clone()
            }
            Value::Hour(hour) => format!("{hour:02}"),
            Value::Item(item) => self.header(ITEMS[*item]),
            Value::Date(date) => match locale.dates.split_once(' ') {
                Some((format, _)) => date.strftime(format).to_string(),
                None => date.to_string(),
            },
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
        if self.has(Habit::Exponents) && !number.is_zero() {
            return format!("{sign}{}E+03", number.abs() / Decimal::ONE_THOUSAND)
                .replace('.', locale.mark);
        }
        let plain = if self.has(Habit::Noise) {
            noisy(number.abs()).to_string()
        } else {
            number.abs().to_string()
        };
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

    fn text(&self, rows: &[Vec<Cell>]) -> String {
        let separator = char::from(self.separator);
        let quoted = |cell: String| {
            let needs_quotes = self.has(Habit::QuoteAll) || cell.contains([separator, '"', '\n']);
            if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
        };
        let line = |row: &Vec<Cell>| {
            row.iter()
                .map(|cell| quoted(cell.text.clone()))
                .collect::<Vec<_>>()
                .join(&separator.to_string())
        };
        let lines = self
            .has(Habit::SepLine)
            .then(|| format!("sep={separator}"))
            .into_iter()
            .chain(rows.iter().map(line));
        lines.collect::<Vec<_>>().join(self.line_end)
    }

    fn encoded(&self, text: &str, locale: Locale) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match self.encoding {
            "bom" => marked.into_bytes(),
            "utf-16le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "ansi" => medium::in_code_page(text, locale.code_page).unwrap_or_else(|| text.into()),
            _ => text.into(),
        }
    }
}

fn stored(value: &Value) -> Option<Stored> {
    match *value {
        Value::Number(number) => Some(Stored::Number(noisy(number))),
        Value::Instant(instant) => Some(Stored::Instant(instant)),
        Value::Date(date) => Some(Stored::Instant(date.into())),
        _ => None,
    }
}

/// Multiplying there and back leaves noise, as formulas do.
fn noisy(number: Decimal) -> f64 {
    f64::try_from(number).unwrap() * 0.1 * 10.0
}
