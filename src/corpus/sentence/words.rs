//! Cutting a line into words where there is no lexicon to go by, much as treebanks do.

use crate::corpus::{InputFormat, Sentence, Token};

/// The English endings that treebanks make words of.
const CLITICS: [&str; 7] = ["n't", "'s", "'m", "'d", "'re", "'ve", "'ll"];

/// Where a clitic begins, if `word` ends with one.
fn clitic_start(word: &str) -> Option<usize> {
    let is_clitic = |end: &str| CLITICS.contains(&&*end.to_lowercase().replace('’', "'"));
    let starts = word.char_indices().rev().take(3).map(|(at, _)| at);
    starts.filter(|&at| at > 0).find(|&at| is_clitic(&word[at..]))
}

/// Punctuation comes off both ends, a run of one mark such as `...` as one word. A full stop stays
/// on `Dr.` or `e.g.`, unless it ends the sentence.
fn cut_stretch<'a>(stretch: &'a str, is_last: bool, words: &mut Vec<&'a str>) {
    let add_marks = |mut marks: &'a str, words: &mut Vec<&'a str>| {
        while let Some(first) = marks.chars().next() {
            let repeats = |mark| mark == first && matches!(mark, '.' | '-' | '!' | '?' | '*');
            let len_byte = marks.find(|mark| !repeats(mark)).unwrap_or(marks.len());
            let (run, rest) = marks.split_at(len_byte.max(first.len_utf8()));
            words.push(run);
            marks = rest;
        }
    };
    let is_mark =
        |c: char| !c.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(c);
    let from_word = stretch.trim_start_matches(is_mark);
    let (word, after) = from_word.split_at(from_word.trim_end_matches(is_mark).len());
    let is_short_form = word.contains('.') || word.chars().count() <= 3;
    let keeps_stop =
        !is_last && is_short_form && after.starts_with('.') && !after.starts_with("..");
    let (word, after) = from_word.split_at(word.len() + usize::from(keeps_stop));
    let (stem, clitic) = word.split_at(clitic_start(word).unwrap_or(word.len()));
    add_marks(&stretch[..stretch.len() - from_word.len()], words);
    words.extend([stem, clitic].into_iter().filter(|part| !part.is_empty()));
    add_marks(after, words);
}

impl Sentence {
    /// Makes tokens of the text: at white space and, for ordinary text, at punctuation.
    pub fn cut_without_lexicon(&mut self) {
        let (mut stretches, mut words) = (self.text.split_whitespace().peekable(), Vec::new());
        while let Some(stretch) = stretches.next() {
            match self.format {
                InputFormat::Text => cut_stretch(stretch, stretches.peek().is_none(), &mut words),
                _ => words.push(stretch),
            }
        }
        self.tokens = words.into_iter().map(Token::new).collect();
    }
}

#[cfg(test)]
mod tests {
    use crate::corpus::{InputFormat, Sentence};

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
