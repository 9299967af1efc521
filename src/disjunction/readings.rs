//! The readings of a description, one at a time and best first (Takahashi, Tanida and Tashiro).
//!
//! Each component is searched by A*, with the best preference that each open disjunction could
//! still give as the estimate. The components' lists are then multiplied lazily, so a reading
//! costs about the same however many there are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::check::first_disjunction;
use super::components::{components, independent};
use super::count::outcome;
use super::places;
use super::{Checker, Constraints, Disjunct, DisjunctionId, OpenDisjunction};
use crate::term::{Heap, Interned, Interner, Stored, Term};
use crate::text::Exhausted;

/// A logarithm in fixed point. Sums of these do not depend on their order, so ties are exact.
pub type Rank = i64;

#[inline]
pub fn rank(log_weight: f64) -> Rank {
    // `round` is a call into the C library on most targets.
    let scaled = log_weight.max(-1e4) * (1u64 << 34) as f64;
    (scaled + (0.5 - f64::EPSILON / 4.0).copysign(scaled)) as Rank
}

/// Among more disjunctions than this, a conflict that the estimate misses would make the search try
/// too many of their combinations. The best that they can give together is then worked out exactly.
const MAX_ESTIMATED: usize = 8;

/// The disjunct taken at each step, always of the first disjunction that is still open.
/// Search states share their common beginnings.
type Path = im::Vector<usize>;

/// By estimate; among equals the deepest, and then the first.
type Queue = BinaryHeap<(Rank, usize, Reverse<Path>)>;

/// The readings of one component, as far as they have been needed.
struct Search {
    /// Its disjunctions, and the list of its places that a reading shows.
    stored: Stored,
    queue: Queue,
    found: Vec<(Rank, Path)>,
    seen: FxHashSet<Interned>,
}

/// For each component that does not take its best reading: its index, and the reading's.
type Selection = Vec<(usize, usize)>;

/// The readings of some terms.
pub struct Readings {
    /// The terms, and then the disjunctions of each component.
    stored: Stored,
    term_count: usize,
    searches: Vec<Search>,
    queue: BinaryHeap<(Rank, Reverse<Selection>)>,
    /// The last selection given out, whose successors are not queued yet.
    last: Option<(Rank, Selection)>,
}

impl Readings {
    /// The readings of `terms` under checked constraints. Two are equal if they make the same of
    /// `visible`.
    pub fn new(
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        open: Vec<OpenDisjunction>,
        terms: &[Term],
        visible: &[Term],
    ) -> Result<Readings, Exhausted> {
        let (seen, mut roots) = (places(heap, visible), terms.to_vec());
        let (mut searches, mut best) = (Vec::new(), Some(0));
        for mut component in components(heap, open) {
            component.places.retain(|place| seen.contains(place));
            let shown = heap.new_list(&component.places, Term::NIL);
            let open = Constraints::from(component.open).to_term(heap);
            roots.push(open);
            let mut search = Search {
                stored: heap.store(&[open, shown]),
                queue: new_queue(),
                found: Vec::new(),
                seen: FxHashSet::default(),
            };
            best =
                best.zip(search.reading(0, checker, heap, interner)?).map(|(sum, rank)| sum + rank);
            searches.push(search);
        }
        let queue = best.map(|best| (best, Reverse(Vec::new()))).into_iter().collect();
        Ok(Readings {
            stored: heap.store(&roots),
            term_count: terms.len(),
            searches,
            queue,
            last: None,
        })
    }

    /// The rank of the next reading, if there is one.
    pub fn peek(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
    ) -> Result<Option<Rank>, Exhausted> {
        // Each selection has one predecessor: the one with its last index a step lower.
        if let Some((total, selection)) = self.last.take() {
            let (from, current) = selection.last().copied().unwrap_or((0, 0));
            for (position, search) in self.searches.iter_mut().enumerate().skip(from) {
                let index = if position == from { current } else { 0 };
                let Some(next) = search.reading(index + 1, checker, heap, interner)? else {
                    continue;
                };
                let mut successor: Selection =
                    selection.iter().copied().filter(|each| each.0 != position).collect();
                successor.push((position, index + 1));
                checker.budget.spend(successor.len() as u64)?;
                self.queue.push((total - search.found[index].0 + next, Reverse(successor)));
            }
        }
        Ok(self.queue.peek().map(|best| best.0))
    }

    /// Builds the reading that `peek` found: its terms, its exclusions and its preference.
    pub fn take(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
    ) -> Result<Option<(Vec<Term>, Constraints)>, Exhausted> {
        let Some((total, Reverse(selection))) = self.queue.pop() else { return Ok(None) };
        let mut terms =
            heap.load_roots(&self.stored, self.term_count + self.searches.len()).to_vec();
        let (mut all, mut chosen) = (Constraints::default(), selection.iter().peekable());
        for (position, (search, open)) in
            self.searches.iter().zip(terms.split_off(self.term_count)).enumerate()
        {
            let index = chosen.next_if(|each| each.0 == position).map_or(0, |each| each.1);
            let mut own = Constraints::default();
            own.add_term(heap, open);
            checker.follow(heap, &mut own, &search.found[index].1)?;
            all.log_preference += own.log_preference;
            all.open.append(&mut own.open);
        }
        self.last = Some((total, selection));
        Ok(Some((terms, all)))
    }
}

fn new_queue() -> Queue {
    let mut queue = Queue::with_capacity(12);
    queue.push((0, 0, Reverse(Path::new())));
    queue
}

