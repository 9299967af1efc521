//! The rules and entries that are part of no parse of a suite.

use crate::chart::Parser;
use crate::grammar::{Grammar, Mode, Rule, RuleId, Step};
use crate::logic::Writer;
use crate::term::{Heap, Term};
use crate::text::{FileId, Span};

pub struct Coverage {
    is_used: Vec<bool>,
}

/// The unused alternative of a rule, or the unused words of one entry.
pub struct Unused {
    pub file: FileId,
    pub line: usize,
    pub text: String,
}

pub fn rules_in_forest(parser: &Parser) -> Vec<RuleId> {
    let forest = parser.forest();
    let edges = forest.nodes.iter().flat_map(|node| forest.edges_of(node));
    let mut rules: Vec<RuleId> = edges.filter_map(|edge| edge.rule).collect();
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// What the solver parses is one edge of the forest, so its rules show only in the trees.
pub fn needs_trees(parser: &Parser) -> bool {
    parser.grammar().nonterminals.iter().any(|each| each.mode == Mode::Procedural)
}

impl Coverage {
    pub fn new(grammar: &Grammar) -> Coverage {
        Coverage { is_used: vec![false; grammar.rules.len()] }
    }

    pub fn add(&mut self, rules: &[RuleId]) {
        rules.iter().for_each(|rule| self.is_used[rule.index()] = true);
    }

    fn own_rules<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = (&'a Rule, bool)> {
        let rules = grammar.rules.iter().zip(self.is_used.iter().copied());
        rules.filter(|(rule, _)| Some(rule.span.file) != grammar.library)
    }

    /// How many rules, or entries, were used, and how many there are.
    pub fn tally(&self, grammar: &Grammar, of_entries: bool) -> (usize, usize) {
        let rules = self.own_rules(grammar).filter(|(rule, _)| rule.is_entry == of_entries);
        rules.fold((0, 0), |(used, all), (_, is_used)| (used + usize::from(is_used), all + 1))
    }

    /// In the order of the files.
    pub fn unused(&self, grammar: &Grammar) -> Vec<Unused> {
        let mut rules: Vec<&Rule> =
            self.own_rules(grammar).filter(|each| !each.1).map(|each| each.0).collect();
        rules.sort_by_key(|rule| (rule.body_span, rule.head));
        let (mut heap, mut writer) = (Heap::default(), Writer::new(&grammar.dialect.operators));
        // Lines are counted from the place before, so that a long lexicon is gone through once.
        let (mut before, mut line) = (Span::default(), 1);
        let describe = |group: &[&Rule]| {
            let (rule, span) = (group[0], group[0].body_span);
            if span.file != before.file {
                (before, line) = (Span::default(), 1);
            }
            let text = grammar.sources.get(span.file).text.as_bytes();
            let passed = text.get(before.start_byte as usize..span.start_byte as usize);
            line += memchr::memchr_iter(b'\n', passed.unwrap_or_default()).count();
            before = span;
            let name = grammar.nonterminal(rule.head).name;
            let mut words_of = |entry: &Rule| {
                let mut slots = vec![Term::UNSET; entry.slot_count()];
                let words = grammar.steps(entry).filter_map(|(_, step)| match step {
                    Step::Word(word) => {
                        let word = word.build(&mut heap, &mut slots);
                        Some(writer.write(&heap, word))
                    }
                    Step::Unknown(_) => Some("unknown words".into()),
                    _ => None,
                });
                words.collect::<Vec<_>>().join(" ")
            };
            let text = if rule.is_entry {
                let words: Vec<String> = group.iter().map(|entry| words_of(entry)).collect();
                format!("{} := {name}", words.join(", "))
            } else {
                let body: Vec<&str> = grammar.sources.text(span).split_whitespace().collect();
                format!("{name} --> {}", body.join(" "))
            };
            Unused { file: span.file, line, text }
        };
        let is_one = |one: &&Rule, other: &&Rule| {
            one.is_entry && (one.body_span, one.head) == (other.body_span, other.head)
        };
        rules.chunk_by(is_one).map(describe).collect()
    }
}
