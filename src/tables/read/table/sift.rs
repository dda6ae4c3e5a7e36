//! Takes out of a table's body the rows that hold no data: notes, spare rows and headers.
//!
//! A row that may be data, however faulty, stays, and its faults are reported as any others.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Row, Table};
use crate::base::fault::cell::CellDefect;
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::tables::read::garbled;
use crate::tables::read::header::{Field, Header, HeaderNames};
use crate::tables::read::number::{Numeral, split_unit};
use crate::tables::read::remark::is_marked_as_note;
use crate::tables::read::schema::Kind;
use crate::tables::read::sheet::Cells;
use crate::tables::read::time::{WrittenTime, parse_hour};
use crate::tables::read::words::{is_dash, is_formula_error, is_null, is_totals_label};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

enum Sort {
    Data,
    /// Data that is written with another separator than the header.
    Unsplit,
    Spare,
    Note,
    Header,
    /// UTF-16 that was joined to a file in another encoding.
    Garbled,
}

struct Sieve<'a> {
    table: &'a Table<'a>,
    keys: Vec<&'a Field>,
    header_names: OnceCell<HeaderNames>,
    /// What the rows with numbers hold in their columns of names.
    names: OnceCell<FxHashSet<&'a str>>,
}

impl Table<'_> {
    /// Returns the notes, each with its line.
    pub(super) fn sift(&mut self, faults: &mut Faults) -> Vec<(u32, String)> {
        let (dropped, notes) = self.rows_without_data(faults);
        self.sheet.drop_rows(&dropped);
        notes
    }

    fn rows_without_data(&self, faults: &mut Faults) -> (Vec<usize>, Vec<(u32, String)>) {
        let Self { sheet, header, .. } = self;
        let (mut dropped, mut notes, mut unsplit) = (Vec::new(), Vec::new(), Vec::new());
        let filled = header.quantities().filter(|field| !field.column.may_be_empty).last();
        let Some(number) = filled.or(header.quantities().last()) else { return (dropped, notes) };
        let keys = header.fields.iter().filter(|field| field.column.is_key()).collect();
        let sieve =
            Sieve { table: self, keys, header_names: OnceCell::new(), names: OnceCell::new() };
        // Under the last row of data, even a row that ends in a digit gets a closer look.
        let is_data = |cells: Cells| {
            sieve.has_values(cells) && sieve.keys.iter().any(|key| !cells.get(key.index).is_empty())
        };
        let last = (header.body..sheet.len()).rfind(|&row| is_data(sheet.row(row)));
        let tail = last.map_or(header.body, |last| last + 1);
        let mut doubtful = sheet.rows_with_no_number(header.body, number.index);
        doubtful.retain(|&row| row < tail);
        let (mut is_apart, mut resume) = (false, 0);
        for row in doubtful.into_iter().chain(tail..sheet.len()) {
            let cells = sheet.row(row);
            is_apart |= row >= tail && last.is_some() && cells.line > sheet.row(row - 1).line + 1;
            match if row < resume { Sort::Spare } else { sieve.sort(row, is_apart) } {
                Sort::Data => continue,
                Sort::Unsplit => {
                    unsplit.push(cells.line);
                    continue;
                }
                Sort::Garbled => {
                    let fault = garbled::fault(&cells.get(0).replace('\0', ""));
                    faults.push(fault.at(self.place(Some(cells.line))));
                    break;
                }
                Sort::Spare => {}
                Sort::Note => notes.push((cells.line, self.joined(cells.iter()))),
                Sort::Header => match Header::at(sheet, row, self.schema, self.conventions) {
                    Some(second) if second.is_like(header) => resume = second.body,
                    _ => {
                        let (problem, remedy) =
                            CellDefect::SecondHeader.words(self.schema.name, "");
                        let fault = Fault::new("header", problem, remedy);
                        faults.push(fault.at(self.place(Some(cells.line))));
                        break;
                    }
                },
            }
            dropped.push(row);
        }
        if 2 * unsplit.len() > self.len() {
            faults.push(unsplit_rows(unsplit.len(), self.len()).at(self.place(Some(unsplit[0]))));
        }
        (dropped, notes)
    }

    /// The text of a row. That of a text file is as written, since its separators may be its own.
    pub(super) fn joined<'a>(&self, cells: impl Iterator<Item = &'a str>) -> String {
        let mut filled: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
        // A merged cell fills each of its columns.
        filled.dedup();
        filled.join(match self.sheet.separator {
            Some(b',') => ", ",
            Some(b';') => "; ",
            _ => " ",
        })
    }
}

