//! Decides how ambiguous numbers and dates are read, such as `1,234` and `03/04/2027`.
//!
//! They are read as most of the table's authors write theirs, each author counting once.

use rustc_hash::FxHashMap;

use super::Table;
use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::{Text, text};
use crate::tables::read::header::{Field, Header};
use crate::tables::read::notation::{DateCounts, MarkCounts, MarkRule, usual_mark};
use crate::tables::read::number::{Mark, Style};
use crate::tables::read::schema::Kind;
use crate::tables::read::sheet::Cells;
use crate::tables::read::time::{DateOrder, WrittenTime};

impl Table<'_> {
    /// What this table tells the others: its separator, and the decimal mark that it proves.
    pub fn evidence(&self) -> Option<(Option<u8>, Mark)> {
        Some((self.sheet.separator, self.marks.proven()?))
    }

    /// Decides the decimal mark and the date order, or says which key has to.
    pub fn resolve_notation(&mut self, others: &[(Option<u8>, Mark)]) -> Result<(), Box<Fault>> {
        if self.marks.has_ambiguous() {
            self.mark_rule = Some(self.resolve_mark(others)?);
        }
        self.date_order = self.resolve_date_order()?;
        Ok(())
    }

    fn resolve_date_order(&self) -> Result<Option<DateOrder>, Box<Fault>> {
        let Header { body, fields, .. } = &self.header;
        let mut instants = fields.iter().filter(|field| matches!(field.column.kind, Kind::Instant));
        if instants.all(|field| self.sheet.all_start_with_digits(*body, field.index))
            || self.doubtful_stamps().next().is_none()
        {
            return Ok(None);
        }
        let stamps = || self.doubtful_stamps();
        let mut authors: FxHashMap<_, DateCounts> = FxHashMap::default();
        stamps().for_each(|(cells, _, stamp)| {
            authors.entry(self.author(cells)).or_default().add(stamp)
        });
        let mut dates = DateCounts::default();
        authors.values().for_each(|own| dates.add_author(own));
        let is_alone = authors.len() == 1;
        let order = dates.decide(self.conventions.stated.date_order);
        if dates.ambiguous == 0 || order.is_some() {
            return Ok(order);
        }
        let mut ambiguous = stamps().filter(|(_, _, stamp)| stamp.datetime(None).is_none());
        // Where one author alone writes such dates, only its own rows are flawed.
        let Some((cells, index, _)) =
            ambiguous.next().filter(|&(cells, ..)| !(is_alone && self.has_others(cells)))
        else {
            return Ok(None);
        };
        let (cell, settings_file) =
            (excerpt(cells.get(index)), self.conventions.layout.settings_file);
        let problem = text!(
            "\"{cell}\" is ambiguous: nothing settles whether the day or the month comes first",
            "дата «{cell}» неоднозначна: неясно, что стоит первым, день или месяц"
        );
        let remedy = if self.conventions.is_sent {
            text!("write it as 2027-01-15", "запишите её в виде 15.01.2027")
        } else {
            text!(
                "set date_order = \"dmy\" or date_order = \"mdy\" in {settings_file}",
                "укажите в {settings_file} date_order = \"dmy\" или date_order = \"mdy\""
            )
        };
        Err(self.ambiguity(cells, index, problem, remedy))
    }

    fn resolve_mark(&self, others: &[(Option<u8>, Mark)]) -> Result<MarkRule, Box<Fault>> {
        let mut authors: FxHashMap<_, MarkCounts> = FxHashMap::default();
        self.numerals().for_each(|(cells, _, numeral)| {
            authors.entry(self.author(cells)).or_default().add(numeral.style)
        });
        let mut counts = MarkCounts::default();
        authors.values().for_each(|own| counts.add_author(own));
        if let Some(rule) =
            counts.decide(self.sheet.separator, others, self.conventions.stated.decimal_mark)
        {
            return Ok(rule);
        }
        let mut ambiguous =
            self.numerals().filter(|(_, _, numeral)| matches!(numeral.style, Style::Ambiguous(_)));
        let (cells, index, _) = ambiguous.next().expect("the table has an ambiguous number");
        // Where one author alone goes against the separator's mark, only its own rows are flawed.
        if let Some(decimal) = usual_mark(self.sheet.separator)
            && self.marks.ambiguous(decimal) == 0
            && authors.len() == 1
            && self.has_others(cells)
        {
            return Ok(MarkRule { decimal, other_groups: false });
        }
        let (cell, settings_file) =
            (excerpt(cells.get(index)), self.conventions.layout.settings_file);
        let problem = text!(
            "\"{cell}\" is ambiguous: nothing settles whether its mark is decimal or parts thousands",
            "число «{cell}» неоднозначно: неясно, отделяет знак дробную часть или тысячи"
        );
        let remedy = if self.conventions.is_sent {
            without_doubt(&cell)
        } else {
            text!(
                "set decimal_mark = \",\" or decimal_mark = \".\" in {settings_file}",
                "укажите в {settings_file} decimal_mark = \",\" или decimal_mark = \".\""
            )
        };
        Err(self.ambiguity(cells, index, problem, remedy))
    }

    /// A warning where an ambiguous number is read against the separator, or against other numbers.
    pub fn mark_warning(&self) -> Option<Text> {
        let rule = self.mark_rule?;
        let is_usual = usual_mark(self.sheet.separator) == Some(rule.decimal);
        let (mark, shift) = if self.marks.sure(rule.decimal.other()) > 0 {
            (rule.decimal, 0)
        } else if rule.other_groups && !(is_usual && self.marks.proven().is_some()) {
            (rule.decimal.other(), 3)
        } else {
            return None;
        };
        let mut ambiguous =
            self.numerals().filter(|(_, _, numeral)| numeral.style == Style::Ambiguous(mark));
        let (cells, index, numeral) = ambiguous.next()?;
        let (label, line, cell, value) =
            (&self.label, cells.line, excerpt(cells.get(index)), numeral.value(shift)?);
        let settings_file = self.conventions.layout.settings_file;
        let Text { en, ru } = if self.conventions.is_sent {
            without_doubt(&cell)
        } else {
            text!("set decimal_mark in {settings_file}", "укажите decimal_mark в {settings_file}")
        };
        Some(text!(
            "{label}, line {line}: \"{cell}\" is read as {value}; if that is wrong, {en}",
            "{label}, строка {line}: «{cell}» прочитано как {value}; если это не так, {ru}"
        ))
    }

    /// Who wrote the row. Where the table has no column for that, each row counts by itself.
    fn author<'a>(&self, cells: Cells<'a>) -> (&'a str, u32) {
        self.author_index.map_or(("", cells.line), |index| (cells.get(index), 0))
    }

    /// Whether the table has rows of other authors than this row's.
    fn has_others(&self, cells: Cells) -> bool {
        let own = self.author(cells).0;
        self.schema.author.map(|author| self.field(author)).is_some_and(|author| {
            self.rows().map(|row| row.text(author)).any(|name| !name.is_empty() && name != own)
        })
    }

    /// The instants that do not start with their year, each with its row and index.
    fn doubtful_stamps(&self) -> impl Iterator<Item = (Cells<'_>, usize, WrittenTime)> {
        let Header { body, fields, .. } = &self.header;
        let instants = fields.iter().filter(|field| matches!(field.column.kind, Kind::Instant));
        instants.flat_map(move |&Field { index, .. }| {
            self.sheet.rows(*body..body + self.len()).filter_map(move |cells| {
                let start = cells.bytes(index).first_chunk::<3>();
                if start.is_some_and(|start| start.iter().all(u8::is_ascii_digit)) {
                    return None;
                }
                let cell = cells.get(index);
                let is_doubtful =
                    cell.bytes().take(3).any(|byte| matches!(byte, b'/' | b'-' | b' '));
                Some((cells, index, is_doubtful.then(|| WrittenTime::parse(cell))??))
            })
        })
    }

    fn ambiguity(&self, cells: Cells, index: usize, problem: Text, remedy: Text) -> Box<Fault> {
        let field = self.header.fields.iter().find(|field| field.index == index);
        let column = field.map(|field| field.column.name.as_column());
        let place = Place { column, ..self.place(Some(cells.line)) };
        Box::new(Fault::new("ambiguous", problem, remedy).at(place))
    }
}

/// The two ways to write a number such as `1,234` that can be read in only one way each.
fn without_doubt(cell: &str) -> Text {
    let whole = cell.replace([',', '.'], "");
    text!(
        "write {whole} for the whole number, or {cell}0 for the fraction",
        "запишите целое число как {whole}, а дробное как {cell}0"
    )
}
