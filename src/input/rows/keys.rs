//! Finds a key that two files of one table both give.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::base::fault::{Fault, Faults, Place};
use crate::base::text::{Lang, text};
use crate::tables::read::{Joined, Row, Table};

/// Where each key was first given; `None` for a table of one file.
pub struct Keys<K>(Option<FxHashMap<K, Place>>);

impl<K: Hash + Eq> Keys<K> {
    pub fn of(table: &Joined) -> Self {
        Self((table.parts.len() > 1).then(FxHashMap::default))
    }

    /// Whether no other file has given the key. If one has, that is reported.
    pub fn is_new(&mut self, key: K, table: &Table, row: &Row, faults: &mut Faults) -> bool {
        let Some(places) = &mut self.0 else { return true };
        let place = table.place(Some(row.line()));
        let first = places.entry(key).or_insert_with(|| place.clone());
        if first.file == place.file {
            return true;
        }
        faults.push_with("given twice", || {
            let [en, ru] = [Lang::En, Lang::Ru].map(|lang| first.describe(lang));
            let problem = text!(
                "the row's key is given twice: {en} has it too",
                "значение задано дважды: оно уже есть в {ru}"
            );
            let remedy = text!("keep one of the two", "оставьте одну из двух");
            Fault::new("given twice", problem, remedy).at(place)
        });
        false
    }
}
