//! From bytes to cells: formulas, formats, code pages, consoles and files that only pose as workbooks.

use encoding_rs::{KOI8_R, WINDOWS_1251, WINDOWS_1252};
use rust_xlsxwriter::{Format, Formula, Worksheet};

use super::limits::zipped;
use super::workbooks::{saved, sheet};
use super::{BIDS, Day, HEADER};

/// Both bids are read as they stand in `BIDS`, and nothing draws a warning.
#[track_caller]
fn assert_clean(day: &Day) {
    let (status, said) = day.check(&[]);
    assert!(
        status == 0 && said.contains("admitted: 2, rejected: 0") && !said.contains("warning"),
        "{said}"
    );
    assert_eq!(day.volume(), 60.into());
}

fn workbook(change: impl FnOnce(&mut Worksheet)) -> Day {
    let mut bids = sheet("bids", BIDS);
    change(&mut bids);
    saved("bids.xlsx", [bids])
}

fn formulas(cells: &[(u32, u16, &str, &str)]) -> Day {
    workbook(|bids| {
        for &(row, column, formula, result) in cells {
            bids.write_formula(row, column, Formula::new(formula).set_result(result)).unwrap();
        }
    })
}

fn bids_as(name: &str, content: impl AsRef<[u8]>) -> Day {
    Day::new().without("bids.csv").file(name, content)
}

fn with_bids(from: &str, to: &str) -> Day {
    bids_as("bids.csv", format!("{HEADER}{}", BIDS.replace(from, to)))
}

/// The header and the bids, with each cell and each row wrapped.
fn marked_up(cell: impl Fn(&str) -> String, row: impl Fn(String) -> String) -> String {
    format!("{HEADER}{BIDS}")
        .lines()
        .map(|line| row(line.split(',').map(&cell).collect()))
        .collect()
}

/// With the seller's price or time replaced by a cell of its own.
fn ods(settings: &str, replaced: &str, own: &str) -> Day {
    let cell = |text: &str| match text == replaced {
        true => format!("<table:table-cell {own}</table:table-cell>"),
        false => format!(
            "<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"
        ),
    };
    let rows = marked_up(cell, |cells| format!("<table:table-row>{cells}</table:table-row>"));
    let content = format!(
        "<office:spreadsheet>{settings}<table:table table:name=\"a\">{rows}</table:table></office:spreadsheet>"
    );
    bids_as("bids.ods", zipped(&[("content.xml", &content)]))
}

#[test]
fn formulas_that_hold_placeholders_refuse_the_file() {
    let phrases = ["line 2, column price", "never calculated"];
    formulas(&[(1, 10, "=2000*1.2", "0")]).assert_refused(&phrases);
    formulas(&[(1, 10, "=MAX(G2,1000)", "0")]).assert_refused(&phrases);
    let stored = "table:formula=\"of:=[.F2]\" office:value-type=\"float\" office:value=\"0\">";
    ods("", "1000", stored).assert_refused(&phrases);
}

#[test]
fn a_calculated_zero_and_a_placeholder_that_is_not_read_are_harmless() {
    assert_clean(&formulas(&[(1, 7, "=G2-100", "0")]));
    let stored = "table:formula=\"of:=MAX(0;-1)\" office:value-type=\"float\" office:value=\"0\"><text:p>0</text:p>";
    assert_clean(&ods("", "1000", stored));
    assert_eq!(formulas(&[(1, 11, "=G2*K2", "0")]).volume(), 60.into());
}

#[test]
fn a_placeholder_among_results_is_named() {
    formulas(&[(1, 10, "=500*2", "0"), (2, 10, "=1000*2", "2000")]).assert_accepted(&[
        "line 2, column price",
        "no value",
        "rejected: 1",
    ]);
    formulas(&[(1, 10, "=MAX(1,2)", "0"), (2, 10, "=1000*2", "2000")])
        .assert_accepted(&["line 2, column price", "may be a placeholder"]);
}

#[test]
fn a_date_with_no_time_is_never_midnight() {
    for date in ["2027-01-14", "14.01.2027", "46401", "46401.0"] {
        with_bids("2027-01-14T08:00:00", date).assert_accepted(&[
            date,
            "a date with no time",
            "rejected: 1",
        ]);
    }
    let with_format = |code: &str| {
        let format = Format::new().set_num_format(code);
        workbook(|bids| {
            bids.write_column_with_format(1, 4, [46_401; 2], &format).unwrap();
        })
    };
    with_format("dd.mm.yyyy").assert_refused(&["a date with no time"]);
    with_format("0").assert_refused(&["a date with no time"]);
    assert_clean(&with_format("dd.mm.yyyy hh:mm"));
}

#[test]
fn times_at_the_edge_of_the_gate_are_read_exactly() {
    let gate = "gate_opens = 2027-01-14T00:00:00";
    for time in ["2027-01-13 24:00:00", "13.01.2027 24:00", "2027-01-13T23:59:59.99999993015080690"]
    {
        assert_clean(&with_bids("2027-01-14T08:00:00", time).keys(gate));
    }
    let epoch = "<table:null-date table:date-value=\"1904-01-01\"/>";
    let serial = "office:value-type=\"float\" office:value=\"44939.25\">";
    assert_clean(&ods(epoch, "2027-01-14T08:00:00", serial).keys(gate));
    ods("", "2027-01-14T08:00:00", serial).keys(gate).assert_accepted(&["rejected: 1"]);
}

