//! What a grammar says about a word.
//!
//! An entry's category may come from templates, bodies and disjunctions, so its text says little.
//! The word is therefore parsed by itself, and the categories are read off the chart.

use super::editing::Session;
use crate::api::{self, Error, ParseOptions};
use crate::chart::{Daughter, Phrase, Settings};
use crate::corpus::{InputFormat, Lattice, Sentence};
use crate::grammar::signs::Status;
use crate::grammar::{Grammar, RuleId};
use crate::render;
use crate::term::Term;
use crate::text::{Diagnostic, Place, SharedSort, suggest};

/// The most phrases that are read off the chart of a word.
const MAX_PHRASES: usize = 500;

/// An entry of a word, or a rule that starts with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Where its body is written.
    pub place: Place,
    /// The category that it gives the word, with its weight if it has one. For an entry or a rule
    /// that needs more words, it is the text in the grammar.
    pub text: String,
}

struct Found {
    rule: RuleId,
    text: String,
}

/// The categories that some words have by themselves, and the longer entries and rules that start
/// with them, in the grammar's order. It is an error if there are none.
pub fn look_up(
    session: &Session,
    words: &str,
    options: &ParseOptions,
) -> Result<Vec<Entry>, Error> {
    let settings = Settings { strips_outputs: false, ..options.settings() };
    let mut parser = session.chart_parser(settings)?;
    let grammar = parser.grammar().clone();
    let table = parser.phrase_table(lattice_of(&grammar, words)?, MAX_PHRASES)?;

    let mut found = Vec::new();
    for phrase in &table.phrases {
        if grammar.signs.are_parsed() {
            let rule = phrase.rule().filter(|&rule| is_of_a_word(&grammar, rule));
            let is_new = |&rule: &RuleId| found.iter().all(|known: &Found| known.rule != rule);
            let rule = rule.filter(is_new).filter(|_| phrase.from == 0);
            found.extend(rule.map(|rule| Found { rule, text: rule_text(&grammar, rule) }));
        } else if let Some(rule) = lexical_rule(phrase, parser.lattice()) {
            found.push(Found { rule, text: category_text(&grammar, phrase) });
        }
    }
    for rule in rules_starting_with(&grammar, words) {
        if found.iter().all(|known| known.rule != rule) {
            found.push(Found { rule, text: rule_text(&grammar, rule) });
        }
    }
    if found.is_empty() {
        return Err(no_entry(&grammar, words).into());
    }

    found.shared_sort_by_key(|each| each.rule);
    let entries = found.into_iter().map(|Found { rule, text }| Entry {
        place: grammar.sources.place(grammar.rule(rule).body_span),
        text,
    });
    Ok(entries.collect())
}

/// The words as they are written. If one is unknown so, they are read as in a sentence instead,
/// where `Dogs` may be `dogs`.
fn lattice_of(grammar: &Grammar, words: &str) -> Result<Lattice, Error> {
    let exact = Sentence::of_line(words, InputFormat::Words).lattice(grammar)?;
    if exact.words.iter().all(|word| word.is_known) {
        return Ok(exact);
    }
    match Sentence::of_line(words, InputFormat::Text).lattice(grammar) {
        Ok(as_text) if as_text.end == exact.end => Ok(as_text),
        _ => Ok(exact),
    }
}

/// The rule that makes a phrase from all the words and nothing else, if there is one.
fn lexical_rule(phrase: &Phrase, lattice: &Lattice) -> Option<RuleId> {
    if phrase.from != 0 || phrase.to != lattice.end {
        return None;
    }
    let is_word = |daughter: &Daughter| matches!(daughter, Daughter::Word(_));
    phrase.ways.iter().find(|way| way.daughters.iter().all(is_word))?.rule
}

/// Whether a rule is an entry or a lexical rule, in a grammar of signs.
fn is_of_a_word(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.signs.instance_of(rule).is_some_and(|instance| instance.status != Status::Rule)
}

fn rules_starting_with(grammar: &Grammar, word: &str) -> Vec<RuleId> {
    let Some(word) = grammar.vocabulary.symbol(word) else { return Vec::new() };
    let mut rules = Vec::new();
    for nonterminal in grammar.nonterminal_ids() {
        rules.extend(grammar.rules_starting_with(nonterminal, Term::atom(word)));
    }
    rules
}

fn category_text(grammar: &Grammar, phrase: &Phrase) -> String {
    let category = render::chart::category(grammar, &phrase.category);
    if phrase.log_weight == 0.0 {
        return category;
    }
    format!("{category} @ {}", render::weight::write(phrase.log_weight))
}

fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
    let is_instance = grammar.signs.instance_of(rule).is_some();
    let rule = grammar.rule(rule);
    let body = render::chart::source_text(grammar, rule.body_span);
    if rule.is_entry || is_instance {
        body
    } else {
        format!("{} --> {body}", grammar.nonterminal(rule.head).name)
    }
}

fn no_entry(grammar: &Grammar, words: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("`{words}` has no entry"));
    match suggest(words, grammar.words()) {
        Some(near) if near != words => error.hint(format!("did you mean `{near}`?")),
        _ => error,
    }
}

/// How many names a grammar has. [`check::size`](crate::check::size) counts its rules and entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inventory {
    /// The number of categories, each name with each number of arguments counting once. A grammar
    /// of signs has none.
    pub categories: usize,
    /// The number of different words.
    pub words: usize,
}

impl Inventory {
    /// Counts a grammar's categories and words.
    pub fn of(grammar: &api::Grammar) -> Inventory {
        let grammar = grammar.inner();
        Inventory {
            categories: if grammar.signs.are_parsed() { 0 } else { grammar.nonterminals.len() },
            words: grammar.words().count(),
        }
    }
}
