//! Modules, as SWI-Prolog has them.
//!
//! The solver, the chart and the lints know nothing of modules. A program is *linked* before it is
//! compiled: each name in a head or a call is replaced by the symbol of the predicate that it
//! means. The names of the *root*, which is the module of the main file, stay as they are, so a
//! program without modules needs no linking.
//!
//! | file | job |
//! |---|---|
//! | this one | what each module defines and imports, and so what a name means in it |
//! | `homonyms` | the symbols for the names of the other modules |
//! | `roles` | which arguments of a predicate depend on the caller's module |
//! | `link` | linking the text of a program |
//! | `calls` | linking a goal that is only known when it is called |

mod calls;
mod homonyms;
mod link;
mod roles;

use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use calls::{CallLinker, has_open_module};
pub use homonyms::{QualifiedName, name_beside, plain_name};
pub use link::Linker;
pub use roles::MetaArguments;

use super::{BASICS, Program};
use crate::syntax::{Dialect, Statement, read_statements};
use crate::term::{Symbol, Term};
use crate::text::{FileId, Source};

/// The module of all that is in no other. Every module can use its predicates.
pub fn user() -> Symbol {
    Symbol::new("user")
}

/// The module of the library's predicates, where the root has others of the same names.
pub fn system() -> Symbol {
    Symbol::new("system")
}

/// The modules of one program. A nonterminal counts as its predicate.
#[derive(Clone)]
pub struct Modules {
    root: Symbol,
    user: Symbol,
    all: FxHashMap<Symbol, Module>,
    /// The module around each block of tests.
    outer: FxHashMap<Symbol, Symbol>,
    /// What `meta_predicate` declares, by the linked functor.
    meta_arguments: FxHashMap<Term, MetaArguments>,
    is_used: bool,
    /// How often a name has changed its meaning, which outdates what was linked before.
    revision: usize,
    library: Program,
}

/// The keys are plain functors.
#[derive(Clone, Default)]
struct Module {
    /// The predicates that have clauses or a declaration, each with its linked name.
    defined: FxHashMap<Term, Symbol>,
    imported: FxHashMap<Term, QualifiedName>,
    /// The predicates that its goals assert clauses for.
    asserted: FxHashSet<Term>,
    /// Whether it imports a library. It then prefers the library's predicates to those of `user`.
    imports_library: bool,
}

/// What a name means in a module, with the symbol that linked code has for it.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    /// A predicate of the program.
    Defined(Symbol),
    Library(Symbol),
    /// Nothing so far. The symbol is the one that the module's own predicate would have.
    Unknown(Symbol),
}

impl Meaning {
    pub fn symbol(self) -> Symbol {
        let (Meaning::Defined(symbol) | Meaning::Library(symbol) | Meaning::Unknown(symbol)) = self;
        symbol
    }
}

/// A program whose root is `user`, with nothing in it.
impl Default for Modules {
    fn default() -> Modules {
        Modules {
            root: user(),
            user: user(),
            all: FxHashMap::default(),
            outer: FxHashMap::default(),
            meta_arguments: FxHashMap::default(),
            is_used: false,
            revision: 0,
            library: Program::new(),
        }
    }
}

/// Filling the table.
impl Modules {
    /// Makes `module` the root. Nothing may have been defined yet.
    pub fn set_root(&mut self, module: Symbol) {
        self.root = module;
        self.add(module);
    }

    /// Makes a module exist.
    pub fn add(&mut self, module: Symbol) {
        self.entry(module);
    }

    /// Lets the module `inner` use all that `outer` can.
    pub fn nest(&mut self, inner: Symbol, outer: Symbol) {
        if inner != outer && !self.outer.contains_key(&outer) {
            self.outer.insert(inner, outer);
        }
    }

    /// Notes that the program speaks of modules, and so has to be linked.
    pub fn note_use(&mut self) {
        if !self.is_used {
            self.is_used = true;
            self.revision += 1;
        }
    }

