//! Obeys the directives that declare something or load files. Any other is a goal.
//!
//! The declarations are kakari's own, and those of SWI-Prolog, SICStus, Quintus and Scryer. Many of
//! the latter only tune a compiler, and are passed over.

use super::files::Manner;
use super::imports::Loading;
use super::indicators::{Indicator, indicators, parts};
use super::{Reader, spelt};
use crate::grammar::compile::fault::Fault;
use crate::grammar::signature::Signature;
use crate::grammar::typed::is_typed_declaration;
use crate::logic::modules::{MetaArguments, QualifiedName};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Fixity, Operators, Symbol, Term, sym};
use crate::text::Span;

/// The declarations that a goal of a directive may make too, each with its numbers of arguments.
#[rustfmt::skip]
pub const CALLABLE: &[(&str, &[usize])] = &[
    ("include", &[1]), ("consult", &[1]), ("reconsult", &[1]), ("ensure_loaded", &[1]),
    ("compile", &[1]), ("load_files", &[1, 2]), ("use_module", &[1, 2, 3]), ("autoload", &[1, 2]),
    ("reexport", &[1, 2]), ("export", &[1]), ("import", &[1]), ("initialization", &[1, 2]),
    ("dynamic", &[1, 2]), ("thread_local", &[1]), ("table", &[1]), ("multifile", &[1]),
    ("meta_predicate", &[1]), ("discontiguous", &[1]), ("style_check", &[1]),
];

/// The declarations that mean something only to other Prologs.
#[rustfmt::skip]
const PASSED_OVER: &[&str] = &[
    "discontiguous", "public", "mode", "volatile", "det", "noprofile", "require", "encoding",
    "style_check", "no_style_check", "expects_dialect", "set_module", "license", "use_rendering",
    "predicate_options", "redefine_system_predicate", "non_counted_backtracking", "non_terminal",
    "module_transparent", "thread_initialization", "load_test_files", "set_test_options",
];

/// The declarations of `library(chr)`, which are passed over with its rules.
const OF_CHR: [&str; 5] = ["chr_constraint", "chr_type", "chr_option", "constraints", "handler"];

/// The declarations that other Prologs write as operators, and SWI-Prolog does not.
const FOREIGN_OPERATORS: [&str; 4] = ["mode", "block", "attribute", "non_counted_backtracking"];
const DECLARATION_PRIORITY: u16 = 1150;

/// The standard operators, with those of the declarations of other Prologs.
pub fn foreign_operators() -> Operators {
    let mut operators = Operators::default();
    for name in FOREIGN_OPERATORS {
        operators.add(DECLARATION_PRIORITY, Fixity::Fx, Symbol::new(name));
    }
    operators
}

pub fn is_foreign_declaration(goal: &Node) -> bool {
    spelt(goal).is_some_and(|(name, _)| FOREIGN_OPERATORS.contains(&name))
}

/// The files that a directive names, if it is one that loads files: `include(File)` and its like,
/// with one file or a list of them, or a bare list.
pub fn included(goal: &Node) -> Option<&[Node]> {
    Some(loading_of(goal)?.0.items())
}

/// What a directive names as files to load, and how it loads them.
fn loading_of(goal: &Node) -> Option<(&Node, Loading<'_>)> {
    let all = Loading { manner: Manner::Consult, selection: None, reexports: false };
    if let Kind::List(..) = goal.kind {
        return Some((goal, all));
    }
    Some(match spelt(goal)? {
        ("include", [files, ..]) => (files, Loading { manner: Manner::Include, ..all }),
        ("consult" | "ensure_loaded", [files, ..]) => (files, all),
        ("reconsult" | "compile" | "load_files" | "use_module" | "autoload", [files]) => {
            (files, all)
        }
        ("use_module" | "autoload", [files, selection]) | ("use_module", [_, files, selection]) => {
            (files, Loading { selection: Some(selection), ..all })
        }
        ("reexport", [files, selection @ ..]) => {
            (files, Loading { selection: selection.first(), reexports: true, ..all })
        }
        ("load_files", [files, options]) => {
            let option = |wanted| {
                let mut options = options.items().iter().filter_map(spelt);
                options.find(|(name, _)| *name == wanted)?.1.first()
            };
            let reexports =
                option("reexport").is_some_and(|value| matches!(value.kind, Kind::Atom(sym::TRUE)));
            (files, Loading { selection: option("imports"), reexports, ..all })
        }
        _ => return None,
    })
}

impl Reader<'_, '_> {
    /// Takes the directive `:- goal`, whose statement is at `span`.
    pub(super) fn directive(&mut self, span: Span, goal: Node) {
        if !self.dialect.prolog && is_typed_declaration(&goal) {
            self.text_mut().is_at_start = false;
            return self.builder.declarations.add_typed(goal);
        }
        if let Some(("module", [name, exports, ..])) = spelt(&goal) {
            self.begin_module(name, exports);
        }
        let may_precede_module =
            matches!(spelt(&goal), Some(("encoding" | "expects_dialect" | "set_prolog_flag", _)));
        self.text_mut().is_at_start &= may_precede_module;
        if !self.obey(&goal) {
            return;
        }

        let conjuncts = goal.operands(sym::COMMA);
        if conjuncts.iter().all(|conjunct| self.is_declaration(conjunct.unqualified())) {
            for conjunct in conjuncts {
                self.declare(conjunct);
            }
        } else {
            self.note_assertions(&goal);
            self.run_directive(&goal);
        }
        self.builder.add(Statement::Directive { span, goal });
    }