#[test]
fn an_hour_may_have_a_label() {
    for hour in ["H01", "Ч1", "Н1", "час 1", "1-й час", "Hour_1", "1 ч.", "HE01", "1-сағат"]
    {
        assert_clean(&with_bids(":00,1,100", &format!(":00,{hour},100")));
    }
    for hour in ["Q1", "H", "HH1", "h1.5"] {
        with_bids(":00,1,100", &format!(":00,{hour},100")).assert_accepted(&["rejected: 1"]);
    }
}

#[test]
fn an_unquoted_currency_does_not_make_a_date() {
    let format = Format::new().set_num_format("#,##0.00 RUB");
    assert_clean(&workbook(|bids| {
        bids.write_column_with_format(1, 10, [1000, 2000], &format).unwrap();
    }));
}

#[test]
fn only_numbers_spread_over_the_columns_that_they_are_merged_across() {
    let plain = Format::new();
    let day = workbook(|bids| {
        bids.merge_range(1, 6, 1, 7, "100", &plain).unwrap();
        bids.merge_range(3, 0, 3, 7, "Итого", &plain).unwrap();
    });
    day.assert_accepted(&["admitted: 2, rejected: 0", "totals row"]);
    assert_eq!(day.volume(), 0.into());
}

#[test]
fn hidden_rows_and_columns_are_read_and_named() {
    let day = workbook(|bids| {
        bids.set_row_hidden(2).unwrap().set_column_hidden(10).unwrap();
    });
    day.assert_accepted(&[
        "line 3: the row is hidden",
        "hidden columns are read all the same: price",
    ]);
    assert_eq!(day.volume(), 60.into());
    assert_clean(&workbook(|bids| {
        bids.set_row_hidden(9).unwrap().set_column_hidden(7).unwrap();
    }));
}

#[test]
fn a_name_keeps_its_quotes() {
    for (written, name) in [
        ("\"Луч\" ТОО", "\"Луч\" ТОО"),
        ("\"ТОО \"Луч\"\"", "ТОО \"Луч\""),
        ("\"А\" и \"Б\"", "\"А\" и \"Б\""),
    ] {
        let funds = format!("participant,free_funds\n\"{}\",1000000\n", name.replace('"', "\"\""));
        assert_clean(&with_bids("Minsk", written).file("collateral.csv", funds));
    }
}

#[test]
fn a_code_page_is_refused_until_it_is_stated() {
    let cases: [(&[u8], _, _); 3] = [
        (b"\xcd\xa2\xf0", "KZ-1048", "Нұр"),
        (b"\xcd\xb1\xf0", "PT154", "Нұр"),
        (&KOI8_R.encode("ВОСТОК").0, "KOI8-R", "ВОСТОК"),
    ];
    for (bytes, code_page, name) in cases {
        let text = format!("{HEADER}{}", BIDS.replace("Volga", "*").replace("Minsk", "*"));
        let bids = text.split('*').map(str::as_bytes).collect::<Vec<_>>().join(bytes);
        let day = bids_as("bids.csv", bids)
            .file("collateral.csv", format!("participant,free_funds\n{name},1000000"));
        day.assert_refused(&["line 2", &format!("with \"{code_page}\" the text has \"{name}\"")]);
        assert_clean(&day.keys(&format!("encoding = \"{code_page}\"")));
    }
}

#[test]
fn a_file_in_windows_1251_is_not_garbled_by_the_code_page_of_another() {
    let funds = WINDOWS_1251.encode("participant,free_funds\nМинск,1000000").0;
    let bids = format!("{HEADER}{}", BIDS.replace("Minsk", "Минск"));
    let day = bids_as("bids.csv", KOI8_R.encode(&bids).0).file("collateral.csv", funds);
    assert_clean(&day.keys("encoding = \"koi8-r\""));
}

#[test]
fn text_that_was_saved_garbled_is_named() {
    for encoding in [WINDOWS_1251, WINDOWS_1252] {
        let garbled = |text: &str| encoding.decode(text.as_bytes()).0.into_owned();
        let bids = format!("{HEADER}{BIDS}").replace("Volga", "Волга");
        bids_as("bids.csv", garbled(&bids)).assert_accepted(&["line 2", "is garbled"]);
        bids_as("bids.csv", garbled(&bids.replace("Minsk", "Минск")))
            .assert_refused(&["is garbled"]);
        let capacity = garbled("из зоны,в зону,час,пропускная способность\nRU,BY,,5\nBY,RU,,5\n");
        Day::new().file("capacity.csv", capacity).assert_refused(&["line 1", "is garbled"]);
    }
}

