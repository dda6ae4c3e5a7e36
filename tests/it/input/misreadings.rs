//! Evidence of a misread file that lies across its rows, or outside its cells.

use std::fs::{self, File};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

use super::notes::assert_silent;
use super::{BIDS, Day, HEADER};

fn with_bids(text: impl AsRef<[u8]>) -> Day {
    Day::new().file("bids.csv", text)
}

/// The bids with one more column.
fn with_column(bids: &str, name: &str, cells: [&str; 2]) -> Day {
    let lines = HEADER.lines().chain(bids.lines()).zip([name, cells[0], cells[1]]);
    with_bids(lines.map(|(line, cell)| format!("{line},{cell}\n")).collect::<Vec<_>>().concat())
}

/// A sheet of the bids under each name.
fn workbook(names: &[&str], alter: impl Fn(&mut Worksheet)) -> Day {
    let mut book = Workbook::new();
    for name in names {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(HEADER.lines().chain(BIDS.lines())) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
        alter(sheet);
    }
    Day::new().without("bids.csv").file("bids.xlsx", book.save_to_buffer().unwrap())
}

#[test]
fn a_fault_that_half_of_the_bidders_share_refuses_the_file() {
    let dated = |id: u32, name: &str| format!("X{id},{name},buy,BY,14.01.2027,1,1,,yes,RU-BY,5\n");
    Day::new().bids(&(dated(1, "Brest") + &dated(2, "Gomel"))).assert_refused(&[
        "2 of 4 participants",
        "line 4",
        "a date with no time",
    ]);
    let of_one: Vec<_> = (0..9).map(|id| dated(id, "Brest")).collect();
    Day::new().bids(&of_one.concat()).assert_accepted(&["admitted: 2, rejected: 9"]);
}

#[test]
fn times_of_day_in_a_column_of_their_own_refuse_the_file() {
    let midnights = BIDS.replace("08:00", "00:00").replace("08:01", "00:00");
    let day = with_column(&midnights, "Время", ["8:00", "8:01"]);
    day.assert_refused(&["submitted_at holds only dates", "\"Время\""]);
    assert_silent(&day.keys("ignore = [\"Время\"]"));
    with_column(BIDS, "Время", ["8:00", "8:01"]).assert_accepted(&["\"Время\" is not read"]);
    with_column(BIDS, "offset", ["+05:00"; 2]).assert_refused(&["names a time zone"]);
}

#[test]
fn several_days_under_an_unknown_header_refuse_the_file() {
    with_column(BIDS, "Күні", ["15.01.2027", "16.01.2027"]).assert_refused(&[
        "line 3",
        "\"Күні\"",
        "2027-01-16",
        "delivery_date",
    ]);
    for (name, cells) in [
        ("Күні", ["15.01.2027"; 2]),
        ("Checked", ["13.01.2027", "14.01.2027"]),
        ("Valid until", ["15.01.2027", "16.01.2027"]),
    ] {
        with_column(BIDS, name, cells).assert_accepted(&["is not read", "admitted: 2"]);
    }
}

#[test]
fn a_file_that_was_joined_on_is_found_in_any_form() {
    let first = format!("{HEADER}{BIDS}");
    with_bids(format!("{}{first}", first.trim_end())).assert_refused(&["line 3", "header"]);
    let kazakh = "Өтінім,Қатысушы,Бағыт,Аймақ,Уақыты,Сағат,Көлем,Ең аз,Ішінара,Қима,Баға\n";
    Day::new().bids(&format!("{kazakh}{BIDS}")).assert_refused(&["line 4", "header"]);
    let tabbed = first.replace(',', "\t");
    let utf16 = tabbed.encode_utf16().flat_map(u16::to_le_bytes);
    with_bids(Vec::from_iter(first.repeat(9).bytes().chain(utf16))).assert_refused(&["encoding"]);
}

#[test]
fn garbled_names_are_found_between_the_rows_that_are_sampled() {
    let row = |id: u32| {
        let name =
            [(5, "Ñâåò"), (7, "яРЕОЭ")].iter().find(|own| own.0 == id).map_or("P", |own| own.1);
        format!("X{id},{name},buy,BY,2027-01-14T08:01:00,1,1,,yes,RU-BY,5\n")
    };
    Day::new()
        .bids(&Vec::from_iter((0..600).map(row)).concat())
        .assert_refused(&["Ñâåò", "garbled"]);
}

#[test]
fn the_names_of_sheets_and_files_are_accounted_for() {
    workbook(&["Объёмы в кВт·ч"], |_| ()).assert_refused(&["the sheet's name", "кВт·ч"]);
    assert_silent(&workbook(&["Утренняя выгрузка"], |_| ()));
    workbook(&["bids", "Списки"], |_| ()).assert_accepted(&["\"Списки\" is not read"]);
    let sent = |name: &str| {
        let day = Day::new().without("bids.csv");
        fs::create_dir(day.path().join("bids")).unwrap();
        day.file(&format!("bids/{name}.csv"), format!("{HEADER}{BIDS}"))
    };
    sent("Волга, в кВтч").assert_accepted(&["the file's name", "admitted: 2"]);
    assert_silent(&sent("Евро Свет"));
}

#[test]
fn a_time_zone_in_a_cell_s_format_is_held_against_its_column() {
    let shown = |zone: &str| {
        let format = Format::new().set_num_format(format!("dd.mm.yyyy hh:mm\" {zone}\""));
        let time = ExcelDateTime::parse_from_str("2027-01-14T08:00:00").unwrap();
        workbook(&["bids"], |sheet| _ = sheet.write_with_format(1, 4, &time, &format).unwrap())
    };
    shown("UTC+5").assert_refused(&["names a time zone", "UTC+5"]);
    assert_silent(&shown("МСК"));
}

#[test]
fn a_spare_row_may_hold_an_hour_and_zeros() {
    assert_silent(&Day::new().bids(",,,,,1,0,0,yes,,0\n,,,,,2,0,0,yes,,0\n"));
}

#[test]
fn the_limit_on_a_file_holds_for_a_folder() {
    let day = Day::new().without("bids.csv");
    fs::create_dir(day.path().join("bids")).unwrap();
    for name in ["bids/a.xlsx", "bids/b.xlsx"] {
        fs::write(day.path().join(name), b"PK\x03\x04").unwrap();
        let file = File::options().write(true).open(day.path().join(name)).unwrap();
        file.set_len(65 << 20).unwrap();
    }
    day.assert_refused(&["together past the limit of 128 MiB"]);
}
