//! Reads the names of predicates in declarations: `noun/1`, `np//1`, `lexicon:word/2`, and lists
//! and sequences of these.

use std::ops::Range;

use super::spelt;
use crate::grammar::compile::fault::Fault;
use crate::grammar::signature::Signature;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Term, sym};

/// The numbers that may stand after `/` or `//`.
const ARITIES: Range<i64> = 0..256;

/// The arity in `name/arity` or `name//arity`, if `node` is one.
pub fn arity(node: &Node) -> Option<usize> {
    match node.kind {
        Kind::Integer(value) if ARITIES.contains(&value) => Some(value as usize),
        _ => None,
    }
}

/// What `name/2` or `name//0` names.
#[derive(Clone, Copy)]
pub struct Indicator {
    pub module: Symbol,
    /// For a nonterminal, it has two more arguments than are written.
    pub predicate: Signature,
    pub is_nonterminal: bool,
}

impl Indicator {
    /// Reads one indicator, which is of `module` unless it says otherwise.
    pub fn of(module: Symbol, node: &Node) -> Option<Indicator> {
        if let Some((module, inner)) = node.qualified() {
            return Indicator::of(module, inner);
        }
        let (slashes @ ("/" | "//"), [name, count]) = spelt(node)? else { return None };
        let (module, name) = name.qualified().unwrap_or((module, name));
        let Kind::Atom(name) = name.kind else { return None };

        let written = Signature { name, arity: arity(count)? };
        let is_nonterminal = slashes == "//";
        let predicate = if is_nonterminal { written.as_predicate() } else { written };
        Some(Indicator { module, predicate, is_nonterminal })
    }

    pub fn functor(self) -> Term {
        Term::functor(self.predicate.name, self.predicate.arity)
    }
}

/// Reads `a/1, b//2`, or a list of such. An `as ...` after them is ignored.
pub fn indicators(module: Symbol, node: &Node) -> Result<Vec<Indicator>, Fault> {
    let mut all = Vec::new();
    for (module, part) in parts(module, node) {
        let hint = "write name/2 for a predicate, or name//1 for a category";
        let fault = || Fault::new(part.span, "this does not name a predicate", hint);
        all.push(Indicator::of(module, part).ok_or_else(fault)?);
    }
    Ok(all)
}

/// The things that a declaration lists, each with its module.
pub fn parts(module: Symbol, node: &Node) -> Vec<(Symbol, &Node)> {
    if let Kind::Chain(sym::COMMA, items) | Kind::List(items, None) = &node.kind {
        return items.iter().flat_map(|item| parts(module, item)).collect();
    }
    match (node.qualified(), spelt(node)) {
        (Some((module, inner)), _) => parts(module, inner),
        (_, Some(("as", [inner, _]) | (":", [_, inner]))) => parts(module, inner),
        _ => vec![(module, node)],
    }
}
