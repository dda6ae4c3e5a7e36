//! Those whom a table declares, in the order of their ids.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::{Checked, Entry};
use crate::base::fault::cell::Label;
use crate::base::fault::{excerpt, suggestion};
use crate::base::text::text;

/// Finding the nearest id is slow, and no more faults than this are shown.
const MOST_SUGGESTIONS: usize = 50;

pub struct Roster<T> {
    table: &'static str,
    members: Vec<(String, T)>,
    indexes: FxHashMap<String, usize>,
    misses: AtomicUsize,
}

impl<T> Roster<T> {
    pub fn new(table: &'static str, members: BTreeMap<String, T>) -> Self {
        let indexes = members.keys().cloned().zip(0..).collect();
        Self { table, members: members.into_iter().collect(), indexes, misses: 0.into() }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn name(&self, index: usize) -> &str {
        &self.members[index].0
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.members.iter().map(|(name, member)| (name.as_str(), member))
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied()
    }

    /// The index of the one whom a cell names.
    pub fn find(&self, entry: Entry) -> Checked<usize> {
        let name = entry.name()?;
        self.position(name).map_or_else(|| self.find_named(name, &entry.spot()), Ok)
    }

    /// The same for a cell that may be empty. `None` or `NaN` is a name where someone has it.
    pub fn find_if_named(&self, entry: Entry) -> Checked<Option<usize>> {
        match self.position(entry.text()) {
            None => entry.maybe(|entry| self.find(entry)),
            known => Ok(known),
        }
    }

    pub fn find_named(&self, name: &str, spot: &super::Spot) -> Checked<usize> {
        self.position(name).ok_or_else(|| {
            let (Label { en, ru }, table, shown) = (spot.name(), self.table, excerpt(name));
            let is_shown = self.misses.fetch_add(1, Ordering::Relaxed) < MOST_SUGGESTIONS;
            let near = is_shown.then(|| suggestion(name, self.iter().map(|(name, _)| name)));
            spot.fault(
                text!("unknown {en} \"{shown}\"", "неизвестное значение «{shown}» в поле «{ru}»"),
                near.flatten().unwrap_or_else(|| {
                    text!(
                        "name one that is in the table {table}, or add it there",
                        "укажите значение из таблицы {table} или добавьте его туда"
                    )
                }),
            )
        })
    }

    pub fn find_mut(&mut self, entry: Entry) -> Checked<&mut T> {
        let index = self.find(entry)?;
        Ok(&mut self[index])
    }
}

impl<T, U> Roster<(T, U)> {
    /// Splits off what can be resolved only once every id is known.
    pub fn unzip(self) -> (Roster<T>, Vec<U>) {
        let Self { table, members, indexes, misses } = self;
        let (members, rest) =
            members.into_iter().map(|(name, (own, rest))| ((name, own), rest)).unzip();
        (Roster { table, members, indexes, misses }, rest)
    }
}

impl<T> Index<usize> for Roster<T> {
    type Output = T;
    fn index(&self, index: usize) -> &T {
        &self.members[index].1
    }
}

impl<T> IndexMut<usize> for Roster<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.members[index].1
    }
}
