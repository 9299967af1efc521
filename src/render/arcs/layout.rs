//! Where words and arcs go when a sentence is set on one line, in a terminal or in a picture.
//!
//! The words are set from left to right, each as far from the earlier ones as the labels of the
//! arcs between them need. The arcs are then stacked from the shortest up.

use unicode_width::UnicodeWidthStr;

use crate::corpus::{DependencyTree, Sentence};
use crate::text::SharedSort;

/// The least distance between the middles of two words, which leaves room for an arc's two ends.
const MIN_WORD_DISTANCE: usize = 3;
/// The columns that an arc takes besides its label.
const ARC_CORNERS_WIDTH: usize = 2;

/// A link. Its ends are columns: it leaves beside its head's middle, and lands on its modifier's.
pub struct Arc<'a> {
    pub from: usize,
    pub to: usize,
    /// 1 for the lowest arcs. An arc is above all that it spans.
    pub level: usize,
    pub label: &'a str,
}

/// A unit of the sentence, centred on the column `middle`.
pub struct Word<'a> {
    pub text: String,
    pub tag: &'a str,
    pub middle: usize,
}

/// The line that comes down from the top to a word without a head.
pub struct Root<'a> {
    pub column: usize,
    pub label: &'a str,
}

/// A sentence with its arcs. An empty label or tag is none.
pub struct Layout<'a> {
    pub words: Vec<Word<'a>>,
    pub arcs: Vec<Arc<'a>>,
    pub roots: Vec<Root<'a>>,
    /// The level of the highest arc.
    pub level_count: usize,
    pub width: usize,
}

/// A link between two units, which are counted from 0.
struct Link<'a> {
    modifier: usize,
    head: usize,
    label: &'a str,
}

impl Link<'_> {
    fn left(&self) -> usize {
        self.modifier.min(self.head)
    }

    fn right(&self) -> usize {
        self.modifier.max(self.head)
    }
}

impl<'a> Layout<'a> {
    pub fn new(sentence: &'a Sentence, tree: &'a DependencyTree) -> Self {
        let mut links = Vec::new();
        for (modifier, head) in tree.heads.iter().enumerate() {
            if let Some(head) = head.checked_sub(1) {
                links.push(Link {
                    modifier,
                    head,
                    label: tree.label(modifier).unwrap_or_default(),
                });
            }
        }
        links.shared_sort_by_key(|link| link.right() - link.left());

        let mut layout = Layout {
            words: Vec::new(),
            arcs: Vec::new(),
            roots: Vec::new(),
            level_count: 0,
            width: 0,
        };
        layout.set_words(sentence, tree, &links);
        layout.stack_arcs(&links);
        layout
    }

    fn set_words(&mut self, sentence: &'a Sentence, tree: &'a DependencyTree, links: &[Link]) {
        let mut links_ending_at = vec![Vec::new(); tree.heads.len()];
        for link in links {
            links_ending_at[link.right()].push(link);
        }

        let mut first_free_column = 0;
        for (index, links) in links_ending_at.iter().enumerate() {
            let text = sentence.unit_text(index).into_owned();
            let tag = shown_tag(sentence, index);
            let is_root = tree.heads[index] == 0;
            let root_label = if is_root { tree.label(index).unwrap_or_default() } else { "" };
            let width = text.width().max(tag.width()).max(root_label.width()).max(1);

            let mut middle = first_free_column + (width - 1) / 2;
            if let Some(previous) = self.words.last() {
                middle = middle.max(previous.middle + MIN_WORD_DISTANCE);
            }
            for link in links {
                let arc_width = link.label.width() + ARC_CORNERS_WIDTH;
                middle = middle.max(self.words[link.left()].middle + arc_width);
            }

            self.width = middle + width / 2 + 1;
            first_free_column = self.width + 1;
            if is_root {
                self.roots.push(Root { column: middle, label: root_label });
            }
            self.words.push(Word { text, tag, middle });
        }
    }

    /// `links` has the shortest first.
    fn stack_arcs(&mut self, links: &[Link<'a>]) {
        // The level of the highest arc so far over the gap after each word.
        let mut gap_levels = vec![0; self.words.len()];
        for link in links {
            let spanned = &mut gap_levels[link.left()..link.right()];
            let level = spanned.iter().max().unwrap_or(&0) + 1;
            spanned.fill(level);

            let head = self.words[link.head].middle;
            let to = self.words[link.modifier].middle;
            let from = if to < head { head - 1 } else { head + 1 };
            self.arcs.push(Arc { from, to, level, label: link.label });
        }
        self.level_count = gap_levels.into_iter().max().unwrap_or(0);
    }
}

/// The column at which `text` starts if it is centred on `middle`.
pub fn centred(text: &str, middle: usize) -> usize {
    middle.saturating_sub(text.width().saturating_sub(1) / 2)
}

/// The tag to show with a unit: a word's own, and none for a bunsetsu.
pub fn shown_tag(sentence: &Sentence, index: usize) -> &str {
    if sentence.bunsetsu.is_some() { "" } else { sentence.tokens[index].tag() }
}
