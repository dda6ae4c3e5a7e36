//! Turns stored results into sums and a published folder, one day at a time.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::page::page;
use super::plan::Plan;
use super::record::{Entry, Outcome, Record};
use super::store::{self, Results, STATE, Store};
use super::tables::{DayTallies, Table, in_total};
use super::totals::Sums;
use super::variant::Variant;
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::{Lang, Text, listed, text};
use crate::folder::OutputFile;
use crate::folder::manifest::{Manifest, hashes};
use crate::folder::publish::{Destination, Draft};
use crate::tables::write::csv::{CsvWriter, Dialect};
use crate::tables::write::document::Document;
use crate::tables::write::files::{Format, csv_of, files};
use crate::tables::write::layout::{Label, TEXT, label};

const STUDY: Label = label("study", "A study of scenarios", "Сценарный расчёт");
/// A workbook is built in memory, so a table by day or hour joins it only up to this length.
const MOST_ROWS_IN_A_WORKBOOK: usize = 200_000;

/// How a study's folder is written.
#[derive(Clone, Debug, Default)]
pub struct Style {
    /// The tables are always written as CSV too.
    pub formats: Vec<Format>,
    pub dialect: Dialect,
    /// Of the workbook, and the one in which the page opens.
    pub lang: Lang,
}

/// The results of a study's cleared days, wherever each of them lies.
pub struct Days<'a> {
    pub plan: &'a Plan,
    pub record: &'a Record,
    pub store_of: &'a dyn Fn(&Entry) -> &'a Store,
}

/// A table by day that is being written.
struct Stream {
    table: &'static Table,
    name: String,
    writer: CsvWriter,
    file: File,
    rows: usize,
}

