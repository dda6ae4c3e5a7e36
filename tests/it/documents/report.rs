//! The report in a browser. The scripts beside this file hold the assertions.

use std::fmt::Write;

use super::{BIDS, Day};
use crate::browser::drive;

const HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\n";

/// The page's text, once the layout has been checked at a desktop's and a phone's width.
fn checked_text(day: &Day, name: &str) -> String {
    drive(&day.out().join(name), "documents/layout.js").as_str().unwrap().to_owned()
}

#[test]
fn a_reader_changes_the_hour_and_the_language_and_searches_a_deal() {
    let day = Day::new(BIDS);
    day.clear(&["--report", "--prove"]);
    drive(&day.out().join("report.html"), "documents/reading.js");
}

#[test]
fn users_text_stays_text_and_long_numbers_keep_every_digit() {
    let name = "</script><img src=x onerror=alert(1)><!--{{1}}";
    let day = Day::new(&format!(
        "{HEADER}<b>s</b>,{name},sell,A,2027-01-14T08:00:00,1,9999999.999,,yes,AB,0.01\n\
         constructor,__proto__,buy,B,2027-01-14T08:00:00,1,9999999.999,,yes,AB,999999999\n"
    ));
    day.write("capacity.csv", "from,to,hour,capacity\nA,B,,10000000\nB,A,,0\nB,C,,0\nC,B,,0\n");
    day.write(
        "market.toml",
        &super::MARKET.replace("\"X\"", &format!("{name:?}, name = {name:?}")),
    );
    day.clear(&["--report"]);
    let text = checked_text(&day, "report.html");
    for shown in [name, "<b>s</b>", "__proto__", "9,999,999,988,900,000.00101", "499,999,999.505"] {
        assert!(text.contains(shown), "{shown} is not in {text}");
    }
}

#[test]
fn the_public_report_leads_with_prices_that_a_phone_shows_whole() {
    let day = Day::new(HEADER);
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/testcases/eaeu-day");
    day.command(&["clear", example, "--out", "out", "--public"]).assert().success();
    drive(&day.out().join("public/report.html"), "documents/exchange.js");
}

#[test]
fn the_curves_end_at_the_cleared_volume_and_the_counter_flow_cap_is_named() {
    // The cheap block does not fit under the cap of 30 MW, so the dearer seller trades.
    let day = Day::new(&format!(
        "{HEADER}block,P,sell,A,2027-01-14T08:00:00,1,500,,no,AB,10\n\
         dear,Q,sell,A,2027-01-14T08:00:00,1,80,,yes,AB,20\n\
         buy,R,buy,B,2027-01-14T08:00:00,1,90,,yes,AB,50\n\
         back,S,sell,B,2027-01-14T08:00:00,1,25,,yes,AB,10\n\
         home,T,buy,A,2027-01-14T08:00:00,1,25,,yes,AB,30\n"
    ));
    day.write("capacity.csv", "from,to,hour,capacity\nA,B,,15\nB,A,,100\nB,C,,0\nC,B,,0\n");
    day.clear(&["--report"]);
    drive(&day.out().join("report.html"), "documents/capped.js");
}

#[test]
fn a_day_with_no_trade_says_so() {
    let day = Day::new(HEADER);
    day.clear(&["--report", "--lang", "ru"]);
    let text = checked_text(&day, "report.html");
    assert!(text.contains("сделок нет") && text.contains("Конфиденциально"), "{text}");
}

#[test]
fn an_hour_that_is_only_feasible_is_told_everywhere() {
    let day = Day::new(BIDS);
    let mut clear =
        day.command(&["clear", "case", "--out", "out", "--public", "--time-limit", "0"]);
    clear.assert().code(3).stderr(predicates::str::contains("not shown to be the best: 1"));
    let text = checked_text(&day, "public/report.html");
    assert!(
        text.contains("not shown to be the best: 1") && !text.contains("Confidential"),
        "{text}"
    );
    assert!(day.text("public/about.csv").ends_with(",feasible\n"));
}

#[test]
fn a_mesh_with_no_positions_gets_a_readable_map() {
    let day = Day::new(HEADER);
    let mut market = super::MARKET.split("zone =").next().unwrap().to_owned();
    let mut capacity = "from,to,hour,capacity\n".to_owned();
    for zone in 0..20 {
        writeln!(market, "[[zone]]\nid = \"zone{zone}\"\nstate = \"S{}\"", zone / 2).unwrap();
    }
    let ring = (0..12).map(|zone| (zone, (zone + 1) % 12));
    for (a, b) in ring.chain((12..18).map(|leaf| (0, leaf))).chain([(3, 9), (2, 5)]) {
        writeln!(market, "[[section]]\nid = \"{a}-{b}\"\nzones = [\"zone{a}\", \"zone{b}\"]")
            .unwrap();
        writeln!(capacity, "zone{a},zone{b},,1\nzone{b},zone{a},,1").unwrap();
    }
    day.write("market.toml", &market);
    day.write("capacity.csv", &capacity);
    day.write("tariffs.csv", "state,entry,exit,hour,rate\n");
    day.clear(&["--report"]);
    assert!(checked_text(&day, "report.html").contains("zone19"));
}
