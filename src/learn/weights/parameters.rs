//! The weights that training may change, and where they stand in the grammar's text.
//!
//! There is one parameter for each alternative of a rule, and one for each entry, however many
//! words its body gives. A weight that is 0, or that an entry computes, stays as it is.
//!
//! ```text
//! s --> np, vp @ 3 | vp.              % two parameters, at first 3 and 1
//! W := n :- member(W, [cat, dog]).    % one parameter for two compiled rules
//! ```

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, NonterminalId, RuleId, alternatives, number};
use crate::learn::spelling;
use crate::syntax::{self, Dialect, Entry, Kind, Node, Statement, print_statement};
use crate::term::{Operators, sym};
use crate::text::{FileId, Source, Span};

/// A rule that training never used keeps a tiny weight, so that its parses can still be ranked.
const MIN_WRITTEN_WEIGHT: f64 = 1e-30;
const MAX_WRITTEN_WEIGHT: f64 = 1e300;

/// A rule or an entry as it was read, with the operators that were in force there.
struct Written {
    statement: Statement,
    operators: Operators,
}

/// The compiled rules that share one parameter.
struct Tied {
    nonterminal: NonterminalId,
    rule_count: usize,
}

/// The parameters of a grammar. A parameter is an index into a list of log weights.
pub struct Parameters {
    source: Arc<Source>,
    statements: Vec<Written>,
    /// The parameter of each alternative and each entry that has one, by its span.
    by_span: FxHashMap<Span, usize>,
    by_rule: Vec<Option<usize>>,
    /// For each parameter, its log weight as it is written.
    initial: Vec<f64>,
    /// For each parameter, the rules that it weighs.
    tied: Vec<Tied>,
}

/// The parameters with a log weight for each.
#[derive(Clone, Copy)]
pub struct Weights<'a> {
    pub parameters: &'a Parameters,
    log_weights: &'a [f64],
}

impl Weights<'_> {
    /// The learned part of the log weight of an edge that completes `rule`, or no rule.
    #[inline]
    pub fn of_rule(self, rule: Option<RuleId>) -> f64 {
        self.parameters.of_rule(rule).map_or(0.0, |parameter| self.log_weights[parameter])
    }
}

impl Parameters {
    /// The grammar must be one file in the language.
    pub fn of(grammar: &Grammar) -> Parameters {
        let source = grammar.sources.get(FileId(0)).clone();
        let statements = read_rules_and_entries(&source);
        let written = written_weights(&statements);

        let mut parameters = Parameters {
            source,
            statements,
            by_span: FxHashMap::default(),
            by_rule: Vec::with_capacity(grammar.rules.len()),
            initial: Vec::new(),
            tied: Vec::new(),
        };
        for rule in &grammar.rules {
            let parameter = match written.get(&rule.body_span) {
                Some(&weight) if weight > 0.0 => {
                    Some(parameters.tie(rule.body_span, rule.head, weight))
                }
                _ => None,
            };
            parameters.by_rule.push(parameter);
        }
        parameters
    }

    /// Adds a compiled rule to the parameter of the text at `span`, which is made if it is new.
    fn tie(&mut self, span: Span, nonterminal: NonterminalId, weight: f64) -> usize {
        let parameter = *self.by_span.entry(span).or_insert(self.tied.len());
        if parameter == self.tied.len() {
            self.initial.push(weight.ln());
            self.tied.push(Tied { nonterminal, rule_count: 0 });
        }
        self.tied[parameter].rule_count += 1;
        parameter
    }

    pub fn count(&self) -> usize {
        self.tied.len()
    }

    /// The log weights as they are written.
    pub fn initial(&self) -> &[f64] {
        &self.initial
    }

    pub fn with<'a>(&'a self, log_weights: &'a [f64]) -> Weights<'a> {
        Weights { parameters: self, log_weights }
    }

    #[inline]
    pub fn of_rule(&self, rule: Option<RuleId>) -> Option<usize> {
        self.by_rule[rule?.index()]
    }

    /// Sets each nonterminal's weights in proportion to `masses`, so that its rules sum to 1. One
    /// that has no mass keeps its weights.
    pub fn distribute(&self, masses: &[f64], log_weights: &mut [f64]) {
        let mut totals: FxHashMap<NonterminalId, f64> = FxHashMap::default();
        for (tied, mass) in self.tied.iter().zip(masses) {
            *totals.entry(tied.nonterminal).or_default() += mass;
        }
        for (parameter, tied) in self.tied.iter().enumerate() {
            let total = totals[&tied.nonterminal];
            if total > 0.0 {
                log_weights[parameter] = (masses[parameter] / total / tied.rule_count as f64).ln();
            }
        }
    }

