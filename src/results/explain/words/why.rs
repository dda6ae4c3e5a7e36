//! The sentences that say what stopped a bid, and at what price it trades.

use super::Wording;
use crate::auction::case::Direction;
use crate::base::text::{Text, text};
use crate::base::units::Steps;
use crate::results::explain::{ExplainedHour, Threshold};
use crate::results::outcomes::Reason;

impl Wording<'_> {
    pub(super) fn what_stopped_it(&self, hour: &ExplainedHour) -> Option<Text> {
        let why = self.say(self.because(hour)?);
        Some(if hour.accepted > Steps(0) {
            text!("  What stopped the rest: {why}.", "  Почему не исполнен остаток: {why}.")
        } else {
            text!("  What stopped it: {why}.", "  Почему не исполнена: {why}.")
        })
    }

    fn because(&self, hour: &ExplainedHour) -> Option<Text> {
        Some(match hour.reason {
            Reason::Filled | Reason::NoVolume | Reason::NotAdmitted => return None,
            Reason::MinimumNotReachable => text!(
                "the capacity of its routes and the volume that meets its price fall short of its minimum (§4.2)",
                "пропускной способности маршрутов и встречного объёма по её цене не хватает на её минимальный объём (п. 4.2)"
            ),
            Reason::TimePriority => text!(
                "a bid at the same model price was submitted earlier, and took the volume (§4.1)",
                "заявка с той же модельной ценой подана раньше и получила этот объём (п. 4.1)"
            ),
            Reason::PriceCondition => text!(
                "a willing counterparty is left, but that trade would put an accepted sell above an accepted buy (§4.4)",
                "встречная заявка есть, но с этой сделкой цена исполненной заявки на продажу превысила бы цену исполненной заявки на покупку (п. 4.4)"
            ),
            Reason::SectionFull(full) => {
                let (section, capacity) = (self.section(full), self.capacity(full, hour));
                text!(
                    "section {section} is full: the net flow has reached its capacity of {capacity} MW (§4.3.2)",
                    "сечение {section} заперто: сальдо перетоков достигло пропускной способности {capacity} МВт (п. 4.3.2)"
                )
            }
            Reason::CounterflowCap(full) => {
                let (section, capacity) = (self.section(full), self.capacity(full, hour));
                let factor = self.explanation.auction.case.counterflow_coefficient(full.section());
                let factor = self.plain(factor.into());
                text!(
                    "the flow over section {section} has reached its counter-flow cap of {factor} × {capacity} MW (§4.3.3)",
                    "переток по сечению {section} достиг предела встречных поставок {factor} × {capacity} МВт (п. 4.3.3)"
                )
            }
            Reason::Marginal => text!(
                "it stands at the market's price, and the other side takes no more from it at that price",
                "её цена равна равновесной, и встречного объёма по этой цене для неё больше нет"
            ),
            Reason::CounterpartyMinimum => text!(
                "each counterparty that is left for it needs more volume than the bid or the route can give",
                "каждой оставшейся для неё встречной заявке нужен больший объём, чем допускают эта заявка или маршрут"
            ),
            Reason::TotalWelfare => text!(
                "it was left out for the sake of total welfare: no allocation that gives it more is better (§4.1)",
                "решения, в которых она исполняется в большем объёме, не дают выигрыша в общем благосостоянии (п. 4.1)"
            ),
            Reason::SearchStopped => text!(
                "the search stopped before it showed that the bid must be left out",
                "поиск остановлен раньше, чем стало ясно, должна ли она быть исполнена"
            ),
            Reason::Outbid => text!(
                "bids with better model prices took the volume that its market traded",
                "весь объём сделок в её направлении достался заявкам с более выгодными модельными ценами"
            ),
            Reason::PriceTooHigh => text!(
                "it asks more than the market's price, or than any buyer offers where there was no trade",
                "её цена выше равновесной, а в направлениях без сделок — выше цены любого покупателя"
            ),
            Reason::PriceTooLow => text!(
                "its model price is below the market's price, or below every seller's where there was no trade",
                "её модельная цена ниже равновесной, а в направлениях без сделок — ниже цены любого продавца"
            ),
            Reason::NoCounterparty => text!(
                "its markets have no bid on the other side that any allowed price would meet",
                "в её направлениях нет встречных заявок, подходящих хотя бы при одной допустимой цене"
            ),
            Reason::NoRoute => {
                text!("no route is open to it (§3)", "для неё нет открытого маршрута (раздел 3)")
            }
        })
    }

    pub(super) fn threshold(&self, hour: &ExplainedHour, threshold: Threshold) -> Text {
        let at = self.say(if hour.quotes.len() > 1 {
            text!(" at each of its sections", " на всех её сечениях")
        } else {
            Text::default()
        });
        match threshold {
            Threshold::At { price, volume, worse } => {
                let [price, worse] = [price, worse].map(|price| self.plain(price.exact()));
                let volume = self.mwh(volume);
                text!(
                    "  With a price of {price}{at} it would have traded {volume} MWh; with {worse}, nothing.",
                    "  При цене {price}{at} было бы исполнено {volume} МВт·ч, а при {worse} — ничего."
                )
            }
            Threshold::Always(price) => {
                let price = self.plain(price.exact());
                text!(
                    "  It would have traded even with {price}{at}, the least generous price allowed.",
                    "  Заявка была бы исполнена даже при наименее конкурентной из допустимых цен: {price}{at}."
                )
            }
            Threshold::Never { price, is_set_by_collateral } => {
                let price = self.plain(price.exact());
                let bound = self.say(if is_set_by_collateral {
                    text!("that its collateral covers", "в пределах обеспечения")
                } else {
                    text!("allowed", "из допустимых")
                });
                text!(
                    "  No price would have made it trade: it fails even with {price}{at}, the most generous {bound}.",
                    "  Дело не в цене: заявка не исполняется даже при самой конкурентной цене {bound}, {price}{at}."
                )
            }
            Threshold::Unknown => text!(
                "  The price at which it trades was not found within the time limit.",
                "  Пороговую цену не удалось найти за отведённое время."
            ),
        }
    }

    fn section(&self, direction: Direction) -> String {
        let section = self.explanation.auction.case.topology.section(direction.section());
        format!("{} ({})", section.id, self.arrow(direction))
    }

    fn capacity(&self, direction: Direction, hour: &ExplainedHour) -> String {
        self.plain(self.explanation.auction.case.capacities.get(direction, hour.hour).into())
    }
}
