//! Seeded small days with many ties, minimums and full sections.

use std::fmt::Write;

use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::day::{BIDS_HEADER, Day};

pub struct Dice(Pcg32);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Pcg32::new(seed, 7))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

const SECTIONS: [[&str; 2]; 6] =
    [["A1", "A2"], ["A1", "B"], ["A2", "C"], ["B", "C"], ["C", "D"], ["B", "D"]];
const ZONES: [&str; 5] = ["A1", "A2", "B", "C", "D"];

pub fn day(seed: u64, hours: usize, bids: usize) -> Day {
    let (day, dice) = (Day::empty(), &mut Dice::new(seed));
    let mut market = format!(
        "format = 1\ndate = 2027-01-15\ncurrency = \"RUB\"\ncounterflow_coefficient = {}\n\
         hours = {hours}\nvolume_step = 0.5\nprice_floor = -20.005\nprice_cap = 60.5\n",
        dice.pick(&["0.8", "1", "1.5"])
    );
    for zone in ZONES {
        writeln!(market, "[[zone]]\nid = \"{zone}\"\nstate = \"{}\"", &zone[..1]).unwrap();
    }
    let mut capacity = "from,to,hour,capacity\n".to_owned();
    for [a, b] in SECTIONS {
        let contract = dice.below(8) > 0;
        let zones = format!("zones = [\"{a}\", \"{b}\"]\ndeviation_contract = {contract}");
        writeln!(market, "[[section]]\nid = \"{a}-{b}\"\n{zones}").unwrap();
        for (hour, (from, to)) in (1..=hours).flat_map(|hour| [(hour, (a, b)), (hour, (b, a))]) {
            writeln!(capacity, "{from},{to},{hour},{}", dice.pick(&[0, 3, 7, 10, 20, 99])).unwrap();
        }
    }
    day.write("case/market.toml", &market);
    day.write("case/capacity.csv", &capacity);
    day.write(
        "case/tariffs.csv",
        "state,entry,exit,hour,rate\nA,,,,1.2\nB,,,,0\nB,A1-B,,,2.5\nC,,,1,1\n",
    );
    if seed % 2 == 1 {
        let funds = 250 * hours * bids / 8;
        day.write(
            "case/collateral.csv",
            &format!("participant,free_funds\np0,{funds}\np1,99999\n"),
        );
    }
    let rows: String = (0..bids).map(|number| bid(dice, number, hours)).collect();
    day.write("case/bids.csv", &(BIDS_HEADER.to_owned() + &rows));
    day
}

fn bid(dice: &mut Dice, number: usize, hours: usize) -> String {
    let (side, zone) = (["sell", "buy"][number % 2], dice.pick(&ZONES));
    let head =
        format!("b{number},p{},{side},{zone},2027-01-14T08:0{}:00", dice.below(2), dice.below(9));
    let is_home = |other: &str| other[..1] == zone[..1];
    let border: Vec<_> = SECTIONS.iter().filter(|[a, b]| is_home(a) != is_home(b)).collect();
    let mut rows = String::new();
    for hour in 1..=hours {
        let volume = dice.pick(&[0, 2, 4, 5, 5, 10, 10, 15]);
        let (minimum, partial) = (dice.pick(&[0, 0, volume / 2]), dice.pick(&["yes", "yes", "no"]));
        let first = dice.below(border.len());
        for [a, b] in &border[first..=first + dice.below(border.len() - first)] {
            let price = dice.pick(&[-5.0, 10.0, 10.0, 10.0, 15.0, 20.0, 20.5, 40.0])
                + 5.0 * (number % 2) as f64;
            writeln!(rows, "{head},{hour},{volume},{minimum},{partial},{a}-{b},{price}").unwrap();
        }
    }
    rows
}
