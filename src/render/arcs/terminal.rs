//! Dependency trees for a terminal, in one of three shapes.
//!
//! ```text
//! arcs                  outline              staircase
//!
//! ┌det┐ ┌nsubj┐│           ┌── a  det        この─┐
//! ▼   │ ▼     │▼         ┌─┘ talk  nsubj       本を─┐
//! a    talk   began     ─┘ began                 読む
//! ```
//!
//! Arcs are the usual shape. The outline is for a sentence that is too long for them, and the
//! staircase is how bunsetsu are shown in the literature on Japanese.

use unicode_width::UnicodeWidthStr;

use super::layout::{Layout, centred, shown_tag};
use crate::corpus::{DependencyTree, Sentence};
use crate::render::canvas::Canvas;

/// The columns by which each level of an outline, and each step of a staircase, is indented.
const INDENT: usize = 2;

/// Draws a tree in the shape that suits it and a terminal of `width` columns.
pub fn draw(sentence: &Sentence, tree: &DependencyTree, width: usize) -> String {
    let is_head_final = (1..).zip(&tree.heads).all(|(unit, &head)| head == 0 || head > unit);
    if sentence.bunsetsu.is_some() && is_head_final {
        return staircase(sentence, tree);
    }
    let layout = Layout::new(sentence, tree);
    if layout.width <= width { arcs(&layout) } else { outline(sentence, tree) }
}

fn arcs(layout: &Layout) -> String {
    let has_root_label = layout.roots.iter().any(|root| !root.label.is_empty());
    let arrow_row = usize::from(has_root_label) + layout.level_count;

    let mut canvas = Canvas::default();
    for arc in &layout.arcs {
        let y = arrow_row - arc.level;
        canvas.across(y, arc.from, arc.to);
        canvas.down(arc.from, y, arrow_row);
        canvas.down(arc.to, y, arrow_row);
        canvas.text(centred(arc.label, (arc.from + arc.to) / 2), y, arc.label);
    }
    for root in &layout.roots {
        canvas.down(root.column, 0, arrow_row);
        if !root.label.is_empty() {
            canvas.text(centred(root.label, root.column), 0, root.label);
        }
    }
    for word in &layout.words {
        canvas.text(word.middle, arrow_row, "▼");
        canvas.text(centred(&word.text, word.middle), arrow_row + 1, &word.text);
        if !word.tag.is_empty() {
            canvas.text(centred(word.tag, word.middle), arrow_row + 2, word.tag);
        }
    }
    canvas.finish()
}

/// One unit a row, indented by its depth, hanging from a line that runs through its head's row.
fn outline(sentence: &Sentence, tree: &DependencyTree) -> String {
    let rows = 0..tree.heads.len();
    let head_row = |row: usize| tree.heads[row].checked_sub(1);
    let column = |row: usize| {
        // The bound keeps this finite if the heads form a cycle.
        let ancestry = std::iter::successors(Some(row), |&row| head_row(row)).take(rows.len());
        INDENT * ancestry.count() - 1
    };

    let mut canvas = Canvas::default();
    for row in rows.clone() {
        let x = head_row(row).map_or(0, column);
        canvas.across(row, x, column(row));
        canvas.down(x, row, head_row(row).unwrap_or(row));
    }
    // A text stands to the right of all the lines that pass through its row.
    for row in rows.clone() {
        let mut text = sentence.unit_text(row).into_owned();
        for note in [shown_tag(sentence, row), tree.label(row).unwrap_or_default()] {
            if !note.is_empty() {
                text.extend(["  ", note]);
            }
        }
        canvas.text(canvas.line_end(row) + 1, row, &text);
    }
    canvas.finish()
}

/// Each bunsetsu ends a step further right than the last, under the line from its modifiers.
fn staircase(sentence: &Sentence, tree: &DependencyTree) -> String {
    let texts: Vec<_> = (0..tree.heads.len()).map(|row| sentence.unit_text(row)).collect();
    let overhang = |row: usize| texts[row].width().saturating_sub(INDENT * row);
    let margin = (0..texts.len()).map(overhang).max().unwrap_or(0);
    let text_end = |row: usize| margin + INDENT * row;

    let mut canvas = Canvas::default();
    for (row, (text, head)) in texts.iter().zip(&tree.heads).enumerate() {
        canvas.text(text_end(row) - text.width(), row, text);

        let Some(head_row) = head.checked_sub(1) else { continue };
        let corner = text_end(head_row) - 1;
        canvas.across(row, text_end(row), corner);
        canvas.down(corner, row, head_row);
        if let Some(label) = tree.label(row) {
            canvas.text(text_end(texts.len()), row, label);
        }
    }
    canvas.finish()
}

#[cfg(test)]
mod tests {
    use super::draw;
    use crate::corpus::{DependencyTree, Sentence};

    fn labelled(heads: &[usize], labels: &str) -> DependencyTree {
        DependencyTree { heads: heads.into(), labels: labels.split(' ').map(Into::into).collect() }
    }

    fn assert_drawn(sentence: &Sentence, tree: &DependencyTree, width: usize, rows: &[&str]) {
        assert_eq!(draw(sentence, tree, width), rows.join("\n") + "\n");
    }

    #[test]
    fn arcs_leave_room_for_their_labels() {
        let tree = labelled(&[2, 0, 4, 2], "nsubj root det obj");
        #[rustfmt::skip]
        assert_drawn(&Sentence::of_words(["I", "saw", "a", "girl"]), &tree, 80, &[
            "      root",
            "       │┌──obj──┐",
            "┌nsubj┐││  ┌det┐│",
            "▼     │▼│  ▼   │▼",
            "I     saw  a   girl",
        ]);
    }

    #[test]
    fn wide_letters_stay_under_their_arcs() {
        let tree = labelled(&[3, 1, 0], "場所 格 根");
        #[rustfmt::skip]
        assert_drawn(&Sentence::of_words(["図書館", "で", "読む"]), &tree, 80, &[
            "           根",
            "  ┌──場所─┐│",
            "  │┌─格┐  ││",
            "  ▼│   ▼  │▼",
            "図書館 で 読む",
        ]);
    }

    #[test]
    fn a_tree_too_wide_is_an_outline_even_with_crossing_links() {
        let tree = labelled(&[2, 3, 0, 5, 2], "det nsubj root case nmod");
        #[rustfmt::skip]
        assert_drawn(&Sentence::of_words("a talk began on owls".split(' ')), &tree, 10, &[
            "   ┌── a  det",
            " ┌─┤ talk  nsubj",
            "─┘ │ began  root",
            "   │ ┌── on  case",
            "   └─┘ owls  nmod",
        ]);
    }

    #[test]
    fn bunsetsu_make_a_staircase() {
        let mut sentence = Sentence::of_words(["まず", "この", "本", "を", "読む"]);
        sentence.bunsetsu = Some(vec![0..1, 1..2, 2..4, 4..5]);
        #[rustfmt::skip]
        assert_drawn(&sentence, &DependencyTree { heads: vec![4, 3, 4, 0], labels: Vec::new() }, 80, &[
            "まず─────┐",
            "  この─┐ │",
            "    本を─┤",
            "      読む",
        ]);
    }
}
