//! The formats in which parses are written.

use crate::api::{Error, Grammar};
use crate::grammar::signs::{has_mrs, no_mrs};
use crate::render::arcs::lines::LineFormat;
use crate::text::{Diagnostic, Remedy};

/// The most trees of one sentence in an SVG picture, which is held in memory.
const MAX_TREES_IN_PICTURE: u64 = 1000;
const DEFAULT_WIDTH: usize = 120;

/// How parses are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A drawing for a terminal, with any dependencies, semantic network and MRS below it.
    #[default]
    Tree,
    /// A drawing for a terminal, with an attribute-value matrix at each node.
    Avm,
    /// A picture.
    Svg,
    /// A web page that needs no other file.
    Html,
    /// A graph for Graphviz.
    Dot,
    /// A LaTeX document that uses the `forest` package.
    Latex,
    /// One line a parse, in Penn-style brackets.
    Brackets,
    /// One line a parse: its root category.
    Category,
    /// One JSON object a sentence, on one line.
    Json,
    /// One line a parse: each word's head, with 0 for a root.
    Heads,
    /// The dependencies in CoNLL-U.
    Conllu,
    /// The dependencies in CaboCha's lattice format.
    Cabocha,
    /// The dependencies as Kato and Ehara's bracketing.
    KatoEhara,
    /// One line a parse: its MRS, in SimpleMRS.
    Mrs,
    /// One line a parse: the names of its rules and entries, in DELPH-IN's derivation format.
    Derivation,
}

impl Format {
    /// Whether it is a drawing for a terminal.
    pub fn is_for_terminal(self) -> bool {
        matches!(self, Format::Tree | Format::Avm)
    }

    /// Whether all sentences go into one file that has a beginning and an end.
    pub fn is_document(self) -> bool {
        matches!(self, Format::Svg | Format::Html | Format::Dot | Format::Latex)
    }

    /// Whether it can show the number of a sentence's parses.
    pub fn shows_count(self) -> bool {
        self.is_for_terminal() || self.is_document() || self == Format::Json
    }

    /// Whether it can show [`Sums`](super::Sums).
    pub fn shows_sums(self) -> bool {
        self.is_for_terminal() || self == Format::Json
    }

    /// Whether it needs [`ParseOptions::inner_categories`](crate::ParseOptions::inner_categories).
    pub fn needs_inner_categories(self) -> bool {
        !matches!(self, Format::Brackets | Format::Category | Format::Mrs | Format::Derivation)
    }

    /// The most trees of one sentence that it should be given, if there is such a limit.
    pub fn max_trees(self) -> Option<u64> {
        (self == Format::Svg).then_some(MAX_TREES_IN_PICTURE)
    }

    /// Fails if it shows nothing but dependencies, an MRS or the names of rules, and the grammar
    /// has none.
    pub fn check(self, grammar: &Grammar) -> Result<(), Error> {
        if self == Format::Mrs && !has_mrs(grammar.inner()) {
            return Err(no_mrs().into());
        }
        if self == Format::Derivation && !grammar.inner().signs.are_parsed() {
            let error = Diagnostic::error("a derivation names rules, and these have no names");
            return Err(error.hint("it is for a grammar of instances, such as one in TDL").into());
        }
        if self.line_format().is_none() || grammar.declares_dependencies() {
            return Ok(());
        }
        let error = Diagnostic::error("this format shows links, and the grammar declares none");
        Err(error.remedy(Remedy::DeclareDependencies).into())
    }

    /// What writes it, if it shows nothing but dependencies.
    pub(crate) fn line_format(self) -> Option<LineFormat> {
        match self {
            Format::Heads => Some(LineFormat::Heads),
            Format::Conllu => Some(LineFormat::Conllu),
            Format::Cabocha => Some(LineFormat::Cabocha),
            Format::KatoEhara => Some(LineFormat::KatoEhara),
            _ => None,
        }
    }
}

/// A format, and how it is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// The format.
    pub format: Format,
    /// The columns that a drawing for a terminal may take. By default they are 120.
    pub width: usize,
    /// Whether each sentence is one of many, so that a drawing starts with the sentence's text and
    /// is set off from the next. By default it stands alone.
    pub is_one_of_many: bool,
}

impl Style {
    /// A format with the default layout.
    pub fn new(format: Format) -> Style {
        Style { format, width: DEFAULT_WIDTH, is_one_of_many: false }
    }
}
