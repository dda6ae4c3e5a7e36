//! A case's headers and files from one string of bytes, for fuzzing.

use rust_decimal::Decimal;

use super::CaseFiles;
use super::market_file::conventions;
use super::schema::LAYOUT;
use crate::auction::case::{Case, MARKET_FILE, Terms};
use crate::tables::read::{Stated, probe};

/// The first byte picks the table, and the rest is its text.
pub fn headers(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let schema = LAYOUT.tables[usize::from(choice) % LAYOUT.tables.len()];
    let terms = Terms::new(Default::default(), "RUB".into(), Decimal::ONE);
    probe::header(bytes, schema, &conventions(&terms, Stated::default()));
}

/// The case of `market.toml` and the tables in their order, separated by form feeds.
pub fn case_from(bytes: &[u8]) -> Option<Case> {
    let tables = LAYOUT.tables.iter().map(|schema| format!("{}.csv", schema.name.en));
    let names = [MARKET_FILE.to_owned()].into_iter().chain(tables);
    Some(CaseFiles::from_bytes(names.zip(bytes.split(|&byte| byte == 0x0c))).read().ok()?.case)
}
