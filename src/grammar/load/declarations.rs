//! Reads the directives, and keeps what they declare until the grammar is put together.
//!
//! A directive that is not known here is a goal, which `directives` runs once the rules are
//! compiled.

use std::ops::Range;

use super::features::FeatureDeclarations;
use super::library::Import;
use crate::grammar::compile::fault::Fault;
use crate::grammar::signature::Signature;
use crate::syntax::{Kind, Node};
use crate::term::sym;

/// The numbers that may stand after `/` or `//`.
const ARITIES: Range<i64> = 0..256;

/// What the directives of a grammar say.
#[derive(Default)]
pub struct Declarations {
    /// The category of the first `:- start(...)`.
    pub start: Option<Node>,
    pub features: FeatureDeclarations,
    pub has_treebank_shape: bool,
    pub library: Import,
    /// The predicates of `:- dynamic`.
    pub dynamic: Vec<Signature>,
    /// The predicates of `:- table`.
    pub tabled: Vec<Signature>,
    /// The directives that are goals to run.
    pub goals: Vec<Node>,
}

impl Declarations {
    /// Takes the directive `:- goal`.
    pub fn add(&mut self, goal: &Node) -> Result<(), Fault> {
        if let Some(files) = included(goal) {
            if files.iter().any(names_dcg_library) {
                self.library = Import::All;
            }
            return Ok(());
        }

        let (name, arguments) = match goal.callable() {
            Some((name, arguments)) => (name.name(), arguments),
            None => ("", &[][..]),
        };
        match (name, arguments) {
            ("start", [category]) => {
                self.start.get_or_insert_with(|| category.clone());
            }
            ("features", [_, ..]) => {
                for declaration in arguments {
                    self.features.add(declaration)?;
                }
            }
            ("tree_shape", [shape]) => self.set_tree_shape(shape)?,
            ("dynamic", [predicates]) => {
                self.dynamic.extend(indicators(predicates)?.into_iter().map(Indicator::predicate));
            }
            ("table", [predicates]) => {
                // The chart tables every nonterminal already.
                for indicator in indicators(predicates)? {
                    if let Indicator::Predicate(predicate) = indicator {
                        self.tabled.push(predicate);
                    }
                }
            }
            ("initialization", [goal]) => self.goals.push(goal.clone()),

            // These are applied from the statements, once all rules and entries are there.
            ("preferences", [_, _]) => {}
            // The reader has obeyed these.
            ("op", [_, _, _]) | ("set_prolog_flag", [_, _]) => {}
            // These mean something only to other Prologs.
            ("module" | "initialization", [_, _])
            | ("discontiguous" | "multifile" | "meta_predicate" | "public", [_])
            | ("style_check" | "encoding", [_]) => {}

            _ => self.goals.push(goal.clone()),
        }
        Ok(())
    }

    fn set_tree_shape(&mut self, shape: &Node) -> Result<(), Fault> {
        if !matches!(shape.callable(), Some((name, [])) if name.name() == "treebank") {
            return Err(Fault::new(
                shape.span,
                "there is no such shape",
                "the only one is treebank",
            ));
        }
        self.has_treebank_shape = true;
        Ok(())
    }
}

/// The files that a directive names, if it is one that loads files: `include(File)` and its like,
/// with one file or a list of them, or a bare list.
pub fn included(goal: &Node) -> Option<&[Node]> {
    let loads = |name| matches!(name, "include" | "consult" | "ensure_loaded" | "use_module");
    let files = match goal.callable() {
        Some((name, [files, ..])) if loads(name.name()) => files,
        _ if matches!(goal.kind, Kind::List(..)) => goal,
        _ => return None,
    };
    match &files.kind {
        Kind::List(items, None) => Some(items),
        _ => Some(std::slice::from_ref(files)),
    }
}

/// Whether an included file is one like `library(dcg/basics)`.
fn names_dcg_library(file: &Node) -> bool {
    let mut found = false;
    file.walk(&mut |node| found |= node.callable().is_some_and(|(name, _)| name.name() == "dcg"));
    found
}

/// The arity in `name/arity` or `name//arity`, if `node` is one.
pub fn arity(node: &Node) -> Option<usize> {
    match node.kind {
        Kind::Integer(value) if ARITIES.contains(&value) => Some(value as usize),
        _ => None,
    }
}

/// What `name/2` or `name//0` names.
enum Indicator {
    Predicate(Signature),
    Nonterminal(Signature),
}

impl Indicator {
    fn of(node: &Node) -> Option<Indicator> {
        let (slashes, [Node { kind: Kind::Atom(name), .. }, count]) = node.callable()? else {
            return None;
        };
        let signature = Signature { name: *name, arity: arity(count)? };
        match slashes.name() {
            "/" => Some(Indicator::Predicate(signature)),
            "//" => Some(Indicator::Nonterminal(signature)),
            _ => None,
        }
    }

    fn predicate(self) -> Signature {
        match self {
            Indicator::Predicate(predicate) => predicate,
            Indicator::Nonterminal(nonterminal) => nonterminal.as_predicate(),
        }
    }
}

/// Reads `a/1, b//2`, or a list of such. A `module:` before one and an `as ...` after it are
/// ignored.
fn indicators(node: &Node) -> Result<Vec<Indicator>, Fault> {
    if let Kind::Chain(sym::COMMA, parts) | Kind::List(parts, None) = &node.kind {
        let mut all = Vec::new();
        for part in parts {
            all.extend(indicators(part)?);
        }
        return Ok(all);
    }
    if let Some(indicator) = Indicator::of(node) {
        return Ok(vec![indicator]);
    }

    match node.callable().map(|(name, operands)| (name.name(), operands)) {
        Some((":", [_, inner]) | ("as", [inner, _])) => indicators(inner),
        _ => {
            let hint = "write name/2 for a predicate, or name//1 for a category";
            Err(Fault::new(node.span, "this does not name a predicate", hint))
        }
    }
}
