//! The training sentences as forests. Those that do not fit in memory are parsed again each time.

use std::sync::Arc;

use super::agreement::Agreement;
use super::{Observer, Parameters};
use crate::chart::{Parser, Settings};
use crate::corpus::formats::penn::Treebank;
use crate::corpus::{InputFormat, Sentence};
use crate::forest::{Edge, Forest, Inside, NoSum};
use crate::grammar::Grammar;
use crate::text::Diagnostic;

/// The most edges that are kept, at about 50 bytes each.
const MAX_KEPT_EDGES: usize = 10_000_000;

pub struct Example {
    /// Its edges' weights leave out those that are learned.
    pub forest: Forest,
    pub agreement: Agreement,
}

impl Example {
    pub fn edge_weight(&self, edge: usize, parameters: &Parameters, log_weights: &[f64]) -> f64 {
        let edge = &self.forest.edges[edge];
        edge.log_weight + parameters.of_rule(edge.rule).map_or(0.0, |at| log_weights[at])
    }

    /// The log of the summed weights of all parses, or of the gold ones. Adds to `counts` how
    /// often each parameter is expected in them, times `sign`.
    pub fn expect(
        &self,
        (parameters, log_weights): (&Parameters, &[f64]),
        only_gold: bool,
        (counts, sign): (&mut [f64], f64),
    ) -> Result<f64, NoSum> {
        let weight = |(edge, &is_gold): (usize, &bool)| match is_gold || !only_gold {
            true => self.edge_weight(edge, parameters, log_weights),
            false => f64::NEG_INFINITY,
        };
        let weights = self.agreement.is_gold.iter().enumerate().map(weight).collect();
        let inside = Inside::with(&self.forest, weights)?;
        for (edge, count) in self.forest.edges.iter().zip(inside.expected_counts()?) {
            parameters.of_rule(edge.rule).inspect(|&at| counts[at] += sign * count);
        }
        Ok(inside.log_total())
    }
}

pub struct Examples<'a> {
    pub parameters: &'a Parameters,
    treebank: &'a Treebank,
    parser: Parser,
    /// The sentences that have a parse, each by its index in the treebank.
    usable: Vec<(usize, Option<Example>)>,
    /// The sentences that have none, each with its first unknown word, if any.
    pub unparsed: Vec<(usize, Option<String>)>,
    /// Those whose parses all lack some bracket.
    pub partial: Vec<usize>,
    /// Whether the brackets rule out any parse at all.
    pub is_informative: bool,
    has_cycles: bool,
}

impl<'a> Examples<'a> {
    pub fn new(
        (grammar, settings): (&Arc<Grammar>, Settings),
        parameters: &'a Parameters,
        treebank: &'a Treebank,
        observer: &dyn Observer,
    ) -> Result<Examples<'a>, Diagnostic> {
        let mut examples = Examples {
            parameters,
            treebank,
            parser: Parser::new(grammar, settings)?,
            usable: Vec::new(),
            unparsed: Vec::new(),
            partial: Vec::new(),
            is_informative: false,
            has_cycles: false,
        };
        let mut edges = 0;
        for index in 0..treebank.trees.len() {
            if let Some(example) = parse(&mut examples.parser, parameters, treebank, index)? {
                examples.partial.extend(example.agreement.is_partial.then_some(index));
                examples.is_informative |= example.agreement.is_gold.contains(&false);
                examples.has_cycles |= !example.forest.cycles.is_empty();
                edges += example.forest.edges.len();
                examples.usable.push((index, (edges <= MAX_KEPT_EDGES).then_some(example)));
            } else {
                let lattice = examples.parser.lattice();
                let unknown = lattice.words.iter().find(|word| !word.is_known);
                examples.unparsed.push((index, unknown.map(|word| lattice.text(word).to_owned())));
            }
            observer.sentence(index + 1, treebank.trees.len());
        }
        Ok(examples)
    }

    pub fn count(&self) -> usize {
        self.usable.len()
    }

    /// The grammar's own weights. If a forest has a cycle, they are normalised, so that it loses weight.
    pub fn starting_weights(&self) -> Vec<f64> {
        let initial = self.parameters.initial.clone();
        if self.has_cycles { self.parameters.normalized(initial) } else { initial }
    }

    /// An error is placed at the sentence that it arose from.
    pub fn for_each(
        &mut self,
        observer: &dyn Observer,
        mut visit: impl FnMut(&Example) -> Result<(), NoSum>,
    ) -> Result<(), Diagnostic> {
        for (done, (index, kept)) in self.usable.iter().enumerate() {
            let fresh = match kept {
                Some(_) => None,
                None => parse(&mut self.parser, self.parameters, self.treebank, *index)?,
            };
            if let Some(example) = kept.as_ref().or(fresh.as_ref()) {
                visit(example).map_err(|why| {
                    let error = why.diagnostic(self.parser.grammar(), &example.forest);
                    error.label(self.treebank.place(*index), "in this sentence")
                })?;
            }
            observer.sentence(done + 1, self.usable.len());
        }
        Ok(())
    }
}

/// `None` if the sentence has no parse of any weight.
fn parse(
    parser: &mut Parser,
    parameters: &Parameters,
    treebank: &Treebank,
    index: usize,
) -> Result<Option<Example>, Diagnostic> {
    let (grammar, tree) = (parser.grammar().clone(), &treebank.trees[index]);
    let words = || tree.leaves.iter().map(|leaf| leaf.word.name());
    let mut sentence = Sentence::of_words(words());
    // A plain line may be ordinary text, with a capital and a full stop.
    let is_plain = tree.phrases.is_empty() && tree.leaves.iter().all(|leaf| leaf.tag.is_none());
    if is_plain && !words().all(|word| grammar.vocabulary.knows(word)) {
        sentence = Sentence::of_line(&sentence.text, InputFormat::Text);
    }
    let lattice = sentence.lattice(&grammar).map_err(|mut errors| errors.swap_remove(0));
    let parsed = lattice.and_then(|lattice| parser.parse(lattice));
    parsed.map_err(|error| error.label(treebank.place(index), "in this sentence"))?;

    let forest = parser.forest();
    let unlearned = |edge: &Edge| {
        let learned = parameters.of_rule(edge.rule).map_or(0.0, |at| parameters.initial[at]);
        Edge { log_weight: edge.log_weight - learned, ..edge.clone() }
    };
    let edges = forest.edges.iter().map(unlearned).collect();
    let forest = Forest { nodes: forest.nodes.clone(), edges, cycles: forest.cycles.clone() };
    if forest.root().is_none() {
        return Ok(None);
    }
    let example = Example { agreement: Agreement::new(&grammar, &forest, tree), forest };
    let has_zeros = example.forest.edges.iter().any(|edge| !edge.log_weight.is_finite());
    let gold_weight = || {
        let counts = &mut vec![0.0; parameters.initial.len()];
        example.expect((parameters, &parameters.initial), true, (counts, 1.0))
    };
    Ok((!has_zeros || gold_weight() != Ok(f64::NEG_INFINITY)).then_some(example))
}
