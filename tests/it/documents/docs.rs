//! The commands that the docs show are run, and their links are followed.

use std::path::{Path, PathBuf};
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

fn pages() -> Vec<PathBuf> {
    let mut pages = files_in(&root().join("docs"), "*.md");
    let at_root = fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().path());
    pages
        .extend(at_root.filter(|path| path.extension().is_some_and(|extension| extension == "md")));
    pages
}

/// A page's lines outside its code blocks.
fn prose_of(page: &str) -> impl Iterator<Item = &str> {
    page.split("```").step_by(2).flat_map(str::lines)
}

/// The anchor that GitHub gives a heading.
fn anchor_of(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim();
    let mut anchor = title.to_lowercase().replace(' ', "-");
    anchor.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    Some(anchor)
}

/// The page's relative links that lead to no file, or to no heading in it.
fn broken_links(page: &Path) -> Vec<String> {
    let resolves = |link: &str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
        let has_anchor = |text: String| prose_of(&text).filter_map(anchor_of).any(|a| a == anchor);
        if anchor.is_empty() {
            target.exists()
        } else {
            fs::read_to_string(target).is_ok_and(has_anchor)
        }
    };
    let text = fs::read_to_string(page).unwrap();
    let starts = prose_of(&text).flat_map(|line| line.split("](").skip(1));
    let links = starts.filter_map(|start| start.split(')').next());
    links.filter(|link| !link.contains("://") && !resolves(link)).map(String::from).collect()
}

#[test]
fn the_links_in_the_docs_resolve() {
    let mut broken: Vec<_> = pages().into_iter().map(|page| (broken_links(&page), page)).collect();
    broken.retain(|(links, _)| !links.is_empty());
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_broken_link_in_the_docs_is_noticed() {
    let scratch = tempfile::tempdir().unwrap();
    let page = scratch.path().join("page.md");
    let text = "## Prices (§5)\n```sh\n# comment\n```\n\
        [a](#prices-5) [b](page.md#prices-5) [c](https://example.org/)\n\
        [d](gone.md) [e](page.md#deals) [f](#comment)\n";
    fs::write(&page, text).unwrap();
    assert_eq!(broken_links(&page), ["gone.md", "page.md#deals", "#comment"]);
}

#[test]
fn the_commands_in_the_docs_run() {
    let failures = pages().into_par_iter().filter_map(|page| {
        let failure = failure_of(&fs::read_to_string(&page).unwrap(), root())?;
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
