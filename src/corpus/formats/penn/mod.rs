//! Reads bracketed sentences: Penn Treebank files, their relatives, and brackets with no labels.
//!
//! ```text
//! ( (S (NP (NNS dogs)) (VP (VBP bark))) )      labelled, with a bracket round each tag
//! (S (NP dogs/NNS) (VP bark/VBP))              labelled, with slashed tags
//! (the dogs) bark                              unlabelled, and only partly bracketed
//! ```
//!
//! One tree cannot tell which of these it is: `(NP dogs)` might be two words. So a file is read
//! twice. `items` cuts it into sentences, the sentences together decide its `style`, and then each
//! becomes a [`Tree`] without its traces.

mod items;
mod style;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::corpus::treebank::Tree;
use crate::text::{Diagnostic, Place, Source};
use items::{for_each_item, is_comment, is_mark_up};
use style::Style;

/// The trees of one file or several, with the places where they stand.
pub struct Treebank {
    pub trees: Vec<Tree>,
    /// For each tree, the text that it was read from.
    texts: Vec<Place>,
}

impl Treebank {
    /// Reads all the trees of a text. `labelled` says whether the first name in a bracket is its
    /// label; with `None` that is told from the text.
    pub fn read(source: Source, labelled: Option<bool>) -> Result<Treebank, Diagnostic> {
        let source = Arc::new(source);
        let style = Style::of(&source, labelled)?;

        let mut trees = Vec::new();
        let mut texts = Vec::new();
        for_each_item(&source, &mut |tokens, range_byte| {
            let tree = style.tree(tokens);
            // A tree of remarks or traces alone is no sentence, but `()` stands for one.
            let is_placeholder = tokens.iter().all(|token| token.name().is_none());
            if !tree.leaves.is_empty() || is_placeholder {
                trees.push(tree);
                texts.push(Place { source: source.clone(), range_byte });
            }
        })?;

        if trees.is_empty() {
            return Err(Diagnostic::error(format!("{} has no sentences", source.name)));
        }
        Ok(Treebank { trees, texts })
    }

    /// Adds the trees of another file.
    pub fn append(&mut self, other: Treebank) {
        self.trees.extend(other.trees);
        self.texts.extend(other.texts);
    }

    /// The name of the first file.
    pub fn name(&self) -> &str {
        &self.texts[0].source.name
    }

    /// The first line of the tree with this index.
    pub fn place(&self, tree: usize) -> Place {
        let Place { source, range_byte: range } = &self.texts[tree];
        let len_byte = source.text[range.clone()].find('\n').unwrap_or(range.len());
        Place { source: source.clone(), range_byte: range.start..range.start + len_byte }
    }

    /// For each line of a file that has one tree a line, the index of its tree, or `None` if the
    /// line is blank.
    pub fn by_line(&self) -> Vec<Option<usize>> {
        let text = &self.texts[0].source.text;
        let blank_lines = |between: &str| {
            let lines = between.split_inclusive('\n');
            vec![None; lines.filter(|line| line.ends_with('\n') && line.trim().is_empty()).count()]
        };

        let mut lines = Vec::new();
        let mut end = 0;
        for (index, Place { range_byte, .. }) in self.texts.iter().enumerate() {
            lines.extend(blank_lines(text.get(end..range_byte.start).unwrap_or_default()));
            lines.push(Some(index));
            end = range_byte.end;
        }
        lines.extend(blank_lines(text.get(end..).unwrap_or_default()));
        lines
    }
}

/// Whether a text is a file of trees rather than a grammar.
pub fn looks_like_trees(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !is_comment(line) && !is_mark_up(line));
    first.is_some_and(|line| line.starts_with(['(', '<']) && !line.ends_with('.'))
}

/// The treebank that a test has written out.
#[cfg(test)]
pub fn treebank(text: &str) -> Treebank {
    Treebank::read(Source::new("test", text), None).unwrap()
}
