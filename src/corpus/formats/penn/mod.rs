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

use std::ops::Range;
use std::sync::Arc;

use crate::corpus::treebank::Tree;
use crate::text::{Diagnostic, Place, Source};
use items::{for_each_item, is_comment};
use style::Style;

/// The trees of a file, with the places where they stand.
pub struct Treebank {
    pub trees: Vec<Tree>,
    source: Arc<Source>,
    ranges_byte: Vec<Range<usize>>,
}

impl Treebank {
    /// Reads all the trees of a text. `labelled` says whether the first name in a bracket is its
    /// label; with `None` that is told from the text.
    pub fn read(source: Source, labelled: Option<bool>) -> Result<Treebank, Diagnostic> {
        let source = Arc::new(source);
        let style = Style::of(&source, labelled)?;

        let mut trees = Vec::new();
        let mut ranges_byte = Vec::new();
        for_each_item(&source, &mut |tokens, range_byte| {
            let tree = style.tree(tokens);
            // A tree of remarks or traces alone is no sentence, but `()` stands for one.
            let is_placeholder = tokens.iter().all(|token| token.name().is_none());
            if !tree.leaves.is_empty() || is_placeholder {
                trees.push(tree);
                ranges_byte.push(range_byte);
            }
        })?;

        if trees.is_empty() {
            return Err(Diagnostic::error(format!("{} has no sentences", source.name)));
        }
        Ok(Treebank { trees, source, ranges_byte })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The first line of the tree with this index.
    pub fn place(&self, tree: usize) -> Place {
        let range = self.ranges_byte[tree].clone();
        let len_byte = self.source.text[range.clone()].find('\n').unwrap_or(range.len());
        Place { source: self.source.clone(), range_byte: range.start..range.start + len_byte }
    }
}

/// Whether a text is a file of trees rather than a grammar.
pub fn looks_like_trees(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !is_comment(line));
    first.is_some_and(|line| line.starts_with('(') && !line.ends_with('.'))
}

/// The treebank that a test has written out.
#[cfg(test)]
pub fn treebank(text: &str) -> Treebank {
    Treebank::read(Source::new("test", text), None).unwrap()
}
