//! What clauses are compiled to.
//!
//! A clause's variables live in numbered slots. The compiler knows where each is first met, so a
//! slot is never read before it is written, and a first occurrence needs no occurs check.

use std::cmp::Ordering;

use super::arithmetic::Expression;
use crate::term::{Heap, Pattern, Tag, Term};

/// An index into a program's predicates.
pub type PredicateId = u32;
/// An index into a program's instructions.
pub type Address = u32;

/// Every program starts with these three instructions.
pub const ANSWER: Address = 0;
pub const PROCEED: Address = 1;
pub const FAIL: Address = 2;

#[derive(Clone)]
pub enum Instruction {
    /// The goal that the solver was given has succeeded.
    Answer,
    /// The clause has succeeded.
    Proceed,
    Fail,
    Call(PredicateId, Box<[Operand]>),
    /// A clause's last call, which gives up the clause's frame.
    Execute(PredicateId, Box<[Operand]>),
    /// Builds the first operand, and matches the second against it.
    Unify(Box<[Operand; 2]>),
    /// Matches the operand against the value of the formula.
    Is(Box<(Operand, Formula)>),
    /// Goes on if the test holds; otherwise jumps.
    Test(Box<Test>, Address),
    /// Puts a new variable in a slot.
    Declare(u32),
    Jump(Address),
    /// Leaves a choice point that resumes at the address.
    Try(Address),
    Cut,
    /// Notes the number of choice points in a slot.
    Mark(u32),
    /// Removes the choice points made since the `Mark`.
    CutTo(u32),
    /// Disables only the first choice point made since the `Mark`.
    SoftCut(u32),
}

/// An arithmetic expression: quick where all its values are small integers, and else a term.
#[derive(Clone)]
pub struct Formula {
    pub quick: Option<Expression>,
    pub term: Operand,
}

/// A goal that binds nothing, and so needs no choice point as a condition.
#[derive(Clone)]
pub enum Test {
    Compare(PredicateId, Comparison, [Formula; 2]),
    Identical(bool, [Operand; 2]),
    Type(fn(&Heap, Term) -> bool, Operand),
}

/// Which of less, equal and greater a comparison accepts.
#[derive(Clone, Copy)]
pub struct Comparison([bool; 3]);

impl Comparison {
    pub fn named(name: &str) -> Option<Comparison> {
        Some(Comparison(match name {
            "<" => [true, false, false],
            "=<" => [true, true, false],
            "=:=" => [false, true, false],
            "=\\=" => [true, false, true],
            ">=" => [false, true, true],
            ">" => [false, false, true],
            _ => return None,
        }))
    }

    /// What has no order, as NaN has none, is only unequal.
    #[inline]
    pub fn accepts(self, order: Option<Ordering>) -> bool {
        order.map_or(self.0[0] && self.0[2], |order| self.0[(order as i8 + 1) as usize])
    }
}

/// A term of a clause.
#[derive(Clone)]
pub enum Operand {
    /// The first occurrence of a variable.
    Fresh(u32),
    Slot(u32),
    Constant(Term),
    /// A functor with arguments that are constants, `Slot`s, or first occurrences tagged `Variable`.
    Flat(Term, Box<[Term]>),
    /// Any other term, with the slots that first occur in it.
    Nested(Box<(Pattern, Box<[u32]>)>),
}

