//! Candidates from the goal solver, for the grammars that the chart cannot run on many sentences at
//! once: those with side effects, variable bodies, or clauses as categories.
//!
//! For three words, the goal is `phrase(s, [A, B, C])`. Each solution is a *pattern* such as
//! `[the, B, sleeps]`, in which a word that is left unbound can be any letter.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::alphabet::{Alphabet, Leaf, LetterId};
use super::language::{Edge, Language, NodeId};
use crate::chart::{ChartHost, Parser};
use crate::logic::Machine;
use crate::term::{Heap, Symbol, Tag, Term};
use crate::text::{Diagnostic, Exhausted};

/// About the memory that one word of one pattern comes to take.
const BYTES_PER_WORD: usize = 128;
const BYTES_PER_MB: usize = 1 << 20;

/// One word of a pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Word {
    Any,
    Letter(LetterId),
}

/// The candidates of one length that the first `max_solutions` solutions give. `parser` supplies
/// the grammar, the start category and the limits.
pub fn language(
    parser: &Parser,
    alphabet: &Alphabet,
    length: usize,
    max_solutions: usize,
) -> Result<Language, Diagnostic> {
    let patterns = patterns(parser, alphabet, length, max_solutions)?;
    let mut language = Language::new(length);
    if patterns.is_empty() {
        return Ok(language);
    }

    let mut positions = Vec::new();
    for position in 0..length as u32 {
        positions.push(PositionNodes::add(&mut language, alphabet, position));
    }

    // A pattern is a chain of nodes, each of which adds one word to the node before it.
    let mut root_edges = Vec::new();
    for pattern in patterns {
        let mut chain = None;
        for (nodes, word) in positions.iter().zip(pattern) {
            let edge = Edge::new(chain.into_iter().chain([nodes.of(word)]));
            chain = Some(language.add_inner([edge]));
        }
        root_edges.push(Edge::new(chain));
    }
    language.add_inner(root_edges);
    Ok(language)
}

/// Solves `phrase/2`, and keeps the different solutions.
fn patterns(
    parser: &Parser,
    alphabet: &Alphabet,
    length: usize,
    max_solutions: usize,
) -> Result<BTreeSet<Vec<Word>>, Diagnostic> {
    let grammar = parser.grammar();
    let settings = parser.settings();
    let limits = &settings.limits;
    let mut machine = Machine::new(limits.clone());
    machine.heap = grammar.new_heap();
    machine.database = grammar.database.clone();

    let heap = &mut machine.heap;
    let start = parser.start();
    let nonterminal = grammar.nonterminal(start.nonterminal);
    let category = nonterminal.instantiate(&start.description, heap, &mut Vec::new());
    let words: Vec<Term> = (0..length).map(|_| heap.new_variable()).collect();
    let body = nonterminal.as_body(heap, category);
    let list = heap.new_list(&words, Term::NIL);
    let goal = heap.new_compound(Symbol::new("phrase"), &[body, list]);

    let max_bytes = limits.memory_mb.saturating_mul(BYTES_PER_MB);
    let max_patterns = max_bytes / (BYTES_PER_WORD * (length + 1));
    let mut patterns = BTreeSet::new();
    let mut solutions = 0;
    let mut keep = |heap: &mut Heap| {
        if let Some(pattern) = read_pattern(heap, &words, alphabet) {
            patterns.insert(pattern);
        }
        solutions += 1;
        if solutions < max_solutions && patterns.len() < max_patterns {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let host = ChartHost::new(grammar, settings.clone());
    if let Err(stop) = machine.solve(grammar.program(), &host, goal, &mut keep) {
        return Err(stop.diagnostic(grammar.program(), &grammar.sources, limits));
    }

    if patterns.len() >= max_patterns {
        return Err(Exhausted::Memory.diagnostic(limits));
    }
    Ok(patterns)
}

/// What a solution has made of `words`. It is `None` if one of them is bound to no letter.
fn read_pattern(heap: &Heap, words: &[Term], alphabet: &Alphabet) -> Option<Vec<Word>> {
    let read_word = |&word: &Term| {
        let word = heap.dereference(word);
        if word.is(Tag::Variable) { Some(Word::Any) } else { alphabet.find(word).map(Word::Letter) }
    };
    words.iter().map(read_word).collect()
}

/// The nodes for the words that can stand at one position, which all patterns share.
struct PositionNodes {
    /// A leaf for each letter of the alphabet.
    leaves: Vec<NodeId>,
    /// A choice among all of those.
    any: NodeId,
}

impl PositionNodes {
    fn add(language: &mut Language, alphabet: &Alphabet, position: u32) -> PositionNodes {
        let mut leaves = Vec::new();
        for letter in alphabet.ids() {
            leaves.push(language.add_leaf(Leaf { position, letter, log_weight: 0.0 }));
        }
        let any = language.add_inner(leaves.iter().map(|&leaf| Edge::new([leaf])));
        PositionNodes { leaves, any }
    }

    fn of(&self, word: Word) -> NodeId {
        match word {
            Word::Any => self.any,
            Word::Letter(letter) => self.leaves[letter.index()],
        }
    }
}
