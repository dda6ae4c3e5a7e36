//! An auction's keys, producers and forecasts.

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::bids::{self, Bid, Rejection};
use crate::base::text::text;
use crate::national::capacity::*;
use crate::national::number::whole;
use crate::tables::read::document::{self, DATE_TIME, WHOLE};

words!(Zone {
    North = "north" "северная",
    South = "south" "южная",
    West = "west" "зко+а",
    Mangystau = "mangystau" "мангистауская",
});

words!(
    /// In the order in which they are cleared (§67).
    Round {
        NorthSouth = "north-south" "север-юг",
        Mangystau = "mangystau" "мангистауская",
        West = "west" "зко+а",
    }
);

/// The line out of each zone, in the order of the zones.
const LINES: [&str; 4] = ["north>south", "south>north", "west>mangystau", "mangystau>west"];

impl Zone {
    /// The other zone of its pair.
    pub fn other(self) -> Self {
        Self::WORDS.values[self as usize ^ 1]
    }
}

impl Round {
    pub fn buys_for(self) -> &'static [Zone] {
        match self {
            Self::NorthSouth => &[Zone::North, Zone::South],
            Self::Mangystau => &[Zone::Mangystau],
            Self::West => &[Zone::West],
        }
    }

    pub fn buys_from(self, zone: Zone) -> bool {
        self.buys_for().iter().any(|&own| own == zone || own.other() == zone)
    }
}

const YEAR: document::Kind<i16> = document::Kind {
    read: |value| (WHOLE.read)(value)?.try_into().ok().filter(|year| (1000..=9999).contains(year)),
    remedy: || text!("give a year, such as 2022", "укажите год, например 2022"),
};

pub const PRODUCERS: Schema = table(
    "producers",
    "производители",
    &[
        PRODUCER,
        word("zone", "зона", &Zone::WORDS),
        optional(number("allowed", "допустимый объем", MW)),
        optional(number("attested", "аттестованная мощность", MW)),
        DEDUCTED,
        optional(number("auxiliary", "собственные нужды", MW)),
    ],
);
pub const FORECASTS: Schema = optional_table(
    "forecasts",
    "прогнозы",
    &[CONSUMER, word("zone", "зона", &Zone::WORDS), number("month", "месяц", PLAIN), VOLUME],
);

pub struct Case {
    pub year: i16,
    pub price_cap: Given,
    pub opens: BTreeMap<Round, Timestamp>,
    /// By the zone that a line leads out of.
    pub lines: BTreeMap<Zone, Given>,
    /// Empty where the forecasts decide them.
    pub volumes: BTreeMap<Zone, Given>,
    /// By zone, month and consumer.
    pub forecasts: BTreeMap<(Zone, usize, String), Given>,
    pub producers: Roster<Producer>,
    pub contracts: Roster<Contract>,
    pub commitments: Vec<Commitments>,
    /// Those of the right form, by time and then by id.
    pub bids: Vec<Bid>,
    pub malformed: BTreeMap<String, Rejection>,
}

pub struct Producer {
    pub zone: Zone,
    pub allowed: Given,
    pub attested: Given,
    pub deducted: Given,
    pub auxiliary: Given,
}

pub fn read(reader: &mut Reader) -> Option<Case> {
    reader.require_numbers(&["price_cap"]);
    let (year, price_cap) = (reader.required("year", &YEAR), reader.unsigned("price_cap"));
    let opens = read_opens(reader);
    let bought_for: Vec<Zone> = opens.keys().flat_map(|round| round.buys_for()).copied().collect();
    let sending: Vec<Zone> = bought_for.iter().map(|zone| zone.other()).collect();
    let lines = read_by_zone(reader, "line", LINES, &sending);
    let has_volumes = reader.keys.has("volume");
    let names = [0, 1, 2, 3].map(|zone| Zone::WORDS.names[zone].en);
    let volumes =
        read_by_zone(reader, "volume", names, if has_volumes { &bought_for } else { &[] });
    let producers =
        reader.roster(&PRODUCERS, |[_, zone, allowed, attested, deducted, auxiliary]| {
            Ok(Producer {
                zone: zone.word(&Zone::WORDS)?,
                allowed: megawatts(allowed)?,
                attested: megawatts(attested)?,
                deducted: megawatts(deducted)?,
                auxiliary: megawatts(auxiliary)?,
            })
        });
    let year = year.filter(|_| reader.sound().is_some())?;
    warn_of_edition(reader, year);
    if has_volumes == reader.has(&FORECASTS) {
        let problem = if has_volumes {
            text!(
                "the case has both [volume] and a table forecasts",
                "заданы и [volume], и таблица forecasts"
            )
        } else {
            text!(
                "the case has neither [volume] nor a table forecasts",
                "нет ни [volume], ни таблицы forecasts"
            )
        };
        reader.refuse(
            &reader.key("volume"),
            problem,
            text!("give one of the two", "задайте что-то одно"),
        );
    }
    let forecasts = read_forecasts(reader);
    let (contracts, commitments) = read_commitments(reader, &producers, false, |_, _| Ok(()));
    let (bids, malformed) = bids::read(reader, &opens);
    Some(Case {
        year,
        price_cap,
        opens,
        lines,
        volumes,
        forecasts,
        producers,
        contracts,
        commitments,
        bids,
        malformed,
    })
}

