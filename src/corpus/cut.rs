//! Cutting ordinary text into the words of a grammar.
//!
//! Text is split at spaces. A stretch that is not a word as it stands may be cut at punctuation
//! into as few known words as possible. In scripts without spaces it may be cut anywhere, and every
//! way that gives known words is kept. Where there is none, the way that leaves the least unknown
//! is taken.

use super::lattice::{Lattice, Value, plain_number};
use crate::grammar::{Lengths, Vocabulary};
use crate::term::Symbol;

/// Han, kana, Thai, Lao, Khmer and Myanmar.
fn is_unspaced(character: char) -> bool {
    matches!(character, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '々'..='〇' | '\u{3040}'..='\u{30ff}'
        | '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
        && character != '・'
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || unicode_normalization::char::is_combining_mark(character)
}

fn has_case(text: &str) -> bool {
    text.chars().any(|each| !is_unspaced(each) && (each.is_lowercase() || each.is_uppercase()))
}

fn ends_sentence(character: char) -> bool {
    matches!(character, '.' | '?' | '!' | '…' | '。' | '．' | '？' | '！' | '｡' | '।' | '؟')
}

/// A part of the text that the grammar can read.
#[derive(Clone, Copy)]
enum Usable<'t> {
    Known(Symbol),
    Number(&'t str),
}

/// A text, and where it may be cut.
struct Cuts<'t> {
    text: &'t str,
    /// In bytes, with both ends.
    offsets: Vec<usize>,
    has_case: bool,
}

/// Adds words to a lattice, looking them up in a grammar's vocabulary.
pub struct Cutter<'a> {
    pub vocabulary: &'a Vocabulary,
    pub lattice: Lattice,
}

