//! Moves paths into the structures that they reach into.
//!
//! A structure is often named only for the sake of paths, as in `v{V}, { V.num = N }`. The analyses
//! must assume that anything can happen to a structure with a name. So this is rewritten to
//! `v{num: T}, { T = N }`, where they can see that the other features are left alone.
//!
//! The `T` in the equation is a path without features rather than a variable, so that a `|` that it
//! is equated with is still read as a disjunction.

use rustc_hash::FxHashMap;

use super::variables::Occurrences;
use crate::syntax::expand::Expander;
use crate::syntax::{Feature, Kind, Node, PathFeature};
use crate::term::{Symbol, sym};

/// For each name that is to be removed, the features that its structure gets instead.
type Additions = FxHashMap<Symbol, Vec<Feature>>;

/// Rewrites `nodes`, which are all the parts of one statement.
pub fn absorb_paths(nodes: &mut [&mut Node], expander: &mut Expander) {
    let mut additions = names_only_for_paths(nodes);
    if additions.is_empty() {
        return;
    }

    for root in nodes.iter_mut() {
        root.walk_mut(&mut |node| shorten_path(node, &mut additions, expander));
    }
    for root in nodes.iter_mut() {
        root.walk_mut(&mut |node| widen_structure(node, &mut additions));
    }
}

/// The variable that names a whole structure, if `node` is a structure with one.
fn name_of_whole(node: &Node) -> Option<Symbol> {
    let Kind::Structure(structure) = &node.kind else { return None };
    structure.whole.as_ref()?.variable()
}

/// Finds the names of structures that occur nowhere else but at the start of paths.
fn names_only_for_paths(nodes: &[&mut Node]) -> Additions {
    let mut names = Additions::default();
    for root in nodes {
        root.walk(&mut |node| {
            if let Some(name) = name_of_whole(node) {
                names.insert(name, Vec::new());
            }
        });
    }
    if names.is_empty() {
        return names;
    }

    let mut occurrences = Occurrences::default();
    for root in nodes {
        occurrences.add(root);
    }
    names.retain(|&name, _| occurrences.count(name) == 1);
    names
}

/// Rewrites `V.agr.num` to `T.num`, and notes that the structure `V` is to get `agr: T`.
fn shorten_path(node: &mut Node, additions: &mut Additions, expander: &mut Expander) {
    let Kind::Path(variable, path) = &mut node.kind else { return };
    let Some(features) = additions.get_mut(variable) else { return };
    if path.is_empty() {
        return;
    }

    let PathFeature { name, name_span } = path.remove(0);
    let index = features.iter().position(|feature| feature.name == name).unwrap_or(features.len());
    if index == features.len() {
        features.push(Feature { name, name_span, value: expander.fresh(node.span) });
    }
    *variable = features[index].value.variable().unwrap_or(sym::ANONYMOUS);
}

/// Replaces the name of a structure by the features that paths have asked of it.
fn widen_structure(node: &mut Node, additions: &mut Additions) {
    if let Some(name) = name_of_whole(node)
        && let Some(features) = additions.get_mut(&name)
        && let Kind::Structure(structure) = &mut node.kind
    {
        structure.whole = None;
        structure.features.append(features);
    }
}
