//! A finished study.

use std::path::PathBuf;

use super::assemble::Days;
use super::page::page;
use super::plan::Plan;
use super::record::Record;
use super::run::Work;
use super::store::Store;
use super::summary::caveats;
use super::tables::{self, in_total};
use super::totals::Sums;
use crate::base::error::Error;
use crate::base::text::{Lang, Text, Warning};
use crate::tables::view::Table;

/// The result of a [`Study`](crate::Study).
#[derive(Debug)]
pub struct StudyResult {
    pub(super) plan: Plan,
    pub(super) record: Record,
    pub(super) sums: Sums,
    pub(super) work: Work,
    pub(super) out: Option<PathBuf>,
    pub(super) store: Store,
    /// Warnings about the run, which say nothing of its figures.
    pub(super) notes: Vec<Text>,
}

impl StudyResult {
    /// Whether every hour of every scenario is proven best.
    pub fn is_optimal(&self) -> bool {
        self.sums.is_optimal()
    }

    /// What a reader of the totals must know, such as the days that were left out.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let caveats = caveats(&self.plan, &self.record, &self.sums);
        caveats.into_iter().chain(self.notes.iter().cloned()).map(Warning)
    }

    /// `study.html`: a page that needs no network, and opens in this language.
    pub fn page(&self, lang: Lang) -> String {
        page(&self.plan, &self.record, &self.sums, lang)
    }

    /// Every table, with the name, columns and rows of its CSV file.
    ///
    /// # Errors
    ///
    /// Where the study was published in a folder, and its saved results there have been changed.
    pub fn tables(&self) -> Result<Vec<Table<'_>>, Error> {
        let Self { plan, record, sums, store, .. } = self;
        let days = Days { plan, record, store_of: &|_| store }.load(record.details.by_hour)?;
        let by_day = tables::Table::all(record.details).map(|t| t.sheet_by_day(plan, days.clone()));
        Ok(in_total(plan, record, sums)
            .into_iter()
            .chain(by_day)
            .map(|sheet| Table::new(sheet, []))
            .collect())
    }
}