impl<'a> Sieve<'a> {
    fn sort(&self, row: usize, is_apart: bool) -> Sort {
        let Table { sheet, header, schema, .. } = self.table;
        let cells = sheet.row(row);
        let text = |field: &Field| cells.get(field.index);
        let is_blank = |cell: &str| cell.chars().all(|c| "-–—=+ ".contains(c)) || is_null(cell);
        let has_keys = self.keys.iter().all(|key| !text(key).is_empty());
        let has_values = self.has_values(cells);
        let is_data = has_keys && (has_values || self.is_whole_without_amounts(cells));
        // Where a file lacks its last line end, the next one's header is joined to its last row.
        let is_long = sheet.separator.is_some() && cells.width() > self.table.width;
        if is_data && !is_long {
            return Sort::Data;
        }
        let header_names = self.header_names.get_or_init(|| HeaderNames::new(schema));
        if header_names.are_in(cells.iter(), self.table.conventions) {
            return Sort::Header;
        }
        if is_data {
            return Sort::Data;
        }
        if cells.get(0).trim_matches('\0').matches('\0').nth(3).is_some() {
            return Sort::Garbled;
        }
        if let Some(sort) = self.under_other_separator(cells, header_names) {
            return sort;
        }
        // A bid for nothing that is nobody's loses nothing; a capacity of 0 closes a section.
        let is_nothing = |cell: &str| is_blank(cell) || schema.author.is_some() && is_zero(cell);
        let has_amounts = header.quantities().any(|field| !is_nothing(text(field)));
        if !has_amounts && self.is_prefilled(cells) || !has_values && self.has_only_zeros(cells) {
            let is_number = |cell: &str| is_blank(cell) || Numeral::parse(cell).is_some();
            let is_read = |index| header.fields.iter().any(|field| field.index == index);
            let has_text =
                cells.iter().enumerate().any(|(at, cell)| !is_read(at) && !is_number(cell));
            return if has_text { Sort::Note } else { Sort::Spare };
        }
        let whole = self.table.joined(cells.iter());
        let is_totals = is_totals_label(&whole) && whole.split(' ').count() < 3;
        let is_named = self.keys.iter().any(|key| self.names().contains(text(key)));
        if has_values || is_totals || is_named || cells.iter().any(is_formula_error) {
            return Sort::Data;
        }
        let is_words = header.fields.iter().all(|field| text(field).contains(char::is_alphabetic));
        let is_labels = is_words && row == header.body && header.fields.len() > 2;
        let words: FxHashSet<&str> = header.fields.iter().map(text).collect();
        // Further down, so many different words are a header in some other language.
        if is_words && !is_labels && words.len() > 5 && words.len() == header.fields.len() {
            return Sort::Header;
        }
        // One phrase in a table with one column of names may be a name that lacks its number.
        let is_phrase = cells.iter().any(|cell| cell.contains(' '));
        let is_merged =
            header.fields.iter().all(|field| text(field) == whole) && header.fields.len() > 1;
        let is_whole_row = has_keys && header.quantities().any(|field| !text(field).is_empty());
        let is_prose =
            is_phrase && (is_merged || !is_whole_row && (is_apart || self.keys.len() > 1));
        let is_unit = self.table.is_known_unit(&whole) && (is_apart || self.keys.len() > 1);
        let has_no_key = self.keys.iter().all(|key| text(key).is_empty());
        let is_note =
            is_labels || is_prose || is_unit || has_no_key && is_apart || is_marked_as_note(&whole);
        if is_note { Sort::Note } else { Sort::Data }
    }

    /// Whether the row has a number, an hour or a time where one belongs. A zero alone is no value.
    fn has_values(&self, cells: Cells) -> bool {
        let is_value = |field: &Field| {
            let cell = cells.get(field.index);
            match field.column.kind {
                Kind::Number(_) => {
                    let has_unit = |(_, unit): (Numeral, &str)| self.table.is_known_unit(unit);
                    Numeral::parse(cell).is_some() || split_unit(cell).is_some_and(has_unit)
                }
                Kind::Hour => parse_hour(cell, 0).is_some(),
                Kind::Instant => WrittenTime::parse(cell).is_some(),
                _ => false,
            }
        };
        self.table.header.fields.iter().any(is_value) && !self.has_only_zeros(cells)
    }

