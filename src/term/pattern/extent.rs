//! The pointers of a pattern, which hold both ends of the part that they point to.
//!
//! On the heap, a `Compound` or `Structure` cell has the address of a header. In a pattern it also
//! has the address at which the part ends, with everything that is nested in it. Any part can then
//! be built by copying one run of cells. The two addresses take half of the payload each, so a
//! pattern can have 2³⁰ - 1 cells.

use std::ops::Range;

use crate::term::{Tag, Term};

const ADDRESS_BITS: u32 = Term::PAYLOAD_BITS / 2;
const ADDRESS_MASK: u64 = (1 << ADDRESS_BITS) - 1;

/// The cells that a compound or a structure takes up in its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extent {
    /// The address of the header.
    pub start: usize,
    /// The address after the last cell.
    pub end: usize,
}

impl Extent {
    /// Unpacks a `Compound` or `Structure` cell of a pattern.
    #[inline]
    pub fn of(pointer: Term) -> Extent {
        let bits = pointer.payload_bits();
        Extent { start: (bits & ADDRESS_MASK) as usize, end: (bits >> ADDRESS_BITS) as usize }
    }

    /// Packs the extent into a cell with this tag.
    #[inline]
    pub fn pointer(self, tag: Tag) -> Term {
        Term::from_bits(tag, (self.end as u64) << ADDRESS_BITS | self.start as u64)
    }

    #[inline]
    pub fn addresses(self) -> Range<usize> {
        self.start..self.end
    }
}

#[cfg(test)]
mod tests {
    use super::{ADDRESS_MASK, Extent, Tag};

    #[test]
    fn both_ends_survive_packing() {
        let extremes = [0, 1, 4, ADDRESS_MASK as usize];
        for start in extremes {
            for end in extremes {
                let pointer = Extent { start, end }.pointer(Tag::Structure);
                assert_eq!(pointer.tag(), Tag::Structure);
                assert_eq!(Extent::of(pointer), Extent { start, end });
            }
        }
    }
}
