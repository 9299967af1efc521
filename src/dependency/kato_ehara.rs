//! Kato and Ehara's recurrence (高速な依存構造解析アルゴリズム, theorem 4.1).
//!
//! Each span keeps its cheapest structure, and two neighbouring spans join by a link between the
//! heads of what they kept. A dearer structure with another head may have joined more cheaply, so
//! the result is not always the best tree, and with forbidden links there may be none.
//!
//! We follow the theorem and not the paper's figure 4.1, which leaves out the cost of the right
//! part. Three things are added to the paper:
//!
//! - It leaves ties as an exercise. For those, a span keeps every cheapest structure.
//! - It has no k-best. For that, a span keeps its k cheapest structures.
//! - It has no cost for the root. That is added before the whole sentence's span chooses.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::costs::{Costs, FORBIDDEN, ties_with};

/// The most joins that are tried beyond those of the paper's own algorithm.
const MAX_EXTRA_JOINS: u64 = 200_000_000;
/// The most structures that are kept beyond its one for each span.
const MAX_EXTRA_STRUCTURES: usize = 2_000_000;

/// What each span keeps.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    /// So many of its cheapest structures, which must be at least one.
    Cheapest(usize),
    /// All its structures of the least cost.
    Ties,
}

/// The search would need more joins or more structures than are allowed.
pub(super) struct TooLarge;

/// The heads of the trees that the recurrence finds, cheapest first.
pub(super) fn trees(costs: &Costs, keep: Keep) -> Result<Vec<Vec<usize>>, TooLarge> {
    let word_count = costs.word_count();
    if word_count == 0 {
        return Ok(Vec::new());
    }

    let mut table = Table::new(costs, keep);
    for last in 0..word_count {
        for first in (0..=last).rev() {
            table.fill(Span { first, last })?;
        }
    }
    let whole = Span { first: 0, last: word_count - 1 };
    Ok(table.kept(whole).iter().map(|structure| table.heads(whole, structure)).collect())
}

/// A run of words, which includes both its ends.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
}

impl Span {
    /// The two spans into which this one falls after the word `split`.
    fn divide(self, split: usize) -> (Span, Span) {
        (Span { last: split, ..self }, Span { first: split + 1, ..self })
    }
}

/// A tree over a span.
#[derive(Clone, Copy)]
struct Structure {
    cost: f64,
    head: usize,
    /// The sum of a random number for each link, which is the same for all bracketings of one tree.
    fingerprint: u128,
    /// The last word of the left part.
    split: usize,
    /// The index of each part among the structures that its span has kept.
    left_index: u32,
    right_index: u32,
}

/// The cost and the head of a structure that is the only one of its span.
#[derive(Clone, Copy)]
struct Sole {
    cost: f64,
    head: u32,
}

/// The structures that a span has been offered and may yet keep.
struct Shortlist {
    keep: Keep,
    structures: Vec<Structure>,
    fingerprints: FxHashSet<u128>,
    /// The cost that an offer has to beat or, for ties, to match.
    bar: f64,
}

impl Shortlist {
    fn new(keep: Keep) -> Shortlist {
        Shortlist {
            keep,
            structures: Vec::new(),
            fingerprints: FxHashSet::default(),
            bar: FORBIDDEN,
        }
    }

    fn wants(&self, cost: f64) -> bool {
        cost < self.bar || matches!(self.keep, Keep::Ties) && ties_with(cost, self.bar)
    }

    fn add(&mut self, structure: Structure) {
        if matches!(self.keep, Keep::Ties) && !ties_with(self.bar, structure.cost) {
            self.structures.clear();
            self.fingerprints.clear();
            self.bar = structure.cost;
        }
        if self.fingerprints.insert(structure.fingerprint) {
            self.structures.push(structure);
        }
        // Sorting waits until the list has doubled.
        if matches!(self.keep, Keep::Cheapest(k) if self.structures.len() / 2 >= k) {
            self.trim();
        }
    }

    fn trim(&mut self) {
        if let Keep::Cheapest(k) = self.keep {
            self.structures.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            self.structures.truncate(k);
            self.bar = self.structures.get(k - 1).map_or(FORBIDDEN, |last| last.cost);
        }
    }
}

/// What each span has kept.
struct Table<'a> {
    costs: &'a Costs,
    keep: Keep,
    /// A square table, with a row for each first word and a column for each last word.
    structures: Vec<Vec<Structure>>,
    /// Most spans keep one structure. These two tables hold those, by first word and by last word,
    /// so that the inner loop runs along two rows and seldom needs `structures`.
    sole_by_first: Vec<Option<Sole>>,
    sole_by_last: Vec<Option<Sole>>,
    joins_left: u64,
    room_left: usize,
}

impl<'a> Table<'a> {
    fn new(costs: &'a Costs, keep: Keep) -> Self {
        let n = costs.word_count();
        Table {
            costs,
            keep,
            structures: vec![Vec::new(); n * n],
            sole_by_first: vec![None; n * n],
            sole_by_last: vec![None; n * n],
            joins_left: (n as u64).pow(3) + MAX_EXTRA_JOINS,
            room_left: n * n + MAX_EXTRA_STRUCTURES,
        }
    }

