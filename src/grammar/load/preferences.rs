//! The directive `preferences/2`, which gives new weights to a disjunction that is written elsewhere.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::build::{Builder, category_key};
use crate::disjunction::{Disjunction, DisjunctionId};
use crate::grammar::analysis::naming::{NamedDisjunction, Namer, Outline, Part};
use crate::grammar::compile::describe::{preference, shares};
use crate::grammar::compile::element::Fault;
use crate::grammar::{Grammar, RuleId, Step};
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Heap, Term, sym};
use crate::text::{Diagnostic, Span};

const EXAMPLE: &str = "write :- preferences((sheep := n), (n{num: sg} @ 3 | n{num: pl} @ 1)).";

/// A disjunct as a directive lists it.
struct Listed {
    name: String,
    weight: f64,
    span: Span,
}

impl Grammar {
    /// Gives a rule or an entry disjunctions that nothing else has. Tells their numbers.
    pub fn separate_disjunctions(&mut self, id: RuleId) -> Range<u32> {
        let (rule, first) = (&self.rules[id.index()], self.disjunctions.len());
        for instruction in &mut self.code[rule.start as usize..rule.end as usize] {
            match &mut instruction.step {
                Step::Entry { description, .. } => {
                    copy(&mut self.disjunctions, &mut description.disjunctions)
                }
                Step::Constrain(constraint) => {
                    copy(&mut self.disjunctions, &mut constraint.description.disjunctions)
                }
                _ => {}
            }
        }
        // The rules as clauses name their disjunctions.
        self.program.take();
        first as u32..self.disjunctions.len() as u32
    }
}

/// Recurses once for each level of nesting in the grammar's text.
fn copy(disjunctions: &mut Vec<Disjunction>, ids: &mut [DisjunctionId]) {
    for id in ids.iter_mut().filter(|id| **id != DisjunctionId::EXCLUSION) {
        let mut disjunction = disjunctions[id.0 as usize].clone();
        for disjunct in disjunction.disjuncts_mut() {
            copy(disjunctions, &mut disjunct.description.disjunctions);
        }
        *id = DisjunctionId(disjunctions.len() as u32);
        disjunctions.push(disjunction);
    }
}

impl Builder {
    pub fn apply_preferences(&mut self) {
        let statements = std::mem::take(&mut self.grammar.statements);
        let mut directives: Vec<&[Node; 2]> = statements.iter().filter_map(arguments).collect();
        // After an error, entries may be missing for no fault of the preferences.
        if !directives.is_empty() && !self.diagnostics.iter().any(Diagnostic::is_fatal) {
            // What names one homograph comes after what would fit them all.
            directives.sort_by_cached_key(|[owner, _]| {
                let mut size = 0;
                owner.walk(&mut |_| size += 1);
                size
            });
            let (mut namer, mut separate) = (Namer::new(&self.grammar), FxHashSet::default());
            for [owner, disjunction] in directives {
                let result = self.prefer(owner, disjunction, &mut namer, &mut separate);
                result.unwrap_or_else(|fault| self.fault(fault));
            }
        }
        self.grammar.statements = statements;
    }

    fn prefer(
        &mut self,
        owner: &Node,
        disjunction: &Node,
        namer: &mut Namer,
        separate: &mut FxHashSet<RuleId>,
    ) -> Result<(), Fault> {
        let listed = disjunction.operands(sym::BAR).iter().map(|node| listed(node, namer));
        let listed: Vec<Listed> = listed.collect::<Result<_, _>>()?;
        let (outline, categories) = outline(owner, &mut namer.heap)
            .ok_or_else(|| Fault(owner.span, "this names no entry or rule".into(), EXAMPLE))?;
        let (rules, mut disjunctions) =
            (namer.find(&self.grammar, &outline, &categories), Vec::new());
        for &rule in &rules {
            if separate.insert(rule) {
                self.grammar.separate_disjunctions(rule);
            }
            let named = namer.disjunctions(&self.grammar, rule).into_iter();
            disjunctions.extend(named.map(|disjunction| {
                (disjunction.id, pair(&listed, &disjunction), disjunction.disjuncts.len())
            }));
        }
        let fit = |(_, pairs, size): &(DisjunctionId, Vec<_>, usize)| (pairs.len(), Reverse(*size));
        let best = disjunctions.iter().map(fit).max().filter(|best| best.0 > 0);
        disjunctions.retain(|disjunction| Some(fit(disjunction)) == best);
        for (id, pairs, _) in &disjunctions {
            reweigh(&mut self.grammar.disjunctions[id.0 as usize], pairs, &listed);
        }
        let (kind, name) = (
            if outline.is_entry { "entry" } else { "rule" },
            self.grammar.sources.text(owner.span).trim_start_matches('(').trim_end_matches(')'),
        );
        let mut lost = Vec::new();
        match disjunctions.first() {
            _ if rules.is_empty() => {
                lost.push((owner.span, format!("there is no {kind} `{name}` with a disjunction")))
            }
            None => lost.push((owner.span, format!("the {kind} `{name}` has no such disjunction"))),
            Some((_, pairs, _)) => {
                let unpaired = (0..listed.len()).filter(|&at| pairs.iter().all(|it| it.0 != at));
                let message = format!("the {kind} `{name}` has no such disjunct");
                lost.extend(unpaired.map(|at| (listed[at].span, message.clone())));
            }
        }
        for (span, message) in lost {
            let warning = Diagnostic::warning(message)
                .label(self.grammar.sources.place(span), "what is preferred here is left out");
            self.diagnostics.push(warning.hint("train the preferences again, or delete this"));
        }
        Ok(())
    }
}

