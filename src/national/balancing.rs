//! A month of Kazakhstan's balancing market (Order No. 112).

mod accounts;
mod case;
mod charges;
mod events;
mod hourly;
mod prices;
mod register;
mod results;
mod schema;
mod totals;

use include_dir::include_dir;

use super::columns::TENGE;
use super::description::{Description, Rules};
use super::reader::Checked;
use super::work::Work;
use crate::base::fault::cell::Label;
use crate::tables::read::Layout;
use crate::tables::write::layout::label;

const ON_PROVIDERS: &str = "§122–131";
const ON_BALANCES: &str = "§100, §101, §104, §136";
const ON_REGISTER: &str = "§145, §146";

pub static DESCRIPTION: Description = Description {
    label: label("balancing", "Kazakhstan's balancing market", "Балансирующий рынок Казахстана"),
    edition: Label::new(
        "Order No. 112 as amended by Order No. 87-н/қ from 1 April 2026, with restored formulas; \
         without the amendment of 25 June 2026",
        "приказ № 112 в редакции приказа № 87-н/қ с 01.04.2026, формулы восстановлены; \
         без изменений от 25.06.2026",
    ),
    layout: Layout {
        settings_file: "balancing.toml",
        workbook: "case",
        init_command: "crossclear init --market balancing",
        tables: schema::TABLES,
        title_words: "balancing market electricity imbalance балансирующий рынок электроэнергия дисбаланс",
    },
    currency: TENGE,
    keys: &["month", "tolerance", "grid_tolerance", "balancing_cap", "centre"],
    read: |reader| Some(Box::new(case::read(reader)?)),
    example: include_dir!("$CARGO_MANIFEST_DIR/testcases/national/balancing/renewables"),
    sample_settings: Label::new(
        "# A case to fill in. Its names and figures are illustrative.
format = 1
month = \"2026-11\"
tolerance = 0.2       # §90, §94: the share of the plan within which k is 1
grid_tolerance = 0.1  # §88: the same for a grid
balancing_cap = 40    # §34: tenge for a kWh
centre = \"CENTRE\"     # without this line the register is empty
",
        "# Шаблон. Названия и числа условные.
format = 1
month = \"2026-11\"
tolerance = 0.2       # §90, §94: доля плана, в пределах которой k равен 1
grid_tolerance = 0.1  # §88: то же для сетевых компаний
balancing_cap = 40    # §34: тенге за кВт·ч
centre = \"CENTRE\"     # расчётный центр; без этой строки реестр пуст
",
    ),
    sample_rows: &[
        "CENTRE,capital,no\nMILL,north,no\nPLANT,north,no",
        "MILL-1,MILL,NS,other\nPLANT-1,PLANT,NS,generator",
        "NS,1,,up,,20",
        "MILL-1,,1,,0,1000,0,1100\nPLANT-1,,1,,1000,0,1150,0",
        "PLANT-1,,,10",
        "PLANT-1,1,,agc,-100",
        "NS,1,,positive,,31.4",
        "MILL,250",
        "2026-10,MILL,CENTRE,0",
        "MILL-1,1,,3140",
    ],
};

impl Rules for case::Case {
    fn period(&self) -> String {
        self.month.to_string()
    }

    fn settle(&self, work: &mut Work) -> Checked<()> {
        let mut sheets = results::Sheets::default();
        let mut sums = Vec::new();
        for (index, (name, account)) in self.accounts.iter().enumerate() {
            work.trace.turn_to(&[name, self.subjects.name(account.subject)]);
            let outcome = charges::settle(self, index, &mut sheets, &mut work.trace);
            sums.push(work.keep(outcome).unwrap_or_default());
        }
        let balances = totals::balances(self, &sums, &mut sheets, work);
        if self.centre.is_some() {
            register::pair(self, &balances, &mut sheets.register, &mut work.trace);
        }
        work.tables = sheets.into_tables();
        Ok(())
    }
}