impl Days<'_> {
    /// Visits each day with its fingerprint and its stored results, less those of dropped scenarios.
    fn for_each(
        &self,
        mut visit: impl FnMut(DayTallies, &str, Results) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for entry in &self.record.cases {
            let Outcome::Cleared { fingerprint, .. } = &entry.outcome else { continue };
            let mut stored = (self.store_of)(entry).read(fingerprint)?;
            let day = self.pick(entry, &mut stored).ok_or_else(|| damaged(&entry.case))?;
            visit(day, fingerprint, stored)?;
        }
        Ok(())
    }

    /// `None` unless all the day's variants are stored. Drops any others.
    fn pick(&self, entry: &Entry, stored: &mut Results) -> Option<DayTallies> {
        let date = entry.date?;
        let base = stored.get(&Variant::of(&self.plan.scenarios[0], date).key)?;
        let variants = Variant::all(self.plan, date, base.tally.links.keys().cloned());
        let tallies = variants.iter().map(|variant| {
            let tally = &stored.get(&variant.key)?.tally;
            (variant.is_totals_only || tally.has(self.record.details)).then(|| tally.clone())
        });
        let tallies = tallies.collect::<Option<_>>()?;
        let keys: FxHashSet<&String> = variants.iter().map(|variant| &variant.key).collect();
        stored.retain(|key, _| keys.contains(key));
        Some(DayTallies { case: entry.case.clone(), date, tallies })
    }

    /// All of them at once. The hours, which take the most room, are kept only `with_hours`.
    pub fn load(&self, with_hours: bool) -> Result<Arc<[DayTallies]>, Error> {
        let mut days = Vec::new();
        self.for_each(|mut day, _, _| {
            for tally in &mut day.tallies {
                (tally.net_flows, tally.hours) =
                    (Vec::new(), tally.hours.take().filter(|_| with_hours));
            }
            days.push(day);
            Ok(())
        })?;
        Ok(days.into())
    }

    pub fn sum(&self) -> Result<Sums, Error> {
        let mut sums = Sums::new(self.plan);
        self.for_each(|day, _, _| {
            sums.add_day(day.date, &day.tallies);
            Ok(())
        })?;
        Ok(sums)
    }

    /// Gives the sums, and any warning about what was written. A shard gets no tables, which could
    /// be taken for those of the whole study.
    pub fn publish(&self, to: &Destination, style: &Style) -> Result<(Sums, Option<Text>), Error> {
        let Self { plan, record, .. } = *self;
        let (mut draft, mut streams, mut sums) = (to.begin()?, Vec::new(), Sums::new(plan));
        for table in Table::all(record.details).filter(|_| record.shard.is_none()) {
            let layout = table.layout_by_day();
            let name = format!("{}.csv", layout.label.name);
            let (writer, file) =
                (CsvWriter::new(style.dialect, &layout.header()), draft.create(&name)?);
            streams.push(Stream { table, name, writer, file, rows: 0 });
        }
        self.for_each(|day, fingerprint, stored| {
            sums.add_day(day.date, &day.tallies);
            for Stream { table, name, writer, file, rows } in &mut streams {
                table.write_day(plan, &day, &mut |cells| {
                    writer.row(cells);
                    *rows += 1;
                });
                file.write_all(&writer.take()).map_err(Error::io(Path::new(name)))?;
            }
            keep(&mut draft, fingerprint, &stored)
        })?;
        let mut warning = None;
        if record.shard.is_none() {
            let tables = in_total(plan, record, &sums).into_iter().map(|sheet| OutputFile {
                name: format!("{}.csv", sheet.layout.label.name),
                bytes: csv_of(&sheet, style.dialect).finish(),
            });
            let html = page(plan, record, &sums, style.lang);
            let page = OutputFile { name: "study.html".into(), bytes: html.into() };
            draft.write(&tables.chain([page]).collect::<Vec<_>>())?;
            warning = self.write_documents(&draft, &sums, streams, style)?;
        }
        let name = Path::new(&record.study_file).file_name().unwrap_or_default().to_string_lossy();
        let inputs = hashes([(&*name, record.study_text.as_bytes())]);
        draft.commit(Manifest::new(inputs, serde_json::json!(record)))?;
        Ok((sums, warning))
    }

    /// The workbook or the JSON file. The warning names the tables that are too long for them.
    fn write_documents(
        &self,
        draft: &Draft,
        sums: &Sums,
        streams: Vec<Stream>,
        style: &Style,
    ) -> Result<Option<Text>, Error> {
        let Self { plan, record, .. } = *self;
        let formats = [Format::Xlsx, Format::Json].into_iter();
        let formats: Vec<_> = formats.filter(|own| style.formats.contains(own)).collect();
        if formats.is_empty() {
            return Ok(None);
        }
        let (short, long): (Vec<_>, Vec<_>) =
            streams.into_iter().partition(|stream| stream.rows <= MOST_ROWS_IN_A_WORKBOOK);
        let mut sheets = in_total(plan, record, sums);
        if !short.is_empty() {
            let days = self.load(short.iter().any(|stream| stream.table.is_by_hour()))?;
            sheets.extend(short.iter().map(|stream| stream.table.sheet_by_day(plan, days.clone())));
        }
        let document = Document::new(STUDY, 1, &record.currency, sheets)
            .text(TEXT.column("title", "Title", "Название"), plan.title.as_deref().unwrap_or(""))
            .text(TEXT.column("currency", "Currency", "Валюта"), &record.currency);
        for format in formats {
            draft.write(&files(&document, STUDY.name, format, style.dialect, style.lang)?)?;
        }
        let names = listed(long.iter().map(|stream| &stream.name));
        Ok((!long.is_empty()).then(|| {
            text!(
                "these tables have more than {MOST_ROWS_IN_A_WORKBOOK} rows, and are written only as CSV: {names}",
                "эти таблицы длиннее {MOST_ROWS_IN_A_WORKBOOK} строк и записаны только в CSV: {names}"
            )
        }))
    }
}

/// Carries a day's results over into the new folder.
fn keep(draft: &mut Draft, day: &str, stored: &Results) -> Result<(), Error> {
    let mut lines: Vec<_> = stored.iter().map(|(key, own)| store::line(day, key, own)).collect();
    lines.sort();
    let name = format!("{STATE}/{}", store::file_name(day));
    draft.create(&name)?.write_all(lines.concat().as_bytes()).map_err(Error::io(Path::new(&name)))
}

fn damaged(case: &str) -> Fault {
    Fault::new(
        "damaged state",
        text!(
            "the stored results of {case} are missing or damaged",
            "сохранённые результаты для {case} отсутствуют или повреждены"
        ),
        text!(
            "run the study, or the shard that holds this day, again",
            "повторите запуск исследования или той его части, куда входит этот день"
        ),
    )
}
