//! Compiling entries.
//!
//! An entry is solved while the grammar loads, so that parsing finds only its words and one
//! description. `cat := n{N} :- N.num = sg.` becomes the word `cat` and the description of
//! `n{num: sg}`. An entry whose body has several solutions becomes several entries.
//!
//! A large lexicon says the same few things again and again, so each is solved once and then
//! copied. `paradigm` recognises what has been seen before, and `entry_template` makes the copies.

mod blame;
mod body;
mod entry_template;
mod occurrence;
mod paradigm;
mod parts;
mod solved;

pub use body::BodyRunner;

use crate::disjunction::Description;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::entry::{names_words_and_weight, normalise};
use crate::grammar::compile::fault::Fault;
use crate::grammar::compile::normalise::Normaliser;
use crate::grammar::compile::variables::hides_choices;
use crate::grammar::compile::weight::log_weight;
use crate::grammar::signature::Signature;
use crate::syntax::{Entry, Kind, Node, Statement};
use crate::term::Heap;
use paradigm::{Extent, Paradigms, Recalled, Unsolved};
use solved::{SolvedEntry, written_words};

/// Adds entries to a draft, and remembers what it has solved.
#[derive(Default)]
pub struct EntryCompiler {
    paradigms: Paradigms,
    /// Cleared for each use, and kept for its memory.
    heap: Heap,
}

impl EntryCompiler {
    /// Adds an entry that names its words, and whose body, if it has one, only unifies.
    pub fn add_self_contained(&mut self, draft: &mut Draft, entry: &Entry) -> Result<(), Fault> {
        // A type's name says more than its atom, so no entry of a typed grammar is a copy.
        if draft.grammar.types.is_some() {
            let Some(description) = describe_whole(draft, entry)? else { return Ok(()) };
            return self.add_described(draft, entry, description);
        }

        let nodes: &[&Node] = match &entry.body {
            Some(body) => &[&entry.category, body],
            None => &[&entry.category],
        };
        let description =
            self.paradigms.describe(draft, nodes, Extent::Entry, |paradigms, draft| {
                if entry.body.is_none()
                    && let Some(description) =
                        parts::describe(&entry.category, paradigms, draft, &mut self.heap)?
                {
                    return Ok(Some(description));
                }
                describe_whole(draft, entry)
            })?;

        match description {
            Some(description) => self.add_described(draft, entry, description),
            None => Ok(()),
        }
    }

    /// Must be called once, with the grammar's statements, before entries with calls are added.
    pub fn prepare_for_calls(&mut self, statements: &[Statement]) {
        for statement in statements {
            let Statement::Clause { head, body, .. } = statement else { continue };
            self.paradigms.fix_atoms(head);
            if let Some(body) = body {
                self.paradigms.fix_atoms(body);
            }
        }
    }

    /// Adds an entry for each solution of an entry's body.
    pub fn add_with_calls(
        &mut self,
        draft: &mut Draft,
        runner: &mut BodyRunner,
        entry: &Entry,
    ) -> Result<(), Fault> {
        // What has been asserted might tell atoms apart that no clause names.
        let may_copy = names_words_and_weight(entry)
            && !runner.has_asserted()
            && draft.grammar.types.is_none();
        let Some(body) = entry.body.as_ref().filter(|_| may_copy) else {
            return self.add_by_running(draft, runner, entry, None);
        };

        let extent = Extent::EntryWithCalls(entry.span);
        match self.paradigms.recall(draft, &[&entry.category, body], extent) {
            Recalled::Copies(descriptions) => {
                for description in descriptions {
                    self.add_described(draft, entry, description)?;
                }
                Ok(())
            }
            Recalled::New(unsolved) => self.add_by_running(draft, runner, entry, Some(unsolved)),
        }
    }

    /// Runs an entry's body and adds its solutions. They are remembered as those of `unsolved`, if
    /// that is given and they depend on nothing but the entry and the clauses.
    fn add_by_running(
        &mut self,
        draft: &mut Draft,
        runner: &mut BodyRunner,
        entry: &Entry,
        unsolved: Option<Unsolved>,
    ) -> Result<(), Fault> {
        let mut outcome = runner.run(draft, entry)?;
        if let Some(stop) = &outcome.stop {
            let error = runner.explain_stop(&draft.grammar, stop);
            draft.diagnostics.push(error);
        } else if outcome.has_failed() {
            let warning = blame::no_word(draft, runner, entry, &outcome);
            draft.diagnostics.push(warning);
        }

        for solution in &mut outcome.solutions {
            solution.description = draft.describer.pool.share(solution.description.clone());
        }
        if let Some(unsolved) = unsolved
            && outcome.only_unified
            && outcome.fault.is_none()
        {
            let descriptions = outcome.solutions.iter().map(|solved| solved.description.clone());
            self.paradigms.remember(draft, unsolved, descriptions.collect(), &outcome.feature_uses);
        }

        draft.grammar.feature_uses.append(&mut outcome.feature_uses);
        for solution in outcome.solutions {
            solution.add_to(draft, outcome.nonterminal, entry.span);
        }
        outcome.fault.map_or(Ok(()), Err)
    }

    /// Adds an entry that names its words and its weight, and whose category has been described.
    fn add_described(
        &mut self,
        draft: &mut Draft,
        entry: &Entry,
        description: Description,
    ) -> Result<(), Fault> {
        let Some(signature) = Signature::of_category(&entry.category) else { return Ok(()) };
        let nonterminal = draft.nonterminal(signature, entry.category.span);
        draft.nonterminal_mut(nonterminal).has_features |=
            matches!(entry.category.kind, Kind::Structure(_));

        let solved = SolvedEntry {
            words: written_words(&entry.word, &mut self.heap)?,
            description,
            log_weight: log_weight(entry.weight.as_ref())?,
            log_preference: 0.0,
        };
        solved.add_to(draft, nonterminal, entry.span);
        Ok(())
    }
}

/// Describes a self-contained entry in one piece. If it contradicts itself, this reports an error
/// and returns `None`.
fn describe_whole(draft: &mut Draft, entry: &Entry) -> Result<Option<Description>, Fault> {
    let rule = normalise(entry, &mut Normaliser::default())?;
    let occurrences = rule.occurrences();
    let constraints = rule.constraints();

    let disjunctions = &mut draft.grammar.disjunctions;
    let described =
        draft.describer.category(&rule.head, &constraints, &occurrences, disjunctions)?;
    let Some(described) = described else {
        let error = match draft.describer.take_endless_constraint() {
            Some(limit) => limit.label(draft.grammar.sources.place(entry.span), "in this entry"),
            None => blame::contradiction(draft, &rule),
        };
        draft.diagnostics.push(error);
        return Ok(None);
    };

    let shown = rule.head_occurrences();
    draft.grammar.has_hidden_choices |= hides_choices(shown.names(), &constraints, &occurrences);
    Ok(Some(draft.describer.capture(&described)))
}
