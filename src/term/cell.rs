//! A term in one 64-bit cell, as in Warren's abstract machine.
//!
//! The low four bits of a cell are its [`Tag`], and the other sixty are its payload. A constant
//! fits in its cell. Anything else is the address of further cells, so it means something only
//! together with its [`Heap`](super::Heap). The term `f(X, {num: sg})` is the cell `Compound(0)`
//! over this heap:
//!
//! ```text
//! 0  Functor f/2
//! 1  Variable(1)     X, which is unbound because it holds its own address
//! 2  Structure(3)
//! 3  Features(1)     the number of pairs that follow
//! 4  Atom num
//! 5  Atom sg
//! ```
//!
//! A cell has 64 bits on every target. An address or a count is read with [`Term::payload`], as a
//! `usize`. A payload that may need more than 32 bits is read with [`Term::payload_bits`].
//!
//! The accessors are inlined even without optimisation, since the tests spend most of their time here.

use std::fmt;

use super::{Symbol, sym};

/// What a cell is. Only the first six are terms of a heap; the others occur inside
/// representations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// The address of a cell. A cell that holds its own address is an unbound variable.
    Variable,
    /// A [`Symbol`].
    Atom,
    /// A signed integer of 60 bits. Other numbers are compounds: see [`Number`](super::Number).
    Integer,
    /// The address of a `Functor` cell.
    Compound,
    /// The address of a `Features` cell. Unification may overwrite that cell with a pointer to the
    /// structure that this one has been merged into.
    Structure,
    /// A [`Symbol`] for the text.
    String,
    /// The header of a compound, with its name and arity. The arguments follow it.
    Functor,
    /// The header of a structure, with the number of its features. A [`Term::key`] and a value
    /// follow for each, in the order of their names.
    Features,
    /// A numbered variable of a pattern. During a copy it is also a forwarding address.
    Slot,
    /// In a copy of a term: the address of an interned ground compound that stays on the heap.
    Shared,
}

/// A tagged cell. Two terms are `==` if they are the same constant or point to the same address;
/// equal compounds at different addresses are not. The order of cells puts older variables first.
/// Between atoms it is that of their symbols' numbers, which must not be shown.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u64);

const TAG_BITS: u32 = 4;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;

// From the lowest bit up, a `Functor` cell has its tag, the ground flag, 27 bits of arity and 32
// bits of name.
const GROUND_FLAG: u64 = 1 << TAG_BITS;
const ARITY_SHIFT: u32 = TAG_BITS + 1;
const NAME_SHIFT: u32 = 32;

impl Tag {
    /// The set of this tag alone, as a bit mask.
    #[inline(always)]
    const fn bit(self) -> u64 {
        1 << self as u64
    }
}

impl Term {
    /// The empty list.
    pub const NIL: Term = Term::atom(sym::NIL);
    /// What a slot of an environment holds until its variable is first met. It is no term.
    pub const UNSET: Term = Term::from_bits(Tag::Slot, u64::MAX);
    /// The most arguments that a compound can have.
    pub const MAX_ARITY: usize = (1 << (NAME_SHIFT - ARITY_SHIFT)) - 1;
    /// The width of a payload.
    pub const PAYLOAD_BITS: u32 = u64::BITS - TAG_BITS;

    /// A cell whose payload is an address, a slot's number or a count.
    #[inline(always)]
    pub const fn new(tag: Tag, payload: usize) -> Term {
        Term::from_bits(tag, payload as u64)
    }

    /// A cell whose payload is the lowest [`Term::PAYLOAD_BITS`] of `bits`.
    #[inline(always)]
    pub const fn from_bits(tag: Tag, bits: u64) -> Term {
        Term(bits << TAG_BITS | tag as u64)
    }

    #[inline(always)]
    pub const fn atom(name: Symbol) -> Term {
        Term::from_bits(Tag::Atom, name.0 as u64)
    }

