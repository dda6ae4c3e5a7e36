//! Bids with a column for each hour.

use crossclear::{Settings, clear, read_case};

use super::Day;

const HEADER: &str = "bid,participant,side,zone,submitted_at,partial,item,section";
const SELLER: &str = "S,Volga,sell,RU,2027-01-14T08:00:00";
const BUYER: &str = "B,Minsk,buy,BY,2027-01-14T08:01:00";

/// A seller of 100 MWh at 1000 in both hours, and a buyer with these rows, from line 4.
fn wide(more_columns: &str, rows: &[&str]) -> Day {
    let padding = ",".repeat(more_columns.matches(',').count());
    let rows: String = rows.iter().map(|row| format!("{BUYER},{row}\n")).collect();
    let text = format!(
        "{HEADER},1,2{more_columns}\n{SELLER},yes,volume,,100,100{padding}\n\
         {SELLER},,price,RU-BY,1000,1000{padding}\n{rows}"
    );
    Day::new().file("bids.csv", text)
}

#[test]
fn each_row_holds_one_item_in_its_own_unit() {
    for rows in [
        ["yes,volume,,60,7", "yes,price,RU-BY,2000,1500"],
        [",Цена,RU-BY,2000,1500", "да,Объём,RU-BY,60,7"],
        ["yes,volume (kWh),,60000,7000", "yes,\"цена, руб./кВт·ч\",RU-BY,2,1.5"],
        ["yes,volume_kwh,,60000,7000", "yes,Цена без НДС,RU-BY,2000,1500"],
    ] {
        let day = wide("", &rows);
        assert_eq!(day.check(&["--strict", "--quiet"]), (0, String::new()));
        let clearing = clear(&read_case(day.path()).unwrap(), &Settings::default()).unwrap();
        assert_eq!((clearing.volume(), clearing.welfare()), (67.into(), 63_500.into()));
    }
}

#[test]
fn a_column_may_give_each_row_s_unit() {
    let rows = ["yes,volume,,60000,7000,кВт·ч,", ",price,RU-BY,2,1.5,руб./кВт·ч,"];
    let day = wide(",Ед. изм.,min_volume", &rows);
    assert_eq!(day.check(&["--strict", "--quiet"]), (0, String::new()));
    assert_eq!(day.volume(), 67.into());
    // The minimum's own header says MWh.
    wide(",Ед. изм.,min_volume", &["yes,volume,,60000,7000,кВт·ч,5", rows[1]])
        .assert_accepted(&["B is rejected", "кВт·ч"]);
}

#[test]
fn an_hour_s_header_takes_the_labels_of_an_hour_s_cell() {
    for hours in ["ч.1,ч.2", "1-й час,2-й час", "HE1,HE2", "Час №1,Час №2", "H-1,H-2"]
    {
        let capacity = format!("from,to,{hours}\nRU,BY,7,9\nBY,RU,0,0\n");
        assert_eq!(Day::new().file("capacity.csv", capacity).volume(), 7.into(), "{hours}");
    }
}

#[test]
fn an_hour_with_no_volume_is_not_bid_for() {
    for cells in [["", ""], ["0", ""], ["-", "-"], ["0", "1500"]] {
        let rows =
            [format!("yes,volume,,60,{}", cells[0]), format!(",price,RU-BY,2000,{}", cells[1])];
        assert_eq!(wide("", &[&rows[0], &rows[1]]).volume(), 60.into(), "{cells:?}");
    }
}

#[test]
fn a_minimum_is_a_row_or_a_column() {
    let by_row = ["yes,volume,,150,150", ",min_volume,,120,90", ",price,RU-BY,2000,2000"];
    assert_eq!(wide("", &by_row).volume(), 100.into());
    let by_column = |least: u32| {
        let volume = format!("yes,volume,,150,150,{least}");
        wide(",min_volume", &[&volume, ",price,RU-BY,2000,2000,"]).volume()
    };
    assert_eq!([by_column(120), by_column(90)], [0.into(), 200.into()]);
}

#[test]
fn a_fault_rejects_the_bid_and_names_its_own_row() {
    const PRICES: &str = ",price,RU-BY,2000,2000";
    let cases: [(&[&str], &str, &str); 9] = [
        (&["yes,volume,,60,-7", PRICES], "4, column volume", "negative"),
        (&["yes,volume,,60,", PRICES], "4, column volume", "missing in hour 2"),
        (&["yes,volume,,60,7", ",price,RU-BY,2000,"], "5, column price", "missing in hour 2"),
        (&["yes,volume,,60,7", ",price,RU-BY,2000,-"], "5, column price", "cannot be read"),
        (&["yes,volume,,60,7", ",price,,2000,2000"], "5, column section", "missing"),
        (&["yes,volume,,60,7", ",cost,RU-BY,1,1"], "5, column item", "\"cost\""),
        (&["yes,volume,,60,7", ",price (KZT/MWh),RU-BY,1,1"], "5, column item", "KZT"),
        (&["yes,volume,,60,7", "no,price,RU-BY,1,1"], "5, column partial", "disagree"),
        (&["yes,volume,,60,7", PRICES, ",volume,,60,8"], "6, column volume", "hour 2 disagree"),
    ];
    for (rows, place, problem) in cases {
        wide("", rows).assert_accepted(&[&format!("line {place}: bid B is rejected"), problem]);
    }
    wide(",price", &[]).assert_refused(&["mixes the two forms"]);
}

#[test]
fn items_and_hours_are_spelt_as_in_the_long_form() {
    let rows = ["yes,volume,,60,7", ",\"Цена без НДС, руб./кВт·ч\",RU-BY,2,1.5"];
    let day = wide("", &rows);
    let text = std::fs::read_to_string(day.path().join("bids.csv")).unwrap();
    let day = day.file("bids.csv", text.replacen(",1,2", ",1-й час,2-й час", 1));
    assert_eq!(day.check(&["--strict", "--quiet"]), (0, String::new()));
    assert_eq!(day.volume(), 67.into());
    wide("", &[rows[0], ",цена с НДС,RU-BY,2000,1500"]).assert_accepted(&["B is rejected"]);
}
