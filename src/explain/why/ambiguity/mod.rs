//! What there is to say about a sentence whose forest has parses: how many, and where they differ.

mod choices;
mod telling;

use super::effort::Effort;
use super::words::Words;
use super::{Finding, FindingKind};
use crate::chart::Parser;
use crate::forest::Count;
use crate::grammar::{Pc, Step};
use crate::text::SharedSort;

/// The most deferred goals that are pointed at.
const MAX_GOALS: usize = 4;

pub fn findings(parser: &Parser, words: &Words, effort: Effort) -> Vec<Finding> {
    if let Some(dropped) = dropped(parser) {
        return vec![dropped];
    }
    if let Some(cycle) = parser.cycle() {
        return vec![Finding::of_note(FindingKind::Cycle, cycle)];
    }

    let forest = parser.forest();
    let count = forest.count();
    if count == Count::Finite(1u8.into()) {
        return vec![Finding::new(FindingKind::Parses, "the sentence has 1 parse")];
    }
    if forest.edges.len() > effort.forest_edges {
        let message =
            format!("the sentence has {count} parses, in a forest too large to compare them");
        return vec![Finding::new(FindingKind::Parses, message)];
    }

    let choices = choices::find(forest, effort.forest_edges);
    let told = &choices.found[..choices.found.len().min(effort.choices_told)];
    let message =
        format!("the sentence has {count} parses; {}", telling::overview(&choices, told.len()));
    let mut findings =
        vec![Finding::new(FindingKind::Parses, message).fact("choices", choices.found.len())];
    findings.extend(told.iter().map(|choice| telling::finding(choice, parser.grammar(), words)));
    findings
}

/// If the forest has parses but none can be read out: the `&{ }` goals of its rules.
fn dropped(parser: &Parser) -> Option<Finding> {
    let grammar = parser.grammar();
    let goals = deferred_goals(parser);
    if goals.is_empty() {
        return None;
    }

    // A second parser is asked, so that the caller's is left at its first tree.
    let mut copy = Parser::new(grammar, parser.settings().clone()).ok()?;
    copy.parse(parser.lattice().clone()).ok()?;
    if copy.next_tree().ok()?.is_some() {
        return None;
    }

    let message = "the rules fit, but in every parse a &{ } goal has no solution";
    let mut finding = Finding::new(FindingKind::Dropped, message);
    for pc in goals {
        let place = grammar.sources.place(grammar.instruction(pc).span);
        finding = finding.label(place, "it may be this one");
    }
    Some(finding)
}

/// The first few deferred goals of the rules that the forest uses.
fn deferred_goals(parser: &Parser) -> Vec<Pc> {
    let grammar = parser.grammar();
    if !grammar.code.iter().any(|each| matches!(each.step, Step::Deferred(_))) {
        return Vec::new();
    }
    let mut rules: Vec<_> = parser.forest().edges.iter().filter_map(|edge| edge.rule).collect();
    rules.shared_sort();
    rules.dedup();
    let steps = rules.into_iter().flat_map(|rule| grammar.rule(rule).steps());
    steps.filter(|&pc| matches!(grammar.step(pc), Step::Deferred(_))).take(MAX_GOALS).collect()
}