impl Operand {
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        match self {
            Operand::Slot(slot) => slots[*slot as usize],
            Operand::Constant(constant) => *constant,
            Operand::Fresh(slot) => {
                slots[*slot as usize] = heap.new_variable();
                slots[*slot as usize]
            }
            Operand::Flat(functor, leaves) => build_flat(*functor, leaves, heap, slots),
            Operand::Nested(nested) => unset(nested, slots).build(heap, slots),
        }
    }

    /// Unifies with `term`. Variables from the address `untrailed` up are newer than every choice
    /// point, so their bindings need no undoing.
    #[inline(always)]
    pub fn unify(&self, term: Term, heap: &mut Heap, slots: &mut [Term], untrailed: usize) -> bool {
        match self {
            Operand::Fresh(slot) => {
                slots[*slot as usize] = term;
                true
            }
            Operand::Slot(slot) => unify_terms(slots[*slot as usize], term, heap, untrailed),
            Operand::Constant(constant) => unify_constant(*constant, term, heap, untrailed),
            Operand::Flat(functor, leaves) => {
                let term = heap.dereference(term);
                if term.is(Tag::Compound) {
                    heap.functor(term) == *functor
                        && unify_leaves(leaves, term, heap, slots, untrailed)
                } else {
                    term.is(Tag::Variable)
                        && bind_flat(*functor, leaves, term, heap, slots, untrailed)
                }
            }
            Operand::Nested(nested) => unset(nested, slots).unify(term, heap, slots),
        }
    }

    /// The constant or the functor at the top, or else at the top of the first argument.
    pub fn key(&self, deep: bool) -> Option<Term> {
        match self {
            Operand::Fresh(_) | Operand::Slot(_) => None,
            Operand::Constant(constant) => Some(*constant),
            Operand::Flat(_, leaves) if deep => Some(leaves[0]).filter(|leaf| leaf.is_constant()),
            Operand::Flat(functor, _) => Some(*functor),
            Operand::Nested(nested) => {
                let (pattern, root) = (&nested.0, nested.0.root());
                let part = pattern.arguments(root).first().filter(|_| deep).unwrap_or(&root);
                match part.tag() {
                    Tag::Slot => None,
                    Tag::Compound => Some(pattern.functor(*part)),
                    Tag::Structure => Some(STRUCTURE_KEY),
                    _ => Some(*part),
                }
            }
        }
    }
}

const STRUCTURE_KEY: Term = Term::new(Tag::Structure, 0);

/// What [`Operand::key`] gives for an operand that is this term.
#[inline(always)]
pub fn key(heap: &Heap, term: Term, deep: bool) -> Option<Term> {
    let mut term = heap.dereference(term);
    if deep && term.is(Tag::Compound) {
        term = heap.dereference(heap.argument(term, 0));
    }
    if term.is(Tag::Compound) {
        Some(heap.functor(term))
    } else if term.is_constant() {
        Some(term)
    } else {
        term.is(Tag::Structure).then_some(STRUCTURE_KEY)
    }
}

#[inline]
fn unset<'a>((pattern, fresh): &'a (Pattern, Box<[u32]>), slots: &mut [Term]) -> &'a Pattern {
    fresh.iter().for_each(|&slot| slots[slot as usize] = Term::UNSET);
    pattern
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

/// Kept out of line: the general unifier would crowd the registers of the loop that matches heads.
#[inline(never)]
fn unify_terms(left: Term, right: Term, heap: &mut Heap, untrailed: usize) -> bool {
    let (left, right) = (heap.dereference(left), heap.dereference(right));
    if left.is_constant() {
        unify_constant(left, right, heap, untrailed)
    } else if right.is_constant() {
        unify_constant(right, left, heap, untrailed)
    } else {
        heap.unify(left, right)
    }
}

#[inline(always)]
fn unify_leaves(
    leaves: &[Term],
    compound: Term,
    heap: &mut Heap,
    slots: &mut [Term],
    untrailed: usize,
) -> bool {
    for (index, &leaf) in leaves.iter().enumerate() {
        let argument = heap.argument(compound, index);
        if leaf.is(Tag::Variable) {
            slots[leaf.payload()] = argument;
        } else if leaf.is(Tag::Slot) {
            if !unify_terms(slots[leaf.payload()], argument, heap, untrailed) {
                return false;
            }
        } else if !unify_constant(leaf, argument, heap, untrailed) {
            return false;
        }
    }
    true
}

#[inline]
fn build_flat(functor: Term, leaves: &[Term], heap: &mut Heap, slots: &mut [Term]) -> Term {
    let compound = heap.open_compound(functor);
    for &leaf in leaves {
        if leaf.is(Tag::Variable) {
            slots[leaf.payload()] = heap.new_variable();
        } else {
            heap.push_argument(if leaf.is(Tag::Slot) { slots[leaf.payload()] } else { leaf });
        }
    }
    compound
}

#[inline(always)]
fn bind_flat(
    functor: Term,
    leaves: &[Term],
    variable: Term,
    heap: &mut Heap,
    slots: &mut [Term],
    untrailed: usize,
) -> bool {
    let compound = heap.open_compound(functor);
    for &leaf in leaves {
        if leaf.is(Tag::Variable) {
            slots[leaf.payload()] = heap.new_variable();
            continue;
        }
        let value = if leaf.is(Tag::Slot) { heap.dereference(slots[leaf.payload()]) } else { leaf };
        if heap.occurs(variable, value) {
            return false;
        }
        heap.push_argument(value);
    }
    heap.bind_above(variable, compound, untrailed);
    true
}
