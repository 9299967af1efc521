//! The entries that have to wait until all clauses are known. As syntax trees they would take some
//! kilobytes each, so those with one outline keep only their constants and their places.

use rustc_hash::FxHashMap;

use super::paradigm::{encode, encode_numbered};
use crate::syntax::{Entry, Kind, Node};
use crate::term::Symbol;
use crate::text::Span;

#[derive(Clone, Copy)]
enum Constant {
    Atom(Symbol),
    String(Symbol),
    Integer(i64),
    Float(f64),
}

#[derive(Default)]
pub struct Waiting {
    /// The first entry of each outline.
    outlines: Vec<Entry>,
    numbers: FxHashMap<Box<[u64]>, u32>,
    /// For each entry its outline; and the constants and places of all, one after another.
    entries: Vec<u32>,
    constants: Vec<Constant>,
    spans: Vec<Span>,
    key: Vec<u64>,
}

fn constant(node: &Node) -> Option<Constant> {
    Some(match node.kind {
        Kind::Atom(name) => Constant::Atom(name),
        Kind::String(text) => Constant::String(text),
        Kind::Integer(value) => Constant::Integer(value),
        Kind::Float(value) => Constant::Float(value),
        _ => return None,
    })
}

impl Waiting {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn push(&mut self, entry: &Entry) {
        let Waiting { outlines, numbers, entries, constants, spans, key } = self;
        key.clear();
        key.push(u64::from(entry.weight.is_some()));
        spans.push(entry.span);
        let mut visit = |node: &Node| {
            node.places(|span| spans.push(span));
            match constant(node) {
                Some(constant) => {
                    constants.push(constant);
                    encode_numbered(0, key);
                }
                None => encode(node, key),
            }
        };
        entry.parts().for_each(|part| part.walk(&mut visit));
        entries.push(numbers.get(key.as_slice()).copied().unwrap_or_else(|| {
            numbers.insert(key.as_slice().into(), outlines.len() as u32);
            outlines.push(entry.clone());
            outlines.len() as u32 - 1
        }));
    }

    /// Calls `visit` on each entry, in order.
    pub fn for_each(mut self, mut visit: impl FnMut(&Entry)) {
        let (mut constants, mut spans) = (self.constants.into_iter(), self.spans.into_iter());
        for outline in self.entries {
            let entry = &mut self.outlines[outline as usize];
            entry.span = spans.next().unwrap_or_default();
            entry.walk_mut(&mut |node| {
                node.move_places(|| spans.next().unwrap_or_default());
                node.kind = match constant(node).and_then(|_| constants.next()) {
                    Some(Constant::Atom(name)) => Kind::Atom(name),
                    Some(Constant::String(text)) => Kind::String(text),
                    Some(Constant::Integer(value)) => Kind::Integer(value),
                    Some(Constant::Float(value)) => Kind::Float(value),
                    None => return,
                };
            });
            visit(entry);
        }
    }
}
