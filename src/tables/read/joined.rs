//! A table of a case as a whole: one file or sheet, or all the files of a folder.

use std::sync::Arc;

use super::findings::Findings;
use super::locate::Located;
use super::number::Mark;
use super::one_column;
use super::schema::{Conventions, InFolder, Schema};
use super::table::{Table, TableSheet};
use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::{Text, text};

pub struct Joined<'t> {
    pub schema: &'static Schema,
    /// Its file, or its folder with a closing slash.
    pub label: Arc<str>,
    pub is_folder: bool,
    /// Those that could be opened, by name.
    pub parts: Vec<Table<'t>>,
    /// How many could not.
    pub refused: usize,
}

impl<'t> Joined<'t> {
    pub(super) fn open(
        located: Located,
        conventions: &'t Conventions,
        findings: &mut Findings,
    ) -> Self {
        let Located { schema, label, is_folder, sheets, refused } = located;
        let mut joined = Self { schema, label, is_folder, parts: Vec::new(), refused };
        let spares = joined.leaves_files_out();
        for found in sheets {
            let label = found.label.clone();
            let open = |findings: &mut Findings, mut found: TableSheet| {
                if let Some(split) = one_column::split_again(&found.sheet, schema, conventions) {
                    found.sheet = findings
                        .faults
                        .keep(split.map_err(|fault| fault.in_file(&label).into()))?;
                }
                let form = schema.form_of(&found.sheet, conventions);
                Table::open(found, form, conventions, &mut findings.faults)
            };
            match findings.of_file(&label, spares, |findings| open(findings, found)).flatten() {
                Some(table) => joined.parts.push(table),
                None => joined.refused += 1,
            }
        }
        joined
    }

    /// Whether a file with a fault is left out, and does not stop the run.
    pub fn leaves_files_out(&self) -> bool {
        self.is_folder && self.schema.in_folder == InFolder::FromSenders
    }

    pub(super) fn resolve_notation(
        &mut self,
        evidence: &[(Option<u8>, Mark)],
        findings: &mut Findings,
    ) {
        let (spares, before) = (self.leaves_files_out(), self.parts.len());
        self.parts.retain_mut(|table| {
            let resolved = findings.of_file(&table.label.clone(), spares, |findings| {
                let checked = table.check_storage(findings);
                findings.faults.keep(checked)?;
                findings.faults.keep(table.resolve_notation(evidence))?;
                table.mark_warning().into_iter().for_each(|warning| findings.warn(warning));
                table.warn_of_unread(findings);
                findings.summaries.push(table.summary());
                Some(())
            });
            resolved.flatten().is_some()
        });
        self.refused += before - self.parts.len();
    }
}

impl Findings {
    /// Does some work on one file. Where the file `may_be_left_out`, its faults do not stop the
    /// run: the first of them goes to [`Self::left_out`], and the outcome is `None`.
    pub fn of_file<T>(
        &mut self,
        file: &Arc<str>,
        may_be_left_out: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if !may_be_left_out {
            return Some(work(self));
        }
        let others = std::mem::take(&mut self.faults);
        let outcome = work(self);
        let own: Faults = std::mem::replace(&mut self.faults, others);
        let Some(first) = own.iter().next() else { return Some(outcome) };
        let Text { en, ru } = &first.problem;
        let problem = match own.count() - 1 {
            0 => text!("the file is left out: {en}", "файл не принят: {ru}"),
            more => text!(
                "the file is left out: {en} (further faults: {more})",
                "файл не принят: {ru} (других ошибок: {more})"
            ),
        };
        let file = first.place.file.clone().or(Some(file.clone()));
        let place = Place { file, ..first.place.clone() };
        self.left_out.push(Fault::new("file left out", problem, first.remedy.clone()).at(place));
        None
    }
}
