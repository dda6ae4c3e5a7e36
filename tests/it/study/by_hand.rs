//! A scenario's result is exactly that of `clear` on the case with its files edited.

mod files;

use std::collections::BTreeMap;

use crossclear::Decimal;

use super::{Desk, Row, decimal, sum};
use files::{Dice, Files, state_of};

const SCENARIOS: usize = 10;

#[test]
fn every_scenario_equals_clear_on_the_edited_case() {
    let mut changed = 0;
    for seed in 0..8 {
        let mut dice = Dice::new(seed);
        let (desk, base) = (Desk::with_days(0), Files::random(&mut dice));
        base.write(&desk, "days/1");
        let mut plan = "bottlenecks = 4\n".to_owned();
        let mut edited = vec![("base".to_owned(), base.clone())];
        for index in 0..SCENARIOS {
            let (name, mut files) = (format!("s{index}"), base.clone());
            plan += &format!("[[scenario]]\nname = '{name}'\n{}", files.edit_at_random(&mut dice));
            edited.push((name, files));
        }
        desk.plan(&plan).study("--out study");
        for (name, files) in &edited {
            clear(&desk, files);
            compare(&desk, name, files, &format!("seed {seed}, {name} of\n{plan}"));
        }
        let totals = desk.rows("study/scenarios.csv");
        changed += totals.iter().filter(|row| row["welfare_change"] != "0").count();

        for row in desk.rows("study/bottlenecks.csv").iter().step_by(4) {
            let mut files = base.clone();
            files.change_capacity(&row["section"], Some(&row["from"]), &[], |mw| mw + decimal("4"));
            let change = clear(&desk, &files) - decimal(&totals[0]["welfare"]);
            assert_eq!(decimal(&row["welfare_change"]), change, "seed {seed}, {row:?}");
        }
    }
    assert!(changed > 30, "only {changed} scenarios made a difference");
}

/// Gives the welfare.
fn clear(desk: &Desk, files: &Files) -> Decimal {
    files.write(desk, "edited");
    desk.run("clear edited --out cleared").success();
    sum(&desk.rows("cleared/hours.csv"), "welfare")
}

fn compare(desk: &Desk, scenario: &str, files: &Files, context: &str) {
    let studied = |name| desk.rows_where(&format!("study/{name}.csv"), &[("scenario", scenario)]);
    let cleared = |name| desk.rows(&format!("cleared/{name}.csv"));
    let (total, hours, deals) = (studied("scenarios"), cleared("hours"), cleared("deals"));
    for (column, rows) in [("welfare", &hours), ("volume", &hours), ("transit_cost", &deals)] {
        assert_eq!(sum(&total, column), sum(rows, column), "{column}: {context}");
    }
    assert_eq!(sum(&total, "rejected_bids"), cleared("rejections").len().into(), "{context}");

    let by_link = |rows: &[Row], value: &dyn Fn(&Row) -> Decimal| {
        let mut sums = BTreeMap::<_, Decimal>::new();
        for row in rows {
            *sums.entry(["section", "from", "to"].map(|c| row[c].clone())).or_default() +=
                value(row);
        }
        sums
    };
    for (table, column) in [("flows", "flow"), ("flows", "net_flow"), ("prices", "volume")] {
        let value = |row: &Row| decimal(&row[column]);
        let [own, expected] = [studied(table), cleared(table)].map(|rows| by_link(&rows, &value));
        assert_eq!(own, expected, "{column}: {context}");
    }
    let turnover =
        |row: &Row| row["price"].parse().unwrap_or(Decimal::ZERO) * decimal(&row["volume"]);
    assert_eq!(
        by_link(&studied("prices"), &|row| decimal(&row["turnover"])),
        by_link(&cleared("prices"), &turnover),
        "{context}"
    );

    for row in studied("gains").iter().filter(|row| row["part"] != "rounding") {
        let gains = deals.iter().map(|deal| gain(files, deal, &row["part"]));
        let own = gains.filter(|(state, _)| *state == row["state"]).map(|(_, gain)| gain);
        assert_eq!(decimal(&row["gain"]), own.sum(), "{row:?}: {context}");
    }
}

/// The state of one side of a deal, and how much better it fares than its bid says.
fn gain<'a>(files: &Files, deal: &'a Row, part: &str) -> (&'a str, Decimal) {
    let zones: Vec<&str> = deal["route"].split('>').collect();
    let at = |bid: &str, section: &str| {
        files.price(&deal[bid], deal["hour"].parse().unwrap(), section) * decimal(&deal["volume"])
    };
    if part == "sellers" {
        let asked = at("sell_bid", &deal["section"]);
        return (state_of(zones[0]), decimal(&deal["seller_receives"]) - asked);
    }
    let border = zones.windows(2).rfind(|pair| state_of(pair[0]) != state_of(pair[1])).unwrap();
    let offered = at("buy_bid", files.section_between(border[0], border[1]));
    (state_of(zones[zones.len() - 1]), offered - decimal(&deal["buyer_pays"]))
}