impl<'a> Cutter<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Cutter { vocabulary, lattice: Lattice::default() }
    }

    fn value(&self, word: &str) -> (Value, bool) {
        let known = self.vocabulary.symbol(word);
        // An unknown word is interned only if something may read it.
        (
            Value::Spelt(
                known.or_else(|| self.vocabulary.reads_unknown_words().then(|| Symbol::new(word))),
            ),
            known.is_some(),
        )
    }

    /// Adds one word exactly as it is.
    pub fn word(&mut self, word: &str) {
        let (value, is_known) = self.value(word);
        self.lattice.push(word, value, is_known);
    }

    pub fn text(&mut self, text: &str) {
        let mut stretches = text.split_whitespace().rev().peekable();
        let mut last = None;
        while let Some(stretch) = stretches.next_if(|_| last.is_none()) {
            last = Some(self.without_final_punctuation(stretch)).filter(|rest| !rest.is_empty());
        }
        stretches
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .chain(last)
            .for_each(|stretch| self.stretch(stretch));
    }

    fn without_final_punctuation<'t>(&self, mut stretch: &'t str) -> &'t str {
        while let Some((at, last)) = stretch.char_indices().next_back()
            && ends_sentence(last)
            && !self.vocabulary.knows(&stretch[at..])
            && self.spelling(stretch).is_none()
        {
            stretch = &stretch[..at];
        }
        stretch
    }

    /// The word as the grammar has it: as typed, or else in another case.
    fn spelling(&self, word: &str) -> Option<Symbol> {
        if word.len() > 4 * self.vocabulary.max_len_char {
            return None;
        } else if let Some(known) = self.vocabulary.symbol(word) {
            return Some(known);
        } else if !has_case(word) {
            return None;
        }
        let lower = word.to_lowercase();
        let mut letters = lower.chars();
        let capitalised =
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        // Where unknown words have a use, `fox` is more likely one of them than the name `Fox`.
        [lower, capitalised, word.to_uppercase()]
            .into_iter()
            .take(if self.vocabulary.classifies_unknown_words() { 1 } else { 3 })
            .find_map(|folded| self.vocabulary.symbol(&folded))
    }

    /// A known word, or a number where a variable may read it.
    fn usable<'t>(&self, word: &'t str) -> Option<Usable<'t>> {
        let is_number = || {
            plain_number(word).is_some() && !(word.starts_with('-') && self.vocabulary.knows("-"))
        };
        self.spelling(word)
            .map(Usable::Known)
            .or_else(|| (self.vocabulary.is_open && is_number()).then_some(Usable::Number(word)))
    }

    fn add(&mut self, vertices: std::ops::Range<u32>, word: Usable) {
        let (text, (value, is_known)) = match word {
            Usable::Known(symbol) => (symbol.name(), (Value::Spelt(Some(symbol)), true)),
            Usable::Number(text) => (text, self.value(text)),
        };
        self.lattice.add(vertices, text, value, is_known);
    }

    fn stretch(&mut self, text: &str) {
        if !text.chars().any(is_unspaced)
            && let Some(word) = self.usable(text)
        {
            return self.add(self.lattice.end..self.lattice.end + 1, word);
        }
        if self.add_all_ways(text) {
            return;
        }
        // From the right: how many bytes stay unknown at best, and the next cut on that way.
        let coarse = self.cuts(text, false);
        let cuts = &coarse.offsets;
        let mut best = vec![(0, cuts.len(), true); cuts.len()];
        for from in (0..cuts.len() - 1).rev() {
            let unknown = (cuts[from + 1] - cuts[from] + best[from + 1].0, from + 1, false);
            let known = self.words_from(&coarse, from).map(|(to, _)| (best[to].0, to, true));
            best[from] = known
                .chain([unknown])
                .min_by_key(|way| (way.0, std::cmp::Reverse(way.1)))
                .unwrap_or(unknown);
        }
        let is_unspaced_at = |cut: usize| text[cuts[cut]..].starts_with(is_unspaced);
        let mut from = 0;
        while from + 1 < cuts.len() {
            let (_, mut to, is_known) = best[from];
            while to + 1 < cuts.len()
                && best[to].2 == is_known
                && (is_known || is_unspaced_at(from) && is_unspaced_at(to))
            {
                to = best[to].1;
            }
            let part = &text[cuts[from]..cuts[to]];
            if !(is_known && self.add_all_ways(part)) {
                self.word(part);
            }
            from = to;
        }
    }

    /// Unless `finely`, an apostrophe or a hyphen inside a word is a letter, if the grammar has no
    /// use for it.
    fn cuts<'t>(&self, text: &'t str, finely: bool) -> Cuts<'t> {
        let mut characters = Vec::with_capacity(text.len());
        characters.extend(text.char_indices());
        let joins = |index: usize| {
            let (at, character): (usize, char) = characters[index];
            let is_between = |test: fn(char) -> bool| {
                index > 0
                    && test(characters[index - 1].1)
                    && characters.get(index + 1).is_some_and(|next| test(next.1))
            };
            let is_unused =
                || !finely && !self.vocabulary.knows(&text[at..at + character.len_utf8()]);
            match character {
                '.' => is_between(|each| each.is_ascii_digit()),
                '\'' | '’' | '-' => is_between(is_letter) && is_unused(),
                _ => is_letter(character),
            }
        };
        // A clitic may take the letter before its apostrophe along, as `n't` does.
        let starts_clitic = |index: usize| {
            finely && characters.get(index + 1).is_some_and(|next| matches!(next.1, '\'' | '’'))
        };
        let (mut offsets, mut was_joining) = (Vec::with_capacity(characters.len() + 2), false);
        offsets.push(0);
        for (index, &(at, character)) in characters.iter().enumerate() {
            let is_joining = !is_unspaced(character) && joins(index);
            if index > 0 && (!(is_joining && was_joining) || starts_clitic(index)) {
                offsets.push(at);
            }
            was_joining = is_joining;
        }
        offsets.push(text.len());
        Cuts { text, offsets, has_case: has_case(text) }
    }

    /// The usable words that start at a cut, each with the cut at which it ends.
    fn words_from<'t>(
        &self,
        &Cuts { text, ref offsets, has_case }: &Cuts<'t>,
        from: usize,
    ) -> impl Iterator<Item = (usize, Usable<'t>)> {
        let start = offsets[from];
        // Another case may have another length, and numbers are not in the vocabulary.
        let first = text[start..].chars().next().filter(|first| !has_case && !first.is_ascii());
        let is_exact = first.is_some();
        let lengths =
            first.map_or(Lengths::ANY, |first| self.vocabulary.lengths_starting_with(first));
        (from + 1..offsets.len().min(from + 1 + self.vocabulary.max_len_char.max(2)))
            .take_while(move |&to| lengths.has_at_least(offsets[to] - start))
            .filter(move |&to| lengths.has(offsets[to] - start))
            .filter_map(move |to| {
                let word = &text[start..offsets[to]];
                let known = || self.vocabulary.symbol(word).map(Usable::Known);
                Some((to, if is_exact { known() } else { self.usable(word) }?))
            })
    }

    /// Adds the ways of cutting `text` into usable words, if there is one.
    fn add_all_ways(&mut self, text: &str) -> bool {
        let fine = self.cuts(text, true);
        let cuts = &fine.offsets;
        let (mut reached, mut words) = (vec![false; cuts.len()], Vec::with_capacity(cuts.len()));
        reached[0] = true;
        for from in 0..cuts.len() - 1 {
            if reached[from] {
                for (to, word) in self.words_from(&fine, from) {
                    reached[to] = true;
                    words.push((from, to, word));
                }
            }
        }
        // For each cut, the fewest words that lead from it to the end.
        let mut fewest = vec![usize::MAX; cuts.len()];
        fewest[cuts.len() - 1] = 0;
        words.iter().rev().for_each(|&(from, to, _)| {
            fewest[from] = fewest[from].min(fewest[to].saturating_add(1))
        });
        if fewest[0] == usize::MAX {
            return false;
        }
        let (is_spaced, mut is_used) = (!text.chars().any(is_unspaced), vec![false; cuts.len()]);
        is_used[0] = true;
        words.retain(|&(from, to, _)| {
            let is_kept =
                is_used[from] && fewest[to] < if is_spaced { fewest[from] } else { usize::MAX };
            is_used[to] |= is_kept;
            is_kept
        });
        let mut next = self.lattice.end;
        let vertices: Vec<u32> =
            is_used.iter().map(|&used| (next, next += u32::from(used)).0).collect();
        self.lattice.reserve(words.len(), text.len());
        for (from, to, word) in words {
            self.add(vertices[from]..vertices[to], word);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::Cutter;
    use crate::grammar::Loader;

    #[test]
    fn the_lengths_of_words_rule_out_none_that_is_usable() {
        let (letters, mut found) = (["あ", "い", "漢", "、", "é", "É", "a", "1"], 0);
        for seed in 0..60 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let alphabet = &letters[..rng.usize(2..=letters.len())];
            let mut text = |longest| -> String {
                (0..rng.usize(1..=longest)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
            };
            let words: Vec<String> = [1, 1, 2, 2, 3, 3, 30].map(&mut text).into();
            let rules: String = words.iter().map(|word| format!("s --> ['{word}']. ")).collect();
            let rules = rules + ["", "s --> [_]."][seed as usize % 2];
            let grammar = Loader::of_text("g.dcg", &rules).load().grammar.unwrap();
            let (cutter, sentence) = (Cutter::new(&grammar.vocabulary), text(9) + &words.concat());
            let cuts = cutter.cuts(&sentence, true);
            let longest = grammar.vocabulary.max_len_char.max(2);
            for (from, &start) in cuts.offsets.iter().enumerate() {
                let is_usable =
                    |&to: &usize| cutter.usable(&sentence[start..cuts.offsets[to]]).is_some();
                let ends = (from + 1..cuts.offsets.len()).take(longest);
                let expected: Vec<usize> = ends.filter(is_usable).collect();
                let ends: Vec<usize> = cutter.words_from(&cuts, from).map(|word| word.0).collect();
                assert_eq!(ends, expected, "{sentence} from byte {start}, with {rules}");
                found += ends.len();
            }
        }
        assert!(found > 500, "too few words: {found}");
    }
}
