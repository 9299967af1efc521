//! The lexicon as the solver sees it: one solution for each entry and each choice of disjuncts.

use crate::disjunction::{Checker, Constraints};
use crate::grammar::{DerivationItem, Grammar, NonterminalId, Progress, RuleId, Step};
use crate::logic::{Answers, Host, Machine, Stop};
use crate::term::{Heap, Number, Stored, Symbol, Term, View, sym};
use crate::text::Budget;

/// Answers what needs no chart. It is the whole host while a grammar loads.
pub struct EntryHost<'a>(pub &'a Grammar);

impl Host for EntryHost<'_> {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        self.call_during(None, name, arguments, machine)
    }
}

impl EntryHost<'_> {
    /// Answers a call that is made while a sentence is parsed.
    pub fn call_during(
        &self,
        sentence: Option<&crate::grammar::SentenceHost>,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        let answers = match (name.name(), arguments) {
            ("$entry", &[nonterminal, first_word, _, _, _]) => {
                self.entries(nonterminal, first_word, machine)?
            }
            ("$is_unknown", &[word]) if self.is_unknown(&machine.heap, word) => {
                vec![machine.heap.store(&[word])]
            }
            ("$is_unknown", [_]) | ("$has_chart", []) => Vec::new(),
            _ => {
                if let Some(host) = sentence {
                    return host.call(name, arguments, machine);
                }
                let extension = self
                    .0
                    .extension
                    .as_ref()
                    .ok_or_else(|| Stop::unknown_predicate(name, arguments.len()))?;
                return extension.call(name, arguments, machine);
            }
        };
        Ok(Box::new(answers.into_iter()))
    }
}

impl EntryHost<'_> {
    /// Whether a word of the input is one for which the entries for unknown words are meant.
    fn is_unknown(&self, heap: &Heap, word: Term) -> bool {
        let vocabulary = &self.0.vocabulary;
        vocabulary.classifies_unknown_words()
            && match heap.view(heap.feature(word, Symbol::new("word")).unwrap_or(word)) {
                View::Atom(name) => !vocabulary.knows(name.name()),
                View::Number(Number::Integer(value)) => !vocabulary.knows(&value.to_string()),
                View::Number(_) => true,
                _ => false,
            }
    }

    /// `'$entry'(+Nonterminal, ?FirstWord, -Words, -Category, -Kids)`. The kids name the entry, its
    /// choices and its exclusions.
    fn entries(
        &self,
        index: Term,
        first_word: Term,
        machine: &mut Machine,
    ) -> Result<Vec<Stored>, Stop> {
        let (grammar, heap) = (self.0, &mut machine.heap);
        let (id, first_word) =
            (NonterminalId(heap.dereference(index).payload() as u32), heap.dereference(first_word));
        let Some(nonterminal) = grammar.nonterminals.get(id.index()) else { return Ok(Vec::new()) };
        let rules: &[RuleId] = if first_word.is_constant() {
            grammar.rules_starting_with(id, first_word)
        } else {
            &nonterminal.rules
        };
        let (mut answers, mut budget) = (Vec::new(), Budget::start(&machine.limits));
        for &rule_id in rules {
            let (rule, mark) = (grammar.rule(rule_id), heap.snapshot());
            let Step::Entry { description, .. } = grammar.step(rule.end - 1) else { continue };
            let (mut progress, mut words) = (Progress::new(rule, rule.start), Vec::new());
            for (_, step) in grammar.steps(rule) {
                if let Step::Word(word) = step {
                    words.push(word.build(heap, &mut progress.slots));
                }
            }
            let category =
                nonterminal.instantiate(description, heap, &mut progress.constraints.open);
            let all_words = heap.new_list(&words, Term::NIL);
            let marker = heap.new_compound(sym::RULE_USED, &[Term::index(rule_id.index())]);
            let most = machine.limits.memory_mb << 10;
            let mut keep = |heap: &mut Heap, rest: &Constraints| {
                let choices = DerivationItem::of_choices(heap, &rest.taken, rest);
                let kids = heap.new_list(&[&[marker], &choices[..]].concat(), Term::NIL);
                answers.push(heap.store(&[index, words[0], all_words, category, kids]));
                answers.len() < most
            };
            let complete = Checker::new(&grammar.disjunctions, &[], &mut budget).split(
                heap,
                &progress.constraints,
                &[category],
                &mut keep,
            );
            heap.rollback(mark);
            if !complete.map_err(grammar.exhausted(rule.start))? {
                return Err(grammar.exhausted(rule.start)(crate::text::Exhausted::Memory));
            }
        }
        Ok(answers)
    }
}
