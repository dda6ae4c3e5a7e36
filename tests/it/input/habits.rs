//! The habits of databases, data frames and offices, and names that they damage.

use super::notes::assert_silent;
use super::{BIDS, Day, GRID, HEADER, TERMS};

fn capacity(text: &str) -> Day {
    Day::new().file("capacity.csv", text)
}

fn with_bids(from: &str, to: &str) -> Day {
    Day::new().file("bids.csv", format!("{HEADER}{BIDS}").replace(from, to))
}

#[test]
fn a_word_for_nothing_is_an_empty_cell_where_one_may_be() {
    for null in ["NULL", "\\N", "NaN", "nan", "None", "<NA>", "NA", "(null)"] {
        let day = with_bids(",,yes", &format!(",{null},yes"))
            .file("capacity.csv", format!("from,to,hour,capacity\nRU,BY,{null},40\nBY,RU,,0\n"))
            .file(
                "tariffs.csv",
                format!("state,entry,exit,hour,rate\nRU,{null},{null},{null},5\n"),
            );
        assert_silent(&day);
        assert_eq!(day.volume(), 40.into());
        with_bids("2000", null).assert_accepted(&["B1 is rejected", null]);
    }
    for name in ["NA", "Null"] {
        let funds = format!("participant,free_funds\n{name},1e6\n");
        assert_eq!(with_bids("Minsk", name).file("collateral.csv", funds).volume(), 60.into());
    }
    // As a section it is another key than an empty cell, so the two rows do not clash.
    let day = with_bids("RU-BY", "NA")
        .file("market.toml", format!("{TERMS}{}", GRID.replace("RU-BY", "NA")));
    assert_silent(&day.file("tariffs.csv", "state,entry,exit,hour,rate\nRU,NA,,,5\nRU,,,,7\n"));
}

#[test]
fn yes_and_no_may_be_single_letters() {
    for (yes, no) in [("t", "f"), ("Y", "N"), ("Д", "Н")] {
        assert_eq!(with_bids("yes", yes).volume(), 60.into());
        assert_eq!(with_bids("100,,yes", &format!("100,,{no}")).volume(), 0.into());
    }
}

#[test]
fn a_dash_is_no_volume_but_is_never_a_price() {
    for text in ["hour;capacity\nRU;BY;;50\nRU;BY;1; -  \nBY;RU;;—", "1;2\nRU;BY;–;50\nBY;RU;5;-"]
    {
        assert_eq!(capacity(&format!("from;to;{text}")).volume(), 0.into());
    }
    with_bids("2000", "-").assert_accepted(&["price \"-\" cannot be read"]);
    let tariffs = "state,entry,exit,hour,rate\nRU,,,,-\n";
    Day::new().file("tariffs.csv", tariffs).assert_refused(&["rate \"-\" cannot be read"]);
}

#[test]
fn a_header_may_stand_on_several_rows() {
    let headers = [
        ",,capacity,capacity\nhour,,1,2\nfrom,to,,\n",
        ",hour,1,2\nfrom,to,,\n",
        "Из зоны,В зону,\"Пропускная способность, МВт\",\n,,1,2\n",
        "from,to,1,2\nзона,зона,МВт,МВт\n",
    ];
    for header in headers {
        let day = capacity(&format!("{header}RU,BY,45,1\nBY,RU,0,0\n"));
        assert_silent(&day);
        assert_eq!(day.volume(), 45.into());
    }
    capacity("from,to,\"capacity, kW\",\n,,1,2\nRU,BY,45,1\nBY,RU,0,0\n")
        .assert_refused(&["\"kW\""]);
    let labels = "№,,,,дд.мм.гггг чч:мм,ч,кВт·ч,кВт·ч,да/нет,,руб./МВт·ч без НДС\n";
    let day = Day::new().file("bids.csv", format!("{HEADER}{labels}{BIDS}"));
    assert_eq!(day.volume().to_string().trim_end_matches('0'), "0.06");
}

