//! The closed list of reasons.

use crate::auction::case::Direction;
use crate::base::text::{Text, text};

/// Why a bid got what it got in an hour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    Filled,
    MinimumNotReachable,
    TimePriority,
    PriceCondition,
    SectionFull(Direction),
    CounterflowCap(Direction),
    Marginal,
    CounterpartyMinimum,
    TotalWelfare,
    SearchStopped,
    Outbid,
    PriceTooHigh,
    PriceTooLow,
    NoCounterparty,
    NoRoute,
    NoVolume,
    NotAdmitted,
}

impl Reason {
    /// One of each kind; the directions in it mean nothing.
    pub const ALL: [Self; 17] = [
        Self::Filled,
        Self::MinimumNotReachable,
        Self::TimePriority,
        Self::PriceCondition,
        Self::SectionFull(Direction(0)),
        Self::CounterflowCap(Direction(0)),
        Self::Marginal,
        Self::CounterpartyMinimum,
        Self::TotalWelfare,
        Self::SearchStopped,
        Self::Outbid,
        Self::PriceTooHigh,
        Self::PriceTooLow,
        Self::NoCounterparty,
        Self::NoRoute,
        Self::NoVolume,
        Self::NotAdmitted,
    ];

    /// The word used in the files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Filled => "filled",
            Self::MinimumNotReachable => "minimum_not_reachable",
            Self::TimePriority => "time_priority",
            Self::PriceCondition => "price_condition",
            Self::SectionFull(_) => "section_full",
            Self::CounterflowCap(_) => "counterflow_cap",
            Self::Marginal => "marginal",
            Self::CounterpartyMinimum => "counterparty_minimum",
            Self::TotalWelfare => "total_welfare",
            Self::SearchStopped => "search_stopped",
            Self::Outbid => "outbid",
            Self::PriceTooHigh => "price_too_high",
            Self::PriceTooLow => "price_too_low",
            Self::NoCounterparty => "no_counterparty",
            Self::NoRoute => "no_route",
            Self::NoVolume => "no_volume",
            Self::NotAdmitted => "not_admitted",
        }
    }

    /// The direction that was full, where that is the reason.
    pub fn direction(self) -> Option<Direction> {
        match self {
            Self::SectionFull(direction) | Self::CounterflowCap(direction) => Some(direction),
            _ => None,
        }
    }

    /// A few words for a table's cell. They do not name the direction.
    pub fn words(self) -> Text {
        match self {
            Self::Filled => text!("filled", "исполнена полностью"),
            Self::MinimumNotReachable => {
                text!("minimum not reachable", "минимальный объём недостижим")
            }
            Self::TimePriority => text!("lost on time priority", "уступила по времени подачи"),
            Self::PriceCondition => text!("price condition (§4.4)", "ценовое условие (п. 4.4)"),
            Self::SectionFull(_) => text!("section full", "сечение загружено полностью"),
            Self::CounterflowCap(_) => {
                text!("counter-flow cap reached", "достигнут предел встречных поставок")
            }
            Self::Marginal => text!("marginal", "замыкающая заявка"),
            Self::CounterpartyMinimum => {
                text!("counterparties' minimums too large", "минимумы встречных заявок велики")
            }
            Self::TotalWelfare => {
                text!("left out for total welfare", "не отобрана ради общего благосостояния")
            }
            Self::SearchStopped => {
                text!("search stopped by the time limit", "поиск остановлен по времени")
            }
            Self::Outbid => text!("outbid", "встречный объём достался другим"),
            Self::PriceTooHigh => text!("price too high", "цена слишком высока"),
            Self::PriceTooLow => text!("price too low", "цена слишком низка"),
            Self::NoCounterparty => text!("no counterparty", "нет встречных заявок"),
            Self::NoRoute => text!("no route", "нет маршрута"),
            Self::NoVolume => text!("no volume offered", "объём не заявлен"),
            Self::NotAdmitted => text!("not admitted", "не допущена"),
        }
    }

    /// Of the reasons on a bid's several routes, the one with the lowest number is the bid's.
    pub(super) fn precedence(self) -> u8 {
        match self {
            Self::TimePriority => 0,
            Self::PriceCondition => 1,
            Self::SectionFull(_) | Self::CounterflowCap(_) => 2,
            Self::Marginal => 3,
            Self::CounterpartyMinimum => 4,
            Self::TotalWelfare | Self::SearchStopped => 5,
            Self::Outbid => 6,
            Self::PriceTooHigh | Self::PriceTooLow => 7,
            _ => 8,
        }
    }
}
