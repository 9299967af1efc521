//! Constituency trees as treebanks hold them.
//!
//! A tree is flat: a list of leaves, and a list of phrases that each cover a range of leaves. So
//! nothing that handles one recurses, and brackets are compared as plain ranges.
//! `(S (NP (DT the) (NN dog)) (VP (VBZ barks)))` is:
//!
//! ```text
//! leaves     the/DT  dog/NN  barks/VBZ
//! phrases    S 0..3  NP 0..2  VP 2..3
//! ```

use std::fmt;
use std::ops::Range;

use crate::term::Symbol;

/// The label under which a phrase that has none is written.
pub const NO_LABEL: &str = "X";

/// A word, with its part of speech if the treebank gives one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    pub word: Symbol,
    pub tag: Option<Symbol>,
}

/// A node above the tags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    /// The label as it was written, with its function tags.
    pub label: Option<Symbol>,
    /// The leaves that the phrase covers. There is at least one.
    pub leaves: Range<usize>,
}

/// A sentence with its brackets, which may be partial. With no leaves, it stands for "no parse".
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub leaves: Vec<Leaf>,
    /// The phrases in the order in which their brackets open.
    pub phrases: Vec<Phrase>,
}

/// An index into a tree's leaves or phrases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Daughter {
    Leaf(usize),
    Phrase(usize),
}

/// What a reader of the written tree meets, from left to right.
enum Event {
    /// A leaf, or the opening bracket of a phrase.
    Start(Daughter),
    /// The closing bracket of a phrase.
    Close,
}

impl Tree {
    /// The daughters of each phrase.
    pub fn daughters(&self) -> Vec<Vec<Daughter>> {
        let mut daughters = vec![Vec::new(); self.phrases.len()];
        let mut ancestors: Vec<usize> = Vec::new();
        for event in self.events() {
            let Event::Start(daughter) = event else {
                ancestors.pop();
                continue;
            };
            if let Some(&mother) = ancestors.last() {
                daughters[mother].push(daughter);
            }
            if let Daughter::Phrase(phrase) = daughter {
                ancestors.push(phrase);
            }
        }
        daughters
    }

    /// The phrases and leaves that have no mother.
    pub fn tops(&self) -> Vec<Daughter> {
        let mut tops = Vec::new();
        let mut depth = 0;
        for event in self.events() {
            let Event::Start(daughter) = event else {
                depth -= 1;
                continue;
            };
            if depth == 0 {
                tops.push(daughter);
            }
            if let Daughter::Phrase(_) = daughter {
                depth += 1;
            }
        }
        tops
    }

    /// The leaves that a daughter covers.
    pub fn span(&self, daughter: Daughter) -> Range<usize> {
        match daughter {
            Daughter::Leaf(leaf) => leaf..leaf + 1,
            Daughter::Phrase(phrase) => self.phrases[phrase].leaves.clone(),
        }
    }

    /// Whether the first phrase covers the sentence.
    pub fn is_rooted(&self) -> bool {
        self.phrases.first().is_some_and(|root| root.leaves == (0..self.leaves.len()))
    }

    /// The tree without the leaves whose indexes `keep` refuses, and without the phrases that this
    /// leaves empty.
    pub fn retain_leaves(&self, keep: impl Fn(usize) -> bool) -> Tree {
        let mut leaves = Vec::with_capacity(self.leaves.len());
        let mut kept_before = vec![0];
        for (index, &leaf) in self.leaves.iter().enumerate() {
            if keep(index) {
                leaves.push(leaf);
            }
            kept_before.push(leaves.len());
        }

        let mut phrases = Vec::new();
        for phrase in &self.phrases {
            let kept = kept_before[phrase.leaves.start]..kept_before[phrase.leaves.end];
            if !kept.is_empty() {
                phrases.push(Phrase { label: phrase.label, leaves: kept });
            }
        }
        Tree { leaves, phrases }
    }

    fn events(&self) -> Vec<Event> {
        let mut events = Vec::with_capacity(self.leaves.len() + 2 * self.phrases.len());
        let mut phrases = self.phrases.iter().enumerate().peekable();
        let mut open_ends = Vec::new();
        for leaf in 0..self.leaves.len() {
            while let Some((index, phrase)) = phrases.next_if(|(_, next)| next.leaves.start == leaf)
            {
                open_ends.push(phrase.leaves.end);
                events.push(Event::Start(Daughter::Phrase(index)));
            }
            events.push(Event::Start(Daughter::Leaf(leaf)));
            while open_ends.last() == Some(&(leaf + 1)) {
                open_ends.pop();
                events.push(Event::Close);
            }
        }
        events
    }
}

/// Writes the tree in the Penn Treebank's style, on one line.
impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.leaves.is_empty() {
            return out.write_str("()");
        }
        let mut space = "";
        for event in self.events() {
            match event {
                Event::Start(Daughter::Phrase(index)) => {
                    let label = self.phrases[index].label.map_or(NO_LABEL, Symbol::name);
                    write!(out, "{space}({}", escape(label))?;
                }
                Event::Start(Daughter::Leaf(index)) => {
                    let word = escape(self.leaves[index].word.name());
                    match self.leaves[index].tag {
                        Some(tag) => write!(out, "{space}({} {word})", escape(tag.name()))?,
                        None => write!(out, "{space}{word}")?,
                    }
                }
                Event::Close => out.write_str(")")?,
            }
            space = " ";
        }
        Ok(())
    }
}

/// A word as the Penn Treebank spells it, with names in place of round brackets.
pub fn escape(word: &str) -> String {
    word.replace('(', "-LRB-").replace(')', "-RRB-")
}

/// Whether a label only says "this is the sentence".
pub fn is_root_label(label: &str) -> bool {
    matches!(label, "ROOT" | "TOP" | "S1" | "VROOT")
}

/// A label's category and function tags, without its indices: `NP-SBJ-1` gives `NP` and `SBJ`.
pub fn split_label(label: &str) -> (&str, impl Iterator<Item = &str>) {
    // In Keyaki, `;` or `{` starts a remark.
    let label = up_to(label, &[';', '{']);
    let category = up_to(label, &['-', '=']);
    let parts = label[category.len()..].split(['-', '=']);
    (category, parts.filter(|part| !part.bytes().all(|byte| byte.is_ascii_digit())))
}

/// The text before the first of `marks`. A text that starts with one, as `-LRB-` does, stays whole.
fn up_to<'a>(text: &'a str, marks: &[char]) -> &'a str {
    match text.find(marks) {
        Some(end) if end > 0 => &text[..end],
        _ => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_lose_indices_and_remarks() {
        let parts = |label| {
            let (category, functions) = split_label(label);
            [category].into_iter().chain(functions).collect::<Vec<_>>()
        };
        assert_eq!(parts("NP-SBJ-1"), ["NP", "SBJ"]);
        assert_eq!(parts("PP-LOC-PRD=2"), ["PP", "LOC", "PRD"]);
        assert_eq!(parts("NP;*OB1*"), ["NP"]);
        assert_eq!(parts("-LRB-"), ["-LRB-"]);
        assert_eq!(parts(";"), [";"]);
    }
}
