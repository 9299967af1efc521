//! Unifying two terms as a grammar would, and finding where they clash if they do not unify.
//!
//! The heap's unifier is not enough for this. Disjunctions and exclusions are taken apart by the
//! grammar's compiler, decided by the chart, and written back into a term when a tree is read out.
//! So the two terms go into a rule that reads no words, and its one parse is the result:
//!
//! ```text
//! both{are: X} --> { _{are: X} = _{are: (LEFT)}, _{are: X} = _{are: (RIGHT)} }.
//! ```

use std::fmt;
use std::sync::Arc;

use super::Session;
use crate::api::{Error, ParseOptions, Terms, Value};
use crate::chart::{Parser, Settings};
use crate::corpus::Lattice;
use crate::disjunction::without_goals;
use crate::grammar::{DeclaredTypes, Loader};
use crate::render::{categories, matrix};
use crate::semantics::Writer;
use crate::syntax::{Dialect, Kind, Node, read_term};
use crate::term::{Heap, Operators, Symbol, Term, View, sym};
use crate::text::{Diagnostic, FileId, Source};

/// The most gaps at which a line is cut in search of two terms.
const MAX_CUTS: usize = 200;
/// The most features and arguments that are followed towards a clash.
const MAX_PATH: usize = 32;
/// The highest priority that an argument can have without brackets.
const ARGUMENT_PRIORITY: u16 = 999;
/// The compounds that a clash is not followed into, since their arguments are not parts of a value.
const OPAQUE_NAMES: [Symbol; 7] =
    [sym::OPEN, sym::EXCLUDE, sym::BAR, sym::NOT, sym::CONS, sym::LAMBDA, sym::COMMA];

/// What came of unifying two terms.
#[derive(Clone, Debug)]
pub enum Unification {
    /// They unify.
    Unified(Unified),
    /// They do not.
    Clash(Clash),
}

/// The unification of two terms. It displays on one line, in a form that the language reads back.
#[derive(Clone)]
pub struct Unified {
    terms: Arc<Terms>,
    term: Term,
    text: String,
}

impl Unified {
    /// The result, to be taken apart.
    pub fn value(&self) -> Value {
        Value::new(&self.terms, self.term)
    }

    /// The result as an attribute-value matrix, for a terminal of `width` columns.
    pub fn matrix(&self, width: usize) -> String {
        matrix::draw(&matrix::of_term(&self.terms.heap, self.term, &self.terms.operators), width)
    }
}

impl fmt::Display for Unified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl fmt::Debug for Unified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Unified").field(&self.text).finish()
    }
}

/// The innermost parts of two terms that fail to unify by themselves. It displays as in
/// `sg against pl at agr.num`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// The part of the first term.
    pub left: String,
    /// The part of the second term.
    pub right: String,
    /// The features, and the positions of arguments from 1, that lead to them.
    pub path: Vec<String>,
}

impl fmt::Display for Clash {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} against {}", self.left, self.right)?;
        if !self.path.is_empty() {
            write!(out, " at {}", self.path.join("."))?;
        }
        Ok(())
    }
}

/// Cuts a line into two well-formed terms, at the first space, comma or `=` where that can be done.
pub fn split_terms(line: &str) -> Option<[&str; 2]> {
    let line = line.trim_end_matches('.');
    let is_gap = |letter: char| letter.is_whitespace() || matches!(letter, ',' | '=');
    for (gap, _) in line.match_indices(is_gap).take(MAX_CUTS) {
        let left = &line[..gap];
        let right = line[gap..].trim_start_matches(is_gap);
        if read(left).is_ok() && read(right).is_ok() {
            return Some([left, right]);
        }
    }
    None
}

/// Unifies two terms in kakari's language, which may have disjunctions and exclusions. A variable
/// that is in both is one variable.
///
/// It fails if a term is malformed, or at a limit.
pub fn unify(left: &str, right: &str, options: &ParseOptions) -> Result<Unification, Error> {
    unify_by(None, left, right, options)
}

/// As [`unify`], with the types that the session's grammar declares.
pub fn unify_in(
    session: &Session,
    left: &str,
    right: &str,
    options: &ParseOptions,
) -> Result<Unification, Error> {
    unify_by(session.grammar().inner().types.clone(), left, right, options)
}

fn unify_by(
    types: Option<DeclaredTypes>,
    left: &str,
    right: &str,
    options: &ParseOptions,
) -> Result<Unification, Error> {
    let left_node = read(left)?;
    let right_node = read(right)?;

    // Beside `np{num: sg}`, a bare `np` is that category with no constraint.
    let are_categories = is_category(&left_node) || is_category(&right_node);
    let completed = |text: &str, node: &Node| {
        let features = if are_categories && node.callable().is_some() { "{}" } else { "" };
        format!("{}{features}", text.trim())
    };
    let left = completed(left, &left_node);
    let right = completed(right, &right_node);

    let mut unifier = Unifier {
        heap: Heap::default(),
        operators: Operators::default(),
        settings: options.settings(),
        types,
    };
    match unifier.unify(&left, &right)? {
        Some(term) => Ok(Unification::Unified(unifier.into_result(term))),
        None => Ok(Unification::Clash(unifier.narrow(Clash { left, right, path: Vec::new() })?)),
    }
}