fn read_opens(reader: &mut Reader) -> BTreeMap<Round, Timestamp> {
    let (mut opens, before) = (BTreeMap::new(), reader.faults().count());
    if let Some(keys) = reader.keys.table("opens", reader.faults()) {
        let names: Vec<_> = Round::WORDS.names.iter().map(|name| name.en).collect();
        keys.refuse_unknown(&names, &[], reader.faults());
        for &round in Round::WORDS.values {
            let Some((time, offset)) = keys.optional(round.name(), &DATE_TIME, reader.faults())
            else {
                continue;
            };
            let instant =
                offset.unwrap_or(reader.conventions.utc_offset).to_timestamp(time).map_err(|_| {
                    Spot::of_key(keys, round.name()).fault(
                        text!("the time is out of range", "время вне допустимых пределов"),
                        (DATE_TIME.remedy)(),
                    )
                });
            opens.extend(reader.keep(instant).map(|instant| (round, instant)));
        }
    }
    if opens.is_empty() && reader.faults().count() == before {
        reader.refuse(
            &reader.key("opens"),
            text!("no round is held", "не заданы ни одни торги"),
            text!(
                "under [opens], add a line such as north-south = 2021-11-16T10:00:00",
                "добавьте в разделе [opens] строку вида north-south = 2021-11-16T10:00:00"
            ),
        );
    }
    opens
}

/// A table of the TOML file with a volume for some zones, each under its name in `names`.
fn read_by_zone(
    reader: &mut Reader,
    table: &'static str,
    names: [&'static str; 4],
    needed: &[Zone],
) -> BTreeMap<Zone, Given> {
    let (keys, mut volumes) = (reader.keys.table(table, reader.faults()), BTreeMap::new());
    keys.inspect(|keys| keys.refuse_unknown(&names, &[], reader.faults()));
    for (&zone, name) in Zone::WORDS.values.iter().zip(names) {
        if let Some(keys) = keys.filter(|keys| keys.has(name)) {
            volumes.insert(zone, reader.number_in(keys, name, as_megawatts));
        } else if needed.contains(&zone) {
            reader.refuse(
                &reader.key(table),
                text!(
                    "[{table}] has no {name}, and a round needs it",
                    "в разделе [{table}] нет ключа {name}, а он нужен для торгов"
                ),
                text!("add a line \"{name}\" = … in MW", "добавьте строку \"{name}\" = … в МВт"),
            );
        }
    }
    volumes
}

fn read_forecasts(reader: &mut Reader) -> BTreeMap<(Zone, usize, String), Given> {
    let mut forecasts = BTreeMap::new();
    reader.rows(&FORECASTS, |[consumer, zone, month, volume]| {
        let given = month.signed()?.filled()?.or_zero();
        let number = (1..=12).find(|&number| whole(number) == given).ok_or_else(|| {
            month.fault(
                text!("there is no month {given}", "месяца с номером {given} нет"),
                text!("write 1 to 12", "укажите от 1 до 12"),
            )
        })?;
        let key = (zone.word(&Zone::WORDS)?, number, consumer.name()?.into());
        consumer.once(forecasts.insert(key, megawatts(volume)?.filled()?).is_none())
    });
    forecasts
}
