//! Workbooks. Those that LibreOffice wrote are under `testcases/as-saved/`.

use std::fs;

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::{BIDS, Day, HEADER};
use crate::support::testcase;

/// A sheet of bids, with numbers as numbers.
pub fn sheet(name: &str, rows: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, line) in (0..).zip(format!("{HEADER}{rows}").lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    sheet
}

pub fn saved(file: &str, sheets: impl IntoIterator<Item = Worksheet>) -> Day {
    let mut book = Workbook::new();
    sheets.into_iter().for_each(|sheet| book.push_worksheet(sheet));
    Day::new().without("bids.csv").file(file, book.save_to_buffer().unwrap())
}

#[test]
fn the_sheet_is_chosen_by_name_or_by_header() {
    let old = || sheet("old", &BIDS.replace(",60,", ",7,"));
    let hidden = |mut sheet: Worksheet| {
        sheet.set_hidden(true);
        sheet
    };
    assert_eq!(saved("bids.xlsx", [old(), sheet("Заявки", BIDS)]).volume(), 60.into());
    assert_eq!(
        saved("bids.xlsx", [Worksheet::new(), hidden(old()), sheet("new", BIDS)]).volume(),
        60.into()
    );
    saved("bids.xlsx", [old(), sheet("new", BIDS)])
        .assert_refused(&["bids.xlsx[old] and bids.xlsx[new]"]);
    saved("case.xlsx", [old(), hidden(sheet("bids", BIDS))]).assert_accepted(&["hidden"]);
    saved("case.xlsx", [sheet("bids", BIDS), sheet("tarifs", "")])
        .assert_refused(&["case.xlsx[tarifs]"]);
    saved("bids.xlsx", [sheet("bids", BIDS), sheet("tariffs", "")])
        .assert_accepted(&["\"tariffs\" is not read"]);
    assert_eq!(saved("bids.csv", [sheet("renamed", BIDS)]).volume(), 60.into());
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let mut bids =
        sheet("bids", &format!("{BIDS},Minsk,buy,BY,2027-01-14T08:01:00,2,60,,yes,RU-BY,2000"));
    bids.merge_range(2, 0, 3, 0, "B1", &Format::new()).unwrap();
    saved("bids.xlsx", [bids]).assert_accepted(&["admitted: 2, rejected: 0"]);
}

#[test]
fn a_formula_counts_by_its_stored_value() {
    let with_minimum = |result: &str| {
        let mut bids = sheet("bids", BIDS);
        bids.set_formula_result_default("");
        bids.write_formula(1, 7, Formula::new("=IF(G2>0,G2*0.7,\"\")").set_result(result)).unwrap();
        saved("bids.xlsx", [bids])
    };
    assert_eq!(with_minimum("70.00000000000001").volume(), 0.into());
    with_minimum("70.00000000000001").assert_accepted(&["rejected: 0"]);
    with_minimum("#REF!").assert_accepted(&["line 2, column min_volume", "#REF!"]);
    with_minimum("").assert_accepted(&["rejected: 0"]);

    // Libraries that write workbooks store a formula without working it out.
    let day = with_minimum("70");
    let mut book =
        zip::ZipArchive::new(fs::File::open(day.path().join("bids.xlsx")).unwrap()).unwrap();
    let mut parts = Vec::new();
    for index in 0..book.len() {
        let name = book.name_for_index(index).unwrap().unwrap().to_string();
        let text = std::io::read_to_string(book.by_index(index).unwrap()).unwrap();
        parts.push((name, text.replace("<v>70</v>", "")));
    }
    let parts: Vec<_> = parts.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    day.file("bids.xlsx", super::limits::zipped(&parts))
        .assert_accepted(&["line 2, column min_volume", "a formula with no value"]);
}

#[test]
fn a_stray_cell_far_away_costs_nothing() {
    let mut bids = sheet("bids", BIDS);
    bids.write(1, 16_383, "note").unwrap().write(1_048_575, 0, " ").unwrap();
    assert_eq!(saved("bids.xlsx", [bids]).volume(), 60.into());
}

#[test]
fn a_damaged_workbook_is_a_fault_and_no_panic() {
    for format in ["xlsx", "xls", "ods"] {
        let folder = testcase(&format!("as-saved/libreoffice-{format}"));
        let name = format!("case.{format}");
        let bytes = fs::read(folder.join(&name)).unwrap();
        let day = || {
            Day::new()
                .without("bids.csv")
                .without("capacity.csv")
                .file("market.toml", fs::read(folder.join("market.toml")).unwrap())
        };
        day().file(&name, &bytes[..bytes.len() / 2]).assert_refused(&["cannot be read"]);
        for at in (0..bytes.len() - 4).step_by(bytes.len() / 15) {
            let mut damaged = bytes.clone();
            damaged[at..at + 4].fill(0xff);
            let (status, said) = day().file(&name, damaged).check(&[]);
            assert!(
                matches!(status, 0 | 2) && !said.contains("panicked"),
                "{name} at {at}: {said}"
            );
        }
    }
}

#[test]
fn a_panic_in_the_library_shows_only_as_a_fault() {
    let mut bytes = fs::read(testcase("as-saved/libreoffice-xls").join("case.xls")).unwrap();
    // A record of one merged cell now claims 255.
    let record = bytes.windows(6).position(|own| own == b"\xe5\0\x0a\0\x01\0").unwrap();
    bytes[record + 4] = 0xff;
    let day = Day::new().without("bids.csv").file("bids.xls", bytes);
    day.assert_refused(&["bids.xls: the workbook cannot be read (it is damaged)"]);
    let (_, said) = day.check(&[]);
    assert!(!said.contains("panicked"), "{said}");
}
