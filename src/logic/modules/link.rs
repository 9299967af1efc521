//! Links the text of a program: gives each call the name of the predicate that it means.
//!
//! What cannot be known from the text gets its module, and is linked when it is called. In the
//! module `birds`, with `'` to mark the names that become its homonyms:
//!
//! ```text
//! all(G, Xs) :- findall(X, (entry(X), G), Xs), assertz(G).
//! all'(G, Xs) :- findall(X, (entry'(X), call(birds:G)), Xs), call(birds:assertz(G)).
//! ```
//!
//! A goal that has no module when it is called is the root's, so the root qualifies less.

use std::mem;

use rustc_hash::FxHashSet;

use super::roles::{Role, is_body_construct, is_connective};
use super::{LIST_ARGUMENTS, Meaning, Modules};
use crate::logic::Database;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, Term, quote_atom, sym};
use crate::text::{Diagnostic, Sources, Span};

/// Links goals and statements whose heads have their linked names already.
pub struct Linker<'a> {
    modules: &'a Modules,
    /// Whether a name without a meaning is taken from the only module that defines it.
    borrows: bool,
    borrowed: Vec<Borrowed>,
    /// The linked functors of the predicates that goals have made, or are seen to make.
    made: FxHashSet<Term>,
}

/// A call of a predicate that its module neither defines nor imports.
struct Borrowed {
    span: Span,
    caller: Symbol,
    definer: Symbol,
    functor: Term,
    /// How many of its arguments a rule leaves out.
    unwritten: usize,
}

impl<'a> Linker<'a> {
    /// A linker for a program that has been read to its end, and whose goals have left `database`.
    pub fn new(modules: &'a Modules, database: &Database) -> Self {
        Linker {
            borrows: true,
            made: database.functors().collect(),
            ..Linker::provisional(modules)
        }
    }

    /// A linker for a program whose modules may yet define the names that they lack.
    pub fn provisional(modules: &'a Modules) -> Self {
        Linker { modules, borrows: false, borrowed: Vec::new(), made: FxHashSet::default() }
    }

    /// Links the body of a statement of `module`.
    pub fn statement(&mut self, module: Symbol, statement: &mut Statement) {
        match statement {
            Statement::Rule { heads, body, .. } => {
                for part in heads.iter_mut().skip(1).chain([body]) {
                    self.rule_body(module, part);
                }
            }
            Statement::Clause { body: Some(body), .. } => self.goal(module, body),
            _ => {}
        }
    }

    /// Links a goal of `module`.
    pub fn goal(&mut self, module: Symbol, goal: &mut Node) {
        if let Some(inner) = take_module(goal) {
            return self.goal(inner, goal);
        }
        match &mut goal.kind {
            Kind::Chain(_, goals) => {
                for goal in goals {
                    self.goal(module, goal);
                }
            }
            Kind::Compound(sym::MODULE, parts) if parts.len() == 2 => wrap_in_call(goal),
            Kind::Variable(_) | Kind::Path(..) if module != self.modules.root => {
                defer(module, goal)
            }
            Kind::Atom(_) | Kind::Compound(..) => {
                let is_complete = self.call(module, goal);
                if !is_complete {
                    defer(module, goal);
                }
            }
            _ => {}
        }
    }

    /// A warning for each predicate that was taken from a module that does not provide it, at its
    /// first call.
    pub fn into_warnings(self, sources: &Sources) -> Vec<Diagnostic> {
        let mut seen = FxHashSet::default();
        let mut warnings = Vec::new();
        for Borrowed { span, caller, definer, functor, unwritten } in self.borrowed {
            if seen.insert((caller, functor)) {
                let name = quote_atom(functor.name().name());
                let slashes = if unwritten > 0 { "//" } else { "/" };
                let arity = functor.arity() - unwritten;
                let message = format!("{name}{slashes}{arity} is not imported into `{caller}`");
                let warning = Diagnostic::warning(message)
                    .label(sources.place(span), format!("it is taken from the module `{definer}`"))
                    .hint(format!("export and import it, or write `{definer}:` before the call"));
                warnings.push(warning);
            }
        }
        warnings
    }

    fn meaning(&mut self, module: Symbol, functor: Term, span: Span) -> Meaning {
        self.meaning_as_written(module, functor, span, 0)
    }

