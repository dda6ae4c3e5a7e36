//! What holds of any case, on seeded random ones.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crossclear::Decimal;
use crossclear::national::Settlement;
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;
use rust_decimal::RoundingStrategy::MidpointAwayFromZero;

use super::{Case, Row, all_rows, number, rows};

const SEEDS: u64 = 25;

struct Random(Pcg32);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0.next_u32() as usize % end
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// Below `end`, with so many decimals.
    fn number(&mut self, end: usize, places: u32) -> Decimal {
        Decimal::new(self.below(end * 10_usize.pow(places)) as i64, places)
    }
}

/// Checks each generated case, and that the order of its rows changes nothing.
fn for_each_case(generate: fn(&mut Random, &mut Case), check: impl Fn(&Case, &Settlement)) {
    for seed in 0..SEEDS {
        let (mut random, mut case) = (Random(Pcg32::new(seed, 7)), Case::default());
        generate(&mut random, &mut case);
        let settlement = case.settle();
        check(&case, &settlement);
        for (_, text) in case.0.iter_mut().filter(|(name, _)| name.ends_with(".csv")) {
            let mut lines: Vec<_> = text.lines().collect();
            lines[1..].sort_by_cached_key(|_| random.below(1 << 30));
            *text = lines.join("\n");
        }
        assert_eq!(all_rows(&case.settle()), all_rows(&settlement), "seed {seed}");
    }
}

/// The sum of a column over the rows that hold `key` in `by`.
fn sum(rows: &[Row], column: &str, by: &str, key: &str) -> Decimal {
    rows.iter().filter(|row| row[by] == key).map(|row| number(row, column)).sum()
}

/// The cells of an input table, below its header.
fn given<'a>(case: &'a Case, file: &str) -> Vec<Vec<&'a str>> {
    case.0[file].lines().skip(1).map(|line| line.split(',').collect()).collect()
}

fn single_buyer(random: &mut Random, case: &mut Case) {
    *case = Case::worked("single-buyer/renewable-support");
    for hour in 2..6 {
        case.add(
            "hours.csv",
            format!("{hour},{},35,{}", random.number(40, 5), random.number(900, 3)),
        );
        for kind in ["capacity", "chp", "auction", "import", "renewable"] {
            case.add(
                "purchases.csv",
                format!("{hour},S,{kind},{},{},", random.number(900, 1), random.number(30, 3)),
            );
        }
        for kind in ["base", "conditional", "green", "miner", "export", "intergovernmental"] {
            let (buyer, minimum) = (random.below(3), if kind == "conditional" { "50" } else { "" });
            case.add(
                "sales.csv",
                format!(
                    "{hour},B{buyer},{kind},{},{minimum},{}",
                    50 + random.below(900),
                    random.number(30, 2)
                ),
            );
        }
    }
}

#[test]
fn the_single_buyer_s_bills_are_their_lines_and_cover_its_costs() {
    for_each_case(single_buyer, |_, settlement| {
        let charges = rows(settlement, "charges");
        let worth = |row: &Row| number(row, "volume") * number(row, "price");
        for bill in rows(settlement, "bills") {
            let own = charges
                .iter()
                .filter(|row| row["buyer"] == bill["buyer"] && row["part"] != "export");
            assert_eq!(
                own.map(worth).sum::<Decimal>().round_dp_with_strategy(2, MidpointAwayFromZero),
                number(&bill, "amount")
            );
        }
        for hour in rows(settlement, "prices") {
            let own =
                charges.iter().filter(|row| row["hour"] == hour["hour"] && row["part"] != "green");
            let costs: Decimal = ["conventional", "imports", "support", "extra"]
                .map(|cost| number(&hour, cost))
                .iter()
                .sum();
            let residual = number(&hour, "residual");
            assert!(
                (own.map(worth).sum::<Decimal>() - costs - residual).abs() <= Decimal::new(5, 3)
            );
            assert!(residual.abs() <= number(&hour, "base_volume") * Decimal::new(5, 3));
        }
    });
}

