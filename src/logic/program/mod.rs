//! The predicates that goals can call: the built-ins, the prelude's and the user's.
//!
//! A [`Program`] starts as the library (`library.rs`). Loading a grammar adds the user's clauses
//! to it one by one: each is compiled (`compile.rs`, `terms.rs`) and appended to its predicate
//! (`predicates.rs`, `clauses.rs`). The grammar's compiler then asks what each goal may do
//! (`analysis.rs`).

mod analysis;
mod clauses;
mod compile;
mod index;
mod library;
mod predicates;
mod summary;
mod terms;

use std::sync::{Arc, LazyLock};

use super::code::Code;
use crate::syntax::{Dialect, DoubleQuotes, Node};
use crate::term::{Operators, Symbol, Term};
use crate::text::Span;

pub use analysis::Analysis;
pub(super) use clauses::Clauses;
pub(super) use index::Candidates;
use library::Hooks;
use predicates::Predicates;
pub(super) use predicates::{Definition, Owner, Predicate};

/// The built-ins and the prelude. They are compiled when they are first needed, which is never for
/// most grammars without goals.
static LIBRARY: LazyLock<Compiled> = LazyLock::new(library::compile);

/// Compiled predicates. A clone shares them until either is changed.
#[derive(Clone, Default)]
pub struct Program {
    /// It is `None` as long as the program is just the library.
    own: Option<Arc<Compiled>>,
}

/// The inside of a [`Program`], as the solver reads it.
#[derive(Clone)]
pub(super) struct Compiled {
    pub predicates: Predicates,
    pub code: Code,
    /// How goals read and write terms.
    pub dialect: Dialect,
    pub hooks: Hooks,
}

impl Program {
    /// A program with the built-ins and the prelude.
    pub fn new() -> Program {
        Program::default()
    }

    #[inline]
    pub(super) fn compiled(&self) -> &Compiled {
        self.own.as_deref().unwrap_or_else(|| &LIBRARY)
    }

    fn compiled_mut(&mut self) -> &mut Compiled {
        Arc::make_mut(self.own.get_or_insert_with(|| Arc::new(LIBRARY.clone())))
    }

    /// Adds a clause after the predicate's others. The first one hides the library's definition.
    /// An error is a message for the user.
    pub fn add_clause(&mut self, head: Node, body: Option<Node>, span: Span) -> Result<(), String> {
        let Compiled { predicates, code, .. } = self.compiled_mut();
        let compiled = compile::clause(predicates, code, head, body, span)?;
        let predicate = predicates.add_clause(compiled.functor, compiled.clause)?;
        if let Some(body) = &compiled.plain_body {
            predicate.summarise(body);
        }
        Ok(())
    }

    /// Makes a predicate the user's, without any clauses, unless it is protected.
    pub fn remove_clauses(&mut self, name: Symbol, arity: usize) {
        if let Some(predicate) = self.compiled_mut().predicates.claim(Term::functor(name, arity)) {
            predicate.definition = Definition::Clauses(Arc::default());
        }
    }

    /// Has `clause/2` show the clauses of `other`, of the same arity, as those of the predicate.
    pub fn show_as(&mut self, name: Symbol, arity: usize, other: Symbol) {
        let predicates = &mut self.compiled_mut().predicates;
        let shown = predicates.id(Term::functor(other, arity));
        predicates.entry(Term::functor(name, arity)).shown_as = shown;
    }

    /// Lets goals add and remove clauses of the predicate.
    pub fn declare_dynamic(&mut self, name: Symbol, arity: usize) {
        if let Some(predicate) = self.compiled_mut().predicates.claim(Term::functor(name, arity)) {
            predicate.is_dynamic = true;
        }
    }

    /// Makes the predicate remember its answers, so that it may be left-recursive.
    pub fn declare_tabled(&mut self, name: Symbol, arity: usize) {
        if let Some(predicate) = self.compiled_mut().predicates.claim(Term::functor(name, arity)) {
            predicate.is_tabled = true;
        }
    }

    /// Sends the calls of the predicate to the host, unless the user defines it.
    pub fn declare_foreign(&mut self, name: Symbol, arity: usize) {
        let predicate = self.compiled_mut().predicates.entry(Term::functor(name, arity));
        if predicate.owner == Owner::Nobody {
            predicate.definition = Definition::Foreign;
        }
    }

    /// Whether the user, the library or the host defines the predicate.
    pub fn defines(&self, name: Symbol, arity: usize) -> bool {
        if self.own.is_none() && !library::may_define(name) {
            return false;
        }
        self.compiled()
            .predicates
            .get(Term::functor(name, arity))
            .is_some_and(Predicate::is_defined)
    }

    /// Whether the predicate is one that the user may not redefine.
    pub fn protects(&self, name: Symbol, arity: usize) -> bool {
        let predicate = self.compiled().predicates.get(Term::functor(name, arity));
        predicate.is_some_and(|predicate| predicate.owner == Owner::System)
    }

    /// Whether the user has given the predicate clauses, or declared it dynamic or tabled.
    pub fn user_defines(&self, name: Symbol, arity: usize) -> bool {
        self.own.as_ref().is_some_and(|own| own.predicates.is_users(Term::functor(name, arity)))
    }

    /// The name and the arity of each defined predicate but the library's helpers, in the order
    /// of their first mention.
    pub fn predicates(&self) -> impl Iterator<Item = (Symbol, usize)> + '_ {
        self.compiled().predicates.visible().map(|functor| (functor.name(), functor.arity()))
    }

    /// Works out what the goals of the program, as it is now, may do.
    pub fn analyse(&self) -> Analysis {
        self.own.as_ref().map_or_else(Analysis::default, |own| Analysis::of(&own.predicates))
    }

    /// The operators with which goals read and write terms.
    pub fn operators(&self) -> &Operators {
        &self.compiled().dialect.operators
    }

    pub fn set_operators(&mut self, operators: Operators) {
        if self.own.is_some() || !operators.are_standard() {
            self.compiled_mut().dialect.operators = operators;
        }
    }

    /// Sets what `"text"` means in the terms that goals read.
    pub fn set_double_quotes(&mut self, double_quotes: DoubleQuotes) {
        if self.own.is_some() || double_quotes != Dialect::default().double_quotes {
            self.compiled_mut().dialect.double_quotes = double_quotes;
        }
    }
}
