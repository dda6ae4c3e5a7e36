//! Bad input.

use super::Desk;

const RUN: &str = "study study.toml --out out";

fn scenario(body: &str) -> String {
    format!("[[scenario]]\nname = 'x'\n{body}")
}

fn assert_refused(desk: &Desk, words: &[&str]) {
    let message = desk.refuses(RUN);
    for word in words {
        assert!(message.contains(word), "{word:?} is not in: {message}");
    }
    assert!(!desk.path("out").exists() && !desk.path("out.unfinished").exists(), "{message}");
}

#[test]
fn a_faulty_change_is_refused_with_its_line() {
    let desk = Desk::with_days(2);
    let faults = [
        ("capacity = [{ section = 'A-D', add = 1 }]", "did you mean \"A-B\""),
        ("capacity = [{ section = 'A-B', from = 'C', add = 1 }]", "not an end"),
        ("capacity = [{ section = 'A-B' }]", "exactly one"),
        ("capacity = [{ section = 'A-B', add = 1, scale = 2 }]", "exactly one"),
        ("capacity = [{ section = 'A-B', add = nan }]", "add"),
        ("capacity = [{ section = 'A-B', add = 1e20 }]", "limit"),
        ("capacity = [{ section = 'A-B', add = 1, huors = [1] }]", "did you mean \"hours\""),
        ("capacity = [{ section = 'A-B', add = 1, hours = [0] }]", "no case has hour 0"),
        ("capacity = [{ section = 'A-B', add = 1, hours = [] }]", "empty"),
        ("capacity = [{ section = 'A-B', add = 1, first_date = 2028-01-01 }]", "no case falls"),
        (
            "capacity = [{ section = 'A-B', add = 1, dates = [2027-02-01, 2028-02-02] }]",
            "2028-02-02",
        ),
        ("tariffs = [{ state = 'Z', set = 1 }]", "Z"),
        ("tariffs = [{ state = 'A', entry = 'B-C', set = 1 }]", "not on the border"),
        ("tariffs = [{ state = 'B', set = 1e10 }]", "limit"),
        ("counterflow = [{ section = 'C-B', set = 1 }]", "C-B"),
        ("leave_out = ['Hidro']", "did you mean \"Hydro\""),
        ("based_on = 'later'", "later"),
        ("new_sections = [{ id = 'N', zones = ['A', 'C'], capacity = 1 }]", "prices_from"),
        ("new_sections = [{ id = 'N', zones = ['B', 'A'], capacity = 1 }]", "not new"),
        ("new_sections = [{ id = 'N', zones = ['A', 'A'], capacity = 1 }]", "itself"),
        ("new_sections = [{ id = 'N', zones = ['A'], capacity = 1 }]", "two"),
        ("new_sections = [{ id = 'N', zones = ['A', 'C'], capacity = -1 }]", "below 0"),
        ("capacity = [", "study.toml"),
    ];
    for (body, word) in faults {
        assert_refused(desk.plan(&scenario(body)), &["study.toml, line 4", word]);
    }
}

#[test]
fn a_faulty_plan_is_refused() {
    let desk = Desk::with_days(2);
    let steps = "add = { first = 1, last = 200, step = 1 }";
    let faults = [
        (scenario("") + &scenario(""), "two scenarios"),
        ("[[scenario]]\nname = 'base'".into(), "base"),
        ("[[sweep]]\nsection = 'A-B'\nadd = [1, 1.0]".into(), "two scenarios"),
        ("[[sweep]]\nsection = 'A-B'\nadd = { first = 1, last = 2, step = 0 }".into(), "step"),
        (
            "[[sweep]]\nsection = 'A-B'\nadd = { first = 0, last = 1e9, step = 1e-6 }".into(),
            "limit of 1000",
        ),
        (
            format!(
                "[[grid]]\naxes = [{{ section = 'A-B', {steps} }}, {{ section = 'B-C', {steps} }}]"
            ),
            "40000",
        ),
        ("bottlenecks = 0".into(), "above 0"),
        ("format = 2".into(), "format"),
    ];
    for (plan, word) in faults {
        assert_refused(desk.plan(&plan), &["study.toml, line", word]);
    }
    desk.write("study.toml", "cases = ['days/*', 'dyas/*']");
    assert_refused(&desk, &["dyas/* matches no case"]);
    assert!(desk.refuses(&format!("{RUN} --lang ru")).contains("не отвечает"));
    assert!(desk.refuses("study absent.toml --out out").contains("absent.toml"));
}

#[test]
fn the_last_day_is_held_against_the_study_before_the_first_is_solved() {
    let desk = Desk::with_days(3);
    desk.plan(&scenario("capacity = [{ section = 'A-B', add = 1 }]"));
    desk.replace("days/03/market.toml", "RUB", "KZT");
    assert_refused(&desk, &["days/01 is in RUB", "days/03 in KZT"]);
    desk.replace("days/03/market.toml", "KZT", "RUB");
    desk.replace("days/03/market.toml", "A-B", "AB");
    assert_refused(&desk, &["days/03", "A-B"]);
}

#[test]
fn a_broken_day_is_named_and_left_out_only_on_request() {
    let desk = Desk::with_days(4);
    desk.plan("");
    desk.replace("days/02/capacity.csv", "B,C,,100", "B,C,,-1");
    let message = desk.refuses(RUN);
    assert!(message.contains("days/02/capacity.csv, line 4"), "{message}");
    assert!(!desk.path("out").exists());

    std::fs::remove_file(desk.path("days/04/market.toml")).unwrap();
    assert!(desk.refuses(RUN).contains("broken: days/04"));
    let summary = desk.study("--out out --skip-broken");
    assert_eq!(summary["days_already_done"], 2);
    assert_eq!(desk.columns("out/scenarios.csv", "volume days_left_out"), ["30 2"]);
    assert_eq!(desk.rows_where("out/cases.csv", &[("status", "left_out")]).len(), 2);
    assert!(desk.read("out/study.html").contains("days/02 is broken"));
}

#[test]
fn a_folder_of_other_files_is_left_alone() {
    let desk = Desk::with_days(1);
    desk.write("out/notes.txt", "mine");
    assert!(desk.plan("").refuses(RUN).contains("notes.txt"));
    assert_eq!(desk.read("out/notes.txt"), "mine");
}
