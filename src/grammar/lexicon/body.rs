//! Runs the body of an entry that calls predicates.
//!
//! `W := n{num: sg} :- noun(W).` is compiled as the rule `n{num: sg}, [W] --> {noun(W)}`, in which
//! the word is pushed back, so that it is built together with the category. The rule is added to
//! the grammar, run by the same runner as any other, and taken away again. Each time that it
//! reaches its end, it has found one entry.

use super::solved::{SolvedEntry, not_words, words_of};
use crate::disjunction::{Checker, Description};
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::element::{Element, NormalRule};
use crate::grammar::compile::entry::as_rule;
use crate::grammar::compile::fault::Fault;
use crate::grammar::compile::normalise::{Definitions, Normaliser};
use crate::grammar::compile::steps::compile_rule;
use crate::grammar::compile::variables::Occurrences;
use crate::grammar::runner::{Progress, Runner, Strict};
use crate::grammar::{EntryHost, FeatureUse, Grammar, NonterminalId, Rule, feature_use};
use crate::logic::{Analysis, Database, Machine, Stop};
use crate::semantics::Writer;
use crate::syntax::Entry;
use crate::term::{Heap, Symbol, Term};
use crate::text::{Budget, Diagnostic};

/// Runs entries' bodies, once all of the grammar's clauses and rules are known.
pub struct BodyRunner<'a> {
    pub definitions: &'a Definitions<'a>,
    pub analysis: &'a Analysis,
    pub machine: &'a mut Machine,
}

/// What came of running a body.
pub struct Outcome {
    pub nonterminal: NonterminalId,
    pub solutions: Vec<SolvedEntry>,
    /// The values that the solutions give to features.
    pub feature_uses: Vec<FeatureUse>,
    /// The fault of the first solution that gave no words.
    pub fault: Option<Fault>,
    /// The error or the limit that ended the run early.
    pub stop: Option<Stop>,
    /// Whether the body does nothing but unify, with what the entry and the grammar's clauses say.
    pub only_unified: bool,
}

impl Outcome {
    /// Whether the body simply has no solution.
    pub fn has_failed(&self) -> bool {
        self.solutions.is_empty() && self.fault.is_none() && self.stop.is_none()
    }
}

impl BodyRunner<'_> {
    /// Whether a directive or an earlier body has changed the database.
    pub(super) fn has_asserted(&self) -> bool {
        !self.machine.database.same_as(&Database::default())
    }

    pub(super) fn explain_stop(&self, grammar: &Grammar, stop: &Stop) -> Diagnostic {
        stop.diagnostic(grammar.parsing_program(), &grammar.sources, &self.machine.limits)
    }

    /// Finds all the solutions of an entry. The draft gets their disjunctions, but not the entries.
    pub(super) fn run(&mut self, draft: &mut Draft, entry: &Entry) -> Result<Outcome, Fault> {
        let mut normal = as_rule(entry, &mut Normaliser::new(self.definitions))?;
        normal.pushback = vec![Element::Word(entry.word.clone())];
        let rule = compile_rule(draft, self.analysis, &normal, entry.span, entry.span)?;
        let mut outcome = Outcome {
            nonterminal: rule.head,
            solutions: Vec::new(),
            feature_uses: Vec::new(),
            fault: None,
            stop: None,
            only_unified: self.only_unifies(&normal),
        };

        // The rule is not indexed, so nothing else can call it.
        let id = draft.next_rule();
        let start = rule.start;
        draft.grammar.rules.push(rule);
        let grammar = &draft.grammar;
        let mut collector =
            Collector { grammar, entry, rule: grammar.rule(id), outcome: &mut outcome };
        outcome.stop = collector.run(self.machine).err();

        draft.grammar.rules.pop();
        draft.remove_steps_from(start);
        Ok(outcome)
    }

    fn only_unifies(&self, rule: &NormalRule) -> bool {
        let mut only_unifies = true;
        rule.body.walk(&mut |element| {
            if let Element::Goal(goal) = element {
                only_unifies &= self.analysis.is_own_logic(goal);
            }
        });
        only_unifies
    }
}

/// Gathers the solutions of the rule that an entry has been compiled to.
struct Collector<'a> {
    grammar: &'a Grammar,
    entry: &'a Entry,
    rule: &'a Rule,
    outcome: &'a mut Outcome,
}

impl Collector<'_> {
    fn run(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        machine.begin();
        machine.heap.clear();
        let grammar = self.grammar;
        let program = grammar.parsing_program();
        let mut budget = Budget::start(&machine.limits);
        let host = EntryHost(grammar);

        let mut runner = Runner { grammar, program, host: &host, machine, budget: &mut budget };
        let mut progress = Progress::new(self.rule, self.rule.start);
        runner.run(&mut progress, &mut |heap, budget, at_end| self.add(heap, budget, at_end))
    }

    /// Adds the solution that `progress` has reached, if its category is consistent.
    fn add(
        &mut self,
        heap: &mut Heap,
        budget: &mut Budget,
        progress: &mut Progress,
    ) -> Result<(), Stop> {
        let grammar = self.grammar;
        let Some(category) = Strict(heap).mother(grammar, progress) else { return Ok(()) };
        let open = &progress.constraints.open;
        let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
        if !checker.is_satisfiable(heap, open).map_err(grammar.exhausted(self.rule.start))? {
            return Ok(());
        }

        let word = grammar.finish(self.rule).and_then(|finish| finish.pushback_words().next());
        let word = word.map_or(Term::NIL, |word| word.build(heap, &mut progress.slots));
        let Some(words) = words_of(heap, word) else {
            if self.outcome.fault.is_none() {
                self.outcome.fault = Some(self.bad_word(heap, word));
            }
            return Ok(());
        };

        // A description always ends with a structure, even where the category has none.
        let mut parts = heap.arguments(category).to_vec();
        if parts.len() == grammar.nonterminal(self.rule.head).arity {
            parts.push(heap.new_structure([]));
        }
        feature_use::add_supplied(heap, &parts, self.entry.span, &mut self.outcome.feature_uses);
        self.outcome.solutions.push(SolvedEntry {
            words,
            description: Description::capture(heap, &parts, open),
            log_weight: self.rule.log_weight + progress.log_weight,
            log_preference: progress.constraints.log_preference,
        });
        Ok(())
    }

    /// The fault of a solution that leaves the entry's word as `word`, which is none.
    fn bad_word(&self, heap: &Heap, word: Term) -> Fault {
        let message = match stray_variable(self.entry) {
            Some(name) => format!("`{name}` is a variable; for the word, write '{name}'"),
            None => {
                let mut writer = Writer::new(&self.grammar.dialect.operators).quoted(true);
                format!("the entry's body leaves its word as {}", writer.write(heap, word))
            }
        };
        not_words(self.entry.word.span, &message)
    }
}

/// A variable in an entry's word that its body does not have. It is most likely a word with a
/// capital, as in `London := name`.
fn stray_variable(entry: &Entry) -> Option<Symbol> {
    let in_word = Occurrences::of(&entry.word);
    let in_body = entry.body.as_ref().map(Occurrences::of).unwrap_or_default();
    let is_stray = |name: &Symbol| in_body.count(*name) == 0 && !name.name().starts_with('_');
    in_word.names().iter().copied().find(is_stray)
}
