//! Hashes that are kept beside their keys, in 32 bits, so that growing a table does not visit the keys.

/// Widens a 32-bit hash for a `HashTable`, which uses both the lowest and the highest bits.
#[inline]
pub fn spread(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash)
}
