//! Choosing the clauses that a call may match, by the keys of its arguments.
//!
//! Each argument has two *columns* of keys: its own, and that of its first argument, for the sake
//! of word lists such as `[the|Rest]`. An index is built when a call first needs it, as in Santos
//! Costa, Sagonas and Lopes's "Demand-driven indexing of Prolog clauses".
//!
//! - A predicate with up to 64 clauses has a *sieve*. For each column and key it holds the clauses
//!   that fit, as bits, and a call intersects these sets for all its arguments.
//! - A larger one has a list of clauses for each key, and a call takes the shortest list. So with a
//!   table of `plural(ox, oxen)` facts, `plural(X, oxen)` builds and uses the third column.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::clauses::Clause;
use crate::logic::code::{Slot, first_argument_key, top_key};
use crate::term::{Heap, Term};

/// The most clauses that a sieve can hold.
const MAX_SIEVED: usize = u64::BITS as usize;
/// Up to this many keys of a column are scanned rather than hashed.
const MAX_SCANNED_KEYS: usize = 6;
/// A list with no more clauses than this is good enough.
const FEW_CANDIDATES: u32 = 2;
/// The arguments, from the first, that are indexed.
const MAX_INDEXED_ARGUMENTS: usize = 32;

/// What ends each list of clauses.
const END: u32 = u32::MAX;

/// The clauses that a call has yet to try. For a sieve these are bits, and otherwise a [`Cursor`].
#[derive(Clone, Copy, PartialEq)]
pub struct Candidates(u64);

impl Candidates {
    pub const NONE: Candidates = Candidates(0);
}

/// The indexes of one predicate's clauses.
#[derive(Clone, Default)]
pub struct Index {
    sieve: OnceLock<Box<[SieveColumn]>>,
    /// The lists of each column, after those of [`Column::NONE`].
    lists: OnceLock<Box<[OnceLock<Lists>]>>,
}

impl Index {
    /// The clauses that may match a call with these arguments, which other terms may follow.
    #[inline(always)]
    pub fn select(&self, clauses: &[Clause], heap: &Heap, arguments: &[Term]) -> Candidates {
        match clauses.len() {
            count @ (0 | 1) => Candidates(count as u64),
            2..=MAX_SIEVED => self.sift(clauses, heap, arguments),
            _ => self.shortest_list(clauses, heap, arguments),
        }
    }

    /// Removes the first of some candidates, which must not be none, and gives its number.
    #[inline(always)]
    pub fn take_first(&self, clauses: &[Clause], candidates: &mut Candidates) -> usize {
        if clauses.len() > MAX_SIEVED {
            let (number, rest) = self.split_list(clauses, *candidates);
            *candidates = rest;
            return number;
        }
        let number = candidates.0.trailing_zeros() as usize;
        candidates.0 &= candidates.0 - 1;
        number
    }

    /// All candidates but the last, and the last, if there are several and they come from a sieve.
    #[inline]
    pub fn split_last(clauses: &[Clause], Candidates(all): Candidates) -> Option<[Candidates; 2]> {
        let last = 1 << all.checked_ilog2()?;
        let is_split = clauses.len() <= MAX_SIEVED && all != last;
        is_split.then_some([Candidates(all - last), Candidates(last)])
    }

    #[inline(always)]
    fn sift(&self, clauses: &[Clause], heap: &Heap, arguments: &[Term]) -> Candidates {
        let mut left = u64::MAX >> (MAX_SIEVED - clauses.len());
        for column in self.sieve.get_or_init(|| build_sieve(clauses)) {
            let Some(key) = column.column.key_of_call(heap, arguments) else { continue };
            left &= column.fitting(key);
            let is_decided = left & left.wrapping_sub(1) == 0;
            if is_decided {
                break;
            }
        }
        Candidates(left)
    }

