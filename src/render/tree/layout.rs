//! Where a tree's nodes go from left to right. Subtrees are pushed together until their contours
//! touch (Reingold and Tilford 1981); here the words also keep columns of their own, so that the
//! sentence can still be read across.

use crate::forest::Tree;
use crate::render::block::Block;

const GAP: isize = 2;

pub struct Layout {
    /// For each node, the column of its middle and its level.
    pub middles: Vec<usize>,
    pub levels: Vec<usize>,
    /// For each level and for one more, its first row.
    pub tops: Vec<usize>,
    pub width: usize,
}

/// The columns that a subtree takes, counted from its root's middle.
#[derive(Default)]
struct Contour {
    /// The first column and the one after the last on each level, the deepest first, less `shift`.
    extents: Vec<(isize, isize)>,
    shift: isize,
    leaves: (isize, isize),
}

impl Contour {
    fn move_by(&mut self, columns: isize) {
        self.shift += columns;
        self.leaves = (self.leaves.0 + columns, self.leaves.1 + columns);
    }

    /// Adds a sister on the right and gives her place, in time linear in the shallower of the two.
    fn join(&mut self, mut next: Contour) -> isize {
        let pairs = self.extents.iter().rev().zip(next.extents.iter().rev());
        let overlaps = pairs.map(|(left, right)| left.1 + self.shift - right.0 - next.shift);
        let place = overlaps.fold(self.leaves.1 - next.leaves.0, isize::max) + GAP;
        next.move_by(place);
        let leaves = (self.leaves.0, next.leaves.1);
        if next.extents.len() > self.extents.len() {
            std::mem::swap(self, &mut next);
        }
        let shift = next.shift - self.shift;
        for (kept, other) in self.extents.iter_mut().rev().zip(next.extents.iter().rev()) {
            *kept = (kept.0.min(other.0 + shift), kept.1.max(other.1 + shift));
        }
        self.leaves = leaves;
        place
    }
}

impl Layout {
    /// `blocks` has a label for each node, and `spacing` is the number of rows between two levels.
    pub fn new(tree: &Tree, blocks: &[Block], spacing: usize) -> Layout {
        let count = tree.nodes.len();
        let (mut offsets, mut finished) = (vec![0; count], Vec::<Contour>::new());
        // Backwards through the pre-order, a node finds its daughters' contours on the stack.
        for (node, block) in tree.nodes.iter().zip(blocks).rev() {
            let own = (-(block.middle() as isize), (block.width - block.middle()) as isize);
            let (mut contour, mut last) = (Contour { leaves: own, ..Contour::default() }, 0);
            for (place, &child) in node.children.iter().enumerate() {
                let next = finished.pop().unwrap_or_default();
                if place == 0 {
                    contour = next
                } else {
                    last = contour.join(next)
                }
                offsets[child] = last;
            }
            node.children.iter().for_each(|&child| offsets[child] -= last / 2);
            contour.move_by(-(last / 2));
            contour.extents.push((own.0 - contour.shift, own.1 - contour.shift));
            finished.push(contour);
        }
        let whole = finished.pop().unwrap_or_default();
        let (left, right) = (whole.extents.iter()).fold((0, 0), |all, each| {
            (all.0.min(each.0 + whole.shift), all.1.max(each.1 + whole.shift))
        });
        let (mut middles, mut levels) = (vec![left.unsigned_abs(); count], vec![0; count]);
        let mut tops = vec![0; whole.extents.len() + 1];
        for (index, node) in tree.nodes.iter().enumerate() {
            tops[levels[index] + 1] = tops[levels[index] + 1].max(blocks[index].height + spacing);
            for &child in &node.children {
                middles[child] = middles[index].saturating_add_signed(offsets[child]);
                levels[child] = levels[index] + 1;
            }
        }
        (1..tops.len()).for_each(|level| tops[level] += tops[level - 1]);
        Layout { middles, levels, tops, width: right.abs_diff(left) }
    }

    pub fn top(&self, node: usize) -> usize {
        self.tops[self.levels[node]]
    }
}
