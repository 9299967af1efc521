//! What the rest of kakari asks of typed values, apart from unifying them.

use super::{TypeId, Unfinished};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Diagnostic;

impl Heap {
    /// Makes a well-typed term a value of the type that the atom `name` names, or of a subtype.
    pub fn unify_with_type(&mut self, term: Term, name: Term) -> bool {
        let value = self.type_of(name).and_then(|id| self.new_value(id));
        value.is_some_and(|value| self.unify(term, value))
    }

    /// Unifies two dereferenced terms that are no variables, and that differ at the top. Only types
    /// can make them unify, so a shortcut that compares cells ends with this.
    #[inline(always)]
    pub fn unify_by_types(&mut self, left: Term, right: Term) -> bool {
        self.types.is_some() && self.unify_out_of_line(left, right)
    }

    #[cold]
    #[inline(never)]
    fn unify_out_of_line(&mut self, left: Term, right: Term) -> bool {
        self.may_be_typed(left, right) && self.unify(left, right)
    }

    /// As [`Heap::type_of`], but a string counts as a value of `string`.
    pub fn type_of_value(&self, term: Term) -> Option<TypeId> {
        if self.dereference(term).is(Tag::String) {
            return self.types.as_ref()?.string;
        }
        self.type_of(term)
    }

    /// The name of the type of a value.
    pub fn type_name(&self, term: Term) -> Option<Symbol> {
        Some(self.types.as_ref()?.hierarchy.name(self.type_of(term)?))
    }

    /// The name of a structure's type, if the structure says nothing but that.
    #[inline]
    pub fn as_only_a_type(&self, structure: Term) -> Option<Symbol> {
        match self.features(self.dereference(structure)) {
            [[key, _]] if key.symbol() == sym::NAME => self.type_name(structure),
            _ => None,
        }
    }

    /// Puts the name of its type in the place of each structure that says no more, until the next
    /// rollback. This is for terms that are to be shown without their types.
    pub fn shorten_typed_values(&mut self, roots: &[Term]) {
        self.shorten_typed_values_but(roots, &[]);
    }

    /// As [`Heap::shorten_typed_values`], but the `kept` structures stay, so as to keep their tags.
    pub fn shorten_typed_values_but(&mut self, roots: &[Term], kept: &[Term]) {
        for unknown in self.unknowns(roots).into_iter().filter(|it| !kept.contains(it)) {
            if let Some(name) = self.as_only_a_type(unknown) {
                self.replace(unknown, Term::atom(name));
            }
        }
    }

    /// The limit that a unification has reached since the last [`Heap::take_unfinished`], if any
    /// has. It has then failed without a clash, so no result since can be trusted.
    #[inline]
    pub fn endless_constraint(&self) -> Option<Diagnostic> {
        let Some(Unfinished::Endless(name)) = self.unfinished else { return None };
        let message = format!(
            "the constraint of the type `{name}` expands for ever: the result is incomplete"
        );
        let hint = "it makes one of its values a value of the same type; let that come to an end";
        Some(Diagnostic::limit(message).hint(hint))
    }
}
