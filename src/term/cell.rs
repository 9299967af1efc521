//! A term in one machine word, as in Warren's abstract machine.

use super::{Symbol, sym};

/// What a [`Term`] is. The last four never reach code outside `term/` as terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// The address of a cell; a cell that holds its own address is an unbound variable.
    Variable,
    Atom,
    /// An integer of 60 bits. Other numbers are compounds: see [`super::Number`].
    Integer,
    /// The address of a `Functor` cell, which the arguments follow.
    Compound,
    /// The address of a `Features` cell, which pairs of a name and a value follow, in the order
    /// of their symbols. Unification may overwrite that cell with another `Structure`.
    Structure,
    String,
    Functor,
    Features,
    /// A numbered variable of a pattern, or a forwarding mark during a copy.
    Slot,
    /// In a interned term: a ground compound below the heap's floor.
    Shared,
}

/// A tagged word, which means something only together with its heap.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u64);

const TAG_BITS: u32 = 4;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;
/// On a `Functor` cell: the compound is known to hold no variable and no feature structure.
const GROUND: u64 = 1 << TAG_BITS;

impl Term {
    pub const NIL: Term = Term::atom(sym::NIL);
    /// What a slot of an environment holds until its variable is first met.
    pub const UNSET: Term = Term(!TAG_MASK | Tag::Slot as u64);
    pub const MAX_ARITY: usize = (1 << 27) - 1;

    #[inline]
    pub const fn new(tag: Tag, payload: usize) -> Term {
        Term((payload as u64) << TAG_BITS | tag as u64)
    }

    #[inline]
    pub const fn atom(name: Symbol) -> Term {
        Term::new(Tag::Atom, name.0 as usize)
    }

    pub const fn string(text: Symbol) -> Term {
        Term::new(Tag::String, text.0 as usize)
    }

    /// The numbered variable of a pattern.
    #[inline]
    pub const fn slot(number: usize) -> Term {
        Term::new(Tag::Slot, number)
    }

    /// `None` if the value needs more than 60 bits.
    #[inline]
    pub const fn integer(value: i64) -> Option<Term> {
        let shifted = value << TAG_BITS;
        if shifted >> TAG_BITS == value {
            Some(Term(shifted as u64 | Tag::Integer as u64))
        } else {
            None
        }
    }

    /// A count or an index as an integer term.
    #[inline]
    pub const fn index(value: usize) -> Term {
        Term::new(Tag::Integer, value)
    }

    #[inline]
    pub const fn functor(name: Symbol, arity: usize) -> Term {
        Term((name.0 as u64) << 32 | (arity as u64) << (TAG_BITS + 1) | Tag::Functor as u64)
    }

    #[inline]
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

    #[inline]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 & TAG_MASK == tag as u64
    }

    /// An atom, a small integer or a string: equal to another term only as the same word.
    #[inline]
    pub const fn is_constant(self) -> bool {
        const CONSTANTS: u64 =
            1 << Tag::Atom as u64 | 1 << Tag::Integer as u64 | 1 << Tag::String as u64;
        CONSTANTS >> (self.0 & TAG_MASK) & 1 == 1
    }

    /// A variable, a compound or a structure: a cell that holds an address.
    #[inline]
    pub const fn is_pointer(self) -> bool {
        const POINTERS: u64 =
            1 << Tag::Variable as u64 | 1 << Tag::Compound as u64 | 1 << Tag::Structure as u64;
        POINTERS >> (self.0 & TAG_MASK) & 1 == 1
    }

    /// The address, slot number, index or feature count.
    #[inline]
    pub const fn payload(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// The symbol of an atom or a string.
    #[inline]
    pub const fn symbol(self) -> Symbol {
        Symbol(self.payload() as u32)
    }

    /// The value of an `Integer`.
    #[inline]
    pub const fn value(self) -> i64 {
        self.0 as i64 >> TAG_BITS
    }

    /// The name in a `Functor` cell.
    #[inline]
    pub const fn name(self) -> Symbol {
        Symbol((self.0 >> 32) as u32)
    }

    /// The arity in a `Functor` cell.
    #[inline]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> (TAG_BITS + 1)) as usize
    }

    #[inline]
    pub(crate) const fn known_ground(self) -> bool {
        self.0 & GROUND != 0
    }

    #[inline]
    pub(crate) const fn with_ground(self, ground: bool) -> Term {
        Term(if ground { self.0 | GROUND } else { self.0 & !GROUND })
    }
}

/// For each tag, what loading a stored term adds to a cell. A table, since a branch here would be
/// taken at random.
pub(crate) struct Moves([u64; 1 << TAG_BITS]);

impl Moves {
    /// Pointers move by `cells`, and a `Shared` cell becomes the `Compound` that it refers to.
    #[inline]
    pub fn by(cells: usize) -> Moves {
        let mut moves = [0; 1 << TAG_BITS];
        for tag in [Tag::Variable, Tag::Compound, Tag::Structure] {
            moves[tag as usize] = (cells as u64) << TAG_BITS;
        }
        moves[Tag::Shared as usize] = (Tag::Compound as u64).wrapping_sub(Tag::Shared as u64);
        Moves(moves)
    }

    #[inline]
    pub fn apply(&self, cell: Term) -> Term {
        Term(cell.0.wrapping_add(self.0[(cell.0 & TAG_MASK) as usize]))
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.tag() {
            Tag::Atom | Tag::String => write!(out, "{:?}", self.symbol()),
            Tag::Integer => write!(out, "{}", self.value()),
            Tag::Functor => write!(out, "{}/{}", self.name(), self.arity()),
            tag => write!(out, "{tag:?}({})", self.payload()),
        }
    }
}
