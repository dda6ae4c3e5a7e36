//! Each wing imports only what `docs/architecture.md` allows it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Each wing, with the modules of other wings that it may name.
const WINGS: &[(&str, &[&str])] = &[
    (
        "cli",
        &[
            "desk", "national", "lab", "study", "results", "audit", "input", "auction", "solver",
            "tables", "folder",
        ],
    ),
    (
        "desk",
        &[
            "results",
            "input",
            "auction::case",
            "auction::admission",
            "auction::routing",
            "auction::clearing",
            "tables",
            "folder",
            "web",
        ],
    ),
    ("national", &["tables", "folder"]),
    ("lab", &["results", "audit", "input", "auction", "solver", "tables", "folder"]),
    ("study", &["results", "input", "auction", "solver::problem", "tables", "folder", "web"]),
    ("results", &["audit", "input", "auction", "solver::problem", "tables", "folder", "web"]),
    (
        "audit",
        &["input", "auction::case", "solver::certificate", "tables::formula", "folder::manifest"],
    ),
    ("input", &["auction::case", "tables", "folder"]),
    ("auction", &["solver"]),
    ("solver", &[]),
    ("tables", &["folder"]),
    ("folder", &[]),
    ("web", &[]),
    ("base", &[]),
];

/// Names from outside the crate, with the only wings that may use them.
const OUTSIDERS: &[(&[&str], &[&str])] = &[
    (&["clap", "clap_complete", "clap_mangen", "indicatif"], &["cli"]),
    (&["good_lp", "highs", "highs_sys"], &["solver"]),
    (&["calamine"], &["tables"]),
    (&["axum", "hyper", "hyper_util", "tokio", "rusqlite", "utoipa"], &["desk"]),
    (&["fs"], &["cli", "desk", "lab", "study", "audit", "input", "tables", "folder"]),
];

/// Lets the command line offer an enum's values without a second list of them.
const LISTED_AS_A_FLAG: &str = r#"#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]"#;

/// What a file of a wing names and may not. `depth` counts the modules between it and the wing.
fn trespasses(wing: &str, depth: usize, source: &str) -> BTreeSet<String> {
    let (_, allowed) = WINGS.iter().find(|(name, _)| *name == wing).expect("the wing is listed");
    // Unit tests may make their input with any wing.
    let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    // Under another name, or behind a brace, a way to the crate's root would go unnoticed.
    let product = product.replace("crate as ", "crate:: ").replace("{super", "super");
    let code = product.lines().map(str::trim_start);
    let code = code.filter(|line| !line.starts_with("//") && *line != LISTED_AS_A_FLAG);
    let words =
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let words = words.map(|word| word.trim_start_matches("::"));
    let is_within = |path: &str, module: &str| {
        path.strip_prefix(module).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
    };
    let is_forbidden = |path: &&str| {
        if let Some(path) = path.strip_prefix("crate::") {
            return !allowed.iter().chain(&[wing, "base"]).any(|module| is_within(path, module));
        }
        let root = path.strip_prefix("std::").unwrap_or(path).split("::").next().unwrap();
        let is_misplaced = |(names, wings): &(&[&str], &[&str])| {
            path.contains("::") && names.contains(&root) && !wings.contains(&wing)
        };
        let steps_up = path.split("::").filter(|part| *part == "super").count();
        (path.contains("::") && steps_up > depth) || OUTSIDERS.iter().any(is_misplaced)
    };
    words.filter(is_forbidden).map(str::to_owned).collect()
}

/// Follows the `mod` lines from a file, and passes over modules that only tests compile.
fn check_module(wing: &str, file: &Path, depth: usize, found: &mut Vec<String>) -> usize {
    let source = fs::read_to_string(file).unwrap().replace('\r', "");
    let trespasses = trespasses(wing, depth, &source);
    found.extend(trespasses.iter().map(|path| format!("{} uses {path}", file.display())));
    let folder = if depth == 0 { file.with_file_name("") } else { file.with_extension("") };
    let lines: Vec<&str> = source.lines().collect();
    let children = lines.windows(2).filter(|pair| pair[0] != "#[cfg(test)]").filter_map(|pair| {
        let (visibility, name) = pair[1].split_once(';')?.0.split_once("mod ")?;
        (visibility.is_empty() || visibility.starts_with("pub")).then_some(name)
    });
    let files = children.map(|name| folder.join(name).with_extension("rs"));
    1 + files.map(|file| check_module(wing, &file, depth + 1, found)).sum::<usize>()
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn every_wing_keeps_to_its_imports() {
    let entries = fs::read_dir(source()).unwrap().map(|entry| entry.unwrap().file_name());
    let present: BTreeSet<_> = entries.map(|name| name.into_string().unwrap()).collect();
    let listed = WINGS.iter().map(|(wing, _)| *wing).chain(["lib.rs", "main.rs"]);
    assert_eq!(present, listed.map(str::to_owned).collect());

    let (mut files, mut found) = (0, Vec::new());
    for (wing, _) in WINGS {
        files += check_module(wing, &source().join(wing).join("mod.rs"), 0, &mut found);
    }
    assert!(files > 200, "only {files} files were read");
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_wing_may_use_only_those_below_it() {
    for (index, (wing, allowed)) in WINGS.iter().enumerate() {
        for module in *allowed {
            let used = module.split("::").next().unwrap();
            assert!(WINGS[index + 1..].iter().any(|below| below.0 == used), "{wing} and {used}");
        }
    }
}

#[test]
fn every_way_out_of_a_wing_is_noticed() {
    let ways = [
        "use crate::auction::pricing::price;",
        "use crate::auction::case_files;",
        "use crate::{auction, solver};",
        "let day = crate::clear(&case);",
        "use super::super::solver::native;",
        "use super::{super::solver};",
        "use super::super as root;",
        "use crate as root;",
        "use clap::Parser;",
        "use ::clap::Parser;",
    ];
    for way in ways {
        assert_eq!(trespasses("audit", 1, way).len(), 1, "{way}");
    }
    assert_eq!(trespasses("solver", 0, "use std::fs;").len(), 1);
    assert!(
        trespasses("audit", 1, "use crate::auction::case::Case;\nuse super::Verdict;").is_empty()
    );
}
