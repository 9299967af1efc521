//! What it costs to go on past a constraint that fails.
//!
//! A feature that rules mostly share or pass up, such as number or verb form, is *pliable*. A word
//! in the wrong form gets several of these wrong at once, so all that clash in one step cost 1
//! together. A feature by which rules select, such as a bar level or a verb's frame, is *rigid*: it
//! tells what kind of phrase something is, and each clash there costs 2.
//!
//! So `she sleep`, which is wrong in person and in number, costs 1. An intransitive verb with an
//! object costs 2, and so does a goal that fails.

use std::ops::Add;

/// The cost of one step of a rule, or of a whole phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u8);

impl Cost {
    pub const FREE: Cost = Cost(0);
    pub const RIGID: Cost = Cost(2);
    /// Enough for a step to get past several goals that fail.
    pub const GENEROUS: Cost = Cost(16);
    /// More than any allowance: the cost of what is never forgiven.
    pub const TOO_MUCH: Cost = Cost(100);

    /// The total costs within which misses are looked for, one after another.
    pub fn allowances() -> impl Iterator<Item = Cost> {
        (1..=4).map(Cost)
    }

    /// The cost of one step, with a pliable clash. Within a step only such a clash makes the cost
    /// odd, so setting the lowest bit charges for all of them once.
    #[must_use]
    pub fn with_pliable_clash(self) -> Cost {
        Cost(self.0 | 1)
    }

    /// The cost of one step, with one more rigid clash.
    #[must_use]
    pub fn with_rigid_clash(self) -> Cost {
        self + Cost::RIGID
    }

    pub fn is_free(self) -> bool {
        self == Cost::FREE
    }

    /// What is left of this allowance after `spent`, or `None` if it is overdrawn.
    pub fn left_after(self, spent: Cost) -> Option<Cost> {
        self.0.checked_sub(spent.0).map(Cost)
    }

    /// Its position among all costs, from the cheapest.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost(self.0.saturating_add(other.0))
    }
}

#[cfg(test)]
mod tests {
    use super::Cost;

    #[test]
    fn pliable_clashes_of_one_step_are_charged_once_and_rigid_ones_each() {
        let pliable = Cost::FREE.with_pliable_clash().with_pliable_clash();
        assert_eq!(pliable.index(), 1);
        assert_eq!(pliable.with_rigid_clash().with_pliable_clash().with_rigid_clash().index(), 5);
        assert_eq!((pliable + pliable).index(), 2);
    }
}