fn balancing(random: &mut Random, case: &mut Case) {
    case.add(
        "balancing.toml",
        "format = 1\nmonth = \"2026-11\"\ntolerance = 0.1\nbalancing_cap = 40\ncentre = \"C\"",
    );
    case.add("subjects.csv", "subject,region,production_sharing\nC,,");
    case.add("accounts.csv", "account,subject,zone,kind,provider");
    case.add("meters.csv", "account,hour,plan_generation,plan_consumption,generation,consumption");
    case.add("hours.csv", "zone,hour,direction,base_price\nZ,1,up,20.55\nZ,2,down,19.99");
    case.add("prices.csv", "zone,hour,sign,price\nZ,1,positive,31.4\nZ,2,negative,3.33");
    case.add("tariffs.csv", "account,price");
    case.add("events.csv", "account,hour,event,volume");
    case.add("adjustments.csv", "subject,amount");
    case.add("history.csv", "month,debtor,creditor,unpaid");
    for id in 0..24 {
        case.add(
            "subjects.csv",
            format!("S{id},{},{}", random.pick(&["", "a", "b"]), random.pick(&["yes", "no"])),
        );
        case.add("adjustments.csv", format!("S{id},{}", 100 * random.below(9) as i64 - 400));
        for month in [6, 8, 10] {
            case.add(
                "history.csv",
                format!("2026-{month:02},S{id},S{},{}", random.below(24), random.below(5) / 4),
            );
        }
    }
    for id in 0..6 {
        let provider = if id > 3 { "A0" } else { "" };
        case.add(
            "accounts.csv",
            format!(
                "A{id},S{},Z,{},{provider}",
                random.below(4),
                ["other", "generator"][usize::from(id < 2)]
            ),
        );
        case.add("tariffs.csv", format!("A{id},{}", random.number(20, 2)));
        for hour in 1..=2 {
            let meter = [0; 4].map(|_| random.number(200, 1).to_string()).join(",");
            case.add("meters.csv", format!("A{id},{hour},{meter}"));
            let event = random.pick(&["agc,-30", "agc,9", "emergency,", "dispatch,"]);
            case.add("events.csv", format!("A{id},{hour},{event}"));
        }
    }
}

/// The register, found by trying every pair at every step.
fn plain_register(case: &Case, mut left: BTreeMap<String, Decimal>) -> Vec<[String; 4]> {
    let (subjects, history, mut register) =
        (given(case, "subjects.csv"), given(case, "history.csv"), Vec::new());
    let region = |name: &str| subjects.iter().find(|row| row[0] == name).unwrap()[1];
    for pass in ["arrears", "local_new", "local", "new", "any"] {
        let allows = |debtor: &str, creditor: &str| {
            let was = |a, b| history.iter().filter(move |row| row[1] == a && row[2] == b);
            let is_new =
                || was(debtor, creditor).chain(was(creditor, debtor)).all(|row| row[0] < "2026-08");
            let is_local = || region(debtor) == region(creditor) && !region(debtor).is_empty();
            (pass != "arrears" || was(creditor, debtor).any(|row| row[3] != "0"))
                && (!pass.contains("new") || is_new())
                && (!pass.contains("local") || is_local())
        };
        loop {
            let pairs =
                left.iter().flat_map(|debtor| left.iter().map(move |creditor| (debtor, creditor)));
            let open = pairs.filter(|((a, owes), (b, due))| {
                **owes > Decimal::ZERO && **due < Decimal::ZERO && allows(a, b)
            });
            let best = open
                .map(|((a, &owes), (b, &due))| {
                    (owes != -due, Reverse(owes.min(-due)), a.clone(), b.clone())
                })
                .min();
            let Some((_, Reverse(amount), debtor, creditor)) = best else { break };
            *left.get_mut(&debtor).unwrap() -= amount;
            *left.get_mut(&creditor).unwrap() += amount;
            register.push([debtor, creditor, amount.normalize().to_string(), pass.into()]);
        }
    }
    register
}

