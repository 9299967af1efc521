//! Looks pieces of a text up in a grammar's vocabulary.
//!
//! A piece is *usable* if the grammar has it, perhaps in another case, or if it is a number and
//! some terminal is a variable that might read it.

use std::ops::Range;

use super::boundaries::{Boundaries, has_case};
use crate::corpus::lattice::{Lattice, Value, plain_number};
use crate::grammar::{Lengths, Vocabulary};
use crate::term::Symbol;
use crate::text::{has_lookalike, with_lookalikes_swapped};

/// The most bytes that a character takes in UTF-8.
const MAX_CHAR_BYTES: usize = 4;

/// A piece of a text that the grammar can read.
#[derive(Clone, Copy)]
pub enum Usable {
    /// A word of the grammar, as the grammar spells it.
    Known(Symbol),
    Number,
}

/// A usable piece between two boundaries.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub from: usize,
    pub to: usize,
    pub word: Usable,
}

/// A vocabulary, with the questions that cutting asks of it.
#[derive(Clone, Copy)]
pub struct Lookup<'v> {
    pub vocabulary: &'v Vocabulary,
}

impl<'v> Lookup<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Self {
        Lookup { vocabulary }
    }

    /// Adds a token after all the other words. One with a space in it is several words, if the
    /// grammar has only those.
    pub fn push_token(self, lattice: &mut Lattice, token: &str) {
        let knows = |word| self.vocabulary.knows(word);
        let is_several = token.contains(' ')
            && !self.vocabulary.reads_unknown_words()
            && !knows(token)
            && token.split(' ').all(knows);
        for word in token.split(|character| is_several && character == ' ') {
            let end = lattice.end;
            self.add_exact(lattice, end..end + 1, word);
        }
    }

    /// The grammar's symbol for a word. `〜` and `～` are one sign, which systems encode differently.
    #[inline]
    fn known(self, word: &str) -> Option<Symbol> {
        let as_typed = self.vocabulary.symbol(word);
        if as_typed.is_some() || !has_lookalike(word) {
            return as_typed;
        }
        self.vocabulary.symbol(&with_lookalikes_swapped(word))
    }

    /// Adds a word exactly as it is, whether it is known or not.
    pub fn add_exact(self, lattice: &mut Lattice, vertices: Range<u32>, word: &str) {
        let known = self.known(word);
        let symbol = match known {
            // An unknown word gets a symbol only if something may read it.
            None if self.vocabulary.reads_unknown_words() => Some(Symbol::transient(word)),
            _ => known,
        };
        lattice.add(vertices, word, Value::Spelt(symbol), known.is_some());
    }

    /// The word as the grammar has it: as it was typed, or else in another case.
    pub fn spelling(self, word: &str) -> Option<Symbol> {
        if word.len() > MAX_CHAR_BYTES * self.vocabulary.max_len_char {
            return None;
        }
        let as_typed = self.known(word);
        if as_typed.is_some() || !has_case(word) {
            return as_typed;
        }

        let lower = word.to_lowercase();
        let in_lower_case = self.vocabulary.symbol(&lower);
        // Where unknown words have a use, `fox` is more likely one of them than the name `Fox`.
        if in_lower_case.is_some() || self.vocabulary.classifies_unknown_words() {
            return in_lower_case;
        }
        let capitalised = self.vocabulary.symbol(&capitalise(&lower));
        capitalised.or_else(|| self.vocabulary.symbol(&word.to_uppercase()))
    }

    /// What the grammar can read `word` as, if anything.
    pub fn usable(self, word: &str) -> Option<Usable> {
        if let Some(symbol) = self.spelling(word) {
            return Some(Usable::Known(symbol));
        }
        if !self.vocabulary.is_open || plain_number(word).is_none() {
            return None;
        }
        // A grammar that has `-` as a word reads the sign by itself.
        let has_own_sign = word.starts_with('-') && self.vocabulary.knows("-");
        (!has_own_sign).then_some(Usable::Number)
    }

    /// The usable pieces that start at the boundary `from`, shortest first.
    pub fn candidates_from(
        self,
        boundaries: &Boundaries,
        from: usize,
    ) -> impl Iterator<Item = Candidate> {
        // Japanese has a boundary at each character, so it pays to try only the lengths that some
        // word with this first character has. That is sound only where a piece must be found as it
        // stands: another case may have another length, and numbers are not in the vocabulary.
        let first = boundaries.character_after(from);
        let exact_first =
            first.filter(|first| !boundaries.has_other_spellings() && !first.is_ascii());
        let lengths = match exact_first {
            Some(first) => self.vocabulary.lengths_starting_with(first),
            None => Lengths::ANY,
        };

        // A signed number takes two pieces, however short the grammar's words are.
        let max_pieces = self.vocabulary.max_len_char.max(2);
        (from + 1..boundaries.last().min(from + max_pieces) + 1)
            .take_while(move |&to| lengths.has_at_least(boundaries.len_byte(from, to)))
            .filter(move |&to| lengths.has(boundaries.len_byte(from, to)))
            .filter_map(move |to| {
                let text = boundaries.text(from, to);
                let word = match exact_first {
                    Some(_) => Usable::Known(self.vocabulary.symbol(text)?),
                    None => self.usable(text)?,
                };
                Some(Candidate { from, to, word })
            })
    }
}

fn capitalise(word: &str) -> String {
    let mut letters = word.chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::{Boundaries, Lookup};
    use crate::corpus::cut::boundaries::Grain;
    use crate::grammar::Loader;

    #[test]
    fn the_lengths_of_words_rule_out_none_that_is_usable() {
        const LETTERS: [&str; 8] = ["あ", "い", "漢", "、", "é", "É", "a", "1"];
        let mut found = 0;
        for seed in 0..60 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let alphabet = &LETTERS[..rng.usize(2..=LETTERS.len())];
            let mut text = |longest| -> String {
                (0..rng.usize(1..=longest)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
            };
            let words: Vec<String> = [1, 1, 2, 2, 3, 3, 30].map(&mut text).into();
            let sentence = text(9) + &words.concat();

            let mut rules: String =
                words.iter().map(|word| format!("s --> ['{word}']. ")).collect();
            if seed % 2 == 1 {
                rules += "s --> [_].";
            }
            let grammar = Loader::of_text("g.dcg", &rules).load().grammar.unwrap();
            let lookup = Lookup::new(&grammar.vocabulary);
            let longest = grammar.vocabulary.max_len_char.max(2);

            let boundaries = Boundaries::of(&sentence, Grain::Fine);
            for from in 0..=boundaries.last() {
                let is_usable = |&to: &usize| lookup.usable(boundaries.text(from, to)).is_some();
                let all_ends = (from + 1..=boundaries.last()).take(longest);
                let expected: Vec<usize> = all_ends.filter(is_usable).collect();
                let candidates = lookup.candidates_from(&boundaries, from);
                let ends: Vec<usize> = candidates.map(|candidate| candidate.to).collect();
                assert_eq!(ends, expected, "{sentence} from boundary {from}, with {rules}");
                found += ends.len();
            }
        }
        assert!(found > 500, "too few words: {found}");
    }
}