    #[inline(always)]
    pub const fn string(text: Symbol) -> Term {
        Term::from_bits(Tag::String, text.0 as u64)
    }

    /// The variable of a pattern that has this number.
    #[inline(always)]
    pub const fn slot(number: usize) -> Term {
        Term::new(Tag::Slot, number)
    }

    /// An integer, unless it needs more than 60 bits.
    #[inline(always)]
    pub const fn integer(value: i64) -> Option<Term> {
        let term = Term::from_bits(Tag::Integer, value as u64);
        if term.value() == value { Some(term) } else { None }
    }

    /// A count or an index as an integer. [`Term::payload`] gives it back.
    #[inline(always)]
    pub const fn index(value: usize) -> Term {
        Term::new(Tag::Integer, value)
    }

    /// The header of a compound. The arity must not exceed [`Term::MAX_ARITY`].
    #[inline(always)]
    pub const fn functor(name: Symbol, arity: usize) -> Term {
        Term((name.0 as u64) << NAME_SHIFT | (arity as u64) << ARITY_SHIFT | Tag::Functor as u64)
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & TAG_MASK {
            0 => Tag::Variable,
            1 => Tag::Atom,
            2 => Tag::Integer,
            3 => Tag::Compound,
            4 => Tag::Structure,
            5 => Tag::String,
            6 => Tag::Functor,
            7 => Tag::Features,
            8 => Tag::Slot,
            _ => Tag::Shared,
        }
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 & TAG_MASK == tag as u64
    }

    /// Whether the tag is in a set of [`Tag::bit`]s. This takes no branch.
    #[inline(always)]
    const fn is_any(self, tags: u64) -> bool {
        tags >> (self.0 & TAG_MASK) & 1 == 1
    }

    /// Whether this is an atom, a small integer or a string. These are compared with `==`.
    #[inline(always)]
    pub const fn is_constant(self) -> bool {
        self.is_any(Tag::Atom.bit() | Tag::Integer.bit() | Tag::String.bit())
    }

    /// Whether this is a variable, a compound or a structure. These hold an address.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.is_any(Tag::Variable.bit() | Tag::Compound.bit() | Tag::Structure.bit())
    }

    /// Whether this is a compound or a structure. These have other terms inside them.
    #[inline(always)]
    pub const fn has_parts(self) -> bool {
        self.is_any(Tag::Compound.bit() | Tag::Structure.bit())
    }

    /// The address, slot number, index or count that the cell was made with.
    #[inline(always)]
    pub const fn payload(self) -> usize {
        self.payload_bits() as usize
    }

    /// A pointer of the same kind to another address.
    #[inline(always)]
    pub(super) const fn pointing_to(self, address: usize) -> Term {
        Term((address as u64) << TAG_BITS | self.0 & TAG_MASK)
    }

    /// What a cell becomes if all cells move up by `distance`.
    #[inline(always)]
    pub const fn moved_up(self, distance: usize) -> Term {
        if self.is_pointer() { Term(self.0 + ((distance as u64) << TAG_BITS)) } else { self }
    }

    /// The whole payload, however wide a `usize` is.
    #[inline(always)]
    pub const fn payload_bits(self) -> u64 {
        self.0 >> TAG_BITS
    }

    /// The symbol of an atom or a string.
    #[inline(always)]
    pub const fn symbol(self) -> Symbol {
        Symbol(self.payload_bits() as u32)
    }

    /// The symbol in a cell of any kind, if it has one.
    #[inline]
    pub(super) fn any_symbol(self) -> Option<Symbol> {
        match self.tag() {
            Tag::Atom | Tag::String => Some(self.symbol()),
            Tag::Functor => Some(self.name()),
            _ => None,
        }
    }

    /// The value of an `Integer`.
    #[inline(always)]
    pub const fn value(self) -> i64 {
        self.0 as i64 >> TAG_BITS
    }

    /// The name in a `Functor` cell.
    #[inline(always)]
    pub const fn name(self) -> Symbol {
        Symbol((self.0 >> NAME_SHIFT) as u32)
    }

    /// The arity in a `Functor` cell.
    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> ARITY_SHIFT) as usize
    }

    /// Whether a `Functor` cell says that its compound holds no variable and no structure, so that
    /// walks can skip it. A ground compound that nothing has examined yet does not say so.
    #[inline(always)]
    pub(super) const fn known_ground(self) -> bool {
        self.0 & GROUND_FLAG != 0
    }

    /// A `Functor` cell with its ground flag set or cleared.
    #[inline(always)]
    pub const fn with_ground(self, ground: bool) -> Term {
        Term(if ground { self.0 | GROUND_FLAG } else { self.0 & !GROUND_FLAG })
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tag() {
            Tag::Atom | Tag::String => write!(out, "{:?}", self.symbol()),
            Tag::Integer => write!(out, "{}", self.value()),
            Tag::Functor => write!(out, "{}/{}", self.name(), self.arity()),
            tag => write!(out, "{tag:?}({})", self.payload_bits()),
        }
    }
}

