//! The occurs check, which keeps `X` from being bound to `f(X)`, and a structure from being unified
//! with one that lies inside it.
//!
//! The check walks the term. It flags each compound in which it finds nothing that can change, and
//! does not enter a flagged one again. So a long ground list is walked once, however often it is
//! bound. The flags are on the trail, as the bindings are that made the compounds ground.
//!
//! The same walk finds a cycle that has just been made. A walk that ends has met none. One that
//! goes on for long remembers the parts that it enters, and so notices when it is inside one twice.
//! Typed structures are large and share much, so each is marked in its header from the start.

use rustc_hash::FxHashMap;

use super::Steps;
use crate::term::{Heap, Tag, Term};

/// The most arguments in a term that is checked by plain recursion.
const MAX_GLANCED_CELLS: usize = 12;

/// What stands in the place of a structure's header while the walk is inside it, and afterwards.
const ENTERED: Term = Term::slot(0);
const LEFT: Term = Term::slot(1);

/// A compound or a structure that the walk is inside.
pub(in crate::term) struct Frame {
    /// The address of its first cell.
    header: usize,
    /// The addresses of the cells that are still to be looked at.
    next: usize,
    end: usize,
    /// Whether all that has been looked at is ground. A structure never is, since it can grow.
    is_ground: bool,
}

/// The parts that long walks have entered: for the address of each, its depth on the stack then.
#[derive(Default)]
pub(super) struct Visits {
    depths: FxHashMap<usize, usize>,
}

impl Heap {
    /// Whether an unbound variable is, or lies in, a dereferenced term.
    #[inline]
    pub fn occurs(&mut self, variable: Term, term: Term) -> bool {
        if term.has_parts() {
            !self.is_known_ground(term) && self.contains(term, variable)
        } else {
            term == variable
        }
    }

    /// Whether a term holds no unbound variable and no feature structure.
    pub fn is_ground(&mut self, term: Term) -> bool {
        let term = self.dereference(term);
        if !term.is(Tag::Compound) {
            return term.is_constant();
        }
        // Looking for what no term contains visits everything, and leaves the flags behind.
        self.search(term, Term::UNSET, &mut Visits::default(), &mut Steps::default());
        self.cells[term.payload()].known_ground()
    }

    /// Whether the variable `target` lies below the dereferenced `term`.
    pub(super) fn contains(&mut self, term: Term, target: Term) -> bool {
        let mut cells_left = MAX_GLANCED_CELLS;
        !self.lacks_at_a_glance(term, target, &mut cells_left)
            && self.search(term, target, &mut Visits::default(), &mut Steps::default())
    }

    /// Whether a dereferenced term is a small compound that does not hold `target`. Most are, and
    /// for them flags would cost more than they save.
    fn lacks_at_a_glance(&self, term: Term, target: Term, cells_left: &mut usize) -> bool {
        if self.is_known_ground(term) {
            return true;
        }
        let arguments = self.arguments(term);
        if arguments.is_empty() || arguments.len() > *cells_left {
            return false;
        }
        *cells_left -= arguments.len();
        for &argument in arguments {
            let part = self.dereference(argument);
            if part == target
                || part.has_parts() && !self.lacks_at_a_glance(part, target, cells_left)
            {
                return false;
            }
        }
        true
    }

    /// Whether `target` or a cycle lies below the dereferenced `term`. The parts in `visits` are
    /// known to hold neither.
    #[inline]
    pub(super) fn search(
        &mut self,
        term: Term,
        target: Term,
        visits: &mut Visits,
        steps: &mut Steps,
    ) -> bool {
        if self.types.is_none() {
            return self.walk::<false>(term, target, visits, steps);
        }
        let is_found = self.walk::<true>(term, target, visits, steps);
        while let Some((address, header)) = self.marked.pop() {
            self.cells[address] = header;
        }
        is_found
    }

    /// Does the search. If it `MARKS` structures, the caller must put their headers back.
    #[inline]
    fn walk<const MARKS: bool>(
        &mut self,
        term: Term,
        target: Term,
        visits: &mut Visits,
        steps: &mut Steps,
    ) -> bool {
        let Some(mut frame) = self.frame(term) else { return false };
        if steps.are_many() && visits.depths.insert(frame.header, 0).is_some() {
            return false;
        }
        self.frames.clear();

        loop {
            if frame.next == frame.end {
                if frame.is_ground {
                    self.set(frame.header, self.cells[frame.header].with_ground(true));
                }
                if MARKS && self.cells[frame.header] == ENTERED {
                    self.cells[frame.header] = LEFT;
                }
                let Some(outer) = self.frames.pop() else { return false };
                frame = Frame { is_ground: outer.is_ground && frame.is_ground, ..outer };
                continue;
            }

            let cell = self.cells[frame.next];
            frame.next += 1;
            if cell.is_constant() {
                continue;
            }
            let cell = if MARKS { self.dereference(cell) } else { self.step_to(cell, steps) };
            if cell == target {
                return true;
            }
            frame.is_ground &= !cell.is(Tag::Variable);

            let is_to_mark = MARKS && cell.is(Tag::Structure);
            if is_to_mark {
                frame.is_ground = false;
                match self.cells[cell.payload()] {
                    ENTERED => return true,
                    LEFT => continue,
                    _ => {}
                }
            }
            let Some(inner) = self.frame(cell) else { continue };
            steps.taken += usize::from(MARKS && !is_to_mark);
            if is_to_mark {
                self.marked.push((inner.header, self.cells[inner.header]));
                self.cells[inner.header] = ENTERED;
            } else if steps.are_many()
                && let Some(depth) = visits.depths.insert(inner.header, self.frames.len() + 1)
            {
                if self.frames.get(depth).unwrap_or(&frame).header == inner.header {
                    return true;
                }
                // Had it been ground, the first visit would have flagged it.
                frame.is_ground = false;
                continue;
            }
            self.frames.push(frame);
            frame = inner;
        }
    }

    /// The cells to look at inside a dereferenced term, unless there is nothing to find there.
    #[inline]
    fn frame(&self, term: Term) -> Option<Frame> {
        let header = term.payload();
        let length = match term.tag() {
            Tag::Compound if !self.cells[header].known_ground() => self.cells[header].arity(),
            Tag::Structure => 2 * self.cells[header].payload(),
            _ => return None,
        };
        let next = header + 1;
        Some(Frame { header, next, end: next + length, is_ground: term.is(Tag::Compound) })
    }
}
