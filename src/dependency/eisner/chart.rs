//! The table of Eisner's algorithm.
//!
//! A head gathers its left and its right modifiers apart, so a span's head is always at one of its
//! ends, and each tree has one derivation. In `I saw a girl`, the right *half* of `saw` is the
//! *link* from `saw` to `girl`, joined to the right half of `girl`. That link is in turn made of
//! the halves that face each other between its two words: `saw` alone, and `a girl`.
//!
//! There is no dummy word for the root. A tree is the two halves of one word, which gives it
//! exactly one root. The chart keeps costs only, and the way to each is found again when a tree is
//! read out.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::dependency::costs::{Costs, FORBIDDEN, ties_with};

/// Something that the chart knows the least cost of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    /// A tree over the whole sentence.
    Tree,
    /// `head` with all its descendants on one side, which reach to `end`.
    Half { head: usize, end: usize },
    /// A link, with all that lies between its two words.
    Link { head: usize, modifier: usize },
}

/// One way to build an item from two smaller ones.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The least that the item costs if it is built in this way.
    pub cost: f64,
    /// The word at which the item is divided.
    pub split: usize,
}

/// The trees that [`Chart::count`] counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    All,
    Cheapest,
}

/// The least cost of every item of a sentence.
pub struct Chart<'a> {
    costs: &'a Costs,
    /// A square table, with a row for each head and a column for each end.
    halves: Vec<f64>,
    /// A square table, with a row for each head and a column for each modifier.
    links: Vec<f64>,
}

/// The least of `a[i] + b[i]`. Independent lanes let the compiler use vector instructions.
fn least_sum(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 4;
    let lesser = |x: f64, y: f64| if y < x { y } else { x };
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b.as_chunks::<LANES>();

    let mut lanes = [FORBIDDEN; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..lanes.len() {
            lanes[lane] = lesser(lanes[lane], a[lane] + b[lane]);
        }
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a + b).chain(lanes).fold(FORBIDDEN, lesser)
}

impl<'a> Chart<'a> {
    pub fn new(costs: &'a Costs) -> Self {
        let n = costs.word_count();
        let mut links = vec![0.0; n * n];
        let mut halves = vec![0.0; n * n];
        // The halves are also kept transposed, so that every inner loop runs along two rows.
        let mut halves_by_end = vec![0.0; n * n];
        let row = |word: usize, part: Range<usize>| word * n + part.start..word * n + part.end;

        for right in 1..n {
            for left in (0..right).rev() {
                let leftward = left..right;
                let rightward = left + 1..right + 1;
                let between = least_sum(
                    &halves[row(left, leftward.clone())],
                    &halves[row(right, rightward.clone())],
                );
                for (head, end, modifiers) in [(left, right, rightward), (right, left, leftward)] {
                    links[head * n + end] = between + costs.link(end, head);
                    let half = least_sum(
                        &links[row(head, modifiers.clone())],
                        &halves_by_end[row(end, modifiers)],
                    );
                    halves[head * n + end] = half;
                    halves_by_end[end * n + head] = half;
                }
            }
        }
        Chart { costs, halves, links }
    }

    /// The cost of the cheapest tree, which is infinite if there is none.
    pub fn least_cost(&self) -> f64 {
        self.least(Item::Tree)
    }

    /// The heads of the cheapest tree.
    pub fn best(&self) -> Option<Vec<usize>> {
        self.read_out(|item| Some(self.cheapest_way(item)?.split))
    }

    /// The number of trees, found without listing them.
    pub fn count(&self, counted: Counted) -> BigUint {
        let n = self.costs.word_count();
        let slot = |item| match item {
            Item::Half { head, end } => head * n + end,
            Item::Link { head, modifier } => (n + head) * n + modifier,
            Item::Tree => 2 * n * n,
        };
        let mut counts = vec![BigUint::zero(); slot(Item::Tree) + 1];
        for word in 0..n {
            counts[slot(Item::Half { head: word, end: word })] = BigUint::one();
        }

        let mut count_item = |item| {
            let least = self.least(item);
            let mut count = BigUint::zero();
            for way in self.ways(item) {
                if counted == Counted::All || ties_with(way.cost, least) {
                    let [first, second] = self.parts(item, way.split);
                    count += &counts[slot(first)] * &counts[slot(second)];
                }
            }
            counts[slot(item)] = count;
        };
        // This is the order in which the chart was filled, so an item's parts come before it.
        for right in 1..n {
            for left in (0..right).rev() {
                for (head, end) in [(left, right), (right, left)] {
                    count_item(Item::Link { head, modifier: end });
                    count_item(Item::Half { head, end });
                }
            }
        }
        count_item(Item::Tree);
        counts.swap_remove(slot(Item::Tree))
    }

    /// Reads out a tree from the top down, asking `choose` where to divide each item.
    pub(super) fn read_out(
        &self,
        mut choose: impl FnMut(Item) -> Option<usize>,
    ) -> Option<Vec<usize>> {
        let mut heads = vec![0; self.costs.word_count()];
        let mut stack = vec![Item::Tree];
        while let Some(item) = stack.pop() {
            match item {
                Item::Half { head, end } if head == end => continue,
                Item::Link { head, modifier } => heads[modifier] = head + 1,
                Item::Half { .. } | Item::Tree => {}
            }
            let split = choose(item)?;
            stack.extend(self.parts(item, split));
        }
        Some(heads)
    }

    /// The ways to build an item that use no forbidden link.
    pub(super) fn ways(&self, item: Item) -> impl Iterator<Item = Way> {
        let way = move |split| {
            let [first, second] = self.parts(item, split);
            let cost = self.least(first) + self.least(second) + self.joining_cost(item, split);
            Way { cost, split }
        };
        self.splits(item).map(way).filter(|way| way.cost < FORBIDDEN)
    }

    fn cheapest_way(&self, item: Item) -> Option<Way> {
        self.ways(item).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    #[inline]
    fn least(&self, item: Item) -> f64 {
        let n = self.costs.word_count();
        match item {
            Item::Tree => self.cheapest_way(item).map_or(FORBIDDEN, |way| way.cost),
            Item::Half { head, end } => self.halves[head * n + end],
            Item::Link { head, modifier } => self.links[head * n + modifier],
        }
    }

    /// The words at which an item can be divided. A lone word has none.
    #[inline]
    fn splits(&self, item: Item) -> Range<usize> {
        match item {
            Item::Tree => 0..self.costs.word_count(),
            Item::Half { head, end } if head < end => head + 1..end + 1,
            Item::Half { head, end } => end..head,
            Item::Link { head, modifier } => head.min(modifier)..head.max(modifier),
        }
    }

    /// The two parts of an item that is divided at `split`.
    #[inline]
    fn parts(&self, item: Item, split: usize) -> [Item; 2] {
        let half = |head, end| Item::Half { head, end };
        match item {
            Item::Tree => [half(split, 0), half(split, self.costs.word_count() - 1)],
            Item::Half { head, end } => [Item::Link { head, modifier: split }, half(split, end)],
            Item::Link { head, modifier } => {
                [half(head.min(modifier), split), half(head.max(modifier), split + 1)]
            }
        }
    }

    /// What an item costs beyond its two parts.
    #[inline]
    fn joining_cost(&self, item: Item, split: usize) -> f64 {
        match item {
            Item::Tree => self.costs.root(split),
            Item::Half { .. } => 0.0,
            Item::Link { head, modifier } => self.costs.link(modifier, head),
        }
    }
}
