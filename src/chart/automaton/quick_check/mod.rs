//! The quick check, after Kiefer, Krieger, Carroll and Malouf (1999).
//!
//! Most unifications fail on two different atoms near the top of a category. So the values on the
//! top two levels are packed into the bits of a [`Signature`], and two signatures are compared in a
//! few instructions before the unifier is called.
//!
//! The paper chooses the paths to check in a training run. kakari has no such run: a path gets its
//! bits when values are first seen there. The first two values of `case`, say `nom` and `acc`, are
//! told apart by one bit, and a third value brings a second bit. A signature that was made before a
//! bit was given out says nothing about that bit, which can only let a pair through to the unifier.
//!
//! In a grammar with types, the bits go to the deeper paths at which values clash: see `clashes`.

mod clashes;

use rustc_hash::FxHashMap;

use crate::chart::workspace::Workspace;
use crate::grammar::NonterminalId;
use crate::term::{Heap, Tag, Term, sym};
use crate::text::thresholds;
use clashes::{Tests, first_clash};

/// A summary of the values in a category. The default says nothing, and passes every check.
#[derive(Clone, Copy, Default)]
pub struct Signature {
    /// The mask of the bits that say something.
    known: u128,
    bits: u128,
}

impl Signature {
    /// If this is `false`, the two categories do not unify.
    #[inline]
    pub fn may_unify(&self, other: &Signature) -> bool {
        (self.bits ^ other.bits) & self.known & other.known == 0
    }

    /// The signature that says only what these two agree on.
    pub fn common(self, other: Signature) -> Signature {
        Signature { known: self.known & other.known & !(self.bits ^ other.bits), bits: self.bits }
    }
}

/// Computes signatures. Only those of the same nonterminal can be compared.
#[derive(Default)]
pub struct QuickCheck {
    layouts: FxHashMap<NonterminalId, Layout>,
}

impl QuickCheck {
    /// The signature of a dereferenced category on the workspace's heap.
    pub fn signature(
        &mut self,
        workspace: &Workspace,
        id: NonterminalId,
        category: Term,
    ) -> Signature {
        let heap = &workspace.machine.heap;
        let arity = workspace.grammar.nonterminal(id).arity;
        let parts = heap.arguments(category);
        let arguments = &parts[..arity.min(parts.len())];
        let features = match parts.get(arity) {
            Some(&structure) => heap.features(heap.dereference(structure)),
            None => &[],
        };

        let layout = self.layouts.entry(id).or_default();
        let bits_used = &mut layout.bits_used;
        let mut builder = SignatureBuilder { heap, bits_used, signature: Signature::default() };
        if heap.types().is_none() {
            // The top level goes first, so that it gets its bits before they run out.
            for level in [Level::Own, Level::Below] {
                builder.add_parts(&mut layout.arguments, keyed_by_index(arguments), level);
                builder.add_parts(&mut layout.features, features.iter().copied(), level);
            }
        }
        layout.tests.apply(heap, category, &mut builder.signature);
        builder.signature
    }

    /// Whether a nonterminal's signatures have a bit to spare.
    pub fn has_room(&self, id: NonterminalId) -> bool {
        self.layouts.get(&id).is_none_or(|layout| u32::from(layout.bits_used) < u128::BITS)
    }

    /// Looks for a clash between two dereferenced categories. Returns whether it has found one that
    /// the signatures will show from now on.
    pub fn learn(&mut self, heap: &Heap, id: NonterminalId, wanted: Term, found: Term) -> bool {
        let Some(clash) = first_clash(heap, wanted, found).filter(|_| self.has_room(id)) else {
            return false;
        };
        let layout = self.layouts.entry(id).or_default();
        let is_new = layout.tests.add(clash, layout.bits_used);
        layout.bits_used += u8::from(is_new);
        is_new
    }
}

/// Which bits the paths of one nonterminal have been given.
#[derive(Default)]
struct Layout {
    arguments: Path,
    features: Path,
    tests: Tests,
    bits_used: u8,
}

/// One path into a category: the values that have been seen there, and the paths that go on from
/// it.
#[derive(Default)]
struct Path {
    /// The values in the order in which they were first seen. A value's code is its index here.
    values: Vec<CodedValue>,
    /// The bits of a signature that hold the binary digits of a code, lowest first.
    bit_positions: Vec<u8>,
    /// The longer paths, in the order of their keys.
    branches: Vec<Branch>,
}

