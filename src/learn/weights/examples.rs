//! The training sentences as forests. Those that do not fit in memory are parsed again in each
//! pass.

use std::sync::Arc;

use super::example::Example;
use super::observer::Observer;
use super::parameters::Parameters;
use crate::chart::{Parser, Settings};
use crate::corpus::formats::penn::Treebank;
use crate::corpus::treebank::Tree;
use crate::corpus::{InputFormat, Sentence};
use crate::forest::NoSum;
use crate::grammar::Grammar;
use crate::learn::Progress;
use crate::text::Diagnostic;

/// The most edges that are kept, at about 50 bytes each.
const MAX_KEPT_EDGES: usize = 10_000_000;

/// A sentence that has a parse.
struct Usable {
    /// Its index in the treebank.
    tree: usize,
    /// Its forest, if there was room for that.
    kept: Option<Example>,
}

/// A sentence that has no parse.
pub struct Unparsed {
    /// Its index in the treebank.
    pub tree: usize,
    /// The first of its words that the grammar does not know.
    pub unknown_word: Option<String>,
}

/// A treebank that has been parsed with the grammar whose weights are learned.
pub struct Examples<'a> {
    parameters: Arc<Parameters>,
    treebank: &'a Treebank,
    parser: Parser,
    usable: Vec<Usable>,
    unparsed: Vec<Unparsed>,
    partial: Vec<usize>,
    is_informative: bool,
    has_cycles: bool,
}

impl<'a> Examples<'a> {
    /// Parses every sentence. The grammar must be one file in the language.
    pub fn new(
        grammar: &Arc<Grammar>,
        settings: Settings,
        treebank: &'a Treebank,
        observer: &mut dyn Observer,
    ) -> Result<Examples<'a>, Diagnostic> {
        let mut examples = Examples {
            parameters: Arc::new(Parameters::of(grammar)),
            treebank,
            parser: Parser::new(grammar, settings)?,
            usable: Vec::new(),
            unparsed: Vec::new(),
            partial: Vec::new(),
            is_informative: false,
            has_cycles: false,
        };

        let mut edge_count = 0;
        for tree in 0..treebank.trees.len() {
            if let Some(example) = examples.parse(tree)? {
                if example.agreement.is_partial {
                    examples.partial.push(tree);
                }
                examples.is_informative |= example.agreement.is_gold.contains(&false);
                examples.has_cycles |= !example.forest.cycles.is_empty();
                edge_count += example.forest.edges.len();
                let kept = (edge_count <= MAX_KEPT_EDGES).then_some(example);
                examples.usable.push(Usable { tree, kept });
            } else {
                let lattice = examples.parser.lattice();
                let unknown = lattice.words.iter().find(|word| !word.is_known);
                let unknown_word = unknown.map(|word| lattice.text(word).to_owned());
                examples.unparsed.push(Unparsed { tree, unknown_word });
            }
            observer.progress(Progress { done: tree + 1, total: treebank.trees.len() });
        }
        Ok(examples)
    }

    pub fn parameters(&self) -> Arc<Parameters> {
        self.parameters.clone()
    }

    /// The sentences that are left out.
    pub fn unparsed(&self) -> &[Unparsed] {
        &self.unparsed
    }

    /// The indexes of the sentences whose parses all lack some bracket.
    pub fn partial(&self) -> &[usize] {
        &self.partial
    }

    /// Whether the brackets rule out any parse at all.
    pub fn is_informative(&self) -> bool {
        self.is_informative
    }

    /// The grammar's own log weights. If a forest has a cycle they are normalised, so that the
    /// cycle loses weight each time round.
    pub(super) fn starting_weights(&self) -> Vec<f64> {
        let initial = self.parameters.initial().to_vec();
        if self.has_cycles { self.parameters.normalized(initial) } else { initial }
    }

    /// Makes one pass over the sentences. An error is given the place of the one that it arose
    /// from.
    pub(super) fn visit_all(
        &mut self,
        observer: &mut dyn Observer,
        visit: &mut dyn FnMut(&Example) -> Result<(), NoSum>,
    ) -> Result<(), Diagnostic> {
        let total = self.usable.len();
        for index in 0..total {
            let tree = self.usable[index].tree;
            let fresh = if self.usable[index].kept.is_none() { self.parse(tree)? } else { None };
            if let Some(example) = self.usable[index].kept.as_ref().or(fresh.as_ref())
                && let Err(no_sum) = visit(example)
            {
                let error = no_sum.diagnostic(self.parser.grammar(), &example.forest);
                return Err(error.label(self.treebank.place(tree), "in this sentence"));
            }
            observer.progress(Progress { done: index + 1, total });
        }
        Ok(())
    }

    /// `None` if the sentence has no parse of any weight.
    fn parse(&mut self, index: usize) -> Result<Option<Example>, Diagnostic> {
        let grammar = self.parser.grammar().clone();
        let tree = &self.treebank.trees[index];
        let placed =
            |error: Diagnostic| error.label(self.treebank.place(index), "in this sentence");

        let lattice = sentence(&grammar, tree).lattice(&grammar);
        let lattice = lattice.map_err(|mut errors| placed(errors.swap_remove(0)))?;
        self.parser.parse(lattice).map_err(placed)?;
        Ok(Example::new(&grammar, &self.parameters, self.parser.forest(), tree))
    }
}

/// A tree's leaves as a sentence. A line without brackets or tags may be ordinary text, with a
/// capital and a full stop, so it is cut again if the grammar does not know its words as they are.
fn sentence(grammar: &Grammar, tree: &Tree) -> Sentence {
    let words = || tree.leaves.iter().map(|leaf| leaf.word.name());
    let sentence = Sentence::of_words(words());
    let is_plain = tree.phrases.is_empty() && tree.leaves.iter().all(|leaf| leaf.tag.is_none());
    if is_plain && !words().all(|word| grammar.vocabulary.knows(word)) {
        return Sentence::of_line(&sentence.text, InputFormat::Text);
    }
    sentence
}