    /// In a Prolog file, a predicate that the program has defined comes before a declaration.
    fn is_declaration(&self, goal: &Node) -> bool {
        let Some((name, arguments)) = goal.callable() else { return loading_of(goal).is_some() };
        let functor = Term::functor(name, arguments.len());
        if self.dialect.prolog && self.modules.defined(self.module, functor).is_some() {
            return false;
        }
        let is_callable = |&(known, arities): &(&str, &[usize])| {
            known == name.name() && arities.contains(&arguments.len())
        };
        match (name.name(), arguments) {
            ("start" | "tree_shape", [_]) | ("features", [_, ..]) | ("preferences", [_, _]) => true,
            ("module", [_, _] | [_, _, _]) | ("op", [_, _, _]) => true,
            ("begin_tests", [_] | [_, _]) | ("end_tests", [_]) => true,
            ("set_prolog_flag", [flag, _]) => matches!(spelt(flag), Some(("double_quotes", _))),
            (name, [_, ..]) if PASSED_OVER.contains(&name) => true,
            (name, [_, ..]) if OF_CHR.contains(&name) => self.imports_chr(),
            _ => CALLABLE.iter().any(is_callable) || loading_of(goal).is_some(),
        }
    }

    /// Obeys a declaration, but for what it says about the operators and flags of its own module.
    pub(super) fn declare(&mut self, goal: &Node) {
        if let Some((module, inner)) = goal.qualified() {
            return self.within(module, |reader| {
                reader.obey(inner);
                reader.declare(inner);
            });
        }
        if let Some((files, mut loading)) = loading_of(goal) {
            // Outside Prolog, a file always adds to the grammar.
            if !self.text().is_prolog {
                loading.manner = Manner::Include;
            }
            return self.load(files, loading);
        }
        if let Err(fault) = self.declare_predicates(goal) {
            self.report(fault);
        }
    }

    fn declare_predicates(&mut self, goal: &Node) -> Result<(), Fault> {
        let module = self.module;
        let Some(declaration) = spelt(goal) else { return Ok(()) };
        match declaration {
            ("dynamic" | "thread_local", [predicates, ..]) => {
                for indicator in indicators(module, predicates)? {
                    let predicate = self.declared(indicator, goal.span);
                    self.builder.declarations.dynamic.push(predicate);
                }
            }
            ("table", [predicates]) => {
                // The chart tables every nonterminal already.
                for indicator in indicators(module, predicates)? {
                    if !indicator.is_nonterminal {
                        let predicate = self.declared(indicator, goal.span);
                        self.builder.declarations.tabled.push(predicate);
                    }
                }
            }
            ("multifile", [predicates]) => {
                for indicator in indicators(module, predicates).unwrap_or_default() {
                    let predicate = self.declared(indicator, goal.span);
                    self.definitions.multifile.insert(predicate);
                    self.builder.declarations.without_clauses.push(predicate);
                }
            }
            ("discontiguous", [predicates]) => {
                for indicator in indicators(module, predicates).unwrap_or_default() {
                    let name = self.modules.name_to_change(indicator.module, indicator.functor());
                    self.builder
                        .declarations
                        .without_clauses
                        .push(Signature { name, ..indicator.predicate });
                }
            }
            ("meta_predicate", [heads]) => self.declare_meta_predicates(heads),
            ("begin_tests", [name, ..]) => self.begin_unit(name),
            ("end_tests", _) => self.end_unit(),
            ("export", [exports]) => self.export(exports),
            ("import", [predicates]) => {
                for indicator in indicators(module, predicates)? {
                    let source =
                        QualifiedName { module: indicator.module, name: indicator.predicate.name };
                    self.import(indicator.functor(), source, goal.span);
                }
            }
            ("initialization", [goal, when @ ..]) => self.initialize(goal, when.first()),
            ("op", [_, _, names]) => {
                if let Some((module, _)) = names.qualified() {
                    self.within(module, |reader| reader.obey(goal));
                }
            }
            _ => self.builder.declarations.add(goal, module)?,
        }
        Ok(())
    }

    /// The linked predicate that a declaration is about: the one that its module imports, or else
    /// the module's own.
    fn declared(&mut self, indicator: Indicator, span: Span) -> Signature {
        let functor = indicator.functor();
        let name = if self.modules.imported(indicator.module, functor).is_some() {
            self.modules.name_to_change(indicator.module, functor)
        } else {
            self.own_predicate(indicator.module, functor, span)
        };
        Signature { name, ..indicator.predicate }
    }

    fn declare_meta_predicates(&mut self, heads: &Node) {
        for (module, head) in parts(self.module, heads) {
            if let Some((name, arguments)) = head.callable() {
                let linked = self.modules.own_name(module, name);
                self.modules_mut().declare_meta(linked, MetaArguments::declared_by(arguments));
            }
        }
    }
}
