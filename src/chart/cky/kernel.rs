//! The kernel as the rest of the crate sees it: a lattice goes in, and the best tree comes out.
//!
//! The CKY parser knows only numbers. This module looks the words of a lattice up in the lexicon,
//! and turns the numbers of the best derivation back into the grammar's rules and names.

use std::ops::Range;

use super::derivation::{DerivationNode, Seed};
use super::grammar::DenseGrammar;
use super::parser::{DenseParser, Effort};
use super::plain::{Lexicon, PlainGrammar};
use crate::corpus::{Lattice, Value, Word};
use crate::forest::{Tree, TreeBuilder};
use crate::grammar::{Grammar, Rule, RuleId, Step};
use crate::term::Term;
use crate::text::{Clock, Diagnostic, Limits};

/// With fewer weighted rules over categories than this, the chart is quick enough.
const MIN_WEIGHTED_RULES: usize = 500;

const BYTES_PER_MB: usize = 1 << 20;

/// A grammar in the form that CKY needs, together with one thread's table.
pub struct Kernel {
    dense: DenseGrammar,
    /// The compiled rule behind each plain rule.
    origins: Vec<RuleId>,
    lexicon: Lexicon,
    parser: DenseParser,
    /// See [`Effort::beam`].
    beam: Option<f32>,
}

/// What a [`Seed`] stands for: a word of the lattice, and the entry, if any, that gave its
/// category.
struct Leaf<'l> {
    word: &'l Word,
    rule: Option<RuleId>,
}

impl Kernel {
    /// Makes a kernel if it can run the grammar, and if the grammar is enough like one from a
    /// treebank to gain by it. With a `beam`, it prunes as [`Effort::beam`] says.
    pub fn if_faster(grammar: &Grammar, beam: Option<f32>) -> Option<Kernel> {
        let is_weighted_phrasal = |rule: &&Rule| {
            rule.log_weight != 0.0 && matches!(grammar.step(rule.start), Step::Call(_))
        };
        if grammar.rules.iter().filter(is_weighted_phrasal).count() < MIN_WEIGHTED_RULES {
            return None;
        }
        Some(Kernel { beam, ..Kernel::new(grammar)? })
    }

    /// Makes a kernel that does not prune, if it can run the grammar.
    pub fn new(grammar: &Grammar) -> Option<Kernel> {
        let plain = PlainGrammar::of(grammar)?;
        Some(Kernel {
            dense: DenseGrammar::new(plain.category_count, plain.start, &plain.rules)?,
            origins: plain.origins,
            lexicon: plain.lexicon,
            parser: DenseParser::default(),
            beam: None,
        })
    }

    /// The best parse of a lattice, as a bare tree. `grammar` must be the one that the kernel was
    /// made from. It is an error if the memory or the time runs out.
    pub fn best(
        &mut self,
        grammar: &Grammar,
        lattice: &Lattice,
        limits: &Limits,
    ) -> Result<Option<Tree>, Diagnostic> {
        let mut seeds = Vec::new();
        let mut leaves = Vec::new();
        for word in &lattice.words {
            let Some(categories) = lexicon_key(word).and_then(|key| self.lexicon.get(&key)) else {
                continue;
            };
            for lexical in categories {
                let log_weight = lexical.rule.map_or(0.0, |id| grammar.rule(id).log_weight) as f32;
                seeds.push(Seed { span: span_of(word), category: lexical.category, log_weight });
                leaves.push(Leaf { word, rule: lexical.rule });
            }
        }

        let effort = Effort {
            beam: self.beam,
            max_bytes: limits.memory_mb.saturating_mul(BYTES_PER_MB),
            clock: Clock::start(limits),
        };
        let derivation = self
            .parser
            .parse(&self.dense, lattice.end as usize, &seeds, effort)
            .map_err(|exhausted| exhausted.diagnostic(limits))?;
        Ok(derivation.map(|nodes| self.build_tree(grammar, lattice, &leaves, &nodes)))
    }

    /// The tree of a derivation. Its weight is summed again from the rules, in full precision.
    fn build_tree(
        &self,
        grammar: &Grammar,
        lattice: &Lattice,
        leaves: &[Leaf],
        derivation: &[DerivationNode],
    ) -> Tree {
        let mut builder = TreeBuilder::default();
        let mut log_weight = 0.0;
        let mut open_phrase = |builder: &mut TreeBuilder, id: RuleId, end: usize| {
            let rule = grammar.rule(id);
            log_weight += rule.log_weight;
            builder.open(grammar.nonterminal(rule.head).name, Some(id), end);
        };

        for node in derivation {
            match node {
                DerivationNode::Phrase { rule, span } => {
                    open_phrase(&mut builder, self.origins[rule.index()], span.end);
                }
                DerivationNode::Seed(index) => {
                    let Leaf { word, rule } = leaves[*index];
                    let end = span_of(word).end;
                    if let Some(id) = rule {
                        open_phrase(&mut builder, id, end);
                    }
                    builder.word(lattice.text(word), end);
                }
            }
        }

        let tree = builder.finish(log_weight);
        if grammar.has_treebank_shape { tree.in_treebank_shape() } else { tree }
    }
}

/// The constant under which the lexicon would have a word.
fn lexicon_key(word: &Word) -> Option<Term> {
    match word.value {
        Value::Spelt(spelling) | Value::Term(_, spelling) => spelling.map(Term::atom),
        Value::Constant(constant) => Some(constant),
        Value::Matched(_) => None,
    }
}

/// The lattice's vertices serve as the positions of CKY, so a word may span several.
fn span_of(word: &Word) -> Range<usize> {
    word.from as usize..word.to as usize
}
