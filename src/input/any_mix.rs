//! Random cases, saved in random mixes of all that the reader takes, against the same cases
//! built in code.

mod change;
mod form;
mod medium;
mod style;

use jiff::SignedDuration;
use jiff::civil::{DateTime, date};
use jiff::tz::Offset;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rust_decimal::Decimal;

use super::CaseFiles;
use super::schema::LAYOUT;
use crate::auction::case::{Bid, Case, Offer, Side};
use change::{Change, EXTRA_HEADER, Where};
use form::{Form, Part};
use style::{Locale, Style, Value};

const NAMES: [&str; 5] =
    ["Volga Power", "ТОО \"Қуат; Өңір\"", "Свет, тепло и вода", "=1+1", "Ёлка"];
const MARKET: &str = "format = 1\ndate = 2027-01-15\ncurrency = \"RUB\"\ncounterflow_coefficient = 1\nhours = 3\n\
                      zone = [{ id = \"RU\", state = \"RU\" }, { id = \"BY\", state = \"BY\" }]\n\
                      section = [{ id = \"RU-BY\", zones = [\"RU\", \"BY\"] }]\n";

/// Whether it sells, its participant and instant, and each hour's volume, consent and price.
type SampleBid = (bool, usize, DateTime, Vec<(Decimal, bool, Decimal)>);

#[derive(Clone, Debug)]
struct Sample {
    bids: Vec<SampleBid>,
    /// The capacity each way, the tariff, and the free funds.
    amounts: [Decimal; 4],
}

/// Small and large, with every number of decimals, so that ambiguous forms such as 1,234 are common.
fn amount(decimals: u32) -> impl Strategy<Value = Decimal> + Clone {
    (1..=6_u32, 0..=decimals, 0..1_000_000_i64)
        .prop_map(|(digits, scale, seed)| Decimal::new(seed % 10_i64.pow(digits), scale))
}

fn sample() -> impl Strategy<Value = Sample> {
    let instant = (0..4 * 86_400_i64, any::<bool>()).prop_map(|(seconds, is_round)| {
        date(2027, 1, 10).at(0, 0, 0, 0)
            + SignedDuration::from_secs(if is_round { seconds / 60 * 60 } else { seconds })
    });
    let price = (amount(2), 0..4)
        .prop_map(|(price, sign)| if sign == 0 && !price.is_zero() { -price } else { price });
    let bids = vec(
        (any::<bool>(), 0..NAMES.len(), instant, vec((amount(3), any::<bool>(), price), 1..=3)),
        1..5,
    );
    (bids, [amount(3), amount(3), amount(3), amount(2)])
        .prop_map(|(bids, amounts)| Sample { bids, amounts })
}

impl Sample {
    /// Wide bids have no room for a consent in each hour.
    fn give_one_consent(&mut self) {
        for (.., offers) in &mut self.bids {
            let first = offers[0].1;
            offers.iter_mut().for_each(|offer| offer.1 = first);
        }
    }

    /// The case, and the rows of its tables in the order of [`LAYOUT`].
    fn unfold(&self) -> (Case, [Vec<Vec<Value>>; 4]) {
        let name = |text: &str| Value::Name(text.to_owned());
        let [out, back, rate, funds] = self.amounts;
        let mut case =
            Case::builder(date(2027, 1, 15), "RUB", 1).hours(3).zone("RU", "RU").zone("BY", "BY");
        case = case
            .section("RU-BY", ["RU", "BY"])
            .capacity("RU", "BY", None, out)
            .capacity("BY", "RU", None, back);
        case = case
            .capacity("BY", "RU", Some(2), out)
            .tariff("RU", Some("RU-BY"), None, Some(3), rate)
            .collateral(NAMES[1], funds);
        let mut rows = Vec::new();
        for (index, (sells, participant, instant, offers)) in self.bids.iter().enumerate() {
            let (id, participant) = (format!("N{index}"), NAMES[*participant]);
            let (side, zone, word) = if *sells {
                (Side::Sell, "RU", ["sell", "продажа"])
            } else {
                (Side::Buy, "BY", ["buy", "покупка"])
            };
            let mut bid = Bid::new(
                &id,
                participant,
                side,
                zone,
                Offset::constant(3).to_timestamp(*instant).unwrap(),
            );
            for (hour, &(volume, partial, price)) in (1..).zip(offers) {
                let minimum = if hour == 2 { volume.floor() } else { Decimal::ZERO };
                bid = bid.offer(
                    Offer::new(hour, volume)
                        .min_volume(minimum)
                        .partial(partial)
                        .price("RU-BY", price),
                );
                rows.push(vec![
                    name(&id),
                    name(participant),
                    Value::Word(word),
                    name(zone),
                    Value::Instant(*instant),
                    Value::Hour(hour),
                    Value::Number(volume),
                    if hour == 2 { Value::Number(minimum) } else { name("") },
                    Value::Word(if partial { ["yes", "да"] } else { ["no", "нет"] }),
                    name("RU-BY"),
                    Value::Number(price),
                ]);
            }
            case = case.bid(bid);
        }
        let capacity = vec![
            vec![name("RU"), name("BY"), name(""), Value::Number(out)],
            vec![name("BY"), name("RU"), name(""), Value::Number(back)],
            vec![name("BY"), name("RU"), Value::Hour(2), Value::Number(out)],
        ];
        let tariffs =
            vec![vec![name("RU"), name("RU-BY"), name(""), Value::Hour(3), Value::Number(rate)]];
        (
            case.build().unwrap(),
            [rows, capacity, tariffs, vec![vec![name(NAMES[1]), Value::Number(funds)]]],
        )
    }
}

