//! A short list that is looked up by key and keeps its order.

use serde::{Deserialize, Serialize};

/// Values by key, in the order in which the keys first came.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Keyed<K, V>(pub Vec<(K, V)>);

impl<K, V> Default for Keyed<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Clone + PartialEq, V: Default> Keyed<K, V> {
    pub fn of(keys: impl Iterator<Item = K>) -> Self {
        Self(keys.map(|key| (key, V::default())).collect())
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|(key, _)| key)
    }

    pub fn position(&self, key: &K) -> Option<usize> {
        self.keys().position(|known| known == key)
    }

    /// The default where the key never came.
    pub fn get(&self, key: &K) -> V
    where
        V: Copy,
    {
        self.0.iter().find(|(known, _)| known == key).map_or_else(V::default, |(_, value)| *value)
    }

    pub fn entry(&mut self, key: &K) -> &mut V {
        let index = self.position(key).unwrap_or_else(|| {
            self.0.push((key.clone(), V::default()));
            self.0.len() - 1
        });
        &mut self.0[index].1
    }
}
