//! A hash table from keys to ids, for the look-ups that are made for each edge.
//!
//! The release profile has no link-time optimisation, and the standard map's `entry` is then three
//! calls that cannot be inlined. On ATIS those took a tenth of the time of parsing.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;

/// Gives each different key one id.
pub struct IdMap<K, I> {
    table: HashTable<(K, I)>,
}

impl<K, I> Default for IdMap<K, I> {
    fn default() -> Self {
        IdMap { table: HashTable::new() }
    }
}

impl<K: Hash + Eq, I: Copy> IdMap<K, I> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<I> {
        let &(_, id) = self.table.find(hash_of(key), |(other, _)| other == key)?;
        Some(id)
    }

    /// The id of `key`. If the key is new, `new_id` is called to make one.
    #[inline(always)]
    pub fn get_or_insert_with(&mut self, key: K, new_id: impl FnOnce() -> I) -> I {
        let hash = hash_of(&key);
        match self.table.entry(hash, |(other, _)| *other == key, |(other, _)| hash_of(other)) {
            Entry::Occupied(entry) => {
                let &(_, id) = entry.get();
                id
            }
            Entry::Vacant(entry) => {
                let id = new_id();
                entry.insert((key, id));
                id
            }
        }
    }

    pub fn clear(&mut self) {
        self.table.clear();
    }
}

#[inline]
fn hash_of(key: &impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    key.hash(&mut hasher);
    hasher.finish()
}
