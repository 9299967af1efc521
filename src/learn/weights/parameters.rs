//! The weights that training may change: one for each alternative of a rule, and one for each
//! entry, however many words its body gives. A weight that is 0 or that an entry computes stays.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, NonterminalId, RuleId, alternatives, number};
use crate::learn::spelling;
use crate::syntax;
use crate::syntax::{Dialect, Entry, Kind, Node, Statement, print_statement};
use crate::term::{Operators, sym};
use crate::text::{FileId, Source, Span};

/// A rule that training never used keeps a tiny weight, so that its parses can still be ranked.
const WRITTEN_WEIGHTS: (f64, f64) = (1e-30, 1e300);

pub struct Parameters {
    source: Arc<Source>,
    statements: Vec<(Statement, Operators)>,
    of_span: FxHashMap<Span, usize>,
    of_rule: Vec<Option<usize>>,
    /// The log weights as they are written.
    pub initial: Vec<f64>,
    /// For each, the nonterminal whose rules it weighs, and how many of them.
    pub rules: Vec<(NonterminalId, usize)>,
}

/// An alternative without the number that ends it, and that number.
fn weighed(alternative: &Node) -> (&Node, f64) {
    match alternative.callable() {
        Some((sym::WEIGHT, [body, weight])) => {
            number(weight).map_or((alternative, 1.0), |it| (body, it))
        }
        _ => (alternative, 1.0),
    }
}

impl Parameters {
    /// For a grammar of one file, in the language.
    pub fn of(grammar: &Grammar) -> Parameters {
        let (source, mut statements) = (grammar.sources.get(FileId(0)).clone(), Vec::new());
        let mut written = FxHashMap::default();
        let mut note = |statement: Cow<Statement>, dialect: &mut Dialect| {
            match &*statement {
                Statement::Rule { body, .. } => {
                    written.extend(alternatives(body).iter().map(|it| (it.span, weighed(it).1)));
                }
                Statement::Entry(Entry { span, weight, .. }) => {
                    written.extend(weight.as_ref().map_or(Some(1.0), number).map(|it| (*span, it)));
                }
                _ => return,
            }
            statements.push((statement.into_owned(), dialect.operators.clone()));
        };
        syntax::read(&source, FileId(0), &mut Dialect::default(), &mut Vec::new(), &mut note);

        let (mut of_span, mut initial, mut rules) = (FxHashMap::default(), Vec::new(), Vec::new());
        let of_rule = grammar.rules.iter().map(|rule| {
            let weight: &f64 = written.get(&rule.body_span).filter(|&&weight| weight > 0.0)?;
            let index = *of_span.entry(rule.body_span).or_insert_with(|| {
                initial.push(weight.ln());
                rules.push((rule.head, 0));
                rules.len() - 1
            });
            rules[index].1 += 1;
            Some(index)
        });
        let of_rule = of_rule.collect();
        Parameters { source, statements, of_span, of_rule, initial, rules }
    }

    pub fn of_rule(&self, rule: Option<RuleId>) -> Option<usize> {
        self.of_rule[rule?.index()]
    }

    /// Sets each nonterminal's weights in proportion to `masses`, so that its rules sum to 1.
    /// One that has no mass keeps its weights.
    pub fn distribute(&self, masses: &[f64], log_weights: &mut [f64]) {
        let mut totals: FxHashMap<NonterminalId, f64> = FxHashMap::default();
        for (&(head, _), mass) in self.rules.iter().zip(masses) {
            *totals.entry(head).or_default() += mass;
        }
        for ((&(head, rules), mass), weight) in self.rules.iter().zip(masses).zip(log_weights) {
            if totals[&head] > 0.0 {
                *weight = (mass / totals[&head] / rules as f64).ln();
            }
        }
    }

    pub fn normalized(&self, mut log_weights: Vec<f64>) -> Vec<f64> {
        let mass = |(weight, &(_, rules)): (&f64, &(_, usize))| weight.exp() * rules as f64;
        let masses: Vec<f64> = log_weights.iter().zip(&self.rules).map(mass).collect();
        self.distribute(&masses, &mut log_weights);
        log_weights
    }

    /// The grammar's text with these weights. A statement whose weights stay is left as it is.
    pub fn write(&self, log_weights: &[f64]) -> String {
        let changed = |span: Span| {
            let &index = self.of_span.get(&span)?;
            let weight = log_weights[index].exp().clamp(WRITTEN_WEIGHTS.0, WRITTEN_WEIGHTS.1);
            let kind = Kind::Float(spelling::rounded(weight));
            (log_weights[index] != self.initial[index]).then_some(Node { span, kind })
        };
        let (mut text, mut done_byte) = (String::new(), 0);
        for (statement, operators) in &self.statements {
            let (mut statement, mut is_changed) = (statement.clone(), false);
            let mut reweigh = |alternative: &mut Node| {
                if let Some(weight) = changed(alternative.span) {
                    let parts = vec![weighed(alternative).0.clone(), weight];
                    (alternative.kind, is_changed) = (Kind::Compound(sym::WEIGHT, parts), true);
                }
            };
            match &mut statement {
                Statement::Rule { body, .. } => match (alternatives(body).len(), &mut body.kind) {
                    (2.., Kind::Chain(_, operands)) => operands.iter_mut().for_each(reweigh),
                    _ => reweigh(body),
                },
                Statement::Entry(Entry { span, weight, .. }) if changed(*span).is_some() => {
                    (*weight, is_changed) = (changed(*span), true);
                }
                _ => {}
            }
            if is_changed {
                text += &self.source.text[done_byte..statement.span().start_byte as usize];
                text += &print_statement(&statement, operators);
                done_byte = statement.span().end_byte as usize;
            }
        }
        text + &self.source.text[done_byte..]
    }
}
