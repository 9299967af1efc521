//! The arguments of a call in a compiled clause.
//!
//! Most are variables that have a value already. These are copied in one plain loop, which takes
//! half the time of deciding for each argument what kind it is.

use super::{Operand, Slot, SlotUse};
use crate::term::{Heap, Term};

#[derive(Clone)]
pub struct Arguments {
    /// The arguments that must be built, in order, each with its index.
    built: Box<[(usize, Operand)]>,
    /// The index of each other argument, and the slot that has it.
    copied: Box<[(u32, Slot)]>,
}

impl FromIterator<Operand> for Arguments {
    fn from_iter<I: IntoIterator<Item = Operand>>(operands: I) -> Arguments {
        let mut built = Vec::new();
        let mut copied = Vec::new();
        for (index, operand) in operands.into_iter().enumerate() {
            match operand {
                Operand::Slot(slot) => copied.push((index as u32, slot)),
                _ => built.push((index, operand)),
            }
        }
        Arguments { built: built.into(), copied: copied.into() }
    }
}

impl Arguments {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.built.len() + self.copied.len()
    }

    /// Fills `values` with the arguments, for a clause that has these `slots`.
    #[inline(always)]
    pub fn load(&self, heap: &mut Heap, slots: &mut [Term], values: &mut [Term]) {
        // A slot that is copied may first be written by an argument that is built.
        for (index, operand) in &self.built {
            values[*index] = operand.build(heap, slots);
        }
        for &(index, slot) in &self.copied {
            values[index as usize] = slots[slot.index()];
        }
    }

    pub fn note_slots(&self, used: &mut SlotUse) {
        for (_, operand) in &self.built {
            operand.note_slots(used);
        }
        used.read.extend(self.copied.iter().map(|&(_, slot)| slot));
    }
}
