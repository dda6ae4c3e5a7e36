//! The columns that are not read, and what may be lost with them.

use super::Table;
use super::account::{Accountant, NOTE};
use crate::base::fault::cell::Label;
use crate::base::text::{Text, text};
use crate::tables::read::header::split_unit;
use crate::tables::read::ignore::quoted;
use crate::tables::read::remark::Verdict;
use crate::tables::read::unit::{self, BadUnit, ENERGY, Quantity};
use crate::tables::read::words::{is_null, normalized};

/// How many of a column's first cells are judged. The column is named whatever the rest hold.
const SAMPLED: usize = 50;
/// How many columns are judged, and how many one warning names.
const MOST_COLUMNS: usize = 100;

/// What an extra column seems to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loss {
    /// Another of a column that is read, such as "Price 2".
    Steps,
    Status,
    Other,
}

struct Extra<'a> {
    index: usize,
    /// Empty where it has none.
    header: &'a str,
    /// Its first filled cells, each with its line.
    cells: Vec<(u32, &'a str)>,
}

impl Accountant<'_> {
    pub fn extra_columns(&mut self) {
        let table = self.table;
        let mut lost: Vec<(Loss, String)> = Vec::new();
        let line = Some(table.sheet.row(table.header.row).line);
        for extra in table.extra_columns() {
            let name = if extra.header.is_empty() {
                letters(extra.index)
            } else {
                extra.header.to_owned()
            };
            if table.conventions.stated.ignored.covers(&name) || extra.numbers_rows() {
                continue;
            }
            if lost.len() >= MOST_COLUMNS {
                lost.push((Loss::Other, "…".into()));
                break;
            }
            // Beside hours, or over nothing, a header may be a note on the whole table.
            if (table.header.is_wide || extra.cells.is_empty())
                && let Verdict::Unapplied(found) = self.judge.verdict(extra.header)
                && !self.is_moot(&found)
            {
                self.refuse(NOTE, line, extra.header, &name, &found);
            } else if let (true, &[(line, note)]) = (extra.header.is_empty(), &extra.cells[..]) {
                self.remark(NOTE, Some(line), note);
            } else if extra.cells.is_empty() {
                if extra.header.split(' ').count() > 3 {
                    self.remark(NOTE, line, extra.header);
                }
            } else if let Some(fault) = table.lost_times(extra.index, &name, extra.cells[0]) {
                self.faults.push(fault);
            } else if !self.settles(&extra, &name) {
                lost.push((table.loss(extra.header), name));
            }
        }
        for loss in [Loss::Steps, Loss::Status, Loss::Other] {
            let names = lost.iter().filter(|own| own.0 == loss).map(|own| own.1.clone());
            let names: Vec<String> = names.collect();
            if !names.is_empty() {
                let warning = loss.warning(&names);
                self.unread(names, None, warning);
            }
        }
    }

    /// Whether the column's cells leave nothing to warn of: they refuse the table, or they give
    /// the units that it is read in anyway.
    fn settles(&mut self, extra: &Extra, name: &str) -> bool {
        // Each row's unit is checked when the row is read.
        let is_checked = self.table.unit_columns.contains(&extra.index);
        let mut cells = extra.cells.clone();
        cells.dedup_by_key(|&mut (_, cell)| cell);
        cells.retain(|(_, cell)| {
            is_checked || !cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
        });
        let mut are_units = is_checked;
        for (line, cell) in cells {
            match self.judge.verdict(cell) {
                _ if is_checked && self.table.is_known_unit(cell) => {}
                Verdict::Unapplied(found) if found.is_declared && !self.is_moot(&found) => {
                    self.refuse(Label::new("the cell", "ячейка"), Some(line), cell, name, &found);
                    return true;
                }
                _ => are_units = false,
            }
        }
        are_units
    }
}

