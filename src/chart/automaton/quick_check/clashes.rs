//! The part of the quick check that is learnt from the clashes that parsing meets.
//!
//! In a grammar with types, the values that tell two categories apart lie deep, and
//! only a few of thousands of paths matter. So the first pairs that pass the quick check are searched
//! for a clash, and each clash that is found becomes a *test* with a bit of its own. A test is a
//! path and a value. Its bit is set if what a category has there is at least as specific as the
//! value, is clear if it clashes with the value, and is unknown otherwise.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Signature;
use crate::term::types::{TypeId, Types};
use crate::term::{Heap, Tag, Term, sym};

/// The most pairs of values that one search for a clash looks at.
const MAX_SEARCHED_PAIRS: usize = 1000;

/// The tests at one path, and the longer paths that have any.
#[derive(Default)]
pub struct Tests {
    own: Vec<Test>,
    /// Each with the index of an argument, or the key of a feature.
    below: Vec<(Term, Tests)>,
}

struct Test {
    value: Value,
    bit: u8,
}

/// All that a test sees of a term.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Type(TypeId),
    /// A constant, or the functor of a compound.
    Plain(Term),
}

/// Where two terms clash, and the value of one that rules out the other.
pub struct Clash {
    path: SmallVec<[Term; 8]>,
    value: Value,
}

impl Tests {
    /// Adds the test that sees a clash. Returns `false` if it is there already.
    pub fn add(&mut self, Clash { path, value }: Clash, bit: u8) -> bool {
        let mut tests = self;
        for key in path {
            let index = tests.below.iter().position(|(known, _)| *known == key);
            let index = index.unwrap_or_else(|| {
                tests.below.push((key, Tests::default()));
                tests.below.len() - 1
            });
            tests = &mut tests.below[index].1;
        }
        let is_new = tests.own.iter().all(|test| test.value != value);
        if is_new {
            tests.own.push(Test { value, bit });
        }
        is_new
    }

    /// Adds the results for a dereferenced term to a signature.
    pub fn apply(&self, heap: &Heap, term: Term, signature: &mut Signature) {
        if !self.own.is_empty()
            && let Some(found) = Value::of(heap, term)
        {
            for test in &self.own {
                if let Some(is_set) = test.value.covers(found, heap) {
                    signature.known |= 1 << test.bit;
                    signature.bits |= u128::from(is_set) << test.bit;
                }
            }
        }
        for (key, tests) in &self.below {
            if let Some(part) = part(heap, term, *key) {
                tests.apply(heap, part, signature);
            }
        }
    }
}

impl Value {
    fn of(heap: &Heap, term: Term) -> Option<Value> {
        if let Some(id) = heap.type_of(term) {
            Some(Value::Type(id))
        } else if term.is_constant() {
            Some(Value::Plain(term))
        } else {
            Some(Value::Plain(heap.functor(plain_compound(heap, term)?)))
        }
    }

    /// `true` if `found` is at least as specific as this, and `false` if the two clash.
    #[inline]
    fn covers(self, found: Value, heap: &Heap) -> Option<bool> {
        match (self, found, heap.types()) {
            (Value::Plain(own), Value::Plain(found), _) => Some(own == found),
            (Value::Type(own), Value::Type(found), Some(types)) => {
                let common = types.hierarchy.meet(own, found);
                common.map_or(Some(false), |common| (common == found).then_some(true))
            }
            _ => None,
        }
    }
}

/// The term, if it is a compound that reduction cannot change.
fn plain_compound(heap: &Heap, term: Term) -> Option<Term> {
    let is_plain = term.is(Tag::Compound) && heap.destructure::<1>(term, sym::LAMBDA).is_none();
    is_plain.then_some(term)
}

/// The dereferenced argument or value that a key selects in a dereferenced term.
#[inline]
fn part(heap: &Heap, term: Term, key: Term) -> Option<Term> {
    if key.is(Tag::Atom) {
        return heap.feature(term, key.symbol());
    }
    let argument = heap.arguments(plain_compound(heap, term)?).get(key.value() as usize)?;
    Some(heap.dereference(*argument))
}

/// The clash nearest to the top of two dereferenced terms that shows without unifying them.
pub fn first_clash(heap: &Heap, left: Term, right: Term) -> Option<Clash> {
    let mut pairs = VecDeque::from([(left, right, SmallVec::new())]);
    for _ in 0..MAX_SEARCHED_PAIRS {
        let (left, right, path) = pairs.pop_front()?;
        if let (Some(value), Some(other)) = (Value::of(heap, left), Value::of(heap, right))
            && value.covers(other, heap) == Some(false)
        {
            let value = match (value, other, heap.types()) {
                (Value::Type(id), Value::Type(other), Some(types)) => {
                    Value::Type(most_general_clashing(types, id, other))
                }
                _ => value,
            };
            return Some(Clash { path, value });
        }

        let features = heap.features(left).iter().map(|&[key, _]| key);
        let keys = features.chain((0..heap.arguments(left).len()).map(Term::index));
        for key in keys.filter(|key| !key.is(Tag::Atom) || key.symbol() != sym::NAME) {
            if let (Some(left), Some(right)) = (part(heap, left, key), part(heap, right, key)) {
                let mut path = path.clone();
                path.push(key);
                pairs.push_back((left, right, path));
            }
        }
    }
    None
}

/// A type at or above `id` that still clashes with `other`, and below no further such type.
fn most_general_clashing(types: &Types, id: TypeId, other: TypeId) -> TypeId {
    let hierarchy = &types.hierarchy;
    let clashes =
        |&above: &TypeId| hierarchy.subsumes(above, id) && hierarchy.meet(above, other).is_none();
    hierarchy.ids().find(clashes).unwrap_or(id)
}
