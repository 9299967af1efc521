//! Interned names. A [`Symbol`] is a number that stands for one text, so that names are copied,
//! compared and hashed as integers.
//!
//! There is one table for the whole process, so terms of different grammars and threads can be
//! mixed. It never shrinks. Getting a symbol's name takes no lock. Getting a name's symbol does,
//! and the tokeniser of every thread asks for each word, so each thread has a small cache in front
//! of the table.
//!
//! Symbols are numbered in the order in which they are first met, after those of [`sym`].

use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{LazyLock, PoisonError, RwLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::hash::spread;

/// The number of names in the cache of one thread.
const CACHE_SIZE: usize = 512;
/// The number of new symbols that are moved into the main index together.
const BATCH_SIZE: usize = 512;

/// An interned name.
///
/// Symbols are ordered by their numbers. That depends on what the process has read before, so
/// nothing that is shown may depend on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(super) u32);

impl Symbol {
    /// The symbol of a name, which is added to the table if it is new.
    pub fn new(name: &str) -> Symbol {
        Symbol::existing(name).unwrap_or_else(|| TABLE.add(name))
    }

    /// The symbol of a name, if it has one already. Looking input up this way keeps a stream of
    /// unknown words from filling the table.
    pub fn existing(name: &str) -> Option<Symbol> {
        let hash = hash_of(name);
        let position = hash as usize % CACHE_SIZE;
        CACHE.with(|cache| {
            let cached = &cache[position];
            if cached.get().name != name {
                cached.set(TABLE.find(name, hash)?);
            }
            Some(cached.get().symbol)
        })
    }

    #[inline]
    pub fn name(self) -> &'static str {
        TABLE.names[self.0 as usize]
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", self.name())
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// A name with its symbol.
#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    symbol: Symbol,
}

/// All symbols, in both directions.
#[derive(Default)]
struct Table {
    /// The name of each symbol. Threads can read this vector while another appends to it.
    names: boxcar::Vec<&'static str>,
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
}

/// A symbol with the hash of its name, so that growing a table does not visit the names.
#[derive(Clone, Copy)]
struct Hashed {
    hash: u32,
    symbol: Symbol,
}

#[inline]
fn hash_of(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

impl Index {
    fn insert(&mut self, new: Hashed) {
        let table_hash = |each: &Hashed| spread(each.hash);
        self.latest.insert_unique(table_hash(&new), new, table_hash);
        if self.latest.len() == BATCH_SIZE {
            for each in self.latest.drain() {
                self.main.insert_unique(table_hash(&each), each, table_hash);
            }
        }
    }
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table::default();
    for name in KNOWN_NAMES {
        table.add(name);
    }
    table
});

thread_local! {
    /// The names that this thread has looked up lately, each at the position that its hash gives.
    /// It starts full of the first symbol, so it needs no empty state.
    static CACHE: [Cell<Entry>; CACHE_SIZE] = const {
        [const { Cell::new(Entry { name: KNOWN_NAMES[0], symbol: Symbol(0) }) }; CACHE_SIZE]
    };
}

impl Table {
    fn find(&self, name: &str, hash: u32) -> Option<Entry> {
        self.find_in(&self.index.read().unwrap_or_else(PoisonError::into_inner), name, hash)
    }

    #[inline]
    fn find_in(&self, index: &Index, name: &str, hash: u32) -> Option<Entry> {
        let name_of = |symbol: Symbol| self.names[symbol.0 as usize];
        let is_it = |each: &Hashed| each.hash == hash && name_of(each.symbol) == name;
        let in_main = index.main.find(spread(hash), is_it);
        let &Hashed { symbol, .. } = in_main.or_else(|| index.latest.find(spread(hash), is_it))?;
        Some(Entry { name: name_of(symbol), symbol })
    }

    fn add(&self, name: &str) -> Symbol {
        let hash = hash_of(name);
        let mut index = self.index.write().unwrap_or_else(PoisonError::into_inner);
        // Another thread may have added the name since this one looked for it.
        if let Some(known) = self.find_in(&index, name, hash) {
            return known.symbol;
        }

        let symbol = Symbol(self.names.push(String::from(name).leak()) as u32);
        index.insert(Hashed { hash, symbol });
        symbol
    }
}

/// Declares the constants of [`sym`], and the list of their names, which the table starts with.
macro_rules! known_symbols {
    ($($constant:ident = $name:literal,)*) => {
        const KNOWN_NAMES: &[&str] = &[$($name),*];

        /// The symbols that the code names. They are constants, so they can be used in patterns.
        pub mod sym {
            /// Numbers the constants in the order of their names in the table.
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Number { $($constant),* }

            $(pub const $constant: super::Symbol = super::Symbol(Number::$constant as u32);)*
        }
    };
}

known_symbols! {
    // Terms. `NAME` is the feature that holds the name of `name{...}`; it sorts first.
    NAME = "$name",
    FLOAT = "$float",
    BIG = "$big",
    NIL = "[]",
    CONS = "[|]",
    CURLY = "{}",
    ANONYMOUS = "_",

    // Control and grammar rules.
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    IF = "->",
    SOFT_IF = "*->",
    NEGATION = "\\+",
    CUT = "!",
    TRUE = "true",
    FAIL = "fail",
    CALL = "call",
    UNIFY = "=",
    NECK = ":-",
    QUERY = "?-",
    RULE = "-->",
    ENTRY = ":=",
    WEIGHT = "@",
    DEFERRED = "&",
    NOT = "not",
    EXCLUDE = "$exclude",
    LIKE = "$like",
    SAME = "$same",
    THEN = "$then",
    WAKE = "$wake",
    WITH_WAITING = "$with_waiting",
    DIF = "dif",
    OPT = "opt",
    STAR = "star",
    PLUS = "plus",

    // Semantics.
    LAMBDA = "$lambda",
    APPLY = "$apply",
    FUNCTION = "$function",
    ALL = "$all",
    EXISTS = "$exists",
    IOTA = "$iota",
    NEGATED = "$negated",
    AND = "$and",
    EITHER = "$either",
    IMPLIES = "$implies",
    IFF = "$iff",
    EQUAL = "$equal",
    VALUE = "$value",
    FRESH = "$fresh",
    CONCAT = "concat",
    UNION = "union",
    SET = "set",
    ITEMS = "items",

    // The chart.
    OPEN = "$or",
    THREAD = "$thread",
    PENDING = "$pending",
    NODE = "$node",
    WORD = "$word",
    RULE_USED = "$rule",
    POSITION = "$position",
    ANNOTATION = "$annotation",
    OUTPUT = "$output",

    // The solver.
    FALSE = "false",
    ERROR = "error",
    MODULE = ":",
    CARET = "^",
    SLASH = "/",
    MINUS = "-",
    IS = "is",
    YALL = ">>",
    NUMBERED = "$VAR",
    LESS = "<",
    GREATER = ">",
}
