//! Finds the left-recursive calls, and those among them whose arguments can grow for ever.
//!
//! A call is left-recursive if it can be made before its rule has read a word, and lies on a cycle
//! of such calls. The chart handles that, provided that there are only finitely many categories
//! over the same words. There are two ways in which that can fail:
//!
//! - Upwards. `a(s(X)) --> a(X)` makes ever larger answers. Such a nonterminal is called with its
//!   inputs, which may bound them.
//! - Downwards. `a(X) --> a(s(X)), [b]`, if it is called with its inputs, makes ever larger calls.
//!   Such an argument is withheld from the call, and only unified with the answers.

use petgraph::graph::DiGraph;

use super::nullable::Nullable;
use crate::grammar::{Category, Grammar, Pc, Rule, Step};
use crate::term::{Pattern, Tag};

/// A step that calls a category.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub rule: &'a Rule,
    pub pc: Pc,
    pub daughter: &'a Category,
}

/// The left-recursive calls of a grammar.
pub struct LeftRecursion<'a> {
    pub calls: Vec<Call<'a>>,
    /// The calls on cycles that read nothing at all, neither before the call nor after it.
    pub unary_calls: Vec<Call<'a>>,
}

impl<'a> LeftRecursion<'a> {
    pub fn of(grammar: &'a Grammar) -> Self {
        let nullable = Nullable::of(grammar);
        let mut calls = Vec::new();
        for rule in grammar.rules.iter().filter(|rule| !rule.is_entry) {
            nullable.visit_next_steps(rule.start, |pc, step| {
                if let Step::Call(daughter) = step {
                    calls.push(Call { rule, pc, daughter });
                }
            });
        }
        retain_cycles(&mut calls, grammar.nonterminals.len());

        let mut unary_calls = calls.clone();
        unary_calls.retain(|call| nullable.can_end_from(call.rule, call.pc.next()));
        retain_cycles(&mut unary_calls, grammar.nonterminals.len());
        LeftRecursion { calls, unary_calls }
    }
}

/// Keeps the calls that lie on a cycle: those within one strongly connected component.
fn retain_cycles(calls: &mut Vec<Call>, nonterminal_count: usize) {
    let mut graph = DiGraph::<(), ()>::with_capacity(nonterminal_count, calls.len());
    for _ in 0..nonterminal_count {
        graph.add_node(());
    }
    graph.extend_with_edges(
        calls.iter().map(|call| (call.rule.head.0, call.daughter.nonterminal.0)),
    );

    let mut component = vec![0; nonterminal_count];
    for (index, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        for member in members {
            component[member.index()] = index;
        }
    }
    calls.retain(|call| {
        component[call.rule.head.index()] == component[call.daughter.nonterminal.index()]
    });
}

impl Call<'_> {
    /// Whether the mother's arguments can be larger than the daughter's. An equation or a goal
    /// might build anything, so it is assumed to.
    pub fn can_grow_upwards(&self, grammar: &Grammar) -> bool {
        let Some(finish) = grammar.finish(self.rule) else { return false };
        if finish.head.arguments.is_empty() {
            return false;
        }
        let in_mother = variable_depths(&finish.head.arguments);
        let in_daughter = variable_depths(&self.daughter.arguments);
        is_deeper(&in_mother, &in_daughter)
            || grammar.has_step(self.rule, |step| matches!(step, Step::Unify(_) | Step::Goal(_)))
    }

    /// The indexes of the daughter's arguments that would be larger at each turn. Its structure
    /// counts as its last argument. A goal before the call is trusted to stop the growth.
    pub fn arguments_growing_downwards(&self, grammar: &Grammar) -> Vec<usize> {
        let Some(finish) = grammar.finish(self.rule) else { return Vec::new() };
        let mut earlier_steps = grammar.steps(self.rule).take_while(|&(pc, _)| pc < self.pc);
        if earlier_steps.any(|(_, step)| matches!(step, Step::Goal(_))) {
            return Vec::new();
        }

        let mut in_mother = variable_depths(&finish.head.arguments);
        in_mother.extend(variable_depths(finish.head.features.as_slice()));

        let mut growing = Vec::new();
        let arguments = self.daughter.arguments.iter().chain(&self.daughter.features);
        for (index, argument) in arguments.enumerate() {
            if is_deeper(&variable_depths(std::slice::from_ref(argument)), &in_mother) {
                growing.push(index);
            }
        }
        growing
    }
}

/// An occurrence of a variable, with the number of compounds and structures around it.
struct VariableDepth {
    slot: usize,
    depth: usize,
}

fn variable_depths(patterns: &[Pattern]) -> Vec<VariableDepth> {
    let mut found = Vec::new();
    for pattern in patterns {
        let mut todo = vec![(pattern.root(), 0)];
        while let Some((part, depth)) = todo.pop() {
            if part.is(Tag::Slot) {
                found.push(VariableDepth { slot: part.payload(), depth });
            }
            todo.extend(pattern.arguments(part).iter().map(|&argument| (argument, depth + 1)));
            todo.extend(pattern.features(part).iter().map(|&[_, value]| (value, depth + 1)));
        }
    }
    found
}

/// Whether some variable lies deeper in `ours` than it does somewhere in `theirs`.
fn is_deeper(ours: &[VariableDepth], theirs: &[VariableDepth]) -> bool {
    ours.iter()
        .any(|our| theirs.iter().any(|their| our.slot == their.slot && our.depth > their.depth))
}
