//! A program gets from the public API what a user gets from the command.

use std::fs;
use std::path::Path;

use crossclear::{
    CaseFiles, Documents, Error, Format, Lang, Morning, Settings, Time, clear, read_result,
};
use serde_json::Value;

use crate::support::{crossclear, testcase};

fn in_memory(case: &str) -> CaseFiles {
    let entries = fs::read_dir(testcase(case)).unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    CaseFiles::from_bytes(
        files.map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap())),
    )
}

fn manifest(result: &Path) -> Value {
    serde_json::from_slice(&fs::read(result.join("manifest.json")).unwrap()).unwrap()
}

#[test]
fn a_morning_from_bytes_publishes_what_the_command_does() {
    let scratch = tempfile::tempdir().unwrap();
    let [ours, theirs] = ["library", "command"].map(|name| scratch.path().join(name));
    let (files, case) = (in_memory("worked/collateral"), testcase("worked/collateral"));
    let documents = Documents::default().report(true).statements(true).registrar(true).public(true);
    let documents = documents.formats([Format::Json, Format::Csv]).russian_csv(true).lang(Lang::Ru);
    let morning = Morning::new(Settings::default().prove(true)).documents(documents.clone());
    morning.run(&files, &ours, |warning| panic!("{warning}")).unwrap();
    let flags =
        "--prove --report --statements --registrar --public --format csv,json --russian-csv";
    let mut command = crossclear();
    command.args(["clear", "--lang", "ru"]).arg(&case).arg("--out").arg(&theirs);
    command.args(flags.split(' ')).assert().success();
    for key in ["inputs", "outputs", "settings"] {
        assert_eq!(manifest(&ours)[key], manifest(&theirs)[key], "{key}");
    }

    let loaded = files.read().unwrap();
    assert!(loaded.verify(&theirs).unwrap().is_proven());
    let rendered = documents.render(&read_result(&loaded, &theirs).unwrap()).unwrap();
    assert!(rendered.len() > 10);
    for file in rendered {
        assert!(file.bytes == fs::read(theirs.join(&file.name)).unwrap(), "{}", file.name);
    }
}

#[test]
fn outcomes_and_explanations_are_those_of_the_command() {
    let (scratch, case) = (tempfile::tempdir().unwrap(), testcase("eaeu-day"));
    let out = scratch.path().join("out");
    crossclear().arg("clear").arg(&case).arg("--out").arg(&out).assert().success();
    let clearing = clear(&crossclear::read_case(&case).unwrap(), &Settings::default()).unwrap();

    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let rows = clearing.outcomes().map(|outcome| {
        vec![
            cell(outcome.hour),
            outcome.bid.to_owned(),
            cell(outcome.participant),
            cell(outcome.side.map(|side| side.as_str())),
            cell(outcome.offered),
            outcome.accepted.to_string(),
            outcome.reason.to_owned(),
            cell(outcome.full.map(|full| full.section)),
            cell(outcome.full.map(|full| full.from)),
            cell(outcome.full.map(|full| full.to)),
        ]
    });
    let mut table = csv::Reader::from_path(out.join("outcomes.csv")).unwrap();
    let written: Vec<Vec<String>> = table.deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.collect::<Vec<_>>(), written);

    let explanation = clearing.explain("KZ-SOUTH", Some(19), &Settings::default()).unwrap();
    let explain = |flags: &[&str]| {
        let mut command = crossclear();
        command.arg("explain").args([&case, &out]).args(["KZ-SOUTH", "--hour", "19"]).args(flags);
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    };
    assert_eq!(explain(&[]).trim_end(), explanation.describe(Lang::En));
    assert_eq!(explain(&["--json"]).trim_end(), explanation.to_json(Lang::En));
}

#[test]
fn a_morning_that_is_strict_or_late_writes_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let out = scratch.path().join("out");
    let refusal = |morning: Morning, files| match morning.run(&files, &out, |_| {}) {
        Err(Error::Input(faults)) => faults.to_string(),
        other => panic!("{:?}", other.map(|_| ())),
    };
    let strict = Morning::default().strict(true);
    assert!(refusal(strict, in_memory("worked/faulty-bids")).contains("bid X10"));

    let read = |name| fs::read_to_string(testcase("worked/transit").join(name)).unwrap();
    let long_ago = ["market.toml", "bids.csv", "capacity.csv", "tariffs.csv"]
        .map(|name| (name, read(name).replace("2027-", "2020-")));
    let late = Morning::default().deadline(Time::constant(9, 30, 0, 0));
    assert!(refusal(late, CaseFiles::from_bytes(long_ago)).contains("already past"));
    assert!(!out.exists());
}