/// Turns the cells of a copy, whose addresses count from 0, into cells of a heap.
///
/// It holds what to add to a cell of each tag. A branch on the tag would do the same, but the
/// processor could not predict it.
pub(super) struct Relocation([u64; 1 << TAG_BITS]);

impl Relocation {
    /// Pointers move up by `base`, and a `Shared` cell becomes the `Compound` that it refers to.
    #[inline(always)]
    pub fn to(base: usize) -> Relocation {
        let mut addends = [0; 1 << TAG_BITS];
        for tag in [Tag::Variable, Tag::Compound, Tag::Structure] {
            addends[tag as usize] = (base as u64) << TAG_BITS;
        }
        addends[Tag::Shared as usize] = (Tag::Compound as u64).wrapping_sub(Tag::Shared as u64);
        Relocation(addends)
    }

    #[inline(always)]
    pub fn apply(&self, cell: Term) -> Term {
        let addend = self.0[(cell.0 & TAG_MASK) as usize];
        Term(cell.0.wrapping_add(addend))
    }
}

#[cfg(test)]
mod tests {
    use super::{Relocation, Symbol, Tag, Term};

    #[test]
    fn integers_have_sixty_bits() {
        let limit = 1 << 59;
        for value in [-limit, -1, 0, 1 << 32, limit - 1] {
            assert_eq!(Term::integer(value).map(Term::value), Some(value));
        }
        for value in [i64::MIN, -limit - 1, limit, i64::MAX] {
            assert_eq!(Term::integer(value), None);
        }
    }

    #[test]
    fn a_payload_keeps_all_its_bits() {
        let widest = (1 << Term::PAYLOAD_BITS) - 1;
        let cell = Term::from_bits(Tag::Compound, widest);
        assert_eq!(cell.tag(), Tag::Compound);
        assert_eq!(cell.payload_bits(), widest);
    }

    #[test]
    fn the_fields_of_a_functor_do_not_overlap() {
        for name in [0, u32::MAX] {
            for arity in [0, Term::MAX_ARITY] {
                for ground in [false, true] {
                    let functor = Term::functor(Symbol(name), arity).with_ground(ground);
                    assert_eq!(functor.tag(), Tag::Functor);
                    assert_eq!(functor.name().0, name);
                    assert_eq!(functor.arity(), arity);
                    assert_eq!(functor.known_ground(), ground);
                }
            }
        }
    }

    #[test]
    fn relocation_moves_only_pointers() {
        let base = u32::MAX as usize - 1;
        let moved = |cell| Relocation::to(base).apply(cell);
        assert_eq!(moved(Term::new(Tag::Variable, 1)), Term::new(Tag::Variable, base + 1));
        assert_eq!(moved(Term::new(Tag::Shared, 1)), Term::new(Tag::Compound, 1));
        assert_eq!(moved(Term::index(1)), Term::index(1));
    }
}
