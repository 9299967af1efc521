//! Typed ids, and the tables that they index.
//!
//! The chart and the automaton are a few large arrays that refer to each other by position. Each
//! kind of position has a type of its own, so that an edge's id cannot index the table of states:
//!
//! ```text
//! define_id! { EdgeId }
//! let mut edges: Arena<EdgeId, Edge> = Arena::default();
//! let id = edges.push(edge);
//! edges[id].end
//! ```
//!
//! An id takes 32 bits, and so does an `Option` of one.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use super::id_map::IdMap;
use crate::text::{Exhausted, make_room};

/// A position in an [`Arena`]. Implement it with `define_id!`.
pub trait Id: Copy {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Defines a newtype that implements [`Id`]. It stores the index plus one, which leaves zero free
/// for `None`.
macro_rules! define_id {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(std::num::NonZeroU32);

        impl $crate::chart::arena::Id for $name {
            #[inline(always)]
            fn from_index(index: usize) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}
pub(crate) use define_id;

/// A run of consecutive ids.
#[derive(Clone, Copy)]
pub struct IdRange<I> {
    start: u32,
    end: u32,
    id: PhantomData<I>,
}

impl<I: Id> IdRange<I> {
    /// The ids from `start` up to `end`, without `end` itself.
    #[inline]
    pub fn new(start: I, end: I) -> Self {
        IdRange { start: start.index() as u32, end: end.index() as u32, id: PhantomData }
    }

    #[inline]
    pub fn start(self) -> I {
        I::from_index(self.start as usize)
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Makes `last` the last id of the run.
    #[inline]
    pub fn extend_to(&mut self, last: I) {
        self.end = last.index() as u32 + 1;
    }

    /// The ids of the run that come after `id`.
    #[inline]
    pub fn after(self, id: I) -> Self {
        IdRange { start: id.index() as u32 + 1, ..self }
    }

    /// How far into the run `id` lies.
    #[inline]
    pub fn offset_of(self, id: I) -> u32 {
        id.index() as u32 - self.start
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = I> {
        self.indexes().map(I::from_index)
    }

    #[inline]
    fn indexes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A growing array of `T` that is indexed by the id `I`.
pub struct Arena<I, T> {
    values: Vec<T>,
    id: PhantomData<I>,
}

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Arena { values: Vec::new(), id: PhantomData }
    }
}

impl<I: Id, T> Arena<I, T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The id that the next `push` will give.
    #[inline]
    pub fn next_id(&self) -> I {
        I::from_index(self.values.len())
    }

    #[inline]
    pub fn push(&mut self, value: T) -> I {
        let id = self.next_id();
        self.values.push(value);
        id
    }

    /// Moves all of `values` to the end, and gives their ids.
    #[inline]
    pub fn append(&mut self, values: &mut Vec<T>) -> IdRange<I> {
        let first = self.next_id();
        self.values.append(values);
        self.ids_from(first)
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.values.get(id.index())
    }

    /// The ids from `first` to the end.
    #[inline]
    pub fn ids_from(&self, first: I) -> IdRange<I> {
        IdRange::new(first, self.next_id())
    }

    pub fn ids(&self) -> IdRange<I> {
        self.ids_from(I::from_index(0))
    }

    /// Removes `first` and all that was pushed after it.
    pub fn remove_from(&mut self, first: I) {
        self.values.truncate(first.index());
    }

    pub fn clear(&mut self) {
        self.values.clear();
    }

    /// Reserves memory ahead of need, so that running out of it is an error and not an abort.
    pub fn make_room(&mut self) -> Result<(), Exhausted> {
        make_room(&mut self.values)
    }
}

impl<I: Id, T: Clone> Arena<I, T> {
    /// Pads the arena with copies of `value`, or cuts it, to `len` values.
    #[inline]
    pub fn resize(&mut self, len: usize, value: T) {
        self.values.resize(len, value);
    }

    pub fn fill(&mut self, value: T) {
        self.values.fill(value);
    }
}

impl<I: Id, T> Index<I> for Arena<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Arena<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.values[id.index()]
    }
}

impl<I: Id, T> Index<IdRange<I>> for Arena<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, ids: IdRange<I>) -> &[T] {
        &self.values[ids.indexes()]
    }
}

impl<I: Id, T> IndexMut<IdRange<I>> for Arena<I, T> {
    #[inline]
    fn index_mut(&mut self, ids: IdRange<I>) -> &mut [T] {
        &mut self.values[ids.indexes()]
    }
}

/// An arena that holds one value for each different key.
pub struct InternTable<I, K, V> {
    ids: IdMap<K, I>,
    values: Arena<I, V>,
}

impl<I, K, V> Default for InternTable<I, K, V> {
    fn default() -> Self {
        InternTable { ids: IdMap::default(), values: Arena::default() }
    }
}

impl<I: Id, K: Hash + Eq, V> InternTable<I, K, V> {
    /// The id of `key`. If the key is new, `value` is called to make its value.
    #[inline]
    pub fn intern(&mut self, key: K, value: impl FnOnce() -> V) -> I {
        self.ids.get_or_insert_with(key, || self.values.push(value()))
    }

    /// The id of `key`, if it has been interned.
    #[inline]
    pub fn find(&self, key: &K) -> Option<I> {
        self.ids.get(key)
    }

    /// Adds a value that has no key, because its id is known in advance.
    pub fn push_unkeyed(&mut self, value: V) -> I {
        self.values.push(value)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn clear(&mut self) {
        self.ids.clear();
        self.values.clear();
    }
}

impl<I: Id, K, V> Index<I> for InternTable<I, K, V> {
    type Output = V;

    #[inline]
    fn index(&self, id: I) -> &V {
        &self.values[id]
    }
}
