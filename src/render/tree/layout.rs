//! Where the nodes of a tree go, when it is drawn from the top down.
//!
//! Subtrees are pushed together until their contours touch, and a mother is centred over her first
//! and last daughters (Reingold and Tilford 1981). Here the leaves also keep columns of their own,
//! whatever their depth, so that the sentence can still be read across.

use crate::forest::Tree;
use crate::render::block::Block;

/// The columns between two labels that stand side by side.
const COLUMN_GAP: isize = 2;
/// The rows between two levels, in which the branches are drawn.
const ROW_GAP: usize = 1;

/// The position of each node. A node's *level* is its depth, and all nodes of a level start on the
/// same row.
pub struct Layout {
    middles: Vec<usize>,
    levels: Vec<usize>,
    /// The first row of each level, and of the one that would come after the last.
    level_tops: Vec<usize>,
    width: usize,
}

impl Layout {
    /// `labels` has a block for each node.
    pub fn new(tree: &Tree, labels: &[Block]) -> Layout {
        let mut offsets = vec![0; tree.nodes.len()];
        let contour = arrange(tree, labels, &mut offsets);
        let whole = contour.widest();

        // A mother comes before her daughters, so her own position is known by then.
        let mut middles = vec![whole.left.unsigned_abs(); tree.nodes.len()];
        let mut levels = vec![0; tree.nodes.len()];
        let mut level_heights = vec![0; contour.levels.len()];
        for (index, node) in tree.nodes.iter().enumerate() {
            let level = levels[index];
            level_heights[level] = labels[index].height().max(level_heights[level]);
            for &child in &node.children {
                middles[child] = middles[index].saturating_add_signed(offsets[child]);
                levels[child] = level + 1;
            }
        }

        let mut level_tops = vec![0];
        for (level, height) in level_heights.into_iter().enumerate() {
            level_tops.push(level_tops[level] + height + ROW_GAP);
        }
        Layout { middles, levels, level_tops, width: whole.right.abs_diff(whole.left) }
    }

    /// The column of the middle of a node's label.
    pub fn middle(&self, node: usize) -> usize {
        self.middles[node]
    }

    /// The first row of a node's label.
    pub fn top(&self, node: usize) -> usize {
        self.level_tops[self.levels[node]]
    }

    pub fn level_count(&self) -> usize {
        self.level_tops.len() - 1
    }

    /// The columns that the whole tree takes.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The rows that the whole tree takes.
    pub fn height(&self) -> usize {
        self.level_tops[self.level_count()].saturating_sub(ROW_GAP)
    }
}

/// Sets each node's offset from its mother's middle, and gives the contour of the whole tree.
fn arrange(tree: &Tree, labels: &[Block], offsets: &mut [isize]) -> Contour {
    // Backwards through the pre-order, a node finds its daughters' contours on top of this stack,
    // with the first daughter's uppermost.
    let mut finished: Vec<Contour> = Vec::new();
    for (node, label) in tree.nodes.iter().zip(labels).rev() {
        let own = Extent::of(label);
        let mut contour = Contour { leaves: own, ..Contour::default() };
        let mut last_offset = 0;
        for (position, &child) in node.children.iter().enumerate() {
            let daughter = finished.pop().unwrap_or_default();
            if position == 0 {
                contour = daughter;
            } else {
                last_offset = contour.join(daughter);
            }
            offsets[child] = last_offset;
        }

        // So far all is counted from the first daughter. From now on it is counted from the mother.
        let mother_offset = last_offset / 2;
        for &child in &node.children {
            offsets[child] -= mother_offset;
        }
        contour.move_by(-mother_offset);
        contour.add_top_level(own);
        finished.push(contour);
    }
    finished.pop().unwrap_or_default()
}

/// The columns from `left` up to, but not including, `right`.
#[derive(Clone, Copy, Default)]
struct Extent {
    left: isize,
    right: isize,
}

impl Extent {
    /// The columns of a label, counted from its middle.
    fn of(label: &Block) -> Extent {
        Extent { left: 0, right: label.width() as isize }.moved(-(label.middle() as isize))
    }

    fn moved(self, columns: isize) -> Extent {
        Extent { left: self.left + columns, right: self.right + columns }
    }

    fn union(self, other: Extent) -> Extent {
        Extent { left: self.left.min(other.left), right: self.right.max(other.right) }
    }
}

/// The columns that a subtree, or a row of sisters, takes on each level.
#[derive(Default)]
struct Contour {
    /// One extent for each level, the deepest first. Each is still to be moved by `shift`.
    levels: Vec<Extent>,
    /// This lets a whole contour be moved in constant time.
    shift: isize,
    /// The columns from the first leaf to the last.
    leaves: Extent,
}

impl Contour {
    fn move_by(&mut self, columns: isize) {
        self.shift += columns;
        self.leaves = self.leaves.moved(columns);
    }

    fn add_top_level(&mut self, extent: Extent) {
        self.levels.push(extent.moved(-self.shift));
    }

    fn levels_from_top(&self) -> impl Iterator<Item = Extent> {
        self.levels.iter().rev().map(|extent| extent.moved(self.shift))
    }

    /// The columns that any level takes.
    fn widest(&self) -> Extent {
        self.levels_from_top().fold(Extent::default(), Extent::union)
    }

    /// Adds a sister on the right, and gives the columns by which she was moved. The time is linear
    /// in the depth of the shallower of the two, which keeps the whole layout linear.
    fn join(&mut self, mut sister: Contour) -> isize {
        let mut overlap = self.leaves.right - sister.leaves.left;
        for (ours, hers) in self.levels_from_top().zip(sister.levels_from_top()) {
            overlap = overlap.max(ours.right - hers.left);
        }
        let offset = overlap + COLUMN_GAP;
        sister.move_by(offset);
        let leaves = Extent { left: self.leaves.left, right: sister.leaves.right };

        // The deeper contour is kept, and the shallower is merged into it.
        let mut shallower = sister;
        if shallower.levels.len() > self.levels.len() {
            std::mem::swap(self, &mut shallower);
        }
        for (kept, merged) in self.levels.iter_mut().rev().zip(shallower.levels_from_top()) {
            *kept = kept.union(merged.moved(-self.shift));
        }
        self.leaves = leaves;
        offset
    }
}
