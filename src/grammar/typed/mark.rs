//! Marks the typed parts of statements, so that the ordinary compilers make them well typed.
//!
//! | as written | marked |
//! |---|---|
//! | the value `oblique` | `'$typed'(_, oblique)` |
//! | the value `noun{case: nom}` | `'$typed'({case: nom}, noun)` |
//! | the value `{case: nom}`, where `sign` introduces `case` | `'$typed'({case: nom}, sign)` |
//! | the path `X.case` | `'$where'(V, X = '$typed'({case: V}, sign))` |
//! | the category `noun{case: nom}` | `sign('$typed'({case: nom}, noun))` |
//!
//! The [`Expander`](crate::syntax::expand::Expander) then makes a variable of each mark, with
//! constraints on it. A bare type is its atom already. Words, the names of goals and the insides of
//! `not(...)` and of lambda terms are no values, and stay as they are.
//!
//! The categories of one *family* of types share a nonterminal, which has the name of the family's
//! first type and takes the typed value as one more argument. So unification alone decides whether
//! a category matches.

use std::mem;

use super::DeclaredTypes;
use super::check::Checker;
use crate::grammar::signature::{Signature, category_name};
use crate::logic::{Argument, meta_argument};
use crate::syntax::expand::{equation, excluded, structure};
use crate::syntax::{Entry, Feature, Kind, Node, PathFeature, Statement};
use crate::term::types::TypeId;
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, Sources, Span};

/// Marks statements, and gathers what is wrong with their types.
pub struct Marker<'a> {
    declared: &'a DeclaredTypes,
    checker: Checker<'a>,
    path_count: usize,
}

impl<'a> Marker<'a> {
    pub fn new(declared: &'a DeclaredTypes, sources: &'a Sources) -> Self {
        Marker { declared, checker: Checker::new(declared, sources), path_count: 0 }
    }

    pub fn into_errors(self) -> Vec<Diagnostic> {
        self.checker.errors
    }

