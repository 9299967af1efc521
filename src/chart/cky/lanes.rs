//! Arithmetic on short arrays of log weights, written so that the compiler vectorises it.
//!
//! Each element of such an array is a *lane*, and stands for one span. The length `N` is a
//! constant, so a loop over the lanes is unrolled into vector instructions, and the array stays in
//! registers.

/// The log weight of what has no derivation.
pub const IMPOSSIBLE: f32 = f32::NEG_INFINITY;

/// The lanes of one vector register. Rows are padded to a multiple of this.
pub const LANES: usize = 4;

/// The greater of two log weights. Unlike `f32::max` this is one instruction, since it need not
/// care for NaN.
#[inline(always)]
pub fn max(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

/// Raises each lane of `best` to the sum of the same lanes of `one` and `other`, if that is
/// greater.
#[inline(always)]
pub fn raise<const N: usize>(best: &mut [f32; N], one: &[f32; N], other: &[f32; N]) {
    for lane in 0..N {
        best[lane] = max(best[lane], one[lane] + other[lane]);
    }
}

/// The `N` weights from the index `first` on.
#[inline(always)]
pub fn lanes<const N: usize>(weights: &[f32], first: usize) -> &[f32; N] {
    weights[first..first + N].try_into().expect("the slice has N elements")
}

/// The `N` weights from the index `first` on, to be changed.
#[inline(always)]
pub fn lanes_mut<const N: usize>(weights: &mut [f32], first: usize) -> &mut [f32; N] {
    (&mut weights[first..first + N]).try_into().expect("the slice has N elements")
}
