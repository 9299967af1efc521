//! Finding the first disjunction that says the same as a new one.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use crate::disjunction::{Disjunct, Disjunction, DisjunctionId};
use crate::term::{ConstantMap, Term, spread};

#[derive(Default)]
pub struct Shapes {
    /// By the atom that was interned last of all that it has. Most disjunctions of a large lexicon
    /// have an atom of their own, and so need no hashing.
    first_with: ConstantMap<DisjunctionId>,
    others: HashTable<(u32, DisjunctionId)>,
}

impl Shapes {
    /// The shape of the disjunction that is about to be added to `disjunctions`.
    pub fn first_like(
        &mut self,
        disjunctions: &[Disjunction],
        disjuncts: &[Disjunct],
    ) -> DisjunctionId {
        let id = DisjunctionId(disjunctions.len() as u32);
        let shape_of = |disjunction: &DisjunctionId| disjunction.shape(disjunctions);
        let are_alike = |(ours, theirs): (&Disjunct, &Disjunct)| {
            let (ours, theirs) = (&ours.description, &theirs.description);
            ours.terms == theirs.terms
                && ours
                    .disjunctions
                    .iter()
                    .map(shape_of)
                    .eq(theirs.disjunctions.iter().map(shape_of))
        };
        let is_like = |disjunction: DisjunctionId| {
            let known = &*disjunctions[disjunction.0 as usize].disjuncts;
            known.len() == disjuncts.len() && disjuncts.iter().zip(known).all(are_alike)
        };
        let atoms = disjuncts.iter().flat_map(|each| each.description.terms.atoms());
        if let Some(newest) = atoms.map(|atom| atom.1).max()
            && let first = *self.first_with.get_or_add(Term::atom(newest), || id)
            && (first == id || is_like(first))
        {
            return first;
        }
        let mut hasher = FxHasher::default();
        for Disjunct { description, .. } in disjuncts {
            description.terms.hash(&mut hasher);
            description
                .disjunctions
                .iter()
                .for_each(|disjunction| shape_of(disjunction).hash(&mut hasher));
        }
        let hash = hasher.finish() as u32;
        let is_same =
            |&(other, disjunction): &(u32, DisjunctionId)| other == hash && is_like(disjunction);
        let entry = self.others.entry(spread(hash), is_same, |known| spread(known.0));
        entry.or_insert((hash, id)).get().1
    }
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
