//! Narrowing the place of a category or a goal down to the part of it that matters.
//!
//! A compiled step knows only its whole span, such as that of `np{num: sg, case: nom}`. A message
//! about `sg` should point at `num: sg`.

use crate::grammar::{FeatureUse, Grammar};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, Tag, Term, is_name_char, sym};
use crate::text::Span;

/// Where the value that is shown as `text` is written within `outer`, with its feature if it has one.
pub fn value_span(grammar: &Grammar, outer: Span, feature: Option<Symbol>, text: &str) -> Span {
    let span = match feature {
        Some(feature) => feature_span(grammar, outer, feature, text),
        None => text_span(grammar, outer, text),
    };
    span.unwrap_or(outer)
}

/// The use of a feature within `outer` that has the value `text`, or else its first use there.
fn feature_span(grammar: &Grammar, outer: Span, feature: Symbol, text: &str) -> Option<Span> {
    let negated = text.strip_prefix("not(").and_then(|rest| rest.strip_suffix(')'));
    let value = negated.unwrap_or(text).trim_matches('\'');

    let is_inside = |each: &&FeatureUse| each.name == feature && outer.contains(each.name_span);
    let uses: Vec<&FeatureUse> = grammar.feature_uses.iter().filter(is_inside).collect();
    let exact = uses.iter().find(|each| each.value().is_some_and(|own| spelling(own) == value));
    let found = exact.or(uses.first())?;
    // NLTK's `+fin` has its value before its name.
    Some(Span {
        start_byte: found.span().start_byte.min(found.name_span.start_byte),
        end_byte: found.span().end_byte.max(found.name_span.end_byte),
        ..outer
    })
}

fn spelling(constant: Term) -> String {
    if constant.is(Tag::Integer) {
        constant.value().to_string()
    } else {
        constant.symbol().to_string()
    }
}

/// The first occurrence of `text` within `outer` that is not a part of a longer name.
fn text_span(grammar: &Grammar, outer: Span, text: &str) -> Option<Span> {
    let written = grammar.sources.text(outer);
    // The text of an entry begins with its word, which is not the value.
    let first = written.find(":=").unwrap_or(0);
    let is_whole = |&at: &usize| {
        at >= first
            && !written[..at].ends_with(is_name_char)
            && !written[at + text.len()..].starts_with(is_name_char)
    };
    let at = written.match_indices(text).map(|(at, _)| at).find(is_whole)?;
    let start_byte = outer.start_byte + at as u32;
    Some(Span { start_byte, end_byte: start_byte + text.len() as u32, ..outer })
}

/// One goal of a conjunction, as it is written.
pub struct Conjunct {
    pub span: Span,
    pub variables: Vec<Symbol>,
}

/// The goal at `index` of the conjunction at `whole`, not counting `true`. If the source has no
/// such goal, it is the whole conjunction, without variables.
pub fn conjunct(grammar: &Grammar, whole: Span, index: usize) -> Conjunct {
    let mut goals: Vec<&Node> = Vec::new();
    for statement in &grammar.statements {
        if let Statement::Rule { body, .. } = statement
            && statement.span().contains(whole)
        {
            body.walk(&mut |node| {
                if let Kind::Compound(sym::CURLY, inside) = &node.kind {
                    let operands = inside.iter().flat_map(|goal| goal.operands(sym::COMMA));
                    goals.extend(operands.filter(|goal| whole.contains(goal.span)));
                }
            });
        }
    }
    goals.retain(|goal| !matches!(goal.kind, Kind::Atom(sym::TRUE)));

    let Some(goal) = goals.get(index) else {
        return Conjunct { span: whole, variables: Vec::new() };
    };
    let mut variables = Vec::new();
    goal.walk(&mut |node| variables.extend(node.variable()));
    Conjunct { span: goal.span, variables }
}
