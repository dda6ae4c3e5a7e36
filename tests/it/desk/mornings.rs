//! Random mornings, played at a real desk and in the model side by side.

use std::collections::BTreeMap;
use std::fs;

use jiff::{SignedDuration, Timestamp};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;
use serde_json::{Value, json};

use super::model::{DIRECTIONS, Model, Offer, Table};
use super::support::{Answer, BIDS, Desk, GRID, TERMS, at, column, text, wait_for};
use crate::support::crossclear;

const STEPS: usize = 70;
const MINUTE: SignedDuration = SignedDuration::from_mins(1);
/// A participant, one of its zones, and a section on that zone's border.
const PLACES: [(&str, &str, &str); 5] = [
    ("alpha", "A", "AB"),
    ("beta", "B", "AB"),
    ("beta", "B", "BC"),
    ("gamma", "A", "AB"),
    ("gamma", "C", "BC"),
];
const HEADERS: [(&str, &str); 3] = [
    ("capacity", "from,to,hour,capacity\n"),
    ("tariffs", "state,entry,exit,hour,rate\n"),
    ("collateral", "participant,free_funds\n"),
];

struct Morning<'a> {
    desk: Desk,
    model: Model,
    random: Pcg32,
    now: Timestamp,
    /// What the desk has called each of the model's bids.
    numbers: Vec<String>,
    /// Every change so far: its sender, method, path and body, and its answer. Its index is its key.
    history: Vec<([String; 4], Answer)>,
    /// How often each thing worth testing has happened.
    seen: &'a mut BTreeMap<String, usize>,
}

#[test]
fn the_desk_does_what_the_model_does_and_publishes_what_clear_gives() {
    let seeds = std::env::var("CROSSCLEAR_SEEDS").map_or(1, |times| times.parse().unwrap());
    let mut seen = BTreeMap::new();
    for seed in 0..12 * seeds {
        println!("seed {seed}");
        let (now, gate_opens) = (at("06:00:00"), at("00:00:00") - 24 * 60 * MINUTE);
        let model = Model {
            gate_opens,
            gate_closes: at("08:30:00"),
            is_closed: false,
            latest: now,
            bids: Vec::new(),
            tables: Vec::new(),
        };
        let (desk, random) = (Desk::served("auto_clear = false\n"), Pcg32::new(seed, 0));
        let mut morning = Morning {
            desk,
            model,
            random,
            now,
            numbers: Vec::new(),
            history: Vec::new(),
            seen: &mut seen,
        };
        (0..STEPS).for_each(|step| morning.step(step));
        morning.finish();
    }
    let wanted = [
        "bid rejected",
        "bid repeated",
        "bid short",
        "bid replaced",
        "bid under a clock set back",
        "POST 409",
        "POST 422",
        "DELETE 200",
        "DELETE 404",
        "DELETE 409",
        "gate 200",
        "gate 409",
        "deal",
        "rejection for collateral",
    ];
    wanted.iter().for_each(|event| assert!(seen.contains_key(*event), "no {event} in {seen:?}"));
}

