//! A study's days: the folders that its patterns match.

use std::path::{Path, PathBuf};

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use super::Study;
use super::fingerprint::fingerprint_of_case;
use super::plan::Plan;
use super::store::UNFINISHED;
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::{Text, text};
use crate::input::{CaseFiles, LoadedCase};

pub struct Day {
    /// Its folder, relative to the study file, or the name that the caller gave it. For a day of a series, `@` and its date follow.
    pub name: String,
    pub files: CaseFiles,
    pub date: Option<Date>,
    pub sections: usize,
    /// A day of a series is read with all the others, and kept here with its fingerprint.
    pub of_series: Option<Result<(LoadedCase, String), Faults>>,
}

impl Day {
    pub fn unread(name: String, files: CaseFiles) -> Self {
        Self { name, files, date: None, sections: 0, of_series: None }
    }

    /// The case without its files' bytes, and its fingerprint.
    pub fn load(&self) -> Result<(LoadedCase, String), Error> {
        if let Some(read) = &self.of_series {
            return Ok(read.clone()?);
        }
        let mut loaded = self.files.read()?;
        let fingerprint = fingerprint_of_case(&self.name, &std::mem::take(&mut loaded.sources));
        Ok((loaded, fingerprint))
    }
}

/// The given cases and the folders that the patterns match, by name. The result's own folder is
/// never a case.
pub fn find_cases(plan: &Plan, study: &Study) -> Result<Vec<Day>, Error> {
    let (root, place) = (study.path.parent().unwrap_or(&study.path), &plan.cases_place);
    let mut seen: FxHashSet<PathBuf> = FxHashSet::default();
    let out = study.out.as_ref().and_then(|out| out.canonicalize().ok());
    let given = study.cases.iter().cloned().map(|(name, files)| Day::unread(name, files));
    let (mut days, mut faults) = (given.collect::<Vec<_>>(), Faults::default());
    for pattern in &plan.patterns {
        let mut folders = matches(root, pattern).map_err(|fault| fault.at(place.clone()))?;
        folders.retain(|folder| {
            folder.canonicalize().ok().is_none_or(|real| Some(real) != out)
                && !folder.to_string_lossy().ends_with(UNFINISHED)
        });
        if folders.is_empty() {
            faults.push(no_match(pattern).at(place.clone()));
        }
        for folder in folders {
            if seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.clone())) {
                days.push(Day::unread(name_of(&folder, root), CaseFiles::folder(folder)));
            }
        }
    }
    days.sort_by(|a, b| a.name.cmp(&b.name));
    for [Day { name, .. }, _] in days.array_windows().filter(|[a, b]| a.name == b.name) {
        let problem = text!("two cases are named {name}", "два набора данных названы {name}");
        let remedy = text!("give each its own name", "дайте каждому своё имя");
        faults.push(Fault::new("same name", problem, remedy));
    }
    if faults.count() > 0 { Err(faults.into()) } else { Ok(days) }
}

/// Plain files are passed over. A link that leads nowhere is kept, to be named as broken.
fn matches(root: &Path, pattern: &str) -> Result<Vec<PathBuf>, Box<Fault>> {
    let unusable = |reason: &dyn std::fmt::Display| {
        let problem = text!(
            "the pattern {pattern} cannot be used: {reason}",
            "шаблон {pattern} непригоден: {reason}"
        );
        let remedy = text!("write it like \"days/*\"", "запишите его в виде \"days/*\"");
        Box::new(Fault::new("pattern", problem, remedy))
    };
    let whole = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(pattern);
    let mut folders = Vec::new();
    for found in glob::glob(&whole.to_string_lossy()).map_err(|error| unusable(&error.msg))? {
        let path = found.map_err(|error| unusable(&error))?;
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes()[0] == b'.');
        if !path.is_file() && (!is_hidden || path.join("market.toml").exists()) {
            folders.push(path);
        }
    }
    Ok(folders)
}

fn name_of(folder: &Path, root: &Path) -> String {
    let relative = folder.strip_prefix(root).unwrap_or(folder).components().as_path();
    let name = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    if name.is_empty() { ".".into() } else { name }
}

fn no_match(pattern: &str) -> Fault {
    Fault::new(
        "pattern",
        text!(
            "the pattern {pattern} matches no case",
            "шаблону {pattern} не отвечает ни одна папка"
        ),
        text!(
            "name folders that hold a market.toml, relative to this file",
            "укажите папки с market.toml относительно этого файла"
        ),
    )
}

/// The faults of a case, each naming the case. `study` is the name of the study file.
pub fn faults_in(day: &Day, study: Option<&str>, error: &Error) -> Vec<Fault> {
    let own_place = || Place::new(&day.name.as_str().into(), None);
    let Error::Input(faults) = error else {
        let remedy =
            text!("try it with `crossclear clear`", "проверьте его командой `crossclear clear`");
        return vec![
            Fault::new("failed case", text!("{error}", "{error}"), remedy).at(own_place()),
        ];
    };
    let renamed = faults.iter().cloned().map(|mut fault| match fault.file() {
        Some(file) if Some(file) == study => {
            fault.problem = in_case(&day.name, &fault.problem);
            fault
        }
        Some(file) if Some(Path::new(file)) != day.files.path() => {
            let file = format!("{}/{file}", day.name).into();
            fault.in_file(&file)
        }
        _ => fault.at(own_place()),
    });
    renamed.collect()
}

pub fn in_case(name: &str, Text { en, ru }: &Text) -> Text {
    text!("in {name}, {en}", "в {name}: {ru}")
}
