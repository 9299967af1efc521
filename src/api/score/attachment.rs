//! Scoring dependency trees by their heads.

use super::faults::in_sentence;
use crate::api::depend::{DependencyParser, DependencyTree};
use crate::api::input::{Field, InputFormat, Reader, Sentence, Token};
use crate::api::{Error, Parser};
use crate::corpus;
use crate::learn::scores::{AttachmentScores, Linked};
use crate::text::Diagnostic;

/// Parses gold sentences one by one, and sums their attachment scores.
///
/// Each method that adds a sentence gives what there is to say about it. A sentence whose parser
/// fails counts as having no tree, and one whose gold heads cannot be read is not counted.
#[derive(Clone, Debug)]
pub struct AttachmentScorer {
    shown: Option<InputFormat>,
    scores: AttachmentScores,
}

impl AttachmentScorer {
    /// A parser never sees the gold heads. If a format is `shown`, it also sees no more than that
    /// format would give it: morphemes without bunsetsu, say, or words without tags.
    pub fn new(shown: Option<InputFormat>) -> AttachmentScorer {
        AttachmentScorer { shown, scores: AttachmentScores::default() }
    }

    /// The scores so far.
    pub fn scores(&self) -> &AttachmentScores {
        &self.scores
    }

    /// Scores the best tree of a dependency parser. A model of bunsetsu is also scored on the
    /// bunsetsu that it finds in the bare morphemes.
    pub fn add_parsed(
        &mut self,
        gold: &Sentence,
        parser: &mut DependencyParser,
    ) -> Vec<Diagnostic> {
        let gold = gold.inner();
        let parsed = parser.parse(Sentence::from_inner(question(gold, self.shown)));
        let mut diagnostics = parser.take_warnings();
        let best = parsed.map(|links| links.best()).map_err(Error::from);
        let best = or_no_tree(best, &mut diagnostics);

        let is_counted = self.add(gold, best.as_ref().map(linked), &mut diagnostics);
        if is_counted
            && gold.bunsetsu.is_some()
            && let Some(found) = parser.find_bunsetsu(question(gold, Some(InputFormat::Mecab)))
        {
            self.scores.add_bunsetsu(gold, &found);
        }
        diagnostics
    }

    /// Scores the links that a grammar's best parse declares. If the gold has bunsetsu that are not
    /// shown, those of the parse are scored too.
    pub fn add_declared(&mut self, gold: &Sentence, parser: &mut Parser) -> Vec<Diagnostic> {
        let gold = gold.inner();
        let mut asked = question(gold, self.shown);
        match self.shown {
            // The grammar cuts ordinary text by its own lexicon.
            Some(InputFormat::Text) => {
                asked.format = InputFormat::Text;
                asked.tokens.clear();
            }
            Some(InputFormat::Words) => asked.format = InputFormat::Words,
            _ => {}
        }
        let must_find_bunsetsu = gold.bunsetsu.is_some() && asked.bunsetsu.is_none();

        let best = best_declared(parser, &Sentence::from_inner(asked));
        let mut diagnostics = Vec::new();
        let best =
            or_no_tree(best.map_err(|error| in_sentence(error, &gold.place())), &mut diagnostics);

        let is_counted = self.add(gold, best.as_ref().map(linked), &mut diagnostics);
        if is_counted
            && must_find_bunsetsu
            && let Some(best) = best
        {
            self.scores.add_bunsetsu(gold, best.sentence().inner());
        }
        diagnostics
    }

    /// Scores the next tree of a file of finished parses, which has the gold's sentences in the
    /// gold's order. One is read even if the gold is faulty, so that the two files stay in step.
    pub fn add_finished(&mut self, gold: &Sentence, parses: &mut Reader) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let found = or_no_tree(next_parse(gold, parses).map(Some), &mut diagnostics);
        let parse = found.as_ref().and_then(|found| {
            let sentence = found.inner();
            Some(Linked { sentence, tree: &sentence.gold_as_given().ok()?.tree })
        });
        self.add(gold.inner(), parse, &mut diagnostics);
        diagnostics
    }

    /// Scores a parse, and says whether the gold has heads to score it against.
    fn add(
        &mut self,
        gold: &corpus::Sentence,
        parse: Option<Linked>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        match gold.gold_as_given() {
            Ok(given) => {
                diagnostics.extend(given.flaw.clone());
                self.scores.add(Linked { sentence: gold, tree: &given.tree }, parse);
                true
            }
            Err(fault) => {
                diagnostics.push(fault);
                false
            }
        }
    }
}

/// What a parser may see of a gold sentence.
fn question(gold: &corpus::Sentence, shown: Option<InputFormat>) -> corpus::Sentence {
    let mut sentence = gold.without_gold();
    let Some(shown) = shown else { return sentence };
    if matches!(shown, InputFormat::Knp | InputFormat::Conllu) {
        return sentence;
    }

    sentence.bunsetsu = None;
    if shown != InputFormat::Mecab {
        for token in &mut sentence.tokens {
            let tag = if shown == InputFormat::Tagged { token.tag() } else { "" };
            *token = Token::new(token.form()).with(Field::Tag, tag);
        }
    }
    sentence
}

fn best_declared(
    parser: &mut Parser,
    sentence: &Sentence,
) -> Result<Option<DependencyTree>, Error> {
    let Some(best) = parser.parse_sentence(sentence)?.next() else { return Ok(None) };
    DependencyTree::declared(&best?, sentence).map(Some)
}

/// The next sentence of a file, which must have the same letters as the gold one.
fn next_parse(gold: &Sentence, parses: &mut Reader) -> Result<Sentence, Error> {
    let Some(found) = parses.next().transpose()? else {
        let error = Diagnostic::error("the parses end early").label(gold.place(), "before this");
        return Err(error.into());
    };
    let letters =
        |sentence: &Sentence| sentence.tokens().iter().map(Token::form).collect::<String>();
    if letters(&found) != letters(gold) {
        let error = Diagnostic::error("the two files have different sentences");
        return Err(error.label(found.place(), "parsed").label(gold.place(), "gold").into());
    }
    Ok(found)
}

/// Takes a failure as the lack of a tree, and adds its faults to the `diagnostics`.
fn or_no_tree<T>(result: Result<Option<T>, Error>, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    result.unwrap_or_else(|error| {
        diagnostics.extend(error.into_diagnostics());
        None
    })
}

fn linked(tree: &DependencyTree) -> Linked<'_> {
    Linked { sentence: tree.sentence().inner(), tree: tree.inner() }
}
