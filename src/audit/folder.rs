//! A result's files, and whether they and the case are those that the manifest names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::extracts::EXTRACTS;
use super::layout::LAYOUTS;
use super::verdict::{Findings, Rule, Verdict};
use crate::base::error::Error;
use crate::base::fault::{Fault, Place};
use crate::base::text::{Text, text};
use crate::folder::manifest::{self, Manifest, sha256, sha256_of_file};
use crate::input::LoadedCase;

/// The largest table or proof that is read, in bytes.
const LARGEST_FILE: u64 = 1 << 30;
/// How deep the subfolders of a result go.
const DEPTH: usize = 3;
/// The keys at the top of a day's manifest.
const MANIFEST_KEYS: [&str; 12] = [
    "format",
    "program",
    "version",
    "kind",
    "date",
    "currency",
    "collateral_checked",
    "settings",
    "hours",
    "inputs",
    "outputs",
    "pending",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Whole,
    /// The tables, the proof and the manifest. Reports and statements can be written again.
    WithoutReports,
}

pub struct Folder {
    scope: Scope,
    path: PathBuf,
    /// Every file in it. A name from the manifest is opened only if it is among these.
    names: BTreeSet<String>,
    /// Read once, so that the bytes hashed are the bytes checked.
    contents: BTreeMap<&'static str, Vec<u8>>,
}

impl Folder {
    pub fn read(path: &Path, scope: Scope, findings: &mut Findings) -> Result<Self, Error> {
        let (names, contents) = Default::default();
        let mut folder = Self { scope, path: path.to_owned(), names, contents };
        folder.list("", DEPTH).map_err(|error| {
            let problem =
                text!("the result cannot be read: {error}", "результат не читается: {error}");
            let remedy = text!("name the folder that `clear` wrote", "укажите папку результата");
            let place = Place { file: Some(path.to_string_lossy().into()), ..Place::default() };
            Fault::new("no result", problem, remedy).at(place)
        })?;
        let extracts = EXTRACTS.iter().map(|(layout, _)| layout.file);
        for name in own_files().chain(extracts.filter(|_| scope == Scope::Whole)) {
            // A folder or a broken link of that name must not pass for an absent file.
            let is_there =
                folder.names.contains(name) || path.join(name).symlink_metadata().is_ok();
            match is_there.then(|| read_file(&path.join(name))) {
                Some(Ok(bytes)) => drop(folder.contents.insert(name, bytes)),
                Some(Err(error)) => {
                    let problem = text!("it cannot be read: {error}", "файл не читается: {error}");
                    let rule = if name == manifest::FILE { Rule::Manifest } else { Rule::Tables };
                    findings.add(rule, None, name, None, problem);
                }
                None => {}
            }
        }
        Ok(folder)
    }

    fn list(&mut self, prefix: &str, depth: usize) -> io::Result<()> {
        for entry in fs::read_dir(self.path.join(prefix))? {
            let entry = entry?;
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            if entry.path().is_file() {
                self.names.insert(name);
            } else if depth > 0 && entry.file_type()?.is_dir() {
                // If a subfolder that cannot be listed matters, its files are reported as missing.
                let _ = self.list(&format!("{name}/"), depth - 1);
            }
        }
        Ok(())
    }

    pub fn bytes(&self, name: &str) -> Option<&[u8]> {
        self.contents.get(name).map(Vec::as_slice)
    }

    pub fn check_manifest(&self, loaded: &LoadedCase, verdict: &mut Verdict) {
        let unread = self.names.iter().filter(|name| self.bytes(name).is_none());
        verdict.unchecked.extend(unread.cloned());
        let Some(bytes) = self.bytes(manifest::FILE) else { return };
        let mut faults = Vec::new();
        match Manifest::parse(bytes) {
            Ok(manifest) => {
                faults.extend(changed_inputs(&manifest, loaded));
                faults.extend(self.changed_outputs(&manifest));
                faults.extend(false_claims(&manifest, loaded, verdict));
                verdict.manifest = Some(manifest);
            }
            Err(_) if is_another_programs(bytes) => verdict.unchecked.push(manifest::FILE.into()),
            Err(error) => faults.push(text!(
                "it is damaged, or is not one that this release reads, so no hash was checked: {error}",
                "он повреждён или не читается этой версией, поэтому контрольные суммы не проверены: {error}"
            )),
        }
        for problem in faults {
            verdict.findings.add(Rule::Manifest, None, manifest::FILE, None, problem);
        }
    }