    #[inline(never)]
    fn shortest_list(&self, clauses: &[Clause], heap: &Heap, arguments: &[Term]) -> Candidates {
        let mut best = None;
        let mut fewest = clauses.len() as u32;
        for column in Column::all(clauses) {
            let Some(key) = column.key_of_call(heap, arguments) else { continue };
            let lists = self.lists(clauses, column);
            let list = lists.keyed.get(&key).copied().unwrap_or(lists.empty());
            let count = list.length + lists.unkeyed_count;
            if count < fewest {
                best = Some(Cursor { column, keyed: list.start, unkeyed: 0 });
                fewest = count;
            }
            if fewest <= FEW_CANDIDATES {
                break;
            }
        }
        match best {
            Some(_) if fewest == 0 => Candidates::NONE,
            Some(cursor) => cursor.pack(),
            None => {
                let keyed = self.lists(clauses, Column::NONE).empty().start;
                Cursor { column: Column::NONE, keyed, unkeyed: 0 }.pack()
            }
        }
    }

    /// The number of the first of some listed candidates, and the others.
    #[inline(never)]
    fn split_list(&self, clauses: &[Clause], candidates: Candidates) -> (usize, Candidates) {
        let mut cursor = Cursor::unpack(candidates);
        let numbers = &self.lists(clauses, cursor.column).numbers;
        let keyed = numbers[cursor.keyed as usize];
        let unkeyed = numbers[cursor.unkeyed as usize];
        if keyed < unkeyed {
            cursor.keyed += 1;
        } else {
            cursor.unkeyed += 1;
        }
        let next = numbers[cursor.keyed as usize].min(numbers[cursor.unkeyed as usize]);
        (keyed.min(unkeyed) as usize, if next == END { Candidates::NONE } else { cursor.pack() })
    }

    #[inline(always)]
    fn lists(&self, clauses: &[Clause], column: Column) -> &Lists {
        let unbuilt = || (0..=Column::all(clauses).count()).map(|_| OnceLock::new()).collect();
        let all = self.lists.get_or_init(unbuilt);
        all[usize::from(column.0)].get_or_init(|| Lists::new(clauses, column))
    }
}

/// What an index is keyed by. The columns of the first argument are 1 and 2.
#[derive(Clone, Copy, PartialEq)]
struct Column(u8);

impl Column {
    /// The column in which no clause has a key.
    const NONE: Column = Column(0);

    fn all(clauses: &[Clause]) -> impl Iterator<Item = Column> {
        let arguments = (clauses[0].arity as usize).min(MAX_INDEXED_ARGUMENTS);
        (1..2 * arguments as u8 + 1).map(Column)
    }

    #[inline(always)]
    fn argument(self) -> usize {
        usize::from(self.0 - 1) / 2
    }

    #[inline(always)]
    fn looks_inside(self) -> bool {
        self.0.is_multiple_of(2)
    }

    #[inline(always)]
    fn key_of_call(self, heap: &Heap, arguments: &[Term]) -> Option<Term> {
        let argument = arguments[self.argument()];
        if self.looks_inside() {
            first_argument_key(heap, argument)
        } else {
            top_key(heap, argument)
        }
    }

    fn key_of_clause(self, clause: &Clause) -> Option<Term> {
        if self == Column::NONE {
            return None;
        }
        let keys = clause.head.keys(Slot::new(self.argument()));
        if self.looks_inside() { keys.first_argument } else { keys.top }
    }
}

/// The clauses that fit each key of one column, as bits.
#[derive(Clone)]
struct SieveColumn {
    column: Column,
    /// The clauses that have a variable there, and fit every key.
    unkeyed: u64,
    /// The other clauses by their key, if the keys are few.
    scanned: Box<[(Term, u64)]>,
    /// The same, if they are many.
    hashed: FxHashMap<Term, u64>,
}

impl SieveColumn {
    #[inline(always)]
    fn fitting(&self, key: Term) -> u64 {
        let keyed = if self.scanned.is_empty() {
            self.hashed.get(&key).copied()
        } else {
            self.scanned.iter().find(|&&(other, _)| other == key).map(|&(_, clauses)| clauses)
        };
        self.unkeyed | keyed.unwrap_or(0)
    }
}