#[test]
fn a_console_s_output_is_read() {
    let tables = [
        " from | to | hour | capacity\n------+----+------+---------\n RU   | BY |      |     5000\n BY   | RU |      |     5000\n(2 строки)\n\nВремя: 0,3 мс\n",
        "+--+--+\n| from | to | hour | capacity |\n+--+--+\n| RU | BY | | 5000 |\n| BY | RU | | 5000 |\n+--+--+\n2 rows in set (0.00 sec)\n",
        "┌──┬──┐\n│ from │ to │ hour │ capacity │\n├──┼──┤\n│ RU │ BY │ │ 5000 │\n│ BY │ RU │ │ 5000 │\n└──┴──┘\n",
        "from to hour capacity\n---- -- ---- --------\nRU   BY          5000\nBY   RU          5000\n\n(затронуто строк: 2)\n",
        "from,to,hour,capacity\nRU,BY,,5000\nBY,RU,,5000\n(2 rows)\n",
    ];
    for table in tables {
        assert_clean(&Day::new().file("capacity.csv", table));
    }
    let with = |table: String| Day::new().file("capacity.csv", table);
    with(tables[4].replace("2 rows", "3 rows")).assert_refused(&["line 4", "has only 2"]);
    with(tables[3].replace("RU   BY  ", "RU    BY "))
        .assert_refused(&["line 3", "does not keep to them"]);
}

#[test]
fn a_csv_file_that_was_saved_in_one_column_is_split_again() {
    let lines = || HEADER.lines().chain(BIDS.lines());
    let resaved: String = lines().map(|line| format!("\"{line}\";;\n")).collect();
    assert_clean(&bids_as("bids.csv", &resaved));
    bids_as("bids.csv", resaved.replace("2000\";", "2000\";5"))
        .assert_refused(&["line 3", "one cell"]);
    let mut bids = Worksheet::new();
    bids.write_column(0, 0, lines()).unwrap();
    assert_clean(&saved("bids.xlsx", [bids]));
}

#[test]
fn html_named_xls_is_read() {
    let rows = marked_up(
        |cell| format!("<TD class=x nowrap>&nbsp;<b>{cell}</b>"),
        |cells| format!("<TR>{cells}"),
    );
    let page = |rows: &str| {
        format!(
            "<!DOCTYPE html><html><style>a<b{{}}</style><![if x]><![endif]><TABLE border=1>{rows}</TABLE>"
        )
    };
    assert_clean(&bids_as("bids.xls", page(&rows)));
    let utf16: Vec<u8> =
        format!("\u{feff}{}", page(&rows)).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_clean(&bids_as("bids.xls", utf16));
    let stored = rows.replace("nowrap>&nbsp;<b>60", "x:num=\"59.5\"><b>60");
    assert_eq!(
        bids_as("bids.xls", page(&stored)).volume().to_string().trim_end_matches('0'),
        "59.5"
    );

    bids_as("bids.xls", page(&rows).replace("</TABLE>", "")).assert_refused(&["cut short"]);
    bids_as("bids.xls", "<html><p>Not found").assert_refused(&["is HTML"]);
    bids_as("bids.xls", "<?xml version=\"1.0\"?><bids/>").assert_refused(&["is XML"]);
    bids_as("bids.xls", page(&"<td colspan=1000>".repeat(8001)))
        .assert_refused(&["limit of 8000000 cells"]);
}

#[test]
fn xml_spreadsheet_named_xls_is_read() {
    let cell = |text: &str| format!("<Cell><Data ss:Type=\"String\">{text}</Data></Cell>");
    let rows = marked_up(cell, |cells| format!("<Row>{cells}</Row>"));
    let rows = rows.replace(&format!("{}<Cell>", cell("")), "<Cell ss:Index=\"9\">");
    let book = |rows: &str| {
        format!(
            "<?xml version=\"1.0\"?><Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\">\
             <Worksheet ss:Name=\"a\"><Table>{rows}</Table></Worksheet></Workbook>"
        )
    };
    assert_clean(&bids_as("bids.xls", book(&rows)));
    bids_as("bids.xls", book(&rows.replace(&cell("1000"), "<Cell ss:Formula=\"=RC[-4]\"/>")))
        .assert_accepted(&["line 2, column price", "no value"]);
    bids_as("bids.xls", book(&rows).replace("</Worksheet></Workbook>", ""))
        .assert_refused(&["cut short"]);
    bids_as("bids.xls", book(&rows.replace("\"9\"", "\"4294967295\"")))
        .assert_refused(&["limit of 30000000 cells"]);
    bids_as("bids.xls", book(&"</Table></Worksheet><Worksheet><Table>".repeat(256)))
        .assert_refused(&["limit of 256 sheets"]);
}

#[test]
fn a_unit_may_be_the_only_cyrillic_in_windows_1251() {
    let header = HEADER.replace("price", "price (руб./кВт*ч)");
    let text = header + &BIDS.replace(",1000", ",1").replace(",2000", ",2");
    assert_clean(&Day::new().file("bids.csv", WINDOWS_1251.encode(&text).0));
}

#[test]
fn a_line_that_names_the_separator_is_no_title() {
    for separator in [",", ";", "\t"] {
        let text = format!("sep=,\n{HEADER}{BIDS}").replace(',', separator);
        assert_clean(&Day::new().file("bids.csv", text));
    }
}
