//! A tree for the terminal: drawn from the top down if its labels can be made narrow enough, and
//! as an outline if not.

pub mod data;
pub mod html;
pub mod layout;
pub mod markup;
pub mod svg;

use unicode_width::UnicodeWidthStr;

use super::block::{Block, Role};
use super::canvas::Canvas;
use super::escape::visible;
use super::matrix::Value;
use super::tree::layout::Layout;
use super::wrap;
use crate::forest::{Label, Tree};

const MAX_DRAWN_LEVELS: usize = 40;
/// The widths that labels are given, in the order in which they are tried.
const LABEL_WIDTHS: [usize; 8] = [60, 44, 32, 24, 20, 16, 13, 10];
/// A label that would have to be squeezed into more lines than this is better read in an outline.
const MAX_STACKED_LINES: usize = 14;
/// An outline stops indenting where less than this would be left, and gives the depth as a number.
const MIN_ROOM: usize = 24;

/// `labels` has a text for each node. Where one is too wide, its features go under its name.
pub fn draw(tree: &Tree, labels: &[String], width: usize) -> String {
    let is_word = |index: usize| matches!(tree.nodes[index].label, Label::Word(_));
    let stacked = |index: usize, room| match is_word(index) {
        true => Some(Block::text(Role::Word, &labels[index])),
        false => {
            let (name, features) = wrap::stack(&labels[index], room);
            let block =
                Block::lines(Role::Name, &name).centred_above(Block::lines(Role::Value, &features));
            (block.height <= MAX_STACKED_LINES).then_some(block)
        }
    };
    top_down(tree, stacked, width).unwrap_or_else(|| {
        outline(tree, width, |index, room| {
            let (name, features) = wrap::stack(&labels[index], room);
            // A line for each feature is clearer, but only worth it where one line would break often.
            match wrap::wrap(&labels[index], room) {
                lines if lines.len() <= 2 => Block::lines(Role::Name, &lines),
                _ => Block::lines(Role::Name, &name).above(Block::lines(Role::Value, &features), 2),
            }
        })
    })
}

/// The same with a matrix for each node.
pub fn draw_matrices(tree: &Tree, values: &[Value], width: usize) -> String {
    let unsqueezed = |index: usize, room| {
        (room >= MIN_ROOM)
            .then(|| values[index].block(room))
            .filter(|block| block.height <= MAX_STACKED_LINES)
    };
    top_down(tree, unsqueezed, width)
        .unwrap_or_else(|| outline(tree, width, |index, room| values[index].block(room)))
}

fn top_down(
    tree: &Tree,
    label: impl Fn(usize, usize) -> Option<Block>,
    width: usize,
) -> Option<String> {
    if tree.nodes.len() > width * MAX_DRAWN_LEVELS {
        return None;
    }
    let (blocks, layout) = [width].into_iter().chain(LABEL_WIDTHS).find_map(|room| {
        let blocks: Vec<Block> =
            (0..tree.nodes.len()).map(|index| label(index, room)).collect::<Option<_>>()?;
        let layout = Layout::new(tree, &blocks, 1);
        (layout.width <= width && layout.tops.len() <= MAX_DRAWN_LEVELS).then_some((blocks, layout))
    })?;
    let mut canvas = Canvas::default();
    for (index, (node, block)) in tree.nodes.iter().zip(&blocks).enumerate() {
        let (middle, top) = (layout.middles[index], layout.top(index));
        block.paint(&mut canvas, middle - block.middle(), top);
        for &child in &node.children {
            let bar = layout.top(child) - 1;
            canvas.stem(middle, top + block.height, bar);
            canvas.across(bar, middle, layout.middles[child]);
            canvas.drop(layout.middles[child], bar);
        }
    }
    Some(canvas.finish())
}

fn outline(tree: &Tree, width: usize, label: impl Fn(usize, usize) -> Block) -> String {
    let (mut text, mut is_last) = (String::new(), Vec::<bool>::new());
    let mut todo = vec![(0, 0, true); tree.nodes.len().min(1)];
    while let Some((index, depth, last)) = todo.pop() {
        is_last.truncate(depth);
        is_last.push(last);
        let rail = |&last: &bool| if last { "   " } else { "│  " };
        let (first, rest) = if depth == 0 {
            Default::default()
        } else if 3 * depth + MIN_ROOM > width {
            (format!("{depth}: "), " ".repeat(depth.ilog10() as usize + 3))
        } else {
            let rails: String = is_last[1..depth].iter().map(rail).collect();
            (rails.clone() + if last { "└─ " } else { "├─ " }, rails + rail(&last))
        };
        let word = |node: usize| match &tree.nodes[node].label {
            Label::Word(word) => Some(visible(word)),
            Label::Phrase(_) => None,
        };
        let (children, room) = (&tree.nodes[index].children, width.saturating_sub(first.width()));
        let words: Option<Vec<_>> = children.iter().map(|&child| word(child)).collect();
        let words =
            words.filter(|words| !words.is_empty()).map(|words| format!("─ {}", words.join(" ")));
        let block = match (word(index), words.filter(|words| 2 * words.width() < room)) {
            (Some(word), _) => Block::text(Role::Word, &word),
            (_, Some(words)) => {
                label(index, room - words.width() - 1).beside(Block::text(Role::Word, &words), 1)
            }
            (_, None) => {
                let places = children.iter().rev().enumerate();
                todo.extend(places.map(|(place, &child)| (child, depth + 1, place == 0)));
                label(index, room)
            }
        };
        let has_branches = todo.last().is_some_and(|next| next.1 > depth);
        for (row, line) in block.drawn().lines().enumerate() {
            // The line to the daughters runs through the indentation of a wrapped label.
            let (rail, line) = match line.strip_prefix(' ').filter(|_| has_branches) {
                Some(line) => ("│", line),
                None => ("", line),
            };
            text.extend([if row == 0 { &first } else { &rest }, rail, line, "\n"]);
        }
    }
    text
}