    /// The same weights, scaled so that each nonterminal's rules sum to 1.
    pub fn normalized(&self, mut log_weights: Vec<f64>) -> Vec<f64> {
        let mass = |(weight, tied): (&f64, &Tied)| weight.exp() * tied.rule_count as f64;
        let masses: Vec<f64> = log_weights.iter().zip(&self.tied).map(mass).collect();
        self.distribute(&masses, &mut log_weights);
        log_weights
    }

    /// The grammar's text with these weights. A statement whose weights stay is left as it is.
    pub fn write(&self, log_weights: &[f64]) -> String {
        let mut text = String::new();
        let mut copied_byte = 0;
        for Written { statement, operators } in &self.statements {
            if let Some(changed) = self.reweigh(statement, log_weights) {
                text += &self.source.text[copied_byte..changed.span().start_byte as usize];
                text += &print_statement(&changed, operators);
                copied_byte = changed.span().end_byte as usize;
            }
        }
        text + &self.source.text[copied_byte..]
    }

    /// A statement with its new weights, if any of them has changed.
    fn reweigh(&self, statement: &Statement, log_weights: &[f64]) -> Option<Statement> {
        let mut statement = statement.clone();
        let mut has_changed = false;
        match &mut statement {
            Statement::Rule { body, .. } => {
                for alternative in alternatives_mut(body) {
                    if let Some(weight) = self.new_weight(alternative.span, log_weights) {
                        let (bare, _) = split_weight(alternative);
                        alternative.kind = Kind::Compound(sym::WEIGHT, vec![bare.clone(), weight]);
                        has_changed = true;
                    }
                }
            }
            Statement::Entry(Entry { span, weight, .. }) => {
                *weight = Some(self.new_weight(*span, log_weights)?);
                has_changed = true;
            }
            _ => {}
        }
        has_changed.then_some(statement)
    }

    /// The weight to write for the text at `span`, if it has a parameter whose weight has changed.
    fn new_weight(&self, span: Span, log_weights: &[f64]) -> Option<Node> {
        let parameter = *self.by_span.get(&span)?;
        if log_weights[parameter] == self.initial[parameter] {
            return None;
        }
        let weight = log_weights[parameter].exp().clamp(MIN_WRITTEN_WEIGHT, MAX_WRITTEN_WEIGHT);
        Some(Node { span, kind: Kind::Float(spelling::rounded(weight)) })
    }
}

/// A compiled grammar does not keep its entries as they were read, so the text is read again.
fn read_rules_and_entries(source: &Arc<Source>) -> Vec<Written> {
    let mut statements = Vec::new();
    let mut keep = |statement: Statement, dialect: &mut Dialect| {
        if matches!(statement, Statement::Rule { .. } | Statement::Entry(_)) {
            statements.push(Written { statement, operators: dialect.operators.clone() });
        }
    };
    syntax::read_statements(source, FileId(0), &mut Dialect::default(), &mut Vec::new(), &mut keep);
    statements
}

/// The weight of each alternative, and of each entry that does not compute its own, by its span.
fn written_weights(statements: &[Written]) -> FxHashMap<Span, f64> {
    let mut weights = FxHashMap::default();
    for Written { statement, .. } in statements {
        match statement {
            Statement::Rule { body, .. } => {
                for alternative in alternatives(body) {
                    let (_, weight) = split_weight(alternative);
                    weights.insert(alternative.span, weight);
                }
            }
            Statement::Entry(Entry { span, weight, .. }) => {
                if let Some(weight) = weight.as_ref().map_or(Some(1.0), number) {
                    weights.insert(*span, weight);
                }
            }
            _ => {}
        }
    }
    weights
}

/// An alternative without the number that ends it, and that number, or else 1.
fn split_weight(alternative: &Node) -> (&Node, f64) {
    if let Some((sym::WEIGHT, [bare, weight])) = alternative.callable()
        && let Some(weight) = number(weight)
    {
        return (bare, weight);
    }
    (alternative, 1.0)
}

/// What [`alternatives`] gives, for changing.
fn alternatives_mut(body: &mut Node) -> &mut [Node] {
    if alternatives(body).len() < 2 {
        return std::slice::from_mut(body);
    }
    match &mut body.kind {
        Kind::Chain(_, operands) => operands,
        _ => &mut [],
    }
}
