//! The table of all symbols of the process, in both directions.
//!
//! A permanent symbol's number is an index into a vector that threads read without a lock. A
//! transient symbol's number is a key of a hash map. Its text is shared with the leases that hold
//! it, so the count of references to the text tells whether any still does. Those that none holds
//! are swept out whenever the transient names have doubled in size.
//!
//! Transient numbers are given out in rising order. They start again only after two thousand
//! million names, and then pass over those that are still in the table.

use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{FIRST_TRANSIENT, KNOWN_NAMES, Symbol};
use crate::term::hash::spread;
use crate::text::thresholds;

/// The number of new symbols that are moved into the main index together.
const BATCH_SIZE: usize = 512;
/// About what the table and a lease take for a transient symbol, besides its text.
const BYTES_PER_TRANSIENT: usize = 96;

pub(super) static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table::default();
    for name in KNOWN_NAMES {
        table.add_permanent(name, hash_of(name));
    }
    table
});

#[inline]
pub(super) fn hash_of(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// About the memory that a transient symbol of this name takes.
pub(super) fn transient_bytes(name: &str) -> usize {
    name.len() + BYTES_PER_TRANSIENT
}

/// The text of a symbol.
#[derive(Clone)]
pub(super) enum Text {
    /// It is never freed.
    Permanent(&'static str),
    /// The symbol stays in the table for as long as a clone of this exists outside it.
    Leased(Arc<str>),
}

impl Text {
    pub fn as_str(&self) -> &str {
        match self {
            Text::Permanent(text) => text,
            Text::Leased(text) => text,
        }
    }

    fn is_in_use(&self) -> bool {
        match self {
            Text::Permanent(_) => true,
            Text::Leased(text) => Arc::strong_count(text) > 1,
        }
    }

    fn make_permanent(&mut self) -> &'static str {
        let text = match self {
            Text::Permanent(text) => text,
            Text::Leased(text) => &*String::from(&**text).leak(),
        };
        *self = Text::Permanent(text);
        text
    }
}

/// A symbol with its text.
pub(super) struct Entry {
    pub symbol: Symbol,
    pub text: Text,
}

/// All symbols.
#[derive(Default)]
pub(super) struct Table {
    /// The name of each symbol that has been permanent from the start. Threads can read this vector
    /// while another appends to it.
    pub names: boxcar::Vec<&'static str>,
    index: RwLock<Index>,
}

/// Finds a symbol by the hash of its name.
#[derive(Default)]
struct Index {
    main: HashTable<Hashed>,
    /// New symbols wait here, and go into `main` a batch at a time. Releasing the lock waits for
    /// all writes, and a write to a large table misses the cache. Without the batches, that takes
    /// a fifth of the time of loading a large lexicon.
    latest: HashTable<Hashed>,
    transients: Transients,
}

/// A symbol with the hash of its name, so that growing a table does not visit the names.
#[derive(Clone, Copy)]
struct Hashed {
    hash: u32,
    symbol: Symbol,
}

impl Hashed {
    #[inline]
    fn table_hash(&self) -> u64 {
        spread(self.hash)
    }
}

/// The symbols that were transient when they were made. One that has been made permanent since
/// stays here, because terms already have its number.
#[derive(Default)]
struct Transients {
    by_name: HashTable<Hashed>,
    texts: FxHashMap<Symbol, Text>,
    /// The number that was given out last, without the bit that marks it as transient.
    last_number: u32,
    /// The memory of the symbols that the last sweep left, and of those that were added since.
    surviving_bytes: usize,
    added_bytes: usize,
}

impl Table {
    fn read(&self) -> RwLockReadGuard<'_, Index> {
        self.index.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Index> {
        self.index.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn find(&self, name: &str, hash: u32) -> Option<Entry> {
        self.find_in(&self.read(), name, hash)
    }

    #[inline]
    fn find_in(&self, index: &Index, name: &str, hash: u32) -> Option<Entry> {
        let name_of = |symbol: Symbol| self.names[symbol.0 as usize];
        let is_it = |each: &Hashed| each.hash == hash && name_of(each.symbol) == name;
        let in_main = index.main.find(spread(hash), is_it);
        match in_main.or_else(|| index.latest.find(spread(hash), is_it)) {
            Some(&Hashed { symbol, .. }) => {
                Some(Entry { symbol, text: Text::Permanent(name_of(symbol)) })
            }
            None if index.transients.texts.is_empty() => None,
            None => index.transients.find(name, hash),
        }
    }

    /// The symbol of a name, which is permanent from now on.
    pub fn add_permanent(&self, name: &str, hash: u32) -> Symbol {
        let mut index = self.write();
        if let Some(Entry { symbol, .. }) = self.find_in(&index, name, hash) {
            if let Some(text) = index.transients.texts.get_mut(&symbol) {
                text.make_permanent();
            }
            return symbol;
        }

        let symbol = Symbol(self.names.push(String::from(name).leak()) as u32);
        let Index { main, latest, .. } = &mut *index;
        latest.insert_unique(spread(hash), Hashed { hash, symbol }, Hashed::table_hash);
        if latest.len() == BATCH_SIZE {
            for each in latest.drain() {
                main.insert_unique(each.table_hash(), each, Hashed::table_hash);
            }
        }
        symbol
    }

    /// The symbol of a name, which is transient if it is new.
    pub fn add_transient(&self, name: &str, hash: u32) -> Entry {
        let mut index = self.write();
        // Another thread may have added the name since this one looked for it.
        match self.find_in(&index, name, hash) {
            Some(known) => known,
            None => index.transients.add(name, hash),
        }
    }

    /// The text of a symbol with a transient number, unless it has been swept out.
    pub fn transient_text(&self, symbol: Symbol) -> Option<Text> {
        self.read().transients.texts.get(&symbol).cloned()
    }

    /// Makes a symbol with a transient number permanent, unless it has been swept out.
    pub fn make_permanent(&self, symbol: Symbol) -> Option<&'static str> {
        if let Text::Permanent(text) = self.transient_text(symbol)? {
            return Some(text);
        }
        self.write().transients.texts.get_mut(&symbol).map(Text::make_permanent)
    }
}

impl Transients {
    fn find(&self, name: &str, hash: u32) -> Option<Entry> {
        let is_it = |each: &Hashed| each.hash == hash && self.texts[&each.symbol].as_str() == name;
        let symbol = self.by_name.find(spread(hash), is_it)?.symbol;
        Some(Entry { symbol, text: self.texts[&symbol].clone() })
    }

    fn add(&mut self, name: &str, hash: u32) -> Entry {
        if self.added_bytes >= self.surviving_bytes.max(thresholds().unswept_name_bytes) {
            self.sweep();
        }
        self.added_bytes += transient_bytes(name);

        let symbol = self.unused_symbol();
        let text = Text::Leased(name.into());
        self.texts.insert(symbol, text.clone());
        self.by_name.insert_unique(spread(hash), Hashed { hash, symbol }, Hashed::table_hash);
        Entry { symbol, text }
    }

    fn unused_symbol(&mut self) -> Symbol {
        loop {
            self.last_number = (self.last_number + 1) % FIRST_TRANSIENT;
            let symbol = Symbol(FIRST_TRANSIENT + self.last_number);
            if !self.texts.contains_key(&symbol) {
                return symbol;
            }
        }
    }

    /// Removes the symbols that no lease holds. The caller has the only access to the table, so no
    /// lease can take one up meanwhile.
    fn sweep(&mut self) {
        self.texts.retain(|_, text| text.is_in_use());
        self.by_name.retain(|each| self.texts.contains_key(&each.symbol));
        self.surviving_bytes = self.texts.values().map(|text| transient_bytes(text.as_str())).sum();
        self.added_bytes = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::{FIRST_TRANSIENT, Transients, hash_of};

    #[test]
    fn a_sweep_keeps_what_is_held_and_gives_no_number_again() {
        let mut transients = Transients::default();
        let held = transients.add("held", hash_of("held"));
        let dropped = transients.add("dropped", hash_of("dropped")).symbol;
        transients.sweep();

        assert_eq!(transients.find("held", hash_of("held")).unwrap().symbol.0, held.symbol.0);
        assert!(transients.find("dropped", hash_of("dropped")).is_none());
        assert_ne!(transients.add("later", hash_of("later")).symbol.0, dropped.0);
    }

    #[test]
    fn numbers_that_start_again_pass_over_those_in_use() {
        let mut transients = Transients::default();
        let first = transients.add("first", hash_of("first"));
        transients.last_number = FIRST_TRANSIENT - 2;

        for name in ["last", "wrapped", "next"] {
            let symbol = transients.add(name, hash_of(name)).symbol;
            assert!(symbol.is_transient());
            assert_ne!(symbol.0, first.symbol.0);
        }
    }
}
