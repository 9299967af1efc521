//! Where a stretch of text without spaces may be cut.
//!
//! A run of letters is never cut, except in scripts that are written without spaces. There every
//! gap is a boundary. Each other character stands by itself:
//!
//! ```text
//! (3.5kg)      ( | 3.5kg | )          a point between digits is a letter
//! don't        do | n | ' | t         so that `do` and `n't` can be found
//! 東京都       東 | 京 | 都
//! ```

use unicode_normalization::char::is_combining_mark;

use crate::grammar::Vocabulary;
use crate::text::has_lookalike;

/// Whether a character is of a script that has no spaces between its words.
#[inline]
pub fn is_unspaced(character: char) -> bool {
    match character {
        // This dot separates words, although it lies among the katakana.
        '・' => false,
        // Thai and Lao, Myanmar, and Khmer.
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' => true,
        // Kana, in full and in half width.
        '\u{3040}'..='\u{30ff}' | '\u{ff66}'..='\u{ff9f}' => true,
        // Han.
        '々'..='〇' | '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' => true,
        '\u{20000}'..='\u{3ffff}' => true,
        _ => false,
    }
}

/// Whether a text has nothing of a script without spaces.
pub fn is_spaced(text: &str) -> bool {
    !text.chars().any(is_unspaced)
}

/// Whether a text has a letter that could be written in another case.
pub fn has_case(text: &str) -> bool {
    text.chars().any(|each| !is_unspaced(each) && (each.is_lowercase() || each.is_uppercase()))
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || is_combining_mark(character)
}

fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’')
}

/// How many boundaries a text is given.
#[derive(Clone, Copy)]
pub enum Grain<'v> {
    /// All at which a known word might end.
    Fine,
    /// Only those at which an unknown word should end. An apostrophe or a hyphen between letters
    /// counts as a letter, unless the vocabulary has it as a word.
    Coarse(&'v Vocabulary),
}

/// A text, and the positions at which it may be cut. Boundaries are numbered from 0.
pub struct Boundaries<'t> {
    text: &'t str,
    /// The offset of each boundary, with those at both ends of the text.
    offsets_byte: Vec<usize>,
    has_other_spellings: bool,
}

impl<'t> Boundaries<'t> {
    pub fn of(text: &'t str, grain: Grain) -> Boundaries<'t> {
        let mut offsets_byte = Vec::with_capacity(text.len() + 1);
        offsets_byte.push(0);

        let mut previous = None;
        let mut was_in_word = false;
        let mut characters = text.char_indices().peekable();
        while let Some((offset, character)) = characters.next() {
            let next = characters.peek().map(|&(_, next)| next);
            let is_in_word = is_part_of_word(previous, character, next, grain);
            // A clitic may take the letter before its apostrophe along, as `n't` does.
            let may_start_clitic = matches!(grain, Grain::Fine) && next.is_some_and(is_apostrophe);
            let continues_word = was_in_word && is_in_word && !may_start_clitic;
            if offset > 0 && !continues_word {
                offsets_byte.push(offset);
            }
            previous = Some(character);
            was_in_word = is_in_word;
        }

        offsets_byte.push(text.len());
        let has_other_spellings = has_case(text) || has_lookalike(text);
        Boundaries { text, offsets_byte, has_other_spellings }
    }

    /// The number of the boundary at the end of the text.
    #[inline]
    pub fn last(&self) -> usize {
        self.offsets_byte.len() - 1
    }

    /// The text between two boundaries.
    #[inline]
    pub fn text(&self, from: usize, to: usize) -> &'t str {
        &self.text[self.offsets_byte[from]..self.offsets_byte[to]]
    }

    /// The length of the text between two boundaries.
    #[inline]
    pub fn len_byte(&self, from: usize, to: usize) -> usize {
        self.offsets_byte[to] - self.offsets_byte[from]
    }

    /// The character after a boundary, unless that is the last.
    #[inline]
    pub fn character_after(&self, boundary: usize) -> Option<char> {
        self.text[self.offsets_byte[boundary]..].chars().next()
    }

    /// Whether a boundary lies between two letters, and is there only for the sake of a clitic.
    pub fn is_within_word(&self, boundary: usize) -> bool {
        let (before, after) = self.text.split_at(self.offsets_byte[boundary]);
        let is_spaced_letter = |character| is_letter(character) && !is_unspaced(character);
        before.ends_with(is_spaced_letter) && after.starts_with(is_spaced_letter)
    }

    /// Whether any part of the text has case, or a sign that has a look-alike.
    #[inline]
    pub fn has_other_spellings(&self) -> bool {
        self.has_other_spellings
    }
}

/// Whether `character` holds together with those of its neighbours that do so too.
fn is_part_of_word(
    previous: Option<char>,
    character: char,
    next: Option<char>,
    grain: Grain,
) -> bool {
    let is_between = |test: fn(char) -> bool| previous.is_some_and(test) && next.is_some_and(test);
    if character == '.' {
        is_between(|neighbour| neighbour.is_ascii_digit())
    } else if character == '-' || is_apostrophe(character) {
        let Grain::Coarse(vocabulary) = grain else { return false };
        is_between(is_letter) && !vocabulary.knows(character.encode_utf8(&mut [0; 4]))
    } else {
        !is_unspaced(character) && is_letter(character)
    }
}
