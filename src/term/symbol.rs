//! Interned names. The table is shared by all threads and never shrinks.

use std::cell::Cell;
use std::convert::Infallible;
use std::hash::BuildHasher;
use std::sync::{LazyLock, PoisonError, RwLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// An interned name. Its order is that of interning, so nothing that is shown may depend on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

/// Names are kept one after another, in blocks of this size.
const BLOCK_BYTES: usize = 1 << 14;
const LATEST_COUNT: usize = 512;
const RECENT_COUNT: usize = 512;

struct Table {
    names: boxcar::Vec<&'static str>,
    index: RwLock<Index>,
}

#[derive(Default)]
struct Index {
    /// Each with its name's hash, so that growing the table does not visit the names.
    ids: HashTable<(u32, Symbol)>,
    /// The latest, which join `ids` together. Giving the lock back waits for all writes, and so
    /// would wait for each miss of the cache in a large table.
    latest: HashTable<(u32, Symbol)>,
    /// The rest of the latest block.
    room: &'static mut [u8],
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let table = Table { names: boxcar::Vec::new(), index: RwLock::default() };
    KNOWN.iter().for_each(|name| _ = table.add(name, hash(name)));
    table
});

thread_local! {
    /// Names that this thread has met lately, by their hashes. Finding one takes no lock.
    static RECENT: [Cell<Known>; RECENT_COUNT] =
        const { [const { Cell::new((KNOWN[0], Symbol(0))) }; RECENT_COUNT] };
}

type Known = (&'static str, Symbol);

/// Spreads a stored 32-bit hash over the 64 bits that a table looks at.
pub fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

impl Index {
    fn insert(&mut self, id: (u32, Symbol)) {
        let hash = |id: &(u32, Symbol)| spread(id.0);
        self.latest.insert_unique(hash(&id), id, hash);
        if self.latest.len() == LATEST_COUNT {
            self.latest.drain().for_each(|id| _ = self.ids.insert_unique(hash(&id), id, hash));
        }
    }

    fn keep(&mut self, name: &str) -> &'static str {
        if self.room.len() < name.len() {
            self.room = vec![0; name.len().max(BLOCK_BYTES)].leak();
        }
        let (copy, rest) = std::mem::take(&mut self.room).split_at_mut(name.len());
        copy.copy_from_slice(name.as_bytes());
        self.room = rest;
        std::str::from_utf8(copy).unwrap_or_default()
    }
}

impl Table {
    #[inline]
    fn find(&self, index: &Index, name: &str, hash: u32) -> Option<Known> {
        let known = |&(_, symbol): &(u32, Symbol)| (self.names[symbol.0 as usize], symbol);
        let is_it = |id: &(u32, Symbol)| id.0 == hash && known(id).0 == name;
        index
            .ids
            .find(spread(hash), is_it)
            .or_else(|| index.latest.find(spread(hash), is_it))
            .map(known)
    }

    fn look_up(&self, name: &str, hash: u32) -> Option<Known> {
        self.find(&self.index.read().unwrap_or_else(PoisonError::into_inner), name, hash)
    }

    fn add(&self, name: &str, hash: u32) -> Known {
        let mut index = self.index.write().unwrap_or_else(PoisonError::into_inner);
        self.find(&index, name, hash).unwrap_or_else(|| {
            let name = index.keep(name);
            let symbol = Symbol(self.names.push(name) as u32);
            index.insert((hash, symbol));
            (name, symbol)
        })
    }
}

/// A name's symbol from among the recent ones, or else from `find`, which is given its hash.
#[inline]
fn recent_or<E>(name: &str, find: impl FnOnce(u32) -> Result<Known, E>) -> Result<Symbol, E> {
    let hash = hash(name);
    RECENT.with(|recent| {
        let recent = &recent[hash as usize % RECENT_COUNT];
        if recent.get().0 != name {
            recent.set(find(hash)?);
        }
        Ok(recent.get().1)
    })
}

impl Symbol {
    pub fn new(name: &str) -> Symbol {
        let find = |hash| Ok(TABLE.look_up(name, hash).unwrap_or_else(|| TABLE.add(name, hash)));
        let Ok(symbol) = recent_or::<Infallible>(name, find);
        symbol
    }

    /// The symbol of this name, if there is one already. Looking input up this way keeps a
    /// stream of unknown words from filling the table.
    pub fn existing(name: &str) -> Option<Symbol> {
        recent_or(name, |hash| TABLE.look_up(name, hash).ok_or(())).ok()
    }

    pub fn name(self) -> &'static str {
        TABLE.names[self.0 as usize]
    }
}

impl std::fmt::Debug for Symbol {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:?}", self.name())
    }
}

impl std::fmt::Display for Symbol {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}

macro_rules! known_symbols {
    ($($constant:ident = $name:literal,)*) => {
        const KNOWN: &[&str] = &[$($name),*];

        /// The symbols that the code names; they can be used in patterns.
        pub mod sym {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($constant),* }
            $(pub const $constant: super::Symbol = super::Symbol(Index::$constant as u32);)*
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
