//! The table of a program's predicates, each known by its functor.
//!
//! A user may redefine most of the library, and the library must go on working. So such a
//! predicate is in the table twice. The library's code calls the original. The functor leads to a
//! copy, which the user's code calls, and which the user's first clause for it replaces. After
//! `append(_, _, mine).` the user's goals find that clause, while `union/3` still finds the
//! library's `append/3`.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Program;
use super::clauses::{Clause, Clauses};
use super::summary::Summary;
use crate::logic::builtins::Builtin;
use crate::logic::code::PredicateId;
use crate::logic::modules::{Modules, QualifiedName, system};
use crate::syntax::Node;
use crate::term::{Symbol, Term, quote_atom};

/// All predicates that a program defines or calls.
#[derive(Clone, Default)]
pub struct Predicates {
    all: Vec<Predicate>,
    /// The predicate that each functor means to the user.
    ids: FxHashMap<Term, PredicateId>,
    /// The library's originals of the predicates that the user may redefine.
    library_ids: FxHashMap<Term, PredicateId>,
    /// What names mean in each module, if the program has modules.
    pub modules: Option<Arc<Modules>>,
    /// The libraries that the program imports and that kakari does not have.
    missing_libraries: Vec<String>,
}

#[derive(Clone)]
pub struct Predicate {
    pub functor: Term,
    pub definition: Definition,
    pub owner: Owner,
    /// Whether it is declared to be one that goals may change.
    pub is_dynamic: bool,
    pub is_tabled: bool,
    /// The predicate whose clauses `clause/2` shows in place of its own.
    pub shown_as: Option<PredicateId>,
    /// What its bodies do, if it is the user's.
    summary: Option<Box<Summary>>,
}

/// What happens when a predicate is called.
#[derive(Clone)]
pub enum Definition {
    /// Its compiled clauses are tried.
    Clauses(Arc<Clauses>),
    /// A Rust function is called.
    Builtin(Builtin),
    /// `call/N`: the first argument is called, with the others added to it.
    MetaCall,
    /// `'$untabled'/1`: the clauses of a tabled goal are tried, without a look at its table.
    Untabled,
    /// `clause/2`: the clauses that match a head and a body are found. `'$clause'/3` also gives
    /// their numbers.
    Inspect,
    /// `retract/1`: the clauses that match are found and removed.
    Retract,
    /// The host is asked.
    Foreign,
    /// An existence error is thrown.
    Undefined,
}

/// Whose a predicate is, which decides who may give it clauses.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    /// It is the library's, and cannot change.
    System,
    /// The user may yet define it. Until then it is a copy of the library's, foreign or undefined.
    Nobody,
    User,
}

impl Predicate {
    pub fn is_defined(&self) -> bool {
        !matches!(self.definition, Definition::Undefined)
    }

    /// Whether it is one of the library's helpers, whose names start with `$`.
    fn is_helper(&self) -> bool {
        self.functor.name().name().starts_with('$')
    }

    /// What its bodies do, if it is the user's.
    pub(super) fn summary(&self) -> Option<&Summary> {
        self.summary.as_deref()
    }

    /// Adds what the body of a new clause does to the summary.
    pub(super) fn summarise(&mut self, body: &Node) {
        if let Some(summary) = &mut self.summary {
            summary.add(body);
        }
    }
}

impl Index<PredicateId> for Predicates {
    type Output = Predicate;

    #[inline(always)]
    fn index(&self, id: PredicateId) -> &Predicate {
        &self.all[id.index()]
    }
}

