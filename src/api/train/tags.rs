//! Inui and Kotani's grammar of tag sequences: training it, and parsing with it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::treebank::Treebank;
use crate::api::input::Sentence;
use crate::api::{Error, Tree};
use crate::corpus::treebank::NO_LABEL;
use crate::forest::{self, TreeBuilder};
use crate::learn::tags::{TagGrammar, TagParse, TagParser, TaggedWord, TagsOptions, file};
use crate::learn::{Progress, model_file};
use crate::term::Symbol;
use crate::text::{Diagnostic, Files, Source};

/// Dividing takes time in proportion to the square of a sentence's length.
const MAX_WORDS: usize = 2000;

/// A grammar whose categories are sequences of tags, which is learned from brackets alone.
pub struct TagsModel(TagGrammar);

impl TagsModel {
    /// Counts a treebank's rules. It fails if the order is too great, or if no word has one of the
    /// tags that are to be lexicalised.
    pub fn train(
        treebank: &Treebank,
        options: &TagsOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<TagsModel, Error> {
        if options.order > TagsOptions::MAX_ORDER {
            let message = format!("n-grams may be at most {} long", TagsOptions::MAX_ORDER);
            return Err(Diagnostic::error(message).into());
        }

        let trees = &treebank.inner().trees;
        for wanted in &options.lexicalized {
            let mut tags = trees.iter().flat_map(|tree| &tree.leaves).filter_map(|leaf| leaf.tag);
            if !tags.any(|tag| tag.name() == wanted) {
                let message = format!("no word of {} has the tag `{wanted}`", treebank.name());
                return Err(Diagnostic::error(message).into());
            }
        }
        Ok(TagsModel(TagGrammar::train(trees, options.clone(), progress)))
    }

    /// Reads a model's file. Any other file is refused, and so is a model that is damaged.
    pub fn load(files: &dyn Files, path: &Path) -> Result<TagsModel, Error> {
        Ok(TagsModel(file::read(&model_file::load(files, path, file::KIND)?)?))
    }

    /// Reads the text of a model's file. `name` stands for the file in errors.
    pub fn from_text(name: &str, text: &str) -> Result<TagsModel, Error> {
        Ok(TagsModel(file::read(&model_file::check(Source::new(name, text), file::KIND)?)?))
    }

    /// The text of its file.
    pub fn file_text(&self) -> String {
        model_file::wrap(file::KIND, &file::write(&self.0))
    }

    /// The number of different sequences that were seen as phrases.
    pub fn sequence_count(&self) -> usize {
        self.0.sequence_count()
    }

    /// The number of different ways in which those were divided.
    pub fn rule_count(&self) -> usize {
        self.0.rule_count()
    }
}

impl fmt::Debug for TagsModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("TagsModel")
            .field("rule_count", &self.rule_count())
            .finish_non_exhaustive()
    }
}

/// A parser for a [`TagsModel`]. It never changes, cloning it is cheap, and threads can share it.
#[derive(Clone)]
pub struct TagsParser(Arc<TagParser>);

impl TagsParser {
    /// Chooses the best rule of each sequence, and builds the n-grams.
    pub fn new(model: TagsModel) -> TagsParser {
        TagsParser(Arc::new(TagParser::new(model.0)))
    }

    /// The one tree of a sentence, in which every phrase is labelled `X`. A word without a tag is
    /// taken to be a tag. It fails if the sentence is very long.
    pub fn parse(&self, sentence: &Sentence) -> Result<Option<Tree>, Error> {
        let words = tagged_words(sentence);
        if words.len() > MAX_WORDS {
            let limit = Diagnostic::limit(format!("a tags model takes at most {MAX_WORDS} words"));
            return Err(limit.label(sentence.place(), "in this sentence").into());
        }
        Ok(self.0.parse(&words).map(|parse| Tree::from_inner(build_tree(&words, &parse), None)))
    }

    /// A warning about the first word of a sentence whose tag the model has never seen.
    pub fn unknown_tag(&self, sentence: &Sentence) -> Option<Diagnostic> {
        let mut words = tagged_words(sentence).into_iter();
        let TaggedWord { word, tag } = words.find(|&word| !self.0.grammar().knows_tag(word))?;
        let warning = if tag.is_empty() {
            Diagnostic::warning(format!("`{word}` has no tag")).hint("write word/TAG")
        } else {
            Diagnostic::warning(format!("the model has never seen the tag `{tag}`"))
        };
        Some(warning.label(sentence.place(), "in this sentence"))
    }

    pub(crate) fn inner(&self) -> &TagParser {
        &self.0
    }
}

impl fmt::Debug for TagsParser {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("TagsParser").finish_non_exhaustive()
    }
}

fn tagged_words(sentence: &Sentence) -> Vec<TaggedWord<'_>> {
    let tokens = sentence.tokens();
    if tokens.is_empty() {
        return sentence
            .text()
            .split_whitespace()
            .map(|word| TaggedWord { word, tag: "" })
            .collect();
    }
    tokens.iter().map(|token| TaggedWord { word: token.form(), tag: token.tag() }).collect()
}

fn build_tree(words: &[TaggedWord], parse: &TagParse) -> forest::Tree {
    let mut builder = TreeBuilder::default();
    let mut phrases = parse.phrases.iter().peekable();
    for (position, &TaggedWord { word, tag }) in words.iter().enumerate() {
        while let Some(phrase) = phrases.next_if(|phrase| phrase.leaves.start == position) {
            builder.open(Symbol::new(NO_LABEL), None, phrase.leaves.end);
        }
        if !tag.is_empty() {
            builder.open(Symbol::new(tag), None, position + 1);
        }
        builder.word(word, position + 1);
    }
    builder.finish(parse.log_weight)
}
