//! Attribute-value matrices: what they hold, and their layout for a given width.

use unicode_width::UnicodeWidthStr;

use super::block::{Block, Role};
use super::{categories, wrap};
use crate::disjunction::without_goals;
use crate::forest::{Label, Tree};
use crate::logic::{Writer, by_name};
use crate::term::{Heap, Operators, Term, View, quote_atom, sym};

/// What lies deeper is written as text, so all that handles a [`Value`] may recurse.
const MAX_DEPTH: usize = 16;
/// A category's further parts are written as text, and a text ends after so many bytes.
const MAX_PARTS: usize = 2000;
const MAX_TEXT_BYTES: usize = 20_000;
/// With less room than this beside its feature, a value goes under it.
const MIN_ROOM: usize = 12;

pub enum Value {
    Text(Role, String),
    /// A value that is shared, with its contents at its first occurrence.
    Tagged(String, Option<Box<Value>>),
    /// A name, and features sorted by theirs.
    Matrix(Option<Box<Value>>, Vec<(String, Value)>),
    Group(Group, Vec<Value>),
}

pub enum Group {
    Disjunction,
    List,
    Arguments(String),
    /// A category, and the disjunctions that no one part of it can hold.
    Conditions,
}

struct Builder<'a> {
    heap: &'a Heap,
    operators: &'a Operators,
    writer: Writer,
    parts_left: usize,
}

impl<'a> Builder<'a> {
    /// Tags are shared between all of `roots`.
    fn new(heap: &'a Heap, operators: &'a Operators, roots: &[Term]) -> Self {
        let writer = Writer::new(operators).spaced_bars().priority(999).max_bytes(MAX_TEXT_BYTES);
        Builder { heap, operators, writer: writer.numbered_tags(heap, roots), parts_left: 0 }
    }

    fn category(&mut self, term: Term) -> Value {
        self.parts_left = MAX_PARTS;
        match without_goals(self.heap, term) {
            (category, Some(goals)) => {
                Value::Group(Group::Conditions, vec![self.name(category, 0), self.text(goals)])
            }
            _ => self.name(term, 0),
        }
    }

    fn name(&mut self, term: Term, depth: usize) -> Value {
        match (self.heap.view(term), self.value(term, depth)) {
            (View::Atom(name) | View::Compound(name, _), Value::Text(_, text)) => {
                Value::Text(Role::Name, categories::unquoted(text, name.name()))
            }
            (_, value) => value,
        }
    }

    fn text(&mut self, term: Term) -> Value {
        let text = self.writer.write(self.heap, term);
        let is_tag = matches!(self.heap.view(term), View::Variable(_)) && text != "_";
        if is_tag { Value::Tagged(text, None) } else { Value::Text(Role::Value, text) }
    }

    fn value(&mut self, term: Term, depth: usize) -> Value {
        let term = self.heap.dereference(term);
        self.parts_left = self.parts_left.saturating_sub(1);
        if depth >= MAX_DEPTH || self.parts_left == 0 {
            return self.text(term);
        }
        let can_be_shared =
            matches!(self.heap.view(term), View::Structure(_) | View::Compound(sym::BAR, [_, _]));
        match can_be_shared.then(|| self.writer.tag(term)).flatten() {
            Some((tag, is_new)) => {
                Value::Tagged(tag, is_new.then(|| Box::new(self.contents(term, depth + 1))))
            }
            None => self.contents(term, depth + 1),
        }
    }

    fn contents(&mut self, term: Term, depth: usize) -> Value {
        let heap = self.heap;
        let (group, parts) = match heap.view(term) {
            View::Structure(features) => {
                let name = heap.feature(term, sym::NAME).map(|name| self.name(name, depth).into());
                let features =
                    by_name(features).into_iter().filter(|pair| pair[0].symbol() != sym::NAME);
                let rows = features
                    .map(|[name, value]| (name.symbol().to_string(), self.value(value, depth)));
                return Value::Matrix(name, rows.collect());
            }
            View::Compound(sym::BAR, [_, _]) => {
                let (mut parts, mut rest) = (Vec::new(), term);
                while let Some([first, next]) = heap.destructure(rest, sym::BAR) {
                    parts.push(first);
                    rest = next;
                }
                parts.push(rest);
                (Group::Disjunction, parts)
            }
            _ if term == Term::NIL => (Group::List, Vec::new()),
            View::Compound(sym::CONS, [_, _]) => match heap.items(term) {
                (items, Term::NIL) if items.len() < self.parts_left => (Group::List, items),
                _ => return self.text(term),
            },
            View::Compound(name, arguments)
                if name != sym::LAMBDA
                    && !self.operators.contains(name)
                    && self.holds_structure(term) =>
            {
                (Group::Arguments(quote_atom(name.name()).into()), arguments.to_vec())
            }
            _ => return self.text(term),
        };
        Value::Group(group, parts.into_iter().map(|part| self.value(part, depth)).collect())
    }

