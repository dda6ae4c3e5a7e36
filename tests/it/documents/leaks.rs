//! Nobody's bids reach anybody else.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{BIDS, Day, EVERY_DOCUMENT, contents, files_in};

fn published(bids: &str) -> Day {
    let day = Day::new(bids);
    day.clear(&[&EVERY_DOCUMENT[..], &["--format", "csv,xlsx,json"]].concat());
    day
}

/// The text of every file of the result whose path starts so.
fn document(day: &Day, start: &str) -> BTreeMap<PathBuf, String> {
    let files = files_in(&day.out(), "*").into_iter();
    let named = files.map(|path| (path.strip_prefix(day.out()).unwrap().to_owned(), path));
    let wanted = named.filter(|(name, _)| name.to_string_lossy().starts_with(start));
    let document: BTreeMap<_, _> = wanted.map(|(name, path)| (name, contents(&path))).collect();
    assert!(!document.is_empty(), "{start}");
    document
}

fn assert_lacks(day: &Day, start: &str, secrets: &[&str]) {
    for secret in secrets {
        assert!(day.text("report.html").contains(secret), "{secret} is no secret of this day");
        for (name, text) in document(day, start) {
            assert!(!text.contains(secret), "{} holds {secret}", name.display());
        }
    }
}

#[test]
fn no_document_names_what_its_reader_may_not_see() {
    let day = published(BIDS);
    let book = ["lot-a", "lot-b", "lot-c", "lot-d", "lot-e", "7777.77", "1389", "Delta"];
    assert_lacks(&day, "registrar", &book);
    assert_lacks(&day, "public/", &[&book[..], &["Alpha", "Beta", "Gamma", "40612.5"]].concat());
    let others = ["lot-a", "lot-c", "lot-d", "7777.77", "1389", "Gamma", "Delta"];
    assert_lacks(&day, &day.statement("Beta"), &others);
}

/// Whatever a document said of these bids, in whatever encoding, would differ between the two days.
#[test]
fn bids_that_change_no_deal_change_no_byte_of_others_documents() {
    let changed = BIDS
        .replace("lot-a", "renamed")
        .replace("1,100,,yes,AB,1000", "1,123,7,yes,AB,1000")
        .replace("BC,1400", "BC,1450")
        .replace("08:02:00", "07:00:00")
        .replace("Delta", "Epsilon")
        .replace("7777.77", "8888")
        .replacen("price\n", "price\nearly,Zeta,buy,B,2027-01-14T06:00:00,2,9,,no,AB,3\n", 1);
    let (first, second) = (published(BIDS), published(&changed));
    for start in ["public/", "registrar", &first.statement("Beta")] {
        assert!(document(&first, start) == document(&second, start), "{start} differs");
    }
    for start in ["report.html", "result", &first.statement("Gamma")] {
        assert!(document(&first, start) != document(&second, start), "{start} is the same");
    }
}

#[test]
fn a_bid_that_two_participants_claim_is_in_neither_statement() {
    let day = published(&BIDS.replace("lot-d", "lot-c"));
    assert!(day.text("rejections.csv").contains("lot-c"));
    assert_lacks(&day, "statements/", &["lot-c"]);
}
