//! Titles, footnotes, signatures, extra columns and number formats: each is harmless or is named.

use rust_xlsxwriter::{Format, Workbook};

use super::{BIDS, Day, HEADER};

const CAPACITY: &str = "from;to;hour;capacity\nRU;BY;;50\nBY;RU;;50\n";
const TARIFFS: &str = "state;entry;exit;hour;rate\nRU;;;;10\n";
const COLLATERAL: &str = "participant;free_funds\nMinsk;1000000\n";

/// The day with a line of text above one table, and the same with it below.
fn noted(table: &str, text: &str) -> [Day; 2] {
    let rows = match table {
        "bids" => &format!("{HEADER}{BIDS}"),
        "capacity" => CAPACITY,
        "tariffs" => TARIFFS,
        _ => COLLATERAL,
    };
    [format!("{text}\n{rows}"), format!("{rows}\n{text}\n")]
        .map(|content| Day::new().file(&format!("{table}.csv"), content))
}

/// The bids with more columns.
fn extended(names: &str, first: &str, second: &str) -> Day {
    let lines = HEADER.lines().chain(BIDS.lines()).zip([names, first, second]);
    let lines: Vec<_> = lines.map(|(line, more)| format!("{line},{more}\n")).collect();
    Day::new().file("bids.csv", lines.concat())
}

#[track_caller]
pub fn assert_silent(day: &Day) {
    let (status, said) = day.check(&[]);
    assert!(status == 0 && !said.contains("warning"), "{said}");
}

#[test]
fn a_unit_that_a_note_gives_stops_the_run() {
    let notes = [
        ("bids", "* объёмы указаны в кВт·ч", "кВт·ч"),
        ("bids", "Volumes in kilowatt-hours, as metered", "kilowatt-hours"),
        ("bids", "Цены даны за 1 кВт·ч", "за 1 кВт·ч"),
        ("bids", "Цены в белорусских рублях", "белорусских рублях"),
        ("bids", "Prices in $", "$"),
        ("bids", "(кВт·ч)", "кВт·ч"),
        ("bids", "Цены «Тенге»", "Тенге"),
        ("bids", "Время подачи указано по Астане", "Астане"),
        ("bids", "All times are UTC", "UTC"),
        ("bids", "Время МСК+2", "МСК+2"),
        ("capacity", "Пропускная способность в киловаттах", "киловаттах"),
        ("capacity", "Значения, тыс. МВт", "тыс. МВт"),
        ("capacity", "Часы по времени Бишкека", "Бишкека"),
        ("tariffs", "Тарифы на транзит, коп./МВт·ч", "коп./МВт·ч"),
        ("tariffs", "Ставки в копейках", "копейках"),
        ("tariffs", "Тарифы, ₸", "₸"),
        ("tariffs", "Тарифы, руб./кВт·ч", "руб./кВт·ч"),
        ("collateral", "Остатки (в тысячах рублей)", "тысячах рублей"),
        ("collateral", "Сумма указана в миллионах", "миллионах"),
        ("collateral", "Funds, RUB mn", "RUB mn"),
        ("collateral", "Funds, kRUB", "kRUB"),
        ("collateral", "Остатки, т.р.", "т.р"),
        ("collateral", "Funds, RUB '000", "'000"),
        ("tariffs", "Тариф теңгемен", "теңгемен"),
        ("bids", "Часовой пояс Asia/Almaty", "Asia/Almaty"),
    ];
    for (table, note, words) in notes {
        for day in noted(table, note) {
            day.assert_refused(&[note, &format!("\"{words}\", that is not applied"), "ignore"]);
            assert_silent(&day.keys(&format!("ignore = [\"{note}\"]")));
        }
    }
    let [day, _] = noted("bids", "Заявки в кВт·ч");
    day.keys("ignore = [\"Заявки*\"]").assert_refused(&["names a unit"]);
}

#[test]
fn a_note_that_agrees_with_the_table_draws_no_warning() {
    let notes = [
        ("bids", "Ценовые заявки на 15 января 2027 г."),
        ("bids", "Объёмы в тыс. кВт·ч, цены в руб./МВт·ч без НДС"),
        ("bids", "Время московское (UTC+3)"),
        ("bids", "Заявки ТОО «Евро Свет»"),
        ("capacity", "Свободная пропускная способность, МВт"),
        ("capacity", "Диспетчер ________ /Иванов Р. А./"),
        ("capacity", "Начальник смены;;Петров П.П.;"),
        ("capacity", "(2 rows affected)"),
        ("bids", "Заявки ООО Евро Энерго"),
        ("bids", "Time: Europe/Minsk"),
        ("capacity", "Дата;14.01.2027"),
        ("collateral", "Signature:"),
        ("collateral", "Обеспечение, руб. коп."),
        ("collateral", "Остатки на 14.01.2027"),
        ("collateral", "Главный бухгалтер Сидорова"),
    ];
    for (table, note) in notes {
        for day in noted(table, note) {
            assert_silent(&day);
            assert_eq!(day.volume(), if table == "capacity" { 50 } else { 60 }.into());
        }
    }
    let header = HEADER.replacen("volume,min_volume", "volume (kWh),min_volume (kWh)", 1);
    assert_silent(&Day::new().file("bids.csv", format!("Объёмы в кВт·ч\n{header}{BIDS}")));
}