impl Predicates {
    pub fn iter(&self) -> std::slice::Iter<'_, Predicate> {
        self.all.iter()
    }

    /// The predicate that a functor means to the user, if it has been mentioned.
    #[inline]
    pub fn id(&self, functor: Term) -> Option<PredicateId> {
        self.ids.get(&functor).copied()
    }

    pub fn get(&self, functor: Term) -> Option<&Predicate> {
        Some(&self[self.id(functor)?])
    }

    pub(super) fn is_users(&self, functor: Term) -> bool {
        self.get(functor).is_some_and(|predicate| predicate.owner == Owner::User)
    }

    /// Whether the user has redefined one of the library's predicates.
    pub fn hides_library(&self, functor: Term) -> bool {
        self.is_users(functor) && self.library_id(functor).is_some()
    }

    /// The library's original of a predicate that the user may redefine.
    pub(super) fn library_id(&self, functor: Term) -> Option<PredicateId> {
        self.library_ids.get(&functor).copied()
    }

    /// The functors of the defined predicates that the user can name.
    pub(super) fn visible(&self) -> impl Iterator<Item = Term> + '_ {
        let visible = self.all.iter().enumerate().filter(|&(index, predicate)| {
            self.id(predicate.functor) == Some(PredicateId::new(index))
                && predicate.is_defined()
                && !predicate.is_helper()
        });
        visible.map(|(_, predicate)| predicate.functor)
    }

    /// The id of a functor's predicate, which is added as undefined if it is new.
    pub(super) fn intern(&mut self, functor: Term) -> PredicateId {
        if let Some(id) = self.id(functor) {
            return id;
        }
        self.push(Predicate {
            functor,
            definition: Definition::Undefined,
            owner: Owner::Nobody,
            is_dynamic: false,
            is_tabled: false,
            shown_as: None,
            summary: None,
        })
    }

    /// Adds a predicate, and makes it the one that its functor means.
    fn push(&mut self, predicate: Predicate) -> PredicateId {
        let id = PredicateId::new(self.all.len());
        self.ids.insert(predicate.functor, id);
        self.all.push(predicate);
        id
    }

    /// As [`Predicates::intern`], but gives the predicate itself.
    pub(super) fn entry(&mut self, functor: Term) -> &mut Predicate {
        let id = self.intern(functor);
        &mut self.all[id.index()]
    }

    /// Makes a predicate the user's, in place of any of the library's. Gives `None` if it is
    /// protected.
    pub(super) fn claim(&mut self, functor: Term) -> Option<&mut Predicate> {
        if self.entry(functor).owner == Owner::Nobody {
            self.keep_original(functor);
            let predicate = self.entry(functor);
            predicate.owner = Owner::User;
            predicate.definition = Definition::Clauses(Arc::default());
            predicate.summary = Some(Box::default());
        }
        Some(self.entry(functor)).filter(|predicate| predicate.owner == Owner::User)
    }

    /// Lets the library's predicate of this functor be called as one of the module `system`.
    fn keep_original(&mut self, functor: Term) {
        let Some(original) = self.library_id(functor) else { return };
        let name = QualifiedName { module: system(), name: functor.name() }.homonym();
        let functor = Term::functor(name, functor.arity());
        if self.id(functor).is_none() {
            self.push(Predicate { functor, ..self[original].clone() });
        }
    }

    /// Claims a predicate and appends a clause to it. An error is a message for the user.
    pub(super) fn add_clause(
        &mut self,
        functor: Term,
        clause: Clause,
    ) -> Result<&mut Predicate, String> {
        if let Some(predicate) = self.claim(functor)
            && let Definition::Clauses(clauses) = &mut predicate.definition
        {
            Arc::make_mut(clauses).push(clause);
            return Ok(predicate);
        }
        let name = quote_atom(functor.name().name());
        Err(format!("{name}/{} is built in and cannot be redefined", functor.arity()))
    }

    /// Gives the predicate `to` the definition that `from` has now.
    pub(super) fn copy_definition(&mut self, from: Term, to: Term) {
        let definition = self.entry(from).definition.clone();
        self.entry(to).definition = definition;
    }

    /// Makes all that is defined so far the library's, and adds the user's copy of each predicate
    /// that is neither `protected` nor a helper.
    pub(super) fn seal_library(&mut self, protected: &[Term]) {
        for index in 0..self.all.len() {
            let predicate = &mut self.all[index];
            // `phrase` calls a few predicates that each grammar supplies.
            if !predicate.is_defined() {
                continue;
            }
            predicate.owner = Owner::System;
            predicate.summary = None;

            if !predicate.is_helper() && !protected.contains(&predicate.functor) {
                let copy = Predicate { owner: Owner::Nobody, ..predicate.clone() };
                self.library_ids.insert(copy.functor, PredicateId::new(index));
                self.push(copy);
            }
        }
    }
}

/// What the names of predicates mean.
impl Program {
    pub fn modules(&self) -> Option<&Modules> {
        self.own.as_ref()?.predicates.modules.as_deref()
    }

    /// Tells the program what its clauses are linked by, which it needs for the goals that it
    /// meets only as terms.
    pub fn set_modules(&mut self, modules: Arc<Modules>) {
        let predicates = &mut self.compiled_mut().predicates;
        if predicates
            .modules
            .as_ref()
            .is_none_or(|earlier| earlier.revision() != modules.revision())
        {
            for functor in modules.hidden_by_root() {
                predicates.keep_original(functor);
            }
        }
        predicates.modules = Some(modules);
    }

    /// The linked name of the program's own predicate `name/arity`, if it has one that an
    /// application can call by that name.
    pub fn own_predicate(&self, name: &str, arity: usize) -> Option<Symbol> {
        let mut name = Symbol::new(name);
        if let Some(modules) = self.modules() {
            let functor = Term::functor(name, arity);
            let module = modules.only_definer(functor).unwrap_or(modules.root());
            name = modules.meaning(module, functor).symbol();
        }
        self.user_defines(name, arity).then_some(name)
    }

    /// Whether the predicate is one of the library's that cannot be redefined.
    pub fn is_protected(&self, functor: Term) -> bool {
        if self.own.is_none() && !super::library::may_protect(functor) {
            return false;
        }
        self.compiled()
            .predicates
            .get(functor)
            .is_some_and(|predicate| predicate.owner == Owner::System)
    }

    pub fn missing_libraries(&self) -> &[String] {
        self.own.as_ref().map_or(&[], |own| &own.predicates.missing_libraries)
    }

    /// Names the libraries that an unknown predicate may belong to.
    pub fn set_missing_libraries(&mut self, names: Vec<String>) {
        if names != self.missing_libraries() {
            self.compiled_mut().predicates.missing_libraries = names;
        }
    }
}
