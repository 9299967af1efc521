//! Makes an entry of a formula.
//!
//! A choice is written as a value wherever one feature holds all that it decides. Features that
//! depend on each other are chosen together, in the body:
//!
//! ```prolog
//! ábata := n{N, lemma: ábati} @ 3 :-
//!     N = {case: (acc | dat), number: sg} @ 2 | N = {case: gen, number: pl}.
//! ```
//!
//! Each value keeps the place where it is first written, so that messages point into the table.

use super::factor::{Alternative, Choice, Product};
use super::name_of;
use super::relation::{ColumnId, are_close};
use super::table::Table;
use crate::syntax::ast::{Entry, Feature, Kind, Node};
use crate::syntax::expand::{conjunction, equation, structure};
use crate::syntax::notation::foreign::insert_at_path;
use crate::term::{Symbol, sym};
use crate::text::{SharedSort, Span};

/// Preferences are scaled to whole numbers if the smallest need then be no greater than this.
const MAX_SMALLEST_PREFERENCE: u32 = 100;
/// A weight is written as an integer only below this.
const MAX_WHOLE_WEIGHT: f64 = 1e9;

/// The entry that stands for a group, whose readings are in `table` and are those of `formula`.
pub fn entry(group: &[Entry], table: &Table, formula: &Product) -> Entry {
    let first = &group[0];
    let span = first.span;
    let name = name_of(&first.category).unwrap_or(&first.category);
    let writer = Writer { table, whole: whole_name(name, group), span };

    let Description { features, goals } = writer.describe(formula, 0);
    let whole = (!goals.is_empty()).then(|| writer.whole(span));
    let body = (!goals.is_empty()).then(|| conjunction(span, goals));
    let category = if features.is_empty() && whole.is_none() {
        name.clone()
    } else {
        Node::structure(first.category.span, Some(name.clone()), whole, features)
    };

    let total = table.readings.total_weight();
    let weight = (!are_close(total, 1.0)).then(|| number(span, total));
    Entry { span, word: first.word.clone(), category, weight, body }
}

struct Writer<'a> {
    table: &'a Table<'a>,
    /// The name of the variable for the whole structure.
    whole: Symbol,
    span: Span,
}

/// What a product says: some features, and the disjunctions that no feature can hold.
struct Description {
    features: Vec<Feature>,
    goals: Vec<Node>,
}

/// The value at the first `depth` features of a column's path.
struct Placed {
    column: ColumnId,
    depth: usize,
    value: Node,
}

