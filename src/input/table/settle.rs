//! Settles what a table's numbers and dates leave open, with one vote for each participant.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{BATCH_ROWS, Table};
use crate::base::fault::{Column, Fault, Place, excerpt};
use crate::base::parallel;
use crate::base::text::{Text, text};
use crate::input::notation::{DateCounts, MarkCounts, MarkRule, Stated, usual_mark};
use crate::input::number::{Mark, Style};
use crate::input::schema::BIDS;
use crate::input::sheet::Cells;
use crate::input::time::{DateOrder, Stamp};

impl Table<'_> {
    /// What this table tells the others: its separator, and the decimal mark that it proves.
    pub fn evidence(&self) -> Option<(Option<u8>, Mark)> {
        Some((self.sheet.separator, self.marks.proven()?))
    }

    /// Decides the decimal mark and the date order, or says which key has to.
    pub fn settle(
        &mut self,
        others: &[(Option<u8>, Mark)],
        stated: Stated,
    ) -> Result<(), Box<Fault>> {
        if self.marks.has_open() {
            self.mark_rule = Some(self.settle_mark(others, stated)?);
        }
        self.date_order = self.settle_dates(stated)?;
        Ok(())
    }

    fn settle_dates(&self, stated: Stated) -> Result<Option<DateOrder>, Box<Fault>> {
        let has_stamps = |rows: Range<usize>| self.doubtful_stamps(rows).next().is_some();
        if !parallel::map(self.batches(BATCH_ROWS), has_stamps).contains(&true) {
            return Ok(None);
        }
        let stamps = || self.doubtful_stamps(0..self.len());
        let mut voters: FxHashMap<_, DateCounts> = FxHashMap::default();
        stamps().for_each(|(cells, stamp)| voters.entry(self.voter(cells)).or_default().add(stamp));
        let mut dates = DateCounts::default();
        voters.values().for_each(|own| dates.add_voter(own));
        let is_alone = voters.len() == 1;
        let order = dates.decide(stated.date_order);
        if dates.open == 0 || order.is_some() {
            return Ok(order);
        }
        let mut open = stamps().filter(|(_, stamp)| stamp.datetime(None).is_none());
        // Where one bidder alone writes such dates, only its own bids are rejected.
        let Some((cells, _)) =
            open.next().filter(|&(cells, _)| !(is_alone && self.has_others(cells)))
        else {
            return Ok(None);
        };
        let index = self.indexes[Column::SubmittedAt as usize];
        let cell = excerpt(cells.get(index));
        let problem = text!(
            "\"{cell}\" is ambiguous: nothing settles whether the day or the month comes first",
            "дата «{cell}» неоднозначна: неясно, что стоит первым, день или месяц"
        );
        let remedy = text!(
            "set date_order = \"dmy\" or date_order = \"mdy\" in market.toml",
            "укажите в market.toml date_order = \"dmy\" или date_order = \"mdy\""
        );
        Err(self.ambiguity(cells, index, problem, remedy))
    }

    fn settle_mark(
        &self,
        others: &[(Option<u8>, Mark)],
        stated: Stated,
    ) -> Result<MarkRule, Box<Fault>> {
        let mut voters: FxHashMap<_, MarkCounts> = FxHashMap::default();
        self.numerals().for_each(|(cells, _, numeral)| {
            voters.entry(self.voter(cells)).or_default().add(numeral.style)
        });
        let mut votes = MarkCounts::default();
        voters.values().for_each(|own| votes.add_voter(own));
        if let Some(rule) = votes.decide(self.sheet.separator, others, stated.decimal_mark) {
            return Ok(rule);
        }
        let mut open =
            self.numerals().filter(|(_, _, numeral)| matches!(numeral.style, Style::Open(_)));
        let (cells, index, _) = open.next().expect("the table has an open number");
        // Where one bidder alone goes against the separator's mark, only its own bids are rejected.
        if let Some(decimal) = usual_mark(self.sheet.separator)
            && self.marks.open(decimal) == 0
            && voters.len() == 1
            && self.has_others(cells)
        {
            return Ok(MarkRule { decimal, other_groups: false });
        }
        let cell = excerpt(cells.get(index));
        let problem = text!(
            "\"{cell}\" is ambiguous: nothing settles whether its mark is decimal or parts thousands",
            "число «{cell}» неоднозначно: неясно, отделяет знак дробную часть или тысячи"
        );
        let remedy = text!(
            "set decimal_mark = \",\" or decimal_mark = \".\" in market.toml",
            "укажите в market.toml decimal_mark = \",\" или decimal_mark = \".\""
        );
        Err(self.ambiguity(cells, index, problem, remedy))
    }

    /// A warning where an open number is read against the separator, or against other numbers.
    pub fn doubt(&self) -> Option<Text> {
        let rule = self.mark_rule?;
        let is_usual = usual_mark(self.sheet.separator) == Some(rule.decimal);
        let (mark, shift) = if self.marks.sure(rule.decimal.other()) > 0 {
            (rule.decimal, 0)
        } else if rule.other_groups && !(is_usual && self.marks.proven().is_some()) {
            (rule.decimal.other(), 3)
        } else {
            return None;
        };
        let mut open = self.numerals().filter(|(_, _, numeral)| numeral.style == Style::Open(mark));
        let (cells, index, numeral) = open.next()?;
        let (label, line, cell, value) =
            (&self.label, cells.line, excerpt(cells.get(index)), numeral.value(shift)?);
        Some(text!(
            "{label}, line {line}: \"{cell}\" is read as {value}; if that is wrong, set decimal_mark in market.toml",
            "{label}, строка {line}: «{cell}» прочитано как {value}; если это не так, укажите decimal_mark в market.toml"
        ))
    }

    /// Who wrote the row: in the bids its participant, and elsewhere the row stands for itself.
    fn voter<'a>(&self, cells: Cells<'a>) -> (&'a str, u32) {
        let participant = cells.get(self.indexes[Column::Participant as usize]);
        if *self.schema == BIDS { (participant, 0) } else { ("", cells.line) }
    }

    /// Whether participants other than this row's have bids.
    fn has_others(&self, cells: Cells) -> bool {
        let own = self.voter(cells).0;
        *self.schema == BIDS
            && self
                .rows()
                .map(|row| row.text(Column::Participant))
                .any(|name| !name.is_empty() && name != own)
    }

    /// The instants that do not start with their year.
    fn doubtful_stamps(&self, rows: Range<usize>) -> impl Iterator<Item = (Cells<'_>, Stamp)> {
        let index = self.indexes[Column::SubmittedAt as usize];
        let body = self.header.body;
        self.sheet.rows(body + rows.start..body + rows.end).filter_map(move |cells| {
            if cells
                .bytes(index)
                .first_chunk::<3>()
                .is_some_and(|start| start.iter().all(u8::is_ascii_digit))
            {
                return None;
            }
            let cell = cells.get(index);
            let is_doubtful = cell.bytes().take(3).any(|byte| matches!(byte, b'/' | b'-' | b' '));
            Some((cells, is_doubtful.then(|| Stamp::parse(cell))??))
        })
    }

    fn ambiguity(&self, cells: Cells, index: usize, problem: Text, remedy: Text) -> Box<Fault> {
        let field = self.header.fields.iter().find(|field| field.index == index);
        let column = field.map(|field| field.column.name().to_owned());
        let place = Place { column, ..self.place(Some(cells.line)) };
        Box::new(Fault::new("ambiguous", problem, remedy).at(place))
    }
}
