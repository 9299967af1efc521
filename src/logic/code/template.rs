//! A compound of a compiled clause, laid out as it will lie on the heap.
//!
//! Building it is one pass over its cells. The compiler has decided what each variable needs, so
//! nothing is looked up. In `p(X) :- q(f(X, Y, g(_))), r(Y)`, the argument of `q` is:
//!
//! ```text
//! 0  f/3                 3  pointer to 4
//! 1  read the slot of X  4  g/1
//! 2  write the slot of Y 5  pointer to 5, which makes it a variable
//! ```

use super::Slot;
use crate::term::{Heap, Pattern, Tag, Term};

/// The tag of a cell that takes the value of a slot.
const READ: Tag = Tag::Slot;
/// The tag of a cell that becomes a new variable, and goes into a slot.
const WRITE: Tag = Tag::Shared;

/// How a variable stands at one place of its clause.
#[derive(Clone, Copy)]
pub enum Occurrence {
    /// It occurs nowhere else, and has no slot.
    Only,
    First(Slot),
    Later(Slot),
}

/// A compound without feature structures. Its pointers count from its first cell.
#[derive(Clone)]
pub struct Template(Box<[Term]>);

impl Template {
    /// The template for a part of a pattern that is a compound. `occurrence` is asked about each
    /// variable: first about those that are arguments, and then about those that lie deeper.
    pub fn of(
        pattern: &Pattern,
        compound: Term,
        occurrence: &mut dyn FnMut(Slot) -> Occurrence,
    ) -> Template {
        let mut cells = Vec::new();
        lay_out(pattern, compound, occurrence, &mut cells);
        // A flag would save the occurs check little here, and would make `setarg/3` slow.
        if cells.len() == 1 + cells[0].arity() {
            cells[0] = cells[0].with_ground(false);
        }
        Template(cells.into())
    }

    /// Builds the compound.
    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, slots: &mut [Term]) -> Term {
        let start = heap.size();
        heap.push_cells(self.0.iter().zip(start..).map(|(&cell, address)| {
            if cell.is(READ) {
                slots[cell.payload()]
            } else if cell.is(WRITE) {
                let variable = Term::new(Tag::Variable, address);
                slots[cell.payload()] = variable;
                variable
            } else {
                cell.moved_up(start)
            }
        }));
        Term::new(Tag::Compound, start)
    }

    pub fn functor(&self) -> Term {
        self.0[0].with_ground(false)
    }

    /// The first argument if it is a constant, or its functor if it is a compound.
    pub fn first_argument_key(&self) -> Option<Term> {
        let argument = self.0[1];
        match argument.tag() {
            Tag::Compound => Some(self.0[argument.payload()].with_ground(false)),
            _ => argument.is_constant().then_some(argument),
        }
    }

    /// The slots whose values it takes.
    pub fn reads(&self) -> impl Iterator<Item = Slot> + '_ {
        self.slots_tagged(READ)
    }

    /// The slots of the variables that first occur in it.
    pub fn writes(&self) -> impl Iterator<Item = Slot> + '_ {
        self.slots_tagged(WRITE)
    }

    fn slots_tagged(&self, tag: Tag) -> impl Iterator<Item = Slot> + '_ {
        self.0.iter().filter(move |cell| cell.is(tag)).map(|cell| Slot::new(cell.payload()))
    }
}

/// Appends the cells of a compound, and then those of the compounds inside it. Says whether it is
/// ground.
fn lay_out(
    pattern: &Pattern,
    compound: Term,
    occurrence: &mut dyn FnMut(Slot) -> Occurrence,
    cells: &mut Vec<Term>,
) -> bool {
    let functor = pattern.functor(compound);
    cells.push(functor);
    let first = cells.len();
    for &argument in pattern.arguments(compound) {
        if !argument.is(Tag::Slot) {
            cells.push(argument);
            continue;
        }
        cells.push(match occurrence(Slot::new(argument.payload())) {
            Occurrence::Only => Term::new(Tag::Variable, cells.len()),
            Occurrence::First(slot) => Term::new(WRITE, slot.index()),
            Occurrence::Later(slot) => Term::new(READ, slot.index()),
        });
    }

    let mut is_ground = true;
    for (&argument, position) in pattern.arguments(compound).iter().zip(first..) {
        if argument.is(Tag::Compound) {
            cells[position] = Term::new(Tag::Compound, cells.len());
            is_ground &= lay_out(pattern, argument, occurrence, cells);
        } else {
            is_ground &= argument.is_constant();
        }
    }
    cells[first - 1] = functor.with_ground(is_ground);
    is_ground
}
