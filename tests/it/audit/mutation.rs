//! Every single change to a table is caught, with no manifest to give it away.

use crossclear::Decimal;

use super::day::Day;
use super::random::{self, Dice};

const TABLES: [&str; 7] =
    ["hours", "prices", "allocations", "deals", "flows", "rejections", "outcomes"];

/// A near miss: the number a little off, or another row's value from the same column.
fn changed(rows: &[Vec<String>], row: usize, column: usize, dice: &mut Dice) -> String {
    let (own, other) = (&rows[row][column], &rows[1 + dice.below(rows.len() - 1)][column]);
    match own.parse::<Decimal>() {
        _ if own != other && dice.below(2) == 0 => other.clone(),
        Ok(number) => {
            (number + Decimal::new(dice.pick(&[-1000, -10, 1, 500, 1000]), 3)).to_string()
        }
        Err(_) => format!("{own}1"),
    }
}

fn mutate_every_table(day: &Day, rows_per_table: usize, dice: &mut Dice) -> usize {
    day.clear("").remove(&["out/manifest.json"]);
    let mut count = 0;
    for name in TABLES.map(|name| format!("out/{name}.csv")) {
        let rows = day.table(&name);
        let mut try_with = |change: &dyn Fn(&mut Vec<Vec<String>>), what: String| {
            let mut mutant = rows.clone();
            change(&mut mutant);
            day.write_table(&name, &mutant);
            assert!(!day.broken_rules().is_empty(), "{name}: missed {what}");
            count += 1;
        };
        for _ in 0..rows_per_table.min(rows.len() - 1) {
            let row = 1 + dice.below(rows.len() - 1);
            try_with(&|rows| drop(rows.remove(row)), format!("dropping row {row}"));
            try_with(&|rows| rows.insert(row, rows[row].clone()), format!("repeating row {row}"));
            for (column, title) in rows[0].iter().enumerate() {
                if title != "status" && title != "detail" {
                    let value = changed(&rows, row, column, dice);
                    let what = format!("{title} = {value} in {:?}", rows[row]);
                    try_with(&|rows| rows[row][column] = value.clone(), what);
                }
            }
        }
        day.write_table(&name, &rows);
        assert!(day.broken_rules().is_empty());
    }
    count
}

#[test]
fn every_mutation_of_a_worked_case_is_caught() {
    let dice = &mut Dice::new(1);
    for name in ["worked/faulty-bids", "worked/transit", "worked/settings"] {
        assert!(mutate_every_table(&Day::of(name), 3, dice) > 150);
    }
}

#[test]
fn every_mutation_of_a_random_day_is_caught() {
    for seed in 0..3 {
        assert!(mutate_every_table(&random::day(seed, 2, 16), 3, &mut Dice::new(seed)) > 100);
    }
}
