//! What file managers and file systems put in a result neither blocks it nor is lost.

use super::shell;

#[test]
fn incidental_files_block_nothing_and_settings_are_carried_over() {
    shell(
        r#"kept='desktop.ini public/Desktop.ini ._notes .nfs-notes .~lock.deals.csv# ~$deals.xlsx'
        dropped='.DS_Store Thumbs.db public/.nfs00000000012ab34c00000001'
        mkdir out; echo desktop.ini >out/desktop.ini
        "$cc" clear case --out out --public
        for name in $kept $dropped; do echo $name >out/$name; done
        printf '\000\005\026\007\000\002' >out/._deals.csv
        "$cc" verify case out; "$cc" report case out; "$cc" verify case out
        "$cc" clear other --out out
        strace -o /dev/null -e inject=linkat:error=EPERM "$cc" clear case --out out
        "$cc" verify case out
        for name in $kept; do [ "$(cat out/$name)" = $name ]; done
        for name in $dropped ._deals.csv public/prices.csv; do [ ! -e out/$name ]; done"#,
    );
}

#[test]
fn a_users_folder_is_not_taken_for_an_incidental_file() {
    shell(
        r#""$cc" clear case --out out
        for folder in ._drafts desktop.ini .crossclear-partial-mine; do
            mkdir out/$folder; refused $folder "$cc" clear case --out out
            touch out/$folder/._a out/$folder/mine; refused $folder "$cc" clear case --out out
            rm -r out/$folder
        done
        mkdir .out.crossclear-old-mine; "$cc" clear case --out out; [ -d .out.crossclear-old-mine ]"#,
    );
}

#[test]
fn incidental_files_do_not_block_a_study() {
    shell(
        r#""$cc" study study.toml --out out
        touch out/desktop.ini out/state/.nfs00000000012ab34c00000001 out/state/._a.tallies
        "$cc" study study.toml --out out; [ -f out/desktop.ini ]"#,
    );
}
