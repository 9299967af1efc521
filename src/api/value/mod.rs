//! Terms and feature structures as data.
//!
//! A [`Value`] is a handle on one term of a tree or of an answer. [`Value::view`] opens one level
//! of it, so a caller pays only for the parts that it looks at, and decides for itself how deep to
//! recurse.
//!
//! The engine hands over a parse with its open disjunctions written into its terms: `'$or'(sg, pl)`
//! for a choice, `'$exclude'(a)` for an exclusion, and `Category, { Goals }` for the rest. Those are
//! read back here.

mod constraint;
mod lambda;
mod view;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use constraint::{Constraint, Equation};
pub use lambda::{Binder, Connective, Lambda, LambdaView};
pub use view::{Variable, View};

use crate::disjunction::without_goals;
use crate::semantics::Writer;
use crate::term::{Heap, HeldNames, Operators, Symbol, Tag, Term, sym};

/// The terms of one tree or of one answer, which its values share.
pub(crate) struct Terms {
    pub heap: Heap,
    pub operators: Operators,
    pub names: HeldNames,
    /// What the variables are called where the whole tree is written.
    pub variable_names: FxHashMap<Term, String>,
}

impl Terms {
    /// The terms on a heap.
    pub fn new(heap: Heap, operators: Operators) -> Terms {
        let names = HeldNames::of(heap.symbols());
        Terms { heap, operators, names, variable_names: FxHashMap::default() }
    }
}

/// A term or a feature structure. Cloning it is cheap, and it outlives the tree that it came from.
///
/// It displays as the language writes it. The variables of a tree have the same names in all its
/// values.
#[derive(Clone)]
pub struct Value {
    terms: Arc<Terms>,
    /// Always dereferenced.
    term: Term,
}

impl Value {
    pub(crate) fn new(terms: &Arc<Terms>, term: Term) -> Value {
        Value { terms: terms.clone(), term: terms.heap.dereference(term) }
    }

    /// What kind of value it is, with its parts.
    pub fn view(&self) -> View<'_> {
        view::of(self)
    }

    /// The value of a feature, if this is a structure that has it.
    pub fn get(&self, feature: &str) -> Option<Value> {
        let value = self.heap().feature(self.term, Symbol::existing(feature)?)?;
        Some(self.part(value))
    }

    /// The value at a path of features, such as `["agr", "num"]`. It is `None` also where the path
    /// leads into a disjunction of whole structures.
    pub fn at(&self, path: &[&str]) -> Option<Value> {
        path.iter().try_fold(self.clone(), |value, feature| value.get(feature))
    }

    /// The name of an atom.
    pub fn as_atom(&self) -> Option<&str> {
        self.term.is(Tag::Atom).then(|| self.name(self.term.symbol()))
    }

    /// Whether both are the very same value rather than two that look alike: the same constant,
    /// the same variable, or one structure that two paths share.
    pub fn is_same(&self, other: &Value) -> bool {
        let is_comparable = self.term.is_constant() || Arc::ptr_eq(&self.terms, &other.terms);
        is_comparable && self.term == other.term
    }

    /// Whether it is a structure, or a disjunction with a structure among its alternatives.
    pub(super) fn has_features(&self) -> bool {
        let is_structure = |value: &Value| value.term.is(Tag::Structure);
        match self.view() {
            View::Disjunction { alternatives, .. } => alternatives.iter().any(is_structure),
            _ => is_structure(self),
        }
    }

    /// The `Category` of `Category, { Goals }`; any other value itself.
    pub(super) fn without_constraints(&self) -> Value {
        self.part(without_goals(self.heap(), self.term).0)
    }

    /// The `Goals` of `Category, { Goals }`; none for any other value.
    pub(super) fn constraints(&self) -> Vec<Constraint> {
        match without_goals(self.heap(), self.term).1 {
            Some(braces) => constraint::all_of(&self.part(self.heap().argument(braces, 0))),
            None => Vec::new(),
        }
    }

    fn heap(&self) -> &Heap {
        &self.terms.heap
    }

    /// The text of a symbol of the same tree or answer.
    fn name(&self, symbol: Symbol) -> &str {
        self.terms.names.name(symbol)
    }

    /// Another term of the same tree or answer.
    fn part(&self, term: Term) -> Value {
        Value::new(&self.terms, term)
    }

    /// The arguments, if this is `name` with `N` of them.
    fn destructure<const N: usize>(&self, name: Symbol) -> Option<[Value; N]> {
        Some(self.heap().destructure(self.term, name)?.map(|argument| self.part(argument)))
    }

    /// The operands of a chain such as `a | b | c`. Any other value is a chain of one.
    fn operands(&self, operator: Symbol) -> Vec<Value> {
        let mut operands = Vec::new();
        let mut rest = self.clone();
        while let Some([first, others]) = rest.destructure(operator) {
            operands.push(first);
            rest = others;
        }
        operands.push(rest);
        operands
    }

    /// The operands of a chain of `|`, which ends in `...` if some have been left out.
    fn alternatives(&self) -> Alternatives {
        let mut listed = self.operands(sym::OPEN);
        let ellipsis = listed.pop_if(|last| last.as_atom() == Some("..."));
        Alternatives { listed, is_complete: ellipsis.is_none() }
    }
}

struct Alternatives {
    listed: Vec<Value>,
    is_complete: bool,
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer::new(&self.terms.operators).singletons(self.heap(), &[self.term]);
        if !self.terms.variable_names.is_empty() {
            for unknown in self.heap().unknowns(&[self.term]) {
                if let Some(name) = self.terms.variable_names.get(&unknown) {
                    writer.name_variable(unknown, name);
                }
            }
        }
        out.write_str(&writer.write(self.heap(), self.term))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Value({self})")
    }
}
