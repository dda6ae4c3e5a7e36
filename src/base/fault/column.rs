//! The columns of a case's tables, by which a fault names its place.

/// Declared in the order in which a bid's faults are preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Bid,
    Participant,
    Side,
    Zone,
    SubmittedAt,
    Hour,
    Volume,
    MinVolume,
    Partial,
    Section,
    Price,
    From,
    To,
    Capacity,
    State,
    Entry,
    Exit,
    Rate,
    FreeFunds,
}

/// The English and the Russian header, in the order of [`Column`].
const HEADERS: [(&str, &str); Column::COUNT] = [
    ("bid", "заявка"),
    ("participant", "участник"),
    ("side", "направление"),
    ("zone", "зона"),
    ("submitted_at", "время подачи"),
    ("hour", "час"),
    ("volume", "объем"),
    ("min_volume", "минимальный объем"),
    ("partial", "частичное исполнение"),
    ("section", "сечение"),
    ("price", "цена"),
    ("from", "из зоны"),
    ("to", "в зону"),
    ("capacity", "пропускная способность"),
    ("state", "государство"),
    ("entry", "вход"),
    ("exit", "выход"),
    ("rate", "тариф"),
    ("free_funds", "свободный остаток"),
];

impl Column {
    pub const COUNT: usize = Self::FreeFunds as usize + 1;

    pub fn name(self) -> &'static str {
        HEADERS[self as usize].0
    }

    pub fn russian(self) -> &'static str {
        HEADERS[self as usize].1
    }
}

/// A column's name for a Russian reader, whose table may have either header.
pub fn in_both_languages(name: &str) -> String {
    match HEADERS.iter().find(|(english, _)| *english == name) {
        Some((_, russian)) => format!("{name} ({russian})"),
        None => name.to_owned(),
    }
}
