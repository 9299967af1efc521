//! Writing the cells of a [`Pattern`], from the top down.
//!
//! A pattern needs each part to lie in one run of cells, header first. So each method reserves the
//! cells of its own part, and then calls back to have the inner parts written after them. It gives
//! the cell that stands for the part. Constants and slots are cells already, and need no method.
//! This builds `np(sg, X)`, with `X` in slot 0:
//!
//! ```text
//! let arguments = [Term::atom(sg), Term::slot(0)];
//! let root = builder.compound(np, 2, |_, index| arguments[index]);
//! let pattern = builder.finish(root);
//! ```

use smallvec::SmallVec;

use super::Pattern;
use super::extent::Extent;
use crate::term::number::Encoding;
use crate::term::{Number, Symbol, Tag, Term, sym};

/// What a reserved cell holds until its part has been written.
const RESERVED: Term = Term::NIL;

/// Builds patterns, one after another.
#[derive(Default)]
pub struct PatternBuilder {
    cells: Vec<Term>,
}

impl PatternBuilder {
    /// Writes a compound, or gives an atom if the arity is 0. `argument` is called with each index
    /// in turn, to write that argument.
    pub fn compound(
        &mut self,
        name: Symbol,
        arity: usize,
        mut argument: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        if arity == 0 {
            return Term::atom(name);
        }
        let header = self.cells.len();
        self.cells.push(Term::functor(name, arity));
        self.cells.resize(header + 1 + arity, RESERVED);

        for index in 0..arity {
            self.cells[header + 1 + index] = argument(self, index);
        }
        self.pointer_to(Tag::Compound, header)
    }

    /// Writes `name(a, name(b, c))`, with `links` compounds nested to the right. `operand` is
    /// called with each index from 0 to `links` inclusive. A long chain takes no recursion.
    pub fn chain(
        &mut self,
        name: Symbol,
        links: usize,
        mut operand: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        let mut headers = Vec::with_capacity(links);
        for index in 0..links {
            let header = self.cells.len();
            headers.push(header);
            self.cells.extend([Term::functor(name, 2), RESERVED, RESERVED]);
            self.cells[header + 1] = operand(self, index);
        }

        // All the links end where the last operand ends, so only now can they be pointed to.
        let mut rest = operand(self, links);
        for header in headers.into_iter().rev() {
            self.cells[header + 2] = rest;
            rest = self.pointer_to(Tag::Compound, header);
        }
        rest
    }

    /// Writes a list. `item` is called with the index of each item, and then with `length` for the
    /// tail.
    pub fn list(&mut self, length: usize, item: impl FnMut(&mut Self, usize) -> Term) -> Term {
        self.chain(sym::CONS, length, item)
    }

    /// Writes a structure with these names, which must be distinct. `value` is called with the
    /// index of each name, in the order of the names, to write its value.
    pub fn structure(
        &mut self,
        names: &[Symbol],
        mut value: impl FnMut(&mut Self, usize) -> Term,
    ) -> Term {
        let keys = sorted_keys(names);
        let header = self.cells.len();
        self.cells.push(Term::new(Tag::Features, names.len()));
        for &(key, _) in &keys {
            self.cells.extend([key, RESERVED]);
        }

        for (position, &(_, index)) in keys.iter().enumerate() {
            self.cells[header + 2 + 2 * position] = value(self, index);
        }
        self.pointer_to(Tag::Structure, header)
    }

    pub fn number(&mut self, number: &Number) -> Term {
        match number.encode() {
            Encoding::Cell(cell) => cell,
            Encoding::Compound { name, arguments } => {
                self.compound(name, arguments.len(), |_, index| arguments[index])
            }
        }
    }

    /// Takes the pattern whose top is `root`, and leaves the builder ready for another.
    pub fn finish(&mut self, root: Term) -> Pattern {
        let cells = self.cells.as_slice().into();
        self.cells.clear();
        Pattern { root, cells }
    }

    /// The pointer to a part that starts at `header` and has just been completed.
    #[inline]
    fn pointer_to(&self, tag: Tag, header: usize) -> Term {
        Extent { start: header, end: self.cells.len() }.pointer(tag)
    }
}

/// The key and the index of each name, in the order that a structure has its features in.
fn sorted_keys(names: &[Symbol]) -> SmallVec<[(Term, usize); 32]> {
    let mut keys: SmallVec<[_; 32]> = names.iter().map(|&name| Term::key(name)).zip(0..).collect();
    keys.sort_unstable_by(|(one, _), (other, _)| one.compare_keys(*other));
    keys
}
