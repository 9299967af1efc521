//! Which slots of a frame are still needed from some instruction on.
//!
//! The garbage collector must not look at the others, which may hold anything. On each way through
//! a clause, a variable's slot is written once, before it is read. So a slot is *live* at an
//! instruction if the code that can be reached from there reads it and does not write it.

use rustc_hash::FxHashSet;

use super::{Address, Code, Guard, Instruction, Slot, Turn};

/// The slots that some code reads and writes, each as often as it does.
#[derive(Default)]
pub struct SlotUse {
    pub read: Vec<Slot>,
    pub written: Vec<Slot>,
}

/// The slots whose terms are needed to go on at `start`.
pub fn live_slots(code: &Code, start: Address) -> Vec<Slot> {
    let mut used = SlotUse::default();
    let mut reached = FxHashSet::default();
    let mut todo = vec![start];
    while let Some(address) = todo.pop() {
        if !reached.insert(address) {
            continue;
        }
        let instruction = &code.instructions()[address.index()];
        note_slots(instruction, &mut used);
        match *instruction {
            Instruction::Answer
            | Instruction::Proceed
            | Instruction::Fail
            | Instruction::Call { turn: Turn::Last, .. } => {}
            Instruction::Jump(target) => todo.push(target),
            Instruction::Fork(target)
            | Instruction::Try(target)
            | Instruction::Test { otherwise: target, .. } => {
                todo.extend([target, address.next()]);
            }
            _ => todo.push(address.next()),
        }
    }

    let written: FxHashSet<Slot> = used.written.into_iter().collect();
    used.read.retain(|slot| !written.contains(slot));
    used.read
}

/// A slot that holds a level is left out, since that is no term.
fn note_slots(instruction: &Instruction, used: &mut SlotUse) {
    match instruction {
        Instruction::Call { arguments, .. } => {
            arguments.note_slots(used);
        }
        Instruction::Put { slot, term } => {
            term.note_slots(used);
            used.written.push(*slot);
        }
        Instruction::Evaluate { slot, formula } => {
            formula.term.note_slots(used);
            used.written.push(*slot);
        }
        Instruction::Match(matcher) => matcher.note_slots(used),
        Instruction::Test { guard, .. } => match &**guard {
            Guard::Compare { sides, .. } => {
                for side in sides {
                    side.term.note_slots(used);
                }
            }
            Guard::Identical(sides) | Guard::NotIdentical(sides) | Guard::Order { sides, .. } => {
                for side in sides {
                    side.note_slots(used);
                }
            }
            Guard::Type { term, .. } => term.note_slots(used),
        },
        Instruction::Answer
        | Instruction::Proceed
        | Instruction::Fail
        | Instruction::Jump(_)
        | Instruction::Fork(_)
        | Instruction::Try(_)
        | Instruction::Cut
        | Instruction::SaveLevel(_)
        | Instruction::CutTo(_)
        | Instruction::SoftCut(_) => {}
    }
}
