//! Leaving out the choice points that could only fail, once there are very many.
//!
//! Much code is deterministic in a way that no index can see. In a grammar for text, the rule
//! `digits --> []` stays open at every digit, although what follows a number never starts with one.
//! Each such choice point also keeps frames and terms alive, so a long input would fill the memory.
//!
//! A *probe* runs an alternative ahead of its time, for a few steps, and undoes what it did. If it
//! fails, it would fail in the same way after backtracking, and needs no choice point. It stops short
//! of all that could have an effect or another outcome later: built-ins, dynamic predicates, waiting
//! goals, errors, and cuts of older choice points. Its steps are not counted as inferences.
//!
//! `nb_setarg/3` could change a term between the probe and the backtracking, so a program or a goal
//! that mentions it is never probed. The library is exempt, and so must read an argument that it
//! changes in this way with `arg/3`, never by unification.

use super::Solver;
use super::choices::{Alternative, Choice};
use super::frames::{Continuation, Frame};
use super::resolver::{Next, Resolver};
use crate::logic::code::{Address, Arguments, Guard, Instruction, PredicateId, Turn};
use crate::logic::program::{Candidates, Clauses, Definition, Owner};
use crate::term::sym;

/// The most instructions that one probe executes.
const MAX_STEPS: usize = 100;

/// What a probe that saves a choice point adds to the credit of its instruction. Any other takes 1.
const REWARD: i8 = 8;
/// An instruction that has run out of credit waits this many turns for its next probe.
const PAUSE: i8 = 50;

/// How well probes have paid at each instruction, which keeps a real search from paying for them.
#[derive(Default)]
pub struct Credits {
    by_address: Vec<i8>,
    /// Whether probes are sound for this goal, once that has been asked.
    is_sound: Option<bool>,
}

impl Credits {
    #[inline]
    pub fn clear(&mut self) {
        self.by_address.clear();
        self.is_sound = None;
    }

    /// Whether it is this instruction's turn to probe.
    fn allow(&mut self, address: Address) -> bool {
        if self.by_address.len() <= address.index() {
            self.by_address.resize(address.index() + 1, REWARD);
        }
        let credit = &mut self.by_address[address.index()];
        if *credit < 0 {
            *credit += 1;
        }
        *credit >= 0
    }

    fn reward(&mut self, address: Address) {
        self.by_address[address.index()] = self.by_address[address.index()].saturating_add(REWARD);
    }

    fn charge(&mut self, address: Address) {
        let credit = &mut self.by_address[address.index()];
        *credit = if *credit > 0 { *credit - 1 } else { -PAUSE };
    }
}

/// Where one instruction has left a probe.
enum Probed {
    At(Option<Continuation>),
    /// The probe cannot tell what happens next.
    Undecided,
}

impl<'a> Solver<'a> {
    /// Makes the call at `here`, without those of its last clauses that could only fail.
    #[inline(never)]
    pub(super) fn call_after_probing(
        &mut self,
        id: PredicateId,
        arguments: &Arguments,
        here: Continuation,
        turn: Turn,
    ) -> Next {
        let frame = self.resolver.frame_for_call(arguments, here, turn);
        let Some(clauses) = self.fixed_clauses(id) else {
            return self.resolver.call_any(id, frame);
        };
        self.resolver.begin_inference(&self.resolver.program.predicates[id], frame)?;
        let mut candidates = self.resolver.select(clauses, frame);

        if clauses.split_last(candidates).is_some() && self.may_probe(here.address) {
            let arity = arguments.count();
            while let Some([others, last]) = clauses.split_last(candidates)
                && self.fails(frame.above(arity), |it| it.enter(id, clauses, last, frame))
            {
                candidates = others;
            }
            match clauses.split_last(candidates) {
                Some(_) => self.credits().charge(here.address),
                None => self.credits().reward(here.address),
            }
        }
        Ok(self.enter(id, clauses, candidates, frame))
    }

    /// Leaves a choice point for the next branch of a disjunction, unless that could only fail.
    #[inline(never)]
    pub(super) fn fork_after_probing(&mut self, here: Continuation, branch: Address) {
        if self.may_probe(here.address) {
            let free_frame = here.frame_above(&self.resolver.program.code);
            if self.fails(free_frame, |_| Some(here.at(branch))) {
                return self.credits().reward(here.address);
            }
            self.credits().charge(here.address);
        }
        self.resolver.push_branch(here, branch);
    }

    fn may_probe(&mut self, address: Address) -> bool {
        let Resolver { machine, program, stacks, .. } = &mut self.resolver;
        let is_sound = *stacks.credits.is_sound.get_or_insert_with(|| {
            let is_in_goal = machine.heap.symbols().any(|symbol| symbol == sym::NB_SETARG);
            !is_in_goal && !program.code.mentions_nb_setarg
        });
        is_sound && stacks.credits.allow(address)
    }