#[test]
fn every_imbalance_is_charged_and_the_register_settles_every_balance() {
    for_each_case(balancing, |case, settlement| {
        let [imbalances, charges, balances, register] =
            ["imbalances", "charges", "balances", "register"].map(|name| rows(settlement, name));
        for hour in ["1", "2"] {
            assert_eq!(
                sum(&charges, "volume", "hour", hour),
                sum(&imbalances, "imbalance", "hour", hour)
            );
        }
        let net: Decimal =
            balances.iter().map(|row| number(row, "pays") - number(row, "receives")).sum();
        assert_eq!(net, charges.iter().map(|row| number(row, "amount")).sum());
        let balances: BTreeMap<_, _> =
            balances.iter().map(|row| (row["subject"].clone(), number(row, "balance"))).collect();
        for (name, balance) in &balances {
            assert_eq!(
                sum(&register, "amount", "debtor", name)
                    - sum(&register, "amount", "creditor", name),
                *balance
            );
        }
        assert!(register.len() < balances.values().filter(|balance| !balance.is_zero()).count());
        let pairs = register
            .iter()
            .map(|row| ["debtor", "creditor", "amount", "pass"].map(|column| row[column].clone()));
        assert_eq!(pairs.collect::<Vec<_>>(), plain_register(case, balances));
    });
}

const ZONES: [&str; 4] = ["north", "south", "west", "mangystau"];
const LINE_MW: usize = 25;

fn capacity_auction(random: &mut Random, case: &mut Case) {
    const ROUNDS: [&str; 3] = ["north-south", "mangystau", "west"];
    case.add("auction.toml", "format = 1\nyear = 2022\nprice_cap = 590\n[opens]");
    ROUNDS
        .iter()
        .for_each(|round| case.add("auction.toml", format!("{round} = 2021-11-16T10:00:00")));
    case.add("auction.toml", "[line]");
    (0..4).for_each(|at| {
        case.add("auction.toml", format!("\"{}>{}\" = {LINE_MW}", ZONES[at], ZONES[at ^ 1]))
    });
    case.add("auction.toml", "[volume]");
    ZONES
        .iter()
        .for_each(|zone| case.add("auction.toml", format!("{zone} = {}", random.number(150, 1))));
    case.add("producers.csv", "producer,zone,allowed");
    (0..12).for_each(|id| {
        case.add(
            "producers.csv",
            format!("P{id},{},{}", random.pick(&ZONES), random.number(120, 1)),
        )
    });
    case.add("bids.csv", "bid,producer,round,submitted_at,volume,min_volume,price");
    for id in 0..90 {
        let (producer, round, minute) = (random.below(13), random.pick(&ROUNDS), random.below(45));
        let (volume, minimum, price) =
            (random.pick(&["30", "60"]), random.pick(&["", "20", "40"]), 560 + 5 * random.below(8));
        case.add(
            "bids.csv",
            format!(
                "B{id},P{producer},{round},2021-11-16T10:{minute:02}:00,{volume},{minimum},{price}"
            ),
        );
    }
}

#[test]
fn a_capacity_auction_keeps_within_its_volumes_and_lines() {
    for_each_case(capacity_auction, |_, settlement| {
        let deals = rows(settlement, "deals");
        assert!(!deals.is_empty());
        for zone in rows(settlement, "zones") {
            let (name, bought) = (&zone["zone"], number(&zone, "bought"));
            let imported =
                deals.iter().filter(|deal| deal["zone"] == *name && deal["producer_zone"] != *name);
            assert!(imported.map(|deal| number(deal, "volume")).sum::<Decimal>() <= LINE_MW.into());
            assert!(
                bought == sum(&deals, "volume", "zone", name) && bought <= number(&zone, "volume")
            );
            assert_eq!(number(&zone, "cost"), sum(&deals, "amount", "zone", name));
        }
        for producer in rows(settlement, "allowed") {
            assert!(
                sum(&deals, "volume", "producer", &producer["producer"])
                    <= number(&producer, "allowed")
            );
        }
        for bid in rows(settlement, "ranking") {
            let won = sum(&deals, "volume", "bid", &bid["bid"]);
            assert!(
                won.is_zero()
                    || (number(&bid, "min_volume")..=number(&bid, "volume")).contains(&won)
            );
        }
    });
}

