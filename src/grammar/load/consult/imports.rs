//! What modules export and import, and what importing a library does.
//!
//! A module's exports are known from its first line on. So if two modules import each other, the
//! second gets all that the first exports, although the first has not been read to its end.

use std::sync::Arc;

use super::definitions::shown;
use super::files::{Manner, OpenText};
use super::indicators::{Indicator, parts};
use super::paths::Named;
use super::{Reader, spelt};
use crate::grammar::compile::fault::Fault;
use crate::grammar::load::library::Import;
use crate::logic::Library;
use crate::logic::modules::{QualifiedName, system, user};
use crate::syntax::{DoubleQuotes, Kind, Node};
use crate::term::{Symbol, Term};
use crate::text::{Source, Span};

/// What a module exports.
#[derive(Clone, Default)]
pub struct Interface {
    predicates: Vec<Term>,
    /// Each is an `op(Priority, Type, Names)`.
    operators: Vec<Node>,
}

/// How a directive loads its files.
#[derive(Clone, Copy)]
pub struct Loading<'a> {
    pub manner: Manner,
    /// What to import from a module: a list, or `except(List)`. `None` is all that it exports.
    pub selection: Option<&'a Node>,
    /// Whether what is imported is exported too.
    pub reexports: bool,
}

/// A predicate to import, and the name that it gets.
struct Imported {
    functor: Term,
    new_name: Symbol,
}

impl Reader<'_, '_> {
    /// Obeys `module(Name, Exports)`, which makes a file a module if it is its first term.
    pub(super) fn begin_module(&mut self, name: &Node, exports: &Node) {
        let Kind::Atom(module) = name.kind else { return };
        if !self.text().is_at_start {
            return;
        }

        let &OpenText { file, manner, .. } = self.text();
        if manner == Manner::Main {
            self.modules_mut().set_root(module);
        } else {
            self.modules_mut().add(module);
        }
        self.enter(module);
        self.text_modules[file.0 as usize] = module;
        self.text_mut().declared_module = Some(module);
        if let Some(loaded) = self.loaded.iter_mut().find(|loaded| loaded.file == file) {
            loaded.declared_module = Some(module);
        }

        self.export(exports);
        if matches!(manner, Manner::Main | Manner::Addition) {
            let importer = if manner == Manner::Main { user() } else { self.modules.root() };
            let all = Loading { manner, selection: None, reexports: false };
            self.within(importer, |reader| reader.import_module(module, all, name.span));
        }
    }

    /// Adds to the exports of the module that is being read. What names nothing is passed over.
    pub(super) fn export(&mut self, exports: &Node) {
        let module = self.module;
        let interface = self.interfaces.entry(module).or_default();
        for (_, export) in parts(module, exports) {
            if is_operator(export) {
                interface.operators.push(export.clone());
            } else if let Some(indicator) = Indicator::of(module, export) {
                interface.predicates.push(indicator.functor());
            }
        }
    }

    /// Loads the file or the library that `name` names, or each of a list, and imports from it.
    pub(super) fn load(&mut self, name: &Node, loading: Loading) {
        if let Some((module, inner)) = name.qualified() {
            self.modules_mut().add(module);
            return self.within(module, |reader| reader.load(inner, loading));
        }
        if let Kind::List(names, None) = &name.kind {
            for name in names {
                self.load(name, loading);
            }
            return;
        }
        // `[-file]` is how older Prologs say `reconsult(file)`.
        if let Some(("-", [inner])) = spelt(name) {
            return self.load(inner, loading);
        }

        let module = if let Some(source) = self.built_in_text(name) {
            self.read_text(source, None, loading.manner)
        } else {
            match self.find(name) {
                Named::File(path) | Named::Missing(path) => {
                    self.read_file(&path, loading.manner, Some(name.span))
                }
                Named::Library(library) => return self.import_library(library, loading, name.span),
                Named::Nothing => {
                    let hint = "write it in quotes: :- include('english.lex').";
                    return self.report(Fault::new(name.span, "this is not a file's name", hint));
                }
            }
        };
        if let Some(module) = module {
            self.import_module(module, loading, name.span);
        }
    }

    /// The text of this name that the loader has, for a text that is no file to include.
    fn built_in_text(&self, name: &Node) -> Option<Arc<Source>> {
        let (Kind::Atom(name) | Kind::String(name)) = name.kind else { return None };
        let found = self.loader.built_in.iter().find(|source| source.name == name.name());
        found.filter(|_| self.text().path.is_none()).cloned()
    }

    fn import_module(&mut self, module: Symbol, loading: Loading, span: Span) {
        if module == self.module {
            return;
        }
        let Interface { predicates, operators } =
            self.interfaces.get(&module).cloned().unwrap_or_default();
        let imports = selected_predicates(module, &predicates, loading.selection);
        let operators = selected_operators(operators, loading.selection);
        for operator in &operators {
            self.obey(operator);
        }

        let mut exported = Vec::new();
        for Imported { functor, new_name } in imports {
            let own_functor = Term::functor(new_name, functor.arity());
            self.import(own_functor, QualifiedName { module, name: functor.name() }, span);
            exported.push(own_functor);
        }
        if loading.reexports {
            let interface = self.interfaces.entry(self.module).or_default();
            interface.predicates.extend(exported);
            interface.operators.extend(operators);
        }
    }

