//! Choosing the next item of an `any_order`.
//!
//! A [`Step::Pick`](crate::grammar::Step::Pick) stands before the first item and after each. The
//! items that have been taken are a set in one of the rule's slots, so the chart has a dotted rule
//! for each subset that it meets, and none for each permutation.
//!
//! At a pick, the rule forks into each remaining item, which then has to read something. It also
//! tries to *close* the group: to go through all the remaining items in their written order,
//! without reading anything.

use super::Progress;
use crate::grammar::{AnyOrder, AnyOrderItem, Pc};
use crate::term::Term;

/// Some of the items of one group, by their indexes.
#[derive(Clone, Copy)]
struct ItemSet(i64);

impl ItemSet {
    /// The items that a rule has taken. Outside the group, its slot has no value.
    fn taken(group: &AnyOrder, progress: &Progress) -> ItemSet {
        let value = progress.slots[group.taken_slot];
        ItemSet(if value == Term::UNSET { 0 } else { value.value() })
    }

    fn contains(self, index: usize) -> bool {
        self.0 & (1 << index) != 0
    }

    /// The items of a group that are not in this set, with their indexes.
    fn remaining(self, group: &AnyOrder) -> impl Iterator<Item = (usize, &AnyOrderItem)> {
        group.items.iter().enumerate().filter(move |&(index, _)| !self.contains(index))
    }
}

impl Progress {
    /// Leaves the item that ends at this pick. It is `false` if that item had to read something,
    /// and has not.
    pub(super) fn leave_item(&mut self, group: &AnyOrder) -> bool {
        for &slot in &group.local_slots {
            self.slots[slot] = Term::UNSET;
        }
        let has_read = !self.rounds.contains(&group.first_pick);
        has_read || self.pc == group.first_pick || self.is_silent()
    }

    /// A copy of the rule at the start of each item that may read next.
    pub(super) fn next_items(&self, group: &AnyOrder) -> Vec<Progress> {
        let mut branches = Vec::new();
        if self.is_silent() {
            return branches;
        }
        let taken = ItemSet::taken(group, self);
        for (index, item) in taken.remaining(group) {
            if item.may_read && item.twin.is_none_or(|twin| taken.contains(twin)) {
                let mut branch = Progress { is_last: false, ..self.clone() };
                branch.rounds.push(group.first_pick);
                branch.take_item(group, index);
                branches.push(branch);
            }
        }
        branches
    }

    /// Goes on to the first remaining item, which must then read nothing, or else to the step after
    /// the group. It is `false` if some remaining item cannot be silent.
    pub(super) fn close(&mut self, group: &AnyOrder) -> bool {
        let taken = ItemSet::taken(group, self);
        if taken.remaining(group).any(|(_, item)| !item.may_be_silent) {
            return false;
        }

        let end = group.last_pick.next();
        if let Some((index, _)) = taken.remaining(group).next() {
            // A group around this one may be closing already.
            self.silent_until = self.silent_until.max(end);
            self.take_item(group, index);
            return true;
        }

        if self.silent_until == end {
            self.silent_until = Pc::default();
        }
        self.slots[group.taken_slot] = Term::UNSET;
        self.pc = end;
        true
    }

    /// Whether the rule stands in a group that is being closed.
    #[inline]
    pub(super) fn is_silent(&self) -> bool {
        self.pc < self.silent_until
    }

    fn take_item(&mut self, group: &AnyOrder, index: usize) {
        let ItemSet(taken) = ItemSet::taken(group, self);
        // The compiler allows no more items than a small integer has bits.
        self.slots[group.taken_slot] = Term::integer(taken | (1 << index)).unwrap_or(Term::UNSET);
        self.pc = group.items[index].start;
    }
}
