//! Questions about the variables of one statement.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::expand::Expander;
use crate::syntax::{Feature, Kind, Node};
use crate::term::{Symbol, sym};

/// How often each named variable occurs.
#[derive(Default)]
pub struct Occurrences {
    counts: FxHashMap<Symbol, usize>,
    order: Vec<Symbol>,
}

impl Occurrences {
    pub fn add(&mut self, node: &Node) {
        node.walk(&mut |node| {
            if let Some(name) = node.variable() {
                let count = self.counts.entry(name).or_insert(0);
                self.order.extend((*count == 0).then_some(name));
                *count += 1;
            }
        });
    }

    /// The variables of this part that occur in the rest of `whole` too, and those that do not.
    pub fn shared_and_local(&self, whole: &Occurrences) -> (Vec<Symbol>, Vec<Symbol>) {
        self.order.iter().partition(|name| whole.counts.get(name) != self.counts.get(name))
    }

    pub fn names(&self) -> &[Symbol] {
        &self.order
    }
}

/// Where a structure is named only so that paths can reach into it, gives it those features
/// instead: `v{V}, { V.num = N }` becomes `v{num: T}, { T = N }`. The analyses can then see that
/// its other features are left alone. `T` is a path without steps, so that a `|` that it is equated
/// with is still a disjunction.
pub fn absorb_paths(nodes: &mut [&mut Node], expander: &mut Expander) {
    let mut wholes = FxHashSet::default();
    for node in nodes.iter() {
        node.walk(&mut |node| {
            if let Kind::Structure(structure) = &node.kind {
                wholes.extend(structure.whole.as_ref().and_then(Node::variable));
            }
        });
    }
    if wholes.is_empty() {
        return;
    }
    let mut occurrences = Occurrences::default();
    nodes.iter().for_each(|node| occurrences.add(node));
    wholes.retain(|name| occurrences.counts[name] == 1);
    let mut added: FxHashMap<Symbol, Vec<Feature>> = FxHashMap::default();
    let mut shorten = |node: &mut Node| {
        let Kind::Path(variable, path) = &mut node.kind else { return };
        if !wholes.contains(variable) || path.is_empty() {
            return;
        }
        let ((name, name_span), features) = (path.remove(0), added.entry(*variable).or_default());
        let at = features.iter().position(|feature| feature.name == name).unwrap_or_else(|| {
            features.push(Feature { name, name_span, value: expander.fresh(node.span) });
            features.len() - 1
        });
        *variable = features[at].value.variable().unwrap_or(sym::ANONYMOUS);
    };
    nodes.iter_mut().for_each(|node| node.walk_mut(&mut shorten));
    let mut widen = |node: &mut Node| {
        if let Kind::Structure(structure) = &mut node.kind
            && let Some(name) = structure
                .whole
                .as_ref()
                .and_then(Node::variable)
                .filter(|name| wholes.contains(name))
        {
            structure.whole = None;
            structure.features.extend(added.remove(&name).unwrap_or_default());
        }
    };
    nodes.iter_mut().for_each(|node| node.walk_mut(&mut widen));
}

/// Whether a disjunction among `constraints` shares a variable with the rest of the statement whose
/// value may not show in the `shown` variables. Two of its choices might then be one reading.
/// `whole` has the variables of the statement.
pub fn hides_choices(shown: &Occurrences, constraints: &[&Node], whole: &Occurrences) -> bool {
    hides(shown.order.iter().copied().collect(), constraints.to_vec(), whole)
}

/// An equation inside a disjunct shows a value only to the disjunctions inside that disjunct.
fn hides(mut known: FxHashSet<Symbol>, mut goals: Vec<&Node>, whole: &Occurrences) -> bool {
    let variables = |node: &Node| {
        let mut inside = Occurrences::default();
        inside.add(node);
        inside
    };
    let (mut equations, mut disjunctions) = (Vec::new(), Vec::new());
    while let Some(goal) = goals.pop() {
        match &goal.kind {
            Kind::Chain(sym::BAR, disjuncts) => disjunctions.push((goal, disjuncts)),
            Kind::Chain(_, parts) => goals.extend(parts),
            Kind::Compound(sym::WEIGHT, parts) => goals.extend(parts.first()),
            Kind::Compound(sym::UNIFY, sides) if sides.len() == 2 => equations.push(sides),
            _ => {}
        }
    }
    let mut before = usize::MAX;
    while !disjunctions.is_empty() && std::mem::replace(&mut before, known.len()) != known.len() {
        for (from, to) in
            equations.iter().flat_map(|sides| [(&sides[0], &sides[1]), (&sides[1], &sides[0])])
        {
            let from = variables(from).order;
            if !from.is_empty() && from.iter().all(|name| known.contains(name)) {
                known.extend(variables(to).order);
            }
        }
    }
    disjunctions.into_iter().any(|(disjunction, disjuncts)| {
        let (shared, _) = variables(disjunction).shared_and_local(whole);
        shared.iter().any(|name| !known.contains(name))
            || disjuncts
                .iter()
                .any(|each| hides(shared.iter().copied().collect(), vec![each], whole))
    })
}
