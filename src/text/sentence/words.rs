//! Cuts a line into words where there is no lexicon to go by, much as English treebanks do.
//!
//! Punctuation comes off both ends of each stretch between spaces, and clitics come off its word:
//! `"Dr. Who's cat...` becomes `"`, `Dr.`, `Who`, `'s`, `cat` and `...`.

use unicode_normalization::char::is_combining_mark;

/// The English endings that treebanks make words of.
const CLITICS: [&str; 7] = ["n't", "'s", "'m", "'d", "'re", "'ve", "'ll"];
const MAX_CLITIC_CHARS: usize = 3;

/// A word that is no longer than this is taken for an abbreviation if a full stop follows it.
const MAX_ABBREVIATION_CHARS: usize = 3;

/// The words and the punctuation of a sentence.
pub fn cut(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut stretches = text.split_whitespace().peekable();
    while let Some(stretch) = stretches.next() {
        let rest = stretch.trim_start_matches(is_punctuation);
        add_punctuation(&stretch[..stretch.len() - rest.len()], &mut words);

        let mut len_byte = rest.trim_end_matches(is_punctuation).len();
        let ends_sentence = stretches.peek().is_none();
        if !ends_sentence && is_abbreviation(&rest[..len_byte], &rest[len_byte..]) {
            len_byte += ".".len();
        }
        let (word, after) = rest.split_at(len_byte);

        let (stem, clitic) = word.split_at(clitic_start(word).unwrap_or(word.len()));
        words.extend([stem, clitic].into_iter().filter(|part| !part.is_empty()));
        add_punctuation(after, &mut words);
    }
    words
}

fn is_punctuation(character: char) -> bool {
    !character.is_alphanumeric() && !is_combining_mark(character)
}

/// Whether the punctuation `after` a word starts with a full stop that belongs to it, as in `Dr.`
/// or `e.g.`.
fn is_abbreviation(word: &str, after: &str) -> bool {
    let is_short_form = word.contains('.') || word.chars().count() <= MAX_ABBREVIATION_CHARS;
    is_short_form && after.starts_with('.') && !after.starts_with("..")
}

/// Where a clitic begins, if `word` ends with one.
fn clitic_start(word: &str) -> Option<usize> {
    let is_clitic = |end: &str| CLITICS.contains(&end.to_lowercase().replace('’', "'").as_str());
    let mut starts = word.char_indices().rev().take(MAX_CLITIC_CHARS).map(|(start, _)| start);
    starts.find(|&start| start > 0 && is_clitic(&word[start..]))
}

/// Adds each mark as a word, except that a run such as `...` or `--` is one word.
fn add_punctuation<'a>(mut marks: &'a str, words: &mut Vec<&'a str>) {
    while let Some(first) = marks.chars().next() {
        let rest = match first {
            '.' | '-' | '!' | '?' | '*' => marks.trim_start_matches(first),
            _ => &marks[first.len_utf8()..],
        };
        words.push(&marks[..marks.len() - rest.len()]);
        marks = rest;
    }
}

#[cfg(test)]
mod tests {
    use crate::text::sentence::{InputFormat, Sentence};

    #[test]
    fn text_is_cut_as_in_a_treebank() {
        for (text, words) in [
            (
                "\"I don't know,\" Dr. Who’s cat said...",
                "\" I do n't know , \" Dr. Who ’s cat said ...",
            ),
            (
                "((It costs $3.50 -- e.g. 10%)) for me.",
                "( ( It costs $ 3.50 -- e.g. 10 % ) ) for me .",
            ),
        ] {
            let mut sentence = Sentence::of_line(text, InputFormat::Text);
            sentence.cut_without_lexicon();
            assert_eq!(Sentence::of_tokens(sentence.tokens).text, words);
        }
    }
}