impl Writer<'_> {
    fn path(&self, column: ColumnId) -> &[Symbol] {
        &self.table.columns[column.0].path
    }

    /// Describes a product, inside the structure at the first `depth` features of its paths.
    fn describe(&self, product: &Product, depth: usize) -> Description {
        let mut placed = Vec::new();
        for &(column, id) in &product.values {
            let value = self.table.columns[column.0].value(id).clone();
            placed.push(Placed { column, depth: self.path(column).len(), value });
        }
        let mut goals = Vec::new();
        for choice in &product.choices {
            match self.depth_of_value(choice) {
                Some(depth) => {
                    let value = self.disjunction(choice, &|product| self.value(product, depth));
                    placed.push(Placed { column: choice.columns[0], depth, value });
                }
                None => goals.push(self.disjunction(choice, &|product| self.goal(product))),
            }
        }

        placed.shared_sort_by_key(|each| each.column);
        let mut features = Vec::new();
        for each in placed {
            let column = &self.table.columns[each.column.0];
            let path = &column.path[depth..each.depth];
            insert_at_path(&mut features, path, column.name_span, each.value);
        }
        Description { features, goals }
    }

    /// The length of the path at which a choice can stand as a value, if there is one. That is so
    /// for a single column, and for all the columns of a structure if no choice within is a goal.
    fn depth_of_value(&self, choice: &Choice) -> Option<usize> {
        let path = self.path(choice.columns[0]);
        if choice.columns.len() == 1 {
            return Some(path.len());
        }
        let mut inner = choice.alternatives.iter().flat_map(|each| &each.product.choices);
        if inner.any(|inner| inner.columns.len() > 1) {
            return None;
        }

        let has_just_its_columns = |&depth: &usize| {
            let all = (0..self.table.columns.len()).map(ColumnId);
            let under = all.filter(|&column| self.path(column).starts_with(&path[..depth]));
            under.eq(choice.columns.iter().copied())
        };
        (1..path.len()).rfind(has_just_its_columns)
    }

    /// An alternative as the value at a path of `depth` features.
    fn value(&self, product: &Product, depth: usize) -> Node {
        match product.values[..] {
            [] if product.choices.is_empty() => Node::named_variable(self.span, sym::ANONYMOUS),
            [(column, id)] if self.path(column).len() == depth => {
                self.table.columns[column.0].value(id).clone()
            }
            _ => self.structure(self.describe(product, depth).features),
        }
    }

    /// An alternative as a goal on the whole structure.
    fn goal(&self, product: &Product) -> Node {
        let Description { features, mut goals } = self.describe(product, 0);
        if !features.is_empty() || goals.is_empty() {
            let structure = self.structure(features);
            goals.insert(0, equation(structure.span, self.whole(structure.span), structure));
        }
        conjunction(goals[0].span, goals)
    }

    fn structure(&self, features: Vec<Feature>) -> Node {
        structure(features.first().map_or(self.span, |feature| feature.value.span), features)
    }

    fn disjunction(&self, choice: &Choice, write: &dyn Fn(&Product) -> Node) -> Node {
        let mut disjuncts = Vec::new();
        for (alternative, preference) in choice.alternatives.iter().zip(preferences(choice)) {
            let disjunct = write(&alternative.product);
            let span = disjunct.span;
            disjuncts.push(if are_close(preference, 1.0) {
                disjunct
            } else {
                Node::compound(span, sym::WEIGHT, vec![disjunct, number(span, preference)])
            });
        }
        Node::chain(disjuncts[0].span, sym::BAR, disjuncts, sym::FAIL)
    }

    fn whole(&self, span: Span) -> Node {
        Node::named_variable(span, self.whole)
    }
}

/// A name for the whole structure: the category's initial, unless an entry uses that. Even an atom
/// counts, since in a lambda term it would be read back as the variable.
fn whole_name(category: &Node, group: &[Entry]) -> Symbol {
    let initial = category.callable().and_then(|(name, _)| name.name().chars().next());
    let initial = initial.filter(char::is_ascii_alphabetic).unwrap_or('x');
    let mut name = Symbol::new(&initial.to_ascii_uppercase().to_string());
    while group.iter().any(|entry| uses_name(&entry.category, name)) {
        name = Symbol::new(&format!("{name}0"));
    }
    name
}

fn uses_name(root: &Node, wanted: Symbol) -> bool {
    let mut is_used = false;
    root.walk(&mut |node| {
        is_used |= matches!(node.kind, Kind::Variable(name) | Kind::Atom(name) if name == wanted);
    });
    is_used
}

/// The weights of a choice's alternatives, in the smallest whole numbers if there are such.
fn preferences(choice: &Choice) -> Vec<f64> {
    let weights = || choice.alternatives.iter().map(|&Alternative { weight, .. }| weight);
    let Some(smallest) = weights().filter(|&weight| weight > 0.0).reduce(f64::min) else {
        return weights().map(|_| 1.0).collect();
    };
    let scaled = |factor: u32| weights().map(move |weight| weight / smallest * f64::from(factor));
    match (1..=MAX_SMALLEST_PREFERENCE).find(|&factor| scaled(factor).all(is_whole)) {
        Some(factor) => scaled(factor).collect(),
        None => weights().collect(),
    }
}

fn is_whole(value: f64) -> bool {
    value < MAX_WHOLE_WEIGHT && are_close(value, value.round())
}

/// A weight, without the last digits, which adding has made up.
fn number(span: Span, value: f64) -> Node {
    let kind = if is_whole(value) {
        Kind::Integer(value.round() as i64)
    } else {
        Kind::Float(format!("{value:.14e}").parse().unwrap_or(value))
    };
    Node { span, kind }
}
