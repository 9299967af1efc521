//! What goals have asserted, retracted and set, as an overlay on a program.
//!
//! A program never changes once it is loaded. When a goal first asserts or retracts a clause of a
//! predicate, the database gets a [`ClauseTable`] with all of that predicate's clauses, which from
//! then on stands in place of the compiled ones.
//!
//! The structures are persistent, so a clone is cheap. Each sentence starts from a clone of its
//! grammar's database, and each call works through the table as it was when the call began, which
//! is ISO Prolog's logical update view.

mod clause_table;

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::term::{Heap, HeldNames, Operators, Stored, Symbol, Term};
pub(super) use clause_table::{ClauseNumber, ClauseTable, End, Lookup};

/// About what it takes to keep a term in a table, besides its cells.
const BYTES_PER_KEPT_TERM: usize = 160;

/// The changes that goals have made. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Database {
    /// `None` until the first change.
    changes: Option<Arc<Changes>>,
}

#[derive(Clone, Default)]
struct Changes {
    /// The tables, by the functor of their predicate.
    tables: FxHashMap<Term, Arc<ClauseTable>>,
    globals: im::GenericHashMap<Symbol, Global, FxBuildHasher, im::shared_ptr::DefaultSharedPtr>,
    operators: Option<Operators>,
    /// Keeps the names of the predicates, the global variables and the operators valid.
    names: HeldNames,
    bytes: usize,
}

/// The value of a global variable.
#[derive(Clone)]
struct Global {
    value: Stored,
    /// Keeps the symbols of `value` valid.
    _names: HeldNames,
}

impl Database {
    /// Whether one is a clone of the other, and neither has changed since.
    pub fn same_as(&self, other: &Database) -> bool {
        self.changes.as_ref().map(Arc::as_ptr) == other.changes.as_ref().map(Arc::as_ptr)
    }

    /// Whether no clause has been asserted or retracted in either since one was a clone of the
    /// other. Global variables and operators may differ.
    pub fn has_same_clauses(&self, other: &Database) -> bool {
        let table = |database: &Database, functor| database.table(functor).map(Arc::as_ptr);
        let mut functors = self.functors().chain(other.functors());
        functors.all(|functor| table(self, functor) == table(other, functor))
    }

    /// The operators, if a goal has changed them.
    pub fn operators(&self) -> Option<&Operators> {
        self.changes.as_ref()?.operators.as_ref()
    }

    pub(super) fn set_operators(&mut self, operators: Operators) {
        let changes = self.changes_mut();
        for (name, _) in operators.all() {
            changes.names.add(name);
        }
        changes.operators = Some(operators);
    }

    /// Gives up the operators, if a goal has changed them.
    pub fn take_operators(&mut self) -> Option<Operators> {
        self.operators()?;
        self.changes_mut().operators.take()
    }

    /// Whether goals have made or changed this predicate.
    pub fn defines(&self, name: Symbol, arity: usize) -> bool {
        self.table(Term::functor(name, arity)).is_some()
    }

    /// The functors of the predicates that goals have made or changed.
    pub(super) fn functors(&self) -> impl Iterator<Item = Term> + '_ {
        self.changes.iter().flat_map(|changes| changes.tables.keys().copied())
    }

    /// The clauses of a predicate that goals have made or changed.
    #[inline]
    pub(super) fn table(&self, functor: Term) -> Option<&Arc<ClauseTable>> {
        self.changes.as_ref()?.tables.get(&functor)
    }

    /// Takes over a predicate, which starts with the clauses in `table`.
    pub(super) fn adopt(&mut self, functor: Term, table: Arc<ClauseTable>) {
        let changes = self.changes_mut();
        changes.names.add(functor.name());
        changes.tables.insert(functor, table);
    }

    /// Adds a clause to the predicate `functor`, and gives the bytes that it takes.
    pub(super) fn assert(
        &mut self,
        heap: &mut Heap,
        functor: Term,
        head: Term,
        body: Option<Term>,
        end: End,
    ) -> usize {
        let changes = self.changes_mut();
        changes.names.add(functor.name());
        let table = Arc::make_mut(changes.tables.entry(functor).or_default());
        let bytes = table.add(heap, head, body, end);
        changes.bytes += bytes;
        bytes
    }

    /// Removes a clause of the predicate `functor`, if it is still there.
    pub(super) fn erase(&mut self, functor: Term, number: ClauseNumber) {
        let changes = self.changes_mut();
        let table = Arc::make_mut(changes.tables.entry(functor).or_default());
        let freed_bytes = table.remove(number);
        changes.bytes = changes.bytes.saturating_sub(freed_bytes);
    }

    pub(super) fn global(&self, name: Symbol) -> Option<&Stored> {
        Some(&self.changes.as_ref()?.globals.get(&name)?.value)
    }

    /// Sets or removes a global variable, and gives its old value.
    pub(super) fn set_global(&mut self, name: Symbol, value: Option<Stored>) -> Option<Stored> {
        let changes = self.changes_mut();
        changes.bytes += value.as_ref().map_or(0, stored_bytes);
        let old = match value {
            Some(value) => {
                changes.names.add(name);
                let _names = HeldNames::of(value.symbols());
                changes.globals.insert(name, Global { value, _names })
            }
            None => changes.globals.remove(&name),
        };
        let old = old.map(|old| old.value);
        changes.bytes = changes.bytes.saturating_sub(old.as_ref().map_or(0, stored_bytes));
        old
    }

    /// About how much memory the changes take.
    pub(super) fn bytes(&self) -> usize {
        self.changes.as_ref().map_or(0, |changes| changes.bytes)
    }

    /// The changes, no longer shared with any clone.
    fn changes_mut(&mut self) -> &mut Changes {
        Arc::make_mut(self.changes.get_or_insert_default())
    }
}

/// About how much memory a term takes where it is kept.
pub(super) fn stored_bytes(stored: &Stored) -> usize {
    BYTES_PER_KEPT_TERM + stored.size() * size_of::<Term>()
}
