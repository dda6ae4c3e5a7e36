//! What each producer is paid and each consumer pays for a month's capacity (§43 to §59, §91).

mod case;
mod charges;
mod coefficients;
mod payments;

use include_dir::include_dir;

use super::{BILATERAL, CONTRACTS, EDITION, THOUSAND_TENGE, TITLE_WORDS};
use crate::base::fault::cell::Label;
use crate::national::description::{Description, Rules};
use crate::national::number::{Number, ZERO, decimal, hundredths, whole};
use crate::national::reader::Checked;
use crate::national::work::Work;
use crate::tables::read::Layout;
use crate::tables::write::layout::label;

const ON_PAYMENTS: &str = "§43–45, §91";
const ON_CHARGES: &str = "§57–59";

pub static DESCRIPTION: Description = Description {
    label: label(
        "capacity-month",
        "A month of Kazakhstan's capacity market",
        "Расчёты за месяц на рынке мощности Казахстана",
    ),
    edition: EDITION,
    layout: Layout {
        settings_file: "month.toml",
        workbook: "case",
        init_command: "crossclear init --market capacity-month",
        tables: &[
            &case::PRODUCERS,
            &CONTRACTS,
            &BILATERAL,
            &case::OUTAGES,
            &case::AVAILABILITY,
            &case::CONSUMERS,
        ],
        title_words: TITLE_WORDS,
    },
    currency: THOUSAND_TENGE,
    keys: &["month", "balancing", "price"],
    read: |reader| Some(Box::new(case::read(reader)?)),
    example: include_dir!("$CARGO_MANIFEST_DIR/testcases/national/capacity/month-producers"),
    sample_settings: Label::new(
        "# A case to fill in. Its names and figures are illustrative.
format = 1
month = \"2022-06\"
balancing = \"simulated\"  # or \"real\": how the balancing market ran in that month
price = 700              # the single buyer's, in thousand tenge for a MW-month
",
        "# Шаблон. Названия и числа условные.
format = 1
month = \"2022-06\"
balancing = \"simulated\"  # режим балансирующего рынка: имитационный, либо \"real\"
price = 700              # цена единого закупщика, тыс. тенге за МВт в месяц
",
    ),
    sample_rows: &[
        "CHP,no,no\nGRES,yes,no,550,100,120",
        "D1,GRES,auction,300,570\nD2,CHP,chp,70,590",
        "GRES,WORKS,110",
        "GRES,200,2160",
        "CHP,720,80,65",
        "CITY,supplier,100,125\nWORKS,group,10,105",
    ],
};

impl Rules for case::Case {
    fn period(&self) -> String {
        self.month.to_string()
    }

    fn settle(&self, work: &mut Work) -> Checked<()> {
        let provided = payments::pay(self, work);
        if !work.has_faults() {
            charges::charge(self, &provided, work)?;
        }
        Ok(())
    }
}

/// The factor on an excess, by its share of `base` (§58, Appendix 2).
fn surcharge(excess: &Number, base: &Number) -> Number {
    let bands = [(5, ZERO), (20, decimal(13, 1)), (40, decimal(15, 1)), (50, decimal(17, 1))];
    let band = bands.into_iter().find(|(percent, _)| *excess <= base * hundredths(*percent));
    band.map_or(whole(2), |(_, factor)| factor)
}
