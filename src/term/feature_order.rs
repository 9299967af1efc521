//! The order of a structure's features, which is that of their names.
//!
//! Unification, copying and every other walk meet the features in this order. So the first clash,
//! the ages of variables and the order in which goals wake never depend on the numbers that the
//! names happen to have.
//!
//! Comparing two names at each step of a merge would be slow. The cell that names a feature is
//! therefore a *key*: an atom's cell that has the first bits of the name above the symbol's number.
//! Only keys that agree in those bits need their names looked up. A key is no term, and does not
//! equal the atom of its name, which is `Term::atom(key.symbol())`.

use std::cmp::Ordering;

use super::{Symbol, Tag, Term};

/// The bits of a payload that a symbol's number leaves free.
const PREFIX_BITS: u32 = Term::PAYLOAD_BITS - u32::BITS;

impl Term {
    /// The cell that stands for a feature of this name in a structure.
    #[inline]
    pub fn key(name: Symbol) -> Term {
        let start = match *name.text().as_bytes() {
            [first, second, third, fourth, ..] => [first, second, third, fourth],
            [first, second, third] => [first, second, third, 0],
            [first, second] => [first, second, 0, 0],
            [first] => [first, 0, 0, 0],
            [] => [0; 4],
        };
        let prefix = u32::from_be_bytes(start) >> (u32::BITS - PREFIX_BITS);
        Term::from_bits(Tag::Atom, u64::from(prefix) << u32::BITS | u64::from(name.0))
    }

    /// Whether this key comes before another. Two indices can be compared in this way too.
    #[inline(always)]
    pub fn precedes(self, other: Term) -> bool {
        // A loop that skips the keys before `other` needs only the first of these comparisons.
        let first_with_prefix = Term::from_bits(Tag::Variable, other.prefix() << u32::BITS);
        if self < first_with_prefix {
            return true;
        }
        if self == other || self.prefix() != other.prefix() {
            return false;
        }
        if self.is(Tag::Atom) { self.precedes_by_name(other) } else { self < other }
    }

    /// Whether a cell is a key. That of the empty name is taken for an atom.
    #[inline]
    pub(super) fn is_key(self) -> bool {
        self.is(Tag::Atom) && self.prefix() != 0
    }

    /// The order of two keys.
    #[inline]
    pub(super) fn compare_keys(self, other: Term) -> Ordering {
        self.prefix().cmp(&other.prefix()).then_with(|| self.symbol().cmp(&other.symbol()))
    }

    #[inline(always)]
    fn prefix(self) -> u64 {
        self.payload_bits() >> u32::BITS
    }

    #[cold]
    fn precedes_by_name(self, other: Term) -> bool {
        self.symbol() < other.symbol()
    }
}

#[cfg(test)]
mod tests {
    use super::{Symbol, Term};

    #[test]
    fn keys_are_in_the_order_of_their_names() {
        let names = ["活用形", "活用型", "subj", "subcat", "sub", "agr2", "agr1", "a", "Z", ""];
        let keys = names.map(|name| Term::key(Symbol::new(name)));
        for (one, one_key) in names.iter().zip(keys) {
            assert_eq!(one_key.symbol().name(), *one);
            for (other, other_key) in names.iter().zip(keys) {
                assert_eq!(one_key.precedes(other_key), one < other, "{one} and {other}");
                assert_eq!(one_key.compare_keys(other_key), one.cmp(other));
            }
        }
    }
}
