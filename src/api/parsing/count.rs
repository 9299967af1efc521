//! How many parses or readings there are.

use std::fmt;

use crate::forest;

/// A number of parses or readings: exact at any size, or infinite. It displays as digits or as
/// `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(forest::Count);

impl Count {
    /// The number, or `None` if it is infinite or does not fit.
    pub fn to_usize(&self) -> Option<usize> {
        self.0.to_usize()
    }

    /// Whether there are none.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether a cycle of rules gives parses without end.
    pub fn is_infinite(&self) -> bool {
        self.0 == forest::Count::Infinite
    }

    pub(crate) fn from_inner(count: forest::Count) -> Count {
        Count(count)
    }
}

impl From<usize> for Count {
    fn from(count: usize) -> Count {
        Count(forest::Count::Finite(count.into()))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
