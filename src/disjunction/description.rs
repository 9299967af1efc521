//! Disjunctive descriptions in Kasper's representation: a definite part and a set of
//! disjunctions, each a set of descriptions again (Kasper 1987).
//!
//! A disjunction is written once, at a [`Disjunction`]. Where it is in force it is an [`OpenDisjunction`]: the disjunction,
//! the terms that it speaks of, and a bitset of the disjuncts that have died.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{places, touches};
use crate::term::{Heap, Stored, Tag, Term, sym};
use crate::text::{Offset, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DisjunctionId(pub u32);

impl DisjunctionId {
    #[inline]
    pub fn is_exclusion(self) -> bool {
        self.0 == u32::MAX
    }

    /// The first disjunction that says the same. An exclusion is its own.
    pub fn shape(self, disjunctions: &[Disjunction]) -> DisjunctionId {
        disjunctions.get(self.0 as usize).map_or(self, |disjunction| disjunction.shape)
    }
}

/// One disjunct of one disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Choice {
    pub disjunction: DisjunctionId,
    pub disjunct: usize,
}

/// What some terms must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Description {
    /// The definite part of each term, and then the arguments of each disjunction, as one compound.
    pub terms: Stored,
    pub disjunctions: Box<[DisjunctionId]>,
}

/// A disjunction as it stands in the grammar.
#[derive(Clone, Debug)]
pub struct Disjunction {
    pub span: Span,
    /// The first disjunction that says the same, whatever its place and its weights.
    pub shape: DisjunctionId,
    /// Disjunctions that are written alike share them.
    pub disjuncts: Arc<[Disjunct]>,
}

impl Disjunction {
    pub fn span_of(&self, disjunct: usize) -> Span {
        self.disjuncts[disjunct].offset.from(self.span)
    }

    /// For a change to this disjunction alone.
    pub fn disjuncts_mut(&mut self) -> &mut [Disjunct] {
        Arc::make_mut(&mut self.disjuncts)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Disjunct {
    /// From its disjunction.
    pub offset: Offset,
    /// The logarithm of its share of its disjunction's weights.
    pub log_preference: f64,
    pub description: Description,
    /// For a disjunction that was made for one parse: the grammar's disjuncts that this one stands for.
    pub implies: Box<[(DisjunctionId, usize)]>,
}

/// A disjunction that is not decided yet.
#[derive(Clone, Debug)]
pub struct OpenDisjunction {
    pub disjunction: DisjunctionId,
    /// A compound of the terms that the disjuncts describe.
    pub arguments: Term,
    /// A bit for each of the first 32 disjuncts, and for each later one once any of those has died.
    dead: u32,
    more_dead: Option<Box<[u32]>>,
    /// Whether it had been checked when its arguments were copied to where they lie.
    pub(crate) was_checked: bool,
    /// Scratch, for sorting.
    pub(crate) key: u32,
    /// How often it met another when they were last grouped.
    pub(crate) links: u16,
}

impl OpenDisjunction {
    pub fn exclusion(arguments: Term) -> OpenDisjunction {
        OpenDisjunction::new(DisjunctionId::EXCLUSION, arguments)
    }

    #[inline]
    pub fn is_exclusion(&self) -> bool {
        self.disjunction.is_exclusion()
    }

    pub fn can_change(&self, heap: &Heap, parts: &FxHashSet<Term>) -> bool {
        heap.unknowns(heap.arguments(self.arguments)).iter().any(|it| parts.contains(it))
    }

    #[inline]
    pub fn new(disjunction: DisjunctionId, arguments: Term) -> OpenDisjunction {
        OpenDisjunction {
            disjunction,
            arguments,
            dead: 0,
            more_dead: None,
            was_checked: false,
            key: 0,
            links: 0,
        }
    }

    #[inline]
    pub fn is_alive(&self, disjunct: usize) -> bool {
        self.dead_word(disjunct / 32) >> (disjunct % 32) & 1 == 0
    }

    #[inline]
    fn dead_word(&self, index: usize) -> u32 {
        match (index, &self.more_dead) {
            (0, _) => self.dead,
            (_, more) => more.as_ref().and_then(|more| more.get(index - 1)).copied().unwrap_or(0),
        }
    }

    /// The first disjunct from `from` on that has not died, if the disjunction has that many.
    #[inline]
    pub(crate) fn next_alive(&self, mut from: usize) -> usize {
        loop {
            match !self.dead_word(from / 32) >> (from % 32) {
                0 => from = (from / 32 + 1) * 32,
                alive => return from + alive.trailing_zeros() as usize,
            }
        }
    }

    #[inline]
    pub(crate) fn kill(&mut self, disjunct: usize) {
        let bit = 1 << (disjunct % 32);
        let Some(index) = (disjunct / 32).checked_sub(1) else { return self.dead |= bit };
        let mut more = self.more_dead.take().unwrap_or_default().into_vec();
        more.resize(more.len().max(index + 1), 0);
        more[index] |= bit;
        self.more_dead = Some(more.into());
    }
}

/// The indefinite part of a description that is being worked on, and what has been decided.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub open: Vec<OpenDisjunction>,
    /// The sum over the disjuncts that were taken.
    pub log_preference: f64,
    /// Each disjunct that was taken, by its disjunction and its index there.
    #[deprecated = "use choices() (an exact-size iterator of Choice) and record(choice)"]
    pub taken: Vec<(DisjunctionId, usize)>,
}

impl From<Vec<OpenDisjunction>> for Constraints {
    fn from(open: Vec<OpenDisjunction>) -> Self {
        Constraints { open, ..Constraints::default() }
    }
}

impl Constraints {
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Choice> + Clone {
        self.taken.iter().map(|&it| it.into())
    }

