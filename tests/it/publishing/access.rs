//! Access rights outlive the files that had them, and two users can share a folder.

use super::{shell, system_allows};

fn with_lists(script: &str) {
    if system_allows("access control lists", "setfacl -m g:60100:r .") {
        shell(script);
    }
}

/// Users 60001 and 60002 are in group 60100, which shares the setgid folder `shared`.
fn with_users(script: &str) {
    let trial = "setfacl -m g:60100:r .; setpriv --reuid 60001 --regid 60001 --groups 60100 true";
    if system_allows("running as other users", trial) {
        shell(&format!(
            r#"cp "$cc" crossclear; cc=$PWD/crossclear; chmod -R a+rX .
            mkdir shared; chgrp 60100 shared; chmod 2775 shared
            anna="setpriv --reuid 60001 --regid 60001 --groups 60100"
            boris="setpriv --reuid 60002 --regid 60002 --groups 60100"
            {script}"#
        ));
    }
}

#[test]
fn every_list_and_mode_is_kept_by_clear_and_report() {
    with_lists(
        r#"rights() { find out | sort | xargs getfacl -n; }
        "$cc" clear case --out out --report --public
        setfacl -R -m g:60100:-,d:g:60100:- out
        setfacl -m u:60001:r out/deals.csv out/report.html
        setfacl -m d:u:60002:r out/public
        setfacl -b out/prices.csv; chmod 400 out/prices.csv
        rights >before
        "$cc" clear other --out out --report --public; rights | diff before -
        "$cc" report other out --public; rights | diff before -
        strace -o /dev/null -e inject=renameat2:error=EINVAL:when=1 "$cc" clear case --out out --report --public
        rights | diff before -"#,
    );
}

#[test]
fn a_default_list_reaches_new_files_and_those_that_were_open_to_all() {
    with_lists(
        r#""$cc" clear case --out out
        setfacl -m d:g:60100:- out
        "$cc" clear case --out out --prove
        "$cc" report case out --public
        for file in deals.csv proof.txt report.html public/prices.csv; do
            getfacl -n out/$file | grep -x group:60100:---
        done"#,
    );
}

#[test]
fn a_list_that_was_removed_is_not_inherited_again() {
    with_lists(
        r#"setfacl -m d:g:60100:rx .
        "$cc" clear case --out out; setfacl -R -b out
        "$cc" clear case --out out
        [ -z "$(getfacl -R --skip-base out)" ]"#,
    );
}

#[test]
fn a_study_keeps_its_lists_and_its_unfinished_work_has_them_too() {
    with_lists(
        r#"rights() { find out | sort | xargs getfacl -n; }
        "$cc" study study.toml --out out
        setfacl -R -m g:60100:-,d:g:60100:- out; setfacl -m u:60001:x out/state
        rights >before
        killed_at fsync 1 "$cc" study study.toml --out out
        [ "$(getfacl -cn out.unfinished)" = "$(getfacl -cn out)" ]
        "$cc" study study.toml --out out; rights | diff before -"#,
    );
}

#[test]
fn a_list_that_cannot_be_copied_is_refused_before_the_case_is_read() {
    with_lists(
        r#""$cc" clear case --out out; setfacl -m g:60100:- out
        refused "same access rights" strace -o /dev/null -e inject=fsetxattr:error=EPERM "$cc" clear absent --out out
        "$cc" verify case out; [ -z "$(leftovers)" ]"#,
    );
}

#[test]
fn a_group_that_was_shut_out_stays_out() {
    with_users(
        r#""$cc" clear case --out out; as 60003 60200 cat out/deals.csv
        setfacl -m g:60200:- out
        "$cc" clear case --out out
        fails as 60003 60200 cat out/deals.csv; as 60003 60300 cat out/deals.csv"#,
    );
}

#[test]
fn a_group_that_cannot_be_kept_does_not_pass_its_rights_on() {
    with_users(
        r#"mkdir own; chown 60001 own
        for list in "" u:60002:rx; do
            $anna "$cc" clear case --out own/out
            chgrp 60200 own/out; chmod 750 own/out
            [ -z "$list" ] || setfacl -m "$list" own/out
            $anna "$cc" clear case --out own/out
            fails as 60003 60001 cat own/out/deals.csv
        done
        $boris cat own/out/deals.csv"#,
    );
}

#[test]
fn two_users_replace_and_amend_each_others_results_even_after_a_kill() {
    with_users(
        r#"$anna "$cc" clear case --out shared/day/out --public
        killed_at fsync 2 $anna "$cc" clear case --out shared/day/out --public
        [ -e shared/day/.out.crossclear-lock ]
        $boris "$cc" clear other --out shared/day/out --public
        $anna "$cc" report other shared/day/out --public
        $boris "$cc" verify other shared/day/out; [ -z "$(leftovers)" ]"#,
    );
}

#[test]
fn leftovers_that_another_user_cannot_open_or_remove_are_in_nobodys_way() {
    with_users(
        r#"umask 077
        $anna mkdir shared/.out.crossclear-new
        $anna touch shared/.out.crossclear-lock shared/.out.crossclear-new/deals.csv
        umask 022
        for case in case other; do $boris "$cc" clear $case --out shared/out; done
        $anna "$cc" clear case --out shared/out; [ -z "$(leftovers)" ]"#,
    );
}

#[test]
fn one_user_resumes_anothers_study() {
    with_users(
        r#"killed_at fsync 1 $anna "$cc" study study.toml --out shared/out
        ls shared/out.unfinished/*.tallies
        printf '[[scenario]]\nname = "dear"\ntariffs = [{ state = "KZ", add = 5 }]\n' >>study.toml
        $boris "$cc" study study.toml --out shared/out
        grep dear shared/out/scenarios.csv; [ -z "$(leftovers)" ]"#,
    );
}

#[test]
fn a_folder_that_a_user_may_not_replace_is_refused_before_the_case_is_read() {
    with_users(
        r#"$anna "$cc" clear case --out shared/out; chmod g-w shared/out
        refused "ask its owner" $boris "$cc" clear absent --out shared/out
        chmod g+w shared/out; chmod +t shared
        refused "ask its owner" $boris "$cc" clear absent --out shared/out
        $anna "$cc" clear other --out shared/out"#,
    );
}
