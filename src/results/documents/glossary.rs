//! The files' names and words as people read them, in the regulation's terms.

use std::sync::LazyLock;

use crate::base::text::{Text, text};
use crate::results::outcomes::Reason;

/// What a column or a fact holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A name or a sentence, shown as it is.
    Name,
    /// One of the files' own words, which [`word`] translates.
    Word,
    /// A whole number with no unit, such as an hour or a line.
    Ordinal,
    Energy,
    Power,
    Price,
    Money,
    Priority,
}

use Measure::{Energy, Money, Name, Ordinal, Power, Price, Priority, Word};

const COLUMNS: &[(&str, Measure, &str, &str)] = &[
    ("accepted", Energy, "Accepted", "Отобрано"),
    ("balance", Money, "Balance", "Сальдо"),
    ("bid", Name, "Bid", "Заявка"),
    ("bought", Energy, "Bought", "Куплено"),
    ("buy_bid", Name, "Buy bid", "Заявка на покупку"),
    ("buyer", Name, "Buyer", "Покупатель"),
    ("buyer_pays", Money, "Buyer pays", "Стоимость покупки"),
    ("buyers_pay", Money, "Its buyers pay", "Стоимость покупки"),
    ("collateral_checked", Word, "Collateral checked", "Обеспечение проверено"),
    ("column", Name, "Column", "Столбец"),
    ("counterparty", Name, "Counterparty", "Контрагент"),
    ("currency", Name, "Currency", "Валюта"),
    ("date", Name, "Delivery day", "Планируемые сутки"),
    ("detail", Name, "What was wrong", "Что не так"),
    ("exports", Energy, "Exports", "Экспорт"),
    ("first_hour", Ordinal, "The hour that starts at 00:00", "Номер часа, начинающегося в 00:00"),
    ("flow", Power, "Flow", "Переток"),
    ("format", Ordinal, "Format version", "Версия формата"),
    ("from", Name, "From", "Из зоны"),
    ("hour", Ordinal, "Hour", "Час"),
    ("imports", Energy, "Imports", "Импорт"),
    ("line", Ordinal, "Line", "Строка"),
    ("min_volume", Energy, "Minimum volume", "Минимальный объём"),
    ("model_price", Price, "Model price", "Цена модельной заявки"),
    ("net_flow", Power, "Net flow", "Сальдо перетоков"),
    ("offered", Energy, "Offered", "Заявлено"),
    ("paper", Word, "Paper", "Документ"),
    ("partial", Word, "Partial execution", "Частичное исполнение"),
    ("participant", Name, "Participant", "Участник"),
    ("pays", Money, "Pays", "К оплате"),
    ("pays_for_transit", Money, "Of that, for transit", "В том числе за передачу"),
    ("price", Price, "Price", "Цена"),
    ("priority", Priority, "Priority", "Приоритет"),
    ("reason", Word, "Reason", "Причина"),
    ("receives", Money, "Receives", "К получению"),
    ("route", Name, "Route", "Маршрут"),
    ("rule", Word, "Price rule", "Правило цены"),
    ("section", Name, "Section", "Сечение"),
    ("sell_bid", Name, "Sell bid", "Заявка на продажу"),
    ("seller", Name, "Seller", "Продавец"),
    ("seller_receives", Money, "Seller receives", "Стоимость поставки"),
    ("sellers_receive", Money, "Its sellers receive", "Стоимость поставки"),
    ("side", Word, "Side", "Направление"),
    ("sold", Energy, "Sold", "Продано"),
    ("state", Name, "State", "Государство"),
    ("status", Word, "Status", "Статус"),
    ("submitted_at", Name, "Submitted at", "Время подачи"),
    ("to", Name, "To", "В зону"),
    ("transit_cost", Money, "Transit cost", "Стоимость передачи"),
    ("transit_income", Money, "Transit income", "Доход от передачи"),
    ("transit_rate", Price, "Transit rate", "Удельная стоимость передачи"),
    ("volume", Energy, "Volume", "Объём"),
    ("welfare", Money, "Welfare", "Благосостояние"),
    ("zone", Name, "Zone", "Зона"),
];

/// The names of papers and tables, and the words in their cells, other than the outcomes' reasons.
const WORDS: &[(&str, &str, &str)] = &[
    ("result", "Day-ahead auction results", "Итоги конкурентного отбора на сутки вперёд"),
    ("statement", "Participant's statement", "Выписка участника"),
    ("registrar", "Deals and flows for the Registrar", "Сделки и перетоки для Регистратора"),
    ("public", "Prices, volumes and flows", "Цены, объёмы и перетоки"),
    ("about", "About", "Общие сведения"),
    ("allocations", "Allocations", "Отобранные заявки"),
    ("bids", "Bids", "Заявки"),
    ("deals", "Deals", "Сделки"),
    ("flows", "Flows", "Перетоки"),
    ("hours", "Hours", "Часы"),
    ("outcomes", "Outcomes", "Итоги по заявкам"),
    ("prices", "Prices", "Цены"),
    ("rejections", "Rejections", "Отклонённые заявки"),
    ("states", "States", "Государства"),
    ("optimal", "optimal", "оптимальное решение"),
    ("feasible", "feasible", "допустимое решение"),
    ("no_trade", "no trade", "нет сделок"),
    ("excess_supply", "excess supply", "избыток предложения"),
    ("excess_demand", "excess demand", "избыток спроса"),
    ("midpoint", "midpoint", "средняя из двух цен"),
    ("sell", "sell", "продажа"),
    ("buy", "buy", "покупка"),
    ("yes", "yes", "да"),
    ("no", "no", "нет"),
    ("form", "form", "форма заявки"),
    ("gate", "time of submission", "время подачи"),
    ("collateral", "collateral", "обеспечение"),
];

static ALL_WORDS: LazyLock<Vec<(&str, Text)>> = LazyLock::new(|| {
    let listed = WORDS.iter().map(|(key, en, ru)| (*key, text!("{en}", "{ru}")));
    listed.chain(Reason::ALL.map(|reason| (reason.as_str(), reason.words()))).collect()
});

pub fn words() -> &'static [(&'static str, Text)] {
    &ALL_WORDS
}

pub fn word(key: &str) -> Option<&'static Text> {
    words().iter().find(|(known, _)| *known == key).map(|(_, word)| word)
}

pub fn measure(column: &str) -> Measure {
    COLUMNS.iter().find(|entry| entry.0 == column).map_or(Name, |entry| entry.1)
}

pub fn title(column: &str) -> Text {
    let entry = COLUMNS.iter().find(|entry| entry.0 == column);
    let (en, ru) = entry.map_or((column, column), |entry| (entry.2, entry.3));
    text!("{en}", "{ru}")
}

impl Measure {
    /// Only quantities have one.
    pub fn unit(self, currency: &str) -> Option<Text> {
        match self {
            Name | Word | Ordinal => None,
            Energy => Some(text!("MWh", "МВт·ч")),
            Power => Some(text!("MW", "МВт")),
            Price => Some(text!("{currency}/MWh", "{currency}/МВт·ч")),
            Money => Some(text!("{currency}", "{currency}")),
            Priority => Some(text!("MWh × rank", "МВт·ч × номер")),
        }
    }

    /// Money and prices are always shown with their hundredths.
    pub fn least_decimals(self) -> usize {
        if matches!(self, Money | Price) { 2 } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::tables::TABLES;

    #[test]
    fn every_result_table_and_column_has_a_title() {
        for table in TABLES {
            assert!(word(table.name).is_some(), "{}", table.name);
            for column in table.columns {
                assert_ne!(title(column).ru, *column);
            }
        }
    }
}
