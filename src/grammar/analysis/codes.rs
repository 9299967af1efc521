//! Guesses which nonterminals read character codes rather than characters.
//!
//! `phrase/2,3` takes a string, and has to spell it as one or the other. A nonterminal reads codes if
//! it uses a rule with an integer as a terminal, such as `0'a`. It also does if it takes words into
//! variables, and uses a statement that handles codes. What it does not use has no say.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::uses::{Definition, Uses, parts_of};
use crate::grammar::signature::Signature;
use crate::grammar::{Grammar, Nonterminal, Step};
use crate::syntax::{Kind, Statement};
use crate::term::{Symbol, Tag};

/// An integer in this range is taken for the code of a character.
const PRINTABLE_ASCII: Range<i64> = 32..127;

/// The names of the nonterminals that read codes, those that only clauses define included.
pub fn readers_of_codes(grammar: &Grammar) -> FxHashSet<Symbol> {
    let uses = Uses::of(grammar);
    let with_step = |test: fn(&Step) -> bool| -> Vec<Signature> {
        let has_step = |nonterminal: &&Nonterminal| {
            nonterminal.rules.iter().any(|&rule| grammar.has_step(grammar.rule(rule), test))
        };
        let found = grammar.nonterminals.iter().filter(has_step);
        found.map(|nonterminal| nonterminal.signature().as_predicate()).collect()
    };
    let defined_as = |test: fn(&Definition) -> bool| -> Vec<Signature> {
        let found = uses.definitions().filter(|(_, definition)| test(definition));
        found.map(|(predicate, _)| predicate).collect()
    };

    let mut open = with_step(|step| matches!(step, Step::Word(_)) && step.keys().is_empty());
    open.extend(defined_as(has_clause));
    let open = uses.users_of(open);
    let handlers = uses.users_of(defined_as(handles_codes));

    let mut readers = uses.users_of(with_step(reads_integer));
    readers.extend(open.intersection(&handlers));
    let nonterminals = readers.into_iter().filter_map(Signature::as_nonterminal);
    nonterminals.map(|nonterminal| nonterminal.name).collect()
}

fn reads_integer(step: &Step) -> bool {
    matches!(step, Step::Word(word) if word.root().is(Tag::Integer))
}

fn has_clause(definition: &Definition) -> bool {
    definition.statements.iter().any(|statement| matches!(statement, Statement::Clause { .. }))
}

fn handles_codes(definition: &Definition) -> bool {
    let mut found = false;
    for part in definition.statements.iter().flat_map(|statement| parts_of(statement)) {
        part.walk(&mut |node| {
            found |= match &node.kind {
                Kind::Integer(value) => PRINTABLE_ASCII.contains(value),
                Kind::Compound(name, _) => works_on_codes(name.name()),
                _ => false,
            };
        });
    }
    found
}

fn works_on_codes(predicate: &str) -> bool {
    predicate.ends_with("_codes") || matches!(predicate, "code_type" | "name")
}
