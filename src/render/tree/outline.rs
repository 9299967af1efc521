//! A tree as an outline, which fits any terminal.
//!
//! ```text
//! s
//! ├─ np ─ owls
//! └─ vp
//!    ├─ v ─ see
//!    └─ np ─ mice
//! ```
//!
//! A phrase that has only words below it shares its row with them. Where the indentation would
//! leave too little room, a row gives its depth as a number instead.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::forest::{Label, Tree};
use crate::render::block::{Block, Role};
use crate::render::escape::visible;

/// The columns by which each level is indented.
const INDENT_WIDTH: usize = 3;
/// Indenting stops where it would leave a label less room than this.
const MIN_LABEL_WIDTH: usize = 24;

/// A node that is still to be written.
struct Entry {
    node: usize,
    depth: usize,
    is_last_sister: bool,
}

/// What stands to the left of a label.
#[derive(Default)]
struct Margin {
    first_row: String,
    other_rows: String,
}

/// `label` gives a phrase's block for so many columns.
pub fn draw(tree: &Tree, width: usize, label: &dyn Fn(usize, usize) -> Block) -> String {
    let mut text = String::new();
    if tree.nodes.is_empty() {
        return text;
    }

    // For each node from the root to the present one, whether it is the last of its sisters.
    let mut path = Vec::new();
    let mut unwritten = vec![Entry { node: 0, depth: 0, is_last_sister: true }];
    while let Some(Entry { node, depth, is_last_sister }) = unwritten.pop() {
        path.truncate(depth);
        path.push(is_last_sister);
        let margin = margin(&path[1..], width);
        let room = width.saturating_sub(margin.first_row.width());

        let mut branches: &[usize] = &[];
        let block = if let Some(word) = word(tree, node) {
            Block::text(Role::Word, &word)
        } else if let Some(words) = words_below(tree, node).filter(|words| 2 * words.width() < room)
        {
            label(node, room - words.width() - 1).beside(Block::text(Role::Word, &words), 1)
        } else {
            branches = &tree.nodes[node].children;
            label(node, room)
        };

        for (row, line) in block.drawn().lines().enumerate() {
            text += if row == 0 { &margin.first_row } else { &margin.other_rows };
            // The line to the daughters runs through the indentation of a wrapped label.
            match line.strip_prefix(' ') {
                Some(rest) if !branches.is_empty() => text.extend(["│", rest, "\n"]),
                _ => text.extend([line, "\n"]),
            }
        }
        for (from_last, &child) in branches.iter().rev().enumerate() {
            unwritten.push(Entry { node: child, depth: depth + 1, is_last_sister: from_last == 0 });
        }
    }
    text
}

/// `path` says of each node below the root, down to this one, whether it is a last sister.
fn margin(path: &[bool], width: usize) -> Margin {
    let Some((&is_last, ancestors)) = path.split_last() else { return Margin::default() };
    let depth = path.len();
    if INDENT_WIDTH * depth + MIN_LABEL_WIDTH > width {
        let first_row = format!("{depth}: ");
        return Margin { other_rows: " ".repeat(first_row.len()), first_row };
    }

    let rail = |&is_last: &bool| if is_last { "   " } else { "│  " };
    let rails: String = ancestors.iter().map(rail).collect();
    let branch = if is_last { "└─ " } else { "├─ " };
    Margin { first_row: format!("{rails}{branch}"), other_rows: rails + rail(&is_last) }
}

fn word(tree: &Tree, node: usize) -> Option<Cow<'_, str>> {
    match &tree.nodes[node].label {
        Label::Word(word) => Some(visible(word)),
        Label::Phrase(_) => None,
    }
}

/// A dash and the daughters of a phrase, if it has some and all are words.
fn words_below(tree: &Tree, node: usize) -> Option<String> {
    let children = tree.nodes[node].children.iter();
    let words: Vec<_> = children.map(|&child| word(tree, child)).collect::<Option<_>>()?;
    (!words.is_empty()).then(|| format!("─ {}", words.join(" ")))
}
