//! The quick check (Kiefer, Krieger, Carroll and Malouf 1999): most unifications fail on two
//! different atoms near the top, so those atoms are packed into machine words and compared first.
//!
//! Their paths are chosen from a training run. Here each path gets its bits when a value is first
//! seen there. A signature made before a bit was given out says nothing about it, which can only
//! let a pair through to the unifier.

use rustc_hash::FxHashMap;

use crate::grammar::NonterminalId;
use crate::term::{Heap, Tag, Term};

/// A path with more values than this, such as one that holds words, tells no more of them apart.
const MAX_VALUES: usize = 64;

#[derive(Clone, Copy, Default)]
pub struct Signature {
    known: u128,
    bits: u128,
}

impl Signature {
    /// If not, the two categories do not unify.
    #[inline]
    pub fn may_unify(&self, other: &Signature) -> bool {
        (self.bits ^ other.bits) & self.known & other.known == 0
    }

    /// What the two agree on.
    pub fn common(self, other: Signature) -> Signature {
        Signature { known: self.known & other.known & !(self.bits ^ other.bits), bits: self.bits }
    }
}

/// The values that have been seen at one path.
#[derive(Default)]
struct Field {
    values: Vec<(Term, Signature)>,
    /// Where the binary digits of a value's number go, lowest first.
    places: Vec<u8>,
    /// The paths that go on from here, each by its argument's index or its feature, in order.
    below: Vec<(Term, Field)>,
}

/// The paths of one nonterminal.
#[derive(Default)]
struct Layout {
    arguments: Field,
    features: Field,
    bits_used: u8,
}

#[derive(Default)]
pub struct QuickCheck(FxHashMap<NonterminalId, Layout>);

impl QuickCheck {
    pub fn sign(
        &mut self,
        heap: &Heap,
        id: NonterminalId,
        arity: usize,
        category: Term,
    ) -> Signature {
        let Layout { arguments, features, bits_used } = self.0.entry(id).or_default();
        let structure = heap
            .arguments(category)
            .get(arity)
            .map_or(Term::NIL, |&structure| heap.dereference(structure));
        let mut signer = Signer { heap, bits_used, signature: Signature::default() };
        // The top level goes first, so that it gets its bits before they run out.
        for is_top in [true, false] {
            signer.add_parts(arguments, numbered(heap.arguments(category)).take(arity), is_top);
            signer.add_parts(features, heap.features(structure).iter().copied(), is_top);
        }
        signer.signature
    }
}

fn numbered(arguments: &[Term]) -> impl Iterator<Item = [Term; 2]> {
    arguments.iter().enumerate().map(|(index, &argument)| [Term::index(index), argument])
}

struct Signer<'a> {
    heap: &'a Heap,
    bits_used: &'a mut u8,
    signature: Signature,
}

impl Signer<'_> {
    /// Adds the values of some parts, which come in the order of their keys; or else what is in them.
    fn add_parts(
        &mut self,
        field: &mut Field,
        parts: impl Iterator<Item = [Term; 2]>,
        themselves: bool,
    ) {
        let (heap, mut at) = (self.heap, 0);
        for [key, value] in parts.filter(|part| themselves || !part[1].is_constant()) {
            let value = heap.dereference(value);
            if value.is(Tag::Variable) {
                continue;
            }
            at += field.below[at..].iter().take_while(|known| known.0 < key).count();
            if field.below.get(at).is_none_or(|known| known.0 != key) {
                field.below.insert(at, (key, Field::default()));
            }
            let below = &mut field.below[at].1;
            match value.tag() {
                Tag::Compound if themselves => self.add(below, heap.functor(value)),
                Tag::Structure if themselves => self.add(below, Term::new(Tag::Features, 0)),
                _ if themselves => self.add(below, value),
                Tag::Compound => self.add_arguments(below, value),
                _ => self.add_features(below, value),
            }
        }
    }

    fn add_arguments(&mut self, field: &mut Field, compound: Term) {
        self.add_parts(field, numbered(self.heap.arguments(compound)), true);
    }

    fn add_features(&mut self, field: &mut Field, structure: Term) {
        self.add_parts(field, self.heap.features(structure).iter().copied(), true);
    }

    #[inline]
    fn add(&mut self, field: &mut Field, value: Term) {
        let known = field.values.iter().find(|known| known.0 == value).map(|known| known.1);
        let own = known.unwrap_or_else(|| field.add_value(value, self.bits_used));
        self.signature.known |= own.known;
        self.signature.bits |= own.bits;
    }
}

impl Field {
    #[cold]
    fn add_value(&mut self, value: Term, bits_used: &mut u8) -> Signature {
        if self.values.len() == MAX_VALUES {
            return Signature::default();
        }
        self.values.push((value, Signature::default()));
        // The first value gets its bit at once, so that it can be told from the second.
        if (self.places.is_empty() || self.values.len() > 1 << self.places.len())
            && u32::from(*bits_used) < u128::BITS
        {
            self.places.push(*bits_used);
            *bits_used += 1;
        }
        let spread = |number: usize| {
            self.places
                .iter()
                .enumerate()
                .map(|(digit, &place)| ((number >> digit & 1) as u128) << place)
                .sum()
        };
        for (number, (_, signature)) in self.values.iter_mut().enumerate() {
            *signature = Signature { known: spread(usize::MAX), bits: spread(number) };
        }
        self.values[self.values.len() - 1].1
    }
}
