//! Drives headless Chromium.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Runs a script under `tests/it/` with Node, and gives the JSON that it prints.
pub fn node(script: &str, arguments: &[&Path]) -> Value {
    let output = Command::new("node")
        .arg(tests().join(script))
        .args(arguments)
        .output()
        .expect("Node is needed: run scripts/install-tools");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{script} failed (were scripts/install-tools run?)\n{errors}");
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Opens a page, hands it to the default export of a script under `tests/it/`, and gives what
/// that returns. Fails on a console error and on any request but the page's own.
pub fn drive(page: &Path, script: &str) -> Value {
    drive_with(page, script, &[])
}

/// As [`drive`], with arguments for the script. The page may be an http address.
pub fn drive_with(page: &Path, script: &str, arguments: &[&Path]) -> Value {
    let script = tests().join(script);
    let mut visit = node("browser/run.js", &[&[page, &script], arguments].concat());
    assert_eq!(visit["errors"], Value::Array(Vec::new()), "console errors");
    assert_eq!(visit["requests"], Value::Array(Vec::new()), "requests");
    visit["result"].take()
}

fn tests() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it"))
}

#[test]
fn the_harness_notices_errors_and_requests() {
    let folder = tempfile::tempdir().unwrap();
    let (page, script) = (folder.path().join("page.html"), folder.path().join("title.mjs"));
    let html = "<title>T</title><img src=missing.png><script>throw Error('broken')</script>";
    std::fs::write(&page, html).unwrap();
    std::fs::write(&script, "export default (page) => page.title();").unwrap();
    let visit = node("browser/run.js", &[&page, &script]);
    assert_eq!(visit["result"], "T");
    assert!(visit["errors"].to_string().contains("broken"), "{visit}");
    assert!(visit["requests"][0].as_str().unwrap().ends_with("missing.png"), "{visit}");
}
