//! Which categories are types, and which nonterminal they share.
//!
//! A *family* is a set of types that are connected by their parents and children. Only types of one
//! family can unify, so each family has a nonterminal of its own.

use rustc_hash::FxHashSet;

use super::DeclaredTypes;
use crate::grammar::signature::{Signature, category_name};
use crate::grammar::{Grammar, Nonterminal, Step};
use crate::syntax::{Kind, Node, Structure};
use crate::term::types::TypeId;
use crate::term::{Symbol, Term};
use crate::text::{Diagnostic, suggest};

/// A shorter name is too easily like that of a type by chance.
const MIN_MISSPELT_CHARS: usize = 4;

impl DeclaredTypes {
    /// Notes the head of a rule or an entry. If it is a type, its family gets a nonterminal.
    pub(in crate::grammar) fn add_head(&mut self, head: &Node) {
        let Some(written) = Signature::of_category(head) else { return };
        self.nonterminals.extend(self.shared_signature(written));
    }

    /// The nonterminal that stands for a written one, if that is a type with rules in its family.
    pub(in crate::grammar) fn nonterminal_for(&self, written: Signature) -> Option<Signature> {
        if self.nonterminals.is_empty() {
            return None;
        }
        self.shared_signature(written).filter(|shared| self.is_shared(*shared))
    }

    /// The types that can be categories with this many arguments.
    pub(in crate::grammar) fn category_names(&self, arity: usize) -> impl Iterator<Item = Symbol> {
        let names = self.types.hierarchy.ids().map(|id| self.types.hierarchy.name(id));
        names.filter(move |&name| self.nonterminal_for(Signature { name, arity }).is_some())
    }

    /// Whether a nonterminal is that of a family of types.
    pub(in crate::grammar) fn is_shared(&self, nonterminal: Signature) -> bool {
        self.nonterminals.contains(&nonterminal)
    }

    /// The type of this name, unless its values are simply its atom.
    pub(super) fn unless_bare(&self, name: Symbol) -> Option<TypeId> {
        let id = self.types.hierarchy.find(name)?;
        self.types.constraint(id).filter(|value| value.size() > 1).map(|_| id)
    }

    /// The type whose name stands before the braces of a structure.
    pub(super) fn named_in(&self, written: &Structure) -> Option<TypeId> {
        let Kind::Atom(name) = written.name.as_ref()?.kind else { return None };
        self.types.named_by(Term::atom(name))
    }

    fn shared_signature(&self, written: Signature) -> Option<Signature> {
        let hierarchy = &self.types.hierarchy;
        let first = self.types.family(hierarchy.find(written.name)?);
        Some(Signature { name: hierarchy.name(first), arity: written.arity + 1 })
    }
}

/// Adds the names that are given features somewhere in `root`. Such a type cannot be a mere atom.
pub fn add_names_with_features(root: &Node, names: &mut FxHashSet<Symbol>) {
    root.walk(&mut |node| {
        if matches!(&node.kind, Kind::Structure(written) if !written.features.is_empty()) {
            names.extend(category_name(node).map(|(name, _)| name));
        }
    });
}

/// The errors for categories that lead nowhere, and whose names are nearly those of types: one that
/// is read and never made, and one that only entries make and that is never read.
pub fn misspelt_categories(grammar: &Grammar) -> Vec<Diagnostic> {
    let Some(declared) = &grammar.types else { return Vec::new() };
    let hierarchy = &declared.types.hierarchy;
    let mut is_read = vec![false; grammar.nonterminals.len()];
    for instruction in &grammar.code {
        if let Step::Call(category) = &instruction.step {
            is_read[category.nonterminal.index()] = true;
        }
    }

    let mut errors = Vec::new();
    for id in grammar.nonterminal_ids() {
        let Nonterminal { name, arity, span, ref rules, has_clauses, can_be_pushed_back, .. } =
            *grammar.nonterminal(id);
        let is_start = grammar.start.as_ref().is_some_and(|start| start.nonterminal == id);
        let is_unread = !is_read[id.index()]
            && !is_start
            && !grammar.parsing_needs_rules
            && name.name().chars().count() >= MIN_MISSPELT_CHARS
            && rules.iter().all(|&rule| grammar.rule(rule).is_entry);
        let is_unmade = rules.is_empty() && !has_clauses && !can_be_pushed_back;
        if !(is_unread || is_unmade) || hierarchy.find(name).is_some() {
            continue;
        }

        let categories = declared.category_names(arity);
        if suggest(name.name(), categories.map(Symbol::name)).is_some() {
            errors.push(declared.unknown(name, span, &grammar.sources));
        }
    }
    errors
}
