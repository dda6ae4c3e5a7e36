//! Days on which little or nothing can trade are ordinary days.

use std::fs;

use super::{cleared, table};

const MARKET: &str = r#"
format = 1
date = 2027-01-15
currency = "RUB"
counterflow_coefficient = 1
hours = 1
zone = [{ id = "A", state = "A" }, { id = "B", state = "B" }, { id = "ISLE", state = "C" }]
section = [{ id = "A-B", zones = ["A", "B"] }]
"#;
const HEADER: &str =
    "bid,participant,side,zone,submitted_at,hour,volume,min_volume,partial,section,price\n";
const SELL: &str = "S,P,sell,A,2027-01-14T08:00:00,1,10,,yes,A-B,100\n";
const BUY: &str = "B,Q,buy,B,2027-01-14T08:00:00,1,10,,yes,A-B,201\n";

/// The rows of `hours.csv` and `prices.csv`.
fn clear(bids: &str, capacity: &str) -> (String, String) {
    let case = tempfile::tempdir().unwrap();
    fs::write(case.path().join("market.toml"), MARKET).unwrap();
    fs::write(case.path().join("bids.csv"), format!("{HEADER}{bids}")).unwrap();
    let capacities = format!("from,to,hour,capacity\nA,B,,{capacity}\nB,A,,0\n");
    fs::write(case.path().join("capacity.csv"), capacities).unwrap();
    let result = cleared(case.path(), &[], 0);
    let rows = |name| table(&result, name).split_once('\n').unwrap().1.to_owned();
    (rows("hours"), rows("prices"))
}

#[test]
fn nothing_to_match_gives_no_trade_and_no_price() {
    let both = format!("{SELL}{BUY}");
    for (bids, capacity) in [("", "50"), (SELL, "50"), (BUY, "50"), (&both, "0"), (&both, "0.0009")]
    {
        let (hours, prices) = clear(bids, capacity);
        assert_eq!(hours, "1,optimal,0,0,0\n");
        assert_eq!(prices, "1,A-B,A,B,,0,no_trade\n1,A-B,B,A,,0,no_trade\n");
    }
}

#[test]
fn an_ample_capacity_does_not_overflow() {
    let (hours, prices) = clear(&format!("{SELL}{BUY}"), "9999999999999999999999999999");
    assert_eq!(hours, "1,optimal,1010,10,30\n");
    assert!(prices.starts_with("1,A-B,A,B,150.5,10,midpoint\n"));
}

#[test]
fn the_largest_bids_clear_exactly() {
    let bids = "S,P,sell,A,2027-01-14T08:00:00,1,10000000,,yes,A-B,-999999999.99\n\
                B,Q,buy,B,2027-01-14T08:00:00,1,9999999.999,,no,A-B,1000000000\n";
    let (hours, _) = clear(bids, "10000000");
    assert_eq!(hours, "1,optimal,19999999997900000.00001,9999999.999,29999999.997\n");
}
