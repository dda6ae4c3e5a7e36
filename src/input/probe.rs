//! A case's headers and files, each with what must hold of it, for fuzzing.

use rust_decimal::Decimal;

use super::CaseFiles;
use super::market_file::conventions;
use super::schema::LAYOUT;
use crate::auction::case::{Case, Terms};
use crate::tables::read::{Stated, probe};

/// The first byte picks the table, and the rest is its text.
pub fn headers(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let schema = LAYOUT.tables[usize::from(choice) % LAYOUT.tables.len()];
    let terms = Terms::new(Default::default(), "RUB".into(), Decimal::ONE);
    probe::header(bytes, schema, &conventions(&terms, Stated::default()));
}

/// The case of these files, or each day of their series. A day is the same alone as in its series.
pub fn cases(files: Vec<(String, Vec<u8>)>) -> Vec<Case> {
    let files = CaseFiles::from_bytes(files);
    let refusal = match files.read() {
        Ok(loaded) => return vec![loaded.case],
        Err(error) => error.to_string(),
    };
    assert!(!refusal.is_empty());
    let series = refusal.contains("--date").then(|| files.read_series(true).ok()).flatten();
    let days = series.into_iter().flat_map(|series| series.days);
    let checked = days.filter_map(|(terms, day)| {
        let day = day.ok()?.case;
        let alone = files.clone().date(terms.date).read().expect("it reads in its series").case;
        assert_eq!((&alone.book.bids, &alone.book.quotes), (&day.book.bids, &day.book.quotes));
        assert_eq!((&alone.capacities, &alone.tariffs), (&day.capacities, &day.tariffs));
        Some(day)
    });
    checked.collect()
}
