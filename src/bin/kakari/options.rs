//! Options that several commands share.

use std::io::{self, BufReader};

use clap::{Args, ValueEnum};

use kakari::corpus::{InputFormat, Sentence, SentenceReader};
use kakari::text;
use kakari::text::Lines;

/// The sentences that a command works on.
#[derive(Args)]
pub struct Sentences {
    /// Without it, sentences are read from standard input
    #[arg(allow_negative_numbers = true)]
    pub sentence: Option<String>,
    /// How sentences are written
    #[arg(long, value_name = "KIND", value_enum, default_value_t)]
    pub input: Input,
}

impl Sentences {
    /// Those on the command line, if one is given there.
    pub fn given(&self) -> Option<Vec<super::batch::Input>> {
        let text = text::normalise(self.sentence.as_ref()?);
        Some(match InputFormat::from(self.input) {
            format if format.has_tokens() => {
                SentenceReader::new(Lines::of_text("sentence", &text), format).collect()
            }
            format => vec![Ok(Sentence::of_line(&text, format))],
        })
    }
}

/// How files and standard input are decoded.
#[derive(Args, Clone, Copy, Default)]
pub struct Decoding {
    /// The encoding of all input, such as utf-8, shift_jis or latin1 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

impl Decoding {
    pub fn stdin(self) -> Lines {
        Lines::new("<stdin>", BufReader::with_capacity(1 << 16, io::stdin()), self.encoding)
    }
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, String> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "try utf-8, utf-16le, utf-16be, shift_jis, euc-jp or latin1".into())
}

/// How parses are written.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// A drawing for the terminal
    #[default]
    Tree,
    /// Attribute-value matrices
    Avm,
    /// A picture
    Svg,
    /// A web page
    Html,
    /// Graphviz
    Dot,
    /// LaTeX
    Latex,
    /// One line a parse, Penn style
    Brackets,
    /// One line a parse: the root category
    Category,
    /// One object a sentence
    Json,
    /// One line a dependency tree: each word's head, 0 for the root
    Heads,
    /// CoNLL-U
    Conllu,
    /// CaboCha's lattice format
    Cabocha,
    /// Kato and Ehara's bracketings
    KatoEhara,
}

/// How sentences are written.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Input {
    /// Ordinary text, split at spaces and punctuation
    #[default]
    Text,
    /// Words between white space
    Words,
    /// Characters
    Chars,
    /// Character codes
    Codes,
    /// word/TAG
    Tagged,
    /// A list of terms
    Terms,
    /// MeCab's or CaboCha's output
    Mecab,
    /// KNP's or JUMAN's output
    Knp,
    /// CoNLL-U
    Conllu,
}

impl From<Input> for InputFormat {
    fn from(input: Input) -> Self {
        match input {
            Input::Text => InputFormat::Text,
            Input::Words => InputFormat::Words,
            Input::Chars => InputFormat::Chars,
            Input::Codes => InputFormat::Codes,
            Input::Tagged => InputFormat::Tagged,
            Input::Terms => InputFormat::Terms,
            Input::Mecab => InputFormat::Mecab,
            Input::Knp => InputFormat::Knp,
            Input::Conllu => InputFormat::Conllu,
        }
    }
}