fn capacity_month(random: &mut Random, case: &mut Case) {
    case.add("month.toml", "format = 1\nmonth = \"2022-02\"\nbalancing = \"real\"");
    case.add(
        "producers.csv",
        "producer,installed,deducted,deducted_actual,hours_no_down,failed_tests,days_over",
    );
    case.add("contracts.csv", "contract,producer,kind,volume,price");
    for id in 0..5 {
        let volumes = [900, 50, 60].map(|end| random.number(end, 1).to_string()).join(",");
        case.add(
            "producers.csv",
            format!("P{id},{volumes},{},{},{}", random.below(99), random.below(4), random.below(9)),
        );
    }
    for id in 0..15 {
        let (kind, price) = (
            random.pick(&["auction", "investment", "group", "tender"]),
            random.pick(&["500", "590.5"]),
        );
        case.add(
            "contracts.csv",
            format!("D{id},P{},{kind},{},{price}", random.below(5), random.number(200, 1)),
        );
    }
}

#[test]
fn a_producer_s_contracts_add_up_to_its_actual_capacity() {
    for_each_case(capacity_month, |_, settlement| {
        let payments = rows(settlement, "payments");
        for producer in rows(settlement, "coefficients") {
            assert_eq!(
                sum(&payments, "actual", "producer", &producer["producer"]),
                number(&producer, "actual")
            );
        }
        for row in &payments {
            assert!((Decimal::ZERO..=number(row, "volume")).contains(&number(row, "actual")));
            assert_eq!(number(row, "amount"), number(row, "actual") * number(row, "price"));
        }
    });
}

fn retail(random: &mut Random, case: &mut Case) {
    let month = random.pick(&["2011-02", "2011-05", "2011-08", "2012-02", "2012-09"]);
    *case = Case::worked("retail/lambda").edit("retail.toml", "2012-02", month);
    case.0.insert(
        "hourly.csv".into(),
        "account,date,hour,plan,actual,curtailed\nmill,,,10,10,\n".into(),
    );
    case.0.insert("wholesale.csv".into(), "date,planned,retail_generation,load,energy_price,full_price,deviation_price,deviation_cost,external_cost\n".into());
    case.add(
        "wholesale.csv",
        format!(",120,20,{},700,1200,1000,{},77", 1 + random.below(99), random.number(900, 2)),
    );
    for day in 1..4 {
        case.add(
            "hourly.csv",
            format!("mill,{month}-0{day},7,10,{},{}", random.number(20, 3), random.below(3)),
        );
        let (volume, tariff) = (random.number(90, 3), random.pick(&["one", "two"]));
        case.add(
            "buyers.csv",
            format!(
                "c{day},consumer,{tariff},{},{volume},0.2,0.25",
                random.pick(&["400", "400", "900"])
            ),
        );
        case.add("readings.csv", format!("c{day},,{}", random.number(90, 3)));
    }
}

#[test]
fn a_retail_bill_is_the_sum_of_its_lines() {
    for_each_case(retail, |_, settlement| {
        let (totals, lines): (Vec<_>, Vec<_>) =
            rows(settlement, "bill").into_iter().partition(|row| row["line"] == "total");
        let (periods, deviations) = (
            rows(settlement, "deviations"),
            lines.iter().filter(|row| row["line"].starts_with("deviation")),
        );
        let deviations: Vec<_> = deviations.cloned().collect();
        assert_eq!(totals.len(), 8);
        for total in totals {
            let own = |rows| sum(rows, "amount", "account", &total["account"]);
            assert_eq!(own(&lines), number(&total, "amount"));
            // Two lines are rounded to 0.01, and each period is shown rounded to 0.000001.
            assert!((own(&deviations) - own(&periods)).abs() <= Decimal::new(11, 3));
        }
    });
}
