//! `link_score/3` and `has_link_model/0`, by which a grammar's goals ask a model about a link.
//!
//! `link_score(Modifier, Head, Probability)` takes two words, each as its number from 1 or as the
//! structure that has that `index`. The head may also be 0, for the root. It gives the probability
//! of a link between the units that hold those words, and fails if the model rules that link out.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::model::DependencyModel;
use crate::corpus::{InputFormat, Sentence};
use crate::dependency::Costs;
use crate::dependency::declared::unit_number;
use crate::grammar::{Extension, SentenceHost};
use crate::logic::{Answers, Host, Machine, Stop};
use crate::term::{Heap, Number, Stored, Symbol, Tag, Term, sym};
use crate::text::{Diagnostic, Remedy};

/// A model as an extension of a grammar.
pub struct LinkScores {
    model: Arc<DependencyModel>,
}

impl LinkScores {
    pub fn new(model: Arc<DependencyModel>) -> LinkScores {
        LinkScores { model }
    }
}

impl Extension for LinkScores {
    fn predicates(&self) -> Vec<(Symbol, usize)> {
        vec![(Symbol::new("link_score"), 3), (Symbol::new("has_link_model"), 0)]
    }

    fn for_sentence(&self, sentence: &Sentence) -> Option<SentenceHost> {
        Some(SentenceHost::new(SentenceScores {
            model: self.model.clone(),
            sentence: sentence.without_gold(),
            priced: OnceLock::new(),
        }))
    }
}

/// Outside a sentence, only `has_link_model` has an answer.
impl Host for LinkScores {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        _: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        answer(name, arguments, &mut |_, _| {
            let message = "link_score/3 works only while a sentence is parsed";
            Err(Stop::Reported(Diagnostic::error(message)))
        })
    }
}

/// Gives the answer of `link_score` for a modifier and a head, if it has one.
type Score<'a> = dyn FnMut(Term, Term) -> Result<Option<Stored>, Stop> + 'a;

fn answer(name: Symbol, arguments: &[Term], score: &mut Score) -> Result<Box<dyn Answers>, Stop> {
    let answer = match (name.name(), arguments) {
        ("has_link_model", []) => Some(Stored::default()),
        ("link_score", &[modifier, head, _]) => score(modifier, head)?,
        _ => return Err(Stop::unknown_predicate(name, arguments.len())),
    };
    Ok(Box::new(Vec::from_iter(answer).into_iter()))
}

/// Answers the predicates while one sentence is parsed.
struct SentenceScores {
    model: Arc<DependencyModel>,
    sentence: Sentence,
    /// The model runs only once a goal has asked for a score.
    priced: OnceLock<Result<Priced, Diagnostic>>,
}

/// A sentence as the model has cut it, with the costs of its links.
struct Priced {
    sentence: Sentence,
    costs: Costs,
}

impl Host for SentenceScores {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        let heap = &mut machine.heap;
        answer(name, arguments, &mut |modifier, head| {
            let probability = self.probability(heap, modifier, head)?;
            Ok(probability.map(|probability| score_answer(heap, probability)))
        })
    }
}

impl SentenceScores {
    /// The probability of a link between the units that hold two words, unless it is ruled out.
    fn probability(
        &self,
        heap: &mut Heap,
        modifier: Term,
        head: Term,
    ) -> Result<Option<f64>, Stop> {
        let Priced { sentence, costs } = match self.priced.get_or_init(|| self.price()) {
            Ok(priced) => priced,
            Err(error) => return Err(Stop::Reported(error.clone())),
        };
        let word_count = sentence.tokens.len() as i64;
        let modifier = unit_number(sentence, word_number(heap, modifier, 1..=word_count)?);
        let head = unit_number(sentence, word_number(heap, head, 0..=word_count)?);

        // A grammar may cut where the model does not, and the model has nothing against that.
        let cost = if modifier == head { 0.0 } else { costs.of(modifier - 1)[head] };
        Ok(cost.is_finite().then(|| (-cost).exp().max(f64::MIN_POSITIVE)))
    }

    fn price(&self) -> Result<Priced, Diagnostic> {
        let mut sentence = self.sentence.clone();
        if sentence.tokens.is_empty() && sentence.format != InputFormat::Words {
            let message = "link_score/3 needs input that comes cut into words";
            return Err(Diagnostic::error(message).remedy(Remedy::GiveWords));
        }
        self.model.prepare(&mut sentence)?;
        let costs = self.model.costs(&sentence)?;
        Ok(Priced { sentence, costs })
    }
}

/// The arguments of an answer that binds only the probability.
fn score_answer(heap: &mut Heap, probability: f64) -> Stored {
    let snapshot = heap.snapshot();
    let modifier = heap.new_variable();
    let head = heap.new_variable();
    let probability = heap.new_number(&Number::Float(probability));
    let answer = heap.store(&[modifier, head, probability]);
    heap.rollback(snapshot);
    answer
}

/// The number of a word that is given as that number, or as a structure with an `index`.
fn word_number(heap: &mut Heap, word: Term, allowed: RangeInclusive<i64>) -> Result<usize, Stop> {
    let feature = |term: Term, name| {
        let term = heap.dereference(term);
        if term.is(Tag::Structure) { heap.feature(term, Symbol::new(name)) } else { None }
    };
    // In `penalty/4` the `index` of a bunsetsu counts bunsetsu, so its first morpheme stands for
    // it.
    let first_morpheme = feature(word, "morphemes").and_then(|list| {
        let [first, _] = heap.destructure(list, sym::CONS)?;
        Some(first)
    });
    let index = heap.dereference(feature(first_morpheme.unwrap_or(word), "index").unwrap_or(word));

    if !index.is(Tag::Integer) || !allowed.contains(&index.value()) {
        return Err(Stop::type_error(heap, "index_of_a_word_of_the_sentence", index));
    }
    Ok(index.value() as usize)
}
