//! Where locking fails, a killed run jams nothing and two live runs corrupt nothing.

use std::os::unix::process::CommandExt;
use std::process::{Command, Output, Stdio};
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process_group};

use super::{BINARY, scene, shell};
use crate::audit::day::Day;

#[test]
fn a_killed_run_jams_nothing() {
    shell(
        r#"no_locks="-e inject=flock:error=ENOLCK"
        for command in "clear case --out out" "report case out" "study study.toml --out study"; do
            status=0
            strace -o /dev/null $no_locks -e inject=fsync:signal=KILL "$cc" $command || status=$?
            [ $status = 137 ]; [ -n "$(leftovers)" ]
            strace -o /dev/null $no_locks "$cc" $command
            [ -z "$(leftovers)" ]; "$cc" verify case out
        done"#,
    );
}

#[test]
fn a_kill_between_two_renames_loses_nothing() {
    shell(
        r#""$cc" clear case --out out; chmod 750 out
        as_on_nfs="strace -o /dev/null -e inject=flock:error=ENOLCK -e inject=renameat2:error=EINVAL:when=1"
        fails $as_on_nfs -e 'inject=?rename,?renameat:signal=KILL:when=2' "$cc" clear other --out out
        [ ! -e out ]; "$cc" verify case .out.crossclear-old-*
        $as_on_nfs "$cc" clear other --out out
        "$cc" verify other out; [ "$(stat -c %a out)" = 750 ]; [ -z "$(leftovers)" ]"#,
    );
}

fn without_locks(day: &Day, log: &str, faults: &[&str], arguments: &str) -> Command {
    let mut command = Command::new("strace");
    command.current_dir(day.path("")).args(["-o", log, "-e", "inject=flock:error=ENOLCK"]);
    command.args(faults.iter().map(|fault| format!("--inject={fault}")));
    command.arg(BINARY).args(arguments.split(' ')).env("RAYON_NUM_THREADS", "1");
    command
}

/// Stops `first` after its `count`th `call`, runs `second`, and lets `first` go on.
/// `None` if `first` makes fewer such calls.
fn interleave(
    day: &Day,
    call: &str,
    count: u32,
    [first, second]: [&str; 2],
) -> Option<[Output; 2]> {
    let _ = fs::remove_file(day.path("log"));
    let mut command =
        without_locks(day, "log", &[&format!("{call}:signal=STOP:when={count}")], first);
    let command = command.process_group(0).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("strace is needed: run scripts/install-tools");
    while !fs::read_to_string(day.path("log")).is_ok_and(|log| log.contains("stopped by SIGSTOP")) {
        if let Some(status) = child.try_wait().unwrap() {
            assert!(status.success());
            return None;
        }
        thread::sleep(Duration::from_millis(2));
    }
    let second = without_locks(day, "/dev/null", &[], second).output().unwrap();
    kill_process_group(Pid::from_child(&child), Signal::CONT).unwrap();
    Some([child.wait_with_output().unwrap(), second])
}

#[test]
fn two_live_runs_leave_one_whole_result() {
    let day = scene();
    for (commands, winner) in [
        (["clear case --out out --public --threads 1", "clear other --out out"], None),
        (["report case out --public", "clear other --out out"], Some("other")),
        (["report case out --public", "report case out --registrar"], Some("case")),
    ] {
        let mut displaced = 0;
        for call in ["?mkdir,mkdirat", "?rename,?renameat,renameat2", "writev"] {
            for count in 1.. {
                day.clear("");
                let Some([first, second]) = interleave(&day, call, count, commands) else { break };
                let context = format!("{commands:?} at {call} {count}: {first:?} {second:?}");
                assert!(second.status.success(), "{context}");
                if !first.status.success() {
                    assert!(
                        String::from_utf8_lossy(&first.stderr).contains("another run"),
                        "{context}"
                    );
                    displaced += 1;
                }
                let is_result_of = |case: &str| {
                    crossclear::verify(day.path(case), day.path("out")).unwrap().is_valid()
                };
                let may_be_first = winner.is_none() && first.status.success();
                assert!(day.path("out/manifest.json").exists(), "{context}");
                assert!(
                    is_result_of(winner.unwrap_or("other"))
                        || (may_be_first && is_result_of("case")),
                    "{context}"
                );
            }
        }
        assert!(displaced > 3, "{commands:?}: {displaced}");
    }
}
