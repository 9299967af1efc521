//! The public face of the library. Everything else is private, and free to change.

pub mod check;
pub mod depend;
pub mod draw;
pub mod generation;
pub mod input;
pub mod query;
pub mod score;
pub mod session;
pub mod suites;
pub mod train;
pub mod why;

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::corpus::{InputFormat, Sentence};
use crate::forest::Label;
use crate::grammar::Loader;
use crate::logic::Writer;
use crate::term::{Heap, Symbol, Term};
use crate::text::{Diagnostic, Severity};
use crate::{chart, forest, grammar, render, text};

/// A compiled grammar. Cloning it is cheap, and threads can share it.
#[derive(Clone)]
pub struct Grammar(Arc<grammar::Grammar>);

impl Grammar {
    /// Loads a grammar with all that it includes. The extension tells the notation.
    pub fn load(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        Grammar::of(&Loader::of_file(path.as_ref()))
    }

    /// Compiles a text. `name` stands for its file in errors, and its extension tells the notation.
    pub fn from_text(name: &str, text: &str) -> Result<Grammar, Error> {
        Grammar::of(&Loader::of_text(name, &text::normalise(text)))
    }

    fn of(loader: &Loader) -> Result<Grammar, Error> {
        let loaded = loader.load();
        loaded.grammar.map(Grammar).ok_or_else(|| {
            Error(loaded.diagnostics.into_iter().filter(Diagnostic::is_fatal).collect())
        })
    }
}

/// One thread's parser. Reuse it: it gets faster as it learns which categories combine.
pub struct Parser(chart::Parser);

impl Parser {
    /// Fails if the grammar has no rules.
    pub fn new(grammar: &Grammar) -> Result<Parser, Error> {
        Ok(Parser(chart::Parser::new(&grammar.0, chart::Settings::default()).map_err(Error::of)?))
    }

    /// Parses ordinary text, cut as `kakari parse` cuts it. A sentence with no parse is no error.
    pub fn parse(&mut self, text: &str) -> Result<Parses<'_>, Error> {
        self.run(&Sentence::of_line(&text::normalise(text), InputFormat::Text))
    }

    /// Parses exactly these words.
    pub fn parse_words(
        &mut self,
        words: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Parses<'_>, Error> {
        self.run(&Sentence::of_words(
            words.into_iter().map(|word| text::normalise(word.as_ref()).into_owned()),
        ))
    }

    fn run(&mut self, sentence: &Sentence) -> Result<Parses<'_>, Error> {
        self.0.parse(sentence.lattice(self.0.grammar()).map_err(Error)?).map_err(Error::of)?;
        self.0.take_output();
        Ok(Parses { parser: &mut self.0, has_failed: false })
    }
}

/// The parses of a sentence, best first. Each is built only when it is asked for.
pub struct Parses<'a> {
    parser: &'a mut chart::Parser,
    has_failed: bool,
}

impl Parses<'_> {
    /// How many there are in all, found without listing them.
    pub fn total(&self) -> Count {
        Count(self.parser.forest().count())
    }
}

impl Iterator for Parses<'_> {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.has_failed { None } else { self.parser.next_tree().transpose() }?;
        self.has_failed = next.is_err();
        Some(next.map_err(Error::of).map(|tree| {
            let mut heap = Heap::default();
            Tree {
                terms: tree.load(&mut heap).0,
                tree,
                heap,
                grammar: self.parser.grammar().clone(),
            }
        }))
    }
}

/// A number of parses: exact at any size, or infinite. It displays as digits or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(forest::Count);

impl Count {
    /// `None` if it is infinite or does not fit.
    pub fn to_usize(&self) -> Option<usize> {
        self.0.to_usize()
    }

    /// Whether a cycle of rules gives parses without end.
    pub fn is_infinite(&self) -> bool {
        self.0 == forest::Count::Infinite
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// One parse. It displays as one line of Penn-style brackets.
pub struct Tree {
    tree: forest::Tree,
    heap: Heap,
    terms: Vec<Term>,
    grammar: Arc<grammar::Grammar>,
}

impl Tree {
    /// The node of the whole sentence.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// The natural logarithm of the product of the weights of its rules.
    pub fn log_weight(&self) -> f64 {
        self.tree.log_weight
    }

    fn write(&self, term: Term) -> String {
        Writer::new(&self.grammar.dialect.operators)
            .singletons(&self.heap, &[term])
            .write(&self.heap, term)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&render::tree::data::brackets(&self.tree))
    }
}

/// A phrase or a word of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

impl<'a> Node<'a> {
    fn node(&self) -> &'a forest::TreeNode {
        &self.tree.tree.nodes[self.index]
    }

    /// The bare name of a phrase's category, or the word.
    pub fn label(&self) -> &'a str {
        match &self.node().label {
            Label::Phrase(name) => name.name(),
            Label::Word(word) => word,
        }
    }

    /// Whether this is a word rather than a phrase.
    pub fn is_word(&self) -> bool {
        matches!(self.node().label, Label::Word(_))
    }

    /// Its daughters, from left to right.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        let tree = self.tree;
        self.node().children.iter().map(move |&index| Node { tree, index })
    }

    /// The words that it covers, counted from 0.
    pub fn words(&self) -> Range<usize> {
        self.node().words.clone()
    }

    /// A phrase's whole category as the language writes it, such as `np{num: pl}`.
    pub fn category(&self) -> Option<String> {
        (!self.is_word()).then(|| self.tree.write(self.tree.terms[self.index]))
    }

    /// The value at a path of features, such as `["agr", "num"]`, as the language writes it.
    /// `None` also where the path leads into a disjunction of whole structures.
    pub fn feature(&self, path: &[&str]) -> Option<String> {
        let step = |term, name: &&str| self.tree.heap.feature(term, Symbol::existing(name)?);
        path.iter().try_fold(self.tree.terms[self.index], step).map(|value| self.tree.write(value))
    }
}

/// What is wrong with a grammar, or what stopped a parse. It displays as the command shows it,
/// with the source lines.
#[derive(Clone)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    fn of(diagnostic: Diagnostic) -> Error {
        Error(vec![diagnostic])
    }

    /// Whether a limit ended the work, so that the grammar and the sentence may well be sound.
    pub fn is_limit(&self) -> bool {
        self.0.iter().all(|diagnostic| diagnostic.severity == Severity::Limit)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .try_for_each(|diagnostic| out.write_str(&render::diagnostic::draw(diagnostic, false)))
    }
}

/// As `Display`, since this is what `main` prints when it returns the error.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
