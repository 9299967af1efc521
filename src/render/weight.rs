//! Weights, which are held as natural logarithms, written out.

use serde_json::Value;

const SIGNIFICANT_DIGITS: usize = 6;
/// The powers of ten that are written without an exponent.
const PLAIN_EXPONENTS: std::ops::Range<f64> = -5.0..5.0;
/// Added to a decimal logarithm, so that rounding errors do not turn 0.001 into 9.99999e-4.
const ROUNDING_SLACK: f64 = 1e-7;

/// The weight itself, with six digits. It may be far too small for a float, as `1.5e-400` is.
pub fn write(log_weight: f64) -> String {
    if !log_weight.is_finite() {
        return "0".into();
    }
    let decimal_log = log_weight / std::f64::consts::LN_10;
    let exponent = (decimal_log + ROUNDING_SLACK).floor();
    let decimals = SIGNIFICANT_DIGITS - 1;

    if PLAIN_EXPONENTS.contains(&exponent) {
        trimmed(log_weight.exp(), (decimals as f64 - exponent) as usize)
    } else {
        let mantissa = trimmed(10f64.powf(decimal_log - exponent), decimals);
        format!("{mantissa}e{exponent}")
    }
}

/// A number with at most so many decimals.
fn trimmed(number: f64, decimals: usize) -> String {
    format!("{number:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
}

/// The logarithm as a JSON number, or `null` for a weight of 0.
pub fn json(log_weight: f64) -> Value {
    // Adding zero turns -0.0 into 0.0.
    Value::from(log_weight + 0.0)
}
