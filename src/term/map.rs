//! A map whose keys are constants, and mostly atoms.
//!
//! A lexicon's words are interned in the order in which they come, so a table by symbol is filled
//! from one end to the other, where a hash table would miss the cache for each.

use rustc_hash::FxHashMap;

use super::{Tag, Term};

pub struct ConstantMap<V> {
    /// For each key, its position in `entries` plus 1; or else 0.
    of_atom: Vec<u32>,
    of_other: FxHashMap<Term, u32>,
    entries: Vec<(Term, V)>,
}

impl<V> Default for ConstantMap<V> {
    fn default() -> Self {
        ConstantMap { of_atom: Vec::new(), of_other: FxHashMap::default(), entries: Vec::new() }
    }
}

impl<V> ConstantMap<V> {
    #[inline]
    pub fn get(&self, key: Term) -> Option<&V> {
        let number = match key.is(Tag::Atom) {
            true => self.of_atom.get(key.payload()),
            false => self.of_other.get(&key),
        };
        Some(&self.entries[number?.checked_sub(1)? as usize].1)
    }

    /// The key's value, which `new` gives if it has none yet.
    #[inline]
    pub fn get_or_add(&mut self, key: Term, new: impl FnOnce() -> V) -> &mut V {
        let number = if key.is(Tag::Atom) {
            if self.of_atom.len() <= key.payload() {
                self.of_atom.resize((key.payload() + 1).next_multiple_of(1024), 0);
            }
            &mut self.of_atom[key.payload()]
        } else {
            self.of_other.entry(key).or_default()
        };
        if *number == 0 {
            self.entries.push((key, new()));
            *number = self.entries.len() as u32;
        }
        &mut self.entries[*number as usize - 1].1
    }

    pub fn keys(&self) -> impl Iterator<Item = Term> {
        self.entries.iter().map(|entry| entry.0)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.entries.iter_mut().map(|entry| &mut entry.1)
    }
}
