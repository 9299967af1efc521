//! Reads a grammar's files as Prolog consults them: one term after another, each in the state that
//! those before it have left.
//!
//! A term is skipped if a condition rules it out, and is otherwise rewritten by the program's hooks.
//! A rule, an entry or a clause then goes to the builder. A directive declares something, loads
//! further files, or is a goal to run on the program so far. Modules are linked at the end.
//!
//! | file | job |
//! |---|---|
//! | `files`, `paths` | opening each file once, and finding it from what a directive says |
//! | `terms` | the way of one term, from the text to a statement |
//! | `tdl` | the files of a grammar in TDL |
//! | `conditions`, `unit_tests` | `:- if`; `:- begin_tests` |
//! | `expansion` | `term_expansion/2` and `goal_expansion/2` |
//! | `definitions`, `single_sided` | which module and which file a predicate belongs to; `=>` |
//! | `directives`, `indicators` | the declarations, and the `name/arity` in them |
//! | `imports` | what modules export and import, and libraries |
//! | `goals`, `stage` | running a goal, and the program so far on which it runs |

mod conditions;
mod definitions;
mod directives;
mod expansion;
mod files;
mod goals;
mod imports;
mod indicators;
mod paths;
mod single_sided;
mod stage;
mod tdl;
mod terms;
mod unit_tests;

use std::mem;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use directives::included;
pub use indicators::arity;

use super::build::Builder;
use super::{Loader, Origin};
use crate::grammar::compile::fault::Fault;
use crate::logic::modules::{Linker, Modules, user};
use crate::syntax::notation::tdl::ListTypes;
use crate::syntax::{Dialect, Input, Kind, Node};
use crate::term::{Operators, Symbol, Term};
use crate::text::{Diagnostic, Place, Sources, Span};
use definitions::Definitions;
use files::{LoadedFile, Manner, OpenText};
use goals::Initialization;
use imports::Interface;
use stage::Stage;

/// What is known once all files have been read.
pub struct Consulted {
    /// Every file that was read or looked for.
    pub paths: Vec<PathBuf>,
    /// What was wrong with the statements that the builder never got, and the warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads all that `loader` names into `builder`, but for the statements at the places `left_out`.
pub fn read_all(loader: &Loader, builder: &mut Builder, left_out: &[Place]) -> Consulted {
    let mut reader = Reader::new(loader, builder, left_out);
    for (index, origin) in loader.origins.iter().enumerate() {
        let manner = if index == 0 { Manner::Main } else { Manner::Addition };
        match origin {
            Origin::File(path) => reader.read_file(path, manner, None),
            Origin::Text(source) => reader.read_text(source.clone(), None, manner),
        };
        reader.enter(reader.modules.root());
    }
    reader.run_initializations(0);
    reader.finish()
}

struct Reader<'a, 'b> {
    loader: &'a Loader,
    builder: &'a mut Builder<'b>,
    left_out: &'a [Place],
    diagnostics: Vec<Diagnostic>,

    /// The files so far, as they were named.
    paths: Vec<PathBuf>,
    loaded: Vec<LoadedFile>,
    /// The texts that are being read, outermost first.
    open: Vec<OpenText>,
    /// The module of each text, by its `FileId`.
    text_modules: Vec<Symbol>,
    initializations: Vec<Initialization>,

    /// The module that is being read.
    module: Symbol,
    /// Its operators and flags.
    dialect: Dialect,
    /// Those of the other modules.
    dialects: FxHashMap<Symbol, Dialect>,
    /// The operators to try on a statement that cannot be read with those of its module.
    spare_operators: Operators,
    modules: Arc<Modules>,
    interfaces: FxHashMap<Symbol, Interface>,
    /// The libraries that are imported and that kakari does not have.
    missing_libraries: Vec<String>,

    definitions: Definitions,
    /// Whether the program may have `term_expansion/2` or `goal_expansion/2`.
    may_have_hooks: bool,
    stage: Stage,
    /// What lists are made of in the TDL that has been read, if any has.
    list_types: Option<ListTypes>,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(loader: &'a Loader, builder: &'a mut Builder<'b>, left_out: &'a [Place]) -> Self {
        Reader {
            loader,
            builder,
            left_out,
            diagnostics: Vec::new(),
            paths: Vec::new(),
            loaded: Vec::new(),
            open: Vec::new(),
            text_modules: Vec::new(),
            initializations: Vec::new(),
            module: user(),
            dialect: Dialect::default(),
            dialects: FxHashMap::default(),
            spare_operators: directives::foreign_operators(),
            modules: Arc::default(),
            interfaces: FxHashMap::default(),
            missing_libraries: Vec::new(),
            definitions: Definitions::default(),
            may_have_hooks: false,
            stage: Stage::default(),
            list_types: None,
        }
    }

