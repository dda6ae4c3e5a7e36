//! A small random case as the rows of its files, and the edits that a person would make in them.

mod bids;
mod write;

use std::collections::BTreeMap;

use crossclear::Decimal;
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

pub use write::write_series;

use crate::study::decimal;
use bids::BidHour;

const ZONES: [&str; 5] = ["A1", "A2", "B1", "C1", "D1"];
const SECTIONS: [&str; 5] = ["A1-B1", "B1-C1", "A2-C1", "C1-D1", "A1-D1"];
const HOURS: [u32; 3] = [1, 2, 3];
pub const DATES: [&str; 2] = ["2027-02-01", "2027-02-02"];

#[derive(Clone)]
pub struct Dice(Pcg32);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Pcg32::new(seed, 0))
    }

    fn below(&mut self, count: u32) -> u32 {
        self.0.next_u32() % count
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len() as u32) as usize]
    }

    /// A change as the study file writes it, and as a function that stops at 0.
    fn change(&mut self) -> (String, impl Fn(Decimal) -> Decimal + use<>) {
        let (key, value) = self.pick(&[
            ("set", "0"),
            ("set", "7.3"),
            ("add", "0.7"),
            ("add", "12"),
            ("add", "-3"),
            ("scale", "0.6"),
            ("scale", "1.1"),
        ]);
        let change = move |old: Decimal| match key {
            "set" => decimal(value),
            "add" => (old + decimal(value)).max(Decimal::ZERO),
            _ => old * decimal(value),
        };
        (format!("{key} = {value}"), change)
    }
}

pub fn state_of(zone: &str) -> &str {
    &zone[..1]
}

fn ends(section: &str) -> [&str; 2] {
    [&section[..2], &section[3..]]
}

fn borders(section: &str, zone: &str) -> bool {
    ends(section).iter().filter(|end| state_of(end) == state_of(zone)).count() == 1
}

