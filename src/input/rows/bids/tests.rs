//! Batches and threads change nothing. In batches of one row, every head is read in full.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::*;
use crate::auction::case::{Book, Scope};
use crate::input::CaseFiles;
use crate::input::market_file::conventions;
use crate::input::schema::BIDS;
use crate::tables::read::{BATCH_ROWS, Folder, Stated, Tables};

const HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price";

/// Mostly the first, so that some bids are valid.
fn mostly(usual: &'static str, others: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop_oneof![25 => Just(usual), 1 => select(others)].prop_map(str::to_owned)
}

/// Rows with one head.
fn run() -> impl Strategy<Value = String> {
    let id = prop_oneof![9 => "[A-L]", 1 => mostly("", &["#N/A", "Total"])];
    let head = [
        mostly("P", &["Q", "", " P", "\"P\"", "\"P", "5"]).boxed(),
        mostly("sell", &["buy", "Sell", "", "side"]).boxed(),
        mostly("RU-1", &["BY", "XX", ""]).boxed(),
        mostly("2027-01-14T08:00:00", &["14.01.2027 8:00", "2027-01-14T08:00:01", ""]).boxed(),
    ];
    let rest = [
        (0..40_u32).prop_map(|hour| (hour % 25).to_string()).boxed(),
        mostly("10", &["10.0", " 5", "-1", "0.0001", "ten", ""]).boxed(),
        mostly("", &["-", "2", "20"]).boxed(),
        mostly("yes", &["no", "maybe"]).boxed(),
        mostly("RU1-BY", &["RU1-KZW", "XX"]).boxed(),
        mostly("1200", &["-5.5", "1.234", "1,5", "1200,", ""]).boxed(),
    ];
    let between =
        mostly("", &["\n", HEADER, "Total,,,,,,30,,,,", "BID,Participant,Side,Zone,Submitted at"]);
    (id, head, prop::collection::vec(rest, 1..4), between).prop_map(|(id, head, rows, between)| {
        let rows = rows.iter().map(|rest| format!("{id},{},{}\n", head.join(","), rest.join(",")));
        rows.collect::<String>() + &between + "\n"
    })
}

/// The book and all that was said of it; `None` where the table does not open.
fn read(scope: Scope, text: &str, batch_rows: usize) -> Option<(usize, String)> {
    let (conventions, mut findings) =
        (conventions(scope.terms, Stated::default()), Findings::default());
    let tables =
        Tables::open(&Folder::in_memory([("bids.csv", text)]), &conventions, &mut findings);
    let reader = Reader { table: tables.get(&BIDS)?, scope, flawed_dates: None, sender: None };
    let mut batches = reader.batches(batch_rows, &mut findings);
    let book = Book::gather(scope, None, Vec::new(), &mut batches, &mut findings.faults);
    Some((book.bids.len(), format!("{book:?} {findings:?}")))
}

#[test]
fn any_batches_on_any_threads_give_one_book_and_the_same_faults() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/testcases/eaeu-day");
    let (terms, topology, _) = CaseFiles::folder(folder).read_market().unwrap();
    let scope = Scope { terms: &terms.unwrap(), topology: &topology };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let valid_bids = std::cell::Cell::new(0);
    let outcome = runner.run(&(prop::collection::vec(run(), 1..20), 2..9_usize), |(runs, size)| {
        let text = format!("{HEADER}\n{}", runs.concat());
        let row_by_row = read(scope, &text, 1);
        prop_assert_eq!(&read(scope, &text, BATCH_ROWS), &row_by_row);
        prop_assert_eq!(&pool.install(|| read(scope, &text, size)), &row_by_row);
        valid_bids.set(valid_bids.get() + row_by_row.map_or(0, |(bids, _)| bids));
        Ok(())
    });
    outcome.unwrap();
    assert!(valid_bids.get() > 200, "only {} bids were valid", valid_bids.get());
}
