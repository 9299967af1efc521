//! The ports of all nonterminals and goals, as trees, and what is known of each.
//!
//! The root of a tree stands for a whole category, and is split into its parts from the start. Any
//! other port starts whole. It is split when both sides are found to supply one kind of compound,
//! or a structure, and it is kept on the chart when they supply anything else. What is known only
//! ever grows, so the analysis ends.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Mode, NonterminalId, Position};
use crate::term::lambda::LAMBDA;
use crate::term::{Heap, Tag, Term, sym};
use crate::text::Span;

/// The most ports of one tree that are split. A recursive pattern would call for ever more.
const MAX_SPLITS: u32 = 48;

/// A port. The first ones are the roots of the nonterminals, in their order.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PortId(u32);

impl PortId {
    pub fn of(nonterminal: NonterminalId) -> PortId {
        PortId(nonterminal.0)
    }
}

/// One of the two terms that are unified at a port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Caller,
    /// The head of a rule or of a clause, or an entry.
    Rule,
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Caller { Side::Rule } else { Side::Caller }
    }
}

/// What all the values that one side supplies have at their top.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Top {
    /// This `Functor` cell.
    Compound(Term),
    Structure,
    /// Nothing that a port can be split by.
    Any,
}

impl Top {
    /// The top of a dereferenced term that is no variable.
    pub fn of(heap: &Heap, term: Term) -> Top {
        match term.tag() {
            Tag::Structure => Top::Structure,
            Tag::Compound if heap.functor(term) != LAMBDA && heap.number(term).is_none() => {
                Top::Compound(heap.functor(term))
            }
            _ => Top::Any,
        }
    }
}

/// The values that one side may put at a port.
#[derive(Clone, Copy)]
pub(super) struct Supply {
    pub top: Top,
    /// The text that is to blame if this keeps a port on the chart.
    pub origin: Span,
    /// Whether that text looks at the value, rather than writes one.
    pub is_looked_at: bool,
}

/// How a port is dealt with.
#[derive(Clone, Copy)]
pub(super) enum State {
    /// At most one side supplies it.
    OneWay,
    /// Both sides supply only this, so only the ports inside it matter.
    Split(Top),
    /// Unification may fail there, because of the text at this span.
    Kept(Span),
}

pub(super) struct Port {
    pub state: State,
    /// The ports inside it, if it is split.
    pub children: Vec<(Position, PortId)>,
    /// Whether its values can grow with the tree.
    pub grows: bool,
    pub root: PortId,
    /// The port that it lies in. A root is its own.
    pub parent: PortId,
    /// What each side supplies.
    supplies: [Option<Supply>; 2],

    // The rest is used only in a root.
    /// The time of the latest change in its tree.
    pub changed_at: u64,
    /// Why its callers may supply nothing off the chart, if that is so.
    pub only_up_because_of: Option<Span>,
    split_count: u32,
}

impl Port {
    pub fn supply(&self, side: Side) -> Option<Supply> {
        self.supplies[side as usize]
    }

    /// The side that supplies it, if it is an output.
    pub fn supplier_of_output(&self) -> Option<Side> {
        let is_output = self.grows && matches!(self.state, State::OneWay);
        let supplies = |&side: &Side| is_output && self.supply(side).is_some();
        [Side::Rule, Side::Caller].into_iter().find(supplies)
    }
}

pub(super) struct Ports {
    all: Vec<Port>,
    by_position: FxHashMap<(PortId, Position), PortId>,
    /// Whether a port can be split by a structure, unless that is a category's own.
    pub splits_structures: bool,
    /// The number of changes so far.
    pub time: u64,
}

