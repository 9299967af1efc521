//! Which disjunctions depend on each other.
//!
//! Two disjunctions depend on each other if they can change the same variable or structure, or if
//! each depends on a third. A *component* is a largest set of such disjunctions. In
//! `{num: (sg | pl), case: (nom | acc)}` each disjunction is a component of its own. Choices in
//! different components never clash, so ten independent binary disjunctions take 20 trials and not
//! 1,024.
//!
//! Within a component, a search decides its *pivot* first, in the hope that the rest then falls
//! into smaller components.

use smallvec::SmallVec;

use super::OpenDisjunction;
use crate::term::{Groups, Heap, Term};

/// With no more links than this, it matters little where a chain is cut.
const MAX_SHORT_CHAIN: usize = 4;

/// Disjunctions that depend on each other and on no others.
pub struct Component {
    pub open: Vec<OpenDisjunction>,
    /// The variables and structures that they can change.
    pub unknowns: Vec<Term>,
}

/// Groups disjunctions into components, in the order of their first members.
pub fn components(heap: &mut Heap, mut open: Vec<OpenDisjunction>) -> Vec<Component> {
    Groups::with(heap, |heap, groups| {
        add_members(groups, heap, &open);
        count_links(groups, &mut open);

        let mut components = Vec::<Component>::new();
        // The index of each disjunction's component.
        let mut component_of = SmallVec::<[usize; 16]>::new();
        for (member, disjunction) in open.into_iter().enumerate() {
            let leader = groups.leader(member);
            if leader == member {
                component_of.push(components.len());
                components.push(Component { open: Vec::new(), unknowns: Vec::new() });
            } else {
                component_of.push(component_of[leader]);
            }
            components[component_of[member]].open.push(disjunction);
        }

        for claim in groups.claims() {
            components[component_of[claim.member()]].unknowns.push(claim.unknown);
        }
        components
    })
}

/// The same components as slices, in the same order. This allocates nothing: it sorts `open` so
/// that the members of each lie together.
#[inline]
pub(super) fn components_in_place<'o>(
    heap: &mut Heap,
    open: &'o mut [OpenDisjunction],
) -> impl Iterator<Item = &'o [OpenDisjunction]> + use<'o> {
    if open.len() > 1 {
        sort_by_component(heap, open);
    }
    open.chunk_by(|one, next| one.sort_key == next.sort_key)
}

fn sort_by_component(heap: &mut Heap, open: &mut [OpenDisjunction]) {
    Groups::with(heap, |heap, groups| {
        add_members(groups, heap, open);
        count_links(groups, open);
        for (member, disjunction) in open.iter_mut().enumerate() {
            disjunction.sort_key = groups.leader(member) as u32;
        }
    });
    open.sort_by_key(|disjunction| disjunction.sort_key);
}

/// Tells each disjunction its links. Those in the middle of a chain count one more, so that the
/// pivot is found there in whatever order the chain is listed.
#[inline]
fn count_links(groups: &mut Groups, open: &mut [OpenDisjunction]) {
    for (member, disjunction) in open.iter_mut().enumerate() {
        disjunction.links = groups.links(member);
    }
    if groups.meeting_count() > MAX_SHORT_CHAIN {
        favour_the_deepest(groups, open);
    }
}

fn favour_the_deepest(groups: &mut Groups, open: &mut [OpenDisjunction]) {
    let depths = groups.depths();
    let mut deepest_of_group = vec![0; open.len()];
    for (member, &depth) in depths.iter().enumerate() {
        let deepest = &mut deepest_of_group[groups.leader(member)];
        *deepest = depth.max(*deepest);
    }
    for (member, disjunction) in open.iter_mut().enumerate() {
        if depths[member] == deepest_of_group[groups.leader(member)] {
            disjunction.links = disjunction.links.saturating_add(1);
        }
    }
}

/// The variables and structures that some disjunctions can change.
pub(super) fn unknowns_of(heap: &mut Heap, open: &[OpenDisjunction]) -> Vec<Term> {
    Groups::with(heap, |heap, groups| {
        add_members(groups, heap, open);
        groups.claims().iter().map(|claim| claim.unknown).collect()
    })
}

/// Adds the arguments of each disjunction as one member.
#[inline]
pub(super) fn add_members(groups: &mut Groups, heap: &Heap, open: &[OpenDisjunction]) {
    for disjunction in open {
        groups.add(heap, heap.arguments(disjunction.arguments));
    }
}

/// The position in a component of the disjunction to decide first, or `None` if it has only
/// waiting constraints. This is the middle one of those with the most links, which makes it the hub
/// of a star, or the middle of a chain.
pub(super) fn pivot(component: &[OpenDisjunction]) -> Option<usize> {
    let candidates = || (0..component.len()).filter(|&at| !component[at].is_waiting());
    let most_links = candidates().map(|at| component[at].links).max()?;
    let hubs = || candidates().filter(|&at| component[at].links == most_links);
    hubs().nth((hubs().count() - 1) / 2)
}