    fn meaning_as_written(
        &mut self,
        module: Symbol,
        functor: Term,
        span: Span,
        unwritten: usize,
    ) -> Meaning {
        let meaning = self.modules.meaning(module, functor);
        if self.borrows
            && let Meaning::Unknown(own) = meaning
            && !self.made.contains(&Term::functor(own, functor.arity()))
            && let Some(definer) = self.modules.only_definer(functor)
        {
            self.borrowed.push(Borrowed { span, caller: module, definer, functor, unwritten });
            return self.modules.meaning(definer, functor);
        }
        meaning
    }

    /// Links the call of a predicate, and says whether that could be done in full.
    fn call(&mut self, module: Symbol, call: &mut Node) -> bool {
        let span = call.span;
        let Some((name, arguments)) = call.callable_mut() else { return true };
        let arity = arguments.len();
        let callee = self.meaning(module, Term::functor(*name, arity), span);
        *name = callee.symbol();

        let mut is_complete = true;
        for (index, argument) in arguments.iter_mut().enumerate() {
            match self.modules.role(callee, arity, index) {
                Role::Data => {}
                // The variable may turn out to be `X^Goal`, which has to stay in sight.
                Role::Closure(0) if has_quantifiers(*name) && is_unknown_goal(argument) => {
                    is_complete = false;
                }
                Role::Closure(added) => self.closure(module, argument, added),
                Role::RuleBody => self.rule_body(module, argument),
                Role::Qualified if matches!(callee, Meaning::Library(_)) => {
                    self.qualify_outside_root(module, argument);
                }
                Role::Qualified if is_variable(argument) => is_complete = false,
                Role::Qualified => qualify(module, argument),
                Role::Indicators => is_complete = false,
                role => is_complete &= self.clause(module, argument, role),
            }
        }
        is_complete
    }

    /// Links a goal that will get `added` more arguments.
    fn closure(&mut self, module: Symbol, closure: &mut Node, added: usize) {
        if added == 0 {
            return self.goal(module, closure);
        }
        if let Some(inner) = take_module(closure) {
            return self.closure(inner, closure, added);
        }

        let span = closure.span;
        if let Some((name, arguments)) = closure.callable_mut()
            && *name != sym::MODULE
        {
            let arity = arguments.len() + added;
            let callee = self.meaning(module, Term::functor(*name, arity), span);
            *name = callee.symbol();
            if (0..arity).all(|index| self.modules.role(callee, arity, index) == Role::Data) {
                return;
            }
            if let (sym::YALL, [parameters, body]) = (*name, arguments)
                && let Kind::List(items, None) = &parameters.kind
                && items.len() == added
            {
                return self.goal(module, body);
            }
        }
        self.qualify_outside_root(module, closure);
    }

    /// Links the argument of `assert`, `retract` or their like, and says whether the text tells
    /// which predicate that is about. If not, the argument is left as it is.
    fn clause(&mut self, module: Symbol, clause: &mut Node, role: Role) -> bool {
        if !has_known_head(clause) {
            return false;
        }
        if let Some(inner) = take_module(clause) {
            return self.clause(inner, clause, role);
        }

        let span = clause.span;
        match clause.callable_mut() {
            Some((&mut sym::NECK, [head, body])) => {
                if role == Role::NewClause {
                    self.goal(module, body);
                }
                self.clause(module, head, role);
            }
            Some((name, arguments)) => {
                let functor = Term::functor(*name, arguments.len());
                *name = match role {
                    Role::KnownClause => self.meaning(module, functor, span).symbol(),
                    _ => self.modules.name_to_change(module, functor),
                };
                self.made.insert(Term::functor(*name, functor.arity()));
            }
            None => {}
        }
        true
    }