    fn credits(&mut self) -> &mut Credits {
        &mut self.resolver.stacks.credits
    }

    /// The clauses of a predicate that no goal can change.
    fn fixed_clauses(&self, id: PredicateId) -> Option<&'a Clauses> {
        let predicate = &self.resolver.program.predicates[id];
        let may_change = predicate.is_dynamic || predicate.owner == Owner::Nobody;
        match &predicate.definition {
            Definition::Clauses(clauses) if !may_change && !predicate.is_tabled => Some(clauses),
            _ => None,
        }
    }

    /// One copy of the resolver's inlined code serves all of this file.
    #[inline(never)]
    fn enter(
        &mut self,
        id: PredicateId,
        clauses: &Clauses,
        candidates: Candidates,
        frame: Frame,
    ) -> Option<Continuation> {
        self.resolver.enter(id, clauses, candidates, frame)
    }

    /// Whether a probe that begins with `start` fails. It spares the frames below `free_frame`.
    fn fails(
        &mut self,
        free_frame: Frame,
        start: impl FnOnce(&mut Self) -> Option<Continuation>,
    ) -> bool {
        let user_goal = self.resolver.user_goal;
        let snapshot = self.heap().snapshot();
        let choices = &mut self.resolver.stacks.choices;
        let level = choices.level();
        let free_frame = free_frame.max(choices.newest().free_frame);
        let alternative = Alternative::Finished;
        choices.push(Choice { alternative, frame: Frame::BOTTOM, free_frame, snapshot });

        let first = start(self);
        let has_failed = self.runs_into_failure(first, level + 1);
        self.resolver.stacks.choices.cut(level);
        self.resolver.rollback(snapshot);
        self.resolver.user_goal = user_goal;
        has_failed
    }

    /// Whether a probe fails back to `level`, which is that of its own first choice point.
    fn runs_into_failure(&mut self, mut next: Option<Continuation>, level: usize) -> bool {
        for _ in 0..MAX_STEPS {
            let probed = match next {
                Some(_) if self.take_woken().is_some() => Probed::Undecided,
                Some(here) => self.probe_instruction(here, level),
                None if self.resolver.stacks.choices.level() == level => return true,
                None => self.resolver.backtrack().map_or(Probed::Undecided, Probed::At),
            };
            let Probed::At(reached) = probed else { break };
            next = reached;
        }
        false
    }

    fn probe_instruction(&mut self, here: Continuation, level: usize) -> Probed {
        let instruction = &self.resolver.program.code.instructions()[here.address.index()];
        if !self.is_harmless(instruction, here.frame, level) {
            return Probed::Undecided;
        }
        let onward = here.at(here.address.next());
        Probed::At(match instruction {
            Instruction::Fail => None,
            Instruction::Proceed => Some(self.resolver.stacks.frames.then(here.frame)),
            Instruction::Jump(address) => Some(here.at(*address)),
            Instruction::Match(matcher) => self.matches(matcher, here.frame).then_some(onward),
            Instruction::Test { guard, otherwise } => match self.holds(guard, here) {
                Ok(true) => Some(onward),
                Ok(false) => Some(here.at(*otherwise)),
                Err(_) => return Probed::Undecided,
            },
            Instruction::Call { predicate, arguments, turn } => {
                let Some(clauses) = self.fixed_clauses(*predicate) else {
                    return Probed::Undecided;
                };
                let frame = self.resolver.frame_for_call(arguments, here, *turn);
                let candidates = self.resolver.select(clauses, frame);
                self.enter(*predicate, clauses, candidates, frame)
            }
            Instruction::Fork(branch) => {
                self.resolver.push_branch(here, *branch);
                Some(onward)
            }
            _ => match self.execute(instruction, here) {
                Ok(()) => Some(onward),
                Err(_) => return Probed::Undecided,
            },
        })
    }

    /// Whether an instruction leaves the choice points up to `level` alone, and needs no arithmetic
    /// but that of small integers.
    fn is_harmless(&self, instruction: &Instruction, frame: Frame, level: usize) -> bool {
        let frames = &self.resolver.stacks.frames;
        match instruction {
            Instruction::Answer => false,
            Instruction::Cut => frames.cut_level(frame) >= level,
            Instruction::CutTo(slot) | Instruction::SoftCut(slot) => {
                frames.saved_level(frame, *slot) >= level
            }
            Instruction::Evaluate { formula, .. } => self.quick_value(formula, frame).is_some(),
            Instruction::Test { guard, .. } => match &**guard {
                Guard::Compare { sides, .. } => {
                    sides.iter().all(|side| self.quick_value(side, frame).is_some())
                }
                _ => true,
            },
            _ => true,
        }
    }
}
