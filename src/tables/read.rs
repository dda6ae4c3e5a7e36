//! Reads any table as people save it, by a description that its owner hands in.
//!
//! The owner describes its tables in a [`Layout`], opens them all with [`Tables::open`], and takes
//! typed values from each with [`Table::read_rows`]; `read/tests.rs` is a whole example. Every
//! table goes the same way: bytes, a sheet of text cells, a header and a notation, rows of values.

mod code_page;
mod console;
mod content;
mod decode;
mod delimited;
pub mod document;
mod findings;
mod folder;
mod garbled;
mod header;
mod ignore;
mod joined;
mod locate;
mod notation;
mod number;
mod one_column;
pub mod probe;
mod remark;
mod schema;
mod sheet;
mod size;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod unit;
mod words;
mod workbook;

pub use delimited::STRAY_QUOTE;
pub use findings::{Findings, TableSummary};
pub use folder::{Folder, Source, read_file};
pub use header::Field;
pub use joined::Joined;
pub use notation::Stated;
pub use schema::{Column, Conventions, InFolder, Kind, Layout, Schema};
pub use size::Room;
pub use table::{BATCH_ROWS, Calendar, CellFlaw, Row, Table};
#[cfg(feature = "national")]
pub use unit::Measure;
pub use unit::{ENERGY, Quantity};
pub use words::{Words, YES_OR_NO, is_dash, is_formula_error};
#[cfg(feature = "desk")]
pub use workbook::is_workbook;

/// The tables of a case that are there.
pub struct Tables<'t>(Vec<Joined<'t>>);

impl<'t> Tables<'t> {
    /// Finds and opens every table of the layout. What is absent or faulty goes to the findings.
    pub fn open(folder: &Folder, conventions: &'t Conventions, findings: &mut Findings) -> Self {
        let located = locate::find_all(folder, conventions, findings);
        Self::of(located, conventions, findings)
    }

    /// Opens one file, of any name, as the layout's first table.
    pub fn of_file(source: &Source, conventions: &'t Conventions, findings: &mut Findings) -> Self {
        let located = locate::in_file(source, conventions, findings);
        Self::of(located.into_iter().collect(), conventions, findings)
    }

    fn of(
        located: Vec<locate::Located>,
        conventions: &'t Conventions,
        findings: &mut Findings,
    ) -> Self {
        // All are opened before any is read, since one may show another's decimal mark.
        let mut tables: Vec<Joined> =
            located.into_iter().map(|own| Joined::open(own, conventions, findings)).collect();
        // The files of a folder are each in their own format, and show nothing of the others'.
        let single = tables.iter().filter(|joined| !joined.is_folder).flat_map(|own| &own.parts);
        let evidence: Vec<_> = single.filter_map(Table::evidence).collect();
        tables.iter_mut().for_each(|joined| joined.resolve_notation(&evidence, findings));
        tables.retain(|joined| joined.is_folder || joined.refused == 0);
        Self(tables)
    }

    /// A table that is never a folder, if it has a usable header.
    #[cfg(test)]
    pub fn get(&self, schema: &Schema) -> Option<&Table<'t>> {
        let joined = self.0.iter().find(|joined| joined.schema.name == schema.name);
        joined.filter(|joined| !joined.is_folder)?.parts.first()
    }

    pub fn into_joined(self) -> Vec<Joined<'t>> {
        self.0
    }
}
