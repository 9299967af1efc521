//! The compiled clauses of one predicate, and the choice of those that a call may match.
//!
//! A few clauses are scanned by the key of their first argument. Many are hashed, on demand, on
//! whichever argument of the call tells them apart, as in Santos Costa, Sagonas and Lopes's
//! "Demand-driven indexing of Prolog clauses". So with a large table of `plural(ox, oxen)` facts,
//! the first call of `plural(X, oxen)` builds an index on the second argument. The first item of a
//! list can be indexed too, for the sake of word lists such as `[the|Rest]`.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::logic::code::{Address, Operand, first_argument_key, top_key};
use crate::logic::database::{ClauseTable, End};
use crate::term::{Heap, Pattern, Symbol, Term};

/// Up to this many clauses are scanned rather than hashed.
const MAX_SCANNED: usize = 8;
/// An index that leaves no more than this many candidates is good enough.
const FEW_CANDIDATES: usize = MAX_SCANNED / 2;
/// The key of a variable, which matches every other.
const ANY: Term = Term::UNSET;

/// A compiled clause.
#[derive(Clone)]
pub struct Clause {
    /// The arguments of the head.
    pub head: Box<[Operand]>,
    /// The first instruction of the body.
    pub body: Address,
    pub slot_count: u32,
    /// The body as a term, for `clause/2`. A fact has none.
    pub body_term: Option<Box<Pattern>>,
}

/// The clauses of one predicate. A clause's *number* is its position among them.
#[derive(Clone, Default)]
pub struct Clauses {
    all: Vec<Clause>,
    /// For each clause, the key of its first argument, or [`ANY`].
    first_keys: Vec<Term>,
    /// The index of each [`Column`], once a call has needed it.
    indexes: Vec<OnceLock<Index>>,
    /// The clauses as terms, once a goal has needed them so.
    table: OnceLock<Arc<ClauseTable>>,
}

/// What an index is keyed by. Each argument of the head has two columns: its own key, and the key
/// of its first argument.
#[derive(Clone, Copy)]
struct Column(u32);

impl Column {
    const PER_ARGUMENT: usize = 2;

    fn index(self) -> usize {
        self.0 as usize
    }

    fn argument(self) -> usize {
        self.index() / Column::PER_ARGUMENT
    }

    fn looks_inside(self) -> bool {
        self.index() % Column::PER_ARGUMENT == 1
    }

    fn key_of_call(self, heap: &Heap, arguments: &[Term]) -> Option<Term> {
        let argument = arguments[self.argument()];
        if self.looks_inside() {
            first_argument_key(heap, argument)
        } else {
            top_key(heap, argument)
        }
    }

    fn key_of_clause(self, clause: &Clause) -> Option<Term> {
        let argument = &clause.head[self.argument()];
        if self.looks_inside() { argument.first_argument_key() } else { argument.top_key() }
    }
}

/// The numbers of the clauses, in order, by their key in one column.
#[derive(Clone, Default)]
struct Index {
    keyed: FxHashMap<Term, SmallVec<[u32; 4]>>,
    /// The clauses that have a variable there.
    unkeyed: Vec<u32>,
}

impl Index {
    fn new(clauses: &[Clause], column: Column) -> Index {
        let mut index = Index::default();
        for (number, clause) in (0..).zip(clauses) {
            match column.key_of_clause(clause) {
                Some(key) => index.keyed.entry(key).or_default().push(number),
                None => index.unkeyed.push(number),
            }
        }
        index
    }

    fn with_key(&self, key: Term) -> &[u32] {
        self.keyed.get(&key).map_or(&[], |numbers| numbers)
    }

    fn count_candidates(&self, key: Term) -> usize {
        self.with_key(key).len() + self.unkeyed.len()
    }

    /// The first clause from the number `from` on that has the key or a variable.
    fn first_candidate(&self, key: Term, from: u32) -> Option<u32> {
        let first_in = |numbers: &[u32]| {
            let position = numbers.partition_point(|&number| number < from);
            numbers.get(position).copied()
        };
        first_in(self.with_key(key)).into_iter().chain(first_in(&self.unkeyed)).min()
    }
}

/// Which clauses a call may match: those that have this key, or a variable, in this column.
#[derive(Clone, Copy)]
pub struct Selection {
    key: Term,
    column: Column,
}

impl Selection {
    const ALL: Selection = Selection { key: ANY, column: Column(0) };
}

impl Clauses {
    /// Appends a clause, and forgets the indexes.
    pub fn push(&mut self, clause: Clause) {
        let first_key = clause.head.first().and_then(Operand::top_key);
        self.first_keys.push(first_key.unwrap_or(ANY));
        self.indexes.clear();
        self.indexes.resize_with(Column::PER_ARGUMENT * clause.head.len(), OnceLock::new);
        self.table.take();
        self.all.push(clause);
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> &Clause {
        &self.all[number as usize]
    }

    /// Decides how to find the clauses for a call with these arguments.
    #[inline(always)]
    pub fn select(&self, heap: &Heap, arguments: &[Term]) -> Selection {
        if self.all.len() > MAX_SCANNED {
            return self.select_by_index(heap, arguments);
        }
        let key = arguments.first().and_then(|&first| top_key(heap, first));
        Selection { key: key.unwrap_or(ANY), column: Column(0) }
    }

    /// Tries the columns from the left, and takes the one that leaves the fewest candidates.
    fn select_by_index(&self, heap: &Heap, arguments: &[Term]) -> Selection {
        let mut best = Selection::ALL;
        let mut fewest = self.all.len();
        for column in (0..self.indexes.len() as u32).map(Column) {
            let Some(key) = column.key_of_call(heap, arguments) else { continue };
            let count = self.index(column).count_candidates(key);
            if count < fewest {
                best = Selection { key, column };
                fewest = count;
            }
            if fewest <= FEW_CANDIDATES {
                break;
            }
        }
        best
    }

    fn index(&self, column: Column) -> &Index {
        self.indexes[column.index()].get_or_init(|| Index::new(&self.all, column))
    }

    /// The number of the first selected clause whose number is at least `from`.
    #[inline(always)]
    pub fn first_from(&self, selection: Selection, from: u32) -> Option<u32> {
        let mut number = from as usize;
        if selection.key == ANY {
            return (number < self.all.len()).then_some(from);
        }
        if self.all.len() > MAX_SCANNED {
            return self.first_in_index(selection, from);
        }
        while let Some(&key) = self.first_keys.get(number) {
            if key == selection.key || key == ANY {
                return Some(number as u32);
            }
            number += 1;
        }
        None
    }

    #[inline(never)]
    fn first_in_index(&self, selection: Selection, from: u32) -> Option<u32> {
        self.index(selection.column).first_candidate(selection.key, from)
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
        // The body as a term has slots of its own for its anonymous variables.
        let last_in_body = self.body_term.iter().flat_map(|body| body.slots()).max();
        let slot_count = last_in_body.map_or(0, |last| last + 1).max(self.slot_count as usize);
        let mut slots = vec![Term::UNSET; slot_count];

        let mut arguments = Vec::with_capacity(self.head.len());
        for operand in &self.head {
            arguments.push(operand.build(heap, &mut slots));
        }
        let head = heap.new_compound(name, &arguments);
        let body = self.body_term.as_ref().map(|body| body.build(heap, &mut slots));
        table.add(heap, head, body, End::Back);
    }
}