/// The columns that can tell some clauses from others.
#[cold]
fn build_sieve(clauses: &[Clause]) -> Box<[SieveColumn]> {
    let mut sieve = Vec::new();
    for column in Column::all(clauses) {
        let mut unkeyed = 0;
        let mut hashed = FxHashMap::default();
        for (number, clause) in clauses.iter().enumerate() {
            match column.key_of_clause(clause) {
                Some(key) => *hashed.entry(key).or_default() |= 1 << number,
                None => unkeyed |= 1 << number,
            }
        }

        let sets = hashed.len() + usize::from(unkeyed != 0);
        let says_more = |clause: &Clause| {
            let keys = clause.head.keys(Slot::new(column.argument()));
            keys.first_argument.is_some() && keys.first_argument != keys.top
        };
        if sets < 2 || column.looks_inside() && !clauses.iter().any(says_more) {
            continue;
        }
        let mut scanned = Box::default();
        if hashed.len() <= MAX_SCANNED_KEYS {
            scanned = std::mem::take(&mut hashed).into_iter().collect();
        }
        sieve.push(SieveColumn { column, unkeyed, scanned, hashed });
    }
    sieve.into()
}

/// The numbers of the clauses, in order, by their key in one column.
#[derive(Clone)]
struct Lists {
    /// All the lists, each with [`END`] after it. The first has the clauses without a key.
    numbers: Vec<u32>,
    unkeyed_count: u32,
    keyed: FxHashMap<Term, List>,
}

#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    length: u32,
}

impl Lists {
    #[cold]
    fn new(clauses: &[Clause], column: Column) -> Lists {
        let mut numbers = Vec::new();
        let mut keyed: FxHashMap<Term, List> = FxHashMap::default();
        for (number, clause) in (0..).zip(clauses) {
            match column.key_of_clause(clause) {
                Some(key) => keyed.entry(key).or_default().length += 1,
                None => numbers.push(number),
            }
        }
        let unkeyed_count = numbers.len() as u32;
        numbers.push(END);

        for list in keyed.values_mut() {
            let room = list.length as usize + 1;
            *list = List { start: numbers.len() as u32, length: 0 };
            numbers.resize(numbers.len() + room, END);
        }
        for (number, clause) in (0..).zip(clauses) {
            if let Some(list) = column.key_of_clause(clause).and_then(|key| keyed.get_mut(&key)) {
                numbers[(list.start + list.length) as usize] = number;
                list.length += 1;
            }
        }
        Lists { numbers, unkeyed_count, keyed }
    }

    /// The list for a key that no clause has.
    #[inline]
    fn empty(&self) -> List {
        List { start: self.unkeyed_count, length: 0 }
    }
}

/// How far a call has got in the list of its key and in that of the clauses without one.
#[derive(Clone, Copy)]
struct Cursor {
    column: Column,
    keyed: u32,
    unkeyed: u32,
}

impl Cursor {
    const POSITION_BITS: u32 = 28;
    const POSITION_MASK: u64 = (1 << Cursor::POSITION_BITS) - 1;
    /// This tells every cursor from [`Candidates::NONE`].
    const PRESENT: u64 = 1 << 63;

    #[inline]
    fn pack(self) -> Candidates {
        let upper = u64::from(self.column.0) << Cursor::POSITION_BITS | u64::from(self.keyed);
        Candidates(Cursor::PRESENT | upper << Cursor::POSITION_BITS | u64::from(self.unkeyed))
    }

    #[inline]
    fn unpack(Candidates(bits): Candidates) -> Cursor {
        Cursor {
            column: Column(((bits & !Cursor::PRESENT) >> (2 * Cursor::POSITION_BITS)) as u8),
            keyed: (bits >> Cursor::POSITION_BITS & Cursor::POSITION_MASK) as u32,
            unkeyed: (bits & Cursor::POSITION_MASK) as u32,
        }
    }
}