fn arguments(statement: &Statement) -> Option<&[Node; 2]> {
    let Statement::Directive { goal, .. } = statement else { return None };
    goal.callable().filter(|(name, _)| name.name() == "preferences")?.1.try_into().ok()
}

fn build(node: &Node, heap: &mut Heap) -> Term {
    let mut slots = Slots::default();
    let pattern = slots.pattern(node);
    pattern.build(heap, &mut vec![Term::UNSET; slots.names.len()])
}

fn listed(node: &Node, namer: &mut Namer) -> Result<Listed, Fault> {
    let Some((sym::WEIGHT, [disjunct, weight])) = node.callable() else {
        return Err(Fault(node.span, "this disjunct has no weight".into(), EXAMPLE));
    };
    let term = build(disjunct, &mut namer.heap);
    Ok(Listed { name: namer.text(term), weight: preference(weight)?, span: disjunct.span })
}

/// The outline of `Words := Head` or `Head --> Body`, and its categories with the head last.
fn outline(owner: &Node, heap: &mut Heap) -> Option<(Outline, Vec<Term>)> {
    let (is_entry, head, parts) = match owner.callable()? {
        (sym::ENTRY, [words, head]) => (true, head, std::slice::from_ref(words)),
        (arrow, [head, body]) if arrow.name() == "-->" => (false, head, body.operands(sym::COMMA)),
        _ => return None,
    };
    let (mut body, mut categories) = (Vec::new(), Vec::new());
    for part in parts {
        match &part.kind {
            Kind::List(words, None) => {
                body.extend(words.iter().map(|word| Part::Word(build(word, heap))))
            }
            Kind::Variable(_) | Kind::Compound(..) if is_entry => {}
            _ if is_entry => body.push(Part::Word(build(part, heap))),
            _ => {
                body.push(Part::Category(category_key(part)?.0));
                categories.push(build(part, heap));
            }
        }
    }
    categories.push(build(head, heap));
    Some((Outline { is_entry, head: category_key(head)?.0, body }, categories))
}

/// The index of each listed disjunct that a disjunction has, with its index there. Equal names pair off
/// in order.
fn pair(listed: &[Listed], disjunction: &NamedDisjunction) -> Vec<(usize, usize)> {
    let mut names: Vec<Option<&str>> = disjunction.disjuncts.iter().map(Option::as_deref).collect();
    let find = |(at, listed): (usize, &Listed)| {
        let index = names.iter().position(|&name| name == Some(&listed.name))?;
        names[index] = None;
        Some((at, index))
    };
    listed.iter().enumerate().filter_map(find).collect()
}

/// The listed disjuncts share anew what they had together; any other keeps its share.
fn reweigh(disjunction: &mut Disjunction, pairs: &[(usize, usize)], listed: &[Listed]) {
    let had: f64 =
        pairs.iter().map(|&(_, index)| disjunction.disjuncts[index].log_preference.exp()).sum();
    let share_of = shares(&pairs.iter().map(|&(at, _)| listed[at].weight).collect::<Vec<_>>());
    for &(at, index) in pairs {
        let Some(share) = share_of(listed[at].weight) else { return };
        disjunction.disjuncts_mut()[index].log_preference = (had * share).ln();
    }
}
