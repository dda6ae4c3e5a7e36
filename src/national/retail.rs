//! Retail bills outside Russia's price zones (Order 364-э/4 of the Federal Tariff Service).

mod bills;
mod case;
mod curtailment;
mod deviations;
mod lambda;
mod meter;
mod prices;
mod reading;
mod results;
mod schema;
mod settings;
mod timetable;

use include_dir::include_dir;

use super::description::{Description, Rules};
use super::reader::Checked;
use super::work::Work;
use crate::base::fault::cell::Label;
use crate::tables::read::Layout;
use crate::tables::write::layout::label;

const ON_PRICES: &str = "§11, §12, §21, §22";
const ON_VOLUMES: &str = "§5, §6, §9, §13, §23";
const ON_PRODUCERS: &str = "§29, §30";

pub static DESCRIPTION: Description = Description {
    label: label("retail", "Retail bills outside Russia's price zones", "Розничный рынок в неценовых зонах России"),
    edition: Label::new(
        "Order 364-э/4 of the Federal Tariff Service, as first adopted on 30 November 2010",
        "приказ ФСТ России № 364-э/4 в первой редакции от 30.11.2010",
    ),
    layout: Layout {
        settings_file: "retail.toml",
        workbook: "case",
        init_command: "crossclear init --market retail",
        tables: schema::TABLES,
        title_words: "retail market electricity supplier розничный рынок электроэнергия поставщик",
    },
    currency: Label::new("RUB", "руб."),
    keys: settings::KEYS,
    read: |reader| Some(Box::new(reading::read(reader)?)),
    example: include_dir!("$CARGO_MANIFEST_DIR/testcases/national/retail/lambda"),
    sample_settings: Label::new(
        "# A case to fill in. Its names and figures are illustrative. Units are MWh, MW and roubles.
format = 1
month = \"2011-09\"
first_hour = 1            # the number of the hour that starts at 00:00
mean_energy_price = 1000  # for deviations by the month, on a two-rate tariff
mean_full_price = 1200    # the same on other tariffs
lambda = 0.04             # to compute it, give wholesale_k and capacity_deviation_cost instead

# Remove the # from a line to use it.
# night = [\"23-07\"]
# peak = [\"09-11\", \"16-20\"]
# capacity_hours = [\"08-21\"]
# working_days = [1, 2, 5, 6, 7]
# subsidy = 12000000                  # for the year
# energy_balance = [100000, 1200000]  # the month, and the year
# capacity_balance = [200, 2000]
# balance_energy_cost = 60000000
",
        "# Шаблон. Названия и числа условные. Единицы: МВт·ч, МВт и рубли.
format = 1
month = \"2011-09\"
first_hour = 1            # номер часа, который начинается в 00:00
mean_energy_price = 1000  # для отклонений за месяц при двухставочном тарифе
mean_full_price = 1200    # то же при других тарифах
lambda = 0.04             # чтобы рассчитать, задайте вместо этого wholesale_k и capacity_deviation_cost

# Чтобы строка действовала, уберите знак #.
# night = [\"23-07\"]
# peak = [\"09-11\", \"16-20\"]
# capacity_hours = [\"08-21\"]
# working_days = [1, 2, 5, 6, 7]
# subsidy = 12000000                  # на год
# energy_balance = [100000, 1200000]  # месяц и год
# capacity_balance = [200, 2000]
# balance_energy_cost = 60000000
",
    ),
    sample_rows: &[
        "MV,one_rate,2000,1000\nHYDRO,one_rate,1000",
        "one_rate,,,0.03,1.1",
        "MILL,consumer,MV,4000,no\nSHOP,consumer,MV,160,no,50",
        "WEIR,small,HYDRO,1,100,100",
        "SHOP,,55\nWEIR,,90",
        "MILL,,,10,10\nMILL,2011-09-05,10,10,12",
        ",,120,20,118,700,1200",
    ],
};

impl Rules for case::Case {
    fn period(&self) -> String {
        self.settings.month.to_string()
    }

    fn settle(&self, work: &mut Work) -> Checked<()> {
        let prices = prices::Prices::new(self, work);
        if work.has_faults() {
            return Ok(());
        }
        let cuts = curtailment::totals(self)?;
        let mut bills = Vec::new();
        for (name, account) in self.accounts.iter() {
            work.trace.turn_to(&[name]);
            let outcome = bills::draw_up(&prices, &cuts, name, account, &mut work.trace);
            bills.extend(work.keep(outcome));
        }
        if work.has_faults() {
            return Ok(());
        }
        let lambda = lambda::apply(self, &mut bills, &mut work.trace)?;
        results::write(&prices, bills, lambda, work);
        Ok(())
    }
}
