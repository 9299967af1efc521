//! From terms to the values of matrices.
//!
//! Structures, disjunctions, proper lists, and the compounds that hold a structure or a disjunction
//! are opened up. Any other term becomes a text, and so does all that is too deep or too large.

use super::value::{Group, Row, Value};
use crate::disjunction::{shorten_disjunctions, without_goals};
use crate::forest::Tree;
use crate::render::block::Role;
use crate::render::categories::{self, Content, SharedVariables};
use crate::semantics::Writer;
use crate::term::{Heap, Operators, Term, View, quote_atom, repeats_naming_disjunctions, sym};

/// What lies deeper is written as text.
const MAX_DEPTH: usize = 16;
/// A category's further parts are written as text.
const MAX_PARTS: usize = 2000;
/// A text is cut after so many bytes.
const MAX_TEXT_BYTES: usize = 20_000;
/// So many subterms of a compound are searched for a reason to open it up.
const MAX_SEARCHED_SUBTERMS: usize = 100;
/// A text is written as an argument is: with brackets round a comma or a weaker operator.
const ARGUMENT_PRIORITY: u16 = 999;

/// Where a structure gets a tag such as `#1`. A tag means the same throughout a tree in any case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TagScope {
    /// Nodes that share a value have the same tag for it.
    Tree,
    /// Each node's matrix has its structures in full, so that it can be read by itself.
    Node,
}

/// For each node of a tree, its category or its word. `heap` has the grammar's types, if any.
pub fn of_tree(tree: &Tree, mut heap: Heap, operators: &Operators, scope: TagScope) -> Vec<Value> {
    let terms = tree.instantiate(&mut heap).nodes;
    let contents = categories::contents(tree, &heap, &terms);
    let categories: Vec<Term> = contents.iter().filter_map(Content::category).collect();
    if tree.is_packed {
        for &category in &categories {
            shorten_disjunctions(&mut heap, category);
        }
    }

    let shared = (scope == TagScope::Node).then(|| SharedVariables::of(&heap, &categories));
    let mut builder = Builder::new(&heap, operators, &categories);
    let mut values = Vec::new();
    for content in contents {
        values.push(match content {
            Content::Word(word) => Value::Text(Role::Word, word),
            Content::Name(name) => Value::Text(Role::Name, name),
            Content::Category(term) => {
                if let Some(shared) = &shared {
                    let repeats = repeats_naming_disjunctions(&heap, &[term]);
                    builder.writer.begin_text(shared.added_to(repeats));
                }
                builder.category(term)
            }
        });
    }
    values
}

/// One category, with tags of its own.
pub fn of_term(heap: &Heap, term: Term, operators: &Operators) -> Value {
    Builder::new(heap, operators, &[term]).category(term)
}

struct Builder<'a> {
    heap: &'a Heap,
    operators: &'a Operators,
    /// It writes the texts, and hands out the tags.
    writer: Writer,
    /// How many more parts of the present category may be opened up.
    parts_left: usize,
}

impl<'a> Builder<'a> {
    /// A builder whose tags hold across all of `categories`.
    fn new(heap: &'a Heap, operators: &'a Operators, categories: &[Term]) -> Self {
        let writer = Writer::new(operators)
            .spaced_bars()
            .priority(ARGUMENT_PRIORITY)
            .max_bytes(MAX_TEXT_BYTES)
            .numbered_tags(heap, categories);
        Builder { heap, operators, writer, parts_left: 0 }
    }

    fn category(&mut self, term: Term) -> Value {
        self.parts_left = MAX_PARTS;
        let (category, Some(goals)) = without_goals(self.heap, term) else {
            return self.name(term, 0);
        };
        let category = self.name(category, 0);
        let constraints = self.text(goals);
        Value::Group(Group::Constrained, vec![category, constraints])
    }

    /// A term that names a category or a structure. If it is only a text, it loses its quotes.
    fn name(&mut self, term: Term, depth: usize) -> Value {
        let value = self.value(term, depth);
        match (self.heap.view(term), value) {
            (View::Atom(name) | View::Compound(name, _), Value::Text(_, text)) => {
                Value::Text(Role::Name, categories::unquoted(text, &name.text()))
            }
            (_, value) => value,
        }
    }