fn read(text: &str) -> Result<Node, Vec<Diagnostic>> {
    read_term(&Arc::new(Source::new("term", text)), FileId::default(), &Dialect::default())
}

/// Whether a term has a name and features, as `np{num: sg}` has.
fn is_category(node: &Node) -> bool {
    matches!(&node.kind, Kind::Structure(structure) if structure.name.is_some())
}

struct Unifier {
    heap: Heap,
    operators: Operators,
    settings: Settings,
    types: Option<DeclaredTypes>,
}

/// The parts that two terms have under one feature, or at one position.
struct CommonPart {
    /// The feature or the position. The name of a category has neither.
    label: Option<String>,
    left: Term,
    right: Term,
}

impl Unifier {
    /// Builds the unification of two texts on the heap, if they have one.
    fn unify(&mut self, left: &str, right: &str) -> Result<Option<Term>, Error> {
        let equation = |side: &str| format!("_{{are: _Both}} = _{{are: ({side})}}");
        let rule = format!("both{{are: _Both}} --> {{ {}, {} }}.", equation(left), equation(right));
        let loaded =
            Loader { types: self.types.clone(), ..Loader::of_text("unify.dcg", &rule) }.load();
        let grammar = loaded.grammar.ok_or(loaded.diagnostics)?;

        let mut parser = Parser::new(&grammar, self.settings.clone())?;
        parser.parse(Lattice::default())?;
        let Some(tree) = parser.next_tree()? else { return Ok(None) };
        let root = tree.instantiate(&mut self.heap).nodes[0];

        // Disjunctions that no part can hold stand beside the category, and so beside its value.
        let (category, goals) = without_goals(&self.heap, root);
        let value = self.heap.feature(category, Symbol::new("are")).unwrap_or(category);
        match goals {
            Some(goals) => Ok(Some(self.heap.new_compound(sym::COMMA, &[value, goals]))),
            None => Ok(Some(value)),
        }
    }

    fn into_result(self, term: Term) -> Unified {
        let Unifier { mut heap, operators, .. } = self;
        let snapshot = heap.snapshot();
        let text = categories::write_packed(&mut heap, term, &operators);
        heap.rollback(snapshot);
        Unified { terms: Arc::new(Terms::new(heap, operators)), term, text }
    }

    /// Follows two terms down for as long as some pair of their parts fails by itself.
    fn narrow(&mut self, mut clash: Clash) -> Result<Clash, Error> {
        for _ in 0..MAX_PATH {
            let Some(inner) = self.inner_clash(&clash)? else { break };
            clash = inner;
        }
        Ok(clash)
    }

    /// The first pair of parts, one level down, that does not unify.
    fn inner_clash(&mut self, outer: &Clash) -> Result<Option<Clash>, Error> {
        let left = self.unify(&outer.left, "_")?;
        let right = self.unify(&outer.right, "_")?;
        let (Some(left), Some(right)) = (left, right) else { return Ok(None) };

        for part in self.common_parts(left, right) {
            let left = self.write(part.left);
            let right = self.write(part.right);
            if self.unify(&left, &right)?.is_none() {
                let path = outer.path.iter().cloned().chain(part.label).collect();
                return Ok(Some(Clash { left, right, path }));
            }
        }
        Ok(None)
    }

    fn write(&self, part: Term) -> String {
        let writer = Writer::new(&self.operators).spaced_bars().priority(ARGUMENT_PRIORITY);
        writer.singletons(&self.heap, &[part]).write(&self.heap, part)
    }

    fn common_parts(&self, left: Term, right: Term) -> Vec<CommonPart> {
        let mut parts = Vec::new();
        match (self.heap.view(left), self.heap.view(right)) {
            (View::Structure(features), View::Structure(_)) => {
                for &[name, left] in features {
                    let name = name.symbol();
                    let Some(right) = self.heap.feature(right, name) else { continue };
                    let label = if name == sym::NAME { None } else { Some(name.to_string()) };
                    parts.push(CommonPart { label, left, right });
                }
            }
            (View::Compound(name, lefts), View::Compound(right_name, rights))
                if name == right_name
                    && lefts.len() == rights.len()
                    && !OPAQUE_NAMES.contains(&name) =>
            {
                for (index, (&left, &right)) in lefts.iter().zip(rights).enumerate() {
                    parts.push(CommonPart { label: Some((index + 1).to_string()), left, right });
                }
            }
            _ => {}
        }
        parts
    }
}
