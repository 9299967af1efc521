//! Log weights in fixed point, for putting readings and parses in order.
//!
//! A sum of floats depends on the order of its terms, so two readings with the same preferences
//! could compare as unequal. A sum of ranks does not, so ties are exact.

/// The logarithm of a weight, in units of 2⁻³⁴. A higher rank is better.
pub type Rank = i128;

/// What stands for the logarithm of the weight 0. No float but 0 has a logarithm below -745, so no
/// parse that fits in memory can sum to this.
pub const LOG_OF_ZERO: f64 = -1e15;
const UNITS_PER_ONE: f64 = (1u64 << 34) as f64;
/// The largest float below one half. Adding it and truncating rounds to the nearest integer.
const ALMOST_HALF: f64 = 0.5 - f64::EPSILON / 4.0;

/// The rank that is nearest to a log weight.
#[inline]
pub fn rank(log_weight: f64) -> Rank {
    let units = log_weight.max(LOG_OF_ZERO) * UNITS_PER_ONE;
    // `round` would be a call into the C library on most targets, as is a conversion to 128 bits.
    let rounded = units + ALMOST_HALF.copysign(units);
    if rounded.abs() < i64::MAX as f64 { Rank::from(rounded as i64) } else { rounded as Rank }
}