    /// A term that is not opened up. A variable that occurs again becomes a tag.
    fn text(&mut self, term: Term) -> Value {
        let text = self.writer.write(self.heap, term);
        if matches!(self.heap.view(term), View::Variable(_)) && text != "_" {
            Value::Tagged { tag: text, contents: None }
        } else {
            Value::Text(Role::Value, text)
        }
    }

    /// Any term, with a tag if it is shared.
    fn value(&mut self, term: Term, depth: usize) -> Value {
        let term = self.heap.dereference(term);
        self.parts_left = self.parts_left.saturating_sub(1);
        if depth >= MAX_DEPTH || self.parts_left == 0 {
            return self.text(term);
        }

        let can_be_shared =
            matches!(self.heap.view(term), View::Structure(_) | View::Compound(sym::OPEN, [_, _]));
        let tag = if can_be_shared { self.writer.tag_of(term) } else { None };
        let Some(tag) = tag else { return self.contents(term, depth + 1) };
        let contents =
            if tag.is_first { Some(Box::new(self.contents(term, depth + 1))) } else { None };
        Value::Tagged { tag: tag.text, contents }
    }

    /// A dereferenced term without its tag. Its parts are at `depth`.
    fn contents(&mut self, term: Term, depth: usize) -> Value {
        let heap = self.heap;
        if let Some(name) = heap.as_only_a_type(term) {
            return self.text(Term::atom(name));
        }
        match heap.view(term) {
            View::Structure(_) => self.matrix(term, depth),
            View::Compound(sym::OPEN, [_, _]) => {
                self.group(Group::Disjunction, &disjuncts(heap, term), depth)
            }
            View::Atom(sym::NIL) => Value::Group(Group::List, Vec::new()),
            View::Compound(sym::CONS, [_, _]) => match heap.items(term) {
                (items, Term::NIL) if items.len() < self.parts_left => {
                    self.group(Group::List, &items, depth)
                }
                _ => self.text(term),
            },
            View::Compound(name, arguments)
                if name != sym::LAMBDA
                    && !self.operators.contains(name)
                    && holds_structure_or_disjunction(heap, term) =>
            {
                self.group(
                    Group::Arguments(quote_atom(&name.text()).into_owned()),
                    arguments,
                    depth,
                )
            }
            _ => self.text(term),
        }
    }

    fn matrix(&mut self, structure: Term, depth: usize) -> Value {
        let mut name = None;
        if let Some(term) = self.heap.feature(structure, sym::NAME) {
            name = Some(Box::new(self.name(term, depth)));
        }

        let mut rows = Vec::new();
        for &[feature, value] in self.heap.features(structure) {
            if feature.symbol() != sym::NAME {
                let value = self.value(value, depth);
                rows.push(Row { feature: feature.symbol().to_string(), value });
            }
        }
        Value::Matrix { name, rows }
    }

    fn group(&mut self, group: Group, parts: &[Term], depth: usize) -> Value {
        let mut values = Vec::new();
        for &part in parts {
            values.push(self.value(part, depth));
        }
        Value::Group(group, values)
    }
}

/// The operands of `a | b | c`.
fn disjuncts(heap: &Heap, disjunction: Term) -> Vec<Term> {
    let mut disjuncts = Vec::new();
    let mut rest = disjunction;
    while let Some([first, others]) = heap.destructure(rest, sym::OPEN) {
        disjuncts.push(first);
        rest = others;
    }
    disjuncts.push(rest);
    disjuncts
}

/// Whether a structure or a disjunction is among the first few subterms of a term.
fn holds_structure_or_disjunction(heap: &Heap, term: Term) -> bool {
    let mut unvisited = vec![term];
    for _ in 0..MAX_SEARCHED_SUBTERMS {
        let Some(subterm) = unvisited.pop() else { break };
        match heap.view(subterm) {
            View::Structure(_) | View::Compound(sym::OPEN, _) => return true,
            View::Compound(_, arguments) => unvisited.extend(arguments),
            _ => {}
        }
    }
    false
}
