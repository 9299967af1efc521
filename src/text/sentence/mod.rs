//! A sentence as the input gave it, whichever format it came in. It knows nothing of any grammar.
//!
//! A line of plain text is only its `text`, because how to cut it depends on the grammar. The other
//! formats give [`Token`]s, perhaps grouped into *bunsetsu* (the phrases of Japanese dependency
//! grammar), and perhaps with the *gold* heads that a treebank has for them.

mod heads;
mod token;
mod words;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::text::{Diagnostic, Place};
pub use heads::{DependencyTree, GivenHeads, Gold, Head};
pub use token::{Field, Token};

/// How sentences are written in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// A line of ordinary text. It is cut into the grammar's words at spaces and at punctuation,
    /// and anywhere in a script without spaces. Case may be changed to find a word.
    #[default]
    Text,
    /// A line of words between spaces, each taken exactly as it is.
    Words,
    /// A line whose characters are each an atom.
    Chars,
    /// A line whose characters are each an integer code.
    Codes,
    /// A line that is a list of terms, such as `[num(2), +, num(3)]`.
    Terms,
    /// A line of `word/TAG` items.
    Tagged,
    /// MeCab's output, with or without CaboCha's bunsetsu lines.
    Mecab,
    /// KNP's or JUMAN's output, or the Kyoto corpus.
    Knp,
    /// CoNLL-U, or CoNLL-X.
    Conllu,
}

impl InputFormat {
    /// Whether the format gives tokens. If not, it gives only a text that is still to be cut.
    pub fn has_tokens(self) -> bool {
        matches!(self, Self::Tagged | Self::Mecab | Self::Knp | Self::Conllu)
    }
}

/// The dictionary whose Japanese parts of speech the tokens carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagSet {
    /// The JUMAN dictionary, which KNP and the Kyoto corpus use.
    Juman,
    /// IPADIC, the usual dictionary of MeCab.
    Ipadic,
    /// UniDic.
    Unidic,
}

/// A sentence. Dependencies link its *units*: its bunsetsu if it has any, and otherwise its tokens.
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    /// The line as it was typed, or the tokens joined as their language joins them.
    pub text: String,
    pub tokens: Vec<Token>,
    /// Ranges of `tokens`, none empty, that cover them in order.
    pub bunsetsu: Option<Vec<Range<usize>>>,
    pub format: InputFormat,
    pub tag_set: Option<TagSet>,
    pub other_lines: Vec<OtherLine>,
    /// The name of the input.
    pub file: Arc<str>,
    /// The number of the line on which the sentence begins, from 1.
    pub line: usize,
    /// The heads, if the input has any. An error in them is kept here, because it concerns only
    /// those who ask for them.
    pub(crate) gold: Option<Result<Gold, Diagnostic>>,
}

/// A line that gives no token, and is kept to be written back: a comment, or one of CoNLL-U's
/// ranges and empty nodes.
#[derive(Clone, Debug)]
pub struct OtherLine {
    pub tokens_before: usize,
    pub text: String,
}

impl Sentence {
    /// A sentence of one line, which is still to be cut as `format` says.
    pub fn of_line(text: &str, format: InputFormat) -> Sentence {
        Sentence {
            text: text.into(),
            format,
            file: "sentence".into(),
            line: 1,
            ..Sentence::default()
        }
    }

    /// A sentence of these tokens. Its text is their forms, with spaces between.
    pub fn of_tokens(tokens: Vec<Token>) -> Sentence {
        let mut sentence = Sentence { tokens, line: 1, ..Sentence::default() };
        sentence.text = sentence.forms_joined_by(" ");
        sentence
    }

    /// A sentence with a token for each of these words.
    pub fn of_words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Sentence {
        Sentence::of_tokens(words.into_iter().map(|word| Token::new(word.as_ref())).collect())
    }

    /// Makes tokens of the text: at white space and, for ordinary text, at punctuation.
    pub fn cut_without_lexicon(&mut self) {
        let words = match self.format {
            InputFormat::Text => words::cut(&self.text),
            _ => self.text.split_whitespace().collect(),
        };
        self.tokens = words.into_iter().map(Token::new).collect();
    }

    /// The forms of the tokens, with `separator` between them.
    pub fn forms_joined_by(&self, separator: &str) -> String {
        self.tokens.iter().map(Token::form).collect::<Vec<_>>().join(separator)
    }

    #[inline]
    pub fn unit_count(&self) -> usize {
        self.bunsetsu.as_ref().map_or(self.tokens.len(), Vec::len)
    }

    /// The tokens of the unit at `index`, which counts from 0.
    #[inline]
    pub fn unit(&self, index: usize) -> &[Token] {
        match &self.bunsetsu {
            Some(ranges) => &self.tokens[ranges[index].clone()],
            None => &self.tokens[index..=index],
        }
    }

    /// The forms of a unit's tokens, joined without spaces.
    pub fn unit_text(&self, index: usize) -> Cow<'_, str> {
        match self.unit(index) {
            [token] => Cow::Borrowed(token.form()),
            tokens => Cow::Owned(tokens.iter().map(Token::form).collect()),
        }
    }

    /// The tree that the input gave. It is an error unless every head is a unit of the sentence and
    /// leads to a root.
    pub fn gold(&self) -> Result<&DependencyTree, Diagnostic> {
        let gold = self.gold_as_given()?;
        match &gold.flaw {
            Some(flaw) => Err(flaw.clone()),
            None => Ok(&gold.tree),
        }
    }

    /// The heads that the input gave, even if they form no tree.
    pub fn gold_as_given(&self) -> Result<&Gold, Diagnostic> {
        match &self.gold {
            Some(gold) => gold.as_ref().map_err(Diagnostic::clone),
            None => Err(Diagnostic::error("this sentence has no heads")
                .label(self.place(), "it begins here")
                .hint("a treebank in CoNLL-U, KNP or CaboCha format is needed")),
        }
    }

    /// A copy without the heads, for a parser that must not see them.
    pub fn without_gold(&self) -> Sentence {
        Sentence { gold: None, ..self.clone() }
    }

    /// The sentence's text, at the line on which it begins.
    pub fn place(&self) -> Place {
        Place::line(&self.file, self.line, &self.text)
    }
}