impl Search {
    /// The rank of the reading at `index`, searching on as far as that takes.
    fn reading(
        &mut self,
        index: usize,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
    ) -> Result<Option<Rank>, Exhausted> {
        while self.found.len() <= index {
            if self.queue.is_empty() {
                return Ok(None);
            }
            let (mark, mut group) = (heap.snapshot(), Constraints::default());
            let roots = heap.load_roots(&self.stored, 2);
            let (open, shown) = (roots[0], roots[1]);
            group.add_term(heap, open);
            if let Some((rank, path, rest)) = checker.search(heap, &group.open, &mut self.queue)?
                && self
                    .seen
                    .insert(outcome(heap, interner, &rest, &[shown]).ok_or(Exhausted::TermSize)?)
            {
                self.found.push((rank, path));
            }
            heap.rollback(mark);
        }
        Ok(Some(self.found[index].0))
    }
}

impl<'a> Checker<'a> {
    /// Makes the choices of the reading that [`Readings`] gives first, and prepares no other. Gives
    /// its rank, and its exclusions and preference.
    pub fn choose_best(
        &mut self,
        heap: &mut Heap,
        open: &mut [OpenDisjunction],
    ) -> Result<Option<(Rank, Constraints)>, Exhausted> {
        let (mut total, mut all) = (0, Constraints::default());
        for group in independent(heap, open) {
            if let [alone] = group
                && let Some((index, disjunct)) = self.best_leaf(alone)
            {
                self.apply(heap, alone, index, &mut all.open)?;
                total += rank(disjunct.log_preference);
                all.log_preference += disjunct.log_preference;
                continue;
            }
            let Some((rank, _, mut decided)) = self.search(heap, group, &mut new_queue())? else {
                return Ok(None);
            };
            total += rank;
            all.log_preference += decided.log_preference;
            all.open.append(&mut decided.open);
        }
        Ok(Some((total, all)))
    }

    /// The first of the best disjuncts, if none that is alive has a disjunction inside it.
    pub(crate) fn best_leaf(&self, open: &OpenDisjunction) -> Option<(usize, &'a Disjunct)> {
        let mut best: Option<(usize, &Disjunct)> = None;
        for index in self.alive(open) {
            let disjunct = &self.disjunction(open.disjunction).disjuncts[index];
            let is_better = |best: f64| {
                disjunct.log_preference > best && rank(disjunct.log_preference) > rank(best)
            };
            if !disjunct.description.disjunctions.is_empty() {
                return None;
            } else if best.is_none_or(|best| is_better(best.1.log_preference)) {
                best = Some((index, disjunct));
            }
        }
        best
    }

    /// Searches on to the next way of deciding a component, and leaves its choices made.
    fn search(
        &mut self,
        heap: &mut Heap,
        group: &[OpenDisjunction],
        queue: &mut Queue,
    ) -> Result<Option<(Rank, Path, Constraints)>, Exhausted> {
        let (mark, mut made, mut constraints) =
            (heap.snapshot(), Path::new(), Constraints::from(group.to_vec()));
        while let Some((estimate, depth, Reverse(path))) = queue.pop() {
            // The search mostly goes on from where it is.
            if !made.iter().eq(path.iter().take(made.len())) {
                heap.rollback(mark);
                (made, constraints) = (Path::new(), Constraints::from(group.to_vec()));
            }
            self.follow(heap, &mut constraints, path.iter().skip(made.len()))?;
            let Some(position) = first_disjunction(&constraints.open) else {
                return Ok(Some((estimate, path, constraints)));
            };
            let so_far = self.rank_of_taken(&constraints);
            for choice in self.alive(&constraints.open[position]) {
                if let Some(estimate) = self
                    .suppose(heap, &constraints.open, (position, choice), Self::estimate)?
                    .flatten()
                {
                    let mut longer = path.clone();
                    longer.push_back(choice);
                    queue.push((so_far + estimate, depth + 1, Reverse(longer)));
                }
            }
            made = path;
        }
        heap.rollback(mark);
        Ok(None)
    }

    /// Makes choices that are known to be consistent.
    fn follow<'p>(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        choices: impl IntoIterator<Item = &'p usize>,
    ) -> Result<(), Exhausted> {
        for &index in choices {
            if let Some(position) = first_disjunction(&constraints.open) {
                self.choose(heap, constraints, position, index)?;
            }
        }
        Ok(())
    }

    fn rank_of_taken(&self, constraints: &Constraints) -> Rank {
        self.preferences(constraints).map(rank).sum()
    }

    /// No reading that comes of these constraints ranks higher. `None` if none does.
    fn estimate(
        &mut self,
        heap: &mut Heap,
        mut rest: Constraints,
    ) -> Result<Option<Rank>, Exhausted> {
        let open = match rest.open.len() > MAX_ESTIMATED {
            true => self.best(heap, &mut rest.open, rank)?,
            false => Some(rest.open.iter().map(|open| self.optimum(open)).sum()),
        };
        Ok(open.map(|open| self.rank_of_taken(&rest) + open))
    }

    fn optimum(&self, open: &OpenDisjunction) -> Rank {
        let of_disjunct = |index: usize| {
            let disjunct = &self.disjunction(open.disjunction).disjuncts[index];
            let nested = |&disjunction: &DisjunctionId| {
                self.optimum(&OpenDisjunction::new(disjunction, Term::NIL))
            };
            rank(disjunct.log_preference)
                + disjunct.description.disjunctions.iter().map(nested).sum::<Rank>()
        };
        self.alive(open).map(of_disjunct).max().unwrap_or(0)
    }
}
