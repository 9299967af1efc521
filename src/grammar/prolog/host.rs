//! The lexicon as the solver sees it.
//!
//! Entries are not translated to clauses, since there may be very many. The translated rules call
//! the foreign predicate `'$entry'/5` instead, which answers from the compiled entries. The solver
//! knows no packed disjunctions, so `sheep := n{num: (sg | pl)}` gives it two answers.

use super::DerivationItem;
use crate::disjunction::{Checker, Choice, Constraints};
use crate::grammar::{Grammar, Matching, NonterminalId, RegexId, RuleId, SentenceHost, Step};
use crate::logic::regex::spelling;
use crate::logic::{Answers, Host, Machine, Stop};
use crate::semantics::Evaluator;
use crate::term::{Heap, Number, Stored, Symbol, Term, View, sym};
use crate::text::{Budget, Exhausted};

/// An answer is reckoned to take a kilobyte.
const ANSWERS_PER_MB: usize = 1024;

/// Answers the foreign predicates that need no chart. It is the whole host while a grammar loads.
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
    /// Answers a call. `sentence` stands in for the grammar's extension, if it is given.
    pub fn call_during(
        &self,
        sentence: Option<&SentenceHost>,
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
            ("$matches", &[regex, word]) if self.matches(&machine.heap, regex, word) => {
                vec![machine.heap.store(arguments)]
            }
            ("$is_changed", &[goal]) if is_changed(machine, goal) => {
                let anything = machine.heap.new_variable();
                vec![machine.heap.store(&[anything])]
            }
            ("$prefers_codes", &[name]) if self.reads_codes(&machine.heap, name) => {
                vec![machine.heap.store(&[name])]
            }
            ("$evaluate", &[term, _]) => {
                let heap = &mut machine.heap;
                let value = Evaluator::default().evaluate(heap, term).map_err(Stop::Reported)?;
                vec![heap.store(&[term, value])]
            }
            ("$is_unknown" | "$is_changed" | "$prefers_codes", [_])
            | ("$matches", [_, _])
            | ("$has_chart", []) => Vec::new(),
            _ => {
                return match (sentence, &self.0.extension) {
                    (Some(host), _) => host.call(name, arguments, machine),
                    (None, Some(extension)) => extension.call(name, arguments, machine),
                    (None, None) => Err(Stop::unknown_predicate(name, arguments.len())),
                };
            }
        };
        Ok(Box::new(answers.into_iter()))
    }

    fn reads_codes(&self, heap: &Heap, nonterminal: Term) -> bool {
        matches!(heap.view(nonterminal), View::Atom(name) if self.0.reads_codes(name))
    }

    /// Whether a word of the input matches the expression that has the number `regex`.
    fn matches(&self, heap: &Heap, regex: Term, word: Term) -> bool {
        self.matching(heap, word).contains(&RegexId(heap.dereference(regex).payload() as u32))
    }

    fn matching(&self, heap: &Heap, word: Term) -> Matching {
        spelling(heap, word).map(|text| self.0.regexes.matching(&text)).unwrap_or_default()
    }

    /// Whether the entries for unknown words are meant for a word of the input. A token that is a
    /// feature structure has its spelling in the feature `word`.
    pub fn is_unknown(&self, heap: &Heap, word: Term) -> bool {
        let vocabulary = &self.0.vocabulary;
        if !vocabulary.classifies_unknown_words() || !self.matching(heap, word).is_empty() {
            return false;
        }
        match heap.view(heap.feature(word, Symbol::new("word")).unwrap_or(word)) {
            View::Atom(name) => !vocabulary.knows(name.name()),
            View::Number(Number::Integer(value)) => !vocabulary.knows(&value.to_string()),
            View::Number(_) => true,
            _ => false,
        }
    }

    /// The answers of `'$entry'(+Nonterminal, ?FirstWord, -Words, -Category, -Derivation)`.
    fn entries(
        &self,
        nonterminal: Term,
        first_word: Term,
        machine: &mut Machine,
    ) -> Result<Vec<Stored>, Stop> {
        let grammar = self.0;
        let id = NonterminalId(machine.heap.dereference(nonterminal).payload() as u32);
        let Some(nonterminal) = grammar.nonterminals.get(id.index()) else { return Ok(Vec::new()) };
        let first_word = machine.heap.dereference(first_word);
        let candidates = if first_word.is_constant() {
            grammar.rules_starting_with(id, first_word)
        } else {
            nonterminal.rules.as_slice()
        };

        let mut look_up = LookUp {
            grammar,
            budget: Budget::start(&machine.limits),
            max_answers: machine.limits.memory_mb.saturating_mul(ANSWERS_PER_MB),
            answers: Vec::new(),
        };
        for &candidate in candidates {
            let snapshot = machine.heap.snapshot();
            let result = look_up.add_answers(candidate, &mut machine.heap);
            machine.heap.rollback(snapshot);
            result.map_err(grammar.exhausted(grammar.rule(candidate).start))?;
        }
        Ok(look_up.answers)
    }
}

/// Whether goals have asserted or retracted clauses of the predicate that `goal` calls.
fn is_changed(machine: &Machine, goal: Term) -> bool {
    let View::Compound(name, arguments) = machine.heap.view(goal) else { return false };
    machine.database.defines(name, arguments.len())
}

/// One call of `'$entry'/5`, while its answers are gathered.
struct LookUp<'a> {
    grammar: &'a Grammar,
    budget: Budget,
    max_answers: usize,
    answers: Vec<Stored>,
}

impl LookUp<'_> {
    /// If `id` is an entry, adds an answer for each choice of its disjuncts. The derivation names
    /// the entry, the disjuncts and the exclusions that are left.
    fn add_answers(&mut self, id: RuleId, heap: &mut Heap) -> Result<(), Exhausted> {
        let grammar = self.grammar;
        let entry = grammar.rule(id);
        let Step::Entry { description, .. } = grammar.step(entry.last_step()) else {
            return Ok(());
        };

        let mut words = Vec::new();
        for (_, step) in grammar.steps(entry) {
            if let Step::Word(word) = step {
                words.push(word.build(heap, &mut []));
            }
        }
        let mut constraints = Constraints::default();
        let nonterminal = grammar.nonterminal(entry.head);
        let category = nonterminal.instantiate(description, heap, &mut constraints.open);
        let nonterminal_id = Term::index(entry.head.index());
        let word_list = heap.new_list(&words, Term::NIL);
        let entry_item = heap.new_compound(sym::RULE_USED, &[Term::index(id.index())]);

        let mut add_answer = |heap: &mut Heap, rest: &Constraints| {
            let taken: Vec<Choice> = rest.choices().collect();
            let mut items = DerivationItem::of_choices(heap, &taken, rest);
            items.insert(0, entry_item);
            let derivation = heap.new_list(&items, Term::NIL);
            let arguments = [nonterminal_id, words[0], word_list, category, derivation];
            self.answers.push(heap.store(&arguments));
            self.answers.len() < self.max_answers
        };
        let mut checker = Checker::new(&grammar.disjunctions, &[], &mut self.budget);
        let is_complete = checker.split(heap, &constraints, &[category], &mut add_answer)?;
        if is_complete { Ok(()) } else { Err(Exhausted::Memory) }
    }
}
