//! The terms that the body of a compiled clause builds, such as the arguments of its calls.

use super::{Slot, SlotUse, Template};
use crate::term::{Heap, Pattern, Term};

/// A term of a clause's body.
#[derive(Clone)]
#[repr(u8)]
pub enum Operand {
    /// A later occurrence of a variable.
    Slot(Slot),
    /// The first occurrence of a variable.
    Fresh(Slot),
    /// The only occurrence of a variable.
    Void,
    Constant(Term),
    Compound(Template),
    General(Box<GeneralTerm>),
}

/// A term that has a feature structure or a lambda term in it, or is very deep. It is left to the
/// general machinery of patterns.
#[derive(Clone)]
pub struct GeneralTerm {
    pub pattern: Pattern,
    /// The variables that first occur in it.
    pub fresh: Box<[Slot]>,
}

impl GeneralTerm {
    #[inline(never)]
    fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        self.unset_fresh(slots);
        self.pattern.build(heap, slots)
    }

    #[inline(never)]
    pub fn unify(&self, term: Term, heap: &mut Heap, slots: &mut [Term]) -> bool {
        self.unset_fresh(slots);
        self.pattern.unify(term, heap, slots)
    }

    /// Empties the slots of the fresh variables, which is how a pattern recognises them.
    fn unset_fresh(&self, slots: &mut [Term]) {
        for slot in &self.fresh {
            slots[slot.index()] = Term::UNSET;
        }
    }

    pub fn note_slots(&self, used: &mut SlotUse) {
        used.read.extend(self.pattern.slots().map(Slot::new));
        used.written.extend(&self.fresh);
    }
}

impl Operand {
    /// Builds the term on the heap, with new variables for first occurrences.
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        match self {
            Operand::Slot(slot) => slots[slot.index()],
            Operand::Fresh(slot) => {
                let variable = heap.new_variable();
                slots[slot.index()] = variable;
                variable
            }
            Operand::Void => heap.new_variable(),
            Operand::Constant(constant) => *constant,
            Operand::Compound(template) => build_compound(template, heap, slots),
            Operand::General(general) => general.build(heap, slots),
        }
    }

    pub fn note_slots(&self, used: &mut SlotUse) {
        match self {
            Operand::Slot(slot) => used.read.push(*slot),
            Operand::Fresh(slot) => used.written.push(*slot),
            Operand::Void | Operand::Constant(_) => {}
            Operand::Compound(template) => {
                used.read.extend(template.reads());
                used.written.extend(template.writes());
            }
            Operand::General(general) => general.note_slots(used),
        }
    }
}

/// This is kept out of line, since operands are built in many places.
#[inline(never)]
fn build_compound(template: &Template, heap: &mut Heap, slots: &mut [Term]) -> Term {
    template.build(heap, slots)
}