impl Ports {
    /// The roots of the nonterminals. The solver may look at all of one that it runs.
    pub fn new(grammar: &Grammar) -> Ports {
        let mut ports = Ports {
            all: Vec::new(),
            by_position: FxHashMap::default(),
            splits_structures: true,
            time: 1,
        };
        for nonterminal in &grammar.nonterminals {
            ports.add_root(nonterminal.arity + usize::from(nonterminal.has_features));
        }

        for (id, nonterminal) in grammar.nonterminal_ids().zip(&grammar.nonterminals) {
            if nonterminal.has_features {
                let structure = ports.child(PortId::of(id), Position::Argument(nonterminal.arity));
                ports[structure].state = State::Split(Top::Structure);
            }
            if nonterminal.mode == Mode::Procedural {
                let mut rules = nonterminal.rules.iter().map(|&rule| grammar.rule(rule));
                let culprit = rules.clone().find(|rule| rule.is_procedural).or(rules.next());
                let span = culprit.unwrap_or(&grammar.rules[0]).span;
                ports.keep(PortId::of(id), span);
            }
        }
        ports
    }

    /// Adds the root for terms that have this many parts.
    pub fn add_root(&mut self, part_count: usize) -> PortId {
        let root = PortId(self.all.len() as u32);
        self.add(root, root);
        self[root].state = State::Split(Top::Compound(Term::functor(sym::NODE, part_count)));
        root
    }

    fn add(&mut self, root: PortId, parent: PortId) -> PortId {
        self.all.push(Port {
            state: State::OneWay,
            children: Vec::new(),
            grows: false,
            root,
            parent,
            supplies: [None; 2],
            changed_at: self.time,
            only_up_because_of: None,
            split_count: 0,
        });
        PortId(self.all.len() as u32 - 1)
    }

    /// The port at a position inside another, which is added if it is new.
    #[inline]
    pub fn child(&mut self, parent: PortId, position: Position) -> PortId {
        if let Some(known) = self.find_child(parent, position) {
            return known;
        }
        let child = self.add(self[parent].root, parent);
        self.by_position.insert((parent, position), child);
        self[parent].children.push((position, child));
        self.note_change(child);
        child
    }

    #[inline]
    pub fn find_child(&self, parent: PortId, position: Position) -> Option<PortId> {
        self.by_position.get(&(parent, position)).copied()
    }

    /// The port of an argument or a feature of a nonterminal.
    pub fn top_level(
        &mut self,
        grammar: &Grammar,
        id: NonterminalId,
        position: Position,
    ) -> PortId {
        let mut parent = PortId::of(id);
        if let Position::Feature(_) = position {
            parent = self.child(parent, Position::Argument(grammar.nonterminal(id).arity));
        }
        self.child(parent, position)
    }

    pub fn keep(&mut self, port: PortId, cause: Span) {
        if !matches!(self[port].state, State::Kept(_)) {
            self[port].state = State::Kept(cause);
            self.note_change(port);
        }
    }

    /// Notes that one side may put some values at a port that is one-way so far.
    pub fn add_supply(&mut self, port: PortId, side: Side, mut supply: Supply) {
        if !matches!(self[port].state, State::OneWay) {
            return;
        }
        if let Some(known) = self[port].supply(side) {
            if known.top == supply.top || known.top == Top::Any {
                return;
            }
            supply.top = Top::Any;
        }
        self[port].supplies[side as usize] = Some(supply);
        self.note_change(port);

        let root = self[port].root;
        match (self[port].supplies, self[root].only_up_because_of) {
            ([Some(_), _], Some(cause)) => self.keep(port, cause),
            ([Some(down), Some(up)], None) => {
                let can_split = match up.top {
                    Top::Compound(_) => true,
                    Top::Structure => self.splits_structures,
                    Top::Any => false,
                };
                if can_split && down.top == up.top && self[root].split_count < MAX_SPLITS {
                    self[root].split_count += 1;
                    self[port].state = State::Split(up.top);
                } else {
                    let culprit = if up.is_looked_at && !down.is_looked_at { up } else { down };
                    self.keep(port, culprit.origin);
                }
            }
            _ => {}
        }
    }

    fn note_change(&mut self, port: PortId) {
        self.time += 1;
        let root = self[port].root;
        self[root].changed_at = self.time;
    }
}

impl Index<PortId> for Ports {
    type Output = Port;

    #[inline]
    fn index(&self, id: PortId) -> &Port {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<PortId> for Ports {
    #[inline]
    fn index_mut(&mut self, id: PortId) -> &mut Port {
        &mut self.all[id.0 as usize]
    }
}