#[test]
fn a_second_header_is_skipped_only_where_it_says_the_same() {
    let joined =
        |header: &str| capacity(&format!("from,to,hour,capacity\nRU,BY,,45\n{header}\nBY,RU,,0\n"));
    for header in
        ["Из зоны,В зону,Час,Пропускная способность (МВт)", "\u{feff}FROM,TO,HOUR,CAPACITY"]
    {
        assert_silent(&joined(header));
    }
    let unlike = [
        "to,from,hour,capacity",
        "from;to;hour;capacity",
        "from,to,hour,capacity (kW)",
        "from,to,hour,capacity\n,,,kW",
    ];
    for header in unlike {
        joined(header).assert_refused(&["line 3", "second header"]);
    }
    Day::new().bids(&HEADER.replace(',', "\t")).assert_refused(&["line 4", "second header"]);
    let rows = BIDS.replace(',', ";");
    Day::new().bids(&rows.repeat(2)).assert_refused(&["4 of 6 rows have another separator"]);
}

#[test]
fn spare_rows_of_a_template_are_passed_over() {
    let day = Day::new().bids(",,,,,,0,,,,0\n,,,,,2,,,yes,RU-BY,\n,,,,,,-,,,,-\n");
    assert_silent(&day);
    assert_silent(&capacity("№,from,to,hour,capacity\n1,RU,BY,,5\n2,,,,\n3,BY,RU,,5\n4,,,,\n"));
    Day::new().bids(",,,,,2,5,,yes,RU-BY,\n").assert_refused(&["line 4", "no bid id"]);
}

#[test]
fn a_price_may_be_said_to_be_net_of_vat_but_may_not_include_it() {
    let headers = [
        "Цена без НДС",
        "\"Цена, руб./МВт·ч без НДС\"",
        "\"Цена (без учёта НДС), руб.\"",
        "\"Цена (руб./МВт·ч, без НДС)\"",
        "Price excl. VAT (RUB/MWh)",
    ];
    for header in headers {
        assert_silent(&with_bids("price", header));
    }
    for header in ["Цена с НДС", "\"Цена, руб. с НДС\"", "Price (incl. VAT)"] {
        with_bids("price", header).assert_refused(&["may include VAT"]);
    }
}

#[test]
fn a_damaged_name_is_quoted() {
    for name in [
        "#ПЕРЕНОС!",
        "#BEZUG!",
        "#¿NOMBRE?",
        "#N/D",
        "#NV",
        "Err:502",
        "#####",
        "1.2034E+11",
        "1e+11",
    ] {
        with_bids("Minsk", name).assert_accepted(&["B1 is rejected", name]);
        let funds = format!("participant,free_funds\n{name},5\n");
        Day::new().file("collateral.csv", funds).assert_refused(&[name]);
    }
    with_bids("B1", "2.02701E+16").assert_accepted(&["2.02701E+16", "cut short"]);
    for name in ["#1", "#A", "1E5", "E+Energy"] {
        assert_silent(&with_bids("B1", name));
    }
}

#[test]
fn a_buyer_with_no_row_of_collateral_is_told_the_nearest_name() {
    let listed = |buyer: &str, name: &str| {
        let funds = format!("participant;free_funds\n50140001203;9\nСтепь Свет;9\n{name};1e6\n");
        with_bids("Minsk", buyer).file("collateral.csv", funds)
    };
    listed("Степь Сбыт", "ТОО «Степь Сбыт»").assert_accepted(&[
        "\"Степь Сбыт\" is not in the collateral table",
        "nearest name there is \"ТОО «Степь Сбыт»\"",
    ]);
    listed("050140001202", "50140001202").assert_accepted(&["has \"50140001202\"", "leading zero"]);
    listed("Minsk", "Volga").assert_accepted(&["add a row with its free funds"]);
}

#[test]
fn the_side_has_three_russian_headers_of_which_two_may_mean_something_else() {
    for name in ["Сторона", "Вид заявки", "Направление"] {
        assert_eq!(with_bids("side", name).volume(), 60.into());
    }
    for (side, extra) in [("Направление", "Вид заявки"), ("side", "Сторона")]
    {
        let header = HEADER.replace("side", &format!("{extra},{side}"));
        let rows = BIDS.replace("sell", "простая,sell").replace("buy", "простая,buy");
        let day = Day::new().file("bids.csv", header + &rows);
        assert_eq!(day.volume(), 60.into());
        day.assert_accepted(&[extra, "not read"]);
    }
}
