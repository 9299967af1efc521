//! Where words and arcs go when a sentence is set on one line, in the terminal or in a picture.

use unicode_width::UnicodeWidthStr;

use crate::corpus::{DependencyTree, Sentence};

/// A link. Its ends are columns: it leaves beside its head's middle and lands on its modifier's.
pub struct Arc<'a> {
    pub from: usize,
    pub to: usize,
    /// 1 for the lowest arcs; an arc is above all that it spans.
    pub level: usize,
    pub label: &'a str,
}

pub struct Word<'a> {
    pub text: String,
    pub tag: &'a str,
    pub middle: usize,
}

pub struct Layout<'a> {
    pub words: Vec<Word<'a>>,
    pub arcs: Vec<Arc<'a>>,
    /// The column and the label of each root.
    pub roots: Vec<(usize, &'a str)>,
    pub levels: usize,
    pub width: usize,
}

/// The column at which `text` starts if it is centred on `middle`.
pub fn centred(text: &str, middle: usize) -> usize {
    middle.saturating_sub(text.width().saturating_sub(1) / 2)
}

/// The tag to show with a unit: a word's own, and none for a bunsetsu.
pub fn tag(sentence: &Sentence, index: usize) -> &str {
    if sentence.bunsetsu.is_some() { "" } else { sentence.tokens[index].tag() }
}

impl<'a> Layout<'a> {
    pub fn new(sentence: &'a Sentence, tree: &'a DependencyTree) -> Self {
        let label = |index| tree.label(index).unwrap_or_default();
        let mut links: Vec<(usize, usize)> = (tree.heads.iter().enumerate())
            .filter_map(|(modifier, head)| Some((modifier, head.checked_sub(1)?)))
            .collect();
        links.sort_by_key(|&(modifier, head)| modifier.abs_diff(head));

        // A word is as far from each earlier one as the label of an arc between them needs.
        let mut room = vec![Vec::new(); tree.heads.len()];
        for &(modifier, head) in &links {
            room[modifier.max(head)].push((modifier.min(head), label(modifier).width() + 2));
        }
        let (mut words, mut roots) = (Vec::<Word>::new(), Vec::new());
        let mut free = 0;
        for (index, room) in room.iter().enumerate() {
            let (text, tag) = (sentence.unit_text(index).into_owned(), tag(sentence, index));
            let root_label = if tree.heads[index] == 0 { label(index) } else { "" };
            let width = text.width().max(tag.width()).max(root_label.width()).max(1);
            let after_previous = words.last().map_or(0, |previous| previous.middle + 3);
            let middle = (room.iter().map(|&(earlier, room)| words[earlier].middle + room))
                .fold(after_previous.max(free + (width - 1) / 2), usize::max);
            free = middle + width / 2 + 2;
            if tree.heads[index] == 0 {
                roots.push((middle, root_label));
            }
            words.push(Word { text, tag, middle });
        }

        // The height of the arcs so far over the gap after each word.
        let mut heights = vec![0; words.len()];
        let arc = |(modifier, head): (usize, usize)| {
            let gaps = &mut heights[modifier.min(head)..modifier.max(head)];
            let level = gaps.iter().max().unwrap_or(&0) + 1;
            gaps.fill(level);
            let (head, to) = (words[head].middle, words[modifier].middle);
            let from = if to < head { head - 1 } else { head + 1 };
            Arc { from, to, level, label: label(modifier) }
        };
        let arcs = links.into_iter().map(arc).collect();
        let levels = heights.into_iter().max().unwrap_or(0);
        Layout { words, arcs, roots, levels, width: free.saturating_sub(1) }
    }
}
