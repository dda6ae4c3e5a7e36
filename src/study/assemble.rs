//! Turns stored results into a published folder, one day at a time.

use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::page::page;
use super::plan::Plan;
use super::record::{Entry, Outcome, Record};
use super::store::{self, STATE, Stored};
use super::tables::{TABLES, in_total};
use super::tally::Tally;
use super::totals::Sums;
use super::variant::Variant;
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::{Lang, text};
use crate::folder::OutputFile;
use crate::folder::manifest::{Manifest, hashes};
use crate::folder::publish::{Destination, Draft};
use crate::tables::write::Cell;

/// `folders_of` tells where a case's results lie. A shard gets no tables, which could be taken
/// for those of the whole study.
pub fn assemble<'a>(
    plan: &Plan,
    record: &Record,
    folders_of: impl Fn(&Entry) -> &'a [PathBuf],
    destination: &Destination,
    lang: Lang,
) -> Result<Sums, Error> {
    let mut draft = destination.begin()?;
    let mut by_day = Vec::new();
    for table in TABLES.iter().filter(|_| record.shard.is_none()) {
        let (name, writer) = table.by_day();
        by_day.push((table, writer, draft.create(&name)?, name));
    }
    let mut sums = Sums::new(plan);
    for entry in &record.cases {
        let Outcome::Cleared { fingerprint, .. } = &entry.outcome else { continue };
        let stored = store::read(folders_of(entry), fingerprint)?;
        let found = entry.date.and_then(|date| Some((date, keys_of_day(plan, date, &stored)?)));
        let (date, keys) = found.ok_or_else(|| damaged(&entry.case))?;
        let tallies: Vec<&Tally> = keys.iter().map(|key| &stored[key].tally).collect();
        sums.add_day(date, &tallies);
        let date = date.to_string();
        let day = [Cell::Text(&entry.case), Cell::Text(&date)];
        for (table, writer, file, name) in &mut by_day {
            table.write(plan, &tallies, [&day, &[]], writer);
            file.write_all(&writer.take()).map_err(Error::io(Path::new(name)))?;
        }
        keep(&mut draft, fingerprint, keys, &stored)?;
    }
    drop(by_day);
    if record.shard.is_none() {
        let mut files = in_total(plan, record, &sums);
        let html = page(plan, record, &sums, lang);
        files.push(OutputFile { name: "study.html".into(), bytes: html.into() });
        draft.write(&files)?;
    }
    let name = Path::new(&record.study_file).file_name().unwrap_or_default().to_string_lossy();
    let inputs = hashes([(&*name, record.study_text.as_bytes())]);
    draft.commit(Manifest::new(inputs, serde_json::json!(record)))?;
    Ok(sums)
}

/// The key of each of the day's variants; `None` unless all of them are stored.
fn keys_of_day(plan: &Plan, date: Date, stored: &FxHashMap<String, Stored>) -> Option<Vec<String>> {
    let base = stored.get(&Variant::of(&plan.scenarios[0], date).key)?;
    let variants = Variant::all(plan, date, base.tally.links.keys().cloned());
    variants.into_iter().map(|v| stored.contains_key(&v.key).then_some(v.key)).collect()
}

/// Carries a day's results over into the new folder, without those of dropped scenarios.
fn keep(
    draft: &mut Draft,
    day: &str,
    mut keys: Vec<String>,
    stored: &FxHashMap<String, Stored>,
) -> Result<(), Error> {
    keys.sort();
    keys.dedup();
    let lines: String = keys.iter().map(|key| store::line(day, key, &stored[key])).collect();
    let name = format!("{STATE}/{}", store::file_name(day));
    draft.create(&name)?.write_all(lines.as_bytes()).map_err(Error::io(Path::new(&name)))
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
