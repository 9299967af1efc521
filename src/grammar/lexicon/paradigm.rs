//! A large lexicon says the same few things again and again, of other atoms. Each is solved once,
//! and after that only copied, with the atoms and the places of the new occurrence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry_template::{Filling, Mould, Solutions};
use crate::disjunction::Description;
use crate::grammar::compile::element::Fault;
use crate::grammar::load::build::Builder;
use crate::grammar::load::features::FeatureUse;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Term, sym};
use crate::text::Span;

/// For entries, and for parts of them. A lexicon in which everything is different would only fill
/// the table.
const MAX_PARADIGMS: usize = 10_000;
/// Any further atoms of one occurrence are part of what it says.
const MAX_ATOMS: usize = 64;

/// What some nodes are.
#[derive(Clone, Copy)]
pub enum Extent {
    Part,
    Entry,
    /// The entry at this place, whose solutions may have parts that are written outside it.
    Calling(Span),
}

/// What some nodes say, with their atoms by number.
#[derive(Default)]
struct Occurrence {
    key: Vec<u64>,
    filling: Filling,
}

/// An occurrence that has to be solved, and how far the grammar was before that.
pub struct Unsolved {
    /// `None` if there is no room to remember it.
    occurrence: Option<Occurrence>,
    extent: Extent,
    first_disjunction: usize,
    reports: usize,
}

#[derive(Default)]
pub struct Paradigms {
    /// Of entries, and of parts.
    known: [FxHashMap<Box<[u64]>, Mould>; 2],
    /// Kept for its memory.
    latest: Occurrence,
    /// The atoms that a clause could tell from others.
    pub fixed: FxHashSet<Symbol>,
}

impl Extent {
    fn table(self) -> usize {
        usize::from(matches!(self, Extent::Part))
    }
}

fn code(kind: u64, count: usize, name: Symbol) -> u64 {
    kind | (count as u64) << 4 | (Term::atom(name).payload() as u64) << 32
}

/// Adds to `key` all that a node says besides its parts and its places.
#[inline]
pub fn encode(node: &Node, key: &mut Vec<u64>) {
    match &node.kind {
        Kind::Variable(name) => key.push(code(0, 0, *name)),
        Kind::Atom(name) => key.push(code(1, 0, *name)),
        Kind::String(text) => key.push(code(2, 0, *text)),
        Kind::Integer(value) => key.extend([3, *value as u64]),
        Kind::Float(value) => key.extend([4, value.to_bits()]),
        Kind::Big(value) => key.push(code(5, 0, Symbol::new(&value.to_string()))),
        Kind::Compound(name, parts) => key.push(code(6, parts.len(), *name)),
        Kind::Chain(name, parts) => key.push(code(7, parts.len(), *name)),
        Kind::List(items, tail) => {
            key.push(code(8 + u64::from(tail.is_some()), items.len(), sym::NIL))
        }
        Kind::Path(name, path) => {
            key.push(code(10, path.len(), *name));
            key.extend(path.iter().map(|step| code(0, 0, step.0)));
        }
        Kind::Structure(structure) => {
            let kind =
                12 + u64::from(structure.name.is_some()) + 2 * u64::from(structure.whole.is_some());
            key.push(code(kind, structure.features.len(), sym::NIL));
            key.extend(structure.features.iter().map(|feature| code(0, 0, feature.name)));
        }
    }
}

/// What stands in a key for a leaf that is known by a number.
#[inline]
pub fn encode_numbered(number: usize, key: &mut Vec<u64>) {
    key.push(code(11, number, sym::NIL));
}

impl Occurrence {
    fn look_at(&mut self, nodes: &[&Node], fixed: &FxHashSet<Symbol>) {
        let Occurrence { key, filling: Filling { atoms, spans, .. } } = self;
        key.clear();
        atoms.clear();
        spans.clear();
        let mut visit = |node: &Node| {
            spans.push(node.span);
            let number = match node.kind {
                Kind::Atom(sym::NIL | sym::TRUE | sym::FAIL | sym::FALSE) => None,
                Kind::Atom(name) if !fixed.contains(&name) => {
                    let number = atoms.iter().position(|&known| known == name);
                    let has_room = atoms.len() < MAX_ATOMS;
                    number.or_else(|| has_room.then(|| (atoms.len(), atoms.push(name)).0))
                }
                _ => None,
            };
            match number {
                Some(number) => encode_numbered(number, key),
                None => encode(node, key),
            }
        };
        nodes.iter().for_each(|node| node.walk(&mut visit));
    }
}

impl Builder {
    /// The description that `solve` gives for `nodes`, or a copy of what it gave for similar ones.
    pub fn paradigm(
        &mut self,
        nodes: &[&Node],
        extent: Extent,
        solve: impl FnOnce(&mut Self) -> Result<Option<Description>, Fault>,
    ) -> Result<Option<Description>, Fault> {
        let unsolved = match self.recall(nodes, extent) {
            Ok(mut solutions) => return Ok(solutions.pop()),
            Err(unsolved) => unsolved,
        };
        let solved = solve(self)?;
        self.remember(unsolved, solved.iter().cloned().collect(), &[]);
        Ok(solved)
    }

    /// Copies of the solutions for nodes that differ from these only in their atoms and places.
    pub fn recall(&mut self, nodes: &[&Node], extent: Extent) -> Result<Solutions, Unsolved> {
        let reports = self.reports();
        let (Paradigms { known, latest, fixed }, grammar) =
            (&mut self.paradigms, &mut self.grammar);
        latest.look_at(nodes, fixed);
        let known = &known[extent.table()];
        let Some(mould) = known.get(latest.key.as_slice()) else {
            let copy = || Occurrence { key: latest.key.clone(), filling: latest.filling.clone() };
            let occurrence = (known.len() < MAX_PARADIGMS).then(copy);
            return Err(Unsolved {
                occurrence,
                extent,
                first_disjunction: grammar.disjunctions.len(),
                reports,
            });
        };
        if let Extent::Calling(entry) = extent {
            grammar.feature_uses.extend(mould.uses(&latest.filling, entry));
        }
        Ok(mould.cast(&mut latest.filling, &mut self.describer, &mut grammar.disjunctions))
    }

    /// `uses` are the values that a body has given to features.
    pub fn remember(&mut self, unsolved: Unsolved, solutions: Solutions, uses: &[FeatureUse]) {
        let Unsolved { occurrence, extent, first_disjunction, reports } = unsolved;
        // What has a warning is solved again each time, so that each place gets its own.
        if let Some(Occurrence { key, filling }) = occurrence
            && !solutions.is_empty()
            && self.reports() == reports
        {
            let entry = if let Extent::Calling(entry) = extent { Some(entry) } else { None };
            let disjunctions = (first_disjunction, &self.grammar.disjunctions[first_disjunction..]);
            let mould = Mould::new(filling, entry, disjunctions, solutions, uses);
            self.paradigms.known[extent.table()].insert(key.into(), mould);
        }
    }

    fn reports(&self) -> usize {
        self.diagnostics.len() + self.describer.dead.len()
    }
}
