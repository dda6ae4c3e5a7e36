//! A scenario's result is exactly that of `clear` on the case with its files edited.

mod files;

use std::collections::BTreeMap;

use crossclear::Decimal;

use super::{Desk, Row, decimal, sum};
use files::{Dice, Files, state_of, write_series};

const SCENARIOS: usize = 8;

#[test]
fn every_scenario_equals_clear_on_the_edited_case() {
    let (mut changed, mut changed_by_bids) = (0, 0);
    for seed in 0..8 {
        let mut dice = Dice::new(seed);
        let (desk, base) = (Desk::with_days(0), Files::days(&mut dice));
        if seed % 2 == 0 {
            base.iter().for_each(|day| day.write(&desk, &format!("days/{}", day.date)));
        } else {
            write_series(&base, &desk, "days/series");
        }
        let mut plan = "bottlenecks = 4\n".to_owned();
        let mut edited = vec![("base".to_owned(), base.clone(), String::new())];
        for index in 0..SCENARIOS {
            let (name, mut days) = (format!("s{index}"), base.clone());
            days[0].edit_at_random(&mut dice.clone());
            let lines = days[1].edit_at_random(&mut dice);
            plan += &format!("[[scenario]]\nname = '{name}'\n{lines}");
            edited.push((name, days, lines));
        }
        desk.plan(&plan).study("--out study --by-hour --by-participant");
        let totals = desk.rows("study/scenarios.csv");
        for ((name, days, lines), total) in edited.iter().zip(&totals) {
            let context = format!("seed {seed}, {name}:\n{lines}");
            let welfare = days.iter().map(|files| {
                let welfare = clear(&desk, files);
                compare(&desk, name, files, &context);
                compare_details(&desk, name, files, &context);
                welfare
            });
            assert_eq!(decimal(&total["welfare"]), welfare.sum(), "{context}");
            changed += usize::from(total["welfare_change"] != "0");
            changed_by_bids +=
                usize::from(total["welfare_change"] != "0" && lines.contains("bids = [{"));

            let date = days[1].date;
            desk.run(&format!("study study.toml --write-case {name} --date {date} --out written"))
                .success();
            desk.run("clear written --out again").success();
            for table in ["hours", "allocations", "deals", "flows"] {
                let [own, by_hand] =
                    ["again", "cleared"].map(|out| desk.read(&format!("{out}/{table}.csv")));
                assert_eq!(own, by_hand, "{context}");
            }
        }

        for row in desk.rows("study/bottlenecks.csv").iter().step_by(4) {
            let raised = base.clone().map(|mut files| {
                let from = Some(&*row["from"]);
                files.change_capacity(&row["section"], from, &[], |mw| mw + decimal("4"));
                clear(&desk, &files)
            });
            let change = raised[0] + raised[1] - decimal(&totals[0]["welfare"]);
            assert_eq!(decimal(&row["welfare_change"]), change, "seed {seed}, {row:?}");
        }
    }
    assert!(changed > 30, "only {changed} scenarios made a difference");
    assert!(changed_by_bids > 15, "only {changed_by_bids} of them changed bids");
}

/// Gives the welfare.
fn clear(desk: &Desk, files: &Files) -> Decimal {
    files.write(desk, "edited");
    desk.run("clear edited --out cleared").success();
    sum(&desk.rows("cleared/hours.csv"), "welfare")
}

fn compare(desk: &Desk, scenario: &str, files: &Files, context: &str) {
    let day = [("scenario", scenario), ("date", files.date)];
    let studied = |name| desk.rows_where(&format!("study/{name}_by_day.csv"), &day);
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

/// The tables by hour and by participant.
fn compare_details(desk: &Desk, scenario: &str, files: &Files, context: &str) {
    let day = [("scenario", scenario), ("date", files.date)];
    let studied = |name| desk.rows_where(&format!("study/{name}.csv"), &day);
    for (by_hour, table, columns) in [
        ("scenarios_by_hour", "hours", "hour welfare volume status"),
        ("prices_by_hour", "prices", "hour section from to price volume"),
        ("flows_by_hour", "flows", "hour section from to flow net_flow"),
    ] {
        let pick = |row: &Row| columns.split(' ').map(|c| &*row[c]).collect::<Vec<_>>().join(" ");
        let own: Vec<String> = studied(by_hour).iter().map(pick).collect();
        assert_eq!(own, desk.columns(&format!("cleared/{table}.csv"), columns), "{context}");
    }
    let participants = studied("participants_by_day");
    assert_eq!(participants.len(), 5, "{context}");
    for row in participants {
        let [sales, purchases] = ["seller", "buyer"]
            .map(|side| desk.rows_where("cleared/deals.csv", &[(side, &row["participant"])]));
        let gains = [(&sales, "sellers"), (&purchases, "buyers")].map(|(deals, part)| {
            deals.iter().map(|deal| gain(files, deal, part).1).sum::<Decimal>()
        });
        let expected = [
            sum(&sales, "volume"),
            sum(&purchases, "volume"),
            sum(&sales, "seller_receives"),
            sum(&purchases, "buyer_pays"),
            gains[0] + gains[1],
        ];
        let own =
            ["sold", "bought", "receives", "pays", "gain"].map(|column| decimal(&row[column]));
        assert_eq!(own, expected, "{row:?}: {context}");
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