    pub fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Rule { heads, body, .. } => {
                for head in heads {
                    self.body(head);
                }
                self.body(body);
            }
            Statement::Entry(entry) => self.entry(entry),
            Statement::Clause { head, body, .. } => {
                self.arguments(head);
                if let Some(body) = body {
                    self.goal(body);
                }
            }
            Statement::Directive { .. } => {}
        }
    }

    pub fn entry(&mut self, entry: &mut Entry) {
        self.category(&mut entry.category);
        if let Some(body) = &mut entry.body {
            self.goal(body);
        }
    }

    pub fn goal(&mut self, goal: &mut Node) {
        let (name, arguments) = match &mut goal.kind {
            Kind::Chain(_, goals) => return goals.iter_mut().for_each(|goal| self.goal(goal)),
            Kind::Compound(name, arguments) => (*name, arguments),
            _ => return,
        };
        let arity = arguments.len();
        let reads_words = meta_argument(name, arity, 0) == Argument::RuleBody;
        for (index, argument) in arguments.iter_mut().enumerate() {
            match meta_argument(name, arity, index) {
                Argument::Data if reads_words || name == sym::MODULE => {}
                Argument::Data => self.value(argument),
                Argument::Closure(0) => self.goal(argument),
                Argument::Closure(_) => self.closure(argument),
                Argument::RuleBody => self.body(argument),
            }
        }
    }

    fn closure(&mut self, closure: &mut Node) {
        if let Some((&mut sym::YALL, [parameters, body])) = closure.callable_mut() {
            self.value(parameters);
            self.goal(body);
        } else {
            self.arguments(closure);
        }
    }

    /// The body of a rule, or a part of one.
    fn body(&mut self, body: &mut Node) {
        match &mut body.kind {
            Kind::Chain(_, parts) => parts.iter_mut().for_each(|part| self.body(part)),
            Kind::Compound(name, operands) => match (name.name(), &mut operands[..]) {
                ("{}", [goal]) => self.goal(goal),
                ("->" | "*->", [_, _]) | ("&" | "\\+" | "opt" | "star" | "plus", [_]) => {
                    operands.iter_mut().for_each(|operand| self.body(operand));
                }
                ("@", [part, _]) | (":", [_, part]) => self.body(part),
                ("any_order", [Node { kind: Kind::List(items, _), .. }]) => {
                    items.iter_mut().for_each(|item| self.body(item));
                }
                ("call", [closure, others @ ..]) => {
                    self.closure(closure);
                    others.iter_mut().for_each(|other| self.value(other));
                }
                _ => self.category(body),
            },
            _ => self.category(body),
        }
    }

    pub fn category(&mut self, category: &mut Node) {
        let Some((name, arguments)) = category_name(category) else { return };
        let written = Signature { name, arity: arguments.len() };
        let Some(shared) = self.declared.nonterminal_for(written) else {
            return self.untyped_category(category);
        };

        // What is left without the arguments is a value.
        let named = match &mut category.kind {
            Kind::Structure(structure) => structure.name.as_mut(),
            _ => Some(&mut *category),
        };
        let mut arguments = match named.map(|it| mem::replace(&mut it.kind, Kind::Atom(name))) {
            Some(Kind::Compound(_, arguments)) => arguments,
            _ => Vec::new(),
        };
        self.checker.check_consistency(category);
        arguments.push(category.clone());
        category.kind = Kind::Compound(shared.name, arguments);
        self.arguments(category);
    }

    fn untyped_category(&mut self, category: &mut Node) {
        let Kind::Structure(written) = &mut category.kind else { return self.arguments(category) };
        self.checker.check_names(written);
        if let Some(name) = &mut written.name {
            self.arguments(name);
        }
        for feature in &mut written.features {
            self.checker.check_consistency(&feature.value);
            self.value(&mut feature.value);
        }
    }

    fn arguments(&mut self, term: &mut Node) {
        if let Kind::Compound(_, arguments) = &mut term.kind {
            arguments.iter_mut().for_each(|argument| self.value(argument));
        }
    }

    fn value(&mut self, value: &mut Node) {
        if excluded(value).is_some() {
            return self.exclusion(value);
        }
        let span = value.span;
        match &mut value.kind {
            Kind::Atom(name) => {
                if let Some(id) = self.declared.unless_bare(*name) {
                    *value = self.marked(anonymous(span), &[id]);
                }
            }
            Kind::Structure(_) => self.structure(value),
            Kind::Path(root, path) => {
                if let Some(marked) = self.path(*root, path, span) {
                    *value = marked;
                }
            }
            Kind::Compound(sym::LAMBDA, _) => {}
            Kind::Compound(name, parts) if is_indicator(*name, parts) => {}
            Kind::Compound(_, parts) | Kind::Chain(_, parts) => {
                parts.iter_mut().for_each(|part| self.value(part));
            }
            Kind::List(items, tail) => {
                items.iter_mut().chain(tail.as_deref_mut()).for_each(|part| self.value(part));
            }
            _ => {}
        }
    }

    fn structure(&mut self, value: &mut Node) {
        let Kind::Structure(written) = &mut value.kind else { return };
        self.checker.check_names(written);
        for feature in &mut written.features {
            self.value(&mut feature.value);
        }

        let types = &self.declared.types;
        let named = self.declared.named_in(written);
        if let Some(name) = written.name.as_mut().filter(|_| named.is_none()) {
            return self.arguments(name);
        }
        let mut ids = Vec::from_iter(named);
        for implied in written.features.iter().filter_map(|it| types.introducer(it.name)) {
            match ids.last().and_then(|&last| types.hierarchy.meet(last, implied)) {
                Some(both) => ids = [&ids[..ids.len() - 1], &[both]].concat(),
                None => ids.push(implied),
            }
        }
        if !ids.is_empty() {
            written.name = None;
            let described = mem::replace(value, anonymous(value.span));
            *value = self.marked(described, &ids);
        }
    }

    /// A path is marked if one of its features implies a type.
    fn path(&mut self, root: Symbol, path: &[PathFeature], span: Span) -> Option<Node> {
        path.iter().find_map(|feature| self.declared.types.introducer(feature.name))?;
        self.path_count += 1;
        let variable = |name| Node { span, kind: Kind::Variable(name) };
        let end = variable(Symbol::new(&format!("_#path{}", self.path_count)));

        let mut nested = end.clone();
        for &PathFeature { name, name_span } in path.iter().rev() {
            nested = structure(span, vec![Feature { name, name_span, value: nested }]);
        }
        self.structure(&mut nested);
        let condition = equation(span, variable(root), nested);
        Some(Node { span, kind: Kind::Compound(sym::WHERE, vec![end, condition]) })
    }

    /// A type in `not(...)` excludes its subtypes too, so it is a pattern, as a structure is.
    fn exclusion(&mut self, exclusion: &mut Node) {
        self.checker.check_exclusion(exclusion);
        let Some((_, [excluded])) = exclusion.callable_mut() else { return };
        let alternatives = match &mut excluded.kind {
            Kind::Chain(_, alternatives) => &mut alternatives[..],
            _ => std::slice::from_mut(excluded),
        };
        for alternative in alternatives {
            if matches!(alternative.kind, Kind::Atom(it) if self.declared.unless_bare(it).is_some())
            {
                let mut pattern = structure(alternative.span, Vec::new());
                if let Kind::Structure(written) = &mut pattern.kind {
                    written.name = Some(alternative.clone());
                }
                *alternative = pattern;
            }
        }
    }

    fn marked(&self, described: Node, ids: &[TypeId]) -> Node {
        let span = described.span;
        let name = |&id| Node { span, kind: Kind::Atom(self.declared.types.hierarchy.name(id)) };
        let parts = std::iter::once(described).chain(ids.iter().map(name));
        Node { span, kind: Kind::Compound(sym::TYPED, parts.collect()) }
    }
}

pub(super) fn anonymous(span: Span) -> Node {
    Node { span, kind: Kind::Variable(sym::ANONYMOUS) }
}

/// Whether a compound is `name/2` or `name//0`.
fn is_indicator(operator: Symbol, operands: &[Node]) -> bool {
    matches!(operator.name(), "/" | "//")
        && matches!(operands, [_, Node { kind: Kind::Integer(_), .. }])
}