    /// Where a table needs no number, one of its words or dates, or a zero, shows a row of data.
    fn is_whole_without_amounts(&self, cells: Cells) -> bool {
        let Table { header, schema, .. } = self.table;
        let fits = |field: &Field| {
            let cell = cells.get(field.index).to_lowercase();
            match field.column.kind {
                Kind::Word(words) => words.iter().any(|word| word.en == cell || word.ru == cell),
                Kind::Number(_) => Numeral::parse(&cell).is_some(),
                Kind::Date => Row::new(self.table, cells).date_part(field).is_some(),
                _ => false,
            }
        };
        schema.required().all(|column| column.quantity().is_none())
            && header.fields.iter().any(fits)
    }

    /// As the formulas of a template's spare row leave it.
    fn has_only_zeros(&self, cells: Cells) -> bool {
        self.table.header.fields.iter().all(|field| {
            let cell = cells.get(field.index);
            cell.is_empty() || field.column.quantity().is_some() && (is_dash(cell) || is_zero(cell))
        })
    }

    /// Whether the row is about nothing, and holds only what a template fills in beforehand.
    fn is_prefilled(&self, cells: Cells) -> bool {
        let Table { header, schema, .. } = self.table;
        header.fields.iter().filter(|field| field.column.quantity().is_none()).all(|field| {
            let cell = cells.get(field.index);
            let is_subject = field.column.name == schema.columns[0].name;
            let is_usual = || match field.column.kind {
                Kind::Hour => parse_hour(cell, 0).is_some(),
                Kind::Word(_) => !cell.contains(' '),
                _ => self.names().contains(cell),
            };
            cell.chars().all(|c| "-–—=+".contains(c)) || cell == "\\N" || !is_subject && is_usual()
        })
    }

    /// What the row is, if another separator than the table's splits it into a row's worth of cells.
    fn under_other_separator(&self, cells: Cells, header_names: &HeaderNames) -> Option<Sort> {
        let own = char::from(self.table.sheet.separator?);
        let line = cells.iter().collect::<Vec<_>>().join(&own.to_string());
        let enough = self.table.schema.required().count().min(self.table.header.fields.len());
        SEPARATORS.into_iter().filter(|&other| other != own).find_map(|other| {
            let parts = || line.split(other).map(|part| part.trim().trim_matches('"'));
            if parts().count() < enough.max(2) {
                None
            } else if header_names.are_in(parts(), self.table.conventions) {
                Some(Sort::Header)
            } else {
                let is_split =
                    Row::new(self.table, cells).check_width().is_ok() && cells.width() > 1;
                let has_number =
                    parts().any(|part| Numeral::parse(part.trim_end_matches(own)).is_some());
                (has_number && !(is_split && self.has_values(cells))).then_some(Sort::Unsplit)
            }
        })
    }

    fn names(&self) -> &FxHashSet<&'a str> {
        self.names.get_or_init(|| {
            let fields = &self.table.header.fields;
            let rows = self.table.body().filter(|&cells| self.has_values(cells));
            let names = fields.iter().filter(|field| matches!(field.column.kind, Kind::Text));
            let cells =
                rows.flat_map(|cells| names.clone().map(move |field| cells.get(field.index)));
            cells.filter(|cell| !cell.is_empty()).collect()
        })
    }
}

fn is_zero(cell: &str) -> bool {
    Numeral::parse(cell).and_then(|own| own.value(0)).is_some_and(|own| own.is_zero())
}

fn unsplit_rows(count: usize, all: usize) -> Fault {
    Fault::new(
        "header",
        text!(
            "{count} of {all} rows have another separator than the header, from this one on",
            "начиная с этой строки разделитель не такой, как в заголовке: таких строк {count} из {all}"
        ),
        text!(
            "save them as a file of their own, or use one separator throughout",
            "сохраните их отдельным файлом или используйте везде один разделитель"
        ),
    )
}
