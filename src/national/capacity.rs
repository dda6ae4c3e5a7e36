//! Kazakhstan's capacity market (Order No. 152): what its yearly auction and its months share.

pub mod auction;
pub mod monthly;

use std::collections::BTreeMap;

use super::columns::*;
use super::reader::{Checked, Entry, Given, Reader, Roster, Spot};
use crate::base::fault::cell::Label;
use crate::base::text::text;
use crate::tables::read::{Column, ENERGY, Measure, Quantity, Schema};

const EDITION: Label = Label::new(
    "Order No. 152 as amended to 29 April 2022",
    "приказ № 152 в редакции на 29.04.2022",
);
const LAST_YEAR: i16 = 2022;
const TITLE_WORDS: &str = "auction capacity market электрическая мощность рынок торги";
const THOUSAND_TENGE: Label = Label::new("thousand KZT", "тыс. тенге");

words!(
    /// In the order in which a producer's contracts are cut.
    ContractKind {
        Auction = "auction" "торги",
        Chp = "chp" "тэц",
        Investment = "investment" "ис",
        Group = "group" "реестр",
        Tender = "tender" "тендер",
    }
);

const MEGAWATT_MONTHS: Measure = Measure {
    units: ENERGY.units,
    endings: &["", "мес", "месяц", "вмес", "вмесяц", "month", "amonth", "permonth"],
    shown: &[Label::new("MW-month", "МВт·мес"), Label::new("kW-month", "кВт·мес")],
};

const PRODUCER: Column =
    Column { synonyms: &["производитель"], ..id("producer", "эпо") };
const CONSUMER: Column = id("consumer", "потребитель");
const VOLUME: Column = number("volume", "объем", MW);
const PRICE: Column = number("price", "цена", Quantity::Price(&MEGAWATT_MONTHS));
const DEDUCTED: Column = optional(number("deducted", "суммарная вычитаемая мощность", MW));

const CONTRACTS: Schema = optional_table(
    "contracts",
    "договоры",
    &[
        Column {
            synonyms: &["договор о покупке услуги по поддержанию"],
            ..id("contract", "договор")
        },
        PRODUCER,
        word("kind", "вид", &ContractKind::WORDS),
        VOLUME,
        optional(PRICE),
    ],
);
const BILATERAL: Schema = Schema {
    synonyms: &["двусторонний договор"],
    ..optional_table("bilateral", "двусторонние договоры", &[PRODUCER, CONSUMER, VOLUME])
};

/// The columns that both results have.
mod result {
    use crate::tables::write::layout::{Column, Kind, POWER, TEXT, label, quantity};

    pub const AMOUNTS: Kind = quantity(label("money", "{currency}", "{currency}"), 0);
    pub const PRICES: Kind =
        quantity(label("price", "{currency}/MW-month", "{currency}/МВт·мес"), 0);
    pub const PRODUCER: Column = TEXT.column("producer", "Producer", "ЭПО");
    pub const VOLUME: Column = POWER.column("volume", "Volume", "Объём");
    pub const PRICE: Column = PRICES.column("price", "Price", "Цена");
    pub const AMOUNT: Column = AMOUNTS.column("amount", "Amount", "Сумма");
}

pub struct Contract {
    producer: usize,
    kind: ContractKind,
    volume: Given,
    price: Given,
}

/// A producer's contracts and bilateral volumes.
#[derive(Default)]
pub struct Commitments {
    /// Indexes of its contracts.
    contracts: Vec<usize>,
    /// By consumer, each with the cell that names the consumer.
    bilateral: BTreeMap<String, (Given, Spot)>,
}

impl Commitments {
    fn contracted<'a>(&'a self, all: &'a Roster<Contract>) -> impl Iterator<Item = &'a Given> {
        self.contracts.iter().map(|&index| &all[index].volume)
    }

    fn provided(&self) -> impl Iterator<Item = &Given> {
        self.bilateral.values().map(|(volume, _)| volume)
    }
}

fn as_megawatts(volume: Given) -> Checked<Given> {
    volume.unsigned()?.within_places(1)
}

fn megawatts(entry: Entry) -> Checked<Given> {
    as_megawatts(entry.signed()?)
}

fn warn_of_edition(reader: &mut Reader, year: i16) {
    if year > LAST_YEAR {
        reader.warn_of_edition(text!(
            "the case is for {year}, but the rules are those of 29 April 2022; later editions differ",
            "данные относятся к {year} году, а правила взяты в редакции на 29.04.2022; более поздние редакции отличаются"
        ));
    }
}

/// The contracts, and each producer's commitments. `may_provide` passes those with bilateral rows.
fn read_commitments<P>(
    reader: &mut Reader,
    producers: &Roster<P>,
    is_month: bool,
    may_provide: impl Fn(&P, Entry) -> Checked<()>,
) -> (Roster<Contract>, Vec<Commitments>) {
    let contracts = reader.roster(&CONTRACTS, |[_, producer, kind, volume, price]| {
        let (word, price) = (kind.word(&ContractKind::WORDS)?, price.unsigned()?);
        if !is_month && word == ContractKind::Auction {
            return Err(kind.fault(
                text!(
                    "a contract of the kind auction is this auction's result",
                    "договор вида «торги» — результат этих торгов"
                ),
                text!("list it only in a month's case", "указывайте его только в данных месяца"),
            ));
        }
        let price = if is_month { price.filled()? } else { price };
        Ok(Contract {
            producer: producers.find(producer)?,
            kind: word,
            volume: megawatts(volume)?.filled()?,
            price,
        })
    });
    let mut all: Vec<Commitments> = producers.iter().map(|_| Commitments::default()).collect();
    for (index, (_, contract)) in contracts.iter().enumerate() {
        all[contract.producer].contracts.push(index);
    }
    reader.rows(&BILATERAL, |[producer, consumer, volume]| {
        let (index, volume) = (producers.find(producer)?, megawatts(volume)?.filled()?);
        may_provide(&producers[index], producer)?;
        if volume.or_zero().is_zero() {
            return Err(volume.spot.fault(
                text!("a bilateral volume is 0", "объём двустороннего договора равен 0"),
                text!(
                    "give more than 0, or delete the row",
                    "укажите число больше 0 или удалите строку"
                ),
            ));
        }
        consumer.once(
            all[index]
                .bilateral
                .insert(consumer.name()?.into(), (volume, consumer.spot()))
                .is_none(),
        )
    });
    (contracts, all)
}
