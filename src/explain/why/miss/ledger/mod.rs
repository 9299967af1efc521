//! Terms that remember where each of their values was written.
//!
//! On the heap `sg` is just a cell, equal to every other `sg`. An explanation has to say which word
//! gave it, so the ledger has a node for each occurrence. Unification is Huet's (1976), by
//! union-find. Nodes that have become equal are kept in a ring, so that all the origins of a value
//! can be named. A clash is recorded, and leaves an *error node* that fits anything from then on.

mod typed;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Clash, Origin, PathStep, Side};
use super::showing::{MAX_VALUE_SIZE, shown_value};
use crate::grammar::Grammar;
use crate::term::lambda::FreshNames;
use crate::term::{self, Heap, Operators, Symbol, Tag, Term, sym};
use crate::text::{SharedSort, with_stack};
use typed::Entered;

/// What lies deeper than this is taken to fit anything.
const MAX_DEPTH: usize = 200;

/// A term in a ledger. Later nodes are greater.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

type Features = [(Symbol, NodeId)];

#[derive(Clone)]
enum Content {
    Variable,
    /// It has clashed, and from now on fits anything.
    Error,
    Constant(Term),
    Compound(Symbol, Rc<[NodeId]>),
    /// The features are sorted by name.
    Structure(Rc<Features>),
}

#[derive(Clone)]
struct Node {
    /// The node that stands for this one since they were unified.
    forward: Option<NodeId>,
    /// The next node that has the same value from another origin.
    ring: NodeId,
    content: Content,
}

/// Some nodes as terms of a heap of their own.
#[derive(Default)]
struct LambdaCopy {
    heap: Heap,
    terms: FxHashMap<NodeId, Term>,
}

/// A state of a ledger to go back to.
pub struct Snapshot {
    node_count: usize,
    trail_length: usize,
    heap: term::Snapshot,
    heap_size: usize,
}

pub struct Ledger<'a> {
    /// Terms are built here before they are entered. Nothing is ever bound in it.
    pub heap: Heap,
    operators: &'a Operators,
    nodes: Vec<Node>,
    origins: Vec<Origin>,
    as_entered: Vec<Entered>,
    /// The nodes that were changed, with what they held.
    trail: Vec<(NodeId, Node)>,
    /// The node for each address of the heap that has been entered.
    entered: Vec<Option<NodeId>>,
    /// The clashes that nobody has taken away yet.
    clashes: Vec<Clash>,
    /// For each of those, its error node.
    clash_nodes: Vec<NodeId>,
    /// The constraints of types that have been applied.
    application_count: usize,
    /// The nodes entered and compared so far.
    work: usize,
    /// The occurs check is made until `work` comes to this.
    occurs_check_work: usize,
    /// The way down to the values that are being unified.
    path: Vec<PathStep>,
    /// Whether the unification that is under way is that of [`Ledger::adopt`].
    is_adopting: bool,
}

impl<'a> Ledger<'a> {
    /// An empty ledger, which makes the occurs check until it has done `occurs_check_work`.
    pub fn new(grammar: &'a Grammar, occurs_check_work: usize) -> Ledger<'a> {
        Ledger {
            heap: grammar.new_heap(),
            operators: &grammar.dialect.operators,
            nodes: Vec::new(),
            origins: Vec::new(),
            as_entered: Vec::new(),
            trail: Vec::new(),
            entered: Vec::new(),
            clashes: Vec::new(),
            clash_nodes: Vec::new(),
            application_count: 0,
            work: 0,
            occurs_check_work,
            path: Vec::new(),
            is_adopting: false,
        }
    }

    /// The number of nodes that have been entered and compared.
    pub fn work(&self) -> usize {
        self.work
    }

    /// The clashes since the last call.
    pub fn take_clashes(&mut self) -> Vec<Clash> {
        self.clash_nodes.clear();
        std::mem::take(&mut self.clashes)
    }

    /// An empty heap that unifies as the grammar's do.
    pub fn new_heap(&self) -> Heap {
        let mut heap = Heap::default();
        heap.set_types(self.heap.types().cloned());
        heap
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            node_count: self.nodes.len(),
            trail_length: self.trail.len(),
            heap: self.heap.snapshot(),
            heap_size: self.heap.size(),
        }
    }

    pub fn rollback(&mut self, snapshot: Snapshot) {
        for (id, old) in self.trail.drain(snapshot.trail_length..).rev() {
            self.nodes[id.index()] = old;
        }
        self.nodes.truncate(snapshot.node_count);
        self.origins.truncate(snapshot.node_count);
        self.as_entered.truncate(snapshot.node_count);
        self.heap.rollback(snapshot.heap);
        self.entered.truncate(snapshot.heap_size);
    }

