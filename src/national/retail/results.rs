//! The three tables of a retail month.

use super::bills::{Bill, Line};
use super::lambda::Lambda;
use super::prices::Prices;
use super::schema::Kind;
use super::{ON_PRODUCERS, ON_VOLUMES};
use crate::national::columns::shown::PLAIN;
use crate::national::number::{Number, ZERO};
use crate::national::table::{Heading, Rows};
use crate::national::trace::{step, sum_of};
use crate::national::work::Work;
use crate::tables::write::layout::{
    self, Column, ENERGY, INTEGER, Label, MONEY, PER_MWH, TEXT, label,
};

const DEVIATION_LINES: [Label; 2] = [
    label("deviation_up", "deviation up", "отклонение вверх"),
    label("deviation_down", "deviation down", "отклонение вниз"),
];
const CURTAILMENT: Label = label("curtailment", "curtailment", "ограничение");
const LINE: layout::Kind = layout::Kind::Word(&[
    label("energy", "energy", "энергия"),
    label("capacity", "capacity", "мощность"),
    label("one_rate", "one rate", "одноставочный"),
    label("night", "night", "ночь"),
    label("half_peak", "half-peak", "полупик"),
    label("peak", "peak", "пик"),
    label("day", "day", "день"),
    label("excess_capacity", "excess capacity", "превышение мощности"),
    DEVIATION_LINES[0],
    DEVIATION_LINES[1],
    CURTAILMENT,
    label("total", "total", "итого"),
]);
const ACCOUNT: Column = TEXT.column("account", "Account", "Лицевой счёт");
const AMOUNT: Column = MONEY.column("amount", "Amount", "Сумма");

const BILL: Heading = Heading(
    label("bill", "Bills", "Счета"),
    &[
        ACCOUNT,
        Kind::KIND.column("kind", "Kind", "Вид"),
        LINE.column("line", "Line", "Строка"),
        PLAIN.column("quantity", "Quantity, MWh or MW", "Количество, МВт·ч или МВт").or_empty(),
        MONEY.column("price", "Price", "Цена").or_empty(),
        AMOUNT,
    ],
);
const DEVIATIONS: Heading = Heading(
    label("deviations", "Deviations", "Отклонения"),
    &[
        ACCOUNT,
        TEXT.column("date", "Date", "Дата").or_empty(),
        INTEGER.column("hour", "Hour", "Час").or_empty(),
        ENERGY.column("contract", "Contract", "Договорный объём"),
        ENERGY.column("actual", "Actual", "Факт"),
        ENERGY.column("curtailed", "Curtailed", "Ограничение"),
        PER_MWH.column("price", "Price", "Цена"),
        PLAIN.column("factor", "Factor", "Коэффициент"),
        AMOUNT,
    ],
);
const COEFFICIENTS: Heading = Heading(
    label("coefficients", "Coefficients", "Коэффициенты"),
    &[TEXT.column("name", "Name", "Название"), PLAIN.column("value", "Value", "Значение")],
);

pub fn write(prices: &Prices, bills: Vec<Bill>, lambda: Lambda, work: &mut Work) {
    let (mut rows, mut deviation_rows, mut charged, mut paid) =
        (Rows::default(), Vec::new(), ZERO, ZERO);
    for Bill { meter, lines, deviations, curtailment, .. } in bills {
        let (name, kind, mut amounts) = (meter.name, meter.account.kind, Vec::new());
        work.trace.turn_to(&[name]);
        for Line { name: line, quantity, price, amount } in lines {
            rows.text(name)
                .text(kind.name())
                .text(line)
                .rounded(&quantity, 6)
                .rounded(&price, 6)
                .money(&amount);
            amounts.push(amount);
        }
        let sums = deviations.iter().flat_map(|own| DEVIATION_LINES.into_iter().zip(&own.sums));
        for (Label { name: line, ru, .. }, (quantity, sum)) in
            sums.chain(curtailment.iter().map(|sums| (CURTAILMENT, sums)))
        {
            let amount = sum.round(2);
            let rule = match kind {
                Kind::Large | Kind::Small => ON_PRODUCERS,
                _ if line == CURTAILMENT.name => "§16",
                _ => "§14–18",
            };
            step!(work.trace, rule, "line {line}, from the sum of its periods", "строка «{ru}», по сумме периодов", "round({sum})" => amount);
            rows.text(name)
                .text(kind.name())
                .text(line)
                .rounded(quantity, 6)
                .empty()
                .money(&amount);
            amounts.push(amount);
        }
        let total: Number = amounts.iter().sum();
        step!(work.trace, ON_VOLUMES, "total", "итого", "{}", sum_of(&amounts) => total);
        rows.text(name).text(kind.name()).text("total").empty().empty().money(&total);
        *if matches!(kind, Kind::Large | Kind::Small) { &mut paid } else { &mut charged } += total;
        deviation_rows.extend(deviations.map(|own| own.rows));
    }
    let mut coefficients = Rows::default();
    for (part, alpha) in &prices.alphas {
        coefficients.text(&format!("alpha_{}", part.name())).number(alpha);
    }
    if let Some(lambda) = &lambda.value {
        coefficients.text("lambda").number(lambda);
    }
    for (name, cost) in
        ["capped", "recovered", "unrecovered"].into_iter().zip(lambda.costs.iter().flatten())
    {
        coefficients.text(name).money(cost);
    }
    work.tables = vec![
        BILL.with(rows),
        DEVIATIONS.with_pieces(deviation_rows),
        COEFFICIENTS.with(coefficients),
    ];
    work.figures = vec![
        (MONEY.column("charged", "Buyers pay", "Покупатели платят"), charged),
        (MONEY.column("paid", "Producers receive", "Производители получают"), paid),
    ];
}
