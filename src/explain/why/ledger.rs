//! Terms that remember where each of their values was written, with a unification that records its
//! clashes and goes on. It is the union-find unification of Huet (1976); equal values are kept in a
//! ring, so that all of their origins can be named.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::logic::Writer;
use crate::term::{Heap, Operators, Symbol, Tag, Term, sym};
use crate::text::Span;

/// What lies deeper than this is taken to fit anything.
const MAX_DEPTH: usize = 200;
/// A value is shown with about this many cells and bytes at most.
const MAX_SHOWN: usize = 60;

/// A term in a ledger.
pub type Cell = u32;
const NO_CELL: Cell = Cell::MAX;

/// Where a value came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The phrase whose rule or entry has it; `None` for the start category.
    pub phrase: Option<usize>,
    /// The category, goal or disjunct that it stands in.
    pub span: Span,
    /// The feature that it is the value of.
    pub feature: Option<Symbol>,
    /// If the value is a word itself, the word's vertices.
    pub word: Option<Range<u32>>,
    /// If it stands in the last disjunct that was left, the index of that decision.
    pub decision: Option<usize>,
    /// Whether it is the rule's own, and owes nothing to the words that the rule reads.
    pub is_of_rule: bool,
}

#[derive(Clone)]
enum Content {
    Open,
    /// It has clashed, and from now on fits anything.
    Spoilt,
    Constant(Term),
    Compound(Symbol, Rc<[Cell]>),
    Structure(Rc<[(Symbol, Cell)]>),
}

#[derive(Clone)]
struct Node {
    forward: Cell,
    /// The next cell that has the same value from another origin.
    ring: Cell,
    content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathStep {
    /// Of the category, from 0.
    Argument(usize),
    Feature(Symbol),
    /// Into a compound term.
    Inside,
}

/// A value as it is shown, and each place that gave it.
#[derive(Clone, Debug)]
pub struct Side {
    pub text: String,
    /// The part of it that the origins gave: all of it, unless the clash is inside a compound.
    pub given: String,
    pub constant: Option<Term>,
    pub origins: Vec<Origin>,
}

#[derive(Clone, Debug)]
pub struct Clash {
    pub path: Vec<PathStep>,
    pub sides: [Side; 2],
    /// Whether the sides fail to unify because one lies inside the other.
    pub is_cycle: bool,
}

/// A state of a ledger to go back to.
pub struct Snapshot(usize, usize, crate::term::Snapshot);

pub struct Ledger<'a> {
    /// Terms are built here before they are entered. Nothing is ever bound in it.
    pub heap: Heap,
    /// The clashes that nobody has taken away yet.
    pub clashes: Vec<Clash>,
    /// The cells entered and compared so far.
    pub work: usize,
    /// The occurs check is made until `work` comes to this.
    pub cycle_work: usize,
    operators: &'a Operators,
    nodes: Vec<Node>,
    origins: Vec<Origin>,
    trail: Vec<(Cell, Node)>,
    /// The cell for each address of the heap.
    entered: Vec<Cell>,
    path: Vec<PathStep>,
    is_adopting: bool,
}