#[derive(Clone)]
pub struct Files {
    pub date: &'static str,
    step: &'static str,
    /// The floor and the cap of prices.
    limits: Option<[Decimal; 2]>,
    coefficient: Decimal,
    /// Each with its own coefficient.
    sections: Vec<(&'static str, Option<Decimal>)>,
    bids: Vec<BidHour>,
    capacities: BTreeMap<([&'static str; 2], u32), Decimal>,
    /// By the cells `state, entry, exit, hour`.
    tariffs: BTreeMap<String, Decimal>,
}

impl Files {
    /// One for each of [`DATES`], with the same terms and grid.
    pub fn days(dice: &mut Dice) -> [Self; 2] {
        let first = Self::random(dice);
        let (step, limits, coefficient) = (first.step, first.limits, first.coefficient);
        [first, Self { date: DATES[1], step, limits, coefficient, ..Self::random(dice) }]
    }

    fn random(dice: &mut Dice) -> Self {
        let tariffs = [("A,,,", "1.25"), ("B,,,", "2.4"), ("C,,,", "0.5"), ("C,B1-C1,,2", "6")];
        let mut files = Self {
            date: DATES[0],
            limits: dice.pick(&[None, Some(["8", "36.5"].map(decimal))]),
            step: dice.pick(&["1", "0.5", "0.001"]),
            coefficient: decimal(dice.pick(&["1", "1.5"])),
            sections: Vec::new(),
            bids: Vec::new(),
            capacities: BTreeMap::new(),
            tariffs: tariffs.map(|(key, rate)| (key.to_owned(), decimal(rate))).into(),
        };
        for section in SECTIONS {
            files.add_section(section, || dice.pick(&[0, 5, 9, 14, 22, 60]).into());
        }
        (0..14).for_each(|index| files.add_bid(index, dice));
        files
    }

    fn add_section(&mut self, section: &'static str, mut capacity: impl FnMut() -> Decimal) {
        self.sections.push((section, None));
        let [a, b] = ends(section);
        for link in [[a, b], [b, a]] {
            self.capacities.extend(HOURS.map(|hour| ((link, hour), capacity())));
        }
    }

    pub fn section_between(&self, a: &str, b: &str) -> &str {
        self.sections.iter().find(|(id, _)| id.contains(a) && id.contains(b)).unwrap().0
    }

    /// Edits the files, and gives the lines of a scenario that says the same. Equal dice give the
    /// same lines on every day.
    pub fn edit_at_random(&mut self, dice: &mut Dice) -> String {
        let mut lines = String::new();
        let edits: [fn(&mut Self, &mut Dice) -> String; 4] =
            [Self::new_section, Self::leave_out, Self::tariff, Self::counterflow];
        for edit in edits {
            if dice.below(4) == 0 {
                lines += &(edit(self, dice) + "\n");
            }
        }
        let changes: Vec<String> =
            (0..dice.pick(&[0, 0, 1, 2])).map(|_| self.change_bids(dice)).collect();
        lines += &format!("bids = [{}]\n", changes.join(", "));
        let changes: Vec<String> = (0..dice.below(4)).map(|_| self.capacity(dice)).collect();
        lines + &format!("capacity = [{}]\n", changes.join(", "))
    }

    fn capacity(&mut self, dice: &mut Dice) -> String {
        let (section, (mut keys, change)) = (dice.pick(&self.sections).0, dice.change());
        let from = dice.pick(&[None, Some(0), Some(1)]).map(|end| ends(section)[end]);
        let hours: &[u32] = dice.pick(&[&[][..], &[], &[2], &[1, 3]]);
        keys.extend(from.map(|zone| format!(", from = '{zone}'")));
        keys.extend(hours.first().map(|_| format!(", hours = {hours:?}")));
        self.change_capacity(section, from, hours, change);
        format!("{{ section = '{section}', {keys} }}")
    }

    pub fn change_capacity(
        &mut self,
        section: &str,
        from: Option<&str>,
        hours: &[u32],
        change: impl Fn(Decimal) -> Decimal,
    ) {
        for ((link, hour), capacity) in &mut self.capacities {
            if link.iter().all(|zone| section.contains(zone))
                && from.is_none_or(|zone| zone == link[0])
                && (hours.is_empty() || hours.contains(hour))
            {
                *capacity = change(*capacity);
            }
        }
    }

    fn tariff(&mut self, dice: &mut Dice) -> String {
        if dice.below(3) == 0 {
            self.tariffs.insert("D,C1-D1,A1-D1,2".into(), decimal("0.1"));
            let leg = "state = 'D', entry = 'C1-D1', exit = 'A1-D1'";
            return format!("tariffs = [{{ {leg}, hours = [2], set = 0.1 }}]");
        }
        let (state, (keys, change)) = (dice.pick(&["A", "B", "C"]), dice.change());
        let rows = self.tariffs.iter_mut().filter(|(key, _)| key.starts_with(state));
        rows.for_each(|(_, rate)| *rate = change(*rate));
        format!("tariffs = [{{ state = '{state}', {keys} }}]")
    }

    fn counterflow(&mut self, dice: &mut Dice) -> String {
        let (index, (keys, change)) = (dice.below(8) as usize, dice.change());
        let Some(section) = SECTIONS.get(index) else {
            self.coefficient = change(self.coefficient);
            return format!("counterflow = [{{ {keys} }}]");
        };
        self.sections[index].1 = Some(change(self.coefficient));
        format!("counterflow = [{{ section = '{section}', {keys} }}]")
    }

    fn leave_out(&mut self, dice: &mut Dice) -> String {
        let participant = format!("P{}", dice.below(5));
        self.bids.retain(|row| row.participant != participant);
        format!("leave_out = ['{participant}']")
    }

    fn new_section(&mut self, dice: &mut Dice) -> String {
        let (id, lenders): (_, &[&str]) =
            dice.pick(&[("A1-A2", &[][..]), ("B1-D1", &["C1-D1", "A1-B1"]), ("A2-B1", &["A1-B1"])]);
        self.add_section(id, || 11.into());
        for row in self.bids.iter_mut().filter(|row| borders(id, row.zone)) {
            let price = lenders.iter().find_map(|lender| row.prices.get(lender)).copied();
            row.prices.extend(price.map(|price| (id, price)));
        }
        let zones = ends(id);
        format!(
            "new_sections = [{{ id = '{id}', zones = {zones:?}, capacity = 11, prices_from = {lenders:?} }}]"
        )
    }
}
