//! The program so far, on which directives and hooks run while the files are still being read.
//!
//! Nothing is compiled until a goal is run. Clauses are then added as they come. Rules can be
//! compiled only all at once, so that is put off for as long as no goal calls them: each
//! nonterminal gets a clause that stops the goal, which is then run again with the rules that it
//! can reach. Thus a hook that makes a thousand rules does not compile them a thousand times.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::predicate_of;
use super::directives::CALLABLE;
use super::{Reader, call, compound};
use crate::grammar::Grammar;
use crate::grammar::load::build::Builder;
use crate::grammar::signature::Signature;
use crate::logic::Program;
use crate::logic::modules::{Linker, plain_name};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, Term, sym};
use crate::text::Span;

/// `'$needs_rules'(Name)` is the body of a nonterminal whose rules are not compiled.
pub const NEEDS_RULES: &str = "$needs_rules";
/// `exists_source(File)` and `prolog_load_context(Key, Value)` ask about the loading.
pub const EXISTS_SOURCE: &str = "exists_source";
pub const LOAD_CONTEXT: &str = "prolog_load_context";

#[derive(Default)]
pub struct Stage {
    pub compiled: Option<Compiled>,
    /// The plain names whose rules are compiled.
    wanted: FxHashSet<Symbol>,
    /// The number for the next variable that a hook makes.
    pub next_variable: usize,
}

pub struct Compiled {
    pub grammar: Arc<Grammar>,
    /// The grammar's program, with the clauses that have been read since.
    pub program: Program,
    /// The nonterminals that stop a goal, as predicates.
    stopping: FxHashSet<Signature>,
    progress: Progress,
}

/// How much of what has been read is compiled.
#[derive(Clone, Copy)]
struct Progress {
    statements: usize,
    dynamic: usize,
    tabled: usize,
    without_clauses: usize,
    revision_of_modules: usize,
}

impl Stage {
    /// Makes the next goal start from a new compilation.
    pub fn outdate(&mut self) {
        self.compiled = None;
    }
}

impl Reader<'_, '_> {
    /// Brings the stage up to date. It has no program if what has been read does not compile.
    pub(super) fn update_stage(&mut self) {
        let extended = self.stage.compiled.take().and_then(|compiled| self.extended(compiled));
        self.stage.compiled = extended.or_else(|| self.compile());
        let Some(Compiled { program, .. }) = &mut self.stage.compiled else { return };

        program.set_operators(self.dialect.operators.clone());
        program.set_double_quotes(self.dialect.double_quotes);
        program.set_missing_libraries(self.missing_libraries.clone());
        if self.modules.is_used() {
            program.set_modules(self.modules.clone());
        }
    }

    /// Has the rules compiled that `goal` can reach, and those of the name `missed`. Returns
    /// whether that is enough, which it is not for a nonterminal with entries.
    pub(super) fn want_rules(&mut self, goal: &Node, missed: Symbol) -> bool {
        let mut by_name: FxHashMap<Symbol, Vec<&Statement>> = FxHashMap::default();
        for statement in &self.builder.statements {
            if let Some(predicate) = predicate_of(statement) {
                by_name.entry(plain_name(predicate.name)).or_default().push(statement);
            }
        }

        let missed = plain_name(missed);
        let is_new = !self.stage.wanted.contains(&missed);
        let mut todo = vec![missed];
        add_names(goal, &mut todo);
        while let Some(name) = todo.pop() {
            for statement in by_name.remove(&name).unwrap_or_default() {
                self.stage.wanted.insert(name);
                if let Statement::Rule { body, .. } | Statement::Clause { body: Some(body), .. } =
                    statement
                {
                    add_names(body, &mut todo);
                }
            }
        }
        self.stage.outdate();
        is_new && !self.definitions.with_entries.iter().any(|each| plain_name(each.name) == missed)
    }

    fn progress(&self) -> Progress {
        Progress {
            statements: self.builder.statements.len(),
            dynamic: self.builder.declarations.dynamic.len(),
            tabled: self.builder.declarations.tabled.len(),
            without_clauses: self.builder.declarations.without_clauses.len(),
            revision_of_modules: self.modules.revision(),
        }
    }

