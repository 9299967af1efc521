//! Applying a relaxed derivation again, with all its constraints, to see which of them fail.

use std::collections::VecDeque;

use super::disjunctions::{Death, Decision, Disjunctions};
use super::ledger::{Cell, Clash, Ledger, Origin, PathStep, Side};
use crate::chart::{Derivation, Making, Move};
use crate::disjunction::Description;
use crate::grammar::{Category, Grammar, Mode, Nonterminal, Pc, Pending, Start, Step};
use crate::logic::Writer;
use crate::term::{Heap, Pattern, Stored, Symbol, Tag, Term};

const MAX_GOAL_BYTES: usize = 100;

#[derive(Clone, Debug)]
pub enum Failure {
    Clash(Clash),
    /// No disjunct is left of the disjunction at this origin.
    Disjunction(Origin, Vec<Death>),
    /// The goal as it was called, its index in its conjunction, and the variables of the conjunction.
    Goal {
        text: String,
        part: usize,
        bindings: Vec<(Symbol, Side)>,
    },
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// The phrase whose rule failed, and the step; `None` for the start category.
    pub at: Option<(usize, Pc)>,
    pub failure: Failure,
}

/// A derivation, and what is wrong with it.
pub struct Miss {
    pub derivation: Derivation,
    pub faults: Vec<Fault>,
    pub decisions: Vec<Decision>,
}

/// A phrase, and the step of its rule that calls a daughter.
type Caller = (usize, Pc);

/// A phrase whose rule is being applied.
struct Frame {
    phrase: usize,
    next_move: usize,
    slots: Vec<Term>,
    /// Until the phrase has been unified with it: what its mother wants, and where.
    wanted: Option<(Vec<Cell>, Option<Caller>)>,
}

struct Replay<'a> {
    grammar: &'a Grammar,
    ledger: Ledger<'a>,
    disjunctions: Disjunctions<'a>,
    faults: Vec<Fault>,
    /// The parts of the symbols that type-0 rules have left in front of the input.
    pending: VecDeque<Vec<Cell>>,
}

/// A goal or a symbol, as a message shows it.
pub fn shown(grammar: &Grammar, heap: &mut Heap, term: &Stored) -> String {
    let term = heap.load(term);
    let writer = Writer::new(&grammar.dialect.operators).max_bytes(MAX_GOAL_BYTES);
    writer.singletons(heap, &[term]).write(heap, term)
}

/// Takes what it does from `work`, and stops looking at disjunctions when there is none left.
pub fn replay(grammar: &Grammar, start: &Start, derivation: Derivation, work: &mut usize) -> Miss {
    let miss = apply(grammar, start, derivation, false, work);
    // The occurs check is dear and seldom fails, so it is made only if nothing else is wrong.
    if miss.faults.is_empty() { apply(grammar, start, miss.derivation, true, work) } else { miss }
}

fn apply(
    grammar: &Grammar,
    start: &Start,
    derivation: Derivation,
    finds_cycles: bool,
    work: &mut usize,
) -> Miss {
    let mut replay = Replay {
        grammar,
        ledger: Ledger::new(&grammar.dialect.operators),
        disjunctions: Disjunctions::new(&grammar.disjunctions, *work),
        faults: Vec::new(),
        pending: VecDeque::new(),
    };
    replay.ledger.cycle_work = if finds_cycles { *work / 2 } else { 0 };
    let origin = Origin { span: start.span, ..Origin::default() };
    let wanted = replay.describe(
        &start.description,
        grammar.nonterminal(start.nonterminal).arity + 1,
        &origin,
    );
    let mut frames =
        vec![Frame { phrase: 0, next_move: 0, slots: Vec::new(), wanted: Some((wanted, None)) }];
    while let Some(frame) = frames.last_mut() {
        match replay.advance(&derivation, frame) {
            Some(daughter) => frames.push(daughter),
            None => _ = frames.pop(),
        }
    }
    if replay.faults.is_empty() {
        let failure = replay.disjunctions.refute(&mut replay.ledger);
        replay.faults.extend(failure.map(|failure| Fault { at: None, failure }));
    }
    *work = work.saturating_sub(replay.ledger.work);
    Miss { derivation, faults: replay.faults, decisions: replay.disjunctions.decisions }
}

