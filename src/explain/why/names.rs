//! What messages call phrases, rules and entries.
//!
//! A nonterminal's name will not always do. All signs have one nonterminal, and go by the names of
//! their rules and entries. The types of one family share a nonterminal too.

use crate::grammar::signs::{Instance, Status};
use crate::grammar::{Grammar, RuleId};
use crate::term::{Symbol, is_name_char};

/// The name of the phrases that a rule or an entry makes.
pub fn phrase_name(grammar: &Grammar, id: RuleId) -> Symbol {
    if let Some(instance) = grammar.signs.instance_of(id) {
        return instance.name;
    }
    let rule = grammar.rule(id);
    let nonterminal = grammar.nonterminal(rule.head);
    let Some(declared) = grammar.types.as_ref().filter(|_| nonterminal.is_typed) else {
        return nonterminal.name;
    };

    let statement = grammar.sources.text(rule.span);
    let head = statement.split_once(":=").filter(|_| rule.is_entry).map_or(statement, |it| it.1);
    let written = head.trim_start().split(|letter| !is_name_char(letter)).next();
    let written = written.map(Symbol::new);
    written
        .filter(|&name| declared.types.hierarchy.find(name).is_some())
        .unwrap_or(nonterminal.name)
}

/// An instance in a sentence, such as "the lexical rule `plural`".
pub fn described(instance: &Instance) -> String {
    let kind = match instance.status {
        Status::Rule => "rule",
        Status::LexicalRule => "lexical rule",
        Status::Entry => "entry",
        _ => "root",
    };
    format!("the {kind} `{}`", instance.name)
}
