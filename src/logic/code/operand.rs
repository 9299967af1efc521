//! The terms of a compiled clause, which are built on the heap or matched against it.
//!
//! This is not a second unifier. It handles only the cases that need no search, and which make up
//! nearly all of the work on clause heads:
//!
//! - The first occurrence of a variable just takes the value.
//! - A constant is compared, or bound to a variable.
//! - A compound whose arguments are variables and constants, such as `[Head|Tail]`, is taken apart
//!   or built in one loop, as by the `get_structure` instruction of Warren's abstract machine.
//!
//! These cases also leave the binding of a variable off the trail if the variable is newer than
//! every choice point, so that a deterministic loop does not fill the trail. Everything else,
//! feature structures included, goes to [`Heap::unify`] or [`Pattern::unify`].

use super::Slot;
use crate::term::{Heap, Pattern, Tag, Term};

/// The index key that all feature structures share.
const STRUCTURE_KEY: Term = Term::new(Tag::Structure, 0);

/// A term of a clause.
#[derive(Clone)]
pub enum Operand {
    /// The first occurrence of a variable.
    Fresh(Slot),
    /// A later occurrence of a variable.
    Slot(Slot),
    Constant(Term),
    /// A compound whose arguments are all variables or constants.
    Flat {
        functor: Term,
        leaves: Box<[Leaf]>,
    },
    /// Any other term.
    Nested(Box<NestedOperand>),
}

/// An argument of a flat compound: a [`LeafKind`], packed into one cell.
#[derive(Clone, Copy)]
pub struct Leaf(Term);

enum LeafKind {
    Fresh(usize),
    Slot(usize),
    Constant(Term),
}

impl Leaf {
    /// The first occurrence of a variable.
    pub fn fresh(slot: Slot) -> Leaf {
        Leaf(Term::new(Tag::Variable, slot.index()))
    }

    /// A later occurrence of a variable.
    pub fn slot(slot: Slot) -> Leaf {
        Leaf(Term::slot(slot.index()))
    }

    pub fn constant(constant: Term) -> Leaf {
        Leaf(constant)
    }

    #[inline(always)]
    fn kind(self) -> LeafKind {
        if self.0.is(Tag::Variable) {
            LeafKind::Fresh(self.0.payload())
        } else if self.0.is(Tag::Slot) {
            LeafKind::Slot(self.0.payload())
        } else {
            LeafKind::Constant(self.0)
        }
    }
}

/// A term that is left to the general machinery of patterns.
#[derive(Clone)]
pub struct NestedOperand {
    pub pattern: Pattern,
    /// The variables that first occur in it.
    pub fresh: Box<[Slot]>,
}

impl NestedOperand {
    /// Empties the slots of the fresh variables, which is how a pattern recognises them.
    #[inline]
    fn unset_fresh(&self, slots: &mut [Term]) {
        for slot in &self.fresh {
            slots[slot.index()] = Term::UNSET;
        }
    }

    /// The index key of a part of the pattern.
    fn key_of(&self, part: Term) -> Option<Term> {
        match part.tag() {
            Tag::Slot => None,
            Tag::Compound => Some(self.pattern.functor(part)),
            Tag::Structure => Some(STRUCTURE_KEY),
            _ => Some(part),
        }
    }
}

impl Operand {
    /// Builds the term on the heap, with new variables for first occurrences.
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        match self {
            Operand::Slot(slot) => slots[slot.index()],
            Operand::Constant(constant) => *constant,
            Operand::Fresh(slot) => {
                let variable = heap.new_variable();
                slots[slot.index()] = variable;
                variable
            }
            Operand::Flat { functor, leaves } => build_flat(*functor, leaves, heap, slots),
            Operand::Nested(nested) => {
                nested.unset_fresh(slots);
                nested.pattern.build(heap, slots)
            }
        }
    }

    /// Unifies with `term`. Variables from the heap address `untrailed` up are newer than every
    /// choice point, so their bindings need no undoing.
    #[inline(always)]
    pub fn unify(&self, term: Term, heap: &mut Heap, slots: &mut [Term], untrailed: usize) -> bool {
        match self {
            Operand::Fresh(slot) => {
                slots[slot.index()] = term;
                true
            }
            Operand::Slot(slot) => unify_terms(slots[slot.index()], term, heap, untrailed),
            Operand::Constant(constant) => unify_constant(*constant, term, heap, untrailed),
            Operand::Flat { functor, leaves } => {
                let term = heap.dereference(term);
                if term.is(Tag::Compound) {
                    if heap.functor(term) != *functor {
                        return false;
                    }
                    unify_leaves(leaves, term, heap, slots, untrailed)
                } else if term.is(Tag::Variable) {
                    bind_flat(*functor, leaves, term, heap, slots, untrailed)
                } else {
                    false
                }
            }
            Operand::Nested(nested) => {
                nested.unset_fresh(slots);
                nested.pattern.unify(term, heap, slots)
            }
        }
    }

    /// What [`top_key`] gives for this term.
    pub fn top_key(&self) -> Option<Term> {
        match self {
            Operand::Fresh(_) | Operand::Slot(_) => None,
            Operand::Constant(constant) => Some(*constant),
            Operand::Flat { functor, .. } => Some(*functor),
            Operand::Nested(nested) => nested.key_of(nested.pattern.root()),
        }
    }

    /// What [`first_argument_key`] gives for this term.
    pub fn first_argument_key(&self) -> Option<Term> {
        match self {
            Operand::Flat { leaves, .. } => match leaves[0].kind() {
                LeafKind::Constant(constant) => Some(constant),
                LeafKind::Fresh(_) | LeafKind::Slot(_) => None,
            },
            Operand::Nested(nested) => {
                let root = nested.pattern.root();
                let first = nested.pattern.arguments(root).first();
                nested.key_of(first.copied().unwrap_or(root))
            }
            _ => self.top_key(),
        }
    }
}

