//! Joins the shards of a study into the result that one run would give.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::assemble::{Days, Style};
use super::file;
use super::fingerprint::{FORMAT, PROGRAM};
use super::record::{KIND, Outcome, Record, Shard};
use super::run::Work;
use super::store::{STATE, Store, UNFINISHED};
use super::survey::Survey;
use super::{Study, StudyResult};
use crate::base::error::Error;
use crate::base::fault::{Fault, Place};
use crate::base::text::{Text, text};
use crate::folder::manifest::{self, Manifest};
use crate::folder::publish::Destination;

struct Part {
    folder: PathBuf,
    shard: Shard,
    record: Record,
}

/// Each of `folders` is a shard or holds shards. With `check_inputs`, a study file that is still
/// in its place must describe the very inputs that the shards were run on.
pub fn merge(
    folders: &[PathBuf],
    out: &Path,
    check_inputs: bool,
    style: &Style,
) -> Result<StudyResult, Error> {
    let mut parts = Vec::new();
    for folder in folders {
        parts.extend(shards_in(folder)?);
    }
    parts.sort_by_key(|part| part.shard.index);
    check_set(&parts)?;
    let mut record = Record { shard: None, cases: Vec::new(), ..parts[0].record.clone() };
    let mut states = FxHashMap::default();
    for part in &parts {
        record.cases.extend_from_slice(&part.record.cases);
        let store = || Store::Folders(vec![part.folder.join(STATE)]);
        states.extend(part.record.cases.iter().map(|entry| (&entry.case, store())));
    }
    record.cases.sort_by(|a, b| (a.date, &a.case).cmp(&(b.date, &b.case)));
    if record.days_cleared() == 0 {
        let problem = text!("every day of the study is broken", "ошибки есть во всех днях");
        let remedy =
            text!("correct them and run the shards again", "исправьте их и повторите запуск");
        return Err(refusal(&folders[0], problem, remedy));
    }

    let study_file = Path::new(&record.study_file);
    let mut notes = Vec::new();
    if check_inputs && study_file.exists() {
        check_is_current(&record, &parts, out)?;
    } else {
        let file = &record.study_file;
        notes.push(text!(
            "the shards were not compared with the present state of {file} and its cases",
            "части не сверены с нынешним состоянием {file} и его исходных данных"
        ));
    }
    let plan = file::parse(study_file, &record.study_text, false)?;
    let destination = Destination::claim(out, KIND)?;
    let days = Days { plan: &plan, record: &record, store_of: &|entry| &states[&entry.case] };
    let (sums, note) = days.publish(&destination, style)?;
    notes.extend(note);
    let work = Work { days_kept: (record.days_cleared() as u64).into(), ..Work::default() };
    let (store, out) = (Store::Folders(vec![out.join(STATE)]), Some(out.to_owned()));
    Ok(StudyResult { plan, record, sums, work, out, store, notes })
}

fn refusal(folder: &Path, problem: Text, remedy: Text) -> Error {
    let place = Place { file: Some(folder.to_string_lossy().into()), ..Place::default() };
    Fault::new("shards", problem, remedy).at(place).into()
}

fn no_shard(folder: &Path) -> Error {
    refusal(
        folder,
        text!("there is no finished shard here", "здесь нет ни одной готовой части исследования"),
        text!(
            "name the --out folder of `crossclear study --shard I/N`",
            "укажите папку --out команды `crossclear study --shard I/N`"
        ),
    )
}

fn shards_in(folder: &Path) -> Result<Vec<Part>, Error> {
    let entries = fs::read_dir(folder).map_err(|_| no_shard(folder))?;
    let is_shard = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("shard-") && !name.ends_with(UNFINISHED) && path.is_dir()
    };
    let mut inside: Vec<PathBuf> = entries.flatten().map(|e| e.path()).filter(is_shard).collect();
    inside.sort();
    if inside.is_empty() {
        inside.push(folder.to_owned());
    }
    inside.into_iter().map(read_part).collect()
}

