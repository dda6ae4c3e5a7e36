//! What a producer is paid under each contract (§43 to §45, §91).

use std::cmp::Reverse;

use super::ON_PAYMENTS;
use super::case::Case;
use super::coefficients;
use crate::national::capacity::result::{AMOUNT, AMOUNTS, PRICE, PRODUCER, VOLUME};
use crate::national::capacity::{Contract, ContractKind};
use crate::national::columns::shown::PLAIN;
use crate::national::number::{Number, ONE, ZERO};
use crate::national::reader::Given;
use crate::national::table::{Heading, Rows};
use crate::national::trace::{step, sum_of};
use crate::national::work::Work;
use crate::tables::write::layout::{Column, POWER, TEXT, label};

const fn k(name: &'static str) -> Column {
    PLAIN.column(name, name, name)
}

pub const ACTUAL: Column = POWER.column("actual", "Actual", "Фактический объём");
const COEFFICIENTS: Heading = Heading(
    label("coefficients", "Coefficients", "Коэффициенты"),
    &[
        PRODUCER,
        k("k1").or_empty(),
        k("k2"),
        k("k3"),
        k("k4"),
        k("k5"),
        k("k6").or_empty(),
        k("k7"),
        k("k8"),
        k("k9"),
        k("k10"),
        POWER.column("contracted", "Contracted", "По договорам"),
        ACTUAL,
        POWER.column("bilateral", "Bilateral", "По двусторонним договорам"),
        POWER.column("bilateral_actual", "Bilateral, actual", "Факт по двусторонним договорам"),
    ],
);
const PAYMENTS: Heading = Heading(
    label("payments", "Payments", "Оплата производителям"),
    &[
        TEXT.column("contract", "Contract", "Договор"),
        PRODUCER,
        ContractKind::KIND.column("kind", "Kind", "Вид"),
        VOLUME,
        ACTUAL,
        PRICE,
        AMOUNT,
    ],
);

/// What one producer owes the consumers of its group, and what it gave them.
pub struct Provided {
    pub bilateral: Number,
    pub actual: Number,
}

pub fn pay(case: &Case, work: &mut Work) -> Vec<Provided> {
    let (mut rows, mut provided) = (Rows::default(), Vec::new());
    let mut left: Vec<Number> =
        case.contracts.iter().map(|(_, contract)| contract.volume.or_zero()).collect();
    for (index, ((name, producer), own)) in case.producers.iter().zip(&case.commitments).enumerate()
    {
        work.trace.turn_to(&[name]);
        let contracted: Number = own.contracted(&case.contracts).map(Given::or_zero).sum();
        let bilateral: Number = own.provided().map(Given::or_zero).sum();
        let committed = &contracted + &bilateral;
        step!(work.trace, ON_PAYMENTS, "contracts and bilateral volumes", "объём по договорам, включая двусторонние",
            "{}", sum_of(own.contracted(&case.contracts).chain(own.provided())) => committed);
        let outcome = coefficients::of(case, index, &committed, &mut work.trace);
        let (Some(all), trace) = (work.keep(outcome), &mut work.trace) else { continue };
        let [k1, k2, k3, k4, k5, k6, k7, k8, k9, k10] =
            std::array::from_fn(|at| all[at].clone().unwrap_or(ONE));
        let first = k1 * k6;
        let product = &first * &k2 * (&k3).min(&k4) * &k5 * &k7 * &k8 * &k9 * &k10;
        let actual = (&contracted - &committed * (ONE - &product)).round(1);
        let given = &bilateral + actual.clone().min(ZERO);
        step!(trace, ON_PAYMENTS, "K", "K", "{first} × {k2} × min({k3}, {k4}) × {k5} × {k7} × {k8} × {k9} × {k10}" => product);
        step!(trace, ON_PAYMENTS, "actual volume", "фактический объём", "round({contracted} − {committed} × (1 − {product}))" => actual);
        if producer.is_in_group {
            step!(trace, ON_PAYMENTS, "provided to the group", "обеспечено группе лиц", "{bilateral} + min(0, {actual})" => given);
        }
        let (mut order, mut to_cut) = (own.contracts.clone(), &contracted - &actual);
        order.sort_by_key(|&at| {
            (case.contracts[at].kind, Reverse(case.contracts[at].price.or_zero()))
        });
        for at in order {
            let (Contract { kind, volume, price, .. }, id) =
                (&case.contracts[at], case.contracts.name(at));
            let is_spared = producer.is_in_group && *kind != ContractKind::Auction;
            let cut = if is_spared { ZERO } else { to_cut.clone().min(volume.or_zero()) };
            left[at] -= &cut;
            to_cut -= &cut;
            step!(trace, ON_PAYMENTS, "contract {id}", "договор {id}", "({volume} − {cut}) × {price}" => &left[at] * price.or_zero());
        }
        all.iter().fold(rows.text(name), |row, coefficient| row.maybe(coefficient.as_ref()));
        rows.number(&contracted).number(&actual).number(&bilateral).number(&given);
        provided.push(Provided { bilateral, actual: given });
    }
    let (mut payments, mut paid) = (Rows::default(), ZERO);
    for ((id, Contract { producer, kind, volume, price }), actual) in
        case.contracts.iter().zip(&left)
    {
        let amount = actual * price.or_zero();
        let row = payments.text(id).text(case.producers.name(*producer)).text(kind.name());
        row.number(&volume.or_zero()).number(actual).number(&price.or_zero()).number(&amount);
        paid += amount;
    }
    work.tables.extend([COEFFICIENTS.with(rows), PAYMENTS.with(payments)]);
    work.figures.push((AMOUNTS.column("paid", "Paid to producers", "Оплата производителям"), paid));
    provided
}
