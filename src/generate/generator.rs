//! What both orders of generation need: the candidates of a length, and the test of one candidate.
//!
//! There are two parsers. The *proposer* has the grammar without its cuts and negations, and parses
//! lattices of many letters. The *verifier* has the grammar as it is, and parses one candidate at a
//! time.

use std::sync::Arc;

use super::alphabet::{Alphabet, LetterId, LetterLattice, Offer};
use super::language::Language;
use super::solver;
use super::terminals::{Unit, untried_range};
use crate::chart::{ChartSize, Parser, Settings};
use crate::corpus::{Lattice, Sentence};
use crate::grammar::analysis::lengths;
use crate::grammar::{Grammar, Loader, Mode, Step};
use crate::term::Lease;
use crate::text::{Cancellation, Diagnostic, Exhausted, Limits, Remedy, Severity};

/// Where nothing shows that the language ends, a search gives up this many letters beyond twice the
/// length of the last sentence that it has found or expects.
pub const PATIENCE: usize = 32;

/// A grammar, made ready for generation.
pub struct Generator {
    proposer: Parser,
    verifier: Parser,
    /// Holds the names that goals have brought into the verifier.
    lease: Lease,
    alphabet: Alphabet,
    limits: Limits,
    /// Whether the candidates have to come from the solver, even without the cuts.
    needs_solver: bool,
    /// Whether a `&{ }` goal can still drop a parse when it is read out.
    has_deferred_goals: bool,
    min_length: usize,
    max_length: Option<usize>,
}

impl Generator {
    /// `loader` is what gave the grammar, which is loaded again if it has cuts to lose. Without a
    /// `unit`, the grammar's terminals decide it.
    pub fn new(
        grammar: &Arc<Grammar>,
        loader: &Loader,
        settings: Settings,
        unit: Option<Unit>,
    ) -> Result<Generator, Diagnostic> {
        if grammar.signs.are_parsed() {
            let error = Diagnostic::error("sentences cannot be generated from a grammar of signs");
            return Err(error.hint("generation needs rules that are written with `-->`"));
        }
        let settings = Settings { expand: false, ..settings };
        let limits = settings.limits.clone();
        let verifier = Parser::new(grammar, settings.clone())?;

        let mut relaxed = grammar.clone();
        if reaches_procedural_category(grammar) {
            let loader = Loader { relaxes: true, ..loader.clone() };
            relaxed = loader.load().grammar.unwrap_or(relaxed);
        }
        let proposer = Parser::new(&relaxed, Settings { errors_fail: true, ..settings })?;

        let start = proposer.start();
        let min_lengths = lengths::shortest(&relaxed, |_| false);
        let mut steps = grammar.code.iter().map(|instruction| &instruction.step);
        Ok(Generator {
            alphabet: Alphabet::new(grammar, unit.unwrap_or_else(|| Unit::guess(grammar))),
            needs_solver: reaches_procedural_category(&relaxed),
            has_deferred_goals: steps.any(|step| matches!(step, Step::Deferred(_))),
            min_length: min_lengths[start.nonterminal.index()].unwrap_or(0),
            max_length: lengths::longest(&relaxed, start),
            proposer,
            verifier,
            lease: Lease::default(),
            limits,
        })
    }

    /// No sentence is shorter than this.
    pub(super) fn min_length(&self) -> usize {
        self.min_length
    }

    /// A length that no sentence exceeds, if the grammar shows one.
    pub(super) fn max_length(&self) -> Option<usize> {
        self.max_length
    }

    /// Fails if the alphabet lacks numbers that the grammar names as a range.
    pub(super) fn check_ranges(&self) -> Result<(), Diagnostic> {
        let grammar = self.verifier.grammar();
        let reads_numbers = grammar.vocabulary.is_open && self.alphabet.unit() == Unit::Words;
        match untried_range(grammar) {
            Some(limit) if reads_numbers => Err(limit),
            _ => Ok(()),
        }
    }

    /// Whether the candidates come from the solver, so that the chart tells nothing about them.
    pub(super) fn needs_solver(&self) -> bool {
        self.needs_solver
    }

    /// Whether any rule has a weight.
    pub(super) fn is_weighted(&self) -> bool {
        let grammar = self.proposer.grammar();
        grammar.rules.iter().any(|rule| rule.log_weight != 0.0)
            || grammar.code.iter().any(|instruction| matches!(instruction.step, Step::Weight(_)))
    }

