//! The yearly capacity auction (§7 to §13, §67 to §76).

mod admission;
mod bids;
mod case;
mod results;
mod selection;
mod volumes;

use include_dir::include_dir;

use super::{BILATERAL, CONTRACTS, EDITION, THOUSAND_TENGE, TITLE_WORDS};
use crate::base::fault::cell::Label;
use crate::national::description::{Description, Rules};
use crate::national::reader::Checked;
use crate::national::work::Work;
use crate::tables::read::Layout;
use crate::tables::write::layout::label;
use selection::Market;

const ON_DEMAND: &str = "§7, §13";
const ON_ALLOWED: &str = "§25, §87";
const ON_ADMISSION: &str = "§68, §70–74";
const ON_SELECTION: &str = "§75, §76";

pub static DESCRIPTION: Description = Description {
    label: label(
        "capacity-auction",
        "Kazakhstan's capacity auction",
        "Торги электрической мощностью в Казахстане",
    ),
    edition: EDITION,
    layout: Layout {
        settings_file: "auction.toml",
        workbook: "case",
        init_command: "crossclear init --market capacity-auction",
        tables: &[&case::PRODUCERS, &bids::BIDS, &case::FORECASTS, &CONTRACTS, &BILATERAL],
        title_words: TITLE_WORDS,
    },
    currency: THOUSAND_TENGE,
    keys: &["year", "price_cap", "utc_offset", "opens", "line", "volume"],
    read: |reader| Some(Box::new(case::read(reader)?)),
    example: include_dir!("$CARGO_MANIFEST_DIR/testcases/national/capacity/volume-to-buy"),
    sample_settings: Label::new(
        "# A case to fill in. Its names and figures are illustrative.
format = 1
year = 2022
price_cap = 590        # thousand tenge for a MW-month
utc_offset = \"+05:00\"  # for times without an offset

[opens]                # each round that is held: north-south, mangystau, west
north-south = 2021-11-16T10:00:00

[line]                 # MW, for each direction that those rounds can use
\"north>south\" = 100
\"south>north\" = 100

# To give the volumes to buy, delete the table forecasts and use these lines.
# [volume]
# north = 400
# south = 150
",
        "# Шаблон. Названия и числа условные.
format = 1
year = 2022
price_cap = 590        # тыс. тенге за МВт в месяц
utc_offset = \"+05:00\"  # если часовой пояс не указан

[opens]                # начало каждых торгов: north-south, mangystau, west
north-south = 2021-11-16T10:00:00

[line]                 # МВт, для каждого направления, доступного на этих торгах
\"north>south\" = 100
\"south>north\" = 100

# Чтобы задать объёмы закупки самим, удалите таблицу forecasts и уберите знаки #.
# [volume]
# north = 400
# south = 150
",
    ),
    sample_rows: &[
        "N1,north,,700,80,30\nS1,south,200",
        "B1,N1,north-south,2021-11-16 10:01:00,400,50,580\nB2,S1,north-south,2021-11-16 10:02:00,200,,585",
        "C1,north,1,400\nC2,south,1,200",
        "D1,N1,chp,120",
        "N1,G1,40",
    ],
};

impl Rules for case::Case {
    fn period(&self) -> String {
        self.year.to_string()
    }

    fn settle(&self, work: &mut Work) -> Checked<()> {
        let mut market = Market::open(self, work);
        let mut rejections: Vec<_> =
            self.malformed.iter().map(|(id, why)| (id.as_str(), why.clone())).collect();
        let mut sheets = results::Sheets::default();
        for (&round, &opens) in &self.opens {
            let admitted =
                admission::admit(self, round, opens, &market, &mut rejections, &mut work.trace);
            let awards = market.select(self, round, admitted.standing, &mut work.trace);
            sheets.add_round(round, admitted.duration, &awards);
        }
        sheets.finish(self, &market, rejections, work);
        Ok(())
    }
}
