//! Rules that no worked case reaches, each worked out by hand.

use super::{Case, rows};

/// Some columns of the rows of one table.
fn cells(case: &Case, table: &str, columns: &[&str]) -> Vec<String> {
    let rows = rows(&case.settle(), table).into_iter();
    rows.map(|row| columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join(" "))
        .collect()
}

fn warnings(case: &Case) -> String {
    case.settle().warnings().map(|warning| format!("{warning}\n")).collect()
}

#[test]
fn a_month_outside_the_edition_draws_a_warning() {
    let cases = [
        ("capacity/month-consumers", "month.toml", "2022-06", "2023-06", "later editions differ"),
        ("capacity/ties", "auction.toml", "year = 2022", "year = 2023", "later editions differ"),
        ("retail/day-zones", "retail.toml", "2011-11", "2012-04", "amended in March 2012"),
        ("balancing/provider", "balancing.toml", "2026-11", "2026-09", "only in October"),
        ("single-buyer/base-price", "single-buyer.toml", "2026-11", "2026-03", "before April 2026"),
    ];
    for (name, file, old, new, warning) in cases {
        assert!(!warnings(&Case::worked(name)).contains(warning), "{name}");
        assert!(warnings(&Case::worked(name).edit(file, old, new)).contains(warning), "{name}");
    }
}

#[test]
fn a_base_price_below_zero_stands_with_a_warning() {
    let case = Case::worked("single-buyer/base-price").edit("hours.csv", "500.00", "-35015");
    // (71000 - 500 - 35015 - 35500) / 3000 = -0.005, which goes away from zero.
    assert_eq!(cells(&case, "prices", &["base_price", "residual"])[0], "-0.01 -15");
    assert!(warnings(&case).contains("the base price is -0.01"));
    assert!(warnings(&case).contains("2 of the 720 hours"));
}

#[test]
fn objects_are_summed_before_rounding_and_a_bid_sets_the_direction() {
    let mut case = Case::worked("balancing/register").edit("hours.csv", "up,", ",500");
    let meters = "account,object,hour,plan_generation,plan_consumption,generation,consumption\n\
        OIL,a,1,,10,,10.3\nOIL,b,1,,10,,10.3\n";
    case.0.insert("meters.csv".into(), meters.into());
    case.add("events.csv", "account,hour,event,amount\nOIL,1,bid_down,7.005");
    let charges =
        cells(&case, "charges", &["direction", "part", "volume", "price", "amount", "rule"]);
    assert_eq!(charges, ["down bid 1  7.01 69"]);
}

#[test]
fn a_round_closes_after_five_hours_whatever_comes() {
    let mut case = Case::worked("capacity/clock").edit("auction.toml", "590", "1000");
    case.0.insert("bids.csv".into(), "bid,producer,round,submitted_at,volume,price\n".into());
    for step in 0..62 {
        let (time, price) = (format!("{}:{:02}", 10 + step / 12, step % 12 * 5), 1000 - 5 * step);
        case.add("bids.csv", format!("B{step},P1,north-south,2021-11-16 {time},100,{price}"));
    }
    case.add("bids.csv", "X,P2,west,2021-11-16 10:00,1,5\nY,P2,north-south,2021-11-16 10:00,1,5");
    case.add("bids.csv", "Y,P3,north-south,2021-11-16 10:00,1,5\nZ,P2,north-south,soon,1,5");
    assert_eq!(cells(&case, "rounds", &["seconds", "cost"]), ["18000 70000"]);
    assert_eq!(
        cells(&case, "rejections", &["bid", "reason"]),
        ["B61 gate", "X form", "Y form", "Z form"]
    );
    assert!(warnings(&case).contains("north has a shortfall: 50 MW"));
}

#[test]
fn hours_may_be_numbered_from_zero() {
    let case = Case::worked("retail/mixed-contract").edit("retail.toml", "", "first_hour = 0");
    assert_eq!(
        cells(&case.edit("hourly.csv", "15,4", "15,0"), "deviations", &["date", "hour"])[2],
        "2011-06-15 0"
    );
}

#[test]
fn a_spread_reading_is_exact_where_its_share_has_no_end() {
    // 743.5 / 743.9 of each hour's load falls short of the plan by 0.4 in all.
    let case = Case::worked("retail/curtailment").edit("wholesale.csv", "18,50", "18,90").edit(
        "hourly.csv",
        "1,,0.2",
        "0.9,,",
    );
    assert!(
        cells(&case, "bill", &["account", "line", "quantity"])
            .contains(&"sawmill deviation_down 0.4".into())
    );
}

#[test]
fn an_account_may_have_a_name_that_otherwise_stands_for_an_empty_cell() {
    for (name, account) in [("balancing/provider", "TRADER"), ("balancing/given-prices", "B")] {
        let (plain, mut renamed) = (Case::worked(name), Case::worked(name));
        for (_, text) in renamed.0.iter_mut().filter(|(file, _)| file.ends_with(".csv")) {
            *text = text.replace(account, "Nat");
        }
        let amounts = |case| {
            let mut rows = cells(case, "charges", &["hour", "volume", "amount"]);
            rows.sort();
            rows
        };
        assert_eq!(amounts(&renamed), amounts(&plain), "{name}");
    }
}