    /// Gives a module a predicate of its own, and returns its linked name.
    pub fn define(&mut self, module: Symbol, functor: Term) -> Symbol {
        self.note_new_meaning(module, functor);
        let symbol = self.own_name(module, functor.name());
        self.entry(module).defined.insert(functor, symbol);
        symbol
    }

    /// Lets `functor` mean in `module` what `source` means in its own.
    pub fn import(&mut self, module: Symbol, functor: Term, source: QualifiedName) {
        self.note_use();
        self.note_new_meaning(module, functor);
        self.entry(module).imported.insert(functor, source);
    }

    pub fn import_library(&mut self, module: Symbol) {
        self.entry(module).imports_library = true;
    }

    /// Notes that a goal of `module` asserts clauses for `functor`.
    pub fn note_asserted(&mut self, module: Symbol, functor: Term) {
        self.note_new_meaning(module, functor);
        self.entry(module).asserted.insert(functor);
    }

    /// Declares which arguments of the predicate with this linked name its callers qualify.
    pub fn declare_meta(&mut self, name: Symbol, arguments: MetaArguments) {
        self.note_use();
        self.revision += 1;
        self.meta_arguments.insert(Term::functor(name, arguments.arity()), arguments);
    }

    fn entry(&mut self, module: Symbol) -> &mut Module {
        if module != self.user {
            self.note_use();
        }
        self.all.entry(module).or_default()
    }

    fn note_new_meaning(&mut self, module: Symbol, functor: Term) {
        if self.is_used && !matches!(self.meaning(module, functor), Meaning::Unknown(_)) {
            self.revision += 1;
        }
    }
}

/// Looking names up.
impl Modules {
    pub fn root(&self) -> Symbol {
        self.root
    }

    /// Whether the program has to be linked.
    pub fn is_used(&self) -> bool {
        self.is_used
    }

    pub fn revision(&self) -> usize {
        self.revision
    }

