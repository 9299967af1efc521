//! A trained model, and what it does with a sentence: it prepares it, prices its links, and labels
//! the tree that was chosen.

use super::bunsetsu::{BunsetsuView, Chunker};
use super::links::LinkScorer;
use super::words::{GivenTags, Labeller, Tagger, WordView};
use crate::corpus::{Sentence, TagSet};
use crate::dependency::{Costs, check_length};
use crate::text::Diagnostic;

/// What a model links, and what else it needs for that.
pub(super) enum Units {
    Words { tagger: Tagger, labeller: Labeller },
    Bunsetsu { chunker: Chunker },
}

/// A model of the links between words, or between bunsetsu.
pub struct DependencyModel {
    pub(super) links: LinkScorer,
    pub(super) units: Units,
}

impl DependencyModel {
    pub fn links_bunsetsu(&self) -> bool {
        matches!(self.units, Units::Bunsetsu { .. })
    }

    /// Gives a sentence what the model needs and it lacks: words, tags or bunsetsu.
    ///
    /// The result may be a warning, which is the same for every sentence that it applies to.
    pub fn prepare(&self, sentence: &mut Sentence) -> Result<Option<Diagnostic>, Diagnostic> {
        if sentence.tokens.is_empty() && sentence.text.is_empty() {
            return Ok(None);
        }
        match &self.units {
            Units::Words { tagger, .. } => prepare_words(tagger, sentence),
            Units::Bunsetsu { chunker } => prepare_bunsetsu(chunker, sentence),
        }
    }

    /// Minus the logarithm of each link's probability, in a prepared sentence.
    pub fn costs(&self, sentence: &Sentence) -> Result<Costs, Diagnostic> {
        check_length(sentence)?;
        Ok(match self.units {
            Units::Words { .. } => self.links.costs(&WordView::new(&sentence.tokens)),
            Units::Bunsetsu { .. } => self.links.costs(&BunsetsuView::new(sentence)),
        })
    }

    /// The labels for a tree over a prepared sentence. There are none if the model has none.
    pub fn labels(&self, sentence: &Sentence, heads: &[usize]) -> Vec<String> {
        match &self.units {
            Units::Words { labeller, .. } if !labeller.labels.is_empty() => {
                labeller.label(&WordView::new(&sentence.tokens), heads)
            }
            _ => Vec::new(),
        }
    }
}

fn prepare_words(
    tagger: &Tagger,
    sentence: &mut Sentence,
) -> Result<Option<Diagnostic>, Diagnostic> {
    if sentence.tokens.is_empty() {
        sentence.cut_without_lexicon();
    }
    if sentence.bunsetsu.is_some() {
        return Err(Diagnostic::error("this model links words, and the input has bunsetsu")
            .label(sentence.place(), "in this sentence")
            .hint("a model trained on a KNP corpus links bunsetsu"));
    }
    Ok(match tagger.complete(&mut sentence.tokens) {
        GivenTags::Usable => None,
        GivenTags::MostlyUnknown => {
            Some(Diagnostic::warning("the model does not know the input's tags, and uses its own"))
        }
    })
}

fn prepare_bunsetsu(
    chunker: &Chunker,
    sentence: &mut Sentence,
) -> Result<Option<Diagnostic>, Diagnostic> {
    if sentence.tag_set.is_none() && !has_japanese_tags(sentence) {
        return Err(Diagnostic::error("this model links bunsetsu, and needs Japanese morphemes")
            .label(sentence.place(), "in this sentence")
            .hint("pipe the text through mecab, or give KNP's format"));
    }
    if sentence.bunsetsu.is_none() {
        sentence.bunsetsu = Some(chunker.find(sentence));
    }
    if !matches!(sentence.tag_set, Some(TagSet::Ipadic | TagSet::Unidic)) {
        return Ok(None);
    }
    let warning =
        Diagnostic::warning("the input's tags are converted to JUMAN's, which costs accuracy")
            .hint("run mecab with the JUMAN dictionary: mecab -d .../juman-utf8");
    Ok(Some(warning))
}

/// Whether the tags are Japanese parts of speech, though of no dictionary that can be told.
fn has_japanese_tags(sentence: &Sentence) -> bool {
    sentence.tokens.iter().any(|token| token.tag().ends_with('詞'))
}