    pub fn record(&mut self, choice: Choice) {
        self.taken.push(choice.into());
    }

    pub fn instantiate(
        &mut self,
        interner: &crate::term::Interner,
        heap: &mut Heap,
        interned: crate::term::Interned,
    ) -> Term {
        let roots = interner.instantiate(heap, interned, 2);
        let (term, open) = (roots[0], roots[1]);
        self.add_term(heap, open);
        term
    }

    #[inline]
    pub fn clear(&mut self) {
        self.open.clear();
        self.taken.clear();
        self.log_preference = 0.0;
    }

    /// The disjuncts of the grammar that have been taken, also by way of one of `extra_disjunctions`.
    pub fn choices_as_written(
        &self,
        disjunctions: &[Disjunction],
        extra_disjunctions: &[Disjunction],
    ) -> Vec<Choice> {
        let (mut todo, mut found) = (self.taken.clone(), Vec::new());
        while let Some((disjunction, index)) = todo.pop() {
            match (disjunction.0 as usize).checked_sub(disjunctions.len()) {
                Some(extra) => todo.extend(&extra_disjunctions[extra].disjuncts[index].implies),
                None => found.push((disjunction, index).into()),
            }
        }
        found
    }

    /// The position of the first disjunction that can change `roots`.
    pub fn first_in_sight(&self, heap: &Heap, roots: &[Term]) -> Option<usize> {
        let mut disjunctions = self
            .open
            .iter()
            .enumerate()
            .filter(|each| each.1.disjunction != DisjunctionId::EXCLUSION)
            .peekable();
        let seen = disjunctions.peek().map(|_| places(heap, roots))?;
        disjunctions.find(|each| touches(heap, each.1, &seen)).map(|each| each.0)
    }

    /// The exclusions on the unbound variables of `roots`, each once, and in the same order for any
    /// variant.
    pub fn exclusions_on(&self, heap: &Heap, roots: &[Term]) -> Constraints {
        let all = || self.open.iter().filter(|open| open.disjunction == DisjunctionId::EXCLUSION);
        if all().next().is_none() {
            return Constraints::default();
        }
        let mut numbers = FxHashMap::default();
        heap.visit_open(roots, &mut FxHashSet::default(), |place| {
            if place.is(Tag::Variable) {
                numbers.insert(place, numbers.len());
            }
        });
        let keyed = all().filter_map(|open| {
            let number = numbers.get(&heap.dereference(heap.argument(open.arguments, 0)))?;
            Some(((number, heap.argument(open.arguments, 1)), open.clone()))
        });
        keyed.collect::<BTreeMap<_, _>>().into_values().collect::<Vec<_>>().into()
    }

    /// Each exclusion as `'$exclude'(Variable, Constant)`, which the solver knows as a goal.
    pub fn exclusions(&self, heap: &mut Heap) -> Vec<Term> {
        let exclusions =
            self.open.iter().filter(|open| open.disjunction == DisjunctionId::EXCLUSION);
        let goal = |open: &OpenDisjunction| {
            let parts = [0, 1].map(|at| heap.argument(open.arguments, at));
            heap.new_compound(sym::EXCLUDE, &parts)
        };
        exclusions.map(goal).collect()
    }

