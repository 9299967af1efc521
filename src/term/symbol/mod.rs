//! Interned names. A [`Symbol`] is a number that stands for one text, so that names are copied,
//! compared and hashed as integers.
//!
//! There is one table for the whole process, so terms of different grammars and threads can be
//! mixed. A symbol is of one of two kinds:
//!
//! - The names in grammars and in the code are *permanent*. Loading a grammar again adds nothing,
//!   and getting such a name takes no lock.
//! - The names that come with the input, or that goals make, are *transient*. They are freed when
//!   no [`Lease`] holds them any more, so that a stream takes constant memory.
//!
//! A text has one symbol at a time, whichever way it is asked for. Getting a name's symbol takes a
//! lock, and the tokeniser of every thread asks for each word, so each thread has a small cache of
//! permanent symbols in front of the table.

mod lease;
mod table;

use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;

use smallvec::SmallVec;

pub use lease::{HeldNames, Lease};
use table::{Entry, TABLE, Text, hash_of};

/// The number of names in the cache of one thread.
const CACHE_SIZE: usize = 512;
/// The lowest number of a transient symbol.
const FIRST_TRANSIENT: u32 = 1 << 31;
const OUTLIVED_ITS_LEASE: &str = "a term must not outlive the lease on its symbols";

/// An interned name.
///
/// Its number depends on what the process has read before, so nothing that is shown may depend on
/// it, nor on the order of a hash table that has symbols as keys. Symbols are ordered by name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(pub(super) u32);

impl Symbol {
    /// The symbol of a name, which stays in the table for good.
    pub fn new(name: &str) -> Symbol {
        let hash = hash_of(name);
        if let Some(symbol) = cached(name, hash) {
            return symbol;
        }
        match look_up(name, hash) {
            Some(Entry { symbol, text: Text::Permanent(_) }) => symbol,
            _ if Lease::covers_all() => Symbol::transient(name),
            _ => TABLE.add_permanent(name, hash),
        }
    }

    /// The symbol of a name that comes from the input or from a goal. It is valid for as long as the
    /// lease that is in force, or for good if there is none.
    pub fn transient(name: &str) -> Symbol {
        let hash = hash_of(name);
        if let Some(symbol) = cached(name, hash) {
            return symbol;
        }
        let known = look_up(name, hash);
        if let Some(Entry { symbol, text: Text::Permanent(_) }) = known {
            return symbol;
        }
        let Some(lease) = Lease::in_force() else { return TABLE.add_permanent(name, hash) };

        let entry = known.unwrap_or_else(|| TABLE.add_transient(name, hash));
        if let Text::Leased(text) = entry.text {
            lease.hold(entry.symbol, text);
        }
        entry.symbol
    }

    /// Whether no symbol occurs twice. This is quicker than sorting them by name.
    pub fn are_distinct(symbols: impl Iterator<Item = Symbol>) -> bool {
        let mut numbers: SmallVec<[u32; 32]> = symbols.map(|symbol| symbol.0).collect();
        numbers.sort_unstable();
        numbers.windows(2).all(|pair| pair[0] != pair[1])
    }

    /// A new permanent symbol that has this name, but that no look-up of the name gives.
    pub fn unlisted(name: &'static str) -> Symbol {
        Symbol(TABLE.names.push(name) as u32)
    }

    /// The symbol of a name, if it has one already. It is only for comparing with other symbols,
    /// since nothing is done to keep it valid.
    pub fn existing(name: &str) -> Option<Symbol> {
        let hash = hash_of(name);
        cached(name, hash).or_else(|| Some(look_up(name, hash)?.symbol))
    }

    /// The name, which this makes permanent. For a symbol that may come from the input or from a
    /// goal, use [`Symbol::text`].
    #[inline]
    pub fn name(self) -> &'static str {
        if self.is_transient() { self.make_permanent() } else { TABLE.names[self.0 as usize] }
    }

    /// The name, which is copied if the symbol is transient.
    #[inline]
    pub fn text(self) -> Cow<'static, str> {
        if self.is_transient() { Cow::Owned(self.to_string()) } else { Cow::Borrowed(self.name()) }
    }

    /// Whether it was transient when it was made. The numbers of the others count up from 0.
    #[inline]
    pub(super) fn is_transient(self) -> bool {
        self.0 >= FIRST_TRANSIENT
    }

    #[cold]
    fn make_permanent(self) -> &'static str {
        TABLE.make_permanent(self).expect(OUTLIVED_ITS_LEASE)
    }

    /// The name, neither copied nor made permanent.
    #[inline]
    fn shared_text(self) -> Text {
        if self.is_transient() {
            TABLE.transient_text(self).expect(OUTLIVED_ITS_LEASE)
        } else {
            Text::Permanent(self.name())
        }
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        // Only an unlisted symbol can have the name of another.
        self.shared_text().as_str().cmp(other.shared_text().as_str()).then(self.0.cmp(&other.0))
    }
}

impl PartialOrd for Symbol {
    #[inline]
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}", self.shared_text().as_str())
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.shared_text().as_str())
    }
}

/// A permanent symbol with its name.
#[derive(Clone, Copy)]
struct Cached {
    name: &'static str,
    symbol: Symbol,
}

thread_local! {
    /// The names that this thread has looked up lately, each at the position that its hash gives.
    /// It starts full of the first symbol, so it needs no empty state.
    static CACHE: [Cell<Cached>; CACHE_SIZE] = const {
        [const { Cell::new(Cached { name: KNOWN_NAMES[0], symbol: Symbol(0) }) }; CACHE_SIZE]
    };
}

/// The symbol of a name, if it is in this thread's cache.
#[inline(always)]
fn cached(name: &str, hash: u32) -> Option<Symbol> {
    let cached = CACHE.with(|cache| cache[hash as usize % CACHE_SIZE].get());
    (cached.name == name).then_some(cached.symbol)
}

/// Looks for a name in the table, and caches its symbol if that is permanent.
#[inline(always)]
fn look_up(name: &str, hash: u32) -> Option<Entry> {
    let position = hash as usize % CACHE_SIZE;
    let entry = TABLE.find(name, hash)?;
    if let Text::Permanent(name) = entry.text {
        CACHE.with(|cache| cache[position].set(Cached { name, symbol: entry.symbol }));
    }
    Some(entry)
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
    // Terms. `NAME` is the feature that holds the name of `name{...}`.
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
    TYPED = "$typed",
    WHERE = "$where",
    HAS_TYPE = "$has_type",
    SAME = "$same",
    THEN = "$then",
    WAKE = "$wake",
    NB_SETARG = "nb_setarg",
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
    BINDS = "$binds",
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