    /// Links the body of a grammar rule, or a part of one.
    pub fn rule_body(&mut self, module: Symbol, body: &mut Node) {
        let colon = Term::functor(sym::MODULE, 2 + LIST_ARGUMENTS);
        let colon_is_category = self.modules.defined(module, colon).is_some();
        if !colon_is_category && let Some(inner) = take_module(body) {
            return self.rule_body(inner, body);
        }

        match &mut body.kind {
            Kind::Variable(_) | Kind::Path(..) => self.qualify_outside_root(module, body),
            Kind::Chain(_, parts) => self.rule_bodies(module, parts),
            Kind::Compound(name, parts) if is_connective(*name, parts.len()) => {
                self.rule_bodies(module, parts);
            }
            Kind::Compound(sym::MODULE, parts) if parts.len() == 2 && !colon_is_category => {}
            Kind::Compound(sym::WEIGHT | sym::DEFERRED, parts) => {
                self.rule_body(module, &mut parts[0])
            }
            Kind::Compound(sym::CURLY, goals) => self.goal(module, &mut goals[0]),
            Kind::Compound(sym::CALL, parts) => {
                let added = parts.len() - 1 + LIST_ARGUMENTS;
                self.closure(module, &mut parts[0], added);
            }
            Kind::Atom(sym::CUT | sym::CURLY) => {}
            Kind::Atom(_) | Kind::Compound(..) => self.nonterminal(module, body),
            Kind::Structure(structure) => {
                if let Some(name) = &mut structure.name {
                    self.nonterminal(module, name);
                }
            }
            _ => {}
        }
    }

    fn rule_bodies(&mut self, module: Symbol, bodies: &mut [Node]) {
        for body in bodies {
            self.rule_body(module, body);
        }
    }

    fn nonterminal(&mut self, module: Symbol, category: &mut Node) {
        let span = category.span;
        let Some((name, arguments)) = category.callable_mut() else { return };
        let arity = arguments.len() + LIST_ARGUMENTS;
        let functor = Term::functor(*name, arity);
        if is_body_construct(*name, arguments.len())
            && !matches!(self.modules.meaning(module, functor), Meaning::Defined(_))
        {
            return match &mut arguments[0].kind {
                Kind::List(items, _) if name.name() == "any_order" => {
                    self.rule_bodies(module, items)
                }
                _ => self.rule_bodies(module, arguments),
            };
        }

        let callee = self.meaning_as_written(module, functor, span, LIST_ARGUMENTS);
        *name = callee.symbol();
        for (index, argument) in arguments.iter_mut().enumerate() {
            match (self.modules.role(callee, arity, index), callee) {
                (Role::Data, _) => {}
                (Role::Closure(added), _) => self.closure(module, argument, added),
                (_, Meaning::Library(_)) => self.qualify_outside_root(module, argument),
                _ => qualify(module, argument),
            }
        }
    }

    fn qualify_outside_root(&self, module: Symbol, node: &mut Node) {
        if module != self.modules.root {
            qualify(module, node);
        }
    }
}

/// If `node` is `module:Inner`, replaces it by `Inner` and returns the module.
fn take_module(node: &mut Node) -> Option<Symbol> {
    let (module, inner) = node.qualified()?;
    *node = inner.clone();
    Some(module)
}

fn is_variable(node: &Node) -> bool {
    matches!(node.kind, Kind::Variable(_) | Kind::Path(..))
}

/// Whether the predicate of this name takes `X^Goal` apart.
fn has_quantifiers(name: Symbol) -> bool {
    matches!(name.name(), "bagof" | "setof" | "aggregate")
}

/// Whether a goal is a variable, after any `X^` and `Module:`.
fn is_unknown_goal(goal: &Node) -> bool {
    match goal.callable() {
        Some((sym::CARET | sym::MODULE, [_, inner])) => is_unknown_goal(inner),
        _ => is_variable(goal),
    }
}

/// Whether the text of a clause tells its module and its predicate.
fn has_known_head(clause: &Node) -> bool {
    match clause.callable() {
        Some((sym::MODULE, [module, inner])) => !is_variable(module) && has_known_head(inner),
        Some((sym::NECK, [head, _])) => has_known_head(head),
        _ => !is_variable(clause),
    }
}

fn wrap(node: &mut Node, name: Symbol, mut arguments: Vec<Node>) {
    let span = node.span;
    arguments.push(mem::replace(node, Node { span, kind: Kind::Atom(sym::TRUE) }));
    node.kind = Kind::Compound(name, arguments);
}

fn wrap_in_call(goal: &mut Node) {
    wrap(goal, sym::CALL, Vec::new());
}

/// Makes `module:Node` of a node, unless it has a module.
fn qualify(module: Symbol, node: &mut Node) {
    if !matches!(node.callable(), Some((sym::MODULE, [_, _]))) {
        wrap(node, sym::MODULE, vec![Node { span: node.span, kind: Kind::Atom(module) }]);
    }
}

/// Leaves it to `call/1` to link a goal.
fn defer(module: Symbol, goal: &mut Node) {
    qualify(module, goal);
    wrap_in_call(goal);
}
