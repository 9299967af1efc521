//! Matching the terms in some slots against a clause's head, or against one side of `=/2`.
//!
//! This is not a second unifier. Like the `get` and `unify` instructions of Warren's abstract
//! machine, it takes the cases that need no search, and leaves the rest to [`Heap::unify`] and
//! [`Pattern::unify`](crate::term::Pattern::unify). The head `append([X|Xs], List, [X|Rest])` has
//! these steps, and none for `List`, which is in its slot already:
//!
//! ```text
//! Compound 0 '[|]'/2      Take X      Take Xs
//! Compound 2 '[|]'/2      SameArgument X      Take Rest
//! ```
//!
//! Where a `Compound` step meets an unbound variable, it builds its whole term instead, and skips
//! the steps that would have taken it apart.
//!
//! The binding of a variable that is newer than every choice point stays off the trail.

use super::{GeneralTerm, Slot, SlotUse, Template};
use crate::term::lambda::LAMBDA;
use crate::term::{Heap, Tag, Term};

/// The index key that all feature structures share.
const STRUCTURE_KEY: Term = Term::new(Tag::Structure, 0);

/// The steps of a match, in order.
#[derive(Clone, Default)]
pub struct Matcher(pub Box<[MatchStep]>);

/// One test or binding. An `index` is that of an argument of the latest `Compound` step's term.
#[derive(Clone)]
#[repr(u8)]
pub enum MatchStep {
    /// Unifies a slot with a constant.
    Constant { slot: Slot, constant: Term },
    /// Unifies two slots.
    Same { slot: Slot, other: Slot },
    /// Unifies a slot with a compound, whose arguments the next steps look at.
    Compound { slot: Slot, functor: Term, whole: Box<WholeCompound> },
    /// Unifies a slot with any other term.
    General { slot: Slot, term: Box<GeneralTerm> },
    /// Puts an argument into a slot.
    Take { index: u32, slot: Slot },
    /// Unifies an argument with a constant.
    ConstantArgument { index: u32, constant: Term },
    /// Unifies an argument with a slot.
    SameArgument { index: u32, slot: Slot },
}

/// What a [`MatchStep::Compound`] needs where it meets an unbound variable.
#[derive(Clone)]
pub struct WholeCompound {
    pub template: Template,
    /// The slots whose values go into the compound, and so need the occurs check.
    pub checked: Box<[Slot]>,
    /// How many of the next steps are about its arguments.
    pub step_count: usize,
}

/// The keys under which a term is indexed. Terms with different keys do not unify.
#[derive(Clone, Copy, Default)]
pub struct Keys {
    /// See [`top_key`].
    pub top: Option<Term>,
    /// See [`first_argument_key`].
    pub first_argument: Option<Term>,
}

impl Matcher {
    /// Runs the steps. Variables from the heap address `untrailed` up are newer than every choice
    /// point. After a failure some bindings may stand.
    #[inline(always)]
    pub fn run(&self, heap: &mut Heap, slots: &mut [Term], untrailed: usize) -> bool {
        self.0.is_empty() || run_steps(&self.0, heap, slots, untrailed)
    }

    /// The keys of the term that the slot `subject` is matched against.
    pub fn keys(&self, subject: Slot) -> Keys {
        for step in &self.0 {
            match step {
                MatchStep::Constant { slot, constant } if *slot == subject => {
                    return Keys { top: Some(*constant), first_argument: Some(*constant) };
                }
                MatchStep::Compound { slot, functor, whole } if *slot == subject => {
                    let first_argument = whole.template.first_argument_key();
                    return Keys { top: Some(*functor), first_argument };
                }
                MatchStep::General { slot, term } if *slot == subject => return general_keys(term),
                _ => {}
            }
        }
        Keys::default()
    }

    pub fn note_slots(&self, used: &mut SlotUse) {
        for step in &self.0 {
            match step {
                MatchStep::Constant { slot, .. }
                | MatchStep::Compound { slot, .. }
                | MatchStep::SameArgument { slot, .. } => used.read.push(*slot),
                MatchStep::Same { slot, other } => used.read.extend([slot, other]),
                MatchStep::General { slot, term } => {
                    used.read.push(*slot);
                    term.note_slots(used);
                }
                MatchStep::Take { slot, .. } => used.written.push(*slot),
                MatchStep::ConstantArgument { .. } => {}
            }
        }
    }
}

