//! Generation as parsing: the forest of a lattice that has every word at each of n places holds all
//! the sentences of n words (the intersection of Bar-Hillel, Perles and Shamir). So features,
//! disjunctions, goals, left recursion and type-0 rules mean just what they mean to the parser.
//!
//! Cuts and negations depend on one definite input. They are left out, and whatever is generated
//! is then parsed with the grammar as it is.

mod alphabet;
mod language;
mod random;
mod solver;

use std::ops::ControlFlow;
use std::sync::Arc;

use alphabet::Alphabet;
use language::Language;

use crate::chart::{Parser, Settings};
use crate::corpus::{InputFormat, Sentence};
use crate::grammar::analysis::lengths;
use crate::grammar::{Grammar, Loader, Mode, Start, Step};
use crate::text::{Clock, Diagnostic, Limits};

/// Where nothing shows that the language ends, the search gives up this many words beyond twice
/// the length of the last sentence.
const PATIENCE: usize = 32;
/// It also gives up when the parser has rejected this many candidates in a row.
const MAX_REJECTED: usize = 200_000;

/// Takes each sentence, and says whether more are wanted.
pub type Take<'a> = dyn FnMut(&str) -> ControlFlow<()> + 'a;

pub struct Generator {
    /// For the grammar as it is.
    judge: Parser,
    /// For the grammar without its cuts.
    wide: Parser,
    start: Start,
    alphabet: Alphabet,
    needs_solver: bool,
    has_deferred_goals: bool,
    /// Bounds on the length of a sentence.
    shortest: usize,
    longest: Option<usize>,
}

/// Whether the start leads to a category that only the solver can run.
fn needs_solver(grammar: &Grammar) -> bool {
    let mut todo = Vec::from_iter(grammar.start.as_ref().map(|start| start.nonterminal));
    let mut seen = vec![false; grammar.nonterminals.len()];
    while let Some(id) = todo.pop() {
        if grammar.nonterminal(id).mode == Mode::Procedural {
            return true;
        } else if !std::mem::replace(&mut seen[id.index()], true) {
            let rules = grammar.nonterminal(id).rules.iter().map(|&rule| grammar.rule(rule));
            todo.extend(rules.flat_map(|rule| grammar.steps(rule)).filter_map(
                |step| match step.1 {
                    Step::Call(category) => Some(category.nonterminal),
                    _ => None,
                },
            ));
        }
    }
    false
}

/// Fails once the user has pressed Ctrl-C.
fn go_on() -> Result<(), Diagnostic> {
    Clock::default().check().map_err(|interrupt| interrupt.diagnostic(&Limits::default()))
}

impl Generator {
    /// `loader` is what gave the grammar. Without a `format`, the grammar's terminals decide it.
    pub fn new(
        grammar: &Arc<Grammar>,
        loader: &Loader,
        settings: Settings,
        format: Option<InputFormat>,
    ) -> Result<Generator, Diagnostic> {
        let settings = Settings { expand: false, ..settings };
        let judge = Parser::new(grammar, settings.clone())?;
        let relaxed = needs_solver(grammar).then(|| Loader { relaxes: true, ..loader.clone() });
        let relaxed = relaxed.and_then(|loader| loader.load().grammar);
        let relaxed = relaxed.as_ref().unwrap_or(grammar);
        let wide = Parser::new(relaxed, Settings { errors_fail: true, ..settings })?;
        let start = wide.start().clone();
        Ok(Generator {
            judge,
            wide,
            alphabet: Alphabet::of(grammar, format),
            needs_solver: needs_solver(relaxed),
            has_deferred_goals: grammar
                .code
                .iter()
                .any(|each| matches!(each.step, Step::Deferred(_))),
            shortest: lengths::shortest(relaxed, |_| false)[start.nonterminal.index()].unwrap_or(0),
            longest: lengths::longest(relaxed, &start),
            start,
        })
    }

    /// Each sentence once: by length, and within a length in the order of the alphabet.
    pub fn shortest_first(
        &mut self,
        max_length: Option<usize>,
        take: &mut Take,
    ) -> Result<(), Diagnostic> {
        let bound = max_length.into_iter().chain(self.longest).min();
        let (mut last, mut rejected, mut sizes) = (self.shortest, 0, [None; 3]);
        for length in 0..=bound.unwrap_or(usize::MAX) {
            go_on()?;
            if bound.is_none() && length.saturating_sub(PATIENCE) / 2 > last {
                return Err(self.gave_up(length - 1));
            }
            let language = self.language(length, &mut |_| Some(1.0), usize::MAX)?;
            for letters in language.sentences() {
                let Some(sentence) = self.accepted(&letters)? else {
                    rejected += 1;
                    if rejected == MAX_REJECTED {
                        return Err(Diagnostic::limit(format!(
                            "stopped after {MAX_REJECTED} candidates that do not parse: the result is incomplete"
                        ))
                        .remedy(crate::text::Remedy::GenerateAtRandom));
                    }
                    continue;
                };
                (last, rejected) = (length, 0);
                if take(&sentence).is_break() {
                    return Ok(());
                }
            }
            // Once more words add nothing to the chart, no sentence begins with so many.
            sizes = [sizes[1], sizes[2], Some(self.wide.chart_size())];
            if bound.is_none() && !self.needs_solver && length > last && sizes == [sizes[2]; 3] {
                break;
            }
        }
        Ok(())
    }

    fn gave_up(&self, length: usize) -> Diagnostic {
        let unit = self.alphabet.unit();
        Diagnostic::limit(format!(
            "found no more sentences of up to {length} {unit}; there may be longer ones"
        ))
        .remedy(crate::text::Remedy::GiveMaxLength)
    }

    /// The candidates of one length. `offer` decides for each place and letter whether it may stand
    /// there, and gives the chance that it had. The solver is asked for only so many `solutions`.
    fn language(
        &mut self,
        length: usize,
        offer: &mut dyn FnMut(f64) -> Option<f64>,
        solutions: usize,
    ) -> Result<Language, Diagnostic> {
        if self.needs_solver {
            return solver::language(&self.wide, &self.start, &self.alphabet, length, solutions);
        }
        let Some((lattice, leaves)) = self.alphabet.lattice(length, offer) else {
            return Ok(Language::default());
        };
        let parsed = self.wide.parse(lattice);
        self.wide.take_output();
        parsed.map(|()| Language::of_forest(&self.wide, &leaves, length))
    }

    /// The text of a candidate, if it parses.
    fn accepted(&mut self, letters: &[u32]) -> Result<Option<String>, Diagnostic> {
        go_on()?;
        let sentence = Sentence::of_line(&self.alphabet.spell(letters), self.alphabet.format);
        let Ok(lattice) = sentence.lattice(self.judge.grammar()) else { return Ok(None) };
        let parses = self.judge.parse(lattice).and_then(|()| {
            let has_parse = self.judge.forest().root().is_some();
            Ok(has_parse && (!self.has_deferred_goals || self.judge.next_tree()?.is_some()))
        });
        self.judge.take_output();
        match parses {
            Err(limit) if limit.severity == crate::text::Severity::Limit => Err(limit),
            parses => Ok(parses.unwrap_or(false).then_some(sentence.text)),
        }
    }
}
