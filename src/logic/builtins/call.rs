//! What a built-in works with: the solver's state, the budget, and its own arguments taken apart,
//! with ISO Prolog's error for each that is not as it must be.

use std::sync::Arc;

use super::atom;
use crate::logic::code::PredicateId;
use crate::logic::database::ClauseTable;
use crate::logic::modules::{CallLinker, QualifiedName, system, user};
use crate::logic::program::{Compiled, Definition, Owner};
use crate::logic::solver::Stacks;
use crate::logic::stop::{Fallible, indicator};
use crate::logic::{Machine, Stop};
use crate::term::{Copier, Heap, Number, Operators, Stored, Symbol, Tag, Term, View, sym};
use crate::text::Exhausted;

/// Going through this many items or characters counts as one inference.
const ITEMS_PER_INFERENCE: usize = 16;

/// One call of a built-in.
pub struct Call<'a> {
    pub machine: &'a mut Machine,
    pub program: &'a Compiled,
    pub stacks: &'a mut Stacks,
    /// The built-in, which its errors name.
    pub predicate: PredicateId,
}

/// The solver's state.
impl Call<'_> {
    /// The built-in's name and arity.
    pub fn functor(&self) -> Term {
        self.program.predicates[self.predicate].functor
    }

    /// The argument at `index`, dereferenced.
    #[inline]
    pub fn argument(&self, index: usize) -> Term {
        self.machine.heap.dereference(self.stacks.argument(index))
    }

    #[inline]
    pub fn arguments<const N: usize>(&self) -> [Term; N] {
        std::array::from_fn(|index| self.argument(index))
    }

    #[inline]
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    /// Unifies two terms. This never fails with an error, but it can end a built-in as it is.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> Fallible<bool> {
        Ok(self.machine.heap.unify(left, right))
    }

    /// Unifies the two terms of each pair, and stops at the first failure.
    pub fn unify_all(&mut self, pairs: &[(Term, Term)]) -> Fallible<bool> {
        for &(left, right) in pairs {
            if !self.machine.heap.unify(left, right) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Unifies a term with the list of `items`.
    pub fn unify_list(&mut self, term: Term, items: &[Term]) -> Fallible<bool> {
        let list = self.heap().new_list(items, Term::NIL);
        self.unify(term, list)
    }

    /// A copy of a term that is equal for its variants, and only for them.
    pub fn variant(&mut self, term: Term) -> Fallible<Stored> {
        let max_cells = self.machine.limits.term_size;
        let copy = Copier::default().variant(self.heap(), &[term], max_cells);
        let copy = copy.map_err(|_| Exhausted::TermSize)?;
        self.spend_on(copy.size())?;
        Ok(copy)
    }

    /// The operators as they are now, after any `op/3`.
    pub fn operators(&self) -> &Operators {
        self.machine.database.operators().unwrap_or(&self.program.dialect.operators)
    }

    /// The clauses that a predicate of the user's has now, after any `assert/1` or `retract/1`.
    pub fn clause_table(&self, functor: Term) -> Option<Arc<ClauseTable>> {
        if let Some(table) = self.machine.database.table(functor) {
            return Some(table.clone());
        }
        let predicate = self.program.predicates.get(functor)?;
        let predicate = predicate.shown_as.map_or(predicate, |id| &self.program.predicates[id]);
        match &predicate.definition {
            Definition::Clauses(clauses) if predicate.owner == Owner::User => {
                Some(clauses.as_table(functor.name()).clone())
            }
            _ => None,
        }
    }
}

/// Modules.
impl Call<'_> {
    /// What links the terms on the heap, if the program has modules.
    pub fn linker(&mut self) -> Option<CallLinker<'_>> {
        let modules = self.program.predicates.modules.as_deref()?;
        Some(CallLinker { modules, heap: &mut self.machine.heap, database: &self.machine.database })
    }

    /// The predicate that `call/N` is to run on the loaded arguments, which this links too. `name`
    /// is that of `closure`, after any `Module:`.
    #[inline]
    pub fn linked_callee(&mut self, closure: Term, mut name: Symbol) -> Term {
        let arguments = self.stacks.arguments_mut();
        let arity = arguments.len();
        let Machine { heap, database, .. } = &mut *self.machine;
        if let Some(modules) = &self.program.predicates.modules {
            name = CallLinker { modules, heap, database }.call(closure, name, arguments);
        } else if let Some([module, _]) = heap.destructure(closure, sym::MODULE)
            && heap.dereference(module) != Term::atom(user())
            && self.program.predicates.hides_library(Term::functor(name, arity))
        {
            name = QualifiedName { module: system(), name }.homonym();
        }
        Term::functor(name, arity)
    }

    /// The predicate to call for one that is not defined: one that the program's modules give, or
    /// `fail` if the flag `unknown` says so.
    #[cold]
    pub fn stand_in(&mut self, missing: Term) -> Option<Term> {
        let program = self.program;
        if let Some(found) = self.linker().and_then(|linker| linker.stand_in(program, missing)) {
            return Some(found);
        }
        let flag = self.machine.database.global(Symbol::existing("$prolog_flag unknown")?)?;
        let fails = self.machine.heap.load(flag) == Term::atom(sym::FAIL);
        fails.then_some(Term::functor(sym::FAIL, 0))
    }
}

