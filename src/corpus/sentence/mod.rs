//! The sentence that every token reader gives, and the dependency tree over it.

pub mod lattice;
pub mod reader;
#[cfg(test)]
mod tests;
pub mod token;
pub mod words;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Token;
use crate::text::{Diagnostic, Place};

/// How sentences are written in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputFormat {
    #[default]
    Text,
    Words,
    Chars,
    Codes,
    Terms,
    Tagged,
    /// MeCab's output, with or without CaboCha's bunsetsu lines.
    Mecab,
    /// KNP's or JUMAN's output, or the Kyoto corpus.
    Knp,
    Conllu,
}

impl InputFormat {
    /// Whether the reader gives tokens. If not it gives only [`Sentence::text`], still to be cut.
    pub fn has_tokens(self) -> bool {
        matches!(self, Self::Tagged | Self::Mecab | Self::Knp | Self::Conllu)
    }
}

/// Whose Japanese parts of speech the tokens carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagSet {
    Juman,
    Ipadic,
    Unidic,
}

/// A head for each unit of a sentence. Units count from 1, and the root's head is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DependencyTree {
    pub heads: Vec<usize>,
    /// One for each unit, or none at all. An empty label is no label.
    pub labels: Vec<String>,
}

impl DependencyTree {
    /// The label of the link from the unit at `index`, which counts from 0.
    pub fn label(&self, index: usize) -> Option<&str> {
        self.labels.get(index).map(String::as_str).filter(|label| !label.is_empty())
    }

    /// The index of a unit whose heads never lead to the root, if there is one.
    pub fn unrooted_unit(&self) -> Option<usize> {
        self.find_flaw().map(|(index, _)| index)
    }

    #[deprecated = "use `unrooted_unit`, which gives the index"]
    pub fn flaw(&self) -> Option<(usize, &'static str)> {
        self.find_flaw()
    }

    fn find_flaw(&self) -> Option<(usize, &'static str)> {
        if let Some(index) = self.heads.iter().position(|&head| head > self.heads.len()) {
            return Some((index, "this head lies outside the sentence"));
        }
        // Each unit is stamped by the first walk that reaches it; meeting one's own stamp is a cycle.
        let mut stamps = vec![0; self.heads.len() + 1];
        (1..=self.heads.len()).find_map(|start| {
            let mut unit = start;
            while unit != 0 && stamps[unit] == 0 {
                stamps[unit] = start;
                unit = self.heads[unit - 1];
            }
            (stamps[unit] == start).then(|| (unit - 1, "the heads form a cycle here"))
        })
    }
}

/// A sentence. Its *units*, which dependencies link, are its bunsetsu if it has any, else its tokens.
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    /// The line as it was typed, or the tokens joined as their language joins them.
    pub text: String,
    pub tokens: Vec<Token>,
    /// Ranges of `tokens`, none empty, that cover them in order.
    pub bunsetsu: Option<Vec<Range<usize>>>,
    pub format: InputFormat,
    pub tag_set: Option<TagSet>,
    /// Comments, and CoNLL-U's ranges and empty nodes, each with the number of tokens before it.
    pub other_lines: Vec<(usize, String)>,
    /// The name of the input, and the number of the line on which the sentence begins.
    pub file: Arc<str>,
    pub line: usize,
    /// A fault in the heads concerns only those who ask for them.
    pub(super) gold: Option<Result<Gold, Diagnostic>>,
}

/// The heads as the input gave them.
#[derive(Clone, Debug)]
pub struct Gold {
    pub tree: DependencyTree,
    /// A warning, if they form no tree. Published KNP corpora have a few such sentences.
    pub flaw: Option<Diagnostic>,
}

impl Sentence {
    pub fn of_tokens(tokens: Vec<Token>) -> Sentence {
        let text = tokens.iter().map(Token::form).collect::<Vec<_>>().join(" ");
        Sentence { text, tokens, line: 1, ..Sentence::default() }
    }

    pub fn of_words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Sentence {
        Sentence::of_tokens(words.into_iter().map(|word| Token::new(word.as_ref())).collect())
    }

    pub fn unit_count(&self) -> usize {
        self.bunsetsu.as_ref().map_or(self.tokens.len(), Vec::len)
    }

    /// The tokens of the unit at `index`, which counts from 0.
    pub fn unit(&self, index: usize) -> &[Token] {
        match &self.bunsetsu {
            Some(ranges) => &self.tokens[ranges[index].clone()],
            None => &self.tokens[index..=index],
        }
    }

    pub fn unit_text(&self, index: usize) -> Cow<'_, str> {
        match self.unit(index) {
            [token] => token.form().into(),
            tokens => tokens.iter().map(Token::form).collect::<String>().into(),
        }
    }

    /// The tree that the input gave: every head is in the sentence and leads to a root.
    pub fn gold(&self) -> Result<&DependencyTree, Diagnostic> {
        let Gold { tree, flaw } = self.gold_as_given()?;
        flaw.clone().map_or(Ok(tree), Err)
    }

    pub fn gold_as_given(&self) -> Result<&Gold, Diagnostic> {
        match &self.gold {
            Some(gold) => gold.as_ref().map_err(Diagnostic::clone),
            None => Err(Diagnostic::error("this sentence has no heads")
                .label(self.place(), "it begins here")
                .hint("a treebank in CoNLL-U, KNP or CaboCha format is needed")),
        }
    }

    pub fn without_gold(&self) -> Sentence {
        Sentence { gold: None, ..self.clone() }
    }

    /// The sentence's text, at the line on which it begins.
    pub fn place(&self) -> Place {
        Place::line(&self.file, self.line, &self.text)
    }
}

/// The heads of a sentence as they are read, with the line that gave each.
#[derive(Default)]
pub(crate) struct GoldLines {
    tree: DependencyTree,
    lines: Vec<usize>,
    unreadable: Option<usize>,
    any_given: bool,
}

impl GoldLines {
    /// `head` is `None` where the line leaves it blank, and `Some(None)` where it is no number.
    pub fn push(&mut self, head: Option<Option<usize>>, label: &str, line: usize) {
        self.any_given |= head.is_some();
        if head.flatten().is_none() {
            self.unreadable.get_or_insert(self.lines.len());
        }
        self.tree.heads.push(head.flatten().unwrap_or(0));
        self.tree.labels.push(label.to_owned());
        self.lines.push(line);
    }

    /// `text_of` gives the line of the unit at an index.
    pub fn finish<'a>(
        self,
        sentence: &Sentence,
        text_of: impl Fn(usize) -> &'a str,
    ) -> Option<Result<Gold, Diagnostic>> {
        let at = |index: usize, diagnostic: Diagnostic| {
            let place = Place::line(&sentence.file, self.lines[index], text_of(index));
            diagnostic.label(place, "on this line")
        };
        let gold = match (self.unreadable, self.tree.find_flaw()) {
            _ if !self.any_given => return None,
            (Some(index), _) => Err(at(index, Diagnostic::error("the head is not a number"))),
            (None, Some((index, why))) if sentence.format == InputFormat::Conllu => {
                Err(at(index, Diagnostic::error(why)))
            }
            (None, flaw) => {
                let flaw = flaw.map(|(index, why)| at(index, Diagnostic::warning(why)));
                Ok(Gold { tree: self.tree, flaw })
            }
        };
        Some(gold)
    }
}