impl Morning<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn note(&mut self, event: &str, has_happened: bool) {
        if has_happened {
            *self.seen.entry(event.into()).or_default() += 1;
        }
    }

    fn change(&mut self, who: &str, method: &str, path: &str, body: &str, status: u16) -> Value {
        let answer =
            self.desk.keyed(&self.history.len().to_string(), who, method, path, body).unwrap();
        assert_eq!(answer.status, status, "{who} {method} {path}\n{body}\n{}", answer.json);
        self.note(&format!("{method} {status}"), true);
        self.history.push(([who, method, path, body].map(String::from), answer));
        self.history[self.history.len() - 1].1.json.clone()
    }

    fn step(&mut self, step: usize) {
        match self.below(20) {
            0..=7 => self.send_bids(),
            8 | 9 if !self.numbers.is_empty() => {
                let index = self.below(self.numbers.len());
                let owner = self.model.bids[index].participant;
                let who = self.pick(&[owner, owner, "op", "alpha", "beta"]);
                let status = self.model.withdraw(self.now, who, index);
                self.change(who, "DELETE", &format!("/bids/{}", self.numbers[index]), "", status);
            }
            10..=12 => self.send_table(),
            13 if !self.history.is_empty() => {
                let key = self.below(self.history.len());
                let ([who, method, path, body], first) = &self.history[key];
                let again = self.desk.keyed(&key.to_string(), who, method, path, body).unwrap();
                assert_eq!((again.status, &again.bytes), (first.status, &first.bytes));
            }
            14 => {
                let opens = self.now + self.pick(&[-600, -600, -20, 5]) * MINUTE;
                let closes = self.now + self.pick(&[-1, 60, 120, 180]) * MINUTE;
                let status = self.model.move_gate(self.now, opens, closes);
                let gate = json!({ "gate_opens": opens.to_string(), "gate_closes": closes.to_string(), "publish_by": at("23:00:00").to_string() });
                self.change("op", "PUT", "", &gate.to_string(), status);
                self.note(&format!("gate {status}"), true);
            }
            15 => self.desk.serve(),
            16 if step > STEPS * 2 / 3 => {
                let late = SignedDuration::from_micros(self.pick(&[0, 1]));
                self.set_time(self.model.gate_closes + late);
            }
            _ => {
                let minutes = self.pick(&[-15, 1, 5, 20]);
                self.set_time(self.now + minutes * MINUTE);
            }
        }
    }

    fn set_time(&mut self, now: Timestamp) {
        if self.model.is_closed && now < self.now {
            // A gate is closed for good only once the desk has had a look at its clock.
            let is_journalled =
                || self.desk.get("op", "/journal").to_string().contains(r#"\"kind\":\"closed\""#);
            wait_for("the closing", || is_journalled().then_some(()));
        }
        self.now = now;
        self.desk.set_time(now);
        self.model.is_closed |= now > self.model.gate_closes;
    }

    fn offer(&mut self, zone: &'static str, section: &'static str) -> Offer {
        let (side, partial) = (self.pick(&["sell", "buy"]), self.pick(&["yes", "yes", "no"]));
        let hours = self.pick(&[&[1][..], &[2], &[1, 2], &[1, 2]]);
        let hours = hours.iter().map(|&hour| {
            (
                hour,
                self.pick(&[-1, 0, 10, 10, 20, 20, 30, 50]),
                self.pick(&[-5, 100, 100, 150, 200]),
            )
        });
        Offer { side, zone, section, partial, hours: hours.collect() }
    }

    fn send_bids(&mut self) {
        let (participant, zone, section) = self.pick(&PLACES);
        let (first, count) = (self.below(4), 1 + self.below(3));
        let mut bids = Vec::new();
        for reference in (first..first + count).rev().map(|index| format!("r{index}")) {
            let earlier = self
                .model
                .bids
                .iter()
                .rfind(|bid| bid.participant == participant && bid.reference == reference);
            let offer = earlier.map(|bid| bid.offer.clone()).filter(|_| self.below(3) == 0);
            bids.push((reference, offer.unwrap_or_else(|| self.offer(zone, section))));
        }
        // Every bid's first row, and then the other rows in the opposite order.
        let rows: Vec<Vec<String>> =
            bids.iter().map(|(reference, offer)| offer.rows(reference, "")).collect();
        let rows =
            rows.iter().map(|own| &own[0]).chain(rows.iter().rev().flat_map(|own| &own[1..]));
        let is_readable = self.below(12) > 0;
        let file = rows.fold(
            if is_readable { BIDS.into() } else { BIDS.replace("price", "cost") },
            |file, row| file + row,
        );
        let (who, path) = if self.below(6) == 0 {
            ("op", format!("/bids?participant={participant}"))
        } else {
            (participant, "/bids".into())
        };
        let status = if !self.model.takes_bids(self.now) {
            409
        } else if is_readable {
            200
        } else {
            422
        };
        let answer = self.change(who, "POST", &path, &file, status);
        if status != 200 {
            return;
        }
        let due: Vec<_> = bids
            .iter()
            .map(|(reference, offer)| self.model.send(self.now, participant, reference, offer))
            .collect();
        assert!(column(&answer["receipts"], "reference").iter().eq(bids.iter().map(|bid| &bid.0)));
        for (receipt, index) in answer["receipts"].as_array().unwrap().iter().zip(due) {
            assert_eq!(receipt["status"], if index.is_some() { "standing" } else { "rejected" });
            assert_eq!(receipt["faults"] == json!([]), index.is_some());
            self.note("bid rejected", index.is_none());
            let Some(index) = index else { continue };
            self.note("bid repeated", index < self.numbers.len());
            self.numbers.extend((index == self.numbers.len()).then(|| text(&receipt["bid"])));
            let (received_at, is_short) = (self.model.bids[index].at, self.model.is_short(index));
            assert_eq!(receipt["bid"], self.numbers[index]);
            assert_eq!(text(&receipt["received_at"]).parse::<Timestamp>().unwrap(), received_at);
            assert_eq!(receipt["warnings"] != json!([]), is_short, "{receipt}");
            self.note("bid short", is_short);
            self.note("bid replaced", !receipt["replaces"].is_null());
            self.note("bid under a clock set back", received_at > self.now);
        }
    }

    fn send_table(&mut self) {
        let senders = [
            (0, "so-a"),
            (0, "so-bc"),
            (0, "so-bc"),
            (0, "op"),
            (1, "house"),
            (1, "op"),
            (2, "house"),
            (2, "house"),
            (2, "op"),
        ];
        let (table, sender) = self.pick(&senders);
        let directions = &DIRECTIONS[..if sender == "so-a" { 2 } else { 4 }];
        let (keys, values): (Vec<String>, &[i64]) = match table {
            0 => (
                directions
                    .iter()
                    .flat_map(|(from, to)| [1, 2].map(|hour| format!("{from},{to},{hour}")))
                    .collect(),
                &[0, 15, 40, 100],
            ),
            1 => (vec!["B,,,".into(), "B,,,2".into()], &[0, 10, 70]),
            _ => (vec!["alpha".into(), "beta".into(), "gamma".into()], &[2_000, 8_000, 100_000]),
        };
        let chance = if sender == "op" { 2 } else { 10 };
        let rows = keys
            .into_iter()
            .filter_map(|key| (self.below(chance) > 0).then(|| (key, self.pick(values))))
            .collect();
        self.put(table, sender, rows);
    }

    fn put(&mut self, table: usize, sender: &'static str, rows: Table) {
        let (name, header) = HEADERS[table];
        let answer = self.change(sender, "PUT", &format!("/{name}"), &csv(header, &rows), 200);
        self.model.send_table(self.now, name, sender, rows);
        assert_eq!(answer["missing"] != json!([]), self.model.lacks_something());
        let shown = self.desk.get("", "/capacity");
        let shown = shown["capacity"].as_array().unwrap().iter().map(|row| {
            let key = format!("{},{},{}", text(&row["from"]), text(&row["to"]), row["hour"]);
            (key, row["capacity"].as_str().map(|figure| figure.parse().unwrap()))
        });
        assert_eq!(shown.collect::<Vec<_>>(), self.model.capacities());
    }

    fn finish(&mut self) {
        if !self.model.is_closed {
            self.change("op", "POST", "/clear", "", 409);
            self.set_time(self.model.gate_closes + MINUTE);
        }
        if self.model.lacks_something() {
            self.change("op", "POST", "/clear", "", 409);
            self.put(
                0,
                "op",
                self.model
                    .capacities()
                    .into_iter()
                    .map(|(key, figure)| (key, figure.unwrap_or(35)))
                    .collect(),
            );
            for table in [1, 2]
                .into_iter()
                .filter(|&table| self.model.joined(HEADERS[table].0).is_none())
                .collect::<Vec<_>>()
            {
                self.put(table, "house", Table::new());
            }
        }
        assert_eq!(self.desk.call("op", "POST", "/clear", "").json["failure"], Value::Null);
        self.desk.wait_for_state("published");
        self.change("house", "PUT", "/tariffs", HEADERS[1].1, 409);

        assert!(self.numbers.is_sorted_by(|a, b| a < b && a.len() == b.len()));
        let mut listed = self.desk.get("op", "/bids");
        listed["bids"].as_array_mut().unwrap().retain(|bid| bid["status"] != "rejected");
        assert_eq!(column(&listed["bids"], "bid"), self.numbers);
        assert!(
            column(&listed["bids"], "status").iter().eq(self
                .model
                .bids
                .iter()
                .map(|bid| bid.status))
        );
        self.compare_with_clear();
        self.desk.command("audit").assert().success();
    }

    fn compare_with_clear(&mut self) {
        let standing =
            self.model.bids.iter().zip(&self.numbers).filter(|(bid, _)| bid.status == "standing");
        let rows = standing.flat_map(|(bid, number)| {
            bid.offer.rows(&format!("{number},{}", bid.participant), &format!("{},", bid.at))
        });
        let capacities =
            self.model.capacities().into_iter().map(|(key, figure)| (key, figure.unwrap()));
        let files = [
            ("market.toml", [TERMS, "date = 2027-01-15", GRID].concat()),
            (
                "bids.csv",
                rows.fold(
                    BIDS.replace("side,zone", "participant,side,zone,submitted_at"),
                    |file, row| file + &row,
                ),
            ),
            ("capacity.csv", csv(HEADERS[0].1, &capacities.collect())),
            ("tariffs.csv", csv(HEADERS[1].1, &self.model.joined("tariffs").unwrap())),
            ("collateral.csv", csv(HEADERS[2].1, &self.model.joined("collateral").unwrap())),
        ];
        let [case, out] = ["case", "out"].map(|name| self.desk.scratch.path().join(name));
        fs::create_dir(&case).unwrap();
        files.iter().for_each(|(name, text)| fs::write(case.join(name), text).unwrap());
        crossclear().arg("clear").arg(&case).arg("--out").arg(&out).assert().success();
        for table in ["hours", "prices", "allocations", "deals", "flows", "rejections"] {
            let read = |folder: &std::path::Path| {
                fs::read_to_string(folder.join(table).with_extension("csv")).unwrap()
            };
            let published = read(&self.desk.day_folder().join("result"));
            assert_eq!(published, read(&out), "{table}");
            self.note("deal", table == "deals" && published.lines().count() > 1);
            self.note("rejection for collateral", published.contains(",collateral,"));
        }
    }
}

fn csv(header: &str, rows: &Table) -> String {
    rows.iter().fold(header.into(), |file, (key, value)| format!("{file}{key},{value}\n"))
}
