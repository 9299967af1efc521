//! A map whose keys are constants, for tables that have an entry for each word of a lexicon.
//!
//! Most such keys are atoms, and an atom is looked up in an array, by the number of its symbol. A
//! lexicon's words are interned in the order in which they are read, so loading fills that array
//! from one end to the other, where a hash table would miss the processor's cache for each word.
//! The price is four bytes for each symbol up to the highest key, whether it is a key or not.
//! Integers, strings and transient atoms are rare as keys, and go into an ordinary hash table.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::{Tag, Term};

/// The array for atoms grows by this many symbols at a time.
const ATOMS_PER_GROWTH: usize = 1024;

/// A map from atoms, small integers and strings. It keeps the order in which keys were added.
pub struct ConstantMap<V> {
    entries: Vec<Entry<V>>,
    /// The entry of each atom, by the number of its symbol.
    of_atom: Vec<Option<EntryId>>,
    /// The entry of each other key.
    of_other: FxHashMap<Term, Option<EntryId>>,
}

struct Entry<V> {
    key: Term,
    value: V,
}

/// An index into the entries. It is held plus one, so that an `Option` of it takes four bytes.
#[derive(Clone, Copy)]
struct EntryId(NonZeroU32);

impl EntryId {
    #[inline]
    fn new(index: usize) -> EntryId {
        EntryId(NonZeroU32::MIN.saturating_add(index as u32))
    }

    #[inline]
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[inline]
fn is_in_array(key: Term) -> bool {
    key.is(Tag::Atom) && !key.symbol().is_transient()
}

impl<V> Default for ConstantMap<V> {
    fn default() -> Self {
        ConstantMap { entries: Vec::new(), of_atom: Vec::new(), of_other: FxHashMap::default() }
    }
}

impl<V> ConstantMap<V> {
    #[inline]
    pub fn get(&self, key: Term) -> Option<&V> {
        let id = if is_in_array(key) {
            *self.of_atom.get(key.payload())?
        } else {
            *self.of_other.get(&key)?
        };
        Some(&self.entries[id?.index()].value)
    }

    /// The value of a key. If it has none yet, it gets the one that `new` makes.
    #[inline]
    pub fn get_or_add(&mut self, key: Term, new: impl FnOnce() -> V) -> &mut V {
        let known = if is_in_array(key) {
            let symbol = key.payload();
            if self.of_atom.len() <= symbol {
                self.of_atom.resize((symbol + 1).next_multiple_of(ATOMS_PER_GROWTH), None);
            }
            &mut self.of_atom[symbol]
        } else {
            self.of_other.entry(key).or_default()
        };

        let index = match *known {
            Some(id) => id.index(),
            None => {
                let index = self.entries.len();
                self.entries.push(Entry { key, value: new() });
                *known = Some(EntryId::new(index));
                index
            }
        };
        &mut self.entries[index].value
    }

    /// The keys, in the order in which they were added.
    pub fn keys(&self) -> impl Iterator<Item = Term> {
        self.entries.iter().map(|entry| entry.key)
    }

    /// The values, in the order in which they were added.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.entries.iter_mut().map(|entry| &mut entry.value)
    }
}