    /// The conjunction of the exclusions and `goal`.
    pub fn as_goal_before(&self, heap: &mut Heap, goal: Term) -> Term {
        let exclusions = self.exclusions(heap).into_iter();
        exclusions.fold(goal, |rest, each| heap.new_compound(sym::COMMA, &[each, rest]))
    }

    /// The open disjunctions as a term, which can be stored or interned with their variables. It is
    /// one flat compound, since that is quickest to copy. Each has two integers in it, for its disjunction
    /// and its dead disjuncts and for the lengths of what follows: its arguments, and `more_dead`.
    pub fn to_term(&self, heap: &mut Heap) -> Term {
        if self.open.is_empty() {
            return Term::NIL;
        }
        let term = heap.open_compound(Term::NIL);
        for open in &self.open {
            let (count, more) = (heap.arguments(open.arguments).len(), open.more_dead.as_deref());
            let more = more.unwrap_or_default();
            heap.cells.push(Term::index(count << 32 | open.disjunction.0 as usize));
            heap.cells.push(Term::index(more.len() << 32 | open.dead as usize));
            (0..count).for_each(|at| heap.cells.push(heap.argument(open.arguments, at)));
            more.iter().for_each(|&word| heap.cells.push(Term::index(word as usize)));
        }
        heap.cells[term.payload()] = Term::functor(sym::OPEN, heap.size() - term.payload() - 1);
        term
    }

    /// Adds the disjunctions of a term that `to_term` made.
    #[inline]
    pub fn add_term(&mut self, heap: &mut Heap, term: Term) {
        if term != Term::NIL {
            self.add(heap, term, false);
        }
    }

    /// The same for a term that was made just after a check, in a copy in which nothing has been
    /// bound yet. A further check passes over each whose arguments are still as they were.
    #[inline]
    pub fn add_checked(&mut self, heap: &mut Heap, term: Term) {
        if term != Term::NIL {
            self.add(heap, term, true);
        }
    }

    fn add(&mut self, heap: &mut Heap, term: Term, was_checked: bool) {
        let mut at = term.payload() + 1;
        let end = at + heap.arguments(term).len();
        while at < end {
            let (disjunction, dead) = (heap.cells[at].payload(), heap.cells[at + 1].payload());
            let (first, more) = (at + 2, at + 2 + (disjunction >> 32));
            at = more + (dead >> 32);
            let words = || heap.cells[more..at].iter().map(|word| word.payload() as u32).collect();
            let more_dead = (more < at).then(words);
            let arguments = match more - first {
                0 => Term::atom(sym::OPEN),
                count => heap.open_compound(Term::functor(sym::OPEN, count)),
            };
            (first..more).for_each(|at| heap.cells.push(heap.cells[at]));
            let new = OpenDisjunction::new(DisjunctionId(disjunction as u32), arguments);
            self.open.push(OpenDisjunction { dead: dead as u32, more_dead, was_checked, ..new });
        }
    }
}

impl Description {
    /// Describes `terms` as they are now, under `open`.
    pub fn capture(heap: &mut Heap, terms: &[Term], open: &[OpenDisjunction]) -> Description {
        let roots: SmallVec<[Term; 8]> =
            terms.iter().copied().chain(open.iter().map(|open| open.arguments)).collect();
        Description {
            terms: heap.store(&roots),
            disjunctions: open.iter().map(|open| open.disjunction).collect(),
        }
    }

    /// Builds the `count` terms anew, and adds the disjunctions to `open`.
    pub fn instantiate<'h>(
        &self,
        heap: &'h mut Heap,
        count: usize,
        open: &mut Vec<OpenDisjunction>,
    ) -> &'h [Term] {
        let (terms, arguments) =
            heap.load_roots(&self.terms, count + self.disjunctions.len()).split_at(count);
        open.extend(
            self.disjunctions
                .iter()
                .zip(arguments)
                .map(|(&disjunction, &arguments)| OpenDisjunction::new(disjunction, arguments)),
        );
        terms
    }

    /// Unifies the arguments of a compound with the definite part, and adds the disjunctions to
    /// `open`.
    pub fn apply(&self, heap: &mut Heap, arguments: Term, open: &mut Vec<OpenDisjunction>) -> bool {
        let (cells, count) = (self.terms.cells(), heap.arguments(arguments).len());
        if cells.len() == count {
            return self.terms.unify_flat(heap, arguments);
        }
        let base = heap.size();
        self.instantiate(heap, count, open);
        (0..count).all(|at| heap.unify(heap.cells[base + at], heap.argument(arguments, at)))
    }
}
