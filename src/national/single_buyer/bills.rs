//! Each buyer's bill for the month (§48).

use std::collections::BTreeMap;

use super::case::{Case, Demand};
use super::prices::Part;
use crate::national::columns::shown;
use crate::national::number::{ONE, ZERO};
use crate::national::table::{Heading, Rows};
use crate::national::trace::step;
use crate::national::work::Work;
use crate::tables::write::layout::{Column, INTEGER, Kind, MONEY, TEXT, label};

const BUYER: Column = TEXT.column("buyer", "Buyer", "Покупатель");
const VOLUME: Column = shown::KWH.column("volume", "Volume", "Объём");
const PART: Kind = Kind::Word(&[
    label("base", "base", "базовый"),
    label("minimum", "minimum", "минимальный объём"),
    label("conditional", "conditional", "сверх минимального объёма"),
    label("green", "green", "зелёный"),
    label("miner", "miner", "майнер"),
    label("targeted", "targeted", "адресная поддержка"),
    label("investment", "investment", "инвестиционный"),
    label("export", "export", "экспорт"),
    label("intergovernmental", "intergovernmental", "межправительственный"),
]);
const CHARGES: Heading = Heading(
    label("charges", "Charges", "Начисления"),
    &[
        BUYER,
        INTEGER.column("hour", "Hour", "Час"),
        PART.column("part", "Part", "Часть"),
        VOLUME,
        shown::PER_KWH.column("price", "Price", "Цена"),
    ],
);
const BILLS: Heading = Heading(
    label("bills", "Bills", "Счета"),
    &[
        BUYER,
        VOLUME,
        MONEY.column("amount", "Amount", "Сумма"),
        MONEY.column("amount_with_vat", "With VAT", "С НДС"),
    ],
);

pub fn bill(case: &Case, parts: Vec<Part>, work: &mut Work) {
    let mut buyers: BTreeMap<&str, (bool, Vec<Part>)> = BTreeMap::new();
    for (buyer, kind) in case.hours.values().flat_map(|hour| hour.sales.keys()) {
        buyers.entry(buyer).or_default().0 |= *kind != Demand::Export;
    }
    parts.into_iter().for_each(|part| buyers.entry(part.buyer).or_default().1.push(part));
    let (mut charges, mut bills, mut billed) = (Rows::default(), Rows::default(), ZERO);
    let (trace, vat) = (&mut work.trace, &case.vat);
    for (buyer, (has_bill, mut parts)) in buyers {
        trace.turn_to(&[buyer]);
        parts.sort_by_key(|part| (part.hour, part.name()));
        let (mut volume, mut sum) = (ZERO, ZERO);
        for part in &parts {
            let (hour, name) = (part.hour, part.name());
            charges.text(buyer).count(hour).text(name).number(&part.volume);
            charges.fixed(&part.price, if part.is_minimum { 4 } else { 2 });
            if part.kind == Demand::Export {
                step!(trace, "Appendix 8, §3", "hour {hour}, export, which is not billed here", "час {hour}, экспорт, в счёт не входит",
                    "{}", part.formula() => part.amount());
                continue;
            }
            step!(trace, "§48", "hour {hour}, part {name}", "час {hour}, часть {name}", "{}", part.formula() => part.amount());
            volume += &part.volume;
            sum += part.amount();
        }
        if has_bill {
            let (amount, with_vat) = (sum.round(2), (&sum * (ONE + vat.or_zero())).round(2));
            step!(trace, "§48", "the bill, from the sum of its parts", "счёт по сумме всех частей", "round({sum})" => amount);
            step!(trace, "§48", "the bill with VAT", "счёт с НДС", "round({sum} × (1 + {vat}))" => with_vat);
            bills.text(buyer).number(&volume).money(&amount).money(&with_vat);
            billed += amount;
        }
    }
    work.tables.extend([CHARGES.with(charges), BILLS.with(bills)]);
    work.figures.push((MONEY.column("billed", "Billed", "Выставлено"), billed));
}
