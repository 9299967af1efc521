//! Lists the trees of a chart one at a time, cheapest first, by Lawler's (1972) partition.
//!
//! Reading out a tree is a sequence of choices among the ways to build an item. A tree is named by
//! its *detours*: the choices at which it does not take the cheapest way. Its successors either
//! take the next way at its last detour, or add a detour after that one. So each tree has exactly
//! one predecessor, which costs no more than it does, and a priority queue gives them all in order.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{Chart, Item, Way};

/// A choice at which a tree does not take the cheapest way.
#[derive(Clone, Copy)]
struct Detour {
    /// How many choices come before this one.
    choice: u32,
    /// How many ways are cheaper than the one that is taken.
    rank: u32,
}

/// A tree that waits to be read out.
struct Candidate {
    /// How much more than the best tree it costs.
    excess: f64,
    /// Among equals the newest goes first, which keeps the queue short when all trees tie.
    serial: usize,
    /// In the order of their choices.
    detours: SmallVec<[Detour; 4]>,
}

/// The greatest candidate is the one to read out next.
impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        other.excess.total_cmp(&self.excess).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// The heads of all the trees in a chart, cheapest first.
pub struct Ranked<'a> {
    chart: Chart<'a>,
    /// The ways of the items that have been met so far, cheapest first.
    sorted_ways: FxHashMap<Item, Vec<Way>>,
    queue: BinaryHeap<Candidate>,
    last_serial: usize,
}

impl<'a> Ranked<'a> {
    pub fn new(chart: Chart<'a>) -> Self {
        let best = Candidate { excess: 0.0, serial: 0, detours: SmallVec::new() };
        Ranked { chart, sorted_ways: FxHashMap::default(), queue: [best].into(), last_serial: 0 }
    }
}

impl Iterator for Ranked<'_> {
    type Item = Vec<usize>;

    /// Reads out the cheapest candidate, and queues its successors on the way.
    fn next(&mut self) -> Option<Vec<usize>> {
        let Candidate { excess, detours, .. } = self.queue.pop()?;
        let mut choice = 0;
        let mut detours_taken = 0;

        self.chart.read_out(|item| {
            let ways = self.sorted_ways.entry(item).or_insert_with(|| {
                let mut ways: Vec<Way> = self.chart.ways(item).collect();
                ways.sort_by(|a, b| a.cost.total_cmp(&b.cost));
                ways
            });

            let earlier_detours = &detours[..detours_taken];
            let mut rank = 0;
            if let Some(detour) = detours.get(detours_taken)
                && detour.choice == choice
            {
                rank = detour.rank;
                detours_taken += 1;
            }
            let way = ways.get(rank as usize)?;

            if detours_taken == detours.len()
                && let Some(next_way) = ways.get(rank as usize + 1)
            {
                let mut detours = SmallVec::from_slice(earlier_detours);
                detours.push(Detour { choice, rank: rank + 1 });
                self.last_serial += 1;
                self.queue.push(Candidate {
                    excess: excess + (next_way.cost - way.cost),
                    serial: self.last_serial,
                    detours,
                });
            }
            choice += 1;
            Some(way.split)
        })
    }
}
