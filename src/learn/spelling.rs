//! Spells the names and the weights of a trained grammar, so that they read back as they were.

use std::sync::LazyLock;

use crate::term::{Operators, Symbol, quote_atom};

/// Spells an atom so that it reads back wherever it stands. An operator is put in brackets.
pub fn atom(name: &str) -> String {
    static OPERATORS: LazyLock<Operators> = LazyLock::new(Operators::default);
    let quoted = quote_atom(name);
    if Symbol::existing(name).is_some_and(|name| OPERATORS.contains(name)) {
        format!("({quoted})")
    } else if matches!(name, "[]" | "{}") {
        format!("'{name}'")
    } else {
        quoted.into_owned()
    }
}

/// Spells the word of an entry.
pub fn word(word: &str) -> String {
    // Quoted or not, this atom would be read as a list of no words.
    if word == "[]" { r#""[]""#.into() } else { atom(word) }
}

/// Rounds a weight to six significant digits.
pub fn rounded(weight: f64) -> f64 {
    format!("{weight:.5e}").parse().unwrap_or(weight)
}

/// Spells a weight, rounded, as a float of the language.
pub fn weight(weight: f64) -> String {
    let shortest = format!("{:?}", rounded(weight));
    // A float needs its point.
    if shortest.contains('.') { shortest } else { shortest.replace('e', ".0e") }
}

#[cfg(test)]
mod tests {
    use super::{atom, weight};

    #[test]
    fn spellings_are_short_and_read_back() {
        let weights = [1.0, 0.75, 1.0 / 3.0, 1e-30, 2.5e-7, 1e20].map(weight);
        assert_eq!(weights, ["1.0", "0.75", "0.333333", "1.0e-30", "2.5e-7", "1.0e20"]);
        assert_eq!(
            ["dog", "NP", "is", "42", "[]"].map(atom),
            ["dog", "'NP'", "(is)", "'42'", "'[]'"]
        );
    }
}
