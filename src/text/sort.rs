//! Sorting where speed does not matter, with one copy of the sorting code.
//!
//! Each call of the standard library's sorts with a new type or closure compiles to some 7 kB of
//! code, and the crate sorts in about eighty places. These methods sort indexes instead, through
//! one function that takes its comparison as `dyn`. That takes a twentieth off the time of a build.
//! Code that runs for each word or each edge uses the standard methods.

use std::cmp::Ordering;

/// Stable sorts that share their code. They mean what `sort`, `sort_by` and `sort_by_key` mean.
pub trait SharedSort<T> {
    fn shared_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn shared_sort(&mut self)
    where
        T: Ord,
    {
        self.shared_sort_by(T::cmp);
    }

    /// It asks for each item's key once.
    fn shared_sort_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let order = sorted_indexes(self.len(), &mut |one, other| compare(&self[one], &self[other]));
        rearrange(order, &mut |one, other| self.swap(one, other));
    }

    fn shared_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut keys = Vec::with_capacity(self.len());
        for item in self.iter() {
            keys.push(key(item));
        }
        let order = sorted_indexes(self.len(), &mut |one, other| keys[one].cmp(&keys[other]));
        rearrange(order, &mut |one, other| self.swap(one, other));
    }
}

#[inline(never)]
fn sorted_indexes(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indexes: Vec<usize> = (0..count).collect();
    indexes.sort_by(|&one, &other| compare(one, other));
    indexes
}

/// Brings to each position the item that was at `sources[position]`, one cycle at a time.
#[inline(never)]
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut position = start;
        while sources[position] != start {
            let source = std::mem::replace(&mut sources[position], position);
            swap(position, source);
            position = source;
        }
        sources[position] = position;
    }
}

#[cfg(test)]
mod tests {
    use super::SharedSort;

    #[test]
    fn it_sorts_as_the_standard_stable_sort_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..200 {
            let items: Vec<(u8, usize)> = (0..length).map(|index| (rng.u8(..20), index)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);

            let mut by_key = items.clone();
            by_key.shared_sort_by_key(|&(key, _)| key);
            assert_eq!(by_key, expected);

            let mut whole = items;
            whole.shared_sort();
            assert_eq!(whole, expected);
        }
    }
}
