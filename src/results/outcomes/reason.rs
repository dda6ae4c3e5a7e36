//! The closed list of reasons.

use crate::auction::case::Direction;
use crate::base::text::Text;
use crate::tables::write::layout::{Label, label};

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
    /// The name and titles of each reason.
    pub(crate) const LABELS: [Label; 17] = [
        label("filled", "filled", "исполнена полностью"),
        label("minimum_not_reachable", "minimum not reachable", "минимальный объём недостижим"),
        label("time_priority", "lost on time priority", "уступила по времени подачи"),
        label("price_condition", "price condition (§4.4)", "ценовое условие (п. 4.4)"),
        label("section_full", "section full", "сечение заперто"),
        label("counterflow_cap", "counter-flow cap reached", "достигнут предел встречных поставок"),
        label("marginal", "marginal", "замыкающая заявка"),
        label(
            "counterparty_minimum",
            "counterparties' minimums too large",
            "велик минимальный объём встречных заявок",
        ),
        label("total_welfare", "left out for total welfare", "не увеличивает общее благосостояние"),
        label("search_stopped", "the hour is not shown to be optimal", "оптимум часа не доказан"),
        label("outbid", "outbid", "уступила по цене"),
        label("price_too_high", "price too high", "цена слишком высока"),
        label("price_too_low", "price too low", "цена слишком низка"),
        label("no_counterparty", "no counterparty", "нет встречных заявок"),
        label("no_route", "no route", "нет маршрута"),
        label("no_volume", "no volume offered", "объём не заявлен"),
        label("not_admitted", "not admitted", "не допущена"),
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
        let label = Self::LABELS.iter().find(|label| label.name == self.as_str());
        label.expect("every reason has a label").titles()
    }

    pub(super) fn blames_price(self) -> bool {
        matches!(self, Self::PriceTooHigh | Self::PriceTooLow)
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