    fn compile(&self) -> Option<Compiled> {
        let mut builder = Builder::new(self.loader);
        builder.declarations = self.builder.declarations.of_predicates();
        builder.draft.grammar.sources = self.sources().clone();
        if self.modules.is_used() {
            builder.draft.grammar.clauses.set_modules(self.modules.clone());
        }

        let mut stopping = self.definitions.with_entries.clone();
        stopping.retain(|&predicate| self.can_stop(predicate));
        for &predicate in &stopping {
            builder.add(stopping_clause(predicate, Span::default()));
        }
        for statement in &self.builder.statements {
            if let Some(staged) = self.staged(statement, &mut stopping) {
                builder.add(staged);
            }
        }

        let grammar = Arc::new(builder.finish_provisionally()?);
        let mut program = grammar.program().clone();
        let questions: [(&str, &[usize]); 3] =
            [(NEEDS_RULES, &[1]), (EXISTS_SOURCE, &[1]), (LOAD_CONTEXT, &[2])];
        for (name, arities) in CALLABLE.iter().chain(&questions) {
            for &arity in *arities {
                program.declare_foreign(Symbol::new(name), arity);
            }
        }
        Some(Compiled { grammar, program, stopping, progress: self.progress() })
    }

    /// Adds what has been read since the last goal, if that needs no new compilation.
    fn extended(&self, mut compiled: Compiled) -> Option<Compiled> {
        let Compiled { grammar, program, stopping, progress } = &mut compiled;
        let concerns_rules = |predicate: Signature| {
            predicate
                .as_nonterminal()
                .is_some_and(|own| grammar.find(own.name, own.arity).is_some())
        };
        let lacks_entries =
            |&predicate: &Signature| !stopping.contains(&predicate) && self.can_stop(predicate);
        if progress.revision_of_modules != self.modules.revision()
            || self.definitions.with_entries.iter().any(lacks_entries)
        {
            return None;
        }

        let declarations = &self.builder.declarations;
        for &predicate in &declarations.dynamic[progress.dynamic..] {
            if concerns_rules(predicate) || stopping.contains(&predicate) {
                return None;
            }
            program.declare_dynamic(predicate.name, predicate.arity);
        }
        for predicate in &declarations.tabled[progress.tabled..] {
            program.declare_tabled(predicate.name, predicate.arity);
        }
        for statement in &self.builder.statements[progress.statements..] {
            match self.staged(statement, stopping) {
                None => {}
                Some(Statement::Clause { span, head, body })
                    if !concerns_rules(Signature::of_goal(&head)?) =>
                {
                    program.add_clause(head, body, span).ok()?;
                }
                Some(_) => return None,
            }
        }
        for predicate in &declarations.without_clauses[progress.without_clauses..] {
            if !program.defines(predicate.name, predicate.arity) {
                program.declare_dynamic(predicate.name, predicate.arity);
            }
        }
        *progress = self.progress();
        Some(compiled)
    }

    /// What the stage gets for a statement: a linked copy, or a clause that stops the goal.
    fn staged(
        &self,
        statement: &Statement,
        stopping: &mut FxHashSet<Signature>,
    ) -> Option<Statement> {
        let predicate = predicate_of(statement)?;
        if matches!(statement, Statement::Rule { .. })
            && !self.stage.wanted.contains(&plain_name(predicate.name))
            && self.can_stop(predicate)
        {
            let is_first = stopping.insert(predicate);
            return is_first.then(|| stopping_clause(predicate, statement.span()));
        }

        let mut copy = statement.clone();
        if self.modules.is_used() {
            let module = self.text_modules[statement.span().file.0 as usize];
            Linker::provisional(&self.modules).statement(module, &mut copy);
        }
        Some(copy)
    }

    /// The clauses of a dynamic predicate may end up in the database, and so must be its own.
    fn can_stop(&self, predicate: Signature) -> bool {
        !self.modules.is_protected(Term::functor(predicate.name, predicate.arity))
            && !self.builder.declarations.dynamic.contains(&predicate)
    }
}

fn stopping_clause(predicate: Signature, span: Span) -> Statement {
    let anything = Node { span, kind: Kind::Variable(sym::ANONYMOUS) };
    let head = compound(span, predicate.name, vec![anything; predicate.arity]);
    let body = call(span, NEEDS_RULES, vec![compound(span, predicate.name, Vec::new())]);
    Statement::Clause { span, head, body: Some(body) }
}

/// Adds the plain name of each atom and compound in a node.
fn add_names(node: &Node, names: &mut Vec<Symbol>) {
    node.walk(&mut |part| names.extend(part.callable().map(|(name, _)| plain_name(name))));
}