/// The key under which a term is indexed: the constant itself, or a compound's functor. Terms
/// with different keys do not unify. A variable has no key.
#[inline(always)]
pub fn top_key(heap: &Heap, term: Term) -> Option<Term> {
    let term = heap.dereference(term);
    if term.is(Tag::Compound) {
        Some(heap.functor(term))
    } else if term.is_constant() {
        Some(term)
    } else if term.is(Tag::Structure) {
        Some(STRUCTURE_KEY)
    } else {
        None
    }
}

/// The key of a compound's first argument, such as `the` for `[the|Rest]`. Any other term has
/// its own key.
#[inline]
pub fn first_argument_key(heap: &Heap, term: Term) -> Option<Term> {
    let term = heap.dereference(term);
    let keyed = if term.is(Tag::Compound) { heap.argument(term, 0) } else { term };
    top_key(heap, keyed)
}

#[inline(always)]
fn unify_constant(constant: Term, term: Term, heap: &mut Heap, untrailed: usize) -> bool {
    let term = heap.dereference(term);
    if term.is(Tag::Variable) {
        heap.bind_above(term, constant, untrailed);
        return true;
    }
    term == constant
}

/// This is kept out of line, as the general unifier would crowd the registers of the loop that
/// matches heads.
#[inline(never)]
fn unify_terms(left: Term, right: Term, heap: &mut Heap, untrailed: usize) -> bool {
    let left = heap.dereference(left);
    let right = heap.dereference(right);
    if left.is_constant() {
        unify_constant(left, right, heap, untrailed)
    } else if right.is_constant() {
        unify_constant(right, left, heap, untrailed)
    } else {
        heap.unify(left, right)
    }
}

/// Unifies each leaf with its argument in a compound that has the right functor.
#[inline(always)]
fn unify_leaves(
    leaves: &[Leaf],
    compound: Term,
    heap: &mut Heap,
    slots: &mut [Term],
    untrailed: usize,
) -> bool {
    for (index, leaf) in leaves.iter().enumerate() {
        let argument = heap.argument(compound, index);
        let unified = match leaf.kind() {
            LeafKind::Fresh(slot) => {
                slots[slot] = argument;
                true
            }
            LeafKind::Slot(slot) => unify_terms(slots[slot], argument, heap, untrailed),
            LeafKind::Constant(constant) => unify_constant(constant, argument, heap, untrailed),
        };
        if !unified {
            return false;
        }
    }
    true
}

#[inline]
fn build_flat(functor: Term, leaves: &[Leaf], heap: &mut Heap, slots: &mut [Term]) -> Term {
    let compound = heap.open_compound(functor);
    for leaf in leaves {
        match leaf.kind() {
            LeafKind::Fresh(slot) => slots[slot] = heap.new_variable(),
            LeafKind::Slot(slot) => heap.push_argument(slots[slot]),
            LeafKind::Constant(constant) => heap.push_argument(constant),
        }
    }
    compound
}

/// Builds a flat compound and binds an unbound variable to it. A first occurrence needs no
/// occurs check.
#[inline(always)]
fn bind_flat(
    functor: Term,
    leaves: &[Leaf],
    variable: Term,
    heap: &mut Heap,
    slots: &mut [Term],
    untrailed: usize,
) -> bool {
    let compound = heap.open_compound(functor);
    for leaf in leaves {
        match leaf.kind() {
            LeafKind::Fresh(slot) => slots[slot] = heap.new_variable(),
            LeafKind::Slot(slot) => {
                let value = heap.dereference(slots[slot]);
                if heap.occurs(variable, value) {
                    return false;
                }
                heap.push_argument(value);
            }
            LeafKind::Constant(constant) => heap.push_argument(constant),
        }
    }
    heap.bind_above(variable, compound, untrailed);
    true
}
