//! Text files as people save them.

use crossclear::Decimal;

use super::{BIDS, Day, GRID, HEADER, TERMS};

fn tabs(volume: &str) -> Day {
    let bids = format!("{HEADER}{BIDS}").replace(',', "\t").replace("\t100\t", "\t4000\t");
    Day::new().file("bids.csv", bids.replace("\t60\t", &format!("\t{volume}\t")))
}

fn headed(from: &str, to: &str) -> Day {
    Day::new().file("bids.csv", format!("{}{BIDS}", HEADER.replacen(from, to, 1)))
}

#[test]
fn an_open_decimal_mark_is_settled_by_other_tables_or_by_its_key() {
    tabs("1,234").assert_refused(&["line 3, column volume", "decimal_mark"]);
    assert_eq!(tabs("1,234").keys("decimal_mark = \",\"").volume(), Decimal::new(1234, 3));
    assert_eq!(tabs("1,234").keys("decimal_mark = \".\"").volume(), 1234.into());
    let capacity = "from;to;hour;capacity\nRU;BY;;5000,5\nBY;RU;;0\n";
    assert_eq!(tabs("1,234").file("capacity.csv", capacity).volume(), Decimal::new(1234, 3));
    let quoted =
        Day::new().file("capacity.csv", "from,to,hour,capacity\nRU,BY,,\"1,234\"\nBY,RU,,0\n");
    quoted.assert_accepted(&["\"1,234\" is read as 1234"]);
}

#[test]
fn an_open_date_order_is_settled_by_other_rows_or_by_its_key() {
    let dated = |first: &str| {
        let bids = BIDS.replacen("2027-01-14T", first, 1).replace("2027-01-14T", "03/04/2027 ");
        Day::new().file("bids.csv", format!("{HEADER}{bids}"))
    };
    let gate = "gate_closes = 2027-03-31T00:00:00\n";
    dated("03/04/2027 ").assert_refused(&["line 2, column submitted_at", "date_order"]);
    dated("03/04/2027 ")
        .keys(&format!("{gate}date_order = \"mdy\""))
        .assert_accepted(&["rejected: 0"]);
    dated("03/04/2027 ")
        .keys(&format!("{gate}date_order = \"dmy\""))
        .assert_accepted(&["rejected: 2"]);
    dated("01/14/2027 ").keys(gate).assert_accepted(&["month before day", "rejected: 0"]);
    dated("14/01/2027 ").keys(gate).assert_accepted(&["day before month", "rejected: 1"]);
}

#[test]
fn units_are_honoured_or_refused() {
    for header in ["\"Объём, кВт*ч\"", "Volume (kWh)", "volume_kwh", "\"Объем\nкВт·ч\""]
    {
        assert_eq!(headed("volume", header).volume(), Decimal::new(6, 2), "{header}");
    }
    let units = format!("{HEADER},,,,,,kWh,kWh,,,RUB/MWh\n1,2,3,4,5,6,7,8,9,10,11\n{BIDS}");
    Day::new()
        .file("bids.csv", &units)
        .assert_accepted(&["volume converted from kWh", "rejected: 0"]);
    headed("volume", "volume (Gcal)")
        .assert_refused(&["line 1, column volume: unknown unit \"Gcal\""]);
    headed("price", "Цена (тг/МВт·ч)").assert_refused(&["in KZT, but the case's currency is RUB"]);
    headed("hour", "hour (UTC)").assert_refused(&["unknown unit"]);
    headed("submitted_at", "submitted_at (UTC)")
        .keys("gate_closes = 2027-01-14T11:00:30")
        .assert_accepted(&["B1 is rejected", "rejected: 1"]);
    Day::new()
        .file("bids.csv", format!("Объёмы в кВт·ч\n{HEADER}{BIDS}"))
        .assert_refused(&["names a unit"]);
    let money = |sign: &str| {
        Day::new().file(
            "bids.csv",
            format!("{HEADER}{}", BIDS.replace("2000", &format!("2 000.00 {sign}"))),
        )
    };
    money("₽").assert_accepted(&["rejected: 0"]);
    money("₸").assert_accepted(&["rejected: 1"]);
}

#[test]
fn a_faulty_header_names_its_cause() {
    headed("min_volume", "min_volum")
        .assert_refused(&["no column min_volume", "\"min_volum\" is meant"]);
    headed("price", "рrice").assert_refused(&["no column price", "Cyrillic"]);
    headed("\n", ",Цена\n").assert_refused(&["price is headed twice"]);
}

#[test]
fn a_totals_row_is_named_and_a_bid_called_total_is_not() {
    for row in ["Итого:,,,,,,160,,,,", ",Total,,,,,160,,,,3000", "Всего по зоне RU,,,,,,160"]
    {
        Day::new().bids(row).assert_accepted(&["line 4", "totals row", "admitted: 2, rejected: 0"]);
    }
    let day = Day::new().bids("Total,Total,buy,BY,2027-01-14T08:01:00,1,5,,yes,RU-BY,2000\n");
    assert_eq!(
        day.file("collateral.csv", "participant,free_funds\nTotal,10000\n").volume(),
        5.into()
    );
}

