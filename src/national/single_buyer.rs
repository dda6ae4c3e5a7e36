//! The hourly prices and monthly bills of Kazakhstan's single buyer (Order No. 106).

mod bills;
mod case;
mod prices;

use include_dir::include_dir;

use super::columns::{TENGE, shown};
use super::description::{Description, Rules};
use super::number::Number;
use super::reader::Checked;
use super::table::{Heading, Rows};
use super::work::Work;
use crate::base::fault::cell::Label;
use crate::base::text::text;
use crate::tables::read::Layout;
use crate::tables::write::layout::{INTEGER, MONEY, label};
use case::Case;

pub static DESCRIPTION: Description = Description {
    label: label("single-buyer", "Kazakhstan's single buyer", "Единый закупщик Казахстана"),
    edition: Label::new(
        "Order No. 106 as restated by Order No. 87-н/қ of 23 February 2026, with restored formulas",
        "приказ № 106 в редакции приказа № 87-н/қ от 23.02.2026, формулы восстановлены",
    ),
    layout: Layout {
        settings_file: "single-buyer.toml",
        workbook: "case",
        init_command: "crossclear init --market single-buyer",
        tables: &[&case::HOURS, &case::PURCHASES, &case::SALES, &case::LEGACY],
        title_words: "single electricity единый закупщик электроэнергия",
    },
    currency: TENGE,
    keys: &case::KEYS,
    read: |reader| Some(Box::new(case::read(reader)?)),
    example: include_dir!("$CARGO_MANIFEST_DIR/testcases/national/single-buyer/base-price"),
    sample_settings: Label::new(
        "# A case to fill in. Its names and figures are illustrative. Money is in tenge, without VAT.
format = 1
month = \"2026-11\"
vat = 0.16                  # a fraction
dispatch_tariff = 0.5       # the system operator's, for a kWh
balancing_tariff = 0.06     # the system operator's, for a kWh
renewable_output = 120000   # the month's metered kWh under both kinds of renewable contract
balancing_market_costs = 0  # for the month, less income
operating_costs = 36000     # for the month
reserve_costs = 28800       # for the month
",
        "# Шаблон. Названия и числа условные. Суммы в тенге, без НДС.
format = 1
month = \"2026-11\"
vat = 0.16                  # ставка НДС, доля
dispatch_tariff = 0.5       # тариф на диспетчеризацию, за кВт·ч
balancing_tariff = 0.06     # тариф на балансирование, за кВт·ч
renewable_output = 120000   # выработка ВИЭ за месяц по договорам обоих видов, кВт·ч
balancing_market_costs = 0  # затраты на балансирующем рынке за месяц, за вычетом доходов
operating_costs = 36000     # операционные затраты за месяц
reserve_costs = 28800       # резервный фонд за месяц
",
    ),
    sample_rows: &[
        "1,,32.5,35,0",
        "1,,COAL,auction,2000,9\n1,,WIND,renewable,500,30",
        "1,,MILL,base,1500\n1,,WORKS,conditional,800,100\n1,,MINER,miner,200,,25",
        "OLD,72000,30",
    ],
};

const PRICES: Heading = Heading(
    label("prices", "Prices", "Цены"),
    &[
        INTEGER.column("hour", "Hour", "Час"),
        MONEY.column("conventional", "Conventional plants", "Традиционные станции"),
        MONEY.column("imports", "Imports", "Импорт"),
        MONEY.column("support", "Support", "Поддержка ВИЭ"),
        MONEY.column("extra", "Extra costs", "Дополнительные затраты"),
        MONEY.column("income", "Income", "Доход"),
        shown::KWH.column("base_volume", "Base volume", "Базовый объём"),
        shown::PER_KWH.column("base_price", "Base price", "Базовая цена").or_empty(),
        MONEY.column("residual", "Residual", "Остаток"),
    ],
);

impl Rules for Case {
    fn period(&self) -> String {
        self.month.to_string()
    }

    fn settle(&self, work: &mut Work) -> Checked<()> {
        let (mut rows, mut parts, mut residual) = (Rows::default(), Vec::new(), Number::default());
        work.trace.is_on = self.has_buyer(work.trace.wanted());
        let monthly = prices::monthly_costs(self, &mut work.trace);
        for (&number, hour) in &self.hours {
            let outcome = prices::price(self, number, hour, &monthly, &mut work.trace);
            let Some(priced) = work.keep(outcome) else { continue };
            rows.count(number).money(&priced.conventional).money(&priced.imports);
            rows.money(&priced.support).money(&hour.extra_costs.or_zero()).money(&priced.income);
            rows.number(&priced.base_volume).maybe_money(priced.base_price.as_ref());
            rows.money(&priced.residual);
            if let Some(price) = priced.base_price.filter(|price| !price.is_positive()) {
                work.warn(text!(
                    "hour {number}: the base price is {price}, which is not above 0",
                    "час {number}: базовая цена равна {price}, то есть не больше 0"
                ));
            }
            residual += priced.residual;
            parts.extend(priced.parts);
        }
        work.tables.push(PRICES.with(rows));
        bills::bill(self, parts, work);
        work.figures.push((MONEY.column("residual", "Residual", "Остаток"), residual));
        Ok(())
    }
}
