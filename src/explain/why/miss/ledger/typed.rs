//! The cases that types add to a ledger.
//!
//! Two typed values become one of their greatest common subtype, whose constraint is unified in if
//! it is new to both. Every rule that passes a `case` on has a node in its ring, but only some have
//! narrowed it. So each node remembers the type that it was entered with, and a clash is put down to
//! those whose own type makes it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Content, Ledger, NodeId};
use crate::explain::why::miss::fault::{Origin, PathStep, Position, Side};
use crate::term::types::{TypeId, Types};
use crate::term::{Symbol, Tag, Term, sym};

/// The constraints that one ledger applies. After a clash they need not come to an end.
const MAX_APPLICATIONS: usize = 2000;
/// The feature of a sign by which its writer knows its values, if other paths lead to them too.
const MAIN_FEATURE: &str = "synsem";

/// What a node was when it was entered.
#[derive(Clone, Copy)]
pub struct Entered {
    pub own_type: Option<TypeId>,
    /// The first structure that had it as a value.
    pub parent: Option<NodeId>,
}

impl Ledger<'_> {
    /// Notes the type of the node that has just been added, and that its values lie in it.
    pub(super) fn note_entered(&mut self, id: NodeId, term: Term) {
        self.as_entered.push(Entered { own_type: self.heap.type_of_value(term), parent: None });
        if let Content::Structure(features) = &self.nodes[id.index()].content {
            for &(_, value) in features.iter() {
                self.as_entered[value.index()].parent.get_or_insert(id);
            }
        }
    }

    /// The type that a value has now.
    pub(super) fn type_of(&self, id: NodeId) -> Option<TypeId> {
        match self.content(id) {
            &Content::Constant(constant) => self.heap.type_of_value(constant),
            Content::Structure(features) => {
                let &(_, name) = features.iter().find(|&&(name, _)| name == sym::NAME)?;
                self.heap.type_of(self.constant(name)?)
            }
            _ => None,
        }
    }

    /// Unifies two different nodes that stand for their classes, if types have a say in that.
    /// Gives `false` if they have none.
    pub(super) fn unify_typed(&mut self, left: NodeId, right: NodeId) -> bool {
        let Some(types) = self.heap.types().cloned() else { return false };
        let own_types = [left, right].map(|id| self.type_of(id));
        if own_types == [None, None] {
            return false;
        }
        let common = self.common_type(&types, left, right);
        let is_a_value = |id| common.is_some() && self.type_of(id) == common;

        match (self.content(left).clone(), self.content(right).clone(), common) {
            (Content::Structure(ours), Content::Structure(theirs), Some(id)) => {
                let origin = self.origins[self.narrowest(&types, left)[0].index()].clone();
                let name = self.enter(Term::atom(types.hierarchy.name(id)), &origin);
                let [ours, theirs] = [ours, theirs].map(|features| {
                    let renamed =
                        |&(key, value)| (key, if key == sym::NAME { name } else { value });
                    features.iter().map(renamed).collect::<Vec<_>>()
                });
                self.unify_structures(left, right, &ours, &theirs);
                if !own_types.contains(&Some(id)) {
                    self.apply_constraint(left, id, &origin);
                }
            }
            (Content::Constant(_), Content::Structure(_), _) if is_a_value(left) => {
                self.join(left, right);
            }
            (Content::Structure(_), Content::Constant(_), _) if is_a_value(right) => {
                self.join(right, left);
            }
            (Content::Structure(_), Content::Structure(_), None) => {
                self.clash(left, right);
            }
            _ => return false,
        }
        true
    }

    /// The greatest type that both values can have. One without a type has those of its features.
    fn common_type(&self, types: &Types, left: NodeId, right: NodeId) -> Option<TypeId> {
        let mut all = Vec::new();
        for id in [left, right] {
            match (self.type_of(id), self.content(id)) {
                (Some(own), _) => all.push(own),
                (None, Content::Structure(features)) => {
                    all.extend(features.iter().filter_map(|&(name, _)| types.introducer(name)));
                }
                (None, _) => return None,
            }
        }
        let first = all.pop()?;
        all.into_iter().try_fold(first, |common, id| types.hierarchy.meet(common, id))
    }

    fn apply_constraint(&mut self, value: NodeId, id: TypeId, origin: &Origin) {
        self.application_count += 1;
        if self.application_count <= MAX_APPLICATIONS
            && let Some(constraint) = self.heap.new_value(id)
        {
            let constraint = self.enter(constraint, origin);
            self.unify(value, constraint);
        }
    }

    /// The nodes of a ring that were entered with a type below which no other was. There is one at
    /// least.
    fn narrowest(&self, types: &Types, id: NodeId) -> Vec<NodeId> {
        let ring = self.ring(id);
        let own_type = |id: &NodeId| self.as_entered[id.index()].own_type;
        let is_narrowest = |id: &NodeId| {
            let Some(own) = own_type(id) else { return false };
            let is_below = |other| other != own && types.hierarchy.subsumes(own, other);
            !ring.iter().filter_map(own_type).any(is_below)
        };
        let narrowest: Vec<NodeId> = ring.iter().copied().filter(is_narrowest).collect();
        if narrowest.is_empty() { ring } else { narrowest }
    }

    /// The two sides of a clash. A typed value is shown as its type.
    pub(super) fn sides(&self, left: NodeId, right: NodeId) -> [Side; 2] {
        let mut opposed = self.type_of(right);
        [left, right].map(|id| {
            let Some((side, shown)) = self.typed_side(id, opposed) else { return self.side(id) };
            opposed = Some(shown);
            side
        })
    }

    /// A typed value, and the type that it is shown as. That is the one that some origin has given
    /// it, if this alone clashes with `opposed`.
    pub(super) fn typed_side(&self, id: NodeId, opposed: Option<TypeId>) -> Option<(Side, TypeId)> {
        let types = self.heap.types()?;
        let constant = self.constant(id);
        let is_string = constant.is_some_and(|constant| constant.is(Tag::String));
        let whole = self.type_of(id).filter(|_| !is_string)?;

        let mut givers = self.narrowest(types, id);
        let own_type = |id: &NodeId| self.as_entered[id.index()].own_type;
        let clashes =
            |&own: &TypeId| opposed.is_some_and(|other| types.hierarchy.meet(own, other).is_none());
        let sufficient = givers.iter().filter_map(own_type).find(clashes);
        let given = sufficient.or(own_type(&givers[0])).unwrap_or(whole);
        givers.retain(|id| own_type(id).is_none_or(|own| own == given));

        let shown = sufficient.unwrap_or(whole);
        let origin = |id: NodeId| Origin {
            position: self.position(id).map(Rc::new),
            ..self.origins[id.index()].clone()
        };
        let side = Side {
            text: types.hierarchy.name(shown).to_string(),
            given: types.hierarchy.name(given).to_string(),
            constant,
            is_typed: true,
            origins: givers.into_iter().map(origin).collect(),
        };
        Some((side, shown))
    }

    /// Where a node lay in the outermost typed structure with which it was entered.
    fn position(&self, mut id: NodeId) -> Option<Position> {
        let mut path = Vec::new();
        while let Some(parent) = self.as_entered[id.index()].parent
            && parent.index() < self.nodes.len()
            && parent > id
            && self.as_entered[parent.index()].own_type.is_some()
        {
            path.push(self.origins[id.index()].feature?);
            id = parent;
        }
        path.reverse();
        Some(Position { within: self.as_entered[id.index()].own_type?, path })
    }

    /// Gives each of the clashes from `first` on the shortest path from `root` to its value. A
    /// typed value is shared by many paths, and the one on which it was met may be a long way round.
    pub(super) fn shorten_paths(&mut self, root: NodeId, first: usize) {
        self.set_shortest_paths(root, self.path.clone(), first);
        let main = Symbol::new(MAIN_FEATURE);
        if let Content::Structure(features) = self.content(root)
            && let Some(&(_, value)) = features.iter().find(|&&(name, _)| name == main)
        {
            let path = [&self.path[..], &[PathStep::Feature(main)]].concat();
            self.set_shortest_paths(value, path, first);
        }
    }

    /// Goes breadth first from a node that lies at `path`.
    fn set_shortest_paths(&mut self, start: NodeId, path: Vec<PathStep>, first: usize) {
        let mut seen = FxHashSet::default();
        let mut queue = VecDeque::from([(start, path)]);
        while let Some((id, path)) = queue.pop_front() {
            let id = self.find(id);
            if !seen.insert(id) {
                continue;
            }
            for index in first..self.clashes.len() {
                if self.find(self.clash_nodes[index]) == id {
                    self.clashes[index].path = path.clone();
                }
            }
            if let Content::Structure(features) = self.content(id) {
                let longer = |name| [&path[..], &[PathStep::Feature(name)]].concat();
                queue.extend(features.iter().map(|&(name, value)| (value, longer(name))));
            }
        }
    }
}
