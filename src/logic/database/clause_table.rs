//! The clauses of one predicate as terms, in a persistent table that goals can add to and remove
//! from at either end.
//!
//! Each clause has a number that gives its position: `assertz` hands out ever greater numbers, and
//! `asserta` ever smaller ones. A call finds its clauses by asking for the next number that may
//! match, by an index on the first or the second argument.

use std::sync::Arc;

use super::stored_bytes;
use crate::logic::code::top_key;
use crate::term::{Heap, HeldNames, Stored, Term, sym};

/// The arguments, from the first, by which clauses can be looked up.
const INDEXED_ARGUMENTS: usize = 2;

/// The position of a clause in its table. The prelude holds it as an integer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseNumber(pub i64);

/// Where a new clause goes.
#[derive(Clone, Copy)]
pub enum End {
    Front,
    Back,
}

/// Which clauses a call may match.
#[derive(Clone, Copy)]
pub enum Lookup {
    All,
    /// Those that have this key, or a variable, as the argument at `position`.
    Keyed {
        position: usize,
        key: Term,
    },
}

impl Lookup {
    /// Looks up by the first indexed argument of a call that is bound.
    pub fn of(heap: &Heap, arguments: &[Term]) -> Lookup {
        for (position, &argument) in arguments.iter().take(INDEXED_ARGUMENTS).enumerate() {
            if let Some(key) = top_key(heap, argument) {
                return Lookup::Keyed { position, key };
            }
        }
        Lookup::All
    }
}

/// The clauses of one predicate, in order. Cloning is cheap.
#[derive(Clone, Default)]
pub struct ClauseTable {
    clauses: im::OrdMap<ClauseNumber, Arc<StoredClause>>,
    indexes: [Index; INDEXED_ARGUMENTS],
    /// How many clauses have ever been added.
    added: i64,
}

struct StoredClause {
    /// Keeps the symbols of `terms` valid.
    _names: HeldNames,
    /// Two roots: the head and the body.
    terms: Stored,
    /// The key of each indexed argument.
    keys: [Option<Term>; INDEXED_ARGUMENTS],
}

/// The numbers of the clauses, by the key of one argument. A variable's key is `None`.
#[derive(Clone, Default)]
struct Index {
    entries: im::OrdSet<(Option<Term>, ClauseNumber)>,
    /// How many clauses have a variable there.
    unkeyed: usize,
}

impl Index {
    fn insert(&mut self, key: Option<Term>, number: ClauseNumber) {
        self.entries.insert((key, number));
        if key.is_none() {
            self.unkeyed += 1;
        }
    }

    fn remove(&mut self, key: Option<Term>, number: ClauseNumber) {
        let was_there = self.entries.remove(&(key, number)).is_some();
        if was_there && key.is_none() {
            self.unkeyed -= 1;
        }
    }

    /// The first clause from `from` on that has the key or a variable.
    fn first_match(&self, key: Term, from: ClauseNumber) -> Option<ClauseNumber> {
        let keyed = self.first_under(Some(key), from);
        let unkeyed = if self.unkeyed > 0 { self.first_under(None, from) } else { None };
        keyed.into_iter().chain(unkeyed).min()
    }

    fn first_under(&self, key: Option<Term>, from: ClauseNumber) -> Option<ClauseNumber> {
        let &(found_key, number) = self.entries.get_next(&(key, from))?;
        (found_key == key).then_some(number)
    }
}

impl ClauseTable {
    /// Adds a clause, and gives the bytes that it takes. A fact has no `body`.
    pub fn add(&mut self, heap: &mut Heap, head: Term, body: Option<Term>, end: End) -> usize {
        self.added += 1;
        let number = match end {
            End::Front => ClauseNumber(-self.added),
            End::Back => ClauseNumber(self.added),
        };

        let mut keys = [None; INDEXED_ARGUMENTS];
        let indexed = heap.arguments(head).iter().take(INDEXED_ARGUMENTS);
        for (position, &argument) in indexed.enumerate() {
            keys[position] = top_key(heap, argument);
            self.indexes[position].insert(keys[position], number);
        }

        let terms = heap.store(&[head, body.unwrap_or(Term::atom(sym::TRUE))]);
        let bytes = stored_bytes(&terms);
        let _names = HeldNames::of(terms.symbols());
        self.clauses.insert(number, Arc::new(StoredClause { _names, terms, keys }));
        bytes
    }

    /// Removes a clause if it is still there, and gives the bytes that this frees.
    pub fn remove(&mut self, number: ClauseNumber) -> usize {
        let Some(clause) = self.clauses.remove(&number) else { return 0 };
        for (index, key) in self.indexes.iter_mut().zip(clause.keys) {
            index.remove(key, number);
        }
        stored_bytes(&clause.terms)
    }

    /// Builds a clause's head and body on the heap, with new variables.
    pub fn load(&self, number: ClauseNumber, heap: &mut Heap) -> Option<[Term; 2]> {
        let clause = self.clauses.get(&number)?;
        heap.load_roots(&clause.terms, 2).try_into().ok()
    }

    /// The first clause that a call may match.
    pub fn first(&self, lookup: Lookup) -> Option<ClauseNumber> {
        self.first_from(lookup, ClauseNumber(i64::MIN))
    }

    /// The first clause after `number` that a call may match.
    pub fn after(&self, lookup: Lookup, number: ClauseNumber) -> Option<ClauseNumber> {
        self.first_from(lookup, ClauseNumber(number.0 + 1))
    }

    fn first_from(&self, lookup: Lookup, from: ClauseNumber) -> Option<ClauseNumber> {
        match lookup {
            Lookup::All => self.clauses.get_next(&from).map(|(&number, _)| number),
            Lookup::Keyed { position, key } => self.indexes[position].first_match(key, from),
        }
    }
}
