//! Grouping terms by the unknowns that they share.
//!
//! Each *member* is some terms. Two members are in one group if they have a variable or a
//! structure in common, directly or through other members. Of `f(X)`, `g(Y)`, `h(X, Z)` and `k(Z)`,
//! the second is alone and the other three form a group. Binding the terms of one group cannot
//! change those of another, which is how independent disjunctions are told apart.
//!
//! The method is union-find. The first member that has an unknown claims it, and each later member
//! that has it joins the claimant's group. This runs whenever a rule with disjunctions reads a
//! daughter, so it hashes nothing in the usual case, and the heap keeps its tables between uses.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Heap, Tag, Term};
use crate::text::thresholds;

/// An unknown, with the first member that has it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Claim {
    pub unknown: Term,
    member: u32,
}

impl Claim {
    #[inline]
    pub fn member(self) -> usize {
        self.member as usize
    }
}

/// Members, numbered from 0 in the order of [`Groups::add`], and the groups that they form.
#[derive(Default)]
pub struct Groups {
    /// The unknowns, in the order in which they were met.
    claims: Vec<Claim>,
    /// For each address of the heap, an index into `claims`. It counts only if that claim is for
    /// the same address, so this table is never cleared (Briggs and Torczon's sparse set).
    claim_at: Vec<u32>,
    /// For each member, an earlier one of its group, or itself if it is the first.
    parents: Vec<u32>,
    /// For each member, how often it has met another at an unknown.
    links: Vec<u16>,
    /// The pairs of members that have met at an unknown.
    meetings: Vec<[u32; 2]>,

    // The state of the walk through the latest member.
    compounds_entered: usize,
    remembered: FxHashSet<Term>,
    too_deep: Vec<Term>,
}

impl Groups {
    /// Lends the heap's tables to `work`, with no members in them.
    #[inline]
    pub fn with<T>(heap: &mut Heap, work: impl FnOnce(&Heap, &mut Groups) -> T) -> T {
        let mut groups = heap.groups.take().unwrap_or_default();
        groups.claims.clear();
        groups.parents.clear();
        groups.links.clear();
        groups.meetings.clear();
        if groups.claim_at.len() < heap.size() {
            groups.claim_at.resize(heap.size(), 0);
        }

        let result = work(heap, &mut groups);
        heap.groups = Some(groups);
        result
    }

    /// Adds the next member.
    #[inline]
    pub fn add(&mut self, heap: &Heap, terms: &[Term]) {
        let member = self.parents.len() as u32;
        self.parents.push(member);
        self.links.push(0);

        // Most members are a single variable.
        if let &[only] = terms
            && let only = heap.dereference(only)
            && only.is(Tag::Variable)
        {
            self.claim(only, member);
        } else {
            self.claim_all(heap, terms, member);
        }
    }

    /// The first member of the group that `member` is in.
    #[inline]
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            // Pointing to the grandparent halves the path for the next search.
            let grandparent = self.parents[self.parents[member] as usize];
            self.parents[member] = grandparent;
            member = grandparent as usize;
        }
        member
    }

    /// How often a member has met another at an unknown. The hub of a star has the most links.
    #[inline]
    pub fn links(&self, member: usize) -> u16 {
        self.links[member]
    }

    /// For each member, the round in which it goes if those that meet only one other are taken away
    /// again and again. The middle of a chain goes last, and a member on a cycle never does.
    pub fn depths(&mut self) -> Vec<u32> {
        self.meetings.sort_unstable();
        self.meetings.dedup();
        let mut degrees = vec![0; self.parents.len()];
        // When a member has one neighbour left, this is that neighbour.
        let mut neighbours_xor = vec![0; self.parents.len()];
        for &[one, other] in &self.meetings {
            for (member, neighbour) in [(one, other), (other, one)] {
                degrees[member as usize] += 1;
                neighbours_xor[member as usize] ^= neighbour as usize;
            }
        }

        let mut depths: Vec<u32> =
            degrees.iter().map(|&n| if n > 1 { u32::MAX } else { 0 }).collect();
        let mut ends: VecDeque<usize> = (0..depths.len()).filter(|&at| degrees[at] == 1).collect();
        while let Some(end) = ends.pop_front() {
            if degrees[end] == 0 {
                continue;
            }
            let neighbour = neighbours_xor[end];
            neighbours_xor[neighbour] ^= end;
            degrees[neighbour] -= 1;
            if degrees[neighbour] == 1 {
                depths[neighbour] = depths[end] + 1;
                ends.push_back(neighbour);
            }
        }
        depths
    }

    /// How often two members have met at an unknown, in all.
    #[inline]
    pub fn meeting_count(&self) -> usize {
        self.meetings.len()
    }

    /// The unknowns of all members, in the order in which they were met.
    #[inline]
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// The position of a dereferenced term among the unknowns of member 0, if it is one of them.
    #[inline]
    pub fn position_in_first(&self, term: Term) -> Option<u32> {
        let position = *self.claim_at.get(term.payload())?;
        let claim = *self.claims.get(position as usize)?;
        (claim == Claim { unknown: term, member: 0 }).then_some(position)
    }

    fn claim_all(&mut self, heap: &Heap, terms: &[Term], member: u32) {
        self.walk(heap, terms, member, 0);
        while let Some(term) = self.too_deep.pop() {
            self.walk(heap, &[term], member, 0);
        }

        if self.compounds_entered > thresholds().compounds_grouped_blindly {
            self.remembered = FxHashSet::default();
        }
        self.compounds_entered = 0;
    }

    fn walk(&mut self, heap: &Heap, cells: &[Term], member: u32, depth: usize) {
        if depth == thresholds().grouping_depth {
            self.too_deep.extend(cells);
            return;
        }
        for &cell in cells.iter().filter(|cell| cell.is_pointer()) {
            let term = heap.dereference(cell);
            let looks_inside = match term.tag() {
                Tag::Variable => {
                    self.claim(term, member);
                    false
                }
                // All that is inside a claimed structure has been claimed with it.
                Tag::Structure => self.claim(term, member),
                Tag::Compound if !heap.is_known_ground(term) => self.enter(term),
                _ => false,
            };
            if looks_inside {
                self.walk(heap, heap.cells_inside(term), member, depth + 1);
            }
        }
    }

    /// Notes a visit to a compound. Gives `false` if this walk is known to have been there.
    #[inline]
    fn enter(&mut self, compound: Term) -> bool {
        self.compounds_entered += 1;
        if self.compounds_entered <= thresholds().compounds_grouped_blindly {
            return true;
        }
        self.remembered.insert(compound)
    }

    /// Notes that the latest member has an unknown. Gives `true` if it had not been met before.
    #[inline]
    fn claim(&mut self, unknown: Term, member: u32) -> bool {
        let position = &mut self.claim_at[unknown.payload()];
        match self.claims.get(*position as usize) {
            Some(&earlier) if earlier.unknown == unknown => {
                if earlier.member != member {
                    self.join(earlier.member(), member as usize);
                }
                false
            }
            _ => {
                *position = self.claims.len() as u32;
                self.claims.push(Claim { unknown, member });
                true
            }
        }
    }

    /// Merges the groups of two members that have met at an unknown.
    #[inline]
    fn join(&mut self, earlier: usize, latest: usize) {
        for member in [earlier, latest] {
            self.links[member] = self.links[member].saturating_add(1);
        }
        self.meetings.push([earlier as u32, latest as u32]);
        if self.parents[latest] as usize != earlier {
            let ours = self.leader(latest);
            let theirs = self.leader(earlier);
            self.parents[ours.max(theirs)] = ours.min(theirs) as u32;
        }
    }
}
