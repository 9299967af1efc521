//! `link_score/3` and `has_link_model/0`: a model's opinion of a link, for a grammar's goals.

use std::any::Any;
use std::cell::RefCell;

use super::DependencyModel;
use crate::corpus::{InputFormat, Sentence};
use crate::dependency::{Costs, check_length};
use crate::grammar::Extension;
use crate::logic::{Answers, Host, Machine, Stop};
use crate::term::{Heap, Number, Stored, Symbol, Tag, Term};
use crate::text::Diagnostic;

thread_local! {
    /// The sentence that this thread is parsing, with its costs once a goal has asked for one.
    /// Goals run on whichever machine their chart, explainer or `phrase` has, and all those of one
    /// sentence run on one thread.
    static IN_HAND: RefCell<Option<(Sentence, Option<Costs>)>> = const { RefCell::new(None) };
}

pub struct LinkScores(pub DependencyModel);

impl LinkScores {
    fn costs(&self, sentence: &mut Sentence) -> Result<Costs, Diagnostic> {
        if sentence.tokens.is_empty() && sentence.format != InputFormat::Words {
            return Err(Diagnostic::error("link_score/3 needs input that comes cut into words")
                .remedy(crate::text::Remedy::GiveWords));
        }
        self.0.prepare(sentence)?;
        check_length(sentence)?;
        Ok(self.0.costs(sentence))
    }

    /// The probability of a link between the units that hold two words; `None` if it is impossible.
    fn probability(
        &self,
        heap: &mut Heap,
        modifier: Term,
        head: Term,
    ) -> Result<Option<f64>, Stop> {
        IN_HAND.with_borrow_mut(|in_hand| {
            let Some((sentence, costs)) = in_hand else {
                let error = Diagnostic::error("link_score/3 works only while a sentence is parsed");
                return Err(Stop::Reported(error));
            };
            let costs = match costs {
                Some(costs) => costs,
                None => costs.insert(self.costs(sentence).map_err(Stop::Reported)?),
            };
            let (modifier, head) =
                (unit(heap, modifier, sentence, 1)?, unit(heap, head, sentence, 0)?);
            // A grammar may cut where the model does not, and the model has nothing against that.
            let cost = if modifier == head { 0.0 } else { costs.of(modifier - 1)[head] };
            Ok(cost.is_finite().then(|| (-cost).exp().max(f64::MIN_POSITIVE)))
        })
    }
}

/// The unit, from 1, that holds a word, which is given as its index or as a structure with one.
fn unit(heap: &mut Heap, word: Term, sentence: &Sentence, least: i64) -> Result<usize, Stop> {
    let feature = |term: Term, name| {
        let term = heap.dereference(term);
        term.is(Tag::Structure).then(|| heap.feature(term, Symbol::new(name))).flatten()
    };
    // In `penalty/4`, the `index` of a bunsetsu counts bunsetsu.
    let morpheme = feature(word, "morphemes").and_then(|list| heap.items(list).0.first().copied());
    let index = heap.dereference(feature(morpheme.unwrap_or(word), "index").unwrap_or(word));
    if !index.is(Tag::Integer) || !(least..=sentence.tokens.len() as i64).contains(&index.value()) {
        return Err(Stop::type_error(heap, "index_of_a_word_of_the_sentence", index));
    }
    let index = index.value() as usize;
    Ok(sentence
        .bunsetsu
        .as_ref()
        .map_or(index, |ranges| ranges.partition_point(|range| range.start < index)))
}

impl Host for LinkScores {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        let heap = &mut machine.heap;
        let answer = match (name.name(), arguments) {
            ("has_link_model", []) => Some(Stored::default()),
            ("link_score", &[modifier, head, _]) => {
                self.probability(heap, modifier, head)?.map(|probability| {
                    let mark = heap.snapshot();
                    let roots = [
                        heap.new_variable(),
                        heap.new_variable(),
                        heap.new_number(&Number::Float(probability)),
                    ];
                    let answer = heap.store(&roots);
                    heap.rollback(mark);
                    answer
                })
            }
            _ => return Err(Stop::unknown_predicate(name, arguments.len())),
        };
        Ok(Box::new(Vec::from_iter(answer).into_iter()))
    }
}

impl Extension for LinkScores {
    fn predicates(&self) -> Vec<(Symbol, usize)> {
        vec![(Symbol::new("link_score"), 3), (Symbol::new("has_link_model"), 0)]
    }

    fn begin_sentence(&self, sentence: &dyn Any) {
        IN_HAND.set(
            sentence.downcast_ref::<Sentence>().map(|sentence| (sentence.without_gold(), None)),
        );
    }
}