fn read_part(folder: PathBuf) -> Result<Part, Error> {
    let bytes = fs::read(folder.join(manifest::FILE)).map_err(|_| no_shard(&folder))?;
    let details = Manifest::parse(&bytes).map_err(|_| no_shard(&folder))?.details;
    let format = details.get("study_format").ok_or_else(|| no_shard(&folder))?;
    let made_by = details.get("made_by").and_then(|name| name.as_str()).unwrap_or("?");
    if *format != FORMAT {
        return Err(refusal(
            &folder,
            text!(
                "{made_by} wrote this shard in format {format}, and {PROGRAM} reads format {FORMAT}",
                "{made_by} записал эту часть в формате {format}, а {PROGRAM} читает формат {FORMAT}"
            ),
            text!("merge it with that release", "объедините части той же версией программы"),
        ));
    }
    let record: Record = serde_json::from_value(details.into()).map_err(|_| no_shard(&folder))?;
    let shard = record.shard.and_then(|shard| shard.to_string().parse().ok());
    Ok(Part { shard: shard.ok_or_else(|| no_shard(&folder))?, folder, record })
}

/// The parts, in order, must be those of one study, each exactly once.
fn check_set(parts: &[Part]) -> Result<(), Error> {
    let identity = |Part { shard, record, .. }: &Part| {
        let texts = [&record.made_by, &record.study_text, &record.markets].map(String::clone);
        (shard.count, record.details, texts)
    };
    let first = &parts[0];
    for pair in parts.windows(2) {
        let (shard, other) = (pair[1].shard, pair[0].folder.display());
        if identity(&pair[0]) != identity(&pair[1]) {
            return Err(refusal(
                &pair[1].folder,
                text!(
                    "this shard and {other} differ in their study file, cases, number of shards, --by-hour, --by-participant or release",
                    "у этой части и у {other} разные файл исследования, дни, число частей, --by-hour, --by-participant или версия программы"
                ),
                text!(
                    "run the outdated shards again, or remove those of another run",
                    "повторите запуск устаревших частей либо уберите части другого запуска"
                ),
            ));
        }
        if shard == pair[0].shard {
            let problem =
                text!("shard {shard} is also in {other}", "часть {shard} есть также в {other}");
            let remedy = text!("name each shard once", "укажите каждую часть один раз");
            return Err(refusal(&pair[1].folder, problem, remedy));
        }
    }
    let count = first.shard.count;
    let is_missing = |index: &usize| parts.binary_search_by_key(index, |p| p.shard.index).is_err();
    let missing: Vec<String> =
        (1..=count).filter(is_missing).map(|index| Shard { index, count }.to_string()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let missing = missing.join(", ");
    let problem = text!(
        "these shards are missing or unfinished: {missing}",
        "этих частей нет или они не закончены: {missing}"
    );
    let remedy =
        text!("run them with --shard, then merge", "запустите их с --shard, затем объедините");
    Err(Fault::new("shards", problem, remedy).into())
}

fn check_is_current(record: &Record, parts: &[Part], out: &Path) -> Result<(), Error> {
    let path = Path::new(&record.study_file);
    let changed = |what: &str| {
        refusal(
            path,
            text!(
                "the inputs have changed since the shards were run: {what}",
                "после запуска частей изменились исходные данные: {what}"
            ),
            text!(
                "run the shards again, which solves only what changed, or pass --as-run",
                "повторите запуск частей (пересчитается только изменённое) либо укажите --as-run"
            ),
        )
    };
    if record.made_by != PROGRAM {
        return Err(changed(&format!("{} → {PROGRAM}", record.made_by)));
    }
    let study = Survey::of(&Study::file(path).out(out.to_owned()))?;
    if study.text != record.study_text {
        return Err(changed(&record.study_file));
    }
    if study.markets != record.markets {
        return Err(changed("`cases`, market.toml"));
    }
    let days: BTreeMap<_, _> = study.days.iter().map(|day| (&day.name, day)).collect();
    let stale = parts.par_iter().flat_map_iter(|part| {
        part.record.cases.iter().filter_map(|entry| {
            let Outcome::Cleared { fingerprint, .. } = &entry.outcome else { return None };
            let now = days.get(&entry.case).and_then(|day| Some(day.load().ok()?.1));
            (now.as_ref() != Some(fingerprint)).then(|| format!("{} ({})", entry.case, part.shard))
        })
    });
    let stale: Vec<String> = stale.collect();
    if stale.is_empty() { Ok(()) } else { Err(changed(&stale.join(", "))) }
}
