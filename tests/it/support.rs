//! What many tests share.

use std::path::{Path, PathBuf};

use assert_cmd::Command;

pub fn crossclear() -> Command {
    Command::new(env!("CARGO_BIN_EXE_crossclear"))
}

pub fn testcase(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("testcases").join(name)
}
