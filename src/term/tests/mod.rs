//! Property tests of the operations on terms, and the random terms that they share.

mod fit;
mod subsume;

use fastrand::Rng;

use super::{Heap, Symbol, Term};

/// Up to three new variables.
pub(super) fn random_variables(rng: &mut Rng, heap: &mut Heap) -> Vec<Term> {
    (0..rng.usize(..4)).map(|_| heap.new_variable()).collect()
}

/// `a` or, less often, `b`. With so few names, two random terms often agree.
fn random_name(rng: &mut Rng) -> Symbol {
    Symbol::new(if rng.u8(..4) == 0 { "b" } else { "a" })
}

/// A term that nests at most `depth` deep, and has no variables but `variables`.
pub(super) fn random_term(
    rng: &mut Rng,
    heap: &mut Heap,
    variables: &[Term],
    depth: usize,
) -> Term {
    let name = random_name(rng);
    match rng.u8(..if depth == 0 { 6 } else { 12 }) {
        0..3 if !variables.is_empty() => variables[rng.usize(..variables.len())],
        0..6 => Term::atom(name),
        6..8 => {
            let mut features = Vec::new();
            for _ in 0..rng.usize(..3) {
                features.push((random_name(rng), random_term(rng, heap, variables, depth - 1)));
            }
            heap.new_structure(features)
        }
        _ => {
            let arguments = [(); 2].map(|()| random_term(rng, heap, variables, depth - 1));
            heap.new_compound(name, &arguments)
        }
    }
}
