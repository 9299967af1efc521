//! Counts parses exactly, without listing them.
//!
//! A node has as many derivations as its edges have together, and an edge has the product of its
//! tails' counts. Counts grow exponentially with the length of the sentence, so they may need any
//! number of digits. But only a node whose count overflows a machine word pays for a big number.

use std::fmt;

use num_bigint::BigUint;

/// A number of parses or readings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    Finite(BigUint),
    /// The forest has a cycle, which a parse may go round any number of times.
    Infinite,
}

impl Count {
    pub fn is_zero(&self) -> bool {
        self.to_usize() == Some(0)
    }

    /// The count, if it is finite and fits.
    pub fn to_usize(&self) -> Option<usize> {
        match self {
            Count::Finite(count) => count.try_into().ok(),
            Count::Infinite => None,
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(count) => count.fmt(out),
            Count::Infinite => out.write_str("infinite"),
        }
    }
}

/// In [`Counter::small`], says that the count is in [`Counter::big`].
const BIG: u64 = u64::MAX;

/// The counts of the nodes so far, by their indexes.
pub(super) struct Counter {
    small: Vec<u64>,
    /// It reaches only as far as the last node that needs it.
    big: Vec<BigUint>,
}

impl Counter {
    pub fn with_capacity(node_count: usize) -> Counter {
        Counter { small: Vec::with_capacity(node_count), big: Vec::new() }
    }

    /// Counts the next node. Each of its `edges` is given as a multiplier, where `None` stands for
    /// 1, and the indexes of its tails.
    #[inline]
    pub fn add_node<'a, Tails: Iterator<Item = usize>>(
        &mut self,
        edges: impl Iterator<Item = (Option<&'a BigUint>, Tails)> + Clone,
    ) {
        let count = self.small_sum(edges.clone()).unwrap_or(BIG);
        if count == BIG {
            let sum = edges.map(|(multiplier, tails)| self.big_product(multiplier, tails)).sum();
            self.big.resize(self.small.len(), BigUint::ZERO);
            self.big.push(sum);
        }
        self.small.push(count);
    }

    /// The count of the last node, or 0 if there is none.
    pub fn finish(mut self) -> Count {
        Count::Finite(match self.small.last() {
            None => BigUint::ZERO,
            Some(&BIG) => self.big.pop().unwrap_or_default(),
            Some(&count) => count.into(),
        })
    }

    /// Returns `None` on overflow. A big tail needs no check: it overflows, or gives [`BIG`] again.
    #[inline]
    fn small_sum<'a, Tails: Iterator<Item = usize>>(
        &self,
        edges: impl Iterator<Item = (Option<&'a BigUint>, Tails)>,
    ) -> Option<u64> {
        let mut sum: u64 = 0;
        for (multiplier, tails) in edges {
            let mut product: u64 = multiplier.map_or(Some(1), |times| times.try_into().ok())?;
            for tail in tails {
                product = product.checked_mul(self.small[tail])?;
            }
            sum = sum.checked_add(product)?;
        }
        Some(sum)
    }

    fn big_product(
        &self,
        multiplier: Option<&BigUint>,
        tails: impl Iterator<Item = usize>,
    ) -> BigUint {
        let mut product = multiplier.cloned().unwrap_or_else(|| BigUint::from(1u8));
        for tail in tails {
            product = match self.small[tail] {
                BIG => product * &self.big[tail],
                small => product * small,
            };
        }
        product
    }
}
