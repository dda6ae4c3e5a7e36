//! A plain model of a day at the desk, which shares no code with it.

use std::collections::BTreeMap;

use jiff::Timestamp;

pub const DIRECTIONS: [(&str, &str); 4] = [("A", "B"), ("B", "A"), ("B", "C"), ("C", "B")];

#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub side: &'static str,
    pub zone: &'static str,
    pub section: &'static str,
    pub partial: &'static str,
    /// The hour, the volume and the price. A negative volume is the only fault.
    pub hours: Vec<(u32, i64, i64)>,
}

impl Offer {
    pub fn is_sound(&self) -> bool {
        self.hours.iter().all(|&(_, volume, _)| volume >= 0)
    }

    /// `bid` comes before the side, and `time` after the zone.
    pub fn rows(&self, bid: &str, time: &str) -> Vec<String> {
        let Self { side, zone, section, partial, hours } = self;
        let row = |(hour, volume, price): &(u32, i64, i64)| {
            format!("{bid},{side},{zone},{time}{hour},{volume},,{partial},{section},{price}\n")
        };
        hours.iter().map(row).collect()
    }
}

pub struct Bid {
    pub participant: &'static str,
    pub reference: String,
    pub offer: Offer,
    pub at: Timestamp,
    pub status: &'static str,
}

/// Each key of a table, written as the start of its row, with its value.
pub type Table = BTreeMap<String, i64>;

pub struct Model {
    pub gate_opens: Timestamp,
    pub gate_closes: Timestamp,
    pub is_closed: bool,
    /// The time of the last thing that was recorded.
    pub latest: Timestamp,
    /// In the order of arrival.
    pub bids: Vec<Bid>,
    /// Each table's name, its sender and its rows, in the order of arrival.
    pub tables: Vec<(&'static str, &'static str, Table)>,
}

impl Model {
    pub fn takes_bids(&self, now: Timestamp) -> bool {
        !self.is_closed && self.gate_opens <= now.max(self.latest)
    }

    /// Gives the index of the bid that stands for it, unless it is rejected.
    pub fn send(
        &mut self,
        now: Timestamp,
        participant: &'static str,
        reference: &str,
        offer: &Offer,
    ) -> Option<usize> {
        let is_it = |bid: &Bid| {
            (bid.participant, &*bid.reference, bid.status) == (participant, reference, "standing")
        };
        let standing = self.bids.iter().position(is_it);
        if standing.is_some_and(|index| self.bids[index].offer == *offer) {
            return standing;
        }
        self.latest = self.latest.max(now);
        offer.is_sound().then(|| {
            standing.into_iter().for_each(|index| self.bids[index].status = "replaced");
            let (reference, offer) = (reference.into(), offer.clone());
            self.bids.push(Bid {
                participant,
                reference,
                offer,
                at: self.latest,
                status: "standing",
            });
            self.bids.len() - 1
        })
    }

    /// Gives the status of the answer, as does the next.
    pub fn withdraw(&mut self, now: Timestamp, who: &str, index: usize) -> u16 {
        let bid = &mut self.bids[index];
        if who != bid.participant && who != "op" {
            return 404;
        }
        if self.is_closed || bid.status != "standing" {
            return 409;
        }
        (bid.status, self.latest) = ("withdrawn", self.latest.max(now));
        200
    }

    pub fn move_gate(&mut self, now: Timestamp, opens: Timestamp, closes: Timestamp) -> u16 {
        if self.is_closed || closes < now.max(self.latest) {
            return 409;
        }
        if opens > closes {
            return 422;
        }
        if self.bids.iter().any(|bid| bid.status == "standing" && bid.at < opens) {
            return 409;
        }
        (self.gate_opens, self.gate_closes, self.latest) = (opens, closes, self.latest.max(now));
        200
    }

    pub fn send_table(
        &mut self,
        now: Timestamp,
        name: &'static str,
        sender: &'static str,
        rows: Table,
    ) {
        self.tables.retain(|earlier| (earlier.0, earlier.1) != (name, sender));
        self.tables.push((name, sender, rows));
        self.latest = self.latest.max(now);
    }

    /// Tariffs or funds; `None` until somebody has sent them.
    pub fn joined(&self, name: &str) -> Option<Table> {
        let sent: Vec<&Table> =
            self.tables.iter().filter(|table| table.0 == name).map(|table| &table.2).collect();
        (!sent.is_empty()).then(|| sent.into_iter().flat_map(Table::clone).collect())
    }

    /// By direction and hour; `None` where it is missing.
    pub fn capacities(&self) -> Vec<(String, Option<i64>)> {
        let capacity = |(from, to): (&str, &str), hour: u32| {
            let key = format!("{from},{to},{hour}");
            let of = |sender| {
                self.tables
                    .iter()
                    .find(|table| (table.0, table.1) == ("capacity", sender))?
                    .2
                    .get(&key)
                    .copied()
            };
            let owners =
                if [from, to].contains(&"A") { &["so-a", "so-bc"][..] } else { &["so-bc"] };
            // `None` is the least of all.
            let figure = of("op").or(owners.iter().map(|&owner| of(owner)).min().flatten());
            (key, figure)
        };
        DIRECTIONS
            .into_iter()
            .flat_map(|direction| [1, 2].map(|hour| capacity(direction, hour)))
            .collect()
    }

    pub fn lacks_something(&self) -> bool {
        self.capacities().iter().any(|(_, figure)| figure.is_none())
            || ["tariffs", "collateral"].iter().any(|name| self.joined(name).is_none())
    }

    /// Whether the funds known so far fall short of a standing bid.
    pub fn is_short(&self, index: usize) -> bool {
        let (participant, Some(funds)) = (self.bids[index].participant, self.joined("collateral"))
        else {
            return false;
        };
        let (mut left, mut is_short) = (funds.get(participant).copied().unwrap_or(0), false);
        for bid in self.bids[..=index]
            .iter()
            .filter(|bid| bid.participant == participant && bid.status == "standing")
        {
            let cost = bid.offer.hours.iter().map(|&(_, volume, price)| volume * price.max(0));
            let need = if bid.offer.side == "buy" { cost.sum() } else { 0 };
            is_short = need > left;
            left -= if is_short { 0 } else { need };
        }
        is_short
    }
}
