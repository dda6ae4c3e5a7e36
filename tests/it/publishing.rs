//! Publishing where operators work: with access lists, other users, mounts and no locks.
#![cfg(target_os = "linux")]

mod access;
mod incidental;
mod locks;
mod mounts;

use std::io::{self, Write};
use std::process::Command;

use crate::audit::day::{Day, copy_files};
use crate::support::testcase;

const BINARY: &str = env!("CARGO_BIN_EXE_crossclear");

/// `refused TEXT COMMAND…` expects status 2 and TEXT. `killed_at CALL N COMMAND…` kills the command
/// at its Nth such system call. `as USER GROUPS COMMAND…` runs it with those numeric ids.
const PRELUDE: &str = r#"
set -eux
umask 022
refused() {
    text=$1; shift; status=0
    "$@" 2>message || status=$?
    cat message >&2; [ $status = 2 ]; grep -qF "$text" message
}
killed_at() {
    call=$1; count=$2; shift 2; status=0
    strace -o /dev/null -e "inject=$call:signal=KILL:when=$count" "$@" --threads 1 || status=$?
    [ $status = 137 ]
}
as() { user=$1; groups=$2; shift 2; setpriv --reuid "$user" --regid "$user" --groups "$groups" "$@"; }
fails() { if "$@"; then return 1; fi; }
leftovers() { find . -name '*.crossclear-*' -o -name '*.unfinished'; }
"#;

/// Two cases, `case` and `other`, and `study.toml`.
fn scene() -> Day {
    let day = Day::of("worked/transit");
    copy_files(&testcase("worked/price-rules"), &day.path("other"));
    day.write("study.toml", "cases = [\"case\"]\n");
    day
}

/// Runs a script in a fresh scene, with the program as `$cc`. Any command that fails fails the test.
fn run_script(mut shell: Command, script: &str) {
    let day = scene();
    shell.current_dir(day.path("")).env("cc", BINARY).env("LC_ALL", "C");
    let output = shell.args(["-c", &format!("{PRELUDE}{script}")]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn shell(script: &str) {
    run_script(Command::new("sh"), script);
}

/// Whether a trial script succeeds. If not, says so past the test runner's capture of output.
fn system_allows(what: &str, trial: &str) -> bool {
    let scratch = tempfile::tempdir().unwrap();
    let output = Command::new("sh")
        .current_dir(&scratch)
        .env("LC_ALL", "C")
        .args(["-ec", trial])
        .output()
        .unwrap();
    let reason = String::from_utf8_lossy(&output.stderr);
    assert!(!reason.contains("not found"), "run scripts/install-tools: {reason}");
    if !output.status.success() {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let line = format!("SKIPPED {test}: this system does not allow {what}\n");
        io::stderr().write_all(line.as_bytes()).unwrap();
    }
    output.status.success()
}