    /// Imports one predicate, unless the name is taken.
    pub(super) fn import(&mut self, functor: Term, source: QualifiedName, span: Span) {
        let module = self.module;
        let rival = match self.modules.imported(module, functor) {
            _ if self.modules.defined(module, functor).is_some() => module,
            Some(earlier) => earlier.module,
            None => return self.modules_mut().import(module, functor, source),
        };

        let offered =
            self.modules.meaning(source.module, Term::functor(source.name, functor.arity()));
        if rival != source.module && offered != self.modules.meaning(module, functor) {
            let message =
                format!("the {} of the module `{}` is not imported", shown(functor), source.module);
            let remark = format!("that name means the predicate of `{rival}` already");
            let hint = "import it under another name, with use_module(File, [name/1 as other])";
            self.warn(span, message, &remark, hint);
        }
    }

    fn import_library(&mut self, name: String, loading: Loading, span: Span) {
        let library = Library::named(&name);
        for operators in library.operators {
            for &name in operators.names {
                self.dialect.operators.add(operators.priority, operators.fixity, Symbol::new(name));
            }
        }
        if library.has_nonterminals {
            self.builder.declarations.library = Import::All;
            self.stage.outdate();
        }
        if library.implies_chars {
            self.dialect.double_quotes = DoubleQuotes::Chars;
        }
        if !library.is_provided && !self.missing_libraries.contains(&name) {
            self.missing_libraries.push(name);
        }

        // The library's predicates are there anyway, so only a new name needs an import.
        let module = self.module;
        self.modules_mut().import_library(module);
        for Imported { functor, new_name } in selected_predicates(system(), &[], loading.selection)
        {
            if new_name != functor.name() {
                let source = QualifiedName { module: system(), name: functor.name() };
                self.import(Term::functor(new_name, functor.arity()), source, span);
            }
        }
    }

    pub(super) fn imports_chr(&self) -> bool {
        self.missing_libraries.iter().any(|library| library == "chr")
    }
}

fn is_operator(node: &Node) -> bool {
    matches!(spelt(node), Some(("op", [_, _, _])))
}

/// Reads `name/1`, or `name/1 as other`.
fn imported(module: Symbol, item: &Node) -> Option<Imported> {
    let (indicator, new_name) = match spelt(item)? {
        ("as", [indicator, new_name]) => (indicator, Some(new_name.callable()?.0)),
        _ => (item, None),
    };
    let functor = Indicator::of(module, indicator)?.functor();
    Some(Imported { functor, new_name: new_name.unwrap_or(functor.name()) })
}

fn selected_predicates(
    module: Symbol,
    exported: &[Term],
    selection: Option<&Node>,
) -> Vec<Imported> {
    let listed = |list: &Node| -> Vec<Imported> {
        list.items().iter().filter_map(|item| imported(module, item)).collect()
    };
    let exceptions = match selection.map(|node| (node, spelt(node))) {
        Some((_, Some(("except", [list])))) => listed(list),
        Some((list, None)) => return listed(list),
        _ => Vec::new(),
    };

    let is_excepted = |functor| exceptions.iter().any(|exception| exception.functor == functor);
    let others = exported.iter().filter(|&&functor| !is_excepted(functor));
    let mut selected: Vec<Imported> =
        others.map(|&functor| Imported { functor, new_name: functor.name() }).collect();
    selected.extend(exceptions.into_iter().filter(|each| each.new_name != each.functor.name()));
    selected
}

/// A list of imports selects the operators that match an `op(...)` in it, and no others.
fn selected_operators(mut exported: Vec<Node>, selection: Option<&Node>) -> Vec<Node> {
    let is_listed = |list: &Node, operator: &Node| {
        list.items().iter().any(|pattern| is_operator(pattern) && matches(pattern, operator))
    };
    match selection.map(|node| (node, spelt(node))) {
        Some((_, Some(("except", [list])))) => {
            exported.retain(|operator| !is_listed(list, operator))
        }
        Some((list, None)) => exported.retain(|operator| is_listed(list, operator)),
        _ => {}
    }
    exported
}

/// Whether a declaration of operators is an instance of a pattern such as `op(_, _, likes)`.
fn matches(pattern: &Node, declared: &Node) -> bool {
    match (&pattern.kind, &declared.kind) {
        (Kind::Variable(_), _) => true,
        (Kind::Integer(one), Kind::Integer(other)) => one == other,
        (Kind::Atom(one), Kind::Atom(other)) => one == other,
        (_, Kind::List(names, _)) => names.iter().any(|name| matches(pattern, name)),
        (Kind::Compound(_, patterns), Kind::Compound(_, parts)) => {
            patterns.iter().zip(parts).all(|(pattern, part)| matches(pattern, part))
        }
        _ => false,
    }
}