#[test]
fn capacity_may_be_wide() {
    let wide = |header: &str| {
        Day::new()
            .file("capacity.csv", format!("Из зоны;В зону;{header}\nRU;BY;45,5;1\nBY;RU;0;0\n"))
    };
    for header in ["1;2", "00:00-01:00;01:00-02:00", "Час 1;Час 2"] {
        assert_eq!(wide(header).volume(), Decimal::new(455, 1), "{header}");
    }
    assert_eq!(wide("2;1").volume(), 1.into());
    assert_eq!(wide("1, ГВт;2, ГВт").volume(), 60.into());
    wide("0;1").assert_refused(&["hour 0 is outside the day"]);
    wide("1;2;кВт").assert_refused(&["names a unit"]);
    wide("1;1").assert_refused(&["twice"]);
    wide("1;01:00-03:00").assert_refused(&["is no hour"]);
}

#[test]
fn market_toml_may_come_from_notepad() {
    let text = format!("# Торги\n{TERMS}{GRID}").replace('\n', "\r\n");
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16,
        encoding_rs::WINDOWS_1251.encode(&text).0.into(),
    ] {
        assert_eq!(
            Day::new().without("market.toml").file("Market.toml.txt", bytes).volume(),
            60.into()
        );
    }
}

#[test]
fn another_code_page_needs_its_key() {
    let bids = format!("{HEADER}{}", BIDS.replace("Minsk", "Société Générale d'Électricité"));
    let day = Day::new().file("bids.csv", encoding_rs::WINDOWS_1252.encode(&bids).0);
    day.assert_accepted(&["bids.csv, line 3", "set encoding", "rejected: 1"]);
    let day = day.keys("encoding = \"windows-1252\"");
    let funds = "participant,free_funds\nSociété Générale d'Électricité,1e6\n";
    assert_eq!(day.file("collateral.csv", funds).volume(), 60.into());
}

#[test]
fn names_that_look_the_same_are_the_same() {
    let bids = format!("{HEADER}{}", BIDS.replace("Minsk", "Новыи\u{306}\u{a0}свет"));
    let day = Day::new().keys("price_cap\u{a0}= 5000").file("bids.csv", bids);
    let funds = "participant,free_funds\nНовый свет,1e6\n";
    assert_eq!(day.file("collateral.csv", funds).volume(), 60.into());
}

#[test]
fn one_bidder_neither_changes_nor_stops_the_others() {
    let with = |separator: &str, volume: &str, price: &str, count: usize| {
        let own = format!("{HEADER}{BIDS}").replace(',', separator).replace("60", volume);
        let row = |id| {
            format!("X{id},X,sell,RU,2027-01-14T08:00:00,2,5,,yes,RU-BY,").replace(',', separator)
                + price
                + "\n"
        };
        Day::new().file("bids.csv", own + &(0..count).map(row).collect::<String>())
    };
    for count in [1, 9] {
        assert_eq!(with(";", "1,125", "50.5", count).volume(), Decimal::new(1125, 3));
        assert_eq!(with(",", "1.125", "\"1.050,5\"", count).volume(), Decimal::new(1125, 3));
        assert_eq!(
            with("\t", "1,125", "50.5", count).keys("decimal_mark = \",\"").volume(),
            Decimal::new(1125, 3)
        );
        assert_eq!(with(";", "60", "1.050", count).volume(), 60.into());
    }
    let row = |name: &str, date: &str| format!("X,{name},sell,RU,{date} 8:00,2,5,,yes,RU-BY,5\n");
    Day::new().bids(&row("X", "03/04/2027")).assert_accepted(&["date_order", "rejected: 1"]);
    let dated =
        format!("{HEADER}{}{}", BIDS.replace("2027-01-14T", "03/04/2027 "), row("X", "4/14/2027"));
    let keys = "date_order = \"dmy\"\ngate_opens = 2027-04-01T00:00:00";
    Day::new().file("bids.csv", dated).keys(keys).assert_accepted(&["rejected: 0"]);
    let text =
        format!("{HEADER}{}{}", BIDS.replace("Volga", "Волга Энерго"), row("@", "14.01.2027"));
    let broken: Vec<u8> = text.bytes().map(|byte| if byte == b'@' { 0xff } else { byte }).collect();
    Day::new().file("bids.csv", broken).assert_accepted(&["encoding", "admitted: 2, rejected: 1"]);
    let swapped = format!(
        "{}{BIDS}{}",
        HEADER.replace("bid,participant", "participant,bid"),
        row("Y", "14.01.2027").replace('\n', ",5\n")
    );
    Day::new().file("bids.csv", swapped).assert_accepted(&["bid Y is rejected", "admitted: 2"]);
}

#[test]
fn a_unit_outside_the_header_is_never_ignored() {
    let column = |name: &str, cell: &str| {
        let ended = |text: &str, end: &str| text.replace('\n', &format!(",{end}\n"));
        Day::new().file("bids.csv", ended(HEADER, name) + &ended(BIDS, cell))
    };
    column("Ед. изм.", "кВт·ч").assert_refused(&["the row is in \"кВт·ч\""]);
    column("currency", "KZT").assert_refused(&["the row is in \"KZT\""]);
    for (name, cell) in [("unit", "MWh"), ("unit", "Block 4"), ("Валюта", "руб.")] {
        column(name, cell).assert_accepted(&["rejected: 0"]);
    }
    Day::new()
        .file("bids.csv", format!("Цены в тенге\n{HEADER}{BIDS}"))
        .assert_refused(&["names a unit"]);
    Day::new()
        .bids(&HEADER.replacen("volume", "volume (kWh)", 1))
        .assert_refused(&["line 4", "second header"]);
    Day::new().bids(HEADER).assert_accepted(&["rejected: 0"]);
}
