//! Listing the sentences of a language, each once, in the order of the alphabet.
//!
//! The listing goes by prefixes, not by derivations, so a sentence costs the same however many
//! parses it has. For a given prefix, one pass up the nodes finds those that agree with it, and one
//! pass down collects the letters below them. Each of those letters is part of some sentence with
//! that prefix, so the search never meets a dead end.

use std::sync::Arc;

use super::alphabet::LetterId;
use super::language::{Edge, Language, Node};
use crate::text::SharedSort;

/// For each position, the letters that it has in the sentences with a certain prefix, in order.
type Continuations = Vec<Vec<LetterId>>;

/// How one letter of the present sentence was chosen.
struct Choice {
    /// What could follow the letters before it.
    continuations: Arc<Continuations>,
    /// Which of the letters that were possible at its position it is.
    index: usize,
}

/// A walk through the sentences of a language.
pub struct Listing {
    language: Language,
    /// The letters that have been chosen so far.
    prefix: Vec<LetterId>,
    /// One choice for each letter of `prefix`.
    choices: Vec<Choice>,
    has_begun: bool,
}

impl Listing {
    pub fn new(language: Language) -> Listing {
        Listing { language, prefix: Vec::new(), choices: Vec::new(), has_begun: false }
    }

    pub fn next_sentence(&mut self) -> Option<&[LetterId]> {
        let has_prefix = if self.has_begun { self.advance() } else { !self.language.is_empty() };
        self.has_begun = true;
        if !has_prefix {
            return None;
        }

        while self.prefix.len() < self.language.length() {
            let position = self.prefix.len();
            let continuations = match self.choices.last() {
                // A letter that had no rival rules nothing out.
                Some(last) if last.continuations[position - 1].len() == 1 => {
                    last.continuations.clone()
                }
                _ => Arc::new(continuations(&self.language, &self.prefix)),
            };
            self.prefix.push(*continuations[position].first()?);
            self.choices.push(Choice { continuations, index: 0 });
        }
        Some(&self.prefix)
    }

    /// Drops letters from the end until one can be replaced by a later letter, and replaces it.
    /// Returns whether there was one.
    fn advance(&mut self) -> bool {
        while let Some(mut choice) = self.choices.pop() {
            self.prefix.pop();
            choice.index += 1;
            if let Some(&letter) = choice.continuations[self.prefix.len()].get(choice.index) {
                self.prefix.push(letter);
                self.choices.push(choice);
                return true;
            }
        }
        false
    }
}

/// The letters of the sentences that begin with `prefix`.
fn continuations(language: &Language, prefix: &[LetterId]) -> Continuations {
    let agrees = agreeing_nodes(language, prefix);
    let mut letters = vec![Vec::new(); language.length()];
    let mut is_seen = vec![false; language.node_count()];
    let mut todo = Vec::from_iter(language.root());

    while let Some(id) = todo.pop() {
        match language.node(id) {
            Node::Leaf(leaf) => letters[leaf.position as usize].push(leaf.letter),
            Node::Inner(edges) => {
                let agreeing = edges.iter().filter(|edge| tails_agree(edge, &agrees));
                for tail in agreeing.flat_map(Edge::tails) {
                    if !is_seen[tail.index()] {
                        is_seen[tail.index()] = true;
                        todo.push(tail);
                    }
                }
            }
        }
    }

    for at_position in &mut letters {
        at_position.shared_sort();
        at_position.dedup();
    }
    letters
}

/// For each node, whether it can be made without a leaf that contradicts `prefix`.
fn agreeing_nodes(language: &Language, prefix: &[LetterId]) -> Vec<bool> {
    let mut agrees = vec![false; language.node_count()];
    loop {
        let mut has_changed = false;
        for id in language.ids() {
            let now = match language.node(id) {
                Node::Leaf(leaf) => {
                    prefix.get(leaf.position as usize).is_none_or(|&given| given == leaf.letter)
                }
                Node::Inner(edges) => edges.iter().any(|edge| tails_agree(edge, &agrees)),
            };
            has_changed |= agrees[id.index()] != now;
            agrees[id.index()] = now;
        }
        if !has_changed || !language.has_cycles() {
            return agrees;
        }
    }
}

fn tails_agree(edge: &Edge, agrees: &[bool]) -> bool {
    edge.tails().all(|tail| agrees[tail.index()])
}
