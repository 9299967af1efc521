//! Narrowing the place of a category or a goal down to the part of it that matters.

use super::ledger::Origin;
use crate::grammar::Grammar;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, Tag, Term, is_name_char, sym};
use crate::text::Span;

fn spelling(constant: Term) -> String {
    if constant.is(Tag::Integer) {
        constant.value().to_string()
    } else {
        constant.symbol().to_string()
    }
}

/// Where the value that is shown as `text` is written: with its feature if it has one.
pub fn value_span(grammar: &Grammar, origin: &Origin, text: &str) -> Span {
    let (outer, bare) = (
        origin.span,
        text.strip_prefix("not(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(text),
    );
    let Some(feature) = origin.feature else {
        // The text of an entry begins with its word, which is not the value.
        let written = grammar.sources.text(outer);
        let first = written.find(":=").unwrap_or(0);
        let is_whole = |&at: &usize| {
            at >= first
                && !written[..at].ends_with(is_name_char)
                && !written[at + text.len()..].starts_with(is_name_char)
        };
        let at = written.match_indices(text).map(|found| found.0).find(is_whole);
        let start_byte = |at: usize| outer.start_byte + at as u32;
        return at.map_or(outer, |at| Span {
            start_byte: start_byte(at),
            end_byte: start_byte(at + text.len()),
            ..outer
        });
    };
    let uses = grammar
        .feature_uses
        .iter()
        .filter(|each| each.name == feature && outer.contains(each.name_span));
    let uses: Vec<_> = uses.collect();
    let exact = uses
        .iter()
        .find(|each| each.value().is_some_and(|value| spelling(value) == bare.trim_matches('\'')));
    // NLTK's +fin has its value before its name.
    exact.or(uses.first()).map_or(outer, |each| Span {
        start_byte: each.span().start_byte.min(each.name_span.start_byte),
        end_byte: each.span().end_byte.max(each.name_span.end_byte),
        ..outer
    })
}

/// The place of the goal at index `part` of the conjunction at `whole`, and its variables.
pub fn conjunct_span(grammar: &Grammar, whole: Span, part: usize) -> (Span, Vec<Symbol>) {
    let mut goals: Vec<&Node> = Vec::new();
    for statement in grammar.statements.iter().filter(|statement| statement.span().contains(whole))
    {
        if let Statement::Rule { body, .. } = statement {
            body.walk(&mut |node| {
                if let Kind::Compound(sym::CURLY, inside) = &node.kind {
                    let operands = inside.iter().flat_map(|goal| goal.operands(sym::COMMA));
                    goals.extend(operands.filter(|goal| whole.contains(goal.span)));
                }
            });
        }
    }
    goals.retain(|goal| !matches!(goal.kind, Kind::Atom(sym::TRUE)));
    let (goal, mut variables) = (goals.get(part), Vec::new());
    goal.into_iter().for_each(|goal| goal.walk(&mut |node| variables.extend(node.variable())));
    (goal.map_or(whole, |goal| goal.span), variables)
}
