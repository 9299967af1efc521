//! Built-ins' arguments taken apart, with ISO Prolog's error for each that is not as it must be.

use super::Stop;
use super::solver::{Fallible, Solver};
use super::stop::indicator;
use crate::term::{Heap, Number, Symbol, Tag, Term, View, sym};
use crate::text::Exhausted;

/// Going through this many items or characters counts as one inference.
const ITEMS_PER_INFERENCE: usize = 16;

pub fn atom(name: &str) -> Term {
    Term::atom(Symbol::new(name))
}

impl Solver<'_> {
    #[inline]
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> Fallible<bool> {
        Ok(self.machine.heap.unify(left, right))
    }

    pub fn unify_list(&mut self, term: Term, items: &[Term]) -> Fallible<bool> {
        let list = self.heap().new_list(items, Term::NIL);
        self.unify(term, list)
    }

    /// `error(Kind(Words..., Culprit), context(system:Name/Arity, _))`, for the running built-in.
    pub fn error(&mut self, kind: &str, words: &[&str], culprit: Option<Term>) -> Box<Stop> {
        let functor = self.program.predicates[self.builtin as usize].functor;
        let heap = &mut self.machine.heap;
        let place = indicator(heap, functor.name(), functor.arity());
        let parts = [heap.new_compound(sym::MODULE, &[atom("system"), place]), heap.new_variable()];
        let context = heap.new_compound(Symbol::new("context"), &parts);
        Box::new(Stop::error(heap, kind, words, culprit, Some(context)))
    }

    pub fn instantiation_error(&mut self) -> Box<Stop> {
        self.error("instantiation_error", &[], None)
    }

    /// A type error, or an instantiation error if the culprit is unbound.
    pub fn type_error(&mut self, expected: &str, culprit: Term) -> Box<Stop> {
        if self.machine.heap.dereference(culprit).is(Tag::Variable) {
            return self.instantiation_error();
        }
        self.error("type_error", &[expected], Some(culprit))
    }

    pub fn domain_error(&mut self, expected: &str, culprit: Term) -> Box<Stop> {
        self.error("domain_error", &[expected], Some(culprit))
    }

    /// Charges for work that is proportional to a length.
    pub fn spend_on(&mut self, items: usize) -> Fallible<()> {
        self.spend(items / ITEMS_PER_INFERENCE)
    }

    /// Makes sure that the memory limit leaves room for this many bytes, and charges for them.
    pub fn reserve(&mut self, bytes: usize) -> Fallible<()> {
        if bytes.saturating_add(self.stack_bytes()) > self.machine.free_bytes() {
            return Err(Exhausted::Memory.into());
        }
        self.spend_on(bytes / size_of::<Term>())
    }

    pub fn integer(&mut self, term: Term) -> Fallible<i64> {
        match self.machine.heap.number(term) {
            Some(Number::Integer(value)) => Ok(value),
            Some(Number::Big(_)) => Err(self.error("representation_error", &["int64_t"], None)),
            _ => Err(self.type_error("integer", term)),
        }
    }

    pub fn natural(&mut self, term: Term) -> Fallible<usize> {
        usize::try_from(self.integer(term)?)
            .map_err(|_| self.domain_error("not_less_than_zero", term))
    }

    pub fn name(&mut self, term: Term) -> Fallible<Symbol> {
        match self.machine.heap.view(term) {
            View::Atom(name) => Ok(name),
            _ => Err(self.type_error("atom", term)),
        }
    }

    /// The resolved items of a proper list.
    pub fn list(&mut self, term: Term) -> Fallible<Vec<Term>> {
        let (mut items, end) = self.machine.heap.items(term);
        if end != Term::NIL {
            return Err(self.type_error("list", if end.is(Tag::Variable) { end } else { term }));
        }
        self.spend_on(items.len())?;
        items.iter_mut().for_each(|item| *item = self.machine.heap.dereference(*item));
        Ok(items)
    }

    /// The resolved term after any `Module:`.
    #[inline]
    pub fn without_module(&self, mut term: Term) -> Term {
        while let Some([_, inner]) = self.machine.heap.destructure(term, sym::MODULE) {
            term = inner;
        }
        self.machine.heap.dereference(term)
    }

    /// The name and the arity of a resolved goal, as a `Functor` cell.
    #[inline]
    pub fn callable(&mut self, term: Term) -> Fallible<Term> {
        match self.machine.heap.view(term) {
            View::Atom(name) => Ok(Term::functor(name, 0)),
            View::Compound(name, arguments) => Ok(Term::functor(name, arguments.len())),
            _ => Err(self.type_error("callable", term)),
        }
    }
}
