//! What a grammar's text suggests about the input that it reads.
//!
//! A grammar does not declare whether it reads words or characters, nor which numbers a rule such
//! as `n --> [N], { N < 10 }` accepts. Generation has to try something, so both are guessed here
//! from the terms that the grammar mentions.

use std::ops::RangeInclusive;

use crate::corpus::InputFormat;
use crate::grammar::{Grammar, Step};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Tag, Term, sym};
use crate::text::Diagnostic;

/// At most this many numbers are taken from the range of one `between/3`.
const MAX_RANGE: usize = 100;

/// What a grammar reads, and so what its sentences are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Words, which are written with spaces between them.
    Words,
    /// Characters, each of which the grammar sees as an atom.
    Chars,
    /// Characters, each of which the grammar sees as its code.
    Codes,
}

impl Unit {
    /// Guesses characters if the grammar reads strings, and their codes if its goals work on codes.
    pub(super) fn guess(grammar: &Grammar) -> Unit {
        let steps = || grammar.code.iter().map(|instruction| &instruction.step);
        let has_long_word = steps().any(|step| step.keys().iter().any(|&key| is_long_atom(key)));
        if has_long_word || !grammar.regexes.is_empty() {
            return Unit::Words;
        }

        let mut wants_codes = false;
        let mut wants_chars = false;
        visit_terms(grammar, &mut |node| match &node.kind {
            Kind::Integer(_) => {
                let written = grammar.sources.text(node.span);
                wants_codes |= written.starts_with(['"', '`']) || written.starts_with("0'");
            }
            Kind::Compound(name, _) => {
                let name = name.name();
                wants_codes |= name.ends_with("_codes") || name == "code_type";
                wants_chars |= name.ends_with("_chars") || name == "char_type";
            }
            _ => {}
        });

        let uses_library = grammar.library.is_some();
        if wants_codes || uses_library && !wants_chars {
            Unit::Codes
        } else if wants_chars || steps().any(|step| matches!(step, Step::Character(_))) {
            Unit::Chars
        } else {
            Unit::Words
        }
    }

    /// The format in which a generated sentence is read back.
    pub(super) fn input_format(self) -> InputFormat {
        match self {
            Unit::Words => InputFormat::Words,
            Unit::Chars => InputFormat::Chars,
            Unit::Codes => InputFormat::Codes,
        }
    }

    /// How a constant is written in a sentence, if it can be.
    pub(super) fn spell(self, constant: Term) -> Option<String> {
        match constant.tag() {
            Tag::Atom => Some(constant.symbol().name().into()),
            Tag::Integer if self == Unit::Words => Some(constant.value().to_string()),
            Tag::Integer => {
                let code = u32::try_from(constant.value()).ok()?;
                char::from_u32(code).map(String::from)
            }
            _ => None,
        }
    }
}

/// Whether a term is an atom of two characters or more, which only a word can match.
fn is_long_atom(term: Term) -> bool {
    term.is(Tag::Atom) && term.symbol().name().chars().nth(1).is_some()
}

/// The numbers that are offered to a terminal that is a variable: 0, 1 and 2, those that the
/// grammar names, the ranges of its `between/3`, and the neighbours of the bounds in its
/// comparisons.
pub fn numbers_to_try(grammar: &Grammar) -> Vec<i64> {
    let mut numbers = vec![0, 1, 2];
    visit_terms(grammar, &mut |node| {
        if let Kind::Integer(value) = node.kind {
            numbers.push(value);
        }
        match node.callable() {
            Some((name, [low, high, _])) if name.name() == "between" => {
                numbers.extend(range_of(low, high).into_iter().flatten().take(MAX_RANGE));
            }
            Some((name, sides @ [_, _])) if matches!(name.name(), "<" | ">") => {
                for side in sides {
                    if let Kind::Integer(bound @ 2..) = side.kind {
                        numbers.extend([bound - 1, bound.saturating_add(1)]);
                    }
                }
            }
            _ => {}
        }
    });
    numbers
}

/// The numbers between two bounds, if both are written as numbers.
fn range_of(low: &Node, high: &Node) -> Option<RangeInclusive<i64>> {
    match (&low.kind, &high.kind) {
        (&Kind::Integer(low), &Kind::Integer(high)) => Some(low..=high),
        _ => None,
    }
}

/// Says that sentences may be missing, if [`numbers_to_try`] leaves out a part of some range.
pub fn untried_range(grammar: &Grammar) -> Option<Diagnostic> {
    let mut first = None;
    visit_terms(grammar, &mut |node| {
        if let Some((name, [low, high, _])) = node.callable()
            && name.name() == "between"
            && range_of(low, high).is_some_and(|mut range| range.nth(MAX_RANGE).is_some())
        {
            first.get_or_insert(node.span);
        }
    });
    let message = format!(
        "only {MAX_RANGE} numbers of a range are tried as words: there may be more sentences"
    );
    Some(Diagnostic::limit(message).label(grammar.sources.place(first?), "this has more"))
}

/// Visits every subterm of the grammar's own rule bodies and clauses, except for rules' weights.
fn visit_terms<'a>(grammar: &'a Grammar, mut visit: &mut dyn FnMut(&'a Node)) {
    for statement in &grammar.statements {
        if Some(statement.span().file) == grammar.library {
            continue;
        }
        match statement {
            Statement::Rule { body, .. } => match body.callable() {
                Some((sym::WEIGHT, [unweighted, _])) => unweighted.walk(&mut visit),
                _ => body.walk(&mut visit),
            },
            Statement::Clause { head, body, .. } => {
                head.walk(&mut visit);
                if let Some(body) = body {
                    body.walk(&mut visit);
                }
            }
            Statement::Entry(_) | Statement::Directive { .. } => {}
        }
    }
}
