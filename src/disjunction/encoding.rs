//! Open disjunctions as a term, so that they can be stored or interned along with the terms whose
//! variables they share.
//!
//! No disjunctions at all are `[]`. Otherwise the term is one flat compound, since that is the
//! quickest to copy. Each disjunction has a run of its arguments:
//!
//! ```text
//! '$or'(Head, Head, Argument..., Word..., ...)
//!       |     |                  the later words of its dead set
//!       |     the first word of its dead set, and the number of later ones
//!       its id, and the number of its arguments
//! ```

use super::open::DeadSet;
use super::{DisjunctionId, OpenDisjunction};
use crate::term::{Heap, Tag, Term, sym};

/// The number of [`Head`]s with which each run starts.
const HEADS: usize = 2;

/// A 32-bit word and the length of a run of cells, packed into one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Head {
    word: u32,
    /// This is at most [`Term::MAX_ARITY`], so it fits the rest of the payload.
    length: usize,
}

impl Head {
    #[inline]
    fn pack(self) -> Term {
        Term::from_bits(Tag::Integer, (self.length as u64) << u32::BITS | u64::from(self.word))
    }

    #[inline]
    fn unpack(cell: Term) -> Head {
        let bits = cell.payload_bits();
        Head { word: bits as u32, length: (bits >> u32::BITS) as usize }
    }
}

/// Builds the term for a list of open disjunctions that is not empty.
pub(super) fn encode(heap: &mut Heap, open: &[OpenDisjunction]) -> Term {
    let run_length = |open: &OpenDisjunction| {
        HEADS + heap.arguments(open.arguments).len() + open.dead.more_words().len()
    };
    let arity = open.iter().map(run_length).sum();
    let term = heap.open_compound(Term::functor(sym::OPEN, arity));

    for open in open {
        let argument_count = heap.arguments(open.arguments).len();
        let more_words = open.dead.more_words();
        heap.push_argument(Head { word: open.disjunction.0, length: argument_count }.pack());
        heap.push_argument(Head { word: open.dead.first_word(), length: more_words.len() }.pack());
        for index in 0..argument_count {
            heap.push_argument(heap.argument(open.arguments, index));
        }
        for &word in more_words {
            heap.push_argument(Term::from_bits(Tag::Integer, word.into()));
        }
    }
    term
}

/// Adds the disjunctions of a dereferenced term that [`encode`] built, or of a copy of one.
pub(super) fn decode(heap: &mut Heap, term: Term, open: &mut Vec<OpenDisjunction>) {
    let arity = heap.arguments(term).len();
    let mut next = 0;
    while next < arity {
        let id = Head::unpack(heap.argument(term, next));
        let dead = Head::unpack(heap.argument(term, next + 1));
        let arguments = next + HEADS..next + HEADS + id.length;
        let more_words = arguments.end..arguments.end + dead.length;
        next = more_words.end;

        let compound = match id.length {
            0 => Term::atom(sym::OPEN),
            count => heap.open_compound(Term::functor(sym::OPEN, count)),
        };
        for index in arguments {
            heap.push_argument(heap.argument(term, index));
        }

        let more_words = more_words.map(|index| heap.argument(term, index).payload_bits() as u32);
        let mut decoded = OpenDisjunction::new(DisjunctionId(id.word), compound);
        decoded.dead = DeadSet::from_words(dead.word, more_words);
        open.push(decoded);
    }
}

#[cfg(test)]
mod tests {
    use super::{DisjunctionId, Head, Heap, OpenDisjunction, Term, decode, encode, sym};

    #[test]
    fn the_fields_of_a_head_do_not_overlap() {
        for word in [0, u32::MAX] {
            for length in [0, 1, Term::MAX_ARITY] {
                assert_eq!(Head::unpack(Head { word, length }.pack()), Head { word, length });
            }
        }
    }

    #[test]
    fn ids_arguments_and_dead_disjuncts_come_back() {
        let heap = &mut Heap::default();
        let parts = [heap.new_variable(), Term::NIL];
        let arguments = heap.new_compound(sym::OPEN, &parts);
        let dead = [0, 31, 32, 95, 200];
        let mut large = OpenDisjunction::new(DisjunctionId(u32::MAX - 1), arguments);
        for index in dead {
            large.dead.insert(index);
        }

        let term = encode(heap, &[large, OpenDisjunction::waiting(arguments)]);
        let mut open = Vec::new();
        decode(heap, term, &mut open);

        let [large, exclusion] = open.as_slice() else { panic!("{open:?}") };
        assert_eq!(large.disjunction, DisjunctionId(u32::MAX - 1));
        assert!((0..300).filter(|&index| !large.is_alive(index)).eq(dead));
        assert_eq!(large.dead.next_alive(31), 33);
        assert!(exclusion.is_waiting());
        assert_eq!(heap.arguments(exclusion.arguments), parts);
    }
}