    /// The names of the modules, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.all.keys().copied()
    }

    /// The symbol for a module's own predicates of this name, whether it has any or not.
    pub fn own_name(&self, module: Symbol, name: Symbol) -> Symbol {
        if module == self.root { name } else { QualifiedName { module, name }.homonym() }
    }

    /// The module and the plain name of a linked name.
    pub fn qualified_name(&self, linked: Symbol) -> QualifiedName {
        QualifiedName::of(linked).unwrap_or(QualifiedName { module: self.root, name: linked })
    }

    /// The linked name of a predicate that the module itself defines.
    #[inline]
    pub fn defined(&self, module: Symbol, functor: Term) -> Option<Symbol> {
        self.all.get(&module)?.defined.get(&functor).copied()
    }

    /// Where the module imports a predicate from.
    pub fn imported(&self, module: Symbol, functor: Term) -> Option<QualifiedName> {
        self.all.get(&module)?.imported.get(&functor).copied()
    }

    pub fn is_asserted(&self, module: Symbol, functor: Term) -> bool {
        self.all.get(&module).is_some_and(|found| found.asserted.contains(&functor))
    }

    /// What a call means: the module's own predicate, or else one that it imports, or else that of
    /// `user`, or else the library's. A name that is linked already means what it did.
    pub fn meaning(&self, module: Symbol, functor: Term) -> Meaning {
        if let Some(meaning) = self.local_meaning(module, functor) {
            return meaning;
        }
        if let Some(&outer) = self.outer.get(&module) {
            return self.meaning(outer, functor);
        }
        let name = functor.name();
        match QualifiedName::of(name) {
            Some(linked) if linked.module == system() => return Meaning::Library(name),
            Some(_) => return Meaning::Defined(name),
            None => {}
        }

        // A module that was never loaded is one of the library's, as in `lists:append(...)`.
        let prefers_library =
            self.all.get(&module).map_or(module != self.user, |own| own.imports_library);
        let in_library = self.library_meaning(functor);
        let in_user = self.local_meaning(self.user, functor);
        let found = if prefers_library { in_library.or(in_user) } else { in_user.or(in_library) };
        found.unwrap_or_else(|| Meaning::Unknown(self.own_name(module, name)))
    }

    /// The linked name of the predicate that `assert` in a module adds to: one that the module
    /// imports, or else its own.
    pub fn name_to_change(&self, module: Symbol, functor: Term) -> Symbol {
        let name = functor.name();
        match self.local_meaning(module, functor) {
            Some(meaning) => meaning.symbol(),
            None if self.is_protected(functor) || QualifiedName::of(name).is_some() => name,
            None => self.own_name(module, name),
        }
    }

    /// Whether no module may define the predicate.
    pub fn is_protected(&self, functor: Term) -> bool {
        self.library.is_protected(functor)
    }

    /// The one module that has a predicate of its own for `functor`, unless none or several have.
    pub fn only_definer(&self, functor: Term) -> Option<Symbol> {
        let has_it =
            |own: &Module| own.defined.contains_key(&functor) || own.asserted.contains(&functor);
        let mut definers = self.all.iter().filter(|(_, own)| has_it(own));
        let (&first, _) = definers.next()?;
        definers.next().is_none().then_some(first)
    }

    /// The functors of the library for which the root has another meaning.
    pub(super) fn hidden_by_root(&self) -> Vec<Term> {
        let Some(root) = self.all.get(&self.root) else { return Vec::new() };
        let all = root.defined.keys().chain(root.imported.keys()).chain(&root.asserted);
        all.copied().filter(|&functor| self.is_in_library(functor)).collect()
    }

    /// What the module defines, imports or asserts under this functor.
    fn local_meaning(&self, mut module: Symbol, mut functor: Term) -> Option<Meaning> {
        // Modules that export a name to each other, and never define it, would lead in a circle.
        for imports_followed in 0..=self.all.len() {
            let Some(own) = self.all.get(&module) else {
                return if imports_followed > 0 { self.library_meaning(functor) } else { None };
            };
            if let Some(&symbol) = own.defined.get(&functor) {
                return Some(Meaning::Defined(symbol));
            }
            if let Some(source) = own.imported.get(&functor) {
                module = source.module;
                functor = Term::functor(source.name, functor.arity());
                continue;
            }

            let own_meaning = || Meaning::Defined(self.own_name(module, functor.name()));
            return match imports_followed {
                _ if own.asserted.contains(&functor) => Some(own_meaning()),
                0 => None,
                _ => Some(self.library_meaning(functor).unwrap_or_else(own_meaning)),
            };
        }
        None
    }

    fn library_meaning(&self, functor: Term) -> Option<Meaning> {
        if !self.is_in_library(functor) {
            return None;
        }
        let name = functor.name();
        let is_hidden = self.all.get(&self.root).is_some_and(|root| {
            root.defined.contains_key(&functor)
                || root.imported.contains_key(&functor)
                || root.asserted.contains(&functor)
        });
        let original = || QualifiedName { module: system(), name }.homonym();
        Some(Meaning::Library(if is_hidden { original() } else { name }))
    }

    fn is_in_library(&self, functor: Term) -> bool {
        self.library.defines(functor.name(), functor.arity()) || LIBRARY_RULES.contains(&functor)
    }
}

/// As a predicate, a nonterminal has two more arguments: its input and the rest.
const LIST_ARGUMENTS: usize = 2;

/// The functors of the library's nonterminals, as predicates.
static LIBRARY_RULES: LazyLock<FxHashSet<Term>> = LazyLock::new(|| {
    let source = Arc::new(Source::new("basics.pl", BASICS));
    let mut functors = FxHashSet::default();
    let mut note = |statement, _: &mut Dialect| {
        if let Statement::Rule { heads, .. } = statement
            && let Some((name, arguments)) = heads[0].callable()
        {
            functors.insert(Term::functor(name, arguments.len() + LIST_ARGUMENTS));
        }
    };
    read_statements(&source, FileId(0), &mut Dialect::default(), &mut Vec::new(), &mut note);
    functors
});
