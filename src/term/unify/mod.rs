//! Unification of terms and of open feature structures, with the occurs check.
//!
//! Two structures are unified by forwarding both to one that has the features of each. No step
//! ever makes a cycle. The occurs check marks the ground compounds that it passes, so a long list
//! is walked once however often it is bound.

use rustc_hash::FxHashSet;

use super::{Heap, Tag, Term};

/// After this many compounds a walk starts to remember where it has been, since shared subterms
/// can make a small term look exponentially large.
const STEPS_BEFORE_REMEMBERING: usize = 4096;

/// A compound or structure that the occurs check is inside.
pub(crate) struct Frame {
    header: usize,
    next: usize,
    end: usize,
    ground: bool,
}

impl Heap {
    /// Unifies two terms. After a failure some bindings may stand: `undo` to a mark.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.dereference(left), self.dereference(right));
        if left == right {
            true
        } else if left.is(Tag::Variable) {
            self.bind(left, right)
        } else if right.is(Tag::Variable) {
            self.bind(right, left)
        } else {
            !left.is_constant() && left.tag() == right.tag() && self.unify_complex(left, right)
        }
    }

    /// Whether two terms would unify. Binds nothing.
    pub fn unifiable(&mut self, left: Term, right: Term) -> bool {
        let mark = self.snapshot();
        let unified = self.unify(left, right);
        self.rollback(mark);
        unified
    }

    /// Binds an unbound variable to another resolved term, unless that contains it.
    #[inline]
    pub fn bind(&mut self, variable: Term, value: Term) -> bool {
        if value.is(Tag::Variable) && value > variable {
            self.set(value.payload(), variable);
        } else if value.is_constant() || value.is(Tag::Variable) || !self.contains(value, variable)
        {
            self.set(variable.payload(), value);
        } else {
            return false;
        }
        true
    }

    /// Binds an unbound variable to a term that the caller knows not to contain it.
    #[inline]
    pub fn bind_unchecked(&mut self, variable: Term, value: Term) {
        self.set(variable.payload(), value);
    }

    /// As `bind_unchecked`, but for good if the variable lies at or above `untrailed`: for a
    /// caller that will undo to no mark with more cells than that.
    #[inline]
    pub fn bind_above(&mut self, variable: Term, value: Term, untrailed: usize) {
        if variable.payload() < untrailed {
            self.trail.push((variable.payload(), variable));
        }
        self.cells[variable.payload()] = value;
    }

    /// Whether an unbound variable is, or lies in, a resolved term.
    #[inline]
    pub fn occurs(&mut self, variable: Term, term: Term) -> bool {
        term == variable
            || !term.is_constant() && !term.is(Tag::Variable) && self.contains(term, variable)
    }

    fn unify_complex(&mut self, left: Term, right: Term) -> bool {
        self.pairs.clear();
        self.pairs.push((left, right));
        let (mut steps, mut seen) = (0, FxHashSet::default());
        while let Some((left, right)) = self.pairs.pop() {
            let (left, right) = (self.dereference(left), self.dereference(right));
            let unified = match (left.tag(), right.tag()) {
                _ if left == right => true,
                (Tag::Variable, _) => self.bind(left, right),
                (_, Tag::Variable) => self.bind(right, left),
                (Tag::Structure, Tag::Structure) => self.merge(left, right),
                (Tag::Compound, Tag::Compound) => {
                    steps += 1;
                    steps > STEPS_BEFORE_REMEMBERING && !seen.insert((left, right))
                        || self.pair_arguments(left, right)
                }
                _ => false,
            };
            if !unified {
                return false;
            }
        }
        true
    }

    fn pair_arguments(&mut self, left: Term, right: Term) -> bool {
        let both_interned = left.payload().max(right.payload()) < self.floor;
        if both_interned || self.functor(left) != self.functor(right) {
            return false;
        }
        for index in (0..self.functor(left).arity()).rev() {
            self.pairs.push((self.argument(left, index), self.argument(right, index)));
        }
        true
    }

    /// Forwards two structures to their union, and queues the values that both have.
    fn merge(&mut self, left: Term, right: Term) -> bool {
        if self.contains(left, right) || self.contains(right, left) {
            return false;
        }
        let counts = [self.features(left).len(), self.features(right).len()];
        let (mut i, mut j) = (left.payload() + 1, right.payload() + 1);
        let (left_end, right_end) = (i + 2 * counts[0], j + 2 * counts[1]);
        let header = self.cells.len();
        self.cells.push(Term::NIL);
        while i < left_end || j < right_end {
            if j == right_end || i < left_end && self.cells[i] < self.cells[j] {
                self.cells.extend_from_within(i..i + 2);
                i += 2;
                continue;
            }
            if i < left_end && self.cells[i] == self.cells[j] {
                let (ours, theirs) = (self.cells[i + 1], self.cells[j + 1]);
                if ours != theirs {
                    self.pairs.push((ours, theirs));
                }
                i += 2;
            }
            self.cells.extend_from_within(j..j + 2);
            j += 2;
        }
        let count = (self.cells.len() - header) / 2;
        if count == counts[1] {
            self.cells.truncate(header);
            self.set(left.payload(), right);
        } else {
            self.cells[header] = Term::new(Tag::Features, count);
            self.set(left.payload(), Term::new(Tag::Structure, header));
            self.set(right.payload(), Term::new(Tag::Structure, header));
        }
        true
    }

    /// Whether a term holds no unbound variable and no feature structure.
    pub fn is_ground(&mut self, term: Term) -> bool {
        let term = self.dereference(term);
        term.is_constant()
            || term.is(Tag::Compound) && {
                self.contains(term, Term::UNSET);
                self.cells[term.payload()].known_ground()
            }
    }

    /// Whether `target`, a variable or a structure, lies below the resolved `term`.
    fn contains(&mut self, term: Term, target: Term) -> bool {
        let Some(mut frame) = self.frame(term) else { return false };
        self.frames.clear();
        let (mut steps, mut seen) = (0, FxHashSet::default());
        loop {
            if frame.next == frame.end {
                if frame.ground {
                    self.set(frame.header, self.cells[frame.header].with_ground(true));
                }
                let Some(outer) = self.frames.pop() else { return false };
                frame = Frame { ground: outer.ground && frame.ground, ..outer };
                continue;
            }
            let cell = self.cells[frame.next];
            frame.next += 1;
            if cell.is_constant() {
                continue;
            }
            let cell = self.dereference(cell);
            if cell == target {
                return true;
            }
            frame.ground &= !cell.is(Tag::Variable);
            if let Some(inner) = self.frame(cell) {
                steps += 1;
                if steps > STEPS_BEFORE_REMEMBERING && !seen.insert(cell) {
                    frame.ground = false;
                } else {
                    self.frames.push(std::mem::replace(&mut frame, inner));
                }
            }
        }
    }

    /// The cells to look at inside a resolved term, unless there is nothing to find there.
    #[inline]
    fn frame(&self, term: Term) -> Option<Frame> {
        let header = term.payload();
        let (length, ground) = match term.tag() {
            Tag::Compound if !self.cells[header].known_ground() => {
                (self.cells[header].arity(), true)
            }
            Tag::Structure => (2 * self.cells[header].payload(), false),
            _ => return None,
        };
        Some(Frame { header, next: header + 1, end: header + 1 + length, ground })
    }
}