    /// Whether a structure or a disjunction is among the first few subterms.
    fn holds_structure(&self, term: Term) -> bool {
        let mut todo = vec![term];
        let subterms = std::iter::from_fn(|| {
            let view = self.heap.view(todo.pop()?);
            if let View::Compound(_, arguments) = view {
                todo.extend(arguments);
            }
            Some(view)
        });
        subterms
            .take(100)
            .any(|view| matches!(view, View::Structure(_) | View::Compound(sym::BAR, _)))
    }
}

/// How far a tag holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tags {
    OverTree,
    WithinNode,
}

/// For each node its category or its word.
pub fn of_tree(tree: &Tree, operators: &Operators, tags: Tags) -> Vec<Value> {
    let mut heap = Heap::default();
    let shown = categories::shown(tree, &mut heap);
    let roots: Vec<Term> = shown.iter().flatten().copied().collect();
    let mut common = (tags == Tags::OverTree).then(|| Builder::new(&heap, operators, &roots));
    let values =
        shown.into_iter().zip(&tree.nodes).map(|(shown, node)| match (shown, &mut common) {
            (Ok(term), Some(common)) => common.category(term),
            (Ok(term), None) => of_term(&heap, term, operators),
            (Err(text), _) if matches!(node.label, Label::Word(_)) => Value::Text(Role::Word, text),
            (Err(text), _) => Value::Text(Role::Name, text),
        });
    values.collect()
}

pub fn of_term(heap: &Heap, term: Term, operators: &Operators) -> Value {
    Builder::new(heap, operators, &[term]).category(term)
}

impl Value {
    /// For a terminal of `width` columns.
    pub fn draw(&self, width: usize) -> String {
        self.block(width).drawn()
    }

    /// At most `width` columns wide, unless some word or the nesting makes that impossible.
    pub(super) fn block(&self, width: usize) -> Block {
        match self {
            Value::Text(Role::Word, word) => Block::text(Role::Word, word),
            Value::Text(role, text) => Block::lines(*role, &wrap::wrap(text, width.max(MIN_ROOM))),
            Value::Tagged(tag, None) => Block::text(Role::Tag, tag),
            Value::Tagged(tag, Some(value)) => Block::text(Role::Tag, tag)
                .beside(value.block(width.saturating_sub(tag.len() + 1)), 1),
            Value::Matrix(name, rows) => matrix(name.as_deref(), rows, width.saturating_sub(2)),
            Value::Group(Group::Disjunction, parts) => {
                sequence(parts, " |", width).between(['(', ')'])
            }
            Value::Group(Group::List, parts) => sequence(parts, ",", width).between(['⟨', '⟩']),
            Value::Group(Group::Arguments(name), parts) => {
                let arguments = sequence(parts, ",", width.saturating_sub(name.width()));
                Block::text(Role::Value, name).beside(arguments.between(['(', ')']), 0)
            }
            Value::Group(Group::Conditions, parts) => {
                parts.iter().fold(Block::default(), |block, part| block.above(part.block(width), 0))
            }
        }
    }
}

fn matrix(name: Option<&Value>, rows: &[(String, Value)], width: usize) -> Block {
    let column = rows.iter().map(|row| row.0.width() + 1).max().unwrap_or(0);
    let mut block = name.map(|name| name.block(width)).unwrap_or_default();
    for (feature, value) in rows {
        let (name, top) = (Block::text(Role::Feature, feature), block.height);
        let is_short =
            matches!(value, Value::Text(_, text) | Value::Tagged(text, None) if text.width() <= 4);
        let is_beside = is_short || width >= column + MIN_ROOM;
        let (x, y) = if is_beside { (column, top) } else { (1, top + 1) };
        let value = value.block(width.saturating_sub(x));
        let fits_after_all = column + value.width <= width;
        block.place(name, 0, top);
        if fits_after_all { block.place(value, column, top) } else { block.place(value, x, y) }
    }
    block.between(['[', ']'])
}

/// Parts side by side for as long as they fit between two brackets, and then on further rows.
fn sequence(parts: &[Value], separator: &str, width: usize) -> Block {
    let width = width.saturating_sub(2);
    let (mut rows, mut row) = (Block::default(), Block::default());
    for (index, part) in parts.iter().enumerate() {
        let mut block = part.block(width.saturating_sub(separator.len()));
        if index + 1 < parts.len() {
            block = block.beside(Block::text(Role::Value, separator), 0);
        }
        if row.width + 1 + block.width > width {
            rows = rows.above(std::mem::take(&mut row), 0);
        }
        row = row.beside(block, 1);
    }
    rows.above(row, 0)
}
