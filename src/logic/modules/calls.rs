//! Links a goal at the moment when `call/N` runs it.
//!
//! Only the outermost call is linked. The goals in its arguments get the module, and are linked in
//! their turn, so `birds:findall(X, (a(X), !), Xs)` runs `findall(X, (birds:a(X), !), Xs)`.

use smallvec::SmallVec;

use super::roles::{Role, is_body_construct, is_connective};
use super::{LIST_ARGUMENTS, Meaning, Modules, QualifiedName};
use crate::logic::Database;
use crate::logic::program::Compiled;
use crate::term::{Heap, Symbol, Term, View, sym};
use crate::text::with_stack;

type Arguments = SmallVec<[Term; 8]>;

/// Links terms on a heap.
pub struct CallLinker<'a> {
    pub modules: &'a Modules,
    pub heap: &'a mut Heap,
    pub database: &'a Database,
}

impl CallLinker<'_> {
    /// Links the call of `name`, which `closure` has after its modules, and returns the name of the
    /// predicate to call. The arguments are changed in place.
    pub fn call(&mut self, closure: Term, name: Symbol, arguments: &mut [Term]) -> Symbol {
        let (module, _) = self.strip(self.modules.root, closure);
        let arity = arguments.len();
        if is_connective(name, arity) {
            for argument in arguments {
                *argument = self.goal(module, *argument);
            }
            return name;
        }

        let callee = self.meaning(module, Term::functor(name, arity));
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = match (self.modules.role(callee, arity, index), callee) {
                (Role::Data, _) => continue,
                (Role::Closure(0), _) => self.goal(module, *argument),
                (Role::RuleBody, _) => self.rule_body(module, *argument),
                (Role::Qualified, Meaning::Defined(_) | Meaning::Unknown(_)) => {
                    self.qualify(module, *argument)
                }
                (Role::Closure(_) | Role::Qualified, _) => {
                    self.qualify_outside_root(module, *argument)
                }
                (Role::Indicators, _) => self.indicators(module, *argument),
                (role, _) => self.clause(module, *argument, role),
            };
        }
        callee.symbol()
    }

    /// The innermost module of a term, which is `module` if it has none, and the term without it.
    pub fn strip(&self, mut module: Symbol, mut term: Term) -> (Symbol, Term) {
        while let Some([qualifier, inner]) = self.heap.destructure(term, sym::MODULE) {
            if let View::Atom(name) = self.heap.view(qualifier) {
                module = name;
            }
            term = inner;
        }
        (module, self.heap.dereference(term))
    }

    /// As [`Modules::meaning`], with the predicates that goals have made.
    pub fn meaning(&self, module: Symbol, functor: Term) -> Meaning {
        if let Some(meaning) = self.modules.local_meaning(module, functor) {
            return meaning;
        }
        let own = self.modules.name_to_change(module, functor);
        if self.database.defines(own, functor.arity()) {
            return Meaning::Defined(own);
        }
        match self.modules.meaning(module, functor) {
            Meaning::Unknown(_) if module != self.modules.user => {
                match self.meaning(self.modules.user, functor) {
                    Meaning::Unknown(_) => Meaning::Unknown(own),
                    inherited => inherited,
                }
            }
            meaning => meaning,
        }
    }

    /// The predicate to call for a linked one that turns out not to exist. One that goals have
    /// made since will do, and so will the only one of that name in any module.
    pub fn stand_in(&self, program: &Compiled, missing: Term) -> Option<Term> {
        let QualifiedName { module, name } = self.modules.qualified_name(missing.name());
        let with_name = |name| Term::functor(name, missing.arity());
        let exists = |functor: &Term| {
            let is_compiled =
                program.predicates.get(*functor).is_some_and(|found| found.is_defined());
            is_compiled || self.database.defines(functor.name(), functor.arity())
        };
        let meant = with_name(self.meaning(module, with_name(name)).symbol());
        if exists(&meant) {
            return Some(meant);
        }

        let others = self.modules.names().filter(|&other| other != self.modules.root);
        let names = others.map(|other| self.modules.own_name(other, name)).chain([name]);
        let mut namesakes = names.map(with_name).filter(exists);
        let first = namesakes.next()?;
        namesakes.next().is_none().then_some(first)
    }

    /// Links the body of a grammar rule. A variable in it gets the module.
    pub fn rule_body(&mut self, module: Symbol, body: Term) -> Term {
        if has_open_module(self.heap, body) {
            return body;
        }
        let (module, body) = self.strip(module, body);
        if let Some(name) = self.heap.feature(body, sym::NAME) {
            let linked = self.rule_body(module, name);
            let features = self.heap.features(body).iter();
            let others: Vec<_> = features.map(|&[name, value]| (name.symbol(), value)).collect();
            return self.heap.new_structure([(sym::NAME, linked)].into_iter().chain(others));
        }
        let Some((mut name, mut parts)) = self.open(body) else {
            let is_variable = matches!(self.heap.view(body), View::Variable(_));
            return if is_variable { self.qualify_outside_root(module, body) } else { body };
        };

        let arity = parts.len() + LIST_ARGUMENTS;
        match (name, &mut parts[..]) {
            (sym::NIL | sym::CUT | sym::CURLY, []) | (sym::CONS, [_, _]) => return body,
            (sym::CURLY, [goal]) => *goal = self.goal(module, *goal),
            (sym::CALL, [closure, ..]) => *closure = self.qualify_outside_root(module, *closure),
            (_, parts) if self.combines_bodies(module, name, parts.len()) => {
                for part in parts {
                    *part = with_stack(|| self.rule_body(module, *part));
                }
            }
            (_, arguments) => {
                let callee = self.meaning(module, Term::functor(name, arity));
                name = callee.symbol();
                for (index, argument) in arguments.iter_mut().enumerate() {
                    if self.modules.role(callee, arity, index) != Role::Data {
                        *argument = self.qualify(module, *argument);
                    }
                }
            }
        }
        self.heap.new_compound(name, &parts)
    }

    /// The body of a clause as its text had it, which is how `clause/2` gives it.
    pub fn written_body(&mut self, head: Term, body: Term) -> Term {
        if body == Term::atom(sym::TRUE) {
            return body;
        }
        let Some((name, _)) = self.open(head) else { return body };
        self.unlinked(self.modules.qualified_name(name).module, body, 0)
    }

    /// Takes the links out of a goal of `module`, which gets `added` more arguments.
    fn unlinked(&mut self, module: Symbol, goal: Term, added: usize) -> Term {
        let Some((name, mut parts)) = self.open(goal) else { return goal };
        match (name, &parts[..]) {
            (sym::MODULE, &[qualifier, inner])
                if self.heap.dereference(qualifier) == Term::atom(module) =>
            {
                // What has kept its module was left to be linked when it is called.
                let is_linked =
                    self.open(inner).is_some_and(|(name, _)| QualifiedName::of(name).is_some());
                return if is_linked { self.unlinked(module, inner, added) } else { inner };
            }
            (sym::CALL, &[inner]) if self.heap.destructure::<2>(inner, sym::MODULE).is_some() => {
                return self.unlinked(module, inner, added);
            }
            (sym::MODULE, [_, _]) => return goal,
            _ => {}
        }

        let arity = parts.len() + added;
        let callee = self.modules.meaning(self.modules.root, Term::functor(name, arity));
        let is_connective = is_connective(name, parts.len());
        for (index, part) in parts.iter_mut().enumerate() {
            let added = match self.modules.role(callee, arity, index) {
                _ if is_connective => added,
                Role::Data => continue,
                Role::Closure(added) => added,
                Role::RuleBody => LIST_ARGUMENTS,
                _ => 0,
            };
            *part = with_stack(|| self.unlinked(module, *part, added));
        }

        let owner = self.modules.qualified_name(name);
        let plain = self.heap.new_compound(owner.name, &parts);
        let is_visible = is_connective
            || matches!(callee, Meaning::Library(_))
            || self.meaning(module, Term::functor(owner.name, arity)).symbol() == name;
        if is_visible { plain } else { self.qualify(owner.module, plain) }
    }

    fn combines_bodies(&self, module: Symbol, name: Symbol, arity: usize) -> bool {
        let own = || self.meaning(module, Term::functor(name, arity + LIST_ARGUMENTS));
        is_connective(name, arity)
            || (is_body_construct(name, arity) && !matches!(own(), Meaning::Defined(_)))
    }

    /// Gives the module to each simple goal in a goal, so that its cuts and its `^` stay in sight.
    fn goal(&mut self, module: Symbol, goal: Term) -> Term {
        if has_open_module(self.heap, goal) {
            return goal;
        }
        let (module, inner) = self.strip(module, goal);
        match self.open(inner) {
            Some((sym::CUT | sym::TRUE, parts)) if parts.is_empty() => inner,
            Some((name, mut parts))
                if is_connective(name, parts.len()) && module != self.modules.root =>
            {
                for part in &mut parts {
                    *part = with_stack(|| self.goal(module, *part));
                }
                self.heap.new_compound(name, &parts)
            }
            Some((sym::CARET, parts)) if parts.len() == 2 => {
                let quantified = with_stack(|| self.goal(module, parts[1]));
                self.heap.new_compound(sym::CARET, &[parts[0], quantified])
            }
            _ => self.qualify_outside_root(module, goal),
        }
    }

    /// Links the argument of `assert`, `retract` or their like.
    fn clause(&mut self, module: Symbol, clause: Term, role: Role) -> Term {
        let (module, clause) = self.strip(module, clause);
        let Some((name, parts)) = self.open(clause) else { return clause };
        if let (sym::NECK, &[head, mut body]) = (name, &parts[..]) {
            let head = with_stack(|| self.clause(module, head, role));
            if role == Role::NewClause {
                body = self.goal(module, body);
                // `assert` takes the module off a body that is one goal.
                if self.heap.destructure::<2>(body, sym::MODULE).is_some() {
                    body = self.heap.new_compound(sym::CALL, &[body]);
                }
            }
            return self.heap.new_compound(sym::NECK, &[head, body]);
        }

        let functor = Term::functor(name, parts.len());
        let linked = match role {
            Role::KnownClause => self.meaning(module, functor).symbol(),
            _ => self.modules.name_to_change(module, functor),
        };
        self.heap.new_compound(linked, &parts)
    }

    /// Links `name`, `name/2` or `name//0`, or a list or a sequence of such.
    fn indicators(&mut self, module: Symbol, indicators: Term) -> Term {
        let (module, indicators) = self.strip(module, indicators);
        let Some((name, mut parts)) = self.open(indicators) else { return indicators };
        match (name.name(), &mut parts[..]) {
            ("[]", []) => {}
            (_, []) => return Term::atom(self.modules.own_name(module, name)),
            ("," | "[|]", parts) => {
                for part in parts {
                    *part = with_stack(|| self.indicators(module, *part));
                }
            }
            (slashes @ ("/" | "//"), [predicate, count]) => {
                let (module, atom) = self.strip(module, *predicate);
                if let (View::Atom(plain), Some(count)) =
                    (self.heap.view(atom), self.heap.number(*count))
                {
                    let added = if slashes == "//" { LIST_ARGUMENTS } else { 0 };
                    let functor = Term::functor(plain, usize::from(count.to_f64() as u8) + added);
                    *predicate = Term::atom(self.modules.name_to_change(module, functor));
                }
            }
            _ => {}
        }
        self.heap.new_compound(name, &parts)
    }

    /// The name and the arguments of an atom or a compound.
    fn open(&self, term: Term) -> Option<(Symbol, Arguments)> {
        match self.heap.view(term) {
            View::Atom(name) => Some((name, Arguments::new())),
            View::Compound(name, arguments) => Some((name, Arguments::from_slice(arguments))),
            _ => None,
        }
    }

    /// `module:Term`, unless the term has a module.
    fn qualify(&mut self, module: Symbol, term: Term) -> Term {
        if self.heap.destructure::<2>(term, sym::MODULE).is_some() {
            return term;
        }
        self.heap.new_compound(sym::MODULE, &[Term::atom(module), term])
    }

    fn qualify_outside_root(&mut self, module: Symbol, term: Term) -> Term {
        if module == self.modules.root { term } else { self.qualify(module, term) }
    }
}

/// Whether a term is `Module:Inner` with a variable as its innermost module.
pub fn has_open_module(heap: &Heap, mut term: Term) -> bool {
    let mut is_open = false;
    while let Some([module, inner]) = heap.destructure(term, sym::MODULE) {
        is_open = matches!(heap.view(module), View::Variable(_));
        term = inner;
    }
    is_open
}
