//! Which disjunctions depend on each other: those that can change a common variable or structure.
//!
//! This runs each time that a rule reads a daughter, so its tables are kept with the heap.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{DisjunctionId, OpenDisjunction};
use crate::term::{Heap, Tag, Term};

/// Terms are walked by recursion to this depth; what lies deeper waits in a list.
const MAX_DEPTH: usize = 32;
/// After this many compounds a walk starts to remember them, since shared subterms can make a
/// small term look exponentially large.
const STEPS_BEFORE_REMEMBERING: usize = 256;

/// Disjunctions that depend on each other and on no others.
pub struct Component {
    pub open: Vec<OpenDisjunction>,
    /// The variables and structures that they can change.
    pub places: Vec<Term>,
}

/// Groups disjunctions into components, in the order of their first members.
pub fn components(heap: &mut Heap, open: Vec<OpenDisjunction>) -> Vec<Component> {
    heap.with_groups(|heap, members| {
        open.iter().for_each(|each| members.add(heap, heap.arguments(each.arguments)));
        let (mut groups, mut group_of) = (Vec::<Component>::new(), SmallVec::<[usize; 16]>::new());
        for (index, mut each) in open.into_iter().enumerate() {
            each.links = members.links[index];
            let first = members.first(index);
            if first == index {
                groups.push(Component { open: Vec::new(), places: Vec::new() });
            }
            group_of.push(if first == index { groups.len() - 1 } else { group_of[first] });
            groups[group_of[index]].open.push(each);
        }
        for &(place, owner) in &members.places {
            groups[group_of[owner as usize]].places.push(place);
        }
        groups
    })
}

/// The same components without their places, by sorting each one's members together.
#[inline]
pub(crate) fn independent<'o>(
    heap: &mut Heap,
    open: &'o mut [OpenDisjunction],
) -> impl Iterator<Item = &'o [OpenDisjunction]> + use<'o> {
    if open.len() > 1 {
        heap.with_groups(|heap, members| {
            open.iter().for_each(|each| members.add(heap, heap.arguments(each.arguments)));
            for (index, each) in open.iter_mut().enumerate() {
                (each.key, each.links) = (members.first(index) as u32, members.links[index]);
            }
        });
        open.sort_by_key(|each| each.key);
    }
    open.chunk_by(|one, next| one.key == next.key)
}

/// The position in a component of the disjunction to decide first, so that the others fall apart:
/// the hub of a star, or the middle of a chain. `None` if there are only exclusions.
pub(crate) fn pivot(group: &[OpenDisjunction]) -> Option<usize> {
    let choices =
        || (0..group.len()).filter(|&at| group[at].disjunction != DisjunctionId::EXCLUSION);
    let most = choices().map(|at| group[at].links).max()?;
    let hubs = || choices().filter(|&at| group[at].links == most);
    hubs().nth((hubs().count() - 1) / 2)
}

/// A union-find over members, each of which is some terms.
#[derive(Default)]
pub(crate) struct Groups {
    /// In the order in which they were met, each with the first member that has it.
    places: Vec<(Term, u32)>,
    /// For each address, the number of its place. It counts only if `places` agrees, so it is never
    /// cleared (Briggs and Torczon's sparse set).
    numbers: Vec<u32>,
    /// For each member, itself or an earlier one of its group.
    leaders: Vec<u32>,
    /// For each member, how often it has met another at a place.
    links: Vec<u16>,
    /// Of the walk through the latest member.
    steps: usize,
    compounds: FxHashSet<Term>,
    too_deep: Vec<Term>,
}

impl Heap {
    /// Lends `work` groups without members.
    #[inline]
    pub(crate) fn with_groups<T>(&mut self, work: impl FnOnce(&Heap, &mut Groups) -> T) -> T {
        let mut groups = self.groups.take().unwrap_or_default();
        groups.places.clear();
        groups.leaders.clear();
        groups.links.clear();
        if groups.numbers.len() < self.size() {
            groups.numbers.resize(self.size(), 0);
        }
        let result = work(self, &mut groups);
        self.groups = Some(groups);
        result
    }
}

impl Groups {
    /// Adds the next member.
    #[inline]
    pub fn add(&mut self, heap: &Heap, roots: &[Term]) {
        let member = self.leaders.len() as u32;
        self.leaders.push(member);
        self.links.push(0);
        if let &[only] = roots
            && let only = heap.dereference(only)
            && only.is(Tag::Variable)
        {
            self.claim(only, member);
        } else {
            self.add_terms(heap, roots, member);
        }
    }

    fn add_terms(&mut self, heap: &Heap, roots: &[Term], member: u32) {
        self.walk(heap, roots, member, 0);
        while let Some(term) = self.too_deep.pop() {
            self.walk(heap, &[term], member, 0);
        }
        if std::mem::take(&mut self.steps) > STEPS_BEFORE_REMEMBERING {
            self.compounds = FxHashSet::default();
        }
    }

    fn walk(&mut self, heap: &Heap, cells: &[Term], member: u32, depth: usize) {
        if depth == MAX_DEPTH {
            return self.too_deep.extend(cells);
        }
        for &cell in cells.iter().filter(|cell| cell.is_pointer()) {
            let term = heap.dereference(cell);
            if term.is(Tag::Variable) {
                self.claim(term, member);
            } else if term.is(Tag::Structure) {
                if self.claim(term, member) {
                    self.walk(heap, heap.features(term).as_flattened(), member, depth + 1);
                }
            } else if term.is(Tag::Compound)
                && !heap.cells[term.payload()].known_ground()
                && self.enters(term)
            {
                self.walk(heap, heap.arguments(term), member, depth + 1);
            }
        }
    }

    #[inline]
    fn enters(&mut self, compound: Term) -> bool {
        self.steps += 1;
        self.steps <= STEPS_BEFORE_REMEMBERING || self.compounds.insert(compound)
    }

    /// Gives a place to the latest member, and tells whether that is the first to have it.
    #[inline]
    fn claim(&mut self, place: Term, member: u32) -> bool {
        let number = &mut self.numbers[place.payload()];
        match self.places.get(*number as usize) {
            Some(&(known, owner)) if known == place => {
                if owner != member {
                    self.join(owner as usize, member as usize);
                }
                false
            }
            _ => {
                *number = self.places.len() as u32;
                self.places.push((place, member));
                true
            }
        }
    }

    #[inline]
    fn join(&mut self, earlier: usize, latest: usize) {
        for member in [earlier, latest] {
            self.links[member] = self.links[member].saturating_add(1);
        }
        if self.leaders[latest] as usize != earlier {
            let (ours, theirs) = (self.first(latest), self.first(earlier));
            self.leaders[ours.max(theirs)] = ours.min(theirs) as u32;
        }
    }

    /// The first member of a member's group.
    #[inline]
    pub fn first(&mut self, mut member: usize) -> usize {
        while self.leaders[member] as usize != member {
            self.leaders[member] = self.leaders[self.leaders[member] as usize];
            member = self.leaders[member] as usize;
        }
        member
    }

    /// A resolved place's number, from left to right, if the very first member has it.
    #[inline]
    pub fn number_in_first(&self, place: Term) -> Option<u32> {
        let number = *self.numbers.get(place.payload())?;
        (self.places.get(number as usize) == Some(&(place, 0))).then_some(number)
    }
}
