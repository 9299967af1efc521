//! The rules and entries that are part of no parse of a suite.
//!
//! A rule counts as used if any parse of any sentence has it, not only the best. The rules of the
//! library are left out of all lists and counts.

use std::sync::Arc;

use crate::forest::Forest;
use crate::grammar::{Grammar, Mode, Rule, RuleId, Step};
use crate::semantics::Writer;
use crate::term::{Heap, Term};
use crate::text::{SharedSort, Sources, Span};

/// An alternative of a rule that no parse has used, or the words of one entry that none has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unused {
    /// The name of its file.
    pub file: String,
    /// The number of its line, from 1.
    pub line: usize,
    /// A short form of it, such as `np --> det, n` or `ran, ate := vp`.
    pub text: String,
}

/// How many of a grammar's rules, or of its entries, have been used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The number that are part of some parse.
    pub used: usize,
    /// The number that there are.
    pub total: usize,
}

/// The rules and entries that a forest names, each once.
pub fn rules_in_forest(forest: &Forest) -> Vec<RuleId> {
    let edges = forest.nodes.iter().flat_map(|node| forest.edges_of(node));
    let mut rules: Vec<RuleId> = edges.filter_map(|edge| edge.rule).collect();
    rules.shared_sort();
    rules.dedup();
    rules
}

/// Whether some rules show only in trees. What the solver parses is a single edge of the forest.
pub fn forest_hides_rules(grammar: &Grammar) -> bool {
    grammar.nonterminals.iter().any(|nonterminal| nonterminal.mode == Mode::Procedural)
}

/// Which of a grammar's rules and entries have been used so far.
pub struct Coverage {
    grammar: Arc<Grammar>,
    /// One flag for each of the grammar's rules.
    is_used: Vec<bool>,
}

impl Coverage {
    pub fn new(grammar: &Arc<Grammar>) -> Coverage {
        Coverage { grammar: grammar.clone(), is_used: vec![false; grammar.rules.len()] }
    }

    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    /// Notes that these rules of the grammar have been used.
    pub fn add(&mut self, rules: &[RuleId]) {
        for rule in rules {
            self.is_used[rule.index()] = true;
        }
    }

    pub fn of_rules(&self) -> Usage {
        self.usage(|rule| !rule.is_entry)
    }

    pub fn of_entries(&self) -> Usage {
        self.usage(|rule| rule.is_entry)
    }

    fn usage(&self, is_counted: fn(&Rule) -> bool) -> Usage {
        let mut usage = Usage::default();
        for (_, is_used) in self.own_rules().filter(|(rule, _)| is_counted(rule)) {
            usage.used += usize::from(is_used);
            usage.total += 1;
        }
        usage
    }

    /// The rules and entries that are not the library's, each with whether it has been used.
    fn own_rules(&self) -> impl Iterator<Item = (&Rule, bool)> {
        let rules = self.grammar.rules.iter().zip(self.is_used.iter().copied());
        rules.filter(|(rule, _)| Some(rule.span.file) != self.grammar.library)
    }

    /// What has not been used, in the order of the files.
    pub fn unused(&self) -> Vec<Unused> {
        let grammar = &*self.grammar;
        let unused_rules = self.own_rules().filter(|&(_, is_used)| !is_used);
        let mut rules: Vec<&Rule> = unused_rules.map(|(rule, _)| rule).collect();
        rules.shared_sort_by_key(|rule| (rule.body_span, rule.head));

        let mut lines = LineCounter::default();
        let mut heap = Heap::default();
        let mut writer = Writer::new(&grammar.dialect.operators);
        let mut unused = Vec::new();
        for group in rules.chunk_by(|one, other| come_from_one_entry(one, other)) {
            let first = group[0];
            let span = first.body_span;
            let name = grammar.nonterminal(first.head).name;
            let text = if first.is_entry {
                let words =
                    group.iter().map(|each| words_of(each, grammar, &mut heap, &mut writer));
                format!("{} := {name}", words.collect::<Vec<_>>().join(", "))
            } else {
                let body: Vec<&str> = grammar.sources.text(span).split_whitespace().collect();
                format!("{name} --> {}", body.join(" "))
            };
            let file = grammar.sources.get(span.file).name.clone();
            unused.push(Unused { file, line: lines.line_of(span, &grammar.sources), text });
        }
        unused
    }
}

/// An entry with a body is compiled once for each of its solutions, which are listed together.
fn come_from_one_entry(one: &Rule, other: &Rule) -> bool {
    one.is_entry && one.body_span == other.body_span && one.head == other.head
}

/// The words that an entry reads, with spaces between them.
fn words_of(entry: &Rule, grammar: &Grammar, heap: &mut Heap, writer: &mut Writer) -> String {
    let mut slots = vec![Term::UNSET; entry.slot_count()];
    let mut words = Vec::new();
    for (_, step) in grammar.steps(entry) {
        match step {
            Step::Word(pattern) => {
                let word = pattern.build(heap, &mut slots);
                words.push(writer.write(heap, word));
            }
            Step::Unknown(_) => words.push("unknown words".into()),
            Step::Match(regex, _) => {
                words.push(format!("pattern({:?})", grammar.regexes.text(*regex)))
            }
            _ => {}
        }
    }
    words.join(" ")
}

/// Finds the lines of spans that come in order. It counts on from the span before, so that a long
/// lexicon is gone through only once.
#[derive(Default)]
struct LineCounter {
    last: Span,
    /// The line breaks in its file before `last`.
    line_breaks: usize,
}

impl LineCounter {
    fn line_of(&mut self, span: Span, sources: &Sources) -> usize {
        if span.file != self.last.file {
            *self = LineCounter::default();
        }
        let text = sources.get(span.file).text.as_bytes();
        let passed = text.get(self.last.start_byte as usize..span.start_byte as usize);
        self.line_breaks += memchr::memchr_iter(b'\n', passed.unwrap_or_default()).count();
        self.last = span;
        self.line_breaks + 1
    }
}
