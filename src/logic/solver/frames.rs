//! The stack of frames, one for each call that is running or may be resumed.
//!
//! A frame is a header and then the slots of its clause, all in one vector of cells. The caller
//! writes the header, and puts the arguments into the first slots. They stay there while one clause
//! after another is tried, so a choice point need not save them.
//!
//! Frames are never popped. A new one is written just above the highest that the continuation or a
//! choice point still needs, so a last call reuses the room of its caller.

use crate::logic::code::{Address, Code, Slot};
use crate::term::{Tag, Term};

// The positions of a header's cells. Each is an integer that holds a number and an address.
const THEN: usize = 0;
const CUT_LEVEL_AND_USER_GOAL: usize = 1;
const HEADER_CELLS: usize = 2;

/// The stack grows by at least this many cells at a time.
const GROWTH_CELLS: usize = 256;

/// A frame, by the position of its first cell.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(u32);

impl Frame {
    /// The frame of the goal that the solver was given. It has no slots.
    pub const BOTTOM: Frame = Frame(0);

    #[inline(always)]
    pub fn start(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    fn slots_start(self) -> usize {
        self.start() + HEADER_CELLS
    }

    /// The position of a slot's cell on the stack.
    #[inline(always)]
    pub fn position_of(self, slot: Slot) -> usize {
        self.slots_start() + slot.index()
    }

    /// The lowest frame that leaves the first `slot_count` slots of this one unharmed.
    #[inline(always)]
    pub fn above(self, slot_count: usize) -> Frame {
        Frame((self.slots_start() + slot_count) as u32)
    }
}

/// Where to go on: an instruction, and the frame of its clause.
#[derive(Clone, Copy)]
pub struct Continuation {
    pub frame: Frame,
    pub address: Address,
}

impl Continuation {
    /// Another instruction of the same clause.
    #[inline(always)]
    pub fn at(self, address: Address) -> Continuation {
        Continuation { frame: self.frame, address }
    }

    /// The lowest frame that does it no harm.
    #[inline(always)]
    pub fn frame_above(self, code: &Code) -> Frame {
        self.frame.above(code.slot_count(self.address))
    }
}

/// What a frame records about the call that made it.
pub struct Header {
    /// Where to go on when the call has succeeded.
    pub then: Continuation,
    /// The number of choice points that a cut in the clause leaves.
    pub cut_level: usize,
    /// The user's goal that the call was made for.
    pub user_goal: Address,
}

#[derive(Default)]
pub struct Frames {
    cells: Vec<Term>,
}

impl Frames {
    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice())
    }

    /// Makes room for a frame with this many slots.
    #[inline(always)]
    pub fn make_room(&mut self, frame: Frame, slot_count: usize) {
        let end = frame.slots_start() + slot_count;
        if self.cells.len() < end {
            self.grow(end);
        }
    }

    #[cold]
    fn grow(&mut self, end: usize) {
        self.cells.resize(end + GROWTH_CELLS, Term::index(0));
    }

    /// Gives up the room above a frame with this many slots.
    #[inline]
    pub fn trim(&mut self, frame: Frame, slot_count: usize) {
        self.cells.truncate(frame.slots_start() + slot_count + GROWTH_CELLS);
    }

    #[inline(always)]
    pub fn write_header(&mut self, frame: Frame, header: Header) {
        let cells = &mut self.cells[frame.start()..frame.slots_start()];
        cells[THEN] = pack(header.then.frame.start(), header.then.address);
        cells[CUT_LEVEL_AND_USER_GOAL] = pack(header.cut_level, header.user_goal);
    }

    /// See [`Header::then`].
    #[inline(always)]
    pub fn then(&self, frame: Frame) -> Continuation {
        let (start, address) = unpack(self.cells[frame.start() + THEN]);
        Continuation { frame: Frame(start), address }
    }

    /// See [`Header::cut_level`].
    #[inline(always)]
    pub fn cut_level(&self, frame: Frame) -> usize {
        let (level, _) = unpack(self.cells[frame.start() + CUT_LEVEL_AND_USER_GOAL]);
        level as usize
    }

    /// See [`Header::user_goal`].
    #[inline(always)]
    pub fn user_goal(&self, frame: Frame) -> Address {
        let (_, address) = unpack(self.cells[frame.start() + CUT_LEVEL_AND_USER_GOAL]);
        address
    }

    /// The frame's slots, and whatever lies after them.
    #[inline(always)]
    pub fn slots(&self, frame: Frame) -> &[Term] {
        &self.cells[frame.slots_start()..]
    }

    #[inline(always)]
    pub fn slots_mut(&mut self, frame: Frame) -> &mut [Term] {
        &mut self.cells[frame.slots_start()..]
    }

    /// The slots of a frame, and those of a higher one.
    #[inline(always)]
    pub fn slots_of_both(&mut self, lower: Frame, higher: Frame) -> [&mut [Term]; 2] {
        let (below, above) = self.cells.split_at_mut(higher.slots_start());
        [&mut below[lower.slots_start()..], above]
    }

    /// Moves the arguments of a call down to another frame. They are too few to pay for `memmove`.
    #[inline(always)]
    pub fn move_arguments(&mut self, from: Frame, to: Frame, arity: usize) {
        let cells = &mut self.cells[to.slots_start()..];
        let distance = from.start() - to.start();
        for index in 0..arity {
            cells[index] = cells[index + distance];
        }
    }

    /// Puts a number of choice points in a slot.
    #[inline(always)]
    pub fn save_level(&mut self, frame: Frame, slot: Slot, level: usize) {
        self.cells[frame.position_of(slot)] = Term::index(level);
    }

    #[inline(always)]
    pub fn saved_level(&self, frame: Frame, slot: Slot) -> usize {
        self.cells[frame.position_of(slot)].payload()
    }

    /// All cells, for the garbage collector. Those of a header are integers.
    pub fn cells_mut(&mut self) -> &mut [Term] {
        &mut self.cells
    }
}

/// The bits of a header's cell that are left for an address, beside a number of 32.
const ADDRESS_BITS: u32 = Term::PAYLOAD_BITS - u32::BITS;

#[inline(always)]
fn pack(number: usize, address: Address) -> Term {
    Term::from_bits(Tag::Integer, (number as u64) << ADDRESS_BITS | address.index() as u64)
}

#[inline(always)]
fn unpack(cell: Term) -> (u32, Address) {
    let bits = cell.payload_bits();
    ((bits >> ADDRESS_BITS) as u32, Address::new((bits % (1 << ADDRESS_BITS)) as usize))
}
