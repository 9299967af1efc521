//! The instructions that the bodies of clauses are compiled to.
//!
//! A clause's variables live in numbered slots. The compiler knows where each variable is first
//! met, so a slot is never read before it is written. For example,
//!
//! ```text
//! size([_|Rest], N) :- size(Rest, M), N is M + 1.
//! ```
//!
//! has a head of two [`Operand`]s, which fill the slots of `Rest` and `N`, and this body:
//!
//! ```text
//! Call size/2 (Slot Rest, Fresh M)
//! Is   (Slot N) M + 1
//! Proceed
//! ```

mod formula;
mod guard;
mod operand;

use crate::text::Span;

pub use formula::{Expression, Formula, small_integer_function};
pub use guard::{Comparison, Guard, TypeTest};
pub use operand::{Leaf, NestedOperand, Operand, first_argument_key, top_key};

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
#[derive(Clone, Copy, PartialEq, Eq)]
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
#[derive(Clone, Copy)]
pub struct Slot(u32);

impl Slot {
    #[inline(always)]
    pub fn new(index: usize) -> Slot {
        Slot(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One action of a clause's body. The *level* is the number of choice points.
#[derive(Clone)]
pub enum Instruction {
    /// The goal that the solver was given has succeeded.
    Answer,
    /// The clause has succeeded, and its caller goes on.
    Proceed,
    /// Backtracks.
    Fail,
    /// Calls a predicate, and then goes on with the next instruction.
    Call { predicate: PredicateId, arguments: Box<[Operand]> },
    /// Makes a clause's last call, which gives up the clause's frame.
    Execute { predicate: PredicateId, arguments: Box<[Operand]> },
    /// Runs `=/2`.
    Unify(Box<Equation>),
    /// Runs `is/2`.
    Is(Box<Evaluation>),
    /// Goes on if the guard holds, and jumps if it does not.
    Test { guard: Box<Guard>, otherwise: Address },
    /// Puts a new variable in a slot.
    Declare(Slot),
    /// Goes on at the address.
    Jump(Address),
    /// Leaves a choice point that resumes at the address.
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

/// The sides of `=/2`. One is built on the heap, and the other is matched against it.
#[derive(Clone)]
pub struct Equation {
    pub built: Operand,
    pub matched: Operand,
}

/// The sides of `Result is Formula`.
#[derive(Clone)]
pub struct Evaluation {
    pub result: Operand,
    pub formula: Formula,
}

/// The instructions of all of a program's clauses: first the library's, then the user's.
#[derive(Clone)]
pub struct Code {
    instructions: Vec<Instruction>,
    /// For each instruction, the goal that it was compiled from.
    spans: Vec<Span>,
    user_start: Address,
}

impl Code {
    /// Code with only the three instructions that have fixed addresses.
    pub fn new() -> Code {
        let instructions = vec![Instruction::Answer, Instruction::Proceed, Instruction::Fail];
        let spans = vec![Span::default(); instructions.len()];
        Code { instructions, spans, user_start: Address::ANSWER }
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
        let address = self.end();
        self.instructions.push(instruction);
        self.spans.push(span);
        address
    }

    /// Makes the jump at `from` lead to the next instruction that is pushed.
    pub fn patch_jump(&mut self, from: Address) {
        let end = self.end();
        if let Instruction::Jump(target)
        | Instruction::Try(target)
        | Instruction::Test { otherwise: target, .. } = &mut self.instructions[from.index()]
        {
            *target = end;
        }
    }

    /// Declares that all instructions from now on are the user's.
    pub fn end_library(&mut self) {
        self.user_start = self.end();
    }

    /// Whether an instruction comes from a clause of the user's.
    #[inline(always)]
    pub fn is_users(&self, address: Address) -> bool {
        address.0 >= self.user_start.0
    }
}
