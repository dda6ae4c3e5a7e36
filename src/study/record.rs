//! What the manifest of a study or of a shard says.

use std::fmt;
use std::str::FromStr;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::tally::Details;
use crate::base::text::Text;

pub const KIND: &str = "study";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub study_format: u32,
    pub made_by: String,
    pub study_file: String,
    pub study_text: String,
    /// The fingerprint of the whole study's list of cases, with the terms and the grid of each.
    pub markets: String,
    pub currency: String,
    pub shard: Option<Shard>,
    #[serde(flatten)]
    pub details: Details,
    /// By date, then by name.
    pub cases: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub case: String,
    #[serde(with = "written_date")]
    pub date: Option<Date>,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// Messages are in English and in Russian.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "snake_case")]
pub enum Outcome {
    Cleared { fingerprint: String, collateral_checked: bool, warnings: Vec<[String; 2]> },
    LeftOut { problem: [String; 2] },
}

/// One of `count` parts of a study's days, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Record {
    pub fn days_cleared(&self) -> usize {
        self.cases.len() - self.left_out().count()
    }

    /// The broken cases that are in no sum, each with its problem.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, Text)> {
        self.cases.iter().filter_map(|entry| match &entry.outcome {
            Outcome::Cleared { .. } => None,
            Outcome::LeftOut { problem: [en, ru] } => {
                Some((entry.case.as_str(), Text { en: en.clone(), ru: ru.clone() }))
            }
        })
    }
}

impl Shard {
    /// Days are dealt in turn, so that a hard season is spread over all shards.
    pub fn holds(self, position: usize) -> bool {
        position % self.count + 1 == self.index
    }

    pub fn folder_name(self) -> String {
        format!("shard-{}-of-{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        parts
            .filter(|&(index, count)| (1..=count).contains(&index) && count <= 1_000_000)
            .map(|(index, count)| Self { index, count })
            .ok_or("give I/N with I from 1 to N, such as 3/8; N is at most 1000000")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

mod written_date {
    use jiff::civil::Date;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(date: &Option<Date>, to: S) -> Result<S::Ok, S::Error> {
        date.map(|date| date.to_string()).serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Date>, D::Error> {
        let text = Option::<String>::deserialize(from)?;
        text.map(|text| text.parse().map_err(D::Error::custom)).transpose()
    }
}
