//! The stack of frames, one for each clause whose body is running or may be resumed.
//!
//! A frame is a header and then the slots of its clause, all in one vector of cells. Frames are
//! never popped. A new one is written just above the highest that the continuation or a choice
//! point still needs, so a last call reuses the room of its caller.

use crate::logic::code::{Address, Slot};
use crate::term::Term;

// The positions of a header's cells, which hold integers.
const THEN_FRAME: usize = 0;
const THEN_ADDRESS: usize = 1;
const CUT_LEVEL: usize = 2;
const USER_GOAL: usize = 3;
const END: usize = 4;
const HEADER_CELLS: usize = 5;

/// A frame, by the position of its first cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(u32);

impl Frame {
    /// The frame of the goal that the solver was given. It has no slots.
    pub const BOTTOM: Frame = Frame(0);

    #[inline(always)]
    fn start(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    fn slots_start(self) -> usize {
        self.start() + HEADER_CELLS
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
}

/// What a frame records about the call that made it.
pub struct Header {
    /// Where to go on when the clause has succeeded.
    pub then: Continuation,
    /// The number of choice points that a cut in the clause leaves.
    pub cut_level: usize,
    /// The user's goal that the call was made for.
    pub user_goal: Address,
    pub slot_count: u32,
}

#[derive(Default)]
pub struct Frames {
    cells: Vec<Term>,
}

impl Frames {
    /// Writes [`Frame::BOTTOM`], unless an earlier solver has.
    #[inline]
    pub fn start(&mut self) {
        if self.cells.is_empty() {
            self.cells.resize(HEADER_CELLS, Term::index(0));
            self.cells[END] = Term::index(HEADER_CELLS);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice())
    }

    /// Makes room for a frame, so that a head can be matched before the header is written.
    #[inline(always)]
    pub fn make_room(&mut self, frame: Frame, slot_count: u32) {
        let end = frame.slots_start() + slot_count as usize;
        if self.cells.len() < end {
            self.cells.resize(end, Term::NIL);
        }
    }

    #[inline(always)]
    pub fn write_header(&mut self, frame: Frame, header: Header) {
        let cells = &mut self.cells[frame.start()..frame.slots_start()];
        cells[THEN_FRAME] = Term::index(header.then.frame.start());
        cells[THEN_ADDRESS] = Term::index(header.then.address.index());
        cells[CUT_LEVEL] = Term::index(header.cut_level);
        cells[USER_GOAL] = Term::index(header.user_goal.index());
        cells[END] = Term::index(frame.slots_start() + header.slot_count as usize);
    }

    #[inline(always)]
    fn header_field(&self, frame: Frame, field: usize) -> usize {
        self.cells[frame.start() + field].payload()
    }

    /// See [`Header::then`].
    #[inline(always)]
    pub fn then(&self, frame: Frame) -> Continuation {
        Continuation {
            frame: Frame(self.header_field(frame, THEN_FRAME) as u32),
            address: Address::new(self.header_field(frame, THEN_ADDRESS)),
        }
    }

    /// See [`Header::cut_level`].
    #[inline(always)]
    pub fn cut_level(&self, frame: Frame) -> usize {
        self.header_field(frame, CUT_LEVEL)
    }

    /// See [`Header::user_goal`].
    #[inline(always)]
    pub fn user_goal(&self, frame: Frame) -> Address {
        Address::new(self.header_field(frame, USER_GOAL))
    }

    /// The lowest frame that leaves this one unharmed.
    #[inline(always)]
    pub fn above(&self, frame: Frame) -> Frame {
        Frame(self.header_field(frame, END) as u32)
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

    /// Puts a number of choice points in a slot.
    #[inline(always)]
    pub fn save_level(&mut self, frame: Frame, slot: Slot, level: usize) {
        self.cells[frame.slots_start() + slot.index()] = Term::index(level);
    }

    #[inline(always)]
    pub fn saved_level(&self, frame: Frame, slot: Slot) -> usize {
        self.cells[frame.slots_start() + slot.index()].payload()
    }
}
