//! The solutions that the calls of `findall/3` under way have found.
//!
//! They are kept off the heap, so that they survive the backtracking that finds the next one.

use crate::logic::database::stored_bytes;
use crate::term::Stored;

/// The position of a bag on the stack of bags. The prelude holds it as an integer.
#[derive(Clone, Copy)]
pub struct BagId(pub usize);

/// One bag for each call, the outermost first.
#[derive(Default)]
pub struct Bags {
    stack: Vec<Bag>,
}

struct Bag {
    solutions: Vec<Stored>,
    /// The size of the solutions in this bag and in those below it.
    total_bytes: usize,
}

impl Bags {
    pub fn bytes(&self) -> usize {
        self.stack.last().map_or(0, |bag| bag.total_bytes)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.stack.clear();
    }

    /// Starts an empty bag.
    pub fn open(&mut self) -> BagId {
        self.stack.push(Bag { solutions: Vec::new(), total_bytes: self.bytes() });
        BagId(self.stack.len() - 1)
    }

    /// Adds a solution, and says whether the bag is still open.
    pub fn add(&mut self, id: BagId, solution: Stored) -> bool {
        self.drop_above(id);
        let Some(bag) = self.stack.get_mut(id.0) else { return false };
        // A bag has none of the indexes that the estimate allows for.
        bag.total_bytes += stored_bytes(&solution) / 2;
        bag.solutions.push(solution);
        true
    }

    /// Takes a bag off the stack, and gives its solutions in the order in which they were added.
    pub fn close(&mut self, id: BagId) -> Option<Vec<Stored>> {
        self.drop_above(id);
        if id.0 >= self.stack.len() {
            return None;
        }
        Some(self.stack.pop()?.solutions)
    }

    /// Drops the bags that a caught error has left above this one.
    fn drop_above(&mut self, id: BagId) {
        self.stack.truncate(id.0 + 1);
    }
}
