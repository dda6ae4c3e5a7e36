//! The random case as a folder, or as a day of a series.

use std::fmt::Write;

use super::{BidHour, Files, ZONES, ends, state_of};
use crate::study::{BIDS_HEADER, Desk};

/// Enough for about one bid each, so that some are rejected.
const COLLATERAL: [&str; 5] = ["P0,2000", "P1,1100", "P2,2000", "P3,1100", "P4,900"];

impl Files {
    /// Without its date.
    fn market(&self) -> String {
        let Self { step, coefficient, .. } = self;
        let mut market = format!(
            "format = 1\ncurrency = 'RUB'\nhours = 3\n\
             volume_step = {step}\ncounterflow_coefficient = {coefficient}\n"
        );
        market.extend(
            self.limits.map(|[floor, cap]| format!("price_floor = {floor}\nprice_cap = {cap}\n")),
        );
        for zone in ZONES {
            writeln!(market, "[[zone]]\nid = '{zone}'\nstate = '{}'", state_of(zone)).unwrap();
        }
        for (id, own) in &self.sections {
            writeln!(market, "[[section]]\nid = '{id}'\nzones = {:?}", ends(id)).unwrap();
            market.extend(own.map(|own| format!("counterflow_coefficient = {own}\n")));
        }
        market
    }

    /// Each table's name, header and rows.
    fn tables(&self) -> [(&'static str, &'static str, Vec<String>); 4] {
        let capacity = self.capacities.iter().map(|(([a, b], h), mw)| format!("{a},{b},{h},{mw}"));
        let tariffs = self.tariffs.iter().map(|(key, rate)| format!("{key},{rate}"));
        [
            ("bids", BIDS_HEADER.trim(), self.bids.iter().flat_map(BidHour::rows).collect()),
            ("capacity", "from,to,hour,capacity", capacity.collect()),
            ("tariffs", "state,entry,exit,hour,rate", tariffs.collect()),
            ("collateral", "participant,free_funds", COLLATERAL.map(String::from).into()),
        ]
    }

    pub fn write(&self, desk: &Desk, folder: &str) {
        let market = format!("date = {}\n{}", self.date, self.market());
        desk.write(&format!("{folder}/market.toml"), &market);
        for (name, header, rows) in self.tables() {
            desk.write(&format!("{folder}/{name}.csv"), &format!("{header}\n{}", rows.join("\n")));
        }
    }
}

/// The days' rows are mixed, and their bids have the same ids.
pub fn write_series(days: &[Files], desk: &Desk, folder: &str) {
    desk.write(&format!("{folder}/market.toml"), &days[0].market());
    for (index, (name, header, _)) in days[0].tables().into_iter().enumerate() {
        let mut rows = Vec::new();
        for day in days {
            rows.extend(day.tables()[index].2.iter().map(|row| format!("{row},{}\n", day.date)));
        }
        rows.sort();
        desk.write(&format!("{folder}/{name}.csv"), &format!("{header},date\n{}", rows.concat()));
    }
}