    /// How much work the proposer had with its last lattice.
    pub(super) fn chart_size(&self) -> ChartSize {
        self.proposer.size()
    }

    /// Lowers the limit on the proposer's chart to `max_edges`, if it is higher.
    pub(super) fn limit_edges(&mut self, max_edges: usize) -> Result<(), Diagnostic> {
        let mut settings = self.proposer.settings();
        settings.limits.edges = settings.limits.edges.min(max_edges);
        self.proposer = Parser::new(self.proposer.grammar(), settings)?;
        Ok(())
    }

    /// The candidates of one length. Where the chart finds them, `offer` chooses the letters at
    /// each position. Where the solver does, it stops after `max_solutions`.
    pub(super) fn candidates(
        &mut self,
        length: usize,
        offer: &mut Offer,
        max_solutions: usize,
    ) -> Result<Language, Diagnostic> {
        if self.needs_solver {
            return solver::language(&self.proposer, &self.alphabet, length, max_solutions);
        }
        let Some(LetterLattice { lattice, leaves }) = self.alphabet.lattice(length, offer) else {
            return Ok(Language::new(length));
        };
        let parsed = self.proposer.parse(lattice);
        self.proposer.take_output();
        parsed?;
        Ok(Language::of_forest(self.proposer.forest(), self.proposer.grammar(), &leaves, length))
    }

    /// The text of a candidate, if the grammar accepts it. An error in a goal only rejects the
    /// candidate, but a limit ends the generation.
    pub(super) fn verify(&mut self, candidate: &[LetterId]) -> Result<Option<String>, Diagnostic> {
        self.check_cancellation()?;
        let text = self.alphabet.spell(candidate);
        let sentence = Sentence::of_line(&text, self.alphabet.unit().input_format());
        let Ok(lattice) = sentence.lattice(self.verifier.grammar()) else { return Ok(None) };

        if self.lease.is_full() {
            self.verifier = self.verifier.blank()?;
            self.lease = Lease::default();
        }
        let has_parse = self.lease.clone().during(|| self.has_parse(lattice));
        self.verifier.take_output();
        match has_parse {
            Ok(true) => Ok(Some(sentence.text)),
            Err(stop) if stop.severity == Severity::Limit => Err(stop),
            Ok(false) | Err(_) => Ok(None),
        }
    }

    fn has_parse(&mut self, lattice: Lattice) -> Result<bool, Diagnostic> {
        self.verifier.parse(lattice)?;
        if self.verifier.forest().root().is_none() {
            return Ok(false);
        }
        if self.has_deferred_goals {
            return Ok(self.verifier.next_tree()?.is_some());
        }
        Ok(true)
    }

    /// Fails once the work has been cancelled. The other limits hold for each parse by itself, so a
    /// long run of short parses would never notice.
    pub(super) fn check_cancellation(&self) -> Result<(), Diagnostic> {
        if self.limits.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            return Err(Exhausted::Interrupted.diagnostic(&self.limits));
        }
        Ok(())
    }

    /// The reason for ending a search that has looked as far as `length` in vain.
    pub(super) fn gave_up(&self, length: usize) -> Diagnostic {
        let units = if self.alphabet.unit() == Unit::Words { "words" } else { "characters" };
        let message =
            format!("found no more sentences of up to {length} {units}; there may be longer ones");
        Diagnostic::limit(message).remedy(Remedy::GiveMaxLength)
    }
}

/// Whether the start leads to a category that only the solver can run.
fn reaches_procedural_category(grammar: &Grammar) -> bool {
    let mut todo = Vec::from_iter(grammar.start.as_ref().map(|start| start.nonterminal));
    let mut is_seen = vec![false; grammar.nonterminals.len()];
    while let Some(id) = todo.pop() {
        let nonterminal = grammar.nonterminal(id);
        if nonterminal.mode == Mode::Procedural {
            return true;
        }
        if is_seen[id.index()] {
            continue;
        }
        is_seen[id.index()] = true;

        for &rule in &nonterminal.rules {
            for (_, step) in grammar.steps(grammar.rule(rule)) {
                if let Step::Call(category) = step {
                    todo.push(category.nonterminal);
                }
            }
        }
    }
    false
}
