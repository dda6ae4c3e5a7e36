//! Past a limit, the answer is a message.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::workbooks::{saved, sheet};
use super::{BIDS, Day, GRID, HEADER, TERMS};

pub fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn files_rows_and_zones_are_limited() {
    let day = Day::new();
    File::create(day.path().join("bids.csv")).unwrap().set_len(129 << 20).unwrap();
    day.assert_refused(&["bids.csv", "limit of 128 MiB"]);
    Day::new().bids(&"x\n".repeat(2_000_001)).assert_refused(&["limit of 2000000 rows"]);
    Day::new().keys(&"#\n".repeat(1 << 20)).assert_refused(&["market.toml", "limit of 1 MiB"]);
    let zones: String = (0..499).map(|id| format!("[[zone]]\nid = {id}\nstate = {id}\n")).collect();
    Day::new()
        .file("market.toml", format!("{TERMS}{GRID}{zones}"))
        .assert_refused(&["limit of 500 zones"]);
}

#[test]
fn only_plain_files_are_read() {
    Day::new()
        .file("market.toml", format!("{TERMS}topology = \".\""))
        .assert_refused(&["not a plain file"]);
}

#[test]
fn thirty_states_all_linked_have_too_many_routes() {
    let (mut market, mut capacity) = (TERMS.to_owned(), "from,to,hour,capacity\n".to_owned());
    for a in 0..30 {
        writeln!(market, "[[zone]]\nid = {a}\nstate = {a}").unwrap();
        for b in 0..a {
            writeln!(market, "[[section]]\nid = \"{b}-{a}\"\nzones = [{a}, {b}]").unwrap();
            writeln!(capacity, "{a},{b},,1\n{b},{a},,1").unwrap();
        }
    }
    let bids = format!("{HEADER}B,P,buy,0,2027-01-14T08:00:00,1,1,,yes,0-1,1\n");
    let day = Day::new()
        .file("market.toml", market)
        .file("capacity.csv", capacity)
        .file("bids.csv", bids);
    day.assert_refused(&["too many routes"]);
}

#[test]
fn a_flood_of_faults_is_cut_to_a_few_of_each_kind() {
    let rows =
        format!("from,to,hour,capacity\n{}RU,BY,,-1\nBY,RU,,1\n", "UA,RU,,1\n".repeat(20_000));
    let day = Day::new().file("capacity.csv", rows);
    day.assert_refused(&["is negative", "20001 faults in all"]);
    assert!(day.check(&[]).1.lines().count() < 20);
}

#[test]
fn a_small_workbook_cannot_unfold_without_bound() {
    let ods = |rows: u32, columns: u32, text: &str| {
        let content = format!(
            "<office:document-content><table:table table:name=\"bids\"><table:table-row table:number-rows-repeated=\"{rows}\">\
             <table:table-cell table:number-columns-repeated=\"{columns}\" office:value-type=\"string\"><text:p>{text}</text:p>\
             </table:table-cell></table:table-row></table:table></office:document-content>"
        );
        let parts = [
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("content.xml", &content),
        ];
        Day::new().without("bids.csv").file("bids.ods", zipped(&parts))
    };
    ods(1_000_000, 90, "x").assert_refused(&["limit of 8000000 cells"]);
    ods(100_000, 10, "<text:s text:c=\"30000\"/>").assert_refused(&["unpacked"]);

    let mut claims_much = zipped(&[("xl/workbook.xml", "<workbook/>")]);
    let entry = claims_much.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    claims_much[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    Day::new().without("bids.csv").file("bids.xlsx", claims_much).assert_refused(&["unpacked"]);

    let mut sparse = sheet("bids", BIDS);
    sparse.write_column(1, 16_383, ["x"; 2000]).unwrap();
    saved("bids.xlsx", [sparse]).assert_refused(&["limit of 30000000 cells"]);
}
