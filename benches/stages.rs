//! Each stage of clearing a day: a generated one of 1,000 bids an hour, or the case in the folder
//! that `CROSSCLEAR_CASE` names.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use criterion::Criterion;
use crossclear::internals::{Stages, ordinary_day, write_case};
use crossclear::read_case;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The floor for reading: the csv crate splits the case's CSV files into cells, and no more.
fn bare_pass(folder: &Path) -> usize {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut cells = 0;
    for path in paths.filter(|path| path.extension().is_some_and(|ending| ending == "csv")) {
        let mut reader = csv::ReaderBuilder::new().flexible(true).from_path(path).unwrap();
        let mut record = csv::ByteRecord::new();
        while reader.read_byte_record(&mut record).unwrap() {
            cells += record.len();
        }
    }
    cells
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("CROSSCLEAR_CASE").map(PathBuf::from).unwrap_or_else(|| {
        write_case(&ordinary_day(1000, 1), scratch.path()).unwrap();
        scratch.path().to_owned()
    });
    let stages = LazyLock::new(|| Stages::new(&read_case(&folder).unwrap()));
    let solve = || (0..stages.hours()).for_each(|hour| stages.solve_natively(hour));

    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    criterion
        .bench_function("bare-csv", |bench| bench.iter(|| bare_pass(&folder)))
        .bench_function("reading", |bench| bench.iter(|| read_case(&folder).unwrap()))
        .bench_function("routing", |bench| bench.iter(|| stages.route()))
        .bench_function("solving", |bench| bench.iter(solve))
        .bench_function("pricing", |bench| bench.iter(|| stages.price()))
        .bench_function("writing", |bench| bench.iter(|| stages.write()))
        .final_summary();
}
