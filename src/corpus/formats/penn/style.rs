//! The conventions by which a file writes its trees: how they are recognised, and how an item is
//! read under them.
//!
//! Two kinds of node are left out of a tree. A *trace* is a leaf that is not pronounced, such as
//! `(-NONE- *T*-1)`. A *remark* is a node about the sentence, such as Keyaki's `(ID 1;JP)`.

use std::sync::Arc;

use super::items::{Token, for_each_item};
use crate::corpus::treebank::{Leaf, Phrase, Tree};
use crate::term::Symbol;
use crate::text::{Diagnostic, Source};

/// The Penn Treebank's tag for a trace.
const TRACE_TAG: &str = "-NONE-";

/// How a file writes its trees.
pub struct Style {
    /// Whether the first name in a bracket is its label.
    is_labelled: bool,
    /// Whether every leaf is `word/TAG`.
    has_slashed_tags: bool,
    /// Whether traces are known by their first letter, `*`, and not by [`TRACE_TAG`].
    has_starred_traces: bool,
}

impl Style {
    /// Tells the style from all the items of a file. `labelled` overrules what they show of labels.
    pub fn of(source: &Arc<Source>, labelled: Option<bool>) -> Result<Style, Diagnostic> {
        let mut evidence = Evidence::default();
        for_each_item(source, &mut |tokens, _| evidence.add_item(tokens))?;

        // A few odd trees do not make a treebank unlabelled, but a quarter of them do.
        let is_mostly_labelled = evidence.unlabelled_items * 4 < evidence.items;
        let is_labelled = labelled.unwrap_or(evidence.has_plain_first_name && is_mostly_labelled);
        let has_plain_word =
            evidence.has_plain_later_name || (evidence.has_plain_first_name && !is_labelled);
        Ok(Style {
            is_labelled,
            has_slashed_tags: !has_plain_word,
            has_starred_traces: evidence.has_trace_or_remark && !evidence.has_trace_tag,
        })
    }

    /// Reads the tokens of an item.
    pub fn tree(&self, tokens: &[Token]) -> Tree {
        let mut tree = Tree::default();
        let mut open_phrases = Vec::new();
        let mut rest = tokens;
        loop {
            rest = match rest {
                [] => break,
                [Token::Open, Token::Name(tag), Token::Name(word), Token::Close, after @ ..]
                    if self.is_labelled && (!self.has_slashed_tags || is_remark(tag)) =>
                {
                    self.add_leaf(&mut tree, word, Some(tag));
                    after
                }
                [Token::Open, Token::Name(label), after @ ..] if self.is_labelled => {
                    open_phrases.push(open_phrase(&mut tree, Some(Symbol::new(label))));
                    after
                }
                [Token::Open, after @ ..] => {
                    open_phrases.push(open_phrase(&mut tree, None));
                    after
                }
                [Token::Close, after @ ..] => {
                    if let Some(index) = open_phrases.pop() {
                        close_phrase(&mut tree, index);
                    }
                    after
                }
                [Token::Name(name), after @ ..] => {
                    match split_slashed(name) {
                        Some((word, tag)) if self.has_slashed_tags => {
                            self.add_leaf(&mut tree, &word.replace("\\/", "/"), Some(tag));
                        }
                        _ => self.add_leaf(&mut tree, name, None),
                    }
                    after
                }
            };
        }
        tree.phrases.retain(|phrase| !phrase.leaves.is_empty());
        tree
    }

    /// Adds a leaf, unless it is a trace or a remark.
    fn add_leaf(&self, tree: &mut Tree, word: &str, tag: Option<&str>) {
        let is_trace = tag == Some(TRACE_TAG) || (self.has_starred_traces && word.starts_with('*'));
        if !is_trace && !tag.is_some_and(is_remark) {
            tree.leaves.push(Leaf { word: Symbol::new(word), tag: tag.map(Symbol::new) });
        }
    }
}