impl<'a> Ledger<'a> {
    pub fn new(operators: &'a Operators) -> Ledger<'a> {
        Ledger {
            heap: Heap::default(),
            clashes: Vec::new(),
            work: 0,
            cycle_work: 0,
            operators,
            nodes: Vec::new(),
            origins: Vec::new(),
            trail: Vec::new(),
            entered: Vec::new(),
            path: Vec::new(),
            is_adopting: false,
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.nodes.len(), self.trail.len(), self.heap.snapshot())
    }

    pub fn restore(&mut self, &Snapshot(nodes, trail, mark): &Snapshot) {
        for (cell, old) in self.trail.drain(trail..).rev() {
            self.nodes[cell as usize] = old;
        }
        self.nodes.truncate(nodes);
        self.origins.truncate(nodes);
        self.heap.rollback(mark);
        self.entered.truncate(mark.cells);
    }

    fn change(&mut self, cell: Cell) -> &mut Node {
        self.trail.push((cell, self.nodes[cell as usize].clone()));
        &mut self.nodes[cell as usize]
    }

    fn find(&self, mut cell: Cell) -> Cell {
        while self.nodes[cell as usize].forward != NO_CELL {
            cell = self.nodes[cell as usize].forward;
        }
        cell
    }

    fn content(&self, cell: Cell) -> &Content {
        &self.nodes[self.find(cell) as usize].content
    }

    pub fn is_open(&self, cell: Cell) -> bool {
        matches!(self.content(cell), Content::Open)
    }

    pub fn constant(&self, cell: Cell) -> Option<Term> {
        if let &Content::Constant(constant) = self.content(cell) { Some(constant) } else { None }
    }

    /// The feature that a cell is the value of, if that is known.
    pub fn feature_of(&self, cell: Cell) -> Option<Symbol> {
        self.origins[cell as usize].feature.or(self.origins[self.find(cell) as usize].feature)
    }

    /// Says which feature a cell is the value of, unless that is known.
    pub fn label(&mut self, cell: Cell, feature: Option<Symbol>) {
        let known = &mut self.origins[cell as usize].feature;
        *known = known.or(feature);
    }

    /// Enters a term of the heap. A variable or a structure that was entered before is the same cell.
    pub fn enter(&mut self, term: Term, origin: &Origin) -> Cell {
        self.enter_below(term, origin, origin.feature, 0)
    }

    fn enter_below(
        &mut self,
        term: Term,
        origin: &Origin,
        feature: Option<Symbol>,
        depth: usize,
    ) -> Cell {
        let term = self.heap.dereference(term);
        if term.is_pointer()
            && let Some(&known) =
                self.entered.get(term.payload()).filter(|&&known| known != NO_CELL)
        {
            self.label(known, feature);
            return known;
        }
        let content = match term.tag() {
            _ if depth > MAX_DEPTH => Content::Spoilt,
            Tag::Variable => Content::Open,
            Tag::Compound => {
                let cells = (0..self.heap.arguments(term).len()).map(|at| {
                    self.enter_below(self.heap.argument(term, at), origin, feature, depth + 1)
                });
                let cells = cells.collect();
                Content::Compound(self.heap.functor(term).name(), cells)
            }
            Tag::Structure => {
                let pairs = (0..self.heap.features(term).len()).map(|at| {
                    let [name, value] = self.heap.features(term)[at];
                    (name.symbol(), self.enter_below(value, origin, Some(name.symbol()), depth + 1))
                });
                Content::Structure(pairs.collect())
            }
            _ => Content::Constant(term),
        };
        let cell = self.nodes.len() as Cell;
        self.work += 1;
        self.nodes.push(Node { forward: NO_CELL, ring: cell, content });
        self.origins.push(Origin { feature, ..origin.clone() });
        if term.is_pointer() {
            self.entered.resize(self.heap.size(), NO_CELL);
            self.entered[term.payload()] = cell;
        }
        cell
    }

    /// Unifies two terms, which lie at the end of `step` if there is one.
    pub fn unify(&mut self, left: Cell, right: Cell, step: Option<PathStep>) {
        self.path.extend(step);
        self.unify_here(left, right);
        self.path.truncate(self.path.len() - usize::from(step.is_some()));
    }

    /// Gives `term` what is new in `instance`. What it had already keeps its origin alone.
    pub fn adopt(&mut self, term: Cell, instance: Cell) {
        self.is_adopting = true;
        self.unify_here(term, instance);
        self.is_adopting = false;
    }

    fn unify_here(&mut self, left: Cell, right: Cell) {
        let (left, right) = (self.find(left), self.find(right));
        self.work += 1;
        if left == right || self.path.len() > MAX_DEPTH {
            return;
        } else if self.contains(left, right) || self.contains(right, left) {
            return self.clash(left, right, true);
        }
        match (self.content(left).clone(), self.content(right).clone()) {
            (_, Content::Open) => self.forward(right, left),
            (Content::Open, _) | (_, Content::Spoilt) => self.forward(left, right),
            (Content::Spoilt, _) => self.forward(right, left),
            (Content::Constant(one), Content::Constant(other)) if one == other => {
                self.join(left, right)
            }
            (Content::Compound(name, ours), Content::Compound(other, theirs))
                if name == other && ours.len() == theirs.len() =>
            {
                self.unify_compounds([left, right], &ours, &theirs)
            }
            (Content::Structure(ours), Content::Structure(theirs))
                if self.are_alike(&ours, &theirs) =>
            {
                let mut all = [&ours[..], &theirs[..]].concat();
                all.sort_by_key(|pair| pair.0);
                let mut common = Vec::new();
                all.dedup_by(|second, first| {
                    common.extend((first.0 == second.0).then_some((first.0, first.1, second.1)));
                    first.0 == second.0
                });
                self.join(left, right);
                self.change(left).content = Content::Structure(all.into());
                for (name, one, other) in common {
                    self.unify(one, other, Some(PathStep::Feature(name)));
                }
            }
            _ => self.clash(left, right, false),
        }
    }

    /// The occurs check.
    fn contains(&mut self, whole: Cell, part: Cell) -> bool {
        if self.work >= self.cycle_work {
            return false;
        }
        let (mut todo, mut seen) = (vec![whole], FxHashSet::default());
        while let Some(cell) = todo.pop().map(|cell| self.find(cell)) {
            self.work += 1;
            match self.content(cell) {
                _ if cell == part => return true,
                _ if !seen.insert(cell) => {}
                Content::Compound(_, cells) => todo.extend(cells.iter()),
                Content::Structure(pairs) => todo.extend(pairs.iter().map(|pair| pair.1)),
                _ => {}
            }
        }
        false
    }

    /// A list or a compound is shown whole if it clashes, unless that is in a structure inside it.
    fn unify_compounds(&mut self, [left, right]: [Cell; 2], ours: &[Cell], theirs: &[Cell]) {
        let (before, first) = (self.snapshot(), self.clashes.len());
        self.join(left, right);
        for (&one, &other) in ours.iter().zip(theirs) {
            self.unify(one, other, Some(PathStep::Inside));
        }
        let is_plain = |inner: &&Clash| {
            inner.path[self.path.len()..].iter().all(|&step| step == PathStep::Inside)
        };
        if self.path.last() != Some(&PathStep::Inside)
            && let Some(inner) = self.clashes.get(first).filter(is_plain).cloned()
        {
            self.restore(&before);
            self.clashes.truncate(first);
            self.clash(left, right, inner.is_cycle);
            for (side, inner) in self.clashes[first].sides.iter_mut().zip(inner.sides) {
                (side.given, side.origins) = (inner.text, inner.origins);
            }
        }
    }

    /// Whether two structures can have the same name.
    fn are_alike(&self, ours: &[(Symbol, Cell)], theirs: &[(Symbol, Cell)]) -> bool {
        !matches!([self.name_of(ours), self.name_of(theirs)], [Some(one), Some(other)] if one != other)
    }

    fn name_of(&self, features: &[(Symbol, Cell)]) -> Option<Term> {
        self.constant(features.iter().find(|pair| pair.0 == sym::NAME)?.1)
    }

    fn forward(&mut self, from: Cell, to: Cell) {
        self.change(from).forward = to;
        if matches!(self.nodes[to as usize].content, Content::Open) {
            self.label(to, self.origins[from as usize].feature);
        }
    }

    fn join(&mut self, left: Cell, right: Cell) {
        self.forward(right, left);
        if !self.is_adopting {
            let rings = [left, right].map(|cell| self.nodes[cell as usize].ring);
            (self.change(left).ring, self.change(right).ring) = (rings[1], rings[0]);
        }
    }

    fn clash(&mut self, left: Cell, right: Cell, is_cycle: bool) {
        if !self.is_adopting {
            let sides = [self.side(left), self.side(right)];
            self.clashes.push(Clash { path: self.path.clone(), sides, is_cycle });
            self.forward(right, left);
            self.spoil(left);
        }
    }

    pub fn spoil(&mut self, cell: Cell) {
        self.change(self.find(cell)).content = Content::Spoilt;
    }

    /// A term's text and its origins, the earliest first.
    pub fn side(&self, cell: Cell) -> Side {
        let cell = self.find(cell);
        let next = |&at: &Cell| Some(self.nodes[at as usize].ring).filter(|&next| next != cell);
        let mut ring: Vec<Cell> = std::iter::successors(Some(cell), next).collect();
        ring.sort_unstable();
        let origins = ring.into_iter().map(|at| self.origins[at as usize].clone()).collect();
        let (mut heap, mut room) = (Heap::default(), MAX_SHOWN);
        let term = self.rebuild(cell, &mut heap, &mut room);
        let writer = || Writer::new(self.operators).singletons(&heap, &[term]);
        let mut text = writer().max_bytes(MAX_SHOWN).write(&heap, term);
        if let Some(name) = heap.feature(term, sym::NAME).filter(|_| text.len() > MAX_SHOWN / 2) {
            text = writer().max_bytes(MAX_SHOWN).write(&heap, name) + "{…}";
        }
        Side { given: text.clone(), text, constant: self.constant(cell), origins }
    }

    fn rebuild(&self, cell: Cell, heap: &mut Heap, room: &mut usize) -> Term {
        *room = room.saturating_sub(1);
        match self.content(cell) {
            &Content::Constant(constant) => constant,
            Content::Compound(name, cells) if *room > 0 => {
                let parts: Vec<Term> =
                    cells.iter().map(|&cell| self.rebuild(cell, heap, room)).collect();
                heap.new_compound(*name, &parts)
            }
            Content::Structure(pairs) if *room > 0 => {
                let pairs: Vec<_> = pairs
                    .iter()
                    .map(|&(name, cell)| (name, self.rebuild(cell, heap, room)))
                    .collect();
                heap.new_structure(pairs)
            }
            _ => heap.new_variable(),
        }
    }
}
