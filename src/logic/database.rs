//! What goals have asserted, retracted and set, as a persistent overlay on a program.
//!
//! A call works through the table as it was when the call began, which is the logical update view.

use std::sync::Arc;

use super::code::key;
use crate::term::{Heap, Operators, Stored, Symbol, Term, sym};

/// The arguments, from the first, by which asserted clauses can be looked up.
const INDEXED_ARGUMENTS: usize = 2;
/// About what a clause takes in a table, besides its cells.
const BYTES_PER_CLAUSE: usize = 160;

/// The changes that goals have made. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Database(Option<Arc<Changes>>);

#[derive(Clone, Default)]
pub(super) struct Changes {
    /// By `Term::functor`. A table here stands in place of the program's clauses.
    pub tables: rustc_hash::FxHashMap<Term, Arc<Table>>,
    pub globals: im::OrdMap<Symbol, Stored>,
    pub operators: Option<Operators>,
    pub bytes: usize,
}

impl Database {
    /// Whether one is a clone of the other, and neither has changed since.
    pub fn same_as(&self, other: &Database) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// Whether no clause has been asserted or retracted in either since one was a clone of the other.
    pub fn has_same_clauses(&self, other: &Database) -> bool {
        let table = |database: &Database, functor| database.table(functor).map(Arc::as_ptr);
        let mut functors = self.functors().chain(other.functors());
        functors.all(|functor| table(self, functor) == table(other, functor))
    }

    /// The operators, if a goal has changed them.
    pub fn operators(&self) -> Option<&Operators> {
        self.0.as_ref()?.operators.as_ref()
    }

    /// Whether goals have made or changed this predicate.
    pub fn defines(&self, name: Symbol, arity: usize) -> bool {
        self.table(Term::functor(name, arity)).is_some()
    }

    #[inline]
    pub(super) fn table(&self, functor: Term) -> Option<&Arc<Table>> {
        self.0.as_ref()?.tables.get(&functor)
    }

    pub(super) fn global(&self, name: Symbol) -> Option<&Stored> {
        self.0.as_ref()?.globals.get(&name)
    }

    /// Sets or removes a global variable, and gives its old value.
    pub(super) fn set_global(&mut self, name: Symbol, value: Option<Stored>) -> Option<Stored> {
        let changes = self.change();
        changes.bytes += value.as_ref().map_or(0, stored_bytes);
        let old = match value {
            Some(value) => changes.globals.insert(name, value),
            None => changes.globals.remove(&name),
        };
        changes.bytes = changes.bytes.saturating_sub(old.as_ref().map_or(0, stored_bytes));
        old
    }

    pub(super) fn functors(&self) -> impl Iterator<Item = Term> + '_ {
        self.0.iter().flat_map(|changes| changes.tables.keys().copied())
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |changes| changes.bytes)
    }

    pub(super) fn change(&mut self) -> &mut Changes {
        Arc::make_mut(self.0.get_or_insert_default())
    }
}

/// About how much memory a term takes where it is kept.
pub(super) fn stored_bytes(stored: &Stored) -> usize {
    BYTES_PER_CLAUSE + stored.size() * size_of::<Term>()
}

/// A clause as a term.
pub(super) struct Entry {
    /// The head and the body.
    pub clause: Stored,
    keys: [Option<Term>; INDEXED_ARGUMENTS],
}

/// The clauses of one predicate as terms, each under a number that gives its place in the order.
#[derive(Clone, Default)]
pub(super) struct Table {
    entries: im::OrdMap<i64, Arc<Entry>>,
    indexes: [im::OrdSet<(Option<Term>, i64)>; INDEXED_ARGUMENTS],
    /// How many clauses have a variable for each indexed argument.
    unkeyed: [usize; INDEXED_ARGUMENTS],
    added: i64,
}

/// The first bound argument of a call, by its position and its key.
pub(super) type Lookup = Option<(usize, Term)>;

pub(super) fn lookup(heap: &Heap, arguments: &[Term]) -> Lookup {
    let mut indexed = arguments.iter().take(INDEXED_ARGUMENTS).enumerate();
    indexed.find_map(|(position, &argument)| Some((position, key(heap, argument, false)?)))
}

impl Table {
    /// Adds a clause at either end, and gives the bytes that it takes.
    pub fn add(&mut self, heap: &mut Heap, head: Term, body: Option<Term>, last: bool) -> usize {
        self.added += 1;
        let number = if last { self.added } else { -self.added };
        let arguments = heap.arguments(head);
        let keys = std::array::from_fn(|at| key(heap, *arguments.get(at)?, false));
        for (position, &key) in keys.iter().enumerate().take(arguments.len()) {
            self.indexes[position].insert((key, number));
            self.unkeyed[position] += usize::from(key.is_none());
        }
        let clause = heap.store(&[head, body.unwrap_or(Term::atom(sym::TRUE))]);
        let bytes = stored_bytes(&clause);
        self.entries.insert(number, Arc::new(Entry { clause, keys }));
        bytes
    }

    /// Removes a clause if it is still there, and gives the bytes that it took.
    pub fn remove(&mut self, number: i64) -> Option<usize> {
        let entry = self.entries.remove(&number)?;
        for (position, &key) in entry.keys.iter().enumerate() {
            let removed = self.indexes[position].remove(&(key, number)).is_some();
            self.unkeyed[position] -= usize::from(removed && key.is_none());
        }
        Some(stored_bytes(&entry.clause))
    }

    pub fn get(&self, number: i64) -> Option<&Entry> {
        self.entries.get(&number).map(Arc::as_ref)
    }

    /// The first number from `from` on of a clause that the call may match.
    pub fn next(&self, lookup: Lookup, from: i64) -> Option<i64> {
        let Some((position, key)) = lookup else {
            return self.entries.get_next(&from).map(|(&number, _)| number);
        };
        let first = |key| {
            let &(found, number) = self.indexes[position].get_next(&(key, from))?;
            (found == key).then_some(number)
        };
        let unkeyed = if self.unkeyed[position] > 0 { first(None) } else { None };
        first(Some(key)).into_iter().chain(unkeyed).min()
    }
}