    fn changed_outputs(&self, manifest: &Manifest) -> Vec<Text> {
        let hash = |name: &String| match self.bytes(name) {
            Some(bytes) => Some(sha256(bytes)),
            None => sha256_of_file(&self.path.join(self.names.get(name)?)).ok(),
        };
        let counts = |name: &str| self.scope == Scope::Whole || own_files().any(|own| own == name);
        let outputs = manifest.outputs.par_iter().filter(|(name, _)| counts(name));
        let changed = outputs.filter_map(|(name, listed)| match hash(name) {
            None => Some(text!("{name} is listed, and is missing", "{name} указан, но его нет")),
            Some(hash) => (hash != *listed).then(|| {
                text!("{name} has changed since it was written", "{name} изменён после записи")
            }),
        });
        let mut faults: Vec<Text> = changed.collect();
        let unlisted = self.contents.keys().filter(|name| !manifest.lists(name));
        faults.extend(unlisted.map(|name| text!("{name} is not listed", "{name} не указан")));
        faults
    }
}

fn own_files() -> impl Iterator<Item = &'static str> {
    LAYOUTS.iter().map(|layout| layout.file).chain([super::proof::FILE, manifest::FILE])
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    if metadata.len() > LARGEST_FILE {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    fs::read(path)
}

/// An empty object, or one with any key of our manifest, may be a damaged manifest of ours.
fn is_another_programs(bytes: &[u8]) -> bool {
    serde_json::from_slice::<Map<String, Value>>(bytes).is_ok_and(|json| {
        !json.is_empty() && !MANIFEST_KEYS.iter().any(|key| json.contains_key(*key))
    })
}

/// A result written by the library names no inputs and no settings.
fn changed_inputs(manifest: &Manifest, loaded: &LoadedCase) -> Vec<Text> {
    if manifest.inputs.is_empty() && manifest.details.get("settings") == Some(&Value::Null) {
        return Vec::new();
    }
    let now = manifest::hashes(loaded.sources.iter().map(|s| (&*s.name, &*s.bytes)));
    let names: BTreeSet<&String> = now.keys().chain(manifest.inputs.keys()).collect();
    let changed = names.into_iter().filter(|name| now.get(*name) != manifest.inputs.get(*name));
    let describe = |name| {
        text!(
            "the case's {name} was changed, added or removed since the result was made",
            "исходный файл {name} изменён, добавлен или удалён после расчёта"
        )
    };
    changed.map(describe).collect()
}

fn false_claims(manifest: &Manifest, loaded: &LoadedCase, verdict: &Verdict) -> Vec<Text> {
    let case = &loaded.case;
    let mut facts = vec![
        ("/kind".to_owned(), json!("day")),
        ("/date".to_owned(), json!(case.terms.date.to_string())),
        ("/currency".to_owned(), json!(case.terms.currency)),
        ("/collateral_checked".to_owned(), json!(case.collateral.is_some())),
        (format!("/hours/{}", verdict.hours.len()), Value::Null),
    ];
    for (index, hour) in verdict.hours.iter().enumerate() {
        let status = if hour.is_marked_optimal { "optimal" } else { "feasible" };
        facts.push((format!("/hours/{index}/hour"), json!(hour.number)));
        // Where a table or the proof is at fault, these would only say so again.
        if verdict.is_valid() {
            facts.push((format!("/hours/{index}/status"), json!(status)));
            facts.push((format!("/hours/{index}/proof"), json!(hour.certificate.is_some())));
            if hour.is_marked_optimal {
                facts.push((format!("/hours/{index}/gap"), json!("0")));
            }
        }
    }
    let claims = json!(manifest);
    let check = |(key, due): (String, Value)| {
        let found = claims.pointer(&key).unwrap_or(&Value::Null);
        (*found != due).then(|| text!("{key} should be {due}", "в {key} должно быть {due}"))
    };
    facts.into_iter().filter_map(check).collect()
}