    /// Goes on in another module. A new one starts with the operators of `user`.
    fn enter(&mut self, module: Symbol) {
        if module == self.module {
            return;
        }
        self.spare_operators = self.spare_operators.joined_with(&self.dialect.operators);
        let is_prolog = self.dialect.prolog;
        self.dialects.insert(self.module, mem::take(&mut self.dialect));

        self.module = module;
        self.dialect = self.dialects.remove(&module).unwrap_or_else(|| Dialect {
            operators: self.dialects[&user()].operators.clone(),
            ..Dialect::default()
        });
        self.dialect.prolog = is_prolog;
    }

    /// Does something in another module, and comes back.
    fn within<T>(&mut self, module: Symbol, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.module;
        self.enter(module);
        let result = work(self);
        self.enter(outer);
        result
    }

    fn modules_mut(&mut self) -> &mut Modules {
        Arc::make_mut(&mut self.modules)
    }

    fn sources(&self) -> &Sources {
        &self.builder.draft.grammar.sources
    }

    fn report(&mut self, fault: Fault) {
        self.diagnostics.push(fault.into_diagnostic(self.sources()));
    }

    fn warn(&mut self, span: Span, message: String, remark: &str, hint: &str) {
        let warning = Diagnostic::warning(message).label(self.sources().place(span), remark);
        self.diagnostics.push(warning.hint(hint));
    }

    /// Lets a directive change the operators or the flags, and says whether it was in order.
    fn obey(&mut self, directive: &Node) -> bool {
        let file = directive.span.file;
        let input = Input { source: self.builder.draft.grammar.sources.get(file), file };
        let Err(error) = crate::syntax::obey(input, directive, &mut self.dialect) else {
            return true;
        };
        self.diagnostics.push(*error);
        false
    }

    /// Links the program, and gives the builder the settings under which goals read and write.
    fn finish(mut self) -> Consulted {
        self.warn_of_late_definitions();
        let modules = &self.modules;
        self.builder.declarations.prefer_predicates(|goal| {
            let functor = goal.callable().map(|(name, all)| Term::functor(name, all.len()));
            functor.is_some_and(|it| modules.names().any(|at| modules.defined(at, it).is_some()))
        });
        self.builder.machine.database.take_operators();
        if self.modules.is_used() {
            self.link();
        }

        // Goals write terms as `user` would. A query is read in the root, with every operator
        // that does not get in the way of the root's own.
        let for_goals = match self.dialects.get(&user()) {
            Some(of_user) if self.dialect.prolog => of_user.operators.clone(),
            _ => self.dialect.operators.clone(),
        };
        let mut others: Vec<_> = self.dialects.iter().collect();
        others.sort_unstable_by_key(|(module, _)| module.name());
        for (_, other) in others {
            self.dialect.operators = self.dialect.operators.joined_with(&other.operators);
        }

        let grammar = &mut self.builder.draft.grammar;
        grammar.clauses.set_operators(for_goals);
        grammar.clauses.set_double_quotes(self.dialect.double_quotes);
        grammar.clauses.set_missing_libraries(self.missing_libraries);
        grammar.dialect = self.dialect;
        Consulted { paths: self.paths, diagnostics: self.diagnostics }
    }

    fn link(&mut self) {
        let module_of = |span: Span| self.text_modules[span.file.0 as usize];
        let mut linker = Linker::new(&self.modules, &self.builder.machine.database);
        for statement in &mut self.builder.statements {
            linker.statement(module_of(statement.span()), statement);
        }
        for goal in self.builder.waiting_goals_mut() {
            linker.goal(module_of(goal.span), goal);
        }

        let grammar = &mut self.builder.draft.grammar;
        self.diagnostics.extend(linker.into_warnings(&grammar.sources));
        grammar.clauses.set_modules(self.modules.clone());
    }
}

/// `name(arguments...)`, or the atom `name`.
fn call(span: Span, name: &str, arguments: Vec<Node>) -> Node {
    compound(span, Symbol::new(name), arguments)
}

fn compound(span: Span, name: Symbol, arguments: Vec<Node>) -> Node {
    let kind =
        if arguments.is_empty() { Kind::Atom(name) } else { Kind::Compound(name, arguments) };
    Node { span, kind }
}

/// A variable that no text can have.
fn variable(span: Span, name: &str) -> Node {
    Node { span, kind: Kind::Variable(Symbol::new(&format!("_%{name}"))) }
}

/// The name and the arguments of an atom or a compound, to match on.
fn spelt(node: &Node) -> Option<(&'static str, &[Node])> {
    node.callable().map(|(name, arguments)| (name.name(), arguments))
}
