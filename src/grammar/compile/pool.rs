//! Shares the equal parts among the descriptions of one grammar.
//!
//! A lexicon says `(sg | pl)` thousands of times. Each occurrence needs a disjunction of its own,
//! because it has its own place in the text and may get its own preferences. But the terms are
//! stored once, and all these disjunctions have the same *shape*: the id of the first one that says
//! the same. By shapes the chart sees that two categories are equal wherever they were written.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHasher};

use crate::disjunction::{Description, Disjunct, Disjunction, DisjunctionId};
use crate::term::{ConstantMap, Stored, Term, spread};
use crate::text::Span;

/// The definite parts and the shapes that a grammar has so far.
#[derive(Default)]
pub struct Pool {
    definite_parts: HashTable<DefinitePart>,
    /// For an atom, the first disjunction in which no other atom was interned later. Most
    /// disjunctions of a large lexicon have an atom of their own, and so need no hashing.
    shapes_by_newest_atom: ConstantMap<DisjunctionId>,
    other_shapes: HashTable<Shape>,
}

/// Both tables keep the hashes, so that growing them does not visit the terms.
struct DefinitePart {
    hash: u64,
    terms: Stored,
}

struct Shape {
    hash: u32,
    first: DisjunctionId,
}

impl Pool {
    /// Returns the description with its terms replaced by the pool's copy of them.
    pub fn share(&mut self, description: Description) -> Description {
        if description.terms.size() == 1 {
            return description;
        }

        let Description { terms, disjunctions } = description;
        let hash = FxBuildHasher.hash_one(&terms);
        let is_equal = |known: &DefinitePart| known.hash == hash && known.terms == terms;
        let entry = self.definite_parts.entry(hash, is_equal, |known| known.hash);
        let terms = entry.or_insert(DefinitePart { hash, terms }).get().terms.clone();
        Description { terms, disjunctions }
    }

    /// Adds a disjunction to `disjunctions`, and returns its id. Its `shape` is looked up unless
    /// the caller knows it. `disjuncts` is left empty, so that the caller can use its memory again.
    pub fn add_disjunction(
        &mut self,
        disjunctions: &mut Vec<Disjunction>,
        span: Span,
        shape: Option<DisjunctionId>,
        disjuncts: &mut Vec<Disjunct>,
    ) -> DisjunctionId {
        let id = DisjunctionId(disjunctions.len() as u32);
        let shape = shape.unwrap_or_else(|| self.find_shape(id, disjuncts, disjunctions));

        let shared = match disjunctions.get(shape.0 as usize) {
            Some(first) if *first.disjuncts == **disjuncts => {
                disjuncts.clear();
                first.disjuncts.clone()
            }
            _ => disjuncts.drain(..).collect(),
        };
        disjunctions.push(Disjunction { span, shape, disjuncts: shared });
        id
    }

    /// Finds the first disjunction that says what `disjuncts` say. If there is none, that is `new`.
    fn find_shape(
        &mut self,
        new: DisjunctionId,
        disjuncts: &[Disjunct],
        disjunctions: &[Disjunction],
    ) -> DisjunctionId {
        let is_alike = |known: DisjunctionId| {
            say_the_same(disjuncts, &disjunctions[known.0 as usize].disjuncts, disjunctions)
        };

        let atoms = disjuncts.iter().flat_map(|disjunct| disjunct.description.terms.atoms());
        if let Some(newest) = atoms.map(|(_, atom)| atom).max() {
            let first = *self.shapes_by_newest_atom.get_or_add(Term::atom(newest), || new);
            if first == new || is_alike(first) {
                return first;
            }
        }

        let hash = hash_shape(disjuncts, disjunctions);
        let is_equal = |known: &Shape| known.hash == hash && is_alike(known.first);
        let entry = self.other_shapes.entry(spread(hash), is_equal, |known| spread(known.hash));
        entry.or_insert(Shape { hash, first: new }).get().first
    }
}

/// The shapes of the disjunctions that are nested in a disjunct.
fn nested_shapes(
    disjunct: &Disjunct,
    disjunctions: &[Disjunction],
) -> impl Iterator<Item = DisjunctionId> {
    disjunct.description.disjunctions.iter().map(|nested| nested.shape(disjunctions))
}

/// Whether two lists of disjuncts are equal but for their places and preferences.
fn say_the_same(ours: &[Disjunct], theirs: &[Disjunct], disjunctions: &[Disjunction]) -> bool {
    ours.len() == theirs.len()
        && ours.iter().zip(theirs).all(|(ours, theirs)| {
            ours.description.terms == theirs.description.terms
                && nested_shapes(ours, disjunctions).eq(nested_shapes(theirs, disjunctions))
        })
}

/// Hashes what `say_the_same` compares.
fn hash_shape(disjuncts: &[Disjunct], disjunctions: &[Disjunction]) -> u32 {
    let mut hasher = FxHasher::default();
    for disjunct in disjuncts {
        disjunct.description.terms.hash(&mut hasher);
        for shape in nested_shapes(disjunct, disjunctions) {
            shape.hash(&mut hasher);
        }
    }
    hasher.finish() as u32
}

#[cfg(test)]
mod tests {
    use crate::grammar::Loader;

    #[test]
    fn disjunctions_have_one_shape_just_if_they_say_the_same() {
        let rng = &mut fastrand::Rng::with_seed(0);
        let mut value = || rng.choice(["a", "b", "c", "d", "1", "2"]).unwrap();
        let pairs = (0..200).map(|_| [value(), value()]).filter(|[one, other]| one != other);
        let pairs: Vec<_> = pairs.collect();
        let entry = |[one, other]: &[&str; 2]| format!("w := n{{f: ({one} | {other})}}.\n");
        let text: String = pairs.iter().map(entry).collect();
        let grammar = Loader::of_text("w.lex", &text).load().grammar.unwrap();
        let shapes: Vec<_> =
            grammar.disjunctions.iter().map(|disjunction| disjunction.shape.0 as usize).collect();
        let first_like = |pair| pairs.iter().position(|other| other == pair).unwrap();
        assert_eq!(shapes, pairs.iter().map(first_like).collect::<Vec<_>>());
    }
}
