//! A tree for a terminal: from the top down if that can be made to fit, and as an outline if not.
//!
//! ```text
//!     s
//!  ┌──┴──┐
//!  np    vp
//!  │     │
//! owls  hoot
//! ```
//!
//! To make it fit, the labels are given ever less room, until the tree is narrow enough or some
//! label has become too tall.

use super::layout::Layout;
use super::outline;
use crate::forest::{Label, Tree};
use crate::render::block::{Block, Role};
use crate::render::canvas::Canvas;
use crate::render::matrix::{self, Value};
use crate::render::wrap::{Stacked, stack, wrap};

/// A tree with this many levels is drawn as an outline.
const TOO_MANY_LEVELS: usize = 40;
/// The widths that labels are given, in this order, if the tree is too wide with the labels whole.
const LABEL_WIDTHS: [usize; 8] = [60, 44, 32, 24, 20, 16, 13, 10];
/// A label that would have to be squeezed into more lines than this is better read in an outline.
const MAX_LABEL_HEIGHT: usize = 14;
/// A matrix that would have less room than this is better read in an outline.
const MIN_MATRIX_WIDTH: usize = 24;

/// Draws a tree whose nodes show `labels`. Where one is too wide, its features go under its name.
pub fn draw(tree: &Tree, labels: &[String], width: usize) -> String {
    let centred = |node: usize, room| match tree.nodes[node].label {
        Label::Word(_) => Some(Block::text(Role::Word, &labels[node])),
        Label::Phrase(_) => Some(centred_label(&labels[node], room)),
    };
    top_down(tree, width, &centred).unwrap_or_else(|| {
        outline::draw(tree, width, &|node, room| left_aligned_label(&labels[node], room))
    })
}

/// Draws a tree whose nodes show matrices.
pub fn draw_matrices(tree: &Tree, values: &[Value], width: usize) -> String {
    let label = |node: usize, room| matrix::lay_out(&values[node], room);
    let unsqueezed = |node, room| (room >= MIN_MATRIX_WIDTH).then(|| label(node, room));
    top_down(tree, width, &unsqueezed).unwrap_or_else(|| outline::draw(tree, width, &label))
}

fn centred_label(category: &str, room: usize) -> Block {
    let Stacked { name, features } = stack(category, room);
    Block::lines(Role::Name, &name).centred_above(Block::lines(Role::Value, &features))
}

fn left_aligned_label(category: &str, room: usize) -> Block {
    const MAX_WRAPPED_LINES: usize = 2;
    const FEATURE_INDENT: usize = 2;

    // A line for each feature is clearer, but only worth it where one line would break often.
    let lines = wrap(category, room);
    if lines.len() <= MAX_WRAPPED_LINES {
        return Block::lines(Role::Name, &lines);
    }
    let Stacked { name, features } = stack(category, room);
    Block::lines(Role::Name, &name).above(Block::lines(Role::Value, &features), FEATURE_INDENT)
}

/// `None` if the tree cannot be made to fit. `label` gives a node's block for so many columns, or
/// `None` if they are too few.
fn top_down(
    tree: &Tree,
    width: usize,
    label: &dyn Fn(usize, usize) -> Option<Block>,
) -> Option<String> {
    if tree.nodes.len() > width * TOO_MANY_LEVELS {
        return None;
    }
    for room in [width].into_iter().chain(LABEL_WIDTHS) {
        let readable = |node| label(node, room).filter(|block| block.height() <= MAX_LABEL_HEIGHT);
        let labels: Option<Vec<Block>> = (0..tree.nodes.len()).map(readable).collect();
        let Some(labels) = labels else { continue };

        let layout = Layout::new(tree, &labels);
        if layout.width() <= width && layout.level_count() < TOO_MANY_LEVELS {
            return Some(paint(tree, &labels, &layout));
        }
    }
    None
}

fn paint(tree: &Tree, labels: &[Block], layout: &Layout) -> String {
    let mut canvas = Canvas::default();
    for (index, (node, label)) in tree.nodes.iter().zip(labels).enumerate() {
        let middle = layout.middle(index);
        let top = layout.top(index);
        label.paint(&mut canvas, middle - label.middle(), top);

        // A branch goes down from the mother, across on the row above her daughter, and down again.
        let below_label = top + label.height();
        for &child in &node.children {
            let above_child = layout.top(child) - 1;
            canvas.reach_up(middle, below_label);
            canvas.down(middle, below_label, above_child);
            canvas.across(above_child, middle, layout.middle(child));
            canvas.reach_down(layout.middle(child), above_child);
        }
    }
    canvas.finish()
}
