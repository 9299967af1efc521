//! The compiled clauses of one predicate.

use std::sync::{Arc, OnceLock};

use super::index::{Candidates, Index};
use crate::logic::code::{Address, Matcher};
use crate::logic::database::{ClauseTable, End};
use crate::term::{Heap, Pattern, Symbol, Term};

/// A compiled clause.
#[derive(Clone)]
pub struct Clause {
    /// Unifies the first `arity` slots with the arguments of the head.
    pub head: Matcher,
    pub arity: u32,
    /// The first instruction of the body.
    pub body: Address,
    /// Whether that instruction is a cut, so that no later clause is tried once the head matches.
    pub commits: bool,
    pub slot_count: u32,
    /// The body as a term, for `clause/2`. A fact has none.
    pub body_term: Option<Box<Pattern>>,
}

/// The clauses of one predicate. A clause's *number* is its position among them.
#[derive(Clone, Default)]
pub struct Clauses {
    all: Vec<Clause>,
    index: Index,
    /// The clauses as terms, once a goal has needed them so.
    table: OnceLock<Arc<ClauseTable>>,
}

impl Clauses {
    /// Appends a clause, and forgets the indexes.
    pub fn push(&mut self, clause: Clause) {
        self.index = Index::default();
        self.table.take();
        self.all.push(clause);
    }

    /// The clauses that may match a call with these arguments, which other terms may follow.
    #[inline(always)]
    pub fn select(&self, heap: &Heap, arguments: &[Term]) -> Candidates {
        self.index.select(&self.all, heap, arguments)
    }

    /// Removes the first of some candidates, which must not be none.
    #[inline(always)]
    pub fn take_first(&self, candidates: &mut Candidates) -> &Clause {
        &self.all[self.index.take_first(&self.all, candidates)]
    }

    /// Splits the last of several candidates from the others. A large table is never split.
    #[inline]
    pub fn split_last(&self, candidates: Candidates) -> Option<[Candidates; 2]> {
        Index::split_last(&self.all, candidates)
    }

    /// The clauses as terms, which is how `clause/2`, `assert/1` and `retract/1` need them.
    /// `name` is the predicate's.
    pub fn as_table(&self, name: Symbol) -> &Arc<ClauseTable> {
        self.table.get_or_init(|| {
            let mut table = ClauseTable::default();
            let mut heap = Heap::default();
            for clause in &self.all {
                clause.add_to_table(name, &mut table, &mut heap);
                heap.clear();
            }
            Arc::new(table)
        })
    }
}

impl Clause {
    fn add_to_table(&self, name: Symbol, table: &mut ClauseTable, heap: &mut Heap) {
        // The body as a term has slots of its own for the variables that occur once.
        let last_in_body = self.body_term.iter().flat_map(|body| body.slots()).max();
        let slot_count = last_in_body.map_or(0, |last| last + 1).max(self.slot_count as usize);
        let mut slots: Vec<Term> = (0..self.arity).map(|_| heap.new_variable()).collect();
        let head = heap.new_compound(name, &slots);
        slots.resize(slot_count, Term::UNSET);

        // Matching new variables against the head builds it.
        self.head.run(heap, &mut slots, 0);
        let body = self.body_term.as_ref().map(|body| body.build(heap, &mut slots));
        table.add(heap, head, body, End::Back);
    }
}
