//! The commands that the docs show are run.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use rayon::prelude::*;

use super::files_in;

/// A page's `sh` blocks as one script.
fn script_of(page: &str) -> String {
    let mut is_inside = false;
    let lines = page.lines().filter(|line| {
        let is_fence = line.trim_start().starts_with("```");
        if is_fence {
            is_inside = line.trim() == "```sh";
        }
        is_inside && !is_fence
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// Runs a page in a scratch copy of the examples, and gives what went wrong.
fn failure_of(page: &str, root: &Path) -> Option<String> {
    let scratch = tempfile::tempdir().unwrap();
    let mut copy = Command::new("cp");
    copy.current_dir(root)
        .args(["-R", "testcases", "models", "docs", "schema"])
        .arg(scratch.path());
    assert!(copy.status().unwrap().success());
    let program = Path::new(env!("CARGO_BIN_EXE_crossclear")).parent().unwrap();
    let path = format!("{}:{}", program.display(), env::var("PATH").unwrap());
    let mut bash = Command::new("bash");
    bash.current_dir(scratch.path()).env("PATH", path);
    let run = bash.args(["-e", "-x", "-o", "pipefail", "-c", &script_of(page)]).output().unwrap();
    let printed = [run.stdout, run.stderr].concat();
    (!run.status.success()).then(|| String::from_utf8_lossy(&printed).into_owned())
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_commands_in_the_docs_run() {
    let mut pages = files_in(&root().join("docs"), "*.md");
    let at_root = fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().path());
    pages
        .extend(at_root.filter(|path| path.extension().is_some_and(|extension| extension == "md")));
    let failures = pages.par_iter().filter_map(|page| {
        let failure = failure_of(&fs::read_to_string(page).unwrap(), root())?;
        Some(format!("{}:\n{failure}", page.display()))
    });
    let failures: Vec<String> = failures.collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_wrong_command_in_the_docs_is_noticed() {
    let page = "```text\nfalse\n```\n```sh\ncrossclear --version\n```\n";
    assert_eq!(failure_of(page, root()), None);
    let wrong = format!("{page}```sh\ncrossclear cleer | cat\ntrue\n```\n");
    assert!(failure_of(&wrong, root()).unwrap().contains("cleer"));
}