#[test]
fn a_minimum_with_no_unit_is_named_beside_a_converted_volume() {
    let header = HEADER.replacen("volume", "volume (kWh)", 1);
    let day = |rows: &str| Day::new().file("bids.csv", format!("{header}{rows}"));
    assert_silent(&day(BIDS));
    day(&BIDS.replace("100,,", "100000,50,")).assert_accepted(&["\"min_volume\" has no unit"]);
}

#[test]
fn any_other_note_is_named_until_it_is_ignored() {
    for note in [
        "Заявка S1 отозвана",
        "Цены с НДС",
        "Заявки на 14.01.2027",
        "Bids for 16 January 2027",
        "Объёмы в сотнях",
        "Офис Алматы, время выгрузки 12:35",
        "Сечение Россия — Казахстан, часы 1-2",
        "Цены за 100",
        "Құны бағамен",
    ] {
        for day in noted("bids", note) {
            day.assert_accepted(&[&format!("\"{note}\" is not read"), "admitted: 2, rejected: 0"]);
            assert_silent(
                &day.keys(&format!("ignore = [\"{}*\"]", note.split(' ').next().unwrap())),
            );
        }
    }
}

#[test]
fn the_title_of_wide_bids_is_held_against_the_units_of_their_rows() {
    let titled = |title: &str| {
        let head = "S1;Volga;sell;RU;2027-01-14T08:00:00;yes";
        let rows = format!("{head};volume (kWh);;100000;NaN\n{head};price;RU-BY;1000;NULL\n");
        let header = "bid;participant;side;zone;submitted_at;partial;item;section;1;2";
        Day::new().file("bids.csv", format!("{title}\n{header}\n{rows}"))
    };
    assert_silent(&titled("Объёмы в кВт·ч, цены в руб./МВт·ч"));
    titled("Цены в копейках").assert_refused(&["not applied to the column price"]);
}

#[test]
fn a_faulty_row_is_not_taken_for_a_note() {
    let funds = format!("{COLLATERAL}ТОО Степь Сбыт;\n");
    Day::new().file("collateral.csv", funds).assert_refused(&["free_funds is missing"]);
    let capacity = format!("{CAPACITY}\nRU;BY;1;нет данных\n");
    Day::new().file("capacity.csv", capacity).assert_refused(&["\"нет данных\" cannot be read"]);
    Day::new().file("capacity.csv", format!("{CAPACITY};;1;0\n")).assert_refused(&["line 4"]);
    Day::new().bids("S1\n").assert_accepted(&["S1 is rejected"]);
}

#[test]
fn an_extra_column_is_named_with_what_is_lost() {
    extended("Объём 2,Цена 2", "5,1100", ",")
        .assert_accepted(&["\"Объём 2\", \"Цена 2\" are not read", "further steps"]);
    let status = extended("Статус", "отозвана", "действует");
    status.assert_accepted(&["\"Статус\" is not read", "withdrawn"]);
    assert_silent(&status.keys("ignore = [\"статус\"]"));
    extended("", "7", "8").assert_accepted(&["the column \"L\" is not read"]);
    extended("Note", "a 500 kW turbine", "").assert_accepted(&["\"Note\" is not read"]);
    extended("Пояс", "UTC+5", "UTC+5").assert_refused(&["names a time zone"]);
    extended("Примечание", "", "объём в кВт·ч").assert_refused(&["line 3", "names a unit"]);
    assert_silent(&extended("№ п/п,Комментарий,Валюта", "1,,RUB", "2,,руб."));
}

/// The bids in a workbook, with a number format on the price of the last.
fn formatted(code: &str) -> Day {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(HEADER.lines().chain(BIDS.lines())) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    sheet.write_with_format(2, 10, 2000, &Format::new().set_num_format(code)).unwrap();
    Day::new().without("bids.csv").file("bids.xlsx", book.save_to_buffer().unwrap())
}

#[test]
fn a_number_format_in_another_unit_rejects_its_bid() {
    for code in ["0.00 [$₸-43F]", "0 \"коп.\"", "0.0 \"руб./кВт·ч\"", "0 \"тыс.\"", "#,##0,", "0%"]
    {
        formatted(code).assert_accepted(&["B1 is rejected", "number format", "admitted: 1"]);
    }
    for code in ["#,##0.00 [$₽-419]", "0.00 \"р.\"", "0.0, \"тыс. руб.\"", "#,##0.00;(#,##0.00)"]
    {
        assert_silent(&formatted(code));
    }
    formatted("0 \"у.е.\"").assert_accepted(&["\"у.е.\" is not read", "admitted: 2"]);
    assert_silent(&formatted("0.00 [$₸-43F]").keys("ignore = [\"₸\"]"));
}
