//! Dependency trees in the terminal: arcs over the words, an outline where those would not fit,
//! and the staircase in which bunsetsu are usually shown.

pub mod layout;
pub mod markup;
pub mod svg;

use unicode_width::UnicodeWidthStr;

use super::arcs::layout::{Layout, centred};
use super::canvas::Canvas;
use crate::corpus::{DependencyTree, Sentence};

/// Draws a tree in the way that suits it and a terminal of `width` columns.
pub fn draw(sentence: &Sentence, tree: &DependencyTree, width: usize) -> String {
    let is_head_final = (1..).zip(&tree.heads).all(|(unit, &head)| head == 0 || head > unit);
    if sentence.bunsetsu.is_some() && is_head_final {
        return staircase(sentence, tree);
    }
    let layout = Layout::new(sentence, tree);
    if layout.width <= width { arcs(&layout) } else { outline(sentence, tree) }
}

fn arcs(layout: &Layout) -> String {
    let mut canvas = Canvas::default();
    let top = usize::from(layout.roots.iter().any(|(_, label)| !label.is_empty()));
    let arrows = top + layout.levels;
    for arc in &layout.arcs {
        let y = arrows - arc.level;
        canvas.across(y, arc.from, arc.to);
        canvas.down(arc.from, y, arrows);
        canvas.down(arc.to, y, arrows);
        canvas.text(centred(arc.label, (arc.from + arc.to) / 2), y, arc.label);
    }
    for &(x, label) in &layout.roots {
        canvas.down(x, 0, arrows);
        if !label.is_empty() {
            canvas.text(centred(label, x), 0, label);
        }
    }
    for word in &layout.words {
        canvas.text(word.middle, arrows, "▼");
        canvas.text(centred(&word.text, word.middle), arrows + 1, &word.text);
        if !word.tag.is_empty() {
            canvas.text(centred(word.tag, word.middle), arrows + 2, word.tag);
        }
    }
    canvas.finish()
}

/// One unit a row, indented by its depth, hanging from a line that runs through its head's row.
fn outline(sentence: &Sentence, tree: &DependencyTree) -> String {
    let heads = &tree.heads;
    let column = |unit: usize| {
        let above = |&unit: &usize| Some(heads[unit - 1]).filter(|&head| head != 0);
        2 * std::iter::successors(Some(unit), above).take(heads.len()).count() - 1
    };
    let mut canvas = Canvas::default();
    for (y, &head) in heads.iter().enumerate() {
        let x = if head == 0 { 0 } else { column(head) };
        canvas.across(y, x, column(y + 1));
        canvas.down(x, y, head.checked_sub(1).unwrap_or(y));
    }
    for y in 0..heads.len() {
        let notes = [layout::tag(sentence, y), tree.label(y).unwrap_or_default()];
        let mut text = sentence.unit_text(y).into_owned();
        notes.iter().filter(|note| !note.is_empty()).for_each(|note| text.extend(["  ", note]));
        canvas.text(canvas.line_end(y) + 1, y, &text);
    }
    canvas.finish()
}

/// Each bunsetsu ends a step further right than the last, under the line from its modifiers.
fn staircase(sentence: &Sentence, tree: &DependencyTree) -> String {
    let texts: Vec<_> = (0..tree.heads.len()).map(|index| sentence.unit_text(index)).collect();
    let margin = texts.iter().enumerate().map(|(y, text)| text.width().saturating_sub(2 * y));
    let margin = margin.max().unwrap_or(0);
    let end = |y: usize| margin + 2 * y;
    let mut canvas = Canvas::default();
    for (y, (text, &head)) in texts.iter().zip(&tree.heads).enumerate() {
        canvas.text(end(y) - text.width(), y, text);
        if head != 0 {
            canvas.across(y, end(y), end(head - 1) - 1);
            canvas.down(end(head - 1) - 1, y, head - 1);
        }
    }
    let labels_at = end(texts.len());
    for y in (0..texts.len()).filter(|&y| tree.heads[y] != 0) {
        tree.label(y).into_iter().for_each(|label| canvas.text(labels_at, y, label));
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