/// In a function of its own, this loop keeps to the registers.
#[inline(never)]
fn run_steps(steps: &[MatchStep], heap: &mut Heap, slots: &mut [Term], untrailed: usize) -> bool {
    let mut steps = steps.iter();
    let mut compound = Term::NIL;
    while let Some(step) = steps.next() {
        let is_unified = match *step {
            MatchStep::Take { index, slot } => {
                slots[slot.index()] = heap.argument(compound, index as usize);
                true
            }
            MatchStep::Compound { slot, functor, ref whole } => {
                compound = heap.dereference(slots[slot.index()]);
                if compound.is(Tag::Compound) {
                    heap.functor(compound) == functor
                } else {
                    steps = steps.as_slice()[whole.step_count..].iter();
                    compound.is(Tag::Variable) && whole.bind(compound, heap, slots, untrailed)
                }
            }
            MatchStep::Constant { slot, constant } => {
                unify_constant(constant, slots[slot.index()], heap, untrailed)
            }
            MatchStep::ConstantArgument { index, constant } => {
                unify_constant(constant, heap.argument(compound, index as usize), heap, untrailed)
            }
            MatchStep::Same { slot, other } => {
                unify_terms(slots[other.index()], slots[slot.index()], heap, untrailed)
            }
            MatchStep::SameArgument { index, slot } => {
                let argument = heap.argument(compound, index as usize);
                unify_terms(slots[slot.index()], argument, heap, untrailed)
            }
            MatchStep::General { slot, ref term } => term.unify(slots[slot.index()], heap, slots),
        };
        if !is_unified {
            return false;
        }
    }
    true
}

impl WholeCompound {
    /// Builds the compound, and binds an unbound variable to it unless it holds that variable.
    #[inline(always)]
    fn bind(&self, variable: Term, heap: &mut Heap, slots: &mut [Term], untrailed: usize) -> bool {
        let compound = self.template.build(heap, slots);
        for slot in &self.checked {
            let value = heap.dereference(slots[slot.index()]);
            if heap.occurs(variable, value) {
                return false;
            }
        }
        heap.bind_above(variable, compound, untrailed);
        true
    }
}

#[inline(always)]
fn unify_constant(constant: Term, term: Term, heap: &mut Heap, untrailed: usize) -> bool {
    let term = heap.dereference(term);
    if term.is(Tag::Variable) {
        heap.bind_above(term, constant, untrailed);
        return true;
    }
    term == constant || heap.unify_by_types(term, constant)
}

#[inline(always)]
fn unify_terms(left: Term, right: Term, heap: &mut Heap, untrailed: usize) -> bool {
    let left = heap.dereference(left);
    let right = heap.dereference(right);
    if left == right {
        return true;
    }
    // Of two variables, the younger is bound to the older.
    let binds_right = right.is(Tag::Variable) && (!left.is(Tag::Variable) || left < right);
    let [variable, value] = if binds_right { [right, left] } else { [left, right] };
    if !variable.is(Tag::Variable) {
        return if left.has_parts() {
            unify_parts(left, right, heap)
        } else {
            heap.unify_by_types(left, right)
        };
    }
    if heap.occurs(variable, value) {
        return false;
    }
    heap.bind_above(variable, value, untrailed);
    true
}

#[inline(never)]
fn unify_parts(left: Term, right: Term, heap: &mut Heap) -> bool {
    heap.unify(left, right)
}

fn general_keys(GeneralTerm { pattern, .. }: &GeneralTerm) -> Keys {
    let key_of = |part: Term| match part.tag() {
        Tag::Slot => None,
        Tag::Compound => Some(pattern.functor(part)),
        Tag::Structure => Some(STRUCTURE_KEY),
        _ => Some(part),
    };
    let root = pattern.root();
    // Lambda terms may be equal although their insides differ.
    if key_of(root) == Some(LAMBDA) {
        return Keys { top: Some(LAMBDA), first_argument: None };
    }
    let first = pattern.arguments(root).first().copied();
    Keys { top: key_of(root), first_argument: key_of(first.unwrap_or(root)) }
}

/// The key under which a term is indexed: the constant itself, or a compound's functor. A variable
/// has no key, and neither has a typed value.
#[inline(always)]
pub fn top_key(heap: &Heap, term: Term) -> Option<Term> {
    let term = heap.dereference(term);
    if term.is(Tag::Compound) {
        Some(heap.functor(term))
    } else if term.is(Tag::Variable) || heap.types().is_some() && may_match_other_keys(heap, term) {
        None
    } else if term.is(Tag::Structure) {
        Some(STRUCTURE_KEY)
    } else {
        Some(term)
    }
}

/// With types, a structure may unify with a constant.
#[cold]
fn may_match_other_keys(heap: &Heap, term: Term) -> bool {
    term.is(Tag::Structure) || heap.type_of_value(term).is_some()
}

/// The key of a compound's first argument, such as `the` for `[the|Rest]`. Any other term has
/// its own key.
#[inline(always)]
pub fn first_argument_key(heap: &Heap, term: Term) -> Option<Term> {
    let term = heap.dereference(term);
    let keyed = if term.is(Tag::Compound) { heap.argument(term, 0) } else { term };
    top_key(heap, keyed)
}
