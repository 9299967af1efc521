//! Numbers as `format/2` writes them: with groups of digits, and as C's `printf` does.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::logic::numbers::as_integer;
use crate::term::Number;

/// `~D` puts a comma between groups of this many digits.
const DIGITS_PER_GROUP: usize = 3;
/// `%g` writes a number with a lower exponent than this in scientific notation.
const LEAST_PLAIN_EXPONENT: i32 = -4;

/// An integer with a point before its last `decimals` digits, and with `separator` between the
/// groups of the others. With 2 and a comma, 123456 is `1,234.56`.
pub fn with_point(value: &BigInt, decimals: usize, separator: Option<char>) -> String {
    let digits = value.magnitude().to_string();
    let leading_zeros = (decimals + 1).saturating_sub(digits.len());
    let digits = "0".repeat(leading_zeros) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);

    let mut text = String::new();
    if value.is_negative() {
        text.push('-');
    }
    for (index, digit) in whole.chars().enumerate() {
        let starts_group = index > 0 && (whole.len() - index).is_multiple_of(DIGITS_PER_GROUP);
        if starts_group && let Some(separator) = separator {
            text.push(separator);
        }
        text.push(digit);
    }
    if decimals > 0 {
        text.push('.');
        text.push_str(fraction);
    }
    text
}

/// A number as `%f` writes it. An integer keeps all its digits.
pub fn fixed(number: &Number, decimals: usize) -> String {
    let value = number.to_f64();
    match as_integer(number) {
        Some(whole) if decimals > 0 => format!("{whole}.{}", "0".repeat(decimals)),
        Some(whole) => whole.to_string(),
        None if !value.is_finite() => not_finite(value),
        None => format!("{value:.decimals$}"),
    }
}

/// A number as `%e` writes it.
pub fn scientific(number: &Number, decimals: usize) -> String {
    let value = number.to_f64();
    if !value.is_finite() {
        return not_finite(value);
    }
    let (digits, exponent) = digits_and_exponent(value, decimals);
    format!("{digits}e{exponent:+03}")
}

/// A number as `%g` writes it: to so many significant digits, and without zeros at the end.
pub fn general(number: &Number, precision: usize) -> String {
    let value = number.to_f64();
    if !value.is_finite() {
        return not_finite(value);
    }
    let precision = precision.max(1);
    let (digits, exponent) = digits_and_exponent(value, precision - 1);
    if exponent < LEAST_PLAIN_EXPONENT || exponent >= precision as i32 {
        return format!("{}e{exponent:+03}", without_trailing_zeros(&digits));
    }
    let decimals = (precision as i32 - 1 - exponent) as usize;
    without_trailing_zeros(&format!("{value:.decimals$}")).to_owned()
}

fn not_finite(value: f64) -> String {
    value.to_string().to_lowercase()
}

/// The two parts of a number in scientific notation.
fn digits_and_exponent(value: f64, decimals: usize) -> (String, i32) {
    let text = format!("{value:.decimals$e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.to_owned(), exponent.parse().unwrap_or(0))
}

fn without_trailing_zeros(digits: &str) -> &str {
    if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
}
