//! Flaws that reject one author's rows, but show a misread file where many authors have them.

use rustc_hash::FxHashSet;

use super::{CellFlaw, Row, Table};
use crate::base::fault::cell::CellDefect;
use crate::base::fault::{Fault, Faults};
use crate::base::text::text;
use crate::tables::read::schema::Kind;
use crate::tables::read::words::NO_STORED_VALUE;

impl Table<'_> {
    /// Reports a table in which several authors, and half of all or more, have such a flaw.
    pub fn check_for_misreading(&self, faults: &mut Faults) {
        let Some(author) = self.author_index else { return };
        let (mut all, mut flawed, mut first) = (FxHashSet::default(), FxHashSet::default(), None);
        for row in self.data_rows() {
            let name = row.cells.get(author);
            all.insert(name);
            if let Some(flaw) = (!flawed.contains(name)).then(|| row.sign_of_misreading()).flatten()
            {
                flawed.insert(name);
                first.get_or_insert((row, flaw));
            }
        }
        let (count, all) = (flawed.len(), all.len());
        let Some((row, flaw)) = first.filter(|_| count > 1 && 2 * count >= all) else { return };
        let problem = text!(
            "{count} of {all} participants have faults like the next, so the table was probably misread",
            "ошибки, подобные следующей, есть у {count} участников из {all}: вероятно, таблица прочитана неверно"
        );
        let remedy = text!("correct them all", "исправьте их все");
        faults.push(Fault::new("misread table", problem, remedy).in_file(&self.label));
        row.report(&flaw, faults);
    }
}

impl Row<'_> {
    fn sign_of_misreading(&self) -> Option<Box<CellFlaw>> {
        self.table.header.fields.iter().find_map(|field| match self.text(field) {
            NO_STORED_VALUE => Some(field.flaw(CellDefect::NoValue(NO_STORED_VALUE.into()))),
            cell if cell.contains(char::REPLACEMENT_CHARACTER) => {
                Some(field.flaw(CellDefect::BrokenLetter))
            }
            _ if matches!(field.column.kind, Kind::Instant) => self
                .instant(field)
                .err()
                .filter(|flaw| matches!(flaw.defect, CellDefect::NoTime(_))),
            _ => None,
        })
    }
}
