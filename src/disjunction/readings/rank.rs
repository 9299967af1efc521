//! Log weights in fixed point, for putting readings and parses in order.
//!
//! A sum of floats depends on the order of its terms, so two readings with the same preferences
//! could compare as unequal. A sum of ranks does not, so ties are exact.

/// The logarithm of a weight, in units of 2⁻³⁴. A higher rank is better.
pub type Rank = i64;

/// Lower log weights, and that of the weight 0, count as this, so that sums do not overflow.
pub const MIN_LOG_WEIGHT: f64 = -1e4;
const UNITS_PER_ONE: f64 = (1u64 << 34) as f64;
/// The largest float below one half. Adding it and truncating rounds to the nearest integer.
const ALMOST_HALF: f64 = 0.5 - f64::EPSILON / 4.0;

/// The rank that is nearest to a log weight.
#[inline]
pub fn rank(log_weight: f64) -> Rank {
    let units = log_weight.max(MIN_LOG_WEIGHT) * UNITS_PER_ONE;
    // `round` would be a call into the C library on most targets.
    (units + ALMOST_HALF.copysign(units)) as Rank
}
