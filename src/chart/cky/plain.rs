//! Turns a compiled grammar into plain context-free rules and a lexicon, if it is no more than
//! that.
//!
//! Each nonterminal keeps its number. A rule that reads one word and nothing else goes into the
//! lexicon. CKY has no words inside rules, so any other word gets a category of its own:
//!
//! ```text
//! n  --> [dog].              the lexicon gives `dog` the category n
//! pp --> [of], np.           pp --> #of, np.    and the lexicon gives `of` the category #of
//! ```

use rustc_hash::FxHashMap;

use super::grammar::{DenseCategory, PlainRule};
use crate::grammar::{Grammar, Mode, NonterminalId, Rule, RuleId, Step};
use crate::term::{Tag, Term};

/// The categories of each word.
pub type Lexicon = FxHashMap<Term, Vec<LexicalCategory>>;

/// One of the categories of a word.
#[derive(Clone, Copy)]
pub struct LexicalCategory {
    pub category: DenseCategory,
    /// The rule or entry that gives it. It is `None` for the word's own category, which longer
    /// rules use, and which is no node of a tree.
    pub rule: Option<RuleId>,
}

/// A grammar whose categories are only numbers.
pub struct PlainGrammar {
    pub category_count: usize,
    pub start: DenseCategory,
    pub rules: Vec<PlainRule>,
    /// The compiled rule behind each of `rules`.
    pub origins: Vec<RuleId>,
    pub lexicon: Lexicon,
}

/// What a rule reads.
#[derive(Clone, Copy)]
enum Daughter {
    Word(Term),
    Category(DenseCategory),
}

impl PlainGrammar {
    /// Returns `None` if the grammar has anything that a context-free grammar has not, such as
    /// arguments, features or goals, or if it has an empty rule.
    pub fn of(grammar: &Grammar) -> Option<PlainGrammar> {
        let has_only_bare_categories = grammar.nonterminals.iter().all(|nonterminal| {
            nonterminal.arity == 0
                && !nonterminal.has_features
                && !nonterminal.has_clauses
                && nonterminal.mode == Mode::ByName
        });
        if !has_only_bare_categories || grammar.has_hidden_choices {
            return None;
        }

        let mut plain = PlainGrammar {
            category_count: grammar.nonterminals.len(),
            start: category_of(grammar.start.as_ref()?.nonterminal),
            rules: Vec::new(),
            origins: Vec::new(),
            lexicon: Lexicon::default(),
        };
        for (id, rule) in (0..).map(RuleId).zip(&grammar.rules) {
            plain.add_rule(id, rule, &daughters(grammar, rule)?);
        }
        Some(plain)
    }

    fn add_rule(&mut self, id: RuleId, rule: &Rule, daughters: &[Daughter]) {
        let mother = category_of(rule.head);
        if let [Daughter::Word(word)] = *daughters {
            let lexical = LexicalCategory { category: mother, rule: Some(id) };
            self.lexicon.entry(word).or_default().push(lexical);
            return;
        }

        let mut categories = Vec::with_capacity(daughters.len());
        for &daughter in daughters {
            categories.push(match daughter {
                Daughter::Category(category) => category,
                Daughter::Word(word) => self.own_category(word),
            });
        }
        let log_weight = rule.log_weight as f32;
        self.rules.push(PlainRule { mother, daughters: categories, log_weight });
        self.origins.push(id);
    }

    /// The category that stands for `word` inside rules. It is added at its first use.
    fn own_category(&mut self, word: Term) -> DenseCategory {
        let known = self.lexicon.entry(word).or_default();
        if let Some(own) = known.iter().find(|lexical| lexical.rule.is_none()) {
            return own.category;
        }

        let category = DenseCategory(self.category_count as u32);
        self.category_count += 1;
        known.push(LexicalCategory { category, rule: None });
        category
    }
}

fn category_of(nonterminal: NonterminalId) -> DenseCategory {
    DenseCategory(nonterminal.0)
}

/// What a rule reads, in order. It is `None` if the rule reads nothing, has the weight 0, or does
/// more than read words and categories.
fn daughters(grammar: &Grammar, rule: &Rule) -> Option<Vec<Daughter>> {
    let mut daughters = Vec::new();
    for (_, step) in grammar.steps(rule) {
        match step {
            Step::Word(word) if word.root().is(Tag::Atom) => {
                daughters.push(Daughter::Word(word.root()));
            }
            Step::Call(call) => daughters.push(Daughter::Category(category_of(call.nonterminal))),
            Step::Finish(finish) if finish.pushback.is_empty() => {}
            Step::Entry { log_preference, .. } if *log_preference == 0.0 => {}
            _ => return None,
        }
    }
    (!daughters.is_empty() && rule.log_weight.is_finite()).then_some(daughters)
}