impl Table<'_> {
    /// Those that have a header or a filled cell.
    fn extra_columns(&self) -> Vec<Extra<'_>> {
        // In a text file, a row that is longer than the header has a flaw of its own.
        let widest = || self.body().map(|cells| cells.width()).fold(self.width, usize::max);
        let width = if self.sheet.separator.is_some() { self.width } else { widest() };
        let is_read =
            |index| self.header.fields.binary_search_by_key(&index, |own| own.index).is_ok();
        let extra = |index| Extra {
            index,
            header: self.header.name(&self.sheet, index),
            cells: Vec::new(),
        };
        let mut extras: Vec<Extra> =
            (0..width).filter(|&index| !is_read(index)).map(extra).collect();
        let mut open = extras.len();
        for cells in self.body() {
            if open == 0 {
                break;
            }
            for extra in extras.iter_mut().take_while(|extra| extra.index < cells.width()) {
                let cell = cells.get(extra.index);
                if extra.cells.len() < SAMPLED && !cell.is_empty() && !is_null(cell) {
                    extra.cells.push((cells.line, cell));
                    open -= usize::from(extra.cells.len() == SAMPLED);
                }
            }
        }
        extras.retain(|extra| !extra.header.is_empty() || !extra.cells.is_empty());
        extras
    }

    pub(super) fn is_known_unit(&self, text: &str) -> bool {
        let own = self.header.quantities().filter_map(|field| field.column.quantity());
        let mut quantities = own.chain([Quantity::Money, Quantity::Price(&ENERGY)]);
        quantities
            .any(|own| unit::shift(text, own, &self.conventions.currency) != Err(BadUnit::Unknown))
    }

    fn loss(&self, header: &str) -> Loss {
        const STATUS: [&str; 16] = [
            "статус",
            "состояни",
            "отозв",
            "отзыв",
            "отмен",
            "аннулир",
            "удал",
            "актив",
            "действ",
            "верси",
            "status",
            "withdraw",
            "cancel",
            "delet",
            "active",
            "version",
        ];
        const STEP: [&str; 4] = ["", "step", "ступень", "ступени"];
        let name = normalized(split_unit(header).0);
        let unnumbered = name.replace(|c: char| c.is_ascii_digit() || ".№#".contains(c), " ");
        let words: Vec<&str> = unnumbered.split(' ').filter(|word| !STEP.contains(word)).collect();
        let repeats = |known: String| known == words.join(" ");
        if self.header.quantities().any(|field| field.column.spellings().any(repeats)) {
            Loss::Steps
        } else if words.iter().any(|word| STATUS.iter().any(|stem| word.starts_with(stem))) {
            Loss::Status
        } else {
            Loss::Other
        }
    }
}

impl Extra<'_> {
    /// Whether it only counts the rows, as `№ п/п` and the index of a data frame do.
    fn numbers_rows(&self) -> bool {
        const NAMES: [&str; 12] = [
            "",
            "n",
            "no",
            "nn",
            "пп",
            "nпп",
            "номер",
            "номерпп",
            "номерстроки",
            "row",
            "index",
            "unnamed",
        ];
        let name = self.header.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        let numbers =
            self.cells.iter().map(|(_, cell)| cell.trim_end_matches('.').parse::<u32>().ok());
        let numbers: Option<Vec<u32>> = numbers.collect();
        // A column with no header must show it: it comes first, and no number is there twice.
        let is_index = |mut numbers: Vec<u32>| {
            numbers.sort_unstable();
            self.index == 0 && numbers.windows(2).all(|pair| pair[0] != pair[1])
        };
        let is_named = self.header.contains(|c: char| c.is_alphabetic() || "№#".contains(c));
        NAMES.contains(&name.as_str())
            && numbers.is_some_and(|numbers| is_named || is_index(numbers))
    }
}

impl Loss {
    fn warning(self, names: &[String]) -> Text {
        let list = |open: &str, close: &str| {
            names
                .iter()
                .map(|name| format!("{open}{}{close}", quoted(name)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let (en, ru) = (list("\"", "\""), list("«", "»"));
        let Text { en, ru } = match names {
            [_] => text!("the column {en} is not read", "столбец {ru} не читается"),
            _ => text!("the columns {en} are not read", "столбцы {ru} не читаются"),
        };
        match self {
            Self::Steps => text!(
                "{en}, so any further steps there are lost: give each step rows of its own, under another name",
                "{ru}, и если там следующие ступени, они потеряны: запишите каждую отдельными строками под своим номером"
            ),
            Self::Status => text!(
                "{en}, so a row that is marked there as withdrawn or replaced counts like any other: delete such rows",
                "{ru}, поэтому строка, помеченная там как отозванная или заменённая, учитывается наравне с другими: удалите такие строки"
            ),
            Self::Other => Text { en, ru },
        }
    }
}

/// A column as a spreadsheet names it: A, B, …, AA.
fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.into() } else { format!("{}{last}", letters(index / 26 - 1)) }
}
