//! Advice about how the library was called, as data.

use std::fmt;

use super::Exhausted;

/// What the caller could do differently, where the cure for a fault is not in the grammar or the
/// text.
///
/// It displays as advice in general words, which is also the hint of its
/// [`Diagnostic`](super::Diagnostic). A front end can match on it to name its own option instead.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise the limit that was reached.
    RaiseLimit(Exhausted),
    /// The file does not look like text in any encoding that can be guessed.
    SaveAsText,
    /// The encoding was guessed, and the guess may be wrong.
    NameEncoding,
    /// The weights of a cycle of rules need normalising.
    NormalizeWeights,
    /// The words are a phrase of this category, written as the language writes it.
    StartFrom(String),
    /// The grammar reads characters, and the input came as words, of which this is one.
    ReadCharacters(String),
    /// This many failed alternatives are left out of the labels, but are among the facts.
    SeeAllAlternatives(usize),
    /// This many parses, in digits, are left out of the labels, but are among the facts.
    SeeAllParses(String),
    /// Generation by length keeps finding candidates that the grammar then rejects.
    GenerateAtRandom,
    /// Generation needs to be told the greatest length to try.
    GiveMaxLength,
    /// The dependency trees should be searched for with Eisner's algorithm.
    UseEisner,
    /// A dependency grammar needs penalties, or a trained model in its place.
    GivePenalties,
    /// A dependency format was asked for, and the grammar declares no links.
    DeclareDependencies,
    /// The input has to come cut into words.
    GiveWords,
    /// The treebank needs tags, or a kind of training that does without them.
    GiveTags,
    /// A model of this kind has to be trained.
    TrainModel(String),
    /// The file holds preferences, and was given as a grammar.
    LoadAsPreferences,
    /// The file is a model of this kind, and was given as a grammar.
    LoadAsModel(String),
    /// The file to compare with has to be a saved run of a suite.
    SaveRun,
    /// A line of a suite has no parse as words between spaces, but has one as ordinary text.
    ReadSuiteAsText,
}

impl fmt::Display for Remedy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice = match self {
            Remedy::RaiseLimit(_) => "if the work does end, raise the limit",
            Remedy::SaveAsText => "save it as plain text in UTF-8, or name its encoding",
            Remedy::NameEncoding => "name the encoding, or save the file as UTF-8",
            Remedy::NormalizeWeights => {
                "a cycle of rules must lose weight each time round; try normalising the weights"
            }
            Remedy::StartFrom(category) => &format!("to parse it as that, start from {category}"),
            Remedy::ReadCharacters(word) => &format!(
                "a string in a rule reads single characters: give the input as characters, or write [{word}] for a word"
            ),
            Remedy::SeeAllAlternatives(count) => &format!("{count} more alternatives fail"),
            Remedy::SeeAllParses(count) => &format!("{count} more parses go the other ways"),
            Remedy::GenerateAtRandom => {
                "a cut, a negation or a &{ } goal rejects them; generate at random, or from another category"
            }
            Remedy::GiveMaxLength => "give a greatest length, to say how far to look",
            Remedy::UseEisner => "Eisner's algorithm finds trees one at a time",
            Remedy::GivePenalties => {
                "write penalty(Modifier, Head, Offset, Cost), or train a dependency model"
            }
            Remedy::DeclareDependencies => {
                "a rule declares one with &{ link(Dependent, Head) }; for penalties, use a dependency parser"
            }
            Remedy::GiveWords => {
                "give it as words, tagged words, CoNLL-U, or MeCab's or KNP's output"
            }
            Remedy::GiveTags => "write (TAG word) or word/TAG; training by EM needs no tags",
            Remedy::TrainModel(kind) => &format!("train a {kind} model to get one"),
            Remedy::LoadAsPreferences => "load a grammar, with this file as its preferences",
            Remedy::LoadAsModel(kind) => &format!("load it as a {kind} model"),
            Remedy::SaveRun => "save a run of a suite to get one",
            Remedy::ReadSuiteAsText => {
                "it parses as ordinary text; a suite splits only at spaces and keeps capitals, unless it begins with `:- input(text).`"
            }
        };
        out.write_str(advice)
    }
}