    fn kept(&self, span: Span) -> &[Structure] {
        &self.structures[span.first * self.costs.word_count() + span.last]
    }

    /// What it costs that `head` is the head of a span. Only the whole sentence's head is a root.
    fn root_cost(&self, span: Span, head: usize) -> f64 {
        let is_whole = span.last - span.first + 1 == self.costs.word_count();
        if is_whole { self.costs.root(head) } else { 0.0 }
    }

    /// What it costs to join a span's two parts by a link between their heads.
    fn joining_cost(&self, span: Span, modifier: usize, head: usize) -> f64 {
        self.costs.link(modifier, head) + self.root_cost(span, head)
    }

    /// Decides what a span keeps. All the spans inside it must have been filled.
    fn fill(&mut self, span: Span) -> Result<(), TooLarge> {
        let mut shortlist = Shortlist::new(self.keep);
        if span.first == span.last {
            let head = span.first;
            let cost = self.root_cost(span, head);
            if cost < FORBIDDEN {
                let word = Structure {
                    cost,
                    head,
                    fingerprint: 0,
                    split: head,
                    left_index: 0,
                    right_index: 0,
                };
                shortlist.add(word);
            }
        }
        for split in span.first..span.last {
            if !self.is_hopeless(span, split, &shortlist) {
                self.offer_joins(span, split, &mut shortlist)?;
            }
        }
        shortlist.trim();
        self.room_left = self.room_left.checked_sub(shortlist.structures.len()).ok_or(TooLarge)?;

        let n = self.costs.word_count();
        if let [only] = shortlist.structures[..] {
            let sole = Some(Sole { cost: only.cost, head: only.head as u32 });
            self.sole_by_first[span.first * n + span.last] = sole;
            self.sole_by_last[span.last * n + span.first] = sole;
        }
        self.structures[span.first * n + span.last] = shortlist.structures;
        Ok(())
    }

    /// Whether both parts have one structure, and no link between the two is cheap enough.
    fn is_hopeless(&self, span: Span, split: usize, shortlist: &Shortlist) -> bool {
        let n = self.costs.word_count();
        let Some(left) = self.sole_by_first[span.first * n + split] else { return false };
        let Some(right) = self.sole_by_last[span.last * n + split + 1] else { return false };
        let rightward = self.joining_cost(span, left.head as usize, right.head as usize);
        let leftward = self.joining_cost(span, right.head as usize, left.head as usize);
        !shortlist.wants(left.cost + right.cost + rightward.min(leftward))
    }

    /// Joins each structure before `split` to each one after it, by a link in each direction.
    fn offer_joins(
        &mut self,
        span: Span,
        split: usize,
        shortlist: &mut Shortlist,
    ) -> Result<(), TooLarge> {
        let (left_span, right_span) = span.divide(split);
        let joins = self.kept(left_span).len() as u64 * self.kept(right_span).len() as u64;
        self.joins_left = self.joins_left.checked_sub(joins).ok_or(TooLarge)?;

        for (left_index, left) in (0..).zip(self.kept(left_span)) {
            for (right_index, right) in (0..).zip(self.kept(right_span)) {
                for (modifier, head) in [(left.head, right.head), (right.head, left.head)] {
                    let cost = left.cost + right.cost + self.joining_cost(span, modifier, head);
                    if !shortlist.wants(cost) {
                        continue;
                    }
                    let fingerprint = (self.link_fingerprint(modifier, head))
                        .wrapping_add(left.fingerprint)
                        .wrapping_add(right.fingerprint);
                    shortlist.add(Structure {
                        cost,
                        head,
                        fingerprint,
                        split,
                        left_index,
                        right_index,
                    });
                }
            }
            if shortlist.structures.len() > self.room_left {
                return Err(TooLarge);
            }
        }
        Ok(())
    }

    fn link_fingerprint(&self, modifier: usize, head: usize) -> u128 {
        Rng::with_seed((modifier * self.costs.word_count() + head) as u64).u128(..)
    }

    /// Reads out the heads of a structure over the `whole` sentence.
    fn heads(&self, whole: Span, structure: &Structure) -> Vec<usize> {
        let mut heads = vec![0; self.costs.word_count()];
        let mut stack = vec![(whole, structure)];
        while let Some((span, structure)) = stack.pop() {
            if span.first == span.last {
                continue;
            }
            let (left_span, right_span) = span.divide(structure.split);
            let left = &self.kept(left_span)[structure.left_index as usize];
            let right = &self.kept(right_span)[structure.right_index as usize];
            let modifier = if structure.head == left.head { right.head } else { left.head };
            heads[modifier] = structure.head + 1;
            stack.extend([(left_span, left), (right_span, right)]);
        }
        heads
    }
}
