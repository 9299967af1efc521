//! What Earley's algorithm did, one line for each action, with a picture of its span as in NLTK.
//!
//! ```text
//! 0 owls 1 hoot 2
//! > . .  0-0  predict   s, np
//! [=] .  0-1  scan      np --> [owls] •  (g.dcg:2)
//! [-> .  0-1  advance   s --> np, • vp
//! ```

use super::parts::{
    category, instance_name, made_by, numbered_sentence, rule_place, shortest_words, source_text,
};
use crate::chart::{Action, TraceStep};
use crate::corpus::Lattice;
use crate::grammar::{Grammar, Pc, Step};
use crate::render::columns;
use crate::render::escape::visible;
use crate::text::Span;

/// The spans are drawn only for sentences with up to this many words.
const MAX_DRAWN_WORDS: u32 = 16;

/// The characters with which a span is drawn.
#[derive(Clone, Copy)]
struct Arrow {
    shaft: char,
    tip: char,
}

const ACTIVE: Arrow = Arrow { shaft: '-', tip: '>' };
const REJECTED: Arrow = Arrow { shaft: '-', tip: 'x' };
const COMPLETE: Arrow = Arrow { shaft: '=', tip: ']' };

/// What one line says.
struct Line {
    arrow: Arrow,
    verb: &'static str,
    text: String,
}

/// The sentence, and then a line for each action, for a terminal of `width` columns.
pub fn trace(grammar: &Grammar, lattice: &Lattice, actions: &[TraceStep], width: usize) -> String {
    let mut rows = Vec::new();
    for action in actions {
        let Line { arrow, verb, text } = describe(grammar, lattice, action);
        let mut row = Vec::new();
        if lattice.end <= MAX_DRAWN_WORDS {
            row.push(span_picture(arrow, action.from, action.to, lattice.end));
        }
        row.extend([format!("{}-{}", action.from, action.to), verb.into(), text]);
        rows.push(row);
    }
    numbered_sentence(lattice, width) + &columns::draw(&rows, width)
}

fn describe(grammar: &Grammar, lattice: &Lattice, traced: &TraceStep) -> Line {
    let line = |arrow, verb, text| Line { arrow, verb, text };
    match &traced.action {
        Action::Predict(nonterminals) => {
            let names = nonterminals.iter().map(|&id| grammar.nonterminal(id).name.name());
            line(ACTIVE, "predict", names.collect::<Vec<_>>().join(", "))
        }
        Action::Advance(pc) => line(ACTIVE, "advance", dotted_rule(grammar, *pc)),
        Action::Reject(pc) => line(REJECTED, "reject", dotted_rule(grammar, *pc)),
        Action::Complete(tree, None) => line(COMPLETE, "complete", category(grammar, tree)),
        Action::Complete(tree, Some(id)) => {
            let rule = grammar.rule(*id);
            let verb = if rule.is_entry { "scan" } else { "complete" };
            let body = if rule.is_entry {
                format!("[{}]", visible(&words_between(lattice, traced.from, traced.to)))
            } else if instance_name(grammar, Some(*id)).is_some() {
                daughters_of_sign(grammar, rule.start, rule.end).join(", ")
            } else {
                source_text(grammar, rule.body_span)
            };
            let mother = made_by(grammar, Some(*id), tree);
            line(COMPLETE, verb, format!("{mother} --> {body} •  ({})", rule_place(grammar, *id)))
        }
    }
}

/// The one word between two vertices if there is one, and otherwise the shortest words.
fn words_between(lattice: &Lattice, from: u32, to: u32) -> String {
    if let Some(whole) = lattice.words.iter().find(|word| word.from == from && word.to == to) {
        return lattice.text(whole).into();
    }
    let words = shortest_words(lattice).take(to as usize).skip(from as usize);
    words.collect::<Vec<_>>().join(", ")
}

/// Each vertex has an even column, and each word an odd one.
fn span_picture(arrow: Arrow, from: u32, to: u32, last_vertex: u32) -> String {
    let span = 2 * from..2 * to;
    let character = |column: u32| {
        if column == span.end {
            arrow.tip
        } else if column == span.start {
            '['
        } else if span.contains(&column) {
            arrow.shaft
        } else if column.is_multiple_of(2) {
            '.'
        } else {
            ' '
        }
    };
    (0..=2 * last_vertex).map(character).collect()
}

/// What some steps of a rule for signs read.
fn daughters_of_sign(grammar: &Grammar, from: Pc, to: Pc) -> Vec<String> {
    let read = |pc| match grammar.step(pc) {
        Step::Call(_) => Some("sign".into()),
        step => step.keys().first().map(|word| format!("[{}]", visible(word.symbol().name()))),
    };
    from.up_to(to).filter_map(read).collect()
}

/// A rule's own text, with a dot before the step at `pc`.
fn dotted_rule(grammar: &Grammar, pc: Pc) -> String {
    let rule = grammar.rule_at(pc);
    if let Some(name) = instance_name(grammar, Some(grammar.instruction(pc).rule)) {
        let read = daughters_of_sign(grammar, rule.start, pc).into_iter().map(|it| it + ", ");
        let unread = daughters_of_sign(grammar, pc, rule.end).join(", ");
        return format!("{name} --> {}• {unread}", read.collect::<String>());
    }
    let head = grammar.nonterminal(rule.head).name;
    let body = rule.body_span;
    let next = grammar.instruction(pc).span;
    if rule.is_entry || !body.contains(next) {
        return format!("{head} --> ... • {}", source_text(grammar, next));
    }

    // The dot goes before the brackets that open with the step, unless those follow a name and so
    // hold its arguments.
    let read = grammar.sources.text(Span { end_byte: next.start_byte, ..body });
    let before_brackets = read.trim_end_matches(['[', '(', ' ']);
    let dot_byte = if before_brackets.ends_with(char::is_alphanumeric) {
        next.start_byte
    } else {
        body.start_byte + before_brackets.len() as u32
    };

    let before = source_text(grammar, Span { end_byte: dot_byte, ..body });
    let after = source_text(grammar, Span { start_byte: dot_byte, ..body });
    let gap = if before.is_empty() { "" } else { " " };
    format!("{head} --> {before}{gap}• {after}")
}
