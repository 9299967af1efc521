//! Options that several commands share.

use std::io::{self, BufReader};

use clap::{Args, ValueEnum};
use kakari::input::{InputFormat, Lines, Reader, Sentence, normalise};
use kakari::{Encoding, Error, draw};

/// Standard input is read in pieces of this size.
const STDIN_BUFFER_BYTES: usize = 1 << 16;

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
    /// The sentences on the command line, if it has any. In a format with tokens, one argument may
    /// hold several.
    pub fn on_command_line(&self) -> Option<Vec<Result<Sentence, Error>>> {
        let text = self.sentence.as_ref()?;
        let format = InputFormat::from(self.input);
        if format.has_tokens() {
            Some(Reader::new(Lines::of_text("sentence", &normalise(text)), format).collect())
        } else {
            Some(vec![Sentence::new(text, format)])
        }
    }

    /// The sentences on standard input.
    pub fn on_stdin(&self, decoding: Decoding) -> Reader {
        Reader::new(decoding.stdin(), self.input.into())
    }
}

/// How files and standard input are decoded.
#[derive(Args, Clone, Copy, Default)]
pub struct Decoding {
    /// The encoding of all input, such as utf-8, shift_jis or latin1 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,
}

impl Decoding {
    /// The encoding that was named, or else the one that stands for detecting it.
    pub fn encoding(self) -> Encoding {
        self.encoding.unwrap_or_default()
    }

    /// The decoded lines of standard input.
    pub fn stdin(self) -> Lines {
        let stdin = BufReader::with_capacity(STDIN_BUFFER_BYTES, io::stdin());
        Lines::new("<stdin>", stdin, self.encoding())
    }
}

fn encoding(label: &str) -> Result<Encoding, String> {
    Encoding::for_label(label)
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
    /// One line a parse: its MRS, in SimpleMRS
    Mrs,
    /// One line a parse: DELPH-IN's derivation tree
    Derivation,
}

impl From<Format> for draw::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Tree => draw::Format::Tree,
            Format::Avm => draw::Format::Avm,
            Format::Svg => draw::Format::Svg,
            Format::Html => draw::Format::Html,
            Format::Dot => draw::Format::Dot,
            Format::Latex => draw::Format::Latex,
            Format::Brackets => draw::Format::Brackets,
            Format::Category => draw::Format::Category,
            Format::Json => draw::Format::Json,
            Format::Heads => draw::Format::Heads,
            Format::Conllu => draw::Format::Conllu,
            Format::Cabocha => draw::Format::Cabocha,
            Format::KatoEhara => draw::Format::KatoEhara,
            Format::Mrs => draw::Format::Mrs,
            Format::Derivation => draw::Format::Derivation,
        }
    }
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
