//! Runs the dense kernel in the chart's place, when only the best parse is wanted and the grammar
//! is like one from a treebank: context-free, large, and so ambiguous that a chart would be full.

use rustc_hash::FxHashMap;

use super::grammar::{Category, DenseGrammar, PlainRule};
use super::{DenseParser, Seed};
use crate::chart::cky as dense;
use crate::corpus::{Lattice, Value};
use crate::forest::{Tree, TreeBuilder};
use crate::grammar::{Grammar, Mode, Rule, RuleId, Step};
use crate::term::{Tag, Term};
use crate::text::{Clock, Diagnostic, Limits};

/// With fewer weighted rules over categories than this, the chart is quick enough.
const MIN_WEIGHTED_RULES: usize = 500;

/// A grammar in the kernel's form, and one thread's table.
pub struct Kernel {
    grammar: DenseGrammar,
    /// The rule behind each of the dense grammar's.
    rules: Vec<RuleId>,
    /// For each word, its categories. One with no rule is the word itself, inside a longer rule.
    lexicon: FxHashMap<Term, Vec<(Category, Option<RuleId>)>>,
    parser: DenseParser,
    /// How far below its span's best a category may lie, as a natural logarithm.
    beam: Option<f32>,
}

enum Daughter {
    Word(Term),
    Category(Category),
}

/// `None` for a rule that does more than read words and bare categories.
fn daughters(grammar: &Grammar, rule: &Rule) -> Option<Vec<Daughter>> {
    let mut daughters = Vec::new();
    for (_, step) in grammar.steps(rule) {
        match step {
            Step::Word(word) if word.root().is(Tag::Atom) => {
                daughters.push(Daughter::Word(word.root()))
            }
            Step::Call(category) => daughters.push(Daughter::Category(category.nonterminal.0)),
            Step::Finish(finish) if finish.pending.is_empty() => {}
            Step::Entry { log_preference, .. } if *log_preference == 0.0 => {}
            _ => return None,
        }
    }
    (!daughters.is_empty() && rule.log_weight.is_finite()).then_some(daughters)
}

impl Kernel {
    /// `None` unless the kernel can run the grammar and would gain by it.
    pub fn if_faster(grammar: &Grammar, beam: Option<f32>) -> Option<Kernel> {
        let calls = |rule: &Rule| matches!(grammar.step(rule.start), Step::Call(_));
        let weighted = grammar.rules.iter().filter(|rule| rule.log_weight != 0.0 && calls(rule));
        (weighted.count() >= MIN_WEIGHTED_RULES).then_some(())?;
        Some(Kernel { beam, ..Kernel::new(grammar)? })
    }

    pub fn new(grammar: &Grammar) -> Option<Kernel> {
        let is_atomic = grammar.nonterminals.iter().all(|it| {
            it.arity == 0 && !it.has_features && !it.has_clauses && it.mode == Mode::ByName
        });
        (is_atomic && !grammar.has_hidden_choices).then_some(())?;
        let mut categories = grammar.nonterminals.len() as Category;
        let (mut plain, mut rules) = (Vec::new(), Vec::new());
        let mut lexicon: FxHashMap<Term, Vec<_>> = FxHashMap::default();
        for (id, rule) in (0..).map(RuleId).zip(&grammar.rules) {
            let daughters = daughters(grammar, rule)?;
            if let [Daughter::Word(word)] = daughters[..] {
                lexicon.entry(word).or_default().push((rule.head.0, Some(id)));
                continue;
            }
            let number = |daughter| match daughter {
                Daughter::Category(category) => category,
                Daughter::Word(word) => {
                    let known = lexicon.entry(word).or_default();
                    known.iter().find(|(_, rule)| rule.is_none()).map(|own| own.0).unwrap_or_else(
                        || {
                            known.push((categories, None));
                            categories += 1;
                            categories - 1
                        },
                    )
                }
            };
            let daughters = daughters.into_iter().map(number).collect();
            plain.push(PlainRule {
                mother: rule.head.0,
                daughters,
                log_weight: rule.log_weight as f32,
            });
            rules.push(id);
        }
        let start = grammar.start.as_ref()?.nonterminal.0;
        let grammar = DenseGrammar::new(categories as usize, start, &plain)?;
        Some(Kernel { grammar, rules, lexicon, parser: DenseParser::default(), beam: None })
    }
}

impl Kernel {
    /// The best parse of a lattice, by the grammar that the kernel was made from.
    pub fn best(
        &mut self,
        grammar: &Grammar,
        lattice: &Lattice,
        limits: &Limits,
    ) -> Result<Option<Tree>, Diagnostic> {
        let kernel = self;
        let log_weight = |rule: Option<RuleId>| rule.map_or(0.0, |id| grammar.rule(id).log_weight);

        let (mut seeds, mut origins) = (Vec::new(), Vec::new());
        for word in &lattice.words {
            let key = match word.value {
                Value::Spelt(spelling) | Value::Term(_, spelling) => spelling.map(Term::atom),
                Value::Constant(constant) => Some(constant),
            };
            for &(category, rule) in
                key.and_then(|key| kernel.lexicon.get(&key)).into_iter().flatten()
            {
                let span = word.from as usize..word.to as usize;
                seeds.push(Seed { span, category, log_weight: log_weight(rule) as f32 });
                origins.push((word, rule));
            }
        }
        let effort = dense::Effort {
            beam: kernel.beam,
            max_bytes: limits.memory_mb.saturating_mul(1 << 20),
            clock: Clock::start(limits),
        };
        let steps = kernel.parser.parse(&kernel.grammar, lattice.end as usize, &seeds, effort);
        let Some(steps) = steps.map_err(|limit| limit.diagnostic(limits))? else {
            return Ok(None);
        };

        let (mut builder, mut total) = (TreeBuilder::default(), 0.0);
        for step in steps {
            let (rule, word, end) = match step {
                dense::Step::Rule(rule, span) => {
                    (Some(kernel.rules[rule as usize]), None, span.end)
                }
                dense::Step::Seed(at) => (origins[at].1, Some(origins[at].0), seeds[at].span.end),
            };
            total += log_weight(rule);
            rule.inspect(|&id| {
                builder.open(grammar.nonterminal(grammar.rule(id).head).name, rule, end)
            });
            word.inspect(|word| builder.word(lattice.text(word), end));
        }
        let tree = builder.finish(total);
        Ok(Some(if grammar.has_treebank_shape { tree.in_treebank_shape() } else { tree }))
    }
}