/// Everything that clearing rests on.
fn substance(case: &Case) -> impl PartialEq + std::fmt::Debug + use<> {
    let mut book = (*case.book).clone();
    book.bids.iter_mut().for_each(|bid| (bid.line, bid.file) = (None, 0));
    (
        book.malformed,
        book.bids,
        book.quotes,
        case.capacities.clone(),
        case.tariffs.clone(),
        case.collateral.clone(),
    )
}

fn runner() -> TestRunner {
    let config = Config { cases: 250, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

#[test]
fn a_saved_case_is_the_clean_one_or_names_the_key_that_makes_it_so() {
    let asked = std::cell::Cell::new(0);
    let saved = [(); 4].map(|()| (Form::any(), Style::any(), Style::any()));
    let outcome = runner().run(&(sample(), Locale::any(), saved), |(mut sample, locale, saved)| {
        if saved[0].0.is_wide {
            sample.give_one_consent();
        }
        let (clean, tables) = sample.unfold();
        let mut files = Vec::new();
        for ((schema, rows), (form, first, second)) in LAYOUT.tables.iter().zip(tables).zip(saved) {
            let parts = form.lay_out(schema, rows).into_iter().zip([first, second]);
            files.extend(parts.map(|(part, style)| style.save(part, locale, None)));
        }
        let mut keys = locale.stated_code_page();
        loop {
            let market = ("market.toml".to_owned(), format!("{keys}{MARKET}").into_bytes());
            let loaded = CaseFiles::from_bytes(files.iter().cloned().chain([market])).read();
            let said = match &loaded {
                Ok(loaded) if substance(&loaded.case) == substance(&clean) => return Ok(()),
                Ok(loaded) => format!("{:?}", loaded.warnings),
                Err(error) => error.to_string(),
            };
            let key = locale
                .keys()
                .into_iter()
                .find(|(key, _)| said.contains(key) && !keys.contains(key));
            let Some((key, value)) = key else {
                prop_assert_eq!(substance(&loaded?.case), substance(&clean));
                unreachable!("the two were seen to differ");
            };
            keys += &format!("{key} = \"{value}\"\n");
            asked.set(asked.get() + 1);
        }
    });
    outcome.unwrap();
    assert!((1..100).contains(&asked.get()), "a key was asked for {} times", asked.get());
}

#[test]
fn a_changed_title_note_format_or_column_is_read_rightly_or_named() {
    let named = std::cell::Cell::new(0);
    let inputs = (sample(), Locale::any(), Style::any(), Change::any());
    let outcome = runner().run(&inputs, |(sample, locale, style, change)| {
        let (clean, mut tables) = sample.unfold();
        change.distort(&mut tables[change.table]);
        let keys = locale.keys().map(|(key, value)| format!("{key} = \"{value}\"\n")).concat();
        let (keys, style) = (keys + &locale.stated_code_page(), style.fit_for(&change));
        let mut files = vec![("market.toml".to_owned(), format!("{keys}{MARKET}").into_bytes())];
        for (index, (schema, rows)) in LAYOUT.tables.iter().zip(tables).enumerate() {
            let change = Some(&change).filter(|_| index == change.table);
            files.push(style.save(Part::whole(schema, rows), locale, change));
        }
        let said = match CaseFiles::from_bytes(files).read() {
            Ok(loaded) if substance(&loaded.case) == substance(&clean) => return Ok(()),
            Ok(loaded) => {
                // What a header, or the offset of each time, contradicts is only named.
                let is_overruled = style.has_units() || locale.has_offsets();
                prop_assert!(!change.is_plain || is_overruled, "only {:?}", loaded.warnings);
                loaded.warnings.iter().map(|warning| warning.en.as_str()).collect()
            }
            Err(error) => error.to_string(),
        };
        let is_column_named = change.place == Where::ExtraColumn && said.contains(EXTRA_HEADER);
        prop_assert!(said.contains(&change.text) || is_column_named, "{said}");
        named.set(named.get() + 1);
        Ok(())
    });
    outcome.unwrap();
    assert!(named.get() > 200, "only {} changes were named", named.get());
}
