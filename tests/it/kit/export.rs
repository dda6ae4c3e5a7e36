//! `crossclear export`, read by the real CBC and HiGHS.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use predicates::str::contains;
use tempfile::tempdir;

use super::{clear_strictly, generate, number, rows};
use crate::support::{crossclear, testcase};

/// In hour 15, the best welfare over continuous volumes lies between steps.
const HALF_STEPS: &str = "--family mesh --bids 24 --seed 1";

fn export(case: &Path, out: PathBuf, flags: &[&str]) -> PathBuf {
    crossclear().arg("export").arg(case).args(flags).arg("--out").arg(&out).assert().success();
    out
}

/// The objective, and the columns that are not 0.
fn cbc(file: &Path) -> (f64, Vec<(String, f64)>) {
    let solution = file.with_extension("solution");
    let run = Command::new("cbc").arg(file).args(["-solve", "-solution"]).arg(&solution).output();
    let log = String::from_utf8(run.expect("cbc is not on the PATH").stdout).unwrap();
    assert!(!log.contains("###") && !log.contains("Bad image"), "{log}");
    let text = fs::read_to_string(&solution).unwrap();
    fs::remove_file(solution).unwrap();
    let (head, columns) = text.split_once('\n').unwrap();
    let objective = head.strip_prefix("Optimal - objective value ").expect(head);
    let columns = columns.lines().map(|line| {
        let words: Vec<_> = line.split_whitespace().collect();
        (words[1].to_owned(), words[2].parse().unwrap())
    });
    (objective.parse().unwrap(), columns.filter(|&(_, value)| value != 0.0).collect())
}

#[cfg(feature = "highs")]
#[allow(unsafe_code)]
fn highs(file: &Path) -> f64 {
    let mut model = highs::ColProblem::new().optimise(highs::Sense::Minimise);
    let name = std::ffi::CString::new(file.to_str().unwrap()).unwrap();
    // SAFETY: the model is alive, and the name ends in a nul. The highs crate reads no files.
    assert_eq!(unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), name.as_ptr()) }, 0);
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    let solved = model.solve();
    assert_eq!(solved.status(), highs::HighsModelStatus::Optimal);
    solved.objective_value()
}

fn assert_reaches(folder: &Path, hour: &str, welfare: f64) {
    for (ending, sign) in [("lp", 1.0), ("mps", -1.0)] {
        let file = folder.join(format!("hour-{hour}.{ending}"));
        let is_ours =
            |objective: f64| (sign * objective - welfare).abs() <= 1e-9 * welfare.max(1.0);
        assert!(is_ours(cbc(&file).0), "{file:?}: {} for {welfare}", cbc(&file).0);
        #[cfg(feature = "highs")]
        assert!(is_ours(highs(&file)), "{file:?}: {} for {welfare}", highs(&file));
    }
}

#[test]
fn other_solvers_reach_the_expected_welfare() {
    let scratch = tempdir().unwrap();
    let cases = ["price-rules", "transit", "counterflow", "minimum-volume", "settings"];
    for name in
        cases.map(|name| format!("worked/{name}")).iter().map(|name| &**name).chain(["mesh/mesh-2"])
    {
        let case = testcase(name);
        let out = export(&case, scratch.path().join("milp"), &[]);
        for hour in rows(&case.join("expected/hours.csv")) {
            assert_reaches(&out, &hour["hour"], number(&hour, "welfare"));
        }
    }
}

#[test]
fn the_file_holds_whole_steps_where_the_optimum_needs_them() {
    let scratch = tempdir().unwrap();
    let (case, result) =
        (generate(scratch.path(), "case", HALF_STEPS), scratch.path().join("result"));
    clear_strictly(&case, &result);
    let welfare = number(&rows(&result.join("hours.csv"))[14], "welfare");
    let milp = |flags| export(&case, scratch.path().join("milp"), flags);
    assert!(
        cbc(&milp(&["--hour", "15", "--whole", "none"]).join("hour-15.lp")).0
            > welfare * (1.0 + 1e-9)
    );
    assert_reaches(&milp(&["--hour", "15"]), "15", welfare);
    assert_reaches(&milp(&["--hour", "15", "--whole", "all"]), "15", welfare);
}

#[test]
fn the_table_of_names_turns_a_solution_into_allocations() {
    let scratch = tempdir().unwrap();
    let case = testcase("worked/transit");
    let out = export(&case, scratch.path().join("milp"), &["--hour", "1"]);
    assert!(!out.join("hour-2.lp").exists());
    let names = rows(&out.join("hour-1-names.csv"));
    let mut found = Vec::new();
    for (name, value) in cbc(&out.join("hour-1.mps")).1 {
        let row = names.iter().find(|row| row["name"] == name).unwrap();
        if row["kind"] == "sell" || row["kind"] == "buy" {
            let volume = value * number(row, "mwh_per_unit");
            found.push(format!("{} {} {} {volume}", row["bid"], row["route"], row["price"]));
        }
    }
    let expected: Vec<_> = (rows(&case.join("expected/allocations.csv")).iter())
        .filter(|row| row["hour"] == "1")
        .map(|row| ["bid", "route", "model_price", "volume"].map(|column| &*row[column]).join(" "))
        .collect();
    assert!(!expected.is_empty());
    assert_eq!(found, expected);
}

#[test]
fn any_id_gives_a_name_that_solvers_read() {
    let scratch = tempdir().unwrap();
    let (case, result) =
        (generate(scratch.path(), "case", "--bids 20 --hours 1"), scratch.path().join("result"));
    let bids = fs::read_to_string(case.join("bids.csv")).unwrap();
    let long = format!("\n1e5 {}", "x".repeat(110));
    fs::write(
        case.join("bids.csv"),
        bids.replace("\nS", "\nЗаявка: <= +*\\ №").replace("\nB", &long),
    )
    .unwrap();
    clear_strictly(&case, &result);
    let welfare = number(&rows(&result.join("hours.csv"))[0], "welfare");
    assert!(welfare > 0.0);
    assert_reaches(&export(&case, scratch.path().join("milp"), &[]), "1", welfare);
}

#[test]
fn an_hour_with_no_bids_exports_and_an_unknown_hour_does_not() {
    let scratch = tempdir().unwrap();
    let case = generate(scratch.path(), "case", "--bids 0 --hours 2");
    assert_reaches(&export(&case, scratch.path().join("milp"), &[]), "2", 0.0);
    let out = scratch.path().join("none");
    let refusal =
        crossclear().arg("export").arg(&case).args(["--hour", "3", "--out"]).arg(&out).assert();
    refusal.code(2).stderr(contains("no hour 3; choose from 1 to 2"));
    assert!(!out.exists());
}