    /// A node that is about to be changed, until the next rollback.
    fn change(&mut self, id: NodeId) -> &mut Node {
        self.trail.push((id, self.nodes[id.index()].clone()));
        &mut self.nodes[id.index()]
    }

    /// The node that stands for all those that `id` has been unified with.
    fn find(&self, mut id: NodeId) -> NodeId {
        while let Some(next) = self.nodes[id.index()].forward {
            id = next;
        }
        id
    }

    fn content(&self, id: NodeId) -> &Content {
        &self.nodes[self.find(id).index()].content
    }

    pub fn is_unbound(&self, id: NodeId) -> bool {
        matches!(self.content(id), Content::Variable)
    }

    pub fn constant(&self, id: NodeId) -> Option<Term> {
        match *self.content(id) {
            Content::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// The feature that a node is the value of, if that is known.
    pub fn feature_of(&self, id: NodeId) -> Option<Symbol> {
        self.origins[id.index()].feature.or(self.origins[self.find(id).index()].feature)
    }

    /// Says which feature a node is the value of, unless that is known.
    pub fn label(&mut self, id: NodeId, feature: Option<Symbol>) {
        let known = &mut self.origins[id.index()].feature;
        *known = known.or(feature);
    }

    /// Enters a term of the heap. A variable or a structure that was entered before is the same node.
    pub fn enter(&mut self, term: Term, origin: &Origin) -> NodeId {
        self.enter_below(term, origin, origin.feature, 0)
    }

    fn enter_below(
        &mut self,
        term: Term,
        origin: &Origin,
        feature: Option<Symbol>,
        depth: usize,
    ) -> NodeId {
        let term = self.heap.dereference(term);
        if term.is_pointer()
            && let Some(&Some(known)) = self.entered.get(term.payload())
        {
            self.label(known, feature);
            return known;
        }

        let content = match term.tag() {
            _ if depth > MAX_DEPTH => Content::Error,
            Tag::Variable => Content::Variable,
            Tag::Compound => {
                let mut arguments = Vec::new();
                for argument in self.heap.arguments(term).to_vec() {
                    arguments.push(self.enter_below(argument, origin, feature, depth + 1));
                }
                Content::Compound(self.heap.functor(term).name(), arguments.into())
            }
            Tag::Structure => {
                let mut features = Vec::new();
                for [name, value] in self.heap.features(term).to_vec() {
                    let name = name.symbol();
                    features.push((name, self.enter_below(value, origin, Some(name), depth + 1)));
                }
                Content::Structure(features.into())
            }
            _ => Content::Constant(term),
        };

        let id = NodeId(self.nodes.len() as u32);
        self.work += 1;
        self.nodes.push(Node { forward: None, ring: id, content });
        self.origins.push(Origin { feature, ..origin.clone() });
        self.note_entered(id, term);
        if term.is_pointer() {
            self.entered.resize(self.heap.size(), None);
            self.entered[term.payload()] = Some(id);
        }
        id
    }

    /// Unifies two terms that lie one step further down.
    fn unify_at(&mut self, step: PathStep, left: NodeId, right: NodeId) {
        self.path.push(step);
        self.unify(left, right);
        self.path.pop();
    }

    /// Unifies a part of a category with what is wanted of it: an argument, or else its structure.
    pub fn unify_part(&mut self, argument: Option<usize>, wanted: NodeId, found: NodeId) {
        let clashes_before = self.clashes.len();
        self.path.extend(argument.map(PathStep::Argument));
        self.unify(wanted, found);
        if self.heap.types().is_some() && self.clashes.len() > clashes_before {
            self.shorten_paths(found, clashes_before);
        }
        self.path.clear();
    }

    /// Gives `term` what is new in `instance`. What it had already keeps its origin alone, and
    /// where the two differ there is no clash.
    pub fn adopt(&mut self, term: NodeId, instance: NodeId) {
        self.is_adopting = true;
        self.unify(term, instance);
        self.is_adopting = false;
    }

    /// Unifies two terms, and records their clashes.
    pub fn unify(&mut self, left: NodeId, right: NodeId) {
        let left = self.find(left);
        let right = self.find(right);
        self.work += 1;
        if left == right || self.path.len() > MAX_DEPTH {
            return;
        }
        if self.contains(left, right) || self.contains(right, left) {
            if let Some(clash) = self.clash(left, right) {
                clash.is_cycle = true;
            }
            return;
        }

        if self.unify_typed(left, right) {
            return;
        }

        match (self.content(left).clone(), self.content(right).clone()) {
            (_, Content::Variable) => self.forward(right, left),
            (Content::Variable, _) | (_, Content::Error) => self.forward(left, right),
            (Content::Error, _) => self.forward(right, left),
            (Content::Constant(one), Content::Constant(other)) if one == other => {
                self.join(left, right);
            }
            (Content::Compound(sym::LAMBDA, _), Content::Compound(sym::LAMBDA, _)) => {
                self.unify_lambdas(left, right);
            }
            (Content::Compound(name, ours), Content::Compound(other, theirs))
                if name == other && ours.len() == theirs.len() =>
            {
                self.unify_compounds(left, right, &ours, &theirs);
            }
            (Content::Structure(ours), Content::Structure(theirs))
                if self.can_have_one_name(&ours, &theirs) =>
            {
                self.unify_structures(left, right, &ours, &theirs);
            }
            _ => {
                self.clash(left, right);
            }
        }
    }

    /// The occurs check.
    fn contains(&mut self, whole: NodeId, part: NodeId) -> bool {
        if self.work >= self.occurs_check_work {
            return false;
        }
        let mut stack = vec![whole];
        let mut seen = FxHashSet::default();
        while let Some(id) = stack.pop() {
            let id = self.find(id);
            self.work += 1;
            if id == part {
                return true;
            }
            if !seen.insert(id) {
                continue;
            }
            match self.content(id) {
                Content::Compound(_, arguments) => stack.extend(arguments.iter()),
                Content::Structure(features) => stack.extend(features.iter().map(|&(_, id)| id)),
                _ => {}
            }
        }
        false
    }

    fn unify_structures(
        &mut self,
        left: NodeId,
        right: NodeId,
        ours: &Features,
        theirs: &Features,
    ) {
        let value_in = |features: &Features, name| {
            let at = features.binary_search_by_key(&name, |&(name, _)| name).ok()?;
            let (_, value) = features[at];
            Some(value)
        };
        let mut all = ours.to_vec();
        all.extend(theirs.iter().filter(|&&(name, _)| value_in(ours, name).is_none()));
        all.shared_sort();
        self.join(left, right);
        self.change(left).content = Content::Structure(all.into());

        for &(name, our_value) in ours {
            if let Some(their_value) = value_in(theirs, name) {
                self.unify_at(PathStep::Feature(name), our_value, their_value);
            }
        }
    }

    /// A list or a compound is shown whole if it clashes, unless that is in a structure inside it.
    fn unify_compounds(&mut self, left: NodeId, right: NodeId, ours: &[NodeId], theirs: &[NodeId]) {
        let snapshot = self.snapshot();
        let clashes_before = self.clashes.len();
        self.join(left, right);
        for (&one, &other) in ours.iter().zip(theirs) {
            self.unify_at(PathStep::Inside, one, other);
        }

        let is_outermost = self.path.last() != Some(&PathStep::Inside);
        let Some(inner) = self.clashes.get(clashes_before) else { return };
        let is_in_structure =
            inner.path[self.path.len()..].iter().any(|&step| step != PathStep::Inside);
        if !is_outermost || is_in_structure {
            return;
        }

        let inner = inner.clone();
        self.rollback(snapshot);
        self.clashes.truncate(clashes_before);
        self.clash_nodes.truncate(clashes_before);
        let Some(whole) = self.clash(left, right) else { return };
        whole.is_cycle = inner.is_cycle;
        for (side, inner_side) in whole.sides.iter_mut().zip(inner.sides) {
            side.given = inner_side.text;
            side.origins = inner_side.origins;
        }
    }

    /// Lambda terms clash as wholes, so the unifier is asked about copies of them.
    fn unify_lambdas(&mut self, left: NodeId, right: NodeId) {
        let mut copy = LambdaCopy::default();
        let ours = self.copy_in_full(left, &mut copy);
        let theirs = self.copy_in_full(right, &mut copy);
        self.work += copy.terms.len();
        copy.heap.fresh_names =
            if self.is_adopting { FreshNames::MayBeCopies } else { FreshNames::Distinct };
        if copy.heap.unify(ours, theirs) {
            self.join(left, right);
        } else {
            self.clash(left, right);
        }
    }

    /// Builds a term with its sharing. What a structure holds is left out.
    fn copy_in_full(&self, id: NodeId, copy: &mut LambdaCopy) -> Term {
        let id = self.find(id);
        if let Some(&known) = copy.terms.get(&id) {
            return known;
        }
        // The variable also ends the walk in a cycle.
        let mut term = copy.heap.new_variable();
        copy.terms.insert(id, term);
        match self.content(id) {
            &Content::Constant(constant) => term = constant,
            Content::Compound(name, arguments) => {
                let copy_part = |&id: &NodeId| with_stack(|| self.copy_in_full(id, copy));
                let arguments: Vec<Term> = arguments.iter().map(copy_part).collect();
                term = copy.heap.new_compound(*name, &arguments);
            }
            _ => {}
        }
        copy.terms.insert(id, term);
        term
    }

    fn can_have_one_name(&self, ours: &Features, theirs: &Features) -> bool {
        let name_of = |features: &Features| {
            let &(_, value) = features.iter().find(|&&(name, _)| name == sym::NAME)?;
            self.constant(value)
        };
        match (name_of(ours), name_of(theirs)) {
            (Some(one), Some(other)) => one == other,
            _ => true,
        }
    }

    fn forward(&mut self, from: NodeId, to: NodeId) {
        self.change(from).forward = Some(to);
        if matches!(self.nodes[to.index()].content, Content::Variable) {
            self.label(to, self.origins[from.index()].feature);
        }
    }

    /// Makes two equal values one, with the origins of both.
    fn join(&mut self, left: NodeId, right: NodeId) {
        self.forward(right, left);
        if !self.is_adopting {
            // Exchanging their successors makes one ring of two.
            let after_left = self.nodes[left.index()].ring;
            let after_right = self.nodes[right.index()].ring;
            self.change(left).ring = after_right;
            self.change(right).ring = after_left;
        }
    }

    /// Records a clash, unless the ledger is adopting, and makes both sides one error node.
    fn clash(&mut self, left: NodeId, right: NodeId) -> Option<&mut Clash> {
        if self.is_adopting {
            return None;
        }
        let sides = self.sides(left, right);
        self.forward(right, left);
        self.make_error(left);
        self.clash_nodes.push(left);
        self.clashes.push(Clash { path: self.path.clone(), sides, is_cycle: false });
        self.clashes.last_mut()
    }

    /// Lets a value fit anything from now on, so that it is blamed only once.
    pub fn make_error(&mut self, id: NodeId) {
        self.change(self.find(id)).content = Content::Error;
    }

    /// The nodes that have the same value as one, the earliest first.
    fn ring(&self, id: NodeId) -> Vec<NodeId> {
        let id = self.find(id);
        let mut ring = vec![id];
        let mut next = self.nodes[id.index()].ring;
        while next != id {
            ring.push(next);
            next = self.nodes[next.index()].ring;
        }
        ring.shared_sort();
        ring
    }

    /// A term's text and its origins.
    pub fn side(&self, id: NodeId) -> Side {
        if let Some((side, _)) = self.typed_side(id, None) {
            return side;
        }
        let origins = self.ring(id).iter().map(|each| self.origins[each.index()].clone()).collect();

        let mut heap = Heap::default();
        let mut cells_left = MAX_VALUE_SIZE;
        let term = self.rebuild(id, &mut heap, &mut cells_left);
        let text = shown_value(self.operators, &heap, term);
        Side { given: text.clone(), text, constant: self.constant(id), is_typed: false, origins }
    }

    /// Builds a term on `heap` in full. `built` has the terms of the nodes that have been built.
    pub fn export(&self, id: NodeId, heap: &mut Heap, built: &mut FxHashMap<NodeId, Term>) -> Term {
        let id = self.find(id);
        if let Some(&term) = built.get(&id) {
            return term;
        }
        // Without the occurs check, a node may lie inside itself. There it stays a variable.
        let variable = heap.new_variable();
        built.insert(id, variable);

        let mut part = |id| with_stack(|| self.export(id, heap, built));
        let term = match self.content(id) {
            &Content::Constant(constant) => constant,
            Content::Compound(name, arguments) => {
                let arguments: Vec<Term> = arguments.iter().map(|&id| part(id)).collect();
                heap.new_compound(*name, &arguments)
            }
            Content::Structure(features) => {
                let features: Vec<_> =
                    features.iter().map(|&(name, id)| (name, part(id))).collect();
                heap.new_structure(features)
            }
            Content::Variable | Content::Error => variable,
        };
        built.insert(id, term);
        term
    }

    /// The text of a term of another heap, as a message shows a value.
    pub fn text_of(&self, heap: &Heap, term: Term) -> String {
        shown_value(self.operators, heap, term)
    }

    /// Builds a term on `heap`, with a variable for what there is no room for. A typed value is
    /// just the name of its type.
    fn rebuild(&self, id: NodeId, heap: &mut Heap, cells_left: &mut usize) -> Term {
        *cells_left = cells_left.saturating_sub(1);
        if let (Some(types), Some(own), None) =
            (self.heap.types(), self.type_of(id), self.constant(id))
        {
            return Term::atom(types.hierarchy.name(own));
        }
        match self.content(id) {
            &Content::Constant(constant) => constant,
            Content::Compound(name, arguments) if *cells_left > 0 => {
                let arguments: Vec<Term> =
                    arguments.iter().map(|&id| self.rebuild(id, heap, cells_left)).collect();
                heap.new_compound(*name, &arguments)
            }
            Content::Structure(features) if *cells_left > 0 => {
                let rebuild =
                    |&(name, id): &(Symbol, NodeId)| (name, self.rebuild(id, heap, cells_left));
                let features: Vec<_> = features.iter().map(rebuild).collect();
                heap.new_structure(features)
            }
            _ => heap.new_variable(),
        }
    }
}