struct CodedValue {
    value: Term,
    /// The value's code, spread over the path's bits.
    signature: Signature,
}

struct Branch {
    /// The index of an argument, or the name of a feature.
    key: Term,
    path: Path,
}

impl Path {
    /// The signature that says that this path has `value`.
    #[inline]
    fn signature_of(&mut self, value: Term, bits_used: &mut u8) -> Signature {
        match self.values.iter().find(|known| known.value == value) {
            Some(known) => known.signature,
            None => self.add_value(value, bits_used),
        }
    }

    #[cold]
    fn add_value(&mut self, value: Term, bits_used: &mut u8) -> Signature {
        let new_code = self.values.len();
        if new_code == thresholds().quick_check_values {
            return Signature::default();
        }
        self.values.push(CodedValue { value, signature: Signature::default() });

        // The first value gets a bit at once, so that it can be told from the second.
        let needs_bit = self.bit_positions.is_empty() || new_code >= 1 << self.bit_positions.len();
        if needs_bit && u32::from(*bits_used) < u128::BITS {
            self.bit_positions.push(*bits_used);
            *bits_used += 1;
        }

        let known = spread(usize::MAX, &self.bit_positions);
        for (code, coded) in self.values.iter_mut().enumerate() {
            coded.signature = Signature { known, bits: spread(code, &self.bit_positions) };
        }
        self.values[new_code].signature
    }
}

/// Puts the binary digits of `code`, lowest first, at `bit_positions`.
fn spread(code: usize, bit_positions: &[u8]) -> u128 {
    let mut bits = 0;
    for (digit, &position) in bit_positions.iter().enumerate() {
        bits |= (((code >> digit) & 1) as u128) << position;
    }
    bits
}

/// Pairs each argument with its index, as a structure pairs each value with its name.
fn keyed_by_index(arguments: &[Term]) -> impl Iterator<Item = [Term; 2]> {
    arguments.iter().enumerate().map(|(index, &argument)| [Term::index(index), argument])
}

/// Which values of some parts go into a signature.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    /// Those of the parts themselves.
    Own,
    /// Those of the parts' arguments and features.
    Below,
}

/// Builds the signature of one category.
struct SignatureBuilder<'a> {
    heap: &'a Heap,
    bits_used: &'a mut u8,
    signature: Signature,
}

impl SignatureBuilder<'_> {
    /// Adds the parts of the term at `path`. They are pairs of a key and a value, ordered by key.
    fn add_parts(&mut self, path: &mut Path, parts: impl Iterator<Item = [Term; 2]>, level: Level) {
        let heap = self.heap;
        let mut index = 0;
        for [key, value] in parts {
            if level == Level::Below && value.is_constant() {
                continue;
            }
            let value = heap.dereference(value);
            if value.is(Tag::Variable) {
                continue;
            }

            // The branches are in the same order as the parts, so the search goes on from the last.
            index +=
                path.branches[index..].iter().take_while(|branch| branch.key.precedes(key)).count();
            if path.branches.get(index).is_none_or(|branch| branch.key != key) {
                path.branches.insert(index, Branch { key, path: Path::default() });
            }
            let branch = &mut path.branches[index].path;
            match level {
                Level::Own => self.add_value(branch, value),
                Level::Below => self.add_parts_of(branch, value),
            }
        }
    }

    /// Adds the arguments or the features of the term at `path`.
    fn add_parts_of(&mut self, path: &mut Path, term: Term) {
        let heap = self.heap;
        if heap.destructure::<1>(term, sym::LAMBDA).is_some() {
            // Reduction may change all that is inside.
            return;
        }
        if term.is(Tag::Compound) {
            self.add_parts(path, keyed_by_index(heap.arguments(term)), Level::Own);
        } else {
            self.add_parts(path, heap.features(term).iter().copied(), Level::Own);
        }
    }

    /// Adds the term at `path`. A compound counts as its functor, and all structures count as one.
    #[inline]
    fn add_value(&mut self, path: &mut Path, term: Term) {
        let value = match term.tag() {
            Tag::Compound => self.heap.functor(term),
            Tag::Structure => Term::new(Tag::Features, 0),
            _ => term,
        };
        let own = path.signature_of(value, self.bits_used);
        self.signature.known |= own.known;
        self.signature.bits |= own.bits;
    }
}