/// Whether a step is a goal in a rule that has daughters, and no word that the goal could look at.
/// What is written inside a category is no goal, even if it is compiled as one.
fn is_goal_of_phrase(grammar: &Grammar, moves: &[Move], pc: Pc) -> bool {
    let span = |pc: Pc| grammar.code[pc as usize].span;
    let is_apart = |each: &Move| match *each {
        Move::Word(word, ..) => !grammar.step(word).keys().is_empty(),
        Move::Phrase(call, _) => !span(call).contains(span(pc)),
        _ => true,
    };
    matches!(grammar.step(pc), Step::Goal(_) | Step::Unify(_) | Step::Constrain(_))
        && !span(grammar.rule_at(pc).end - 1).contains(span(pc))
        && moves.iter().any(|each| matches!(each, Move::Phrase(..)))
        && moves.iter().all(is_apart)
}

impl Replay<'_> {
    /// Goes on with a phrase up to its next daughter, or to its end.
    fn advance(&mut self, derivation: &Derivation, frame: &mut Frame) -> Option<Frame> {
        let (grammar, phrase) = (self.grammar, &derivation.phrases[frame.phrase]);
        let (nonterminal, index) = (grammar.nonterminal(phrase.nonterminal), frame.phrase);
        let origin_at = |pc: Pc| Origin {
            phrase: Some(index),
            span: grammar.code[pc as usize].span,
            ..Origin::default()
        };
        let (rule, moves) = match &phrase.making {
            Making::Rule(rule, moves) => (grammar.rule(*rule), moves),
            Making::Pending => {
                let parts = self.pending.pop_front()?;
                self.deliver(frame, nonterminal, &parts);
                return None;
            }
            Making::Solved(category) => {
                let span = nonterminal
                    .rules
                    .first()
                    .map_or(nonterminal.span, |&rule| grammar.rule(rule).span);
                let origin = Origin { phrase: Some(index), span, ..Origin::default() };
                let category = self.ledger.heap.load(category);
                let parts = self.ledger.heap.arguments(category).to_vec();
                let parts: Vec<Cell> =
                    parts.into_iter().map(|part| self.ledger.enter(part, &origin)).collect();
                self.deliver(frame, nonterminal, &parts);
                return None;
            }
        };
        let last = rule.end - 1;
        if frame.slots.is_empty() {
            frame.slots = vec![Term::UNSET; rule.slot_count()];
            if let Step::Finish(finish) = grammar.step(last)
                && nonterminal.mode != Mode::ByName
            {
                let head = self.category(&finish.head, &mut frame.slots, &origin_at(last));
                self.deliver(frame, nonterminal, &head);
            }
        }
        while let Some(each) = moves.get(frame.next_move) {
            frame.next_move += 1;
            let (pc, slots) = (each.pc(), &mut frame.slots);
            let origin =
                Origin { is_of_rule: is_goal_of_phrase(grammar, moves, pc), ..origin_at(pc) };
            let at = Some((index, pc));
            if let (&Move::Phrase(_, phrase), Step::Call(category)) = (each, grammar.step(pc)) {
                let wanted = Some((self.category(category, slots, &origin), at));
                self.collect(at);
                return Some(Frame { phrase, next_move: 0, slots: Vec::new(), wanted });
            }
            if let (Move::Failed { goal, part, .. }, Step::Goal(written)) = (each, grammar.step(pc))
            {
                let failure =
                    self.failed_goal((&written.term, goal, *part), &rule.slots, slots, &origin);
                self.faults.push(Fault { at, failure });
            }
            self.take(each, slots, &origin);
            self.collect(at);
        }
        let origin = origin_at(last);
        match grammar.step(last) {
            Step::Entry { description, .. } => {
                let parts = self.describe(description, nonterminal.arity + 1, &origin);
                self.deliver(frame, nonterminal, &parts);
            }
            Step::Finish(finish) => {
                for symbol in finish.pending.iter().rev() {
                    let parts = match symbol {
                        Pending::Word(word) => vec![self.term(word, &mut frame.slots, &origin)],
                        Pending::Category(category) => self.category(
                            category,
                            &mut frame.slots,
                            &Origin { span: rule.span, ..origin.clone() },
                        ),
                    };
                    self.pending.push_front(parts);
                }
                if frame.wanted.is_some() {
                    let head = self.category(&finish.head, &mut frame.slots, &origin);
                    self.collect(Some((index, last)));
                    self.deliver(frame, nonterminal, &head);
                }
            }
            _ => {}
        }
        None
    }

    /// Takes a step that reads no category.
    fn take(&mut self, taken: &Move, slots: &mut [Term], origin: &Origin) {
        match (taken, self.grammar.step(taken.pc())) {
            (Move::Word(_, vertices, value), Step::Word(word) | Step::Unknown(word))
                if !word.root().is_constant() =>
            {
                let (wanted, value) =
                    (self.term(word, slots, origin), self.ledger.heap.load(value));
                let value = self
                    .ledger
                    .enter(value, &Origin { word: Some(vertices.clone()), ..origin.clone() });
                self.ledger.unify(wanted, value, None);
            }
            (Move::PendingWord(_), step) => {
                if let (Some([value]), Step::Word(word)) =
                    (self.pending.pop_front().as_deref(), step)
                {
                    let wanted = self.term(word, slots, origin);
                    self.ledger.adopt(wanted, *value);
                }
            }
            (Move::Solved(_, solution), Step::Goal(goal)) => {
                let (goal, solution) =
                    (self.term(&goal.term, slots, origin), self.ledger.heap.load(solution));
                let solution = self.ledger.enter(solution, origin);
                self.ledger.adopt(goal, solution);
            }
            (_, Step::Unify(sides)) => {
                let [left, right] = [0, 1].map(|at| self.term(&sides[at], slots, origin));
                self.ledger.unify(left, right, None);
            }
            (_, Step::Constrain(constraint)) => {
                let described =
                    self.describe(&constraint.description, constraint.slots.len(), origin);
                for (&slot, theirs) in constraint.slots.iter().zip(described) {
                    let ours = self.variable(slot, slots, origin);
                    self.ledger.unify(ours, theirs, None);
                }
            }
            (_, Step::Round(renewed)) => renewed.iter().for_each(|&slot| slots[slot] = Term::UNSET),
            _ => {}
        }
    }

    fn failed_goal(
        &mut self,
        (written, called, part): (&Pattern, &Stored, usize),
        names: &[crate::grammar::Slot],
        slots: &mut [Term],
        origin: &Origin,
    ) -> Failure {
        let mut bindings: Vec<(Symbol, Side)> = Vec::new();
        for slot in written.slots() {
            let (name, cell) = (names[slot].name, self.variable(slot, slots, origin));
            if !self.ledger.is_open(cell) && bindings.iter().all(|known| known.0 != name) {
                bindings.push((name, self.ledger.side(cell)));
            }
        }
        Failure::Goal { text: shown(self.grammar, &mut self.ledger.heap, called), part, bindings }
    }

    /// Unifies a phrase's category with what its mother wants.
    fn deliver(&mut self, frame: &mut Frame, nonterminal: &Nonterminal, parts: &[Cell]) {
        let Some((wanted, at)) = frame.wanted.take() else { return };
        for (index, (&wanted, &found)) in wanted.iter().zip(parts).enumerate() {
            let step = (index < nonterminal.arity).then_some(PathStep::Argument(index));
            self.ledger.unify(wanted, found, step);
        }
        self.collect(at);
    }

    /// Puts what has gone wrong since the last call down to one step.
    fn collect(&mut self, at: Option<(usize, Pc)>) {
        let mut failures: Vec<Failure> =
            self.ledger.clashes.drain(..).map(Failure::Clash).collect();
        failures.extend(self.disjunctions.propagate(&mut self.ledger));
        self.faults.extend(failures.into_iter().map(|failure| Fault { at, failure }));
    }

    fn term(&mut self, pattern: &Pattern, slots: &mut [Term], origin: &Origin) -> Cell {
        let term = pattern.build(&mut self.ledger.heap, slots);
        self.ledger.enter(term, origin)
    }

    fn variable(&mut self, slot: usize, slots: &mut [Term], origin: &Origin) -> Cell {
        self.term(&Pattern::leaf(Term::new(Tag::Slot, slot)), slots, origin)
    }

    /// The arguments of a category, and then its structure if it says anything of that.
    fn category(&mut self, category: &Category, slots: &mut [Term], origin: &Origin) -> Vec<Cell> {
        let written = category.arguments.iter().chain(&category.features);
        let mut parts: Vec<Cell> = written.map(|part| self.term(part, slots, origin)).collect();
        if let Some(slot) = category.whole {
            let whole = self.variable(slot, slots, origin);
            match parts.get(category.arguments.len()) {
                Some(&features) => self.ledger.unify(features, whole, None),
                None => parts.push(whole),
            }
        }
        parts
    }

    fn describe(&mut self, description: &Description, count: usize, origin: &Origin) -> Vec<Cell> {
        self.disjunctions.describe(&mut self.ledger, description, count, origin)
    }
}
