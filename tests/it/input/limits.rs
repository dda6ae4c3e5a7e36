//! Past a limit, the answer is a message.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{Cursor, Write};

use rust_xlsxwriter::Worksheet;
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
fn a_series_has_more_room_than_a_day() {
    let desk = tempfile::tempdir().unwrap();
    let run = |line: &str| {
        let mut command = crate::support::crossclear();
        let output = command.current_dir(&desk).args(line.split(' ')).output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    run("generate --days 2 --bids 5 --hours 1 --series --out series");
    let bids = desk.path().join("series/bids.csv");
    let rows = std::fs::read_to_string(&bids).unwrap();
    let check = |blank_lines| {
        std::fs::write(&bids, rows.clone() + &"\n".repeat(blank_lines)).unwrap();
        run("check series --date 2027-01-15")
    };
    assert_eq!(check(2_000_001).0, Some(0));
    let (_, refusal) = check(12_000_001);
    assert!(refusal.contains("12000000 rows") && refusal.contains("split the series"), "{refusal}");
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

#[test]
fn the_files_of_a_folder_share_the_limits_of_one() {
    let folder = |content: &str| {
        let day = Day::new().without("bids.csv").within("bids/a.csv", format!("{HEADER}{BIDS}"));
        day.within("bids/b.csv", content).within("bids/c.csv", content)
    };
    folder(&"x\n".repeat(1_000_000)).assert_refused(&["bids/: ", "limit of 2000000 rows"]);

    // Files that are left out have been read all the same.
    let day = folder("PK\x03\x04");
    let grow = |name, mib: u64| {
        let file = File::options().write(true).open(day.path().join(name)).unwrap();
        file.set_len(mib << 20).unwrap();
    };
    grow("bids/b.csv", 129);
    day.assert_accepted(&["bids/b.csv", "limit of 128 MiB", "admitted: 2"]);
    grow("bids/b.csv", 64);
    grow("bids/c.csv", 64);
    day.assert_refused(&["bids/: ", "together past the limit of 128 MiB"]);
}

#[test]
fn pages_and_xml_keep_to_the_limits_of_a_workbook() {
    let saved = |text: String| Day::new().without("bids.csv").file("bids.xls", text);
    let rows = format!("{HEADER}{BIDS}").replace(',', "<td>").replace('\n', "<tr><td>");
    let page = |rows: &str| saved(format!("<table><tr><td>{rows}</table>"));
    page(&rows.replace("Volga", &"я".repeat(5000))).assert_accepted(&["S1 is rejected", "1000"]);
    page(&format!("{rows}{}", "x<td colspan=999><td>x<tr><td>".repeat(8000)))
        .assert_refused(&["limit of 8000000 cells"]);

    let flat = |tables: &str| {
        saved(format!("<?xml version=\"1.0\"?><office:document>{tables}</office:document>"))
    };
    flat(&"<table:table table:name=\"a\"></table:table>".repeat(257))
        .assert_refused(&["limit of 256 sheets"]);
    flat(
        "<table:table table:name=\"a\"><table:table-row table:number-rows-repeated=\"2000001\">\
         <table:table-cell office:value-type=\"string\"><text:p>x</text:p></table:table-cell>\
         </table:table-row></table:table>",
    )
    .assert_refused(&["limit of 2000000 rows"]);

    let book = |cells: &str| {
        saved(format!(
            "<Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\"><Style ID=\"a\">\
             <NumberFormat Format=\"0%\"/></Style><Worksheet Name=\"a\"><Row>{cells}</Row></Worksheet></Workbook>"
        ))
    };
    book(&"<Cell StyleID=\"a\"><Data Type=\"Number\">1</Data></Cell>".repeat(100_001))
        .assert_refused(&["limit of 100000 number formats"]);
}

#[test]
fn sheets_and_notes_are_limited() {
    let sheets = (0..257).map(|_| Worksheet::new());
    saved("bids.xlsx", sheets).assert_refused(&["limit of 256 sheets"]);
    let notes: String = (0..=10_000).map(|number| format!("* see the letter {number}\n")).collect();
    Day::new().bids(&notes).assert_refused(&["limit of 10000 notes"]);
}
