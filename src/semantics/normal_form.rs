//! A lambda term in normal form as reduction lists it, and turning that list into a term.
//!
//! The list is in prefix order, and a bound variable is the depth of its binder, so nothing can be
//! captured. `\x.see(x)` is `Binder(x, depth 0), Operation($apply), Done(see), Bound(0)`. Binders
//! get their written names back at the end, with a number added where a name is taken.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Heap, Symbol, Tag, Term};

/// One node of a normal form. The nodes of its operands follow it.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// A term that is used as it is: a free name, a value from outside, or a shared normal form.
    Done(Term),
    /// The variable of the binder that has this many binders above it.
    Bound { depth: usize },
    /// A lambda or a quantifier, with the name that its variable was written with.
    Binder { binder: Symbol, variable: Symbol, depth: usize },
    /// An application or a connective.
    Operation { name: Symbol, arity: usize },
}

/// Builds the term that `parts` list.
pub(super) fn build(heap: &mut Heap, mut parts: Vec<Part>) -> Term {
    name_binders(&mut parts);

    // Going backwards, the operands of each node are on the stack, with the first on top.
    let mut stack: Vec<Term> = Vec::new();
    for &part in parts.iter().rev() {
        match part {
            Part::Done(term) => stack.push(term),
            Part::Binder { binder, variable, .. } => {
                stack.push(Term::atom(variable));
                combine(heap, &mut stack, binder, 2);
            }
            Part::Operation { name, arity } => combine(heap, &mut stack, name, arity),
            Part::Bound { .. } => unreachable!("variables have been named"),
        }
    }
    stack[0]
}

/// Replaces the top `arity` terms of the stack by the compound that has them as arguments.
fn combine(heap: &mut Heap, stack: &mut Vec<Term>, name: Symbol, arity: usize) {
    let first = stack.len() - arity;
    stack[first..].reverse();
    let compound = heap.new_compound(name, &stack[first..]);
    stack.truncate(first);
    stack.push(compound);
}

/// Gives each binder a name that no free name and no binder above it has, and replaces each bound
/// variable by the name of its binder.
fn name_binders(parts: &mut [Part]) {
    let mut taken = free_names(parts);
    // The names of the binders above the current part, by depth.
    let mut in_scope: Vec<Symbol> = Vec::new();
    // For each stem, such as `x`, the last number that has been added to it.
    let mut last_numbers = FxHashMap::<&str, usize>::default();

    for part in parts {
        match part {
            Part::Binder { variable, depth, .. } => {
                for name in in_scope.drain(*depth..) {
                    taken.remove(&name);
                }
                let stem = variable.name().trim_end_matches(|digit: char| digit.is_ascii_digit());
                while taken.contains(variable) {
                    let number = last_numbers.entry(stem).or_default();
                    *number += 1;
                    *variable = Symbol::new(&format!("{stem}{number}"));
                }
                taken.insert(*variable);
                in_scope.push(*variable);
            }
            Part::Bound { depth } => *part = Part::Done(Term::atom(in_scope[*depth])),
            Part::Done(_) | Part::Operation { .. } => {}
        }
    }
}

fn free_names(parts: &[Part]) -> FxHashSet<Symbol> {
    let names = parts.iter().filter_map(|part| match part {
        Part::Done(term) if term.is(Tag::Atom) => Some(term.symbol()),
        _ => None,
    });
    names.collect()
}
