//! Features as 64-bit hashes.
//!
//! A *template* is a list of values that must hold together, such as the tags of a modifier and of
//! its head. The feature is the hash of the template's number and of those values, so the feature
//! "a determiner under a noun" is never spelt out or stored.
//!
//! Model files depend on these functions and on the order of every list of templates. A change to
//! either needs a new version of the format.

/// The hash of a feature, or of a value that goes into one.
pub type Feature = u64;

/// 2^64 divided by the golden ratio. Multiplying by it spreads every bit into the top ones.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// Adds a value to a hash.
#[inline]
pub fn mix(hash: Feature, value: Feature) -> Feature {
    (hash.rotate_left(23) ^ value).wrapping_mul(GOLDEN_RATIO)
}

/// The hash of a text, which is 0 for the empty one.
#[inline]
pub fn atom(text: &str) -> Feature {
    text.chars().fold(0, |hash, c| mix(hash, c.into()))
}

/// The hash of a text in lower case.
pub fn folded_atom(text: &str) -> Feature {
    text.chars().flat_map(char::to_lowercase).fold(0, |hash, c| mix(hash, c.into()))
}

/// The last `len_char` characters of a text.
#[inline]
pub fn ending(text: &str, len_char: usize) -> &str {
    let first = text.char_indices().rev().take(len_char).last();
    &text[first.map_or(0, |(at, _)| at)..]
}

/// The hash of the runs of kinds of character in a word: `Xx` for `Owl`, and `d.d` for `3.14`.
pub fn shape(text: &str) -> Feature {
    let mut hash = 0;
    let mut last_kind = '\0';
    for kind in text.chars().map(character_kind) {
        if kind != last_kind {
            hash = mix(hash, kind.into());
        }
        last_kind = kind;
    }
    hash
}

fn character_kind(c: char) -> char {
    match c {
        'ぁ'..='ゟ' => 'あ',
        '゠'..='ヿ' if c != '・' => 'ア',
        _ if c.is_numeric() => 'd',
        '一'..='鿿' | '々' => '字',
        _ if c.is_uppercase() => 'X',
        _ if c.is_alphabetic() => 'x',
        _ => c,
    }
}

/// The bucket of a distance. Small distances are told apart exactly, and larger ones ever more
/// roughly.
#[inline]
pub fn bucket(distance: usize) -> Feature {
    match distance {
        0..=5 => distance as Feature,
        6..=7 => 6,
        8..=10 => 7,
        11..=15 => 8,
        16..=23 => 9,
        _ => 10,
    }
}

/// Adds one feature for each template, which is written as a list of values in square brackets.
///
/// `conjoin!(out, 3; [] [m.tag] [m.tag, h.tag])` adds a bias, a feature for the modifier's tag, and
/// one for the pair of tags. The group, here 3, tells this call's templates from those of the other
/// calls for the same classifier.
macro_rules! conjoin {
    ($out:expr, $group:expr; $([$($value:expr),*])*) => {{
        use $crate::learn::dependency::classifier::mix;
        let mut template: u64 = $group << 8;
        $out.extend_from_slice(&[$({
            template += 1;
            let feature = mix(0, template);
            $(let feature = mix(feature, u64::from($value));)*
            feature
        }),*]);
    }};
}

pub(crate) use conjoin;
