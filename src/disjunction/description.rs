//! Disjunctions as they stand in a grammar, in Kasper's representation (1987).
//!
//! A [`Description`] says what some terms must be. It has a definite part and any number of
//! disjunctions, and each disjunct of those is a description again. For the category
//! `v{per: (1 | 2), num: sg}`:
//!
//! ```text
//! Description     terms: v{per: P, num: sg}, '$or'(P)     disjunctions: [7]
//! Disjunction 7   a disjunct with the term 1, and a disjunct with the term 2
//! ```
//!
//! A disjunction is like a small predicate. It speaks of its *arguments*, here `P`, and each
//! disjunct has one term for each of them. It is kept once, in the grammar, and each use of it is
//! an [`OpenDisjunction`] with arguments of its own.

use std::sync::Arc;

use smallvec::SmallVec;

use super::OpenDisjunction;
use crate::term::{Heap, Stored, Term, unify_flat};
use crate::text::{Offset, Span};

/// The index of a [`Disjunction`] among those of its grammar.
///
/// The highest value marks a [waiting constraint](super::Waiting). That waits for a binding just as
/// a disjunction does, so it travels in the same lists, but it has no entry in the grammar and no
/// disjuncts. The values just below it are those of `one_of`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DisjunctionId(pub u32);

impl DisjunctionId {
    pub(super) const OF_WAITING: DisjunctionId = DisjunctionId(u32::MAX);

    /// Whether this stands for a waiting constraint, and so must not be used as an index.
    #[inline]
    pub fn is_exclusion(self) -> bool {
        self == DisjunctionId::OF_WAITING
    }

    /// The [`Disjunction::shape`] of this disjunction. A waiting constraint is its own shape.
    #[inline]
    pub fn shape(self, disjunctions: &[Disjunction]) -> DisjunctionId {
        disjunctions.get(self.0 as usize).map_or(self, |disjunction| disjunction.shape)
    }
}

/// One disjunct of one disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Choice {
    pub disjunction: DisjunctionId,
    /// An index into [`Disjunction::disjuncts`].
    pub disjunct: usize,
}

/// A disjunction as it stands in the grammar.
#[derive(Clone, Debug)]
pub struct Disjunction {
    pub span: Span,
    /// The first disjunction of the grammar that says the same, whatever its place and weights.
    pub shape: DisjunctionId,
    /// Disjunctions that are written alike share this list.
    pub disjuncts: Arc<[Disjunct]>,
}

impl Disjunction {
    /// The place of the disjunct at this index.
    pub fn span_of(&self, disjunct: usize) -> Span {
        self.disjuncts[disjunct].offset.from(self.span)
    }

    /// The disjuncts, for a change that must affect this disjunction alone.
    pub fn disjuncts_mut(&mut self) -> &mut [Disjunct] {
        Arc::make_mut(&mut self.disjuncts)
    }
}

/// One alternative of a disjunction.
#[derive(Clone, Debug, PartialEq)]
pub struct Disjunct {
    /// Its place, relative to that of the disjunction, so that the list can be shared.
    pub offset: Offset,
    /// The logarithm of its share of the disjunction's weights.
    pub log_preference: f64,
    /// What it makes of the disjunction's arguments.
    pub description: Description,
    /// In a disjunction that was made for one parse, the choices that this disjunct stands for.
    pub implies: Box<[Choice]>,
}

impl Disjunct {
    /// Whether it has no disjunction and no waiting constraint inside it.
    #[inline]
    pub(super) fn is_leaf(&self) -> bool {
        self.description.disjunctions.is_empty()
    }
}

/// What some terms must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Description {
    /// One root for the definite part of each term, and then one for the arguments of each
    /// disjunction. They are stored together because they share variables.
    pub terms: Stored,
    pub disjunctions: Box<[DisjunctionId]>,
}

impl Description {
    /// Describes `terms` as they are now, with the disjunctions that are `open` on them.
    pub fn capture(heap: &mut Heap, terms: &[Term], open: &[OpenDisjunction]) -> Description {
        let mut roots = SmallVec::<[Term; 8]>::from_slice(terms);
        roots.extend(open.iter().map(|open| open.arguments));
        Description {
            terms: heap.store(&roots),
            disjunctions: open.iter().map(|open| open.disjunction).collect(),
        }
    }

    /// Builds the `count` described terms anew, and adds their disjunctions to `open`.
    pub fn instantiate<'h>(
        &self,
        heap: &'h mut Heap,
        count: usize,
        open: &mut Vec<OpenDisjunction>,
    ) -> &'h [Term] {
        let roots = heap.load_roots(&self.terms, count + self.disjunctions.len());
        let (terms, arguments) = roots.split_at(count);
        let pairs = self.disjunctions.iter().zip(arguments);
        open.extend(pairs.map(|(&id, &arguments)| OpenDisjunction::new(id, arguments)));
        terms
    }

    /// Unifies the arguments of a compound with the described terms, and adds the disjunctions to
    /// `open`. After a failure some bindings may stand.
    pub fn apply(&self, heap: &mut Heap, arguments: Term, open: &mut Vec<OpenDisjunction>) -> bool {
        let count = heap.arguments(arguments).len();
        // With one cell for each term, they are all constants and variables, and need no building.
        if self.terms.size() == count {
            return unify_flat(&self.terms, heap, arguments);
        }

        let terms = SmallVec::<[Term; 8]>::from_slice(self.instantiate(heap, count, open));
        for (index, &term) in terms.iter().enumerate() {
            if !heap.unify(term, heap.argument(arguments, index)) {
                return false;
            }
        }
        true
    }
}
