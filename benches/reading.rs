//! How long `check` takes beside a bare pass of the csv crate, and at ten times the bids.
//!
//! `CROSSCLEAR_CASES` lists case folders with a plain `bids.csv`, as `PATH` lists folders. Without
//! it, a generated day is read. Times are the least CPU time of several runs taken in turn.

use std::error::Error;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use cpu_time::ProcessTime;
use crossclear::fuzzing::check;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const RUNS: usize = 15;
const COPIES: usize = 10;

fn main() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let cases: Vec<PathBuf> = match env::var_os("CROSSCLEAR_CASES") {
        Some(list) => env::split_paths(&list).collect(),
        None => vec![generate(&scratch.path().join("generated"))?],
    };
    println!(
        "| case | rows | csv, ms | check, ms | check / csv | {COPIES} times the bids, ms | growth |"
    );
    println!("|---|---|---|---|---|---|---|");
    for case in cases {
        let larger = tempfile::tempdir()?;
        multiply(&case, larger.path())?;
        let mut least = [f64::INFINITY; 3];
        for _ in 0..RUNS {
            let times = [
                milliseconds(|| bare_pass(&case))?,
                milliseconds(|| Ok(check(&case)?))?,
                milliseconds(|| Ok(check(larger.path())?))?,
            ];
            least = std::array::from_fn(|index| least[index].min(times[index]));
        }
        let [bare, checked, multiplied] = least;
        let (name, rows) = (case.file_name().unwrap_or_default().display(), bare_pass(&case)?);
        let (ratio, growth) = (checked / bare, multiplied / checked);
        println!(
            "| {name} | {rows} | {bare:.2} | {checked:.2} | {ratio:.1} | {multiplied:.1} | {growth:.1} |"
        );
    }
    Ok(())
}

fn milliseconds(work: impl FnOnce() -> Outcome<usize>) -> Outcome<f64> {
    let start = ProcessTime::now();
    black_box(work()?);
    Ok(start.elapsed().as_secs_f64() * 1000.0)
}

/// The quickest way that the csv crate has: one reused record of bytes, and no look at any cell.
fn bare_pass(case: &Path) -> Outcome<usize> {
    let mut reader = csv::Reader::from_path(case.join("bids.csv"))?;
    let (mut record, mut rows) = (csv::ByteRecord::new(), 0);
    while reader.read_byte_record(&mut record)? {
        rows += 1;
    }
    Ok(rows)
}

fn generate(folder: &Path) -> Outcome<PathBuf> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_crossclear"));
    let status =
        command.args(["generate", "--quiet", "--bids", "2000", "--out"]).arg(folder).status()?;
    status.success().then(|| folder.to_owned()).ok_or_else(|| "no case was generated".into())
}

/// Copies a case, with every bid repeated under new ids. The id must be the first column.
fn multiply(case: &Path, copy: &Path) -> Outcome<()> {
    for entry in fs::read_dir(case)? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::write(copy.join(entry.file_name()), fs::read(entry.path())?)?;
        }
    }
    let bids = fs::read_to_string(case.join("bids.csv"))?;
    let (header, rows) = bids.split_once('\n').ok_or("there are no bids")?;
    let copies = (0..COPIES).flat_map(|copy| rows.lines().map(move |row| format!("{copy}{row}\n")));
    Ok(fs::write(copy.join("bids.csv"), format!("{header}\n{}", copies.collect::<String>()))?)
}
