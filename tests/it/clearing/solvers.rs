//! The choice of solver, the hand-over and the time limit.

use serde_json::Value;
use tempfile::TempDir;

use super::{TABLES, cleared, table};
use crate::support::{crossclear, testcase};

const MILP: &str = if cfg!(feature = "highs") { "highs" } else { "microlp" };

fn manifest_hours(result: &TempDir) -> Vec<Value> {
    let manifest = std::fs::read(result.path().join("manifest.json")).unwrap();
    serde_json::from_slice::<Value>(&manifest).unwrap()["hours"].as_array().unwrap().clone()
}

#[test]
fn auto_hands_an_hour_to_the_milp_when_its_work_budget_is_spent() {
    let case = testcase("worked/minimum-volume");
    let (plain, handed) = (cleared(&case, &[], 0), cleared(&case, &["--work-budget", "0"], 0));
    assert!(manifest_hours(&plain).iter().all(|hour| hour["solver"] == "native"));
    assert!(manifest_hours(&handed).iter().all(|hour| hour["solver"] == MILP));
    for name in TABLES {
        assert_eq!(table(&plain, name), table(&handed, name));
    }
}

#[test]
fn with_no_time_every_solver_publishes_a_lawful_result_and_an_honest_gap() {
    let case = testcase("worked/transit");
    let best =
        crossclear::clear(&crossclear::read_case(&case).unwrap(), &Default::default()).unwrap();
    for solver in ["auto", "native", MILP] {
        let result = cleared(&case, &["--solver", solver, "--time-limit", "0"], 3);
        assert!(table(&result, "hours").contains("\n1,feasible,0,0,0\n"));
        let gap: crossclear::Decimal =
            manifest_hours(&result)[0]["gap"].as_str().unwrap().parse().unwrap();
        assert!(gap >= best.hour(1).unwrap().welfare());
        crossclear().arg("verify").args([&case, result.path()]).assert().success();
    }
}

#[test]
fn the_public_views_agree_with_the_tables() {
    let case = testcase("worked/transit");
    let clearing =
        crossclear::clear(&crossclear::read_case(&case).unwrap(), &Default::default()).unwrap();
    let result = cleared(&case, &[], 0);
    let rows = |name| table(&result, name).lines().skip(1).map(str::to_owned).collect::<Vec<_>>();
    let (mut allocations, mut deals, mut flows) = (Vec::new(), Vec::new(), Vec::new());
    for hour in clearing.hours() {
        let n = hour.number();
        let at = |c: crossclear::Crossing| format!("{n},{},{},{}", c.section, c.from, c.to);
        allocations.extend(
            hour.allocations()
                .map(|a| format!("{n},{},{},{},{}", a.bid, a.route, a.model_price, a.volume)),
        );
        flows.extend(hour.flows().map(|f| format!("{},{},{}", at(f.crossing), f.flow, f.net_flow)));
        deals.extend(hour.deals().map(|d| {
            let figures = [
                d.volume,
                d.price,
                d.transit_rate,
                d.seller_receives,
                d.transit_cost,
                d.buyer_pays,
            ];
            let figures = figures.map(|figure| figure.to_string()).join(",");
            format!(
                "{},{},{},{},{figures},{},{},{}",
                at(d.crossing),
                d.sell_bid,
                d.buy_bid,
                d.route,
                d.seller,
                d.buyer,
                d.number
            )
        }));
    }
    assert_eq!((allocations, deals, flows), (rows("allocations"), rows("deals"), rows("flows")));
    assert_eq!(clearing.price(5, "KZ-N", "RU"), Some("1450.5".parse().unwrap()));
    assert_eq!(clearing.price(2, "KZ-N", "RU"), None);
    assert_eq!(clearing.welfare().to_string(), "63534.495");
}
