//! What the fuzz targets reach into. It is no part of the public API and may change at any time.

mod bundle;

use std::sync::LazyLock;

pub use crate::input::probe::headers;
pub use crate::tables::read::probe::{numbers, times};

use crate::auction::Auction;
use crate::auction::case::Case;
use crate::auction::clearing::{Settings, clear};
use crate::base::error::Error;
use crate::base::text::Lang;
use crate::folder::manifest::Manifest;
use crate::input::probe::cases;
use crate::input::{CaseFiles, read_case};
use crate::results::tables;

/// The case whose results and proofs are fuzzed.
static CASE: LazyLock<Case> = LazyLock::new(|| {
    let files = CaseFiles::from_bytes([
        ("market.toml", include_str!("../../testcases/worked/minimum-volume/market.toml")),
        ("bids.csv", include_str!("../../testcases/worked/minimum-volume/bids.csv")),
        ("capacity.csv", include_str!("../../testcases/worked/minimum-volume/capacity.csv")),
    ]);
    files.read().expect("the worked case is valid").case
});

/// The files of a case or of a series, each under a line `==> NAME <==`.
pub fn tables(bytes: &[u8]) {
    open_auctions(bundle::split(bytes));
}

/// As [`tables`], but files such as `bids.ods/content.xml` are first zipped into their workbook,
/// so that a change to the XML gets past the checksums.
pub fn files(bytes: &[u8]) {
    open_auctions(bundle::zip_workbooks(bundle::split(bytes)));
}

fn open_auctions(files: Vec<bundle::File>) {
    for case in cases(files) {
        if let Ok(auction) = Auction::open(&case) {
            assert!(auction.problem(0).bids.len() <= auction.admission.ranked.len());
        }
    }
}

/// A manifest; or a result's tables and its proof, with a form feed after each.
pub fn results(bytes: &[u8]) {
    let _ = Manifest::parse(bytes);
    if let Ok(verdict) = crate::audit::verify_bytes(&CASE, bytes) {
        assert!(!verdict.describe(Lang::En).is_empty());
    }
}

/// A proof, which is checked against a right result.
pub fn proofs(bytes: &[u8]) {
    static TABLES: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let clearing = clear(&CASE, &Settings::default()).expect("the worked case clears");
        let render =
            |table| tables::render_in_pieces(table, &clearing, Default::default()).concat();
        tables::TABLES.iter().flat_map(|table| [render(table), vec![0x0c]]).flatten().collect()
    });
    let _ = crate::audit::verify_bytes(&CASE, &[&TABLES, bytes].concat());
}

/// All that `check` does, for the benchmark of reading: the number of admitted bids.
pub fn check(folder: &std::path::Path) -> Result<usize, Error> {
    Ok(Auction::open(&read_case(folder)?)?.admission.ranked.len())
}
