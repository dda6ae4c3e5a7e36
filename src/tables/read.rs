//! Reads any table as people save it, by a description that its owner hands in.
//!
//! The owner describes its tables in a [`Layout`], opens them all with [`Tables::open`], and takes
//! typed values from each with [`Table::read_rows`]; `read/tests.rs` is a whole example. Every
//! table goes the same way: bytes, a sheet of text cells, a header and a notation, rows of values.

mod content;
mod decode;
mod delimited;
pub mod document;
mod findings;
mod folder;
mod header;
mod ignore;
mod locate;
mod notation;
mod number;
pub mod probe;
mod schema;
mod sheet;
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
pub use notation::Stated;
pub use schema::{Column, Conventions, Kind, Layout, Schema};
pub use table::{BATCH_ROWS, CellFlaw, Row, Table};
pub use unit::{ENERGY, Quantity};
pub use words::{Words, YES_OR_NO, is_formula_error};

/// The tables of a case that are there and have a usable header.
pub struct Tables<'t>(Vec<Table<'t>>);

impl<'t> Tables<'t> {
    /// Finds and opens every table of the layout. What is absent or faulty goes to the findings.
    pub fn open(folder: &Folder, conventions: &'t Conventions, findings: &mut Findings) -> Self {
        let sheets = locate::find_all(folder, conventions, findings);
        let open = |(schema, sheet)| Table::open(sheet, schema, conventions, &mut findings.faults);
        // All are opened before any is read, since one may show another's decimal mark.
        let mut tables: Vec<Table> = sheets.into_iter().filter_map(open).collect();
        let evidence: Vec<_> = tables.iter().filter_map(Table::evidence).collect();
        tables.retain_mut(|table| {
            let is_resolved = findings.faults.keep(table.resolve_notation(&evidence)).is_some();
            if is_resolved {
                table.mark_warning().into_iter().for_each(|warning| findings.warn(warning));
                findings.summaries.push(table.summary());
            }
            is_resolved
        });
        Self(tables)
    }

    pub fn get(&self, schema: &Schema) -> Option<&Table<'t>> {
        self.0.iter().find(|table| table.schema.name == schema.name)
    }
}
