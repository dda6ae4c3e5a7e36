//! Mounts and full disks, each in a private mount namespace. A refusal that names the folder
//! although the case is absent has come before any solving.

use std::process::Command;

use super::{run_script, system_allows};

const TMPFS: &str = "mkdir disk; mount -t tmpfs -o size=1m tmpfs disk";
const OVERLAY: &str = "mkdir disk/upper disk/work top; mount -t overlay overlay \
    -o lowerdir=disk/lower,upperdir=disk/upper,workdir=disk/work";

fn with_mounts(trial: &str, script: &str) {
    let flags = if rustix::process::geteuid().is_root() { "-m" } else { "-rm" };
    if system_allows("this mount", &format!("unshare {flags} sh -ec '{TMPFS}; {trial}'")) {
        let mut shell = Command::new("unshare");
        shell.args([flags, "sh"]);
        run_script(shell, &format!("{TMPFS}\n{script}"));
    }
}

#[test]
fn a_bind_mount_is_refused_and_the_folder_that_is_suggested_works() {
    with_mounts(
        "mount --bind disk disk",
        r#"mkdir source 'my out'; mount --bind source 'my out'
        refused 'my out/result' "$cc" clear absent --out 'my out'
        for case in case other; do "$cc" clear $case --out 'my out/result'; done
        "$cc" verify other source/result

        "$cc" clear case --out out --public; cp -r out/public site; mount --bind site out/public
        refused 'public in it is a mount point' "$cc" clear absent --out out
        [ -f site/prices.csv ]
        refused 'public in it is a mount point' "$cc" report case out --public
        "$cc" report case out; "$cc" verify case out

        mkdir day; mount --bind source/result day
        "$cc" report other day; "$cc" verify other day; [ -z "$(leftovers)" ]"#,
    );
}

#[test]
fn a_result_in_a_lower_layer_is_refused_and_the_remedy_works() {
    // Without root, an overlay can keep its own marks only in a user's extended attributes.
    let marks = if rustix::process::geteuid().is_root() { "" } else { ",userxattr" };
    with_mounts(
        &format!("mkdir -p disk/lower/a; {OVERLAY}{marks} top; rmdir top/a; mkdir top/a"),
        &format!(
            r#""$cc" clear case --out disk/lower/out; mkdir disk/lower/empty
            "$cc" study study.toml --out disk/lower/study
            {OVERLAY}{marks},redirect_dir=nofollow top
            refused "remove the folder first" "$cc" clear absent --out top/out
            refused "remove the folder first" "$cc" study study.toml --out top/study
            "$cc" report case top/out --public; "$cc" verify case top/out
            refused "remove the folder first" "$cc" clear absent --out top/out
            rm -r top/out
            for out in out out empty empty; do "$cc" clear other --out top/$out; done
            "$cc" verify other top/out; "$cc" verify other top/empty
            [ -z "$(cd top; leftovers)" ]"#
        ),
    );
}

#[test]
fn a_result_in_a_lower_layer_is_replaced_where_the_overlay_can_move_it() {
    with_mounts(
        &format!("mkdir disk/lower; {OVERLAY},redirect_dir=on top"),
        &format!(
            r#""$cc" clear case --out disk/lower/out; {OVERLAY},redirect_dir=on top
            "$cc" clear other --out top/out; "$cc" verify other top/out
            [ -z "$(cd top; leftovers)" ]"#
        ),
    );
}

/// The disk is filled, and then freed a page at a time until the command succeeds.
#[test]
fn a_full_disk_leaves_the_earlier_result_as_it_was() {
    with_mounts(
        "true",
        r#"fill_and_run() {
            out=$1; shift; rm -rf before; cp -r $out before; failures=0
            fails dd if=/dev/zero of=disk/filler bs=4096
            until "$cc" "$@" 2>message; do
                grep "No space left on device" message
                diff -r before $out; [ -z "$(find disk -name '*.crossclear-*')" ]
                truncate -s -4096 disk/filler; failures=$((failures + 1)); [ $failures -lt 200 ]
            done
            [ $failures -gt 3 ]; rm disk/filler
        }
        "$cc" clear case --out disk/out; "$cc" study study.toml --out disk/study
        fill_and_run disk/out clear other --out disk/out; "$cc" verify other disk/out
        fill_and_run disk/out report other disk/out --public; "$cc" verify other disk/out
        echo 'cases = ["other"]' >study.toml
        fill_and_run disk/study study study.toml --out disk/study
        "$cc" study study.toml --out roomy; diff roomy/scenarios.csv disk/study/scenarios.csv"#,
    );
}

#[test]
fn the_room_that_a_killed_run_took_is_given_back() {
    with_mounts(
        "true",
        r#""$cc" clear case --out disk/out
        killed_at renameat2 1 "$cc" clear other --out disk/out --report
        fails dd if=/dev/zero of=disk/filler bs=4096
        "$cc" clear other --out disk/out; "$cc" verify other disk/out"#,
    );
}