/// The budget.
impl Call<'_> {
    #[inline]
    pub fn spend(&mut self, inferences: usize) -> Fallible<()> {
        self.machine.spend_solving(inferences, self.stacks)
    }

    /// Charges for work that is proportional to a length.
    #[inline]
    pub fn spend_on(&mut self, items: usize) -> Fallible<()> {
        self.spend(items / ITEMS_PER_INFERENCE)
    }

    /// Makes sure that the memory limit leaves room for this many bytes, and charges for them.
    pub fn reserve(&mut self, bytes: usize) -> Fallible<()> {
        if bytes.saturating_add(self.stacks.bytes()) > self.machine.free_bytes() {
            return Err(Exhausted::Memory.into());
        }
        self.spend_on(bytes / size_of::<Term>())
    }
}

/// Errors.
impl Call<'_> {
    /// Builds `error(Kind(Words..., Culprit), context(system:Name/Arity, _))`.
    pub fn error(&mut self, kind: &str, words: &[&str], culprit: Option<Term>) -> Box<Stop> {
        let functor = self.functor();
        let heap = self.heap();
        let predicate = indicator(heap, functor.name(), functor.arity());
        let qualified = heap.new_compound(sym::MODULE, &[atom("system"), predicate]);
        let message = heap.new_variable();
        let context = heap.new_compound(Symbol::new("context"), &[qualified, message]);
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
}

/// Arguments of each type.
impl Call<'_> {
    pub fn integer(&mut self, term: Term) -> Fallible<i64> {
        match self.machine.heap.number(term) {
            Some(Number::Integer(value)) => Ok(value),
            Some(Number::Big(_)) => Err(self.error("representation_error", &["int64_t"], None)),
            _ => Err(self.type_error("integer", term)),
        }
    }

    /// An integer that is not negative. One too large for a `usize` is as good as the largest.
    pub fn natural(&mut self, term: Term) -> Fallible<usize> {
        let value = self.integer(term)?;
        if value < 0 {
            return Err(self.domain_error("not_less_than_zero", term));
        }
        Ok(usize::try_from(value).unwrap_or(usize::MAX))
    }

    /// The name of an atom.
    pub fn name(&mut self, term: Term) -> Fallible<Symbol> {
        match self.machine.heap.view(term) {
            View::Atom(name) => Ok(name),
            _ => Err(self.type_error("atom", term)),
        }
    }

    /// The dereferenced items of a proper list.
    pub fn list(&mut self, term: Term) -> Fallible<Vec<Term>> {
        let (mut items, end) = self.machine.heap.items(term);
        if end != Term::NIL {
            let culprit = if end.is(Tag::Variable) { end } else { term };
            return Err(self.type_error("list", culprit));
        }
        self.spend_on(items.len())?;
        for item in &mut items {
            *item = self.machine.heap.dereference(*item);
        }
        Ok(items)
    }

    /// The dereferenced term after any `Module:`.
    #[inline]
    pub fn without_module(&self, mut term: Term) -> Term {
        while let Some([_, inner]) = self.machine.heap.destructure(term, sym::MODULE) {
            term = inner;
        }
        self.machine.heap.dereference(term)
    }

    /// The functor of a goal.
    #[inline]
    pub fn callable(&mut self, term: Term) -> Fallible<Term> {
        self.machine.heap.principal_functor(term).ok_or_else(|| self.type_error("callable", term))
    }
}