/// Starts a phrase at the next leaf, and gives its index.
fn open_phrase(tree: &mut Tree, label: Option<Symbol>) -> usize {
    let start = tree.leaves.len();
    tree.phrases.push(Phrase { label, leaves: start..start });
    tree.phrases.len() - 1
}

/// Ends a phrase after the last leaf. A remark is removed with all that is in it.
fn close_phrase(tree: &mut Tree, index: usize) {
    let phrase = &mut tree.phrases[index];
    if phrase.label.is_some_and(|label| is_remark(label.name())) {
        tree.leaves.truncate(phrase.leaves.start);
        tree.phrases.truncate(index);
    } else {
        phrase.leaves.end = tree.leaves.len();
    }
}

/// What the items of a file have shown about its style. A *plain* name is one without a slashed
/// tag.
#[derive(Default)]
struct Evidence {
    /// The number of items, without those of two tokens, such as `()`.
    items: usize,
    unlabelled_items: usize,
    /// Whether a plain name has stood first in a bracket, where it may be a label.
    has_plain_first_name: bool,
    /// Whether one has stood elsewhere, where it must be a word.
    has_plain_later_name: bool,
    has_trace_tag: bool,
    has_trace_or_remark: bool,
}

impl Evidence {
    fn add_item(&mut self, tokens: &[Token]) {
        if tokens.len() != 2 {
            self.items += 1;
        }
        if lacks_labels(tokens) {
            self.unlabelled_items += 1;
        }

        let mut previous = Token::Close;
        for &token in tokens {
            if let Token::Name(name) = token {
                self.add_name(name, previous);
            }
            previous = token;
        }
    }

    fn add_name(&mut self, name: &str, previous: Token) {
        let is_first = previous == Token::Open;
        let may_be_left_out = name.starts_with('*') || previous.name().is_some_and(is_remark);
        if !may_be_left_out && split_slashed(name).is_none() {
            self.has_plain_first_name |= is_first;
            self.has_plain_later_name |= !is_first;
        }
        self.has_trace_tag |= name.ends_with(TRACE_TAG);
        self.has_trace_or_remark |= is_named_trace(name) || (is_first && is_remark(name));
    }
}

/// Whether an item has something that a labelled tree never has.
fn lacks_labels(tokens: &[Token]) -> bool {
    let has_bare_root = tokens.get(1) == Some(&Token::Open);
    let mut phrases_under_bare_root = 0;
    let mut depth = 0;
    for index in 0..tokens.len() {
        match &tokens[index..] {
            // A word outside all brackets, or directly under a root without a label.
            [Token::Name(_), ..] if depth == 0 || (depth == 1 && has_bare_root) => return true,
            // A bracket with one name, which would be a label over nothing.
            [Token::Open, Token::Name(_), Token::Close, ..] => return true,
            // A second tree in the item.
            [Token::Open, ..] if depth == 0 && index > 0 => return true,
            // A bracket without a label, other than the root.
            [Token::Open, Token::Open, ..] if index > 0 => return true,
            [Token::Open, next, ..] => {
                if depth == 1 && has_bare_root && !next.name().is_some_and(is_remark) {
                    phrases_under_bare_root += 1;
                }
                depth += 1;
            }
            [Token::Close, ..] => depth -= 1,
            _ => {}
        }
    }

    // `( (S (NP ...) ...) (. .))` has labels, and `((a girl) (saw it))` has none.
    let is_capitals =
        |name: &str| name.starts_with(char::is_uppercase) && name.to_uppercase() == name;
    phrases_under_bare_root > 1 && !tokens[2].name().is_some_and(is_capitals)
}

/// Divides `word/TAG` into the word and the tag. `\/` is a slash in the word.
fn split_slashed(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('/')
        .filter(|(word, tag)| !word.is_empty() && !word.ends_with('\\') && !tag.is_empty())
}

fn is_remark(label: &str) -> bool {
    matches!(label, "ID" | "CODE")
}

fn is_named_trace(name: &str) -> bool {
    ["*T*", "*pro*", "*PRO*", "*ICH*"].iter().any(|trace| name.starts_with(trace))
}
