//! The bids, and their form (§68).

use std::collections::BTreeMap;

use jiff::Timestamp;

use super::case::Round;
use crate::base::fault::Fault;
use crate::base::fault::cell::Label;
use crate::base::text::text;
use crate::national::capacity::{PRICE, PRODUCER, VOLUME};
use crate::national::columns::*;
use crate::national::number::Number;
use crate::national::reader::{Checked, Entry, Reader, Spot};
use crate::tables::read::{Column, Kind, Schema};

const PRICE_STEP: usize = 5;

words!(
    /// In the order in which they are tried.
    Reason {
        Form = "form" "форма",
        Producer = "producer" "производитель",
        Gate = "gate" "вне времени торгов",
        LateEntry = "late_entry" "поздняя первая заявка",
        Cap = "cap" "предельная цена",
        Allowed = "allowed" "допустимый объём",
        Revision = "revision" "изменение заявки",
    }
);

pub const BIDS: Schema = Schema {
    author: Some(PRODUCER.name),
    ..table(
        "bids",
        "заявки",
        &[
            id("bid", "заявка"),
            PRODUCER,
            word("round", "торги", &Round::WORDS),
            Column::new(Label::new("submitted_at", "время подачи"), Kind::Instant),
            VOLUME,
            optional(number("min_volume", "минимальный объем", MW)),
            PRICE,
        ],
    )
};

pub struct Bid {
    pub id: String,
    pub producer: String,
    pub round: Round,
    pub submitted_at: Timestamp,
    pub volume: Number,
    pub min_volume: Number,
    pub price: Number,
    pub spot: Spot,
}

#[derive(Clone)]
pub struct Rejection {
    pub reason: Reason,
    /// As the bid names it.
    pub producer: String,
    pub fault: Box<Fault>,
}

/// The bids of the right form, by time and then by id, and the others by id.
pub fn read(
    reader: &mut Reader,
    opens: &BTreeMap<Round, Timestamp>,
) -> (Vec<Bid>, BTreeMap<String, Rejection>) {
    let mut rows: BTreeMap<String, Result<Bid, Rejection>> = BTreeMap::new();
    reader.rows_of_any_shape(&BIDS, |entries: [Entry; 7], shape| {
        let [id, producer, ..] = entries;
        let name = id.name()?;
        let bid = id.once(!rows.contains_key(name)).and(shape).and_then(|()| bid(entries, opens));
        let reject =
            |fault| Rejection { reason: Reason::Form, producer: producer.text().into(), fault };
        rows.insert(name.into(), bid.map_err(reject));
        Ok(())
    });
    let (mut bids, mut malformed) = (Vec::new(), BTreeMap::new());
    for (id, row) in rows {
        match row {
            Ok(bid) => bids.push(bid),
            Err(rejection) => drop(malformed.insert(id, rejection)),
        }
    }
    if bids.is_empty() && !malformed.is_empty() {
        reader.refuse(
            &reader.file(&BIDS),
            text!(
                "every bid is rejected for its form, so the table may be misread",
                "все заявки отклонены по форме: возможно, таблица прочитана неверно"
            ),
            text!("mend the faults below", "исправьте ошибки, указанные ниже"),
        );
        malformed.values().for_each(|rejection| reader.faults().push((*rejection.fault).clone()));
    }
    bids.sort_by_key(|bid| bid.submitted_at);
    (bids, malformed)
}

fn bid(
    [id, producer, round, submitted_at, volume, min_volume, price]: [Entry; 7],
    opens: &BTreeMap<Round, Timestamp>,
) -> Checked<Bid> {
    let bid = Bid {
        id: id.name()?.into(),
        producer: producer.name()?.into(),
        round: round.word(&Round::WORDS)?,
        submitted_at: submitted_at.instant()?,
        volume: volume.unsigned()?.filled()?.within_places(0)?.or_zero(),
        min_volume: min_volume.unsigned()?.within_places(0)?.or_zero(),
        price: price.unsigned()?.filled()?.or_zero(),
        spot: id.spot(),
    };
    let (name, steps) = (bid.round.name(), bid.price.per(PRICE_STEP));
    let Bid { volume: most, min_volume: least, price: asked, .. } = &bid;
    if !opens.contains_key(&bid.round) {
        Err(round.fault(
            text!("the round {name} is not held", "торги {name} не проводятся"),
            text!("name one of those in [opens]", "укажите торги из раздела [opens]"),
        ))
    } else if most.is_zero() {
        Err(volume.fault(
            text!("the volume is 0", "объём равен 0"),
            text!("give a whole number above 0", "укажите целое число больше 0"),
        ))
    } else if least > most {
        Err(min_volume.fault(
            text!(
                "the minimum {least} is above the volume {most}",
                "минимальный объём {least} больше объёма {most}"
            ),
            text!("give at most the volume", "укажите не больше объёма"),
        ))
    } else if steps != steps.round(0) {
        Err(price.fault(
            text!(
                "the price {asked} is not a multiple of {PRICE_STEP}",
                "цена {asked} не кратна {PRICE_STEP}"
            ),
            text!("round it to {PRICE_STEP}", "округлите её до {PRICE_STEP}"),
        ))
    } else {
        Ok(bid)
    }
}
