//! The instructions that the bodies of clauses are compiled to.
//!
//! A clause's variables live in numbered slots, of which the first hold the call's arguments. The
//! compiler knows where each variable is first met, so a slot is never read before it is written.
//! For example,
//!
//! ```text
//! size([_|Rest], N) :- size(Rest, M), N is M + 1.
//! ```
//!
//! has a head whose [`Matcher`] fills the slot of `Rest`, and this body:
//!
//! ```text
//! Call     size/2 (Slot Rest, Fresh M)
//! Evaluate Sum, M + 1
//! Match    Sum with N
//! Proceed
//! ```

mod arguments;
mod formula;
mod guard;
mod liveness;
mod matcher;
mod operand;
mod template;

use crate::text::Span;

pub use arguments::Arguments;
pub use formula::{Expression, Formula, small_integer_function};
pub use guard::{Comparison, Guard, TypeTest};
pub use liveness::{SlotUse, live_slots};
pub use matcher::{MatchStep, Matcher, WholeCompound, first_argument_key, top_key};
pub use operand::{GeneralTerm, Operand};
pub use template::{Occurrence, Template};

/// The number of a predicate in its program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PredicateId(u32);

impl PredicateId {
    pub fn new(index: usize) -> PredicateId {
        PredicateId(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The position of an instruction in a program's [`Code`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Address(u32);

impl Address {
    /// Where every program has [`Instruction::Answer`].
    pub const ANSWER: Address = Address(0);
    /// Where every program has [`Instruction::Proceed`]. This is the body of every fact.
    pub const PROCEED: Address = Address(1);
    /// Where every program has [`Instruction::Fail`].
    pub const FAIL: Address = Address(2);

    #[inline(always)]
    pub fn new(index: usize) -> Address {
        Address(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn next(self) -> Address {
        Address(self.0 + 1)
    }
}

/// The number of a variable in its clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(u32);

impl Slot {
    #[inline(always)]
    pub const fn new(index: usize) -> Slot {
        Slot(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One action of a clause's body. The *level* is the number of choice points.
#[derive(Clone)]
#[repr(u8)] // A tag of its own is quicker to jump by than one that is packed into a field.
pub enum Instruction {
    /// The goal that the solver was given has succeeded.
    Answer,
    /// The clause has succeeded, and its caller goes on.
    Proceed,
    /// Backtracks.
    Fail,
    /// Calls a predicate.
    Call { predicate: PredicateId, arguments: Arguments, turn: Turn },
    /// Builds a term, and puts it in a slot.
    Put { slot: Slot, term: Operand },
    /// Puts the value of a formula in a slot.
    Evaluate { slot: Slot, formula: Box<Formula> },
    /// Unifies a slot with a term.
    Match(Matcher),
    /// Goes on if the guard holds, and jumps if it does not.
    Test { guard: Box<Guard>, otherwise: Address },
    /// Goes on at the address.
    Jump(Address),
    /// Leaves a choice point for the next branch of a disjunction, which starts at the address.
    Fork(Address),
    /// Leaves a choice point that resumes at the address if a condition fails.
    Try(Address),
    /// Removes the choice points made since the clause's predicate was called.
    Cut,
    /// Notes the level in a slot.
    SaveLevel(Slot),
    /// Removes the choice points made since the level was saved in the slot.
    CutTo(Slot),
    /// Disables only the first choice point made since the level was saved in the slot.
    SoftCut(Slot),
}

/// Where in its clause a call stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    /// The next instruction comes after it.
    Inner,
    /// Nothing comes after it, so it gives up the clause's frame.
    Last,
}

/// The instructions of all of a program's clauses: first the library's, then the user's.
#[derive(Clone)]
pub struct Code {
    instructions: Vec<Instruction>,
    /// For each instruction, the goal that it was compiled from.
    spans: Vec<Span>,
    /// For each instruction, the number of slots of its clause.
    slot_counts: Vec<u32>,
    /// The most slots that any clause has, or that any call fills with arguments.
    most_slots: usize,
    user_start: Address,
    /// Whether a clause of the user's has the name `nb_setarg` anywhere in it.
    pub mentions_nb_setarg: bool,
}

impl Code {
    /// Code with only the three instructions that have fixed addresses.
    pub fn new() -> Code {
        let instructions = vec![Instruction::Answer, Instruction::Proceed, Instruction::Fail];
        let spans = vec![Span::default(); instructions.len()];
        let slot_counts = vec![0; instructions.len()];
        Code {
            instructions,
            spans,
            slot_counts,
            most_slots: 0,
            user_start: Address::ANSWER,
            mentions_nb_setarg: false,
        }
    }

    #[inline(always)]
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// The goal that an instruction was compiled from.
    pub fn span(&self, address: Address) -> Span {
        self.spans[address.index()]
    }

    /// The address that the next instruction will have.
    pub fn end(&self) -> Address {
        Address::new(self.instructions.len())
    }

    pub fn push(&mut self, instruction: Instruction, span: Span) -> Address {
        if let Instruction::Call { arguments, .. } = &instruction {
            self.most_slots = self.most_slots.max(arguments.count());
        }
        let address = self.end();
        self.instructions.push(instruction);
        self.spans.push(span);
        address
    }

    /// Ends the instructions of a clause that has this many slots.
    pub fn end_clause(&mut self, slot_count: usize) {
        self.slot_counts.resize(self.instructions.len(), slot_count as u32);
        self.most_slots = self.most_slots.max(slot_count);
    }

    /// The number of slots of the clause that an instruction belongs to.
    #[inline(always)]
    pub fn slot_count(&self, address: Address) -> usize {
        self.slot_counts[address.index()] as usize
    }

    /// So many slots are enough for any clause, and for the arguments of any call in one.
    #[inline(always)]
    pub fn most_slots(&self) -> usize {
        self.most_slots
    }

    /// Makes the jump at `from` lead to the next instruction that is pushed.
    pub fn patch_jump(&mut self, from: Address) {
        let end = self.end();
        if let Instruction::Jump(target)
        | Instruction::Fork(target)
        | Instruction::Try(target)
        | Instruction::Test { otherwise: target, .. } = &mut self.instructions[from.index()]
        {
            *target = end;
        }
    }

    /// Declares that all instructions from now on are the user's.
    pub fn end_library(&mut self) {
        self.user_start = self.end();
        self.mentions_nb_setarg = false;
    }

    /// Whether an instruction comes from a clause of the user's.
    #[inline(always)]
    pub fn is_users(&self, address: Address) -> bool {
        address.0 >= self.user_start.0
    }
}
