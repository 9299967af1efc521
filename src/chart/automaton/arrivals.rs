//! Collecting the dotted rules that one transition leads to, as they arrive at a step that reads
//! something or at their end.

use std::ops::Range;

use smallvec::SmallVec;

use super::{CallId, Catalogue, CategoryId, Factor, NONE};
use crate::chart::parser::Settings;
use crate::disjunction::{Checker, Constraints};
use crate::grammar::{
    Category, Event, Grammar, INPUT_SLOT, Mode, NonterminalId, Outputs, Pc, Pending, Position,
    Progress, Step, THREAD_SLOT,
};
use crate::term::{Heap, Interned, Interner, Term, sym};
use crate::text::{Budget, Exhausted};

/// One way in which a rule got as far as it can.
#[derive(Clone)]
pub struct Arrival {
    pub pc: Pc,
    /// For a rule that waits, its slots and its disjunctions. For one that has ended, its mother,
    /// disjunctions and thread, and then its pending symbols if it has any.
    pub interned: Option<Interned>,
    pub call: CallId,
    /// The mother as it goes on the chart, if `interned` is that already; otherwise `NONE`.
    pub category: CategoryId,
    pub factor: Factor,
    pub is_disjunctive: bool,
    /// The item that it came from, and the step that read; as in a `Trace`.
    pub from: (u32, Pc),
    pub events: Range<u32>,
}

#[derive(Default)]
pub struct Arrivals {
    pub waiting: Vec<Arrival>,
    pub ended: Vec<Arrival>,
}

/// What is needed to take a rule's state off the heap.
pub struct Collector<'a> {
    pub grammar: &'a Grammar,
    pub outputs: &'a Outputs,
    pub settings: &'a Settings,
    pub interner: &'a mut Interner,
    pub catalogue: &'a mut Catalogue,
    pub arrivals: &'a mut Arrivals,
    pub events: &'a mut Vec<Event>,
}

impl Collector<'_> {
    /// Records a rule that stands at a step that reads, or at its end. `factor` has the readings
    /// that it has settled so far.
    pub fn arrive(
        &mut self,
        heap: &mut Heap,
        budget: &mut Budget,
        progress: &mut Progress,
        mut factor: Factor,
        from: (u32, Pc),
    ) -> Result<(), Exhausted> {
        let (grammar, pc) = (self.grammar, progress.pc);
        let (rule, step) = (grammar.rule_at(pc), grammar.step(pc));
        let has_ended = pc + 1 == rule.end;
        let (mut roots, mut call) = (SmallVec::<[Term; 36]>::new(), NONE);
        let mut is_stripped = false;
        if has_ended {
            if !self.mother(heap, progress, &mut roots) {
                return Ok(());
            }
            // Outputs are interned only to tell mothers apart, so one that is alone does without.
            is_stripped = progress.is_last
                && self.arrivals.ended.is_empty()
                && roots.len() == 2
                && !self.outputs.of(rule.head).is_empty();
            if is_stripped {
                roots[0] = self.without_outputs(heap, rule.head, roots[0]);
            }
        } else {
            if let Step::Call(category) = step {
                let Some(id) = self.call(heap, progress, category)? else { return Ok(()) };
                call = id;
            }
            roots.extend_from_slice(&progress.slots);
            let dead = roots.iter_mut().zip(&rule.slots).filter(|(_, slot)| slot.last_use < pc);
            dead.for_each(|(root, _)| *root = Term::UNSET);
        }
        let constraints = &mut progress.constraints;
        if !constraints.open.is_empty() {
            let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
            if !checker.check(heap, constraints, self.settings.strength)?
                || !self.settle(&mut checker, heap, constraints, &roots, &mut factor)?
            {
                return Ok(());
            }
        }
        factor.log_weight = progress.log_weight;
        factor.log_preference = if self.settings.expand { constraints.log_preference } else { 0.0 };
        let is_empty = constraints.open.is_empty() && roots.iter().all(|&root| root == Term::UNSET);
        let interned = if is_empty {
            None
        } else {
            let open = constraints.to_term(heap);
            roots.insert(if has_ended { 1 } else { roots.len() }, open);
            Some(self.intern(heap, &roots)?)
        };
        let category = match interned {
            Some(interned) if is_stripped => {
                self.category(heap, rule.head, [roots[0], roots[2]], interned)
            }
            _ => NONE,
        };
        let first_event = self.events.len() as u32;
        self.events.append(&mut progress.events);
        let events = first_event..self.events.len() as u32;
        let arrival = Arrival {
            pc,
            interned,
            call,
            category,
            factor,
            is_disjunctive: progress.is_disjunctive,
            from,
            events,
        };
        if has_ended { &mut self.arrivals.ended } else { &mut self.arrivals.waiting }.push(arrival);
        Ok(())
    }

    pub fn intern(&mut self, heap: &mut Heap, roots: &[Term]) -> Result<Interned, Exhausted> {
        self.interner
            .intern(heap, roots, self.settings.limits.term_size)
            .map_err(|_| Exhausted::TermSize)
    }

    /// The number of a category without outputs, which has been interned with its thread.
    pub fn category(
        &mut self,
        heap: &mut Heap,
        id: NonterminalId,
        [category, thread]: [Term; 2],
        interned: Interned,
    ) -> CategoryId {
        let (category, outputs) = (heap.dereference(category), self.outputs.of(id));
        let is_ground = thread == Term::NIL
            && (0..heap.arguments(category).len()).all(|index| {
                outputs.contains(&Position::Argument(index))
                    || heap.is_ground(heap.argument(category, index))
            });
        self.catalogue.category(id, interned, is_ground)
    }

    /// Drops the disjunctions that `roots` cannot reach. `false` if they have no solution.
    pub fn settle(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        constraints: &mut Constraints,
        roots: &[Term],
        factor: &mut Factor,
    ) -> Result<bool, Exhausted> {
        let mut dropped = checker.take_unreachable(heap, constraints, roots, !self.settings.expand);
        if dropped.is_empty() || !self.settings.expand {
            return checker.is_solvable(heap, &mut dropped);
        }
        let Some(best) = checker.best(heap, &mut dropped, |log| log)? else { return Ok(false) };
        constraints.log_preference += best;
        if self.settings.counts_readings {
            let readings = checker.count(heap, self.interner, dropped, None)?
                * factor.readings.take().unwrap_or(1u8.into());
            factor.readings = Some(readings).filter(|readings| *readings != 1u8.into());
        }
        Ok(true)
    }

    /// What a step waits for. `None` if the category contradicts itself.
    fn call(
        &mut self,
        heap: &mut Heap,
        progress: &mut Progress,
        category: &Category,
    ) -> Result<Option<CallId>, Exhausted> {
        let (id, nonterminal) =
            (category.nonterminal, self.grammar.nonterminal(category.nonterminal));
        if nonterminal.mode == Mode::ByName || nonterminal.arity == 0 && !nonterminal.has_features {
            return Ok(Some(id.0));
        }
        let Some(built) = category.build(nonterminal, heap, &mut progress.slots) else {
            return Ok(None);
        };
        let mut parts: SmallVec<[Term; 8]> = heap.arguments(built).into();
        for (index, part) in parts.iter_mut().enumerate() {
            if self.grammar.withheld_arguments.contains(&(progress.pc, index)) {
                *part = if index < nonterminal.arity {
                    heap.new_variable()
                } else {
                    heap.new_structure([])
                };
            }
        }
        let built = heap.new_compound(nonterminal.name, &parts);
        let called = self.without_outputs(heap, id, built);
        self.call_with(heap, id, called, &progress.constraints).map(Some)
    }

    /// A call with inputs. Their disjunctions have been split. Their exclusions go with them only
    /// where they can matter, since each different call is answered by itself.
    pub fn call_with(
        &mut self,
        heap: &mut Heap,
        id: NonterminalId,
        called: Term,
        constraints: &Constraints,
    ) -> Result<CallId, Exhausted> {
        let exclusions = match self.grammar.nonterminal(id).may_commit {
            true => constraints.exclusions_on(heap, &[called]).to_term(heap),
            false => Term::NIL,
        };
        let interned = self.intern(heap, &[called, exclusions])?;
        Ok(self.catalogue.call(id, interned))
    }

    /// Puts the mother, the thread and any pending symbols into `roots`, unless the mother is a
    /// bare name and there is nothing else. `false` if the rule fails after all.
    fn mother(
        &mut self,
        heap: &mut Heap,
        progress: &mut Progress,
        roots: &mut SmallVec<[Term; 36]>,
    ) -> bool {
        let grammar = self.grammar;
        let nonterminal = grammar.nonterminal(grammar.rule_at(progress.pc).head);
        let mut pending = Vec::new();
        let mother = match grammar.step(progress.pc) {
            Step::Entry { description, log_preference } => {
                progress.is_disjunctive |= !description.disjunctions.is_empty();
                progress.constraints.log_preference += log_preference;
                nonterminal.instantiate(description, heap, &mut progress.constraints.open)
            }
            Step::Finish(finish) => {
                for symbol in &finish.pending {
                    let Some(symbol) = build_pending(grammar, symbol, heap, &mut progress.slots)
                    else {
                        return false;
                    };
                    pending.push(symbol);
                }
                let Some(mother) = finish.head.build(nonterminal, heap, &mut progress.slots) else {
                    return false;
                };
                mother
            }
            _ => return false,
        };
        let (input, thread) = (progress.slots[INPUT_SLOT], progress.slots[THREAD_SLOT]);
        if input != Term::UNSET && !heap.unify(input, mother) {
            return false;
        }
        let changes =
            |&[before, after]: &[Term; 2]| heap.dereference(before) != heap.dereference(after);
        let thread = Some(thread)
            .filter(|&thread| heap.destructure(thread, sym::THREAD).as_ref().is_some_and(changes));
        if !(mother.is_constant() && thread.is_none() && pending.is_empty()) {
            roots.push(mother);
            roots.push(thread.unwrap_or(Term::NIL));
            if !pending.is_empty() {
                roots.push(heap.new_list(&pending, Term::NIL));
            }
        }
        true
    }

    /// A category with a new variable for each output argument, and without its output features.
    pub fn without_outputs(&self, heap: &mut Heap, id: NonterminalId, category: Term) -> Term {
        let (outputs, category) = (self.outputs.of(id), heap.dereference(category));
        if outputs.is_empty() {
            return category;
        }
        let mut parts: SmallVec<[Term; 8]> = SmallVec::from_slice(heap.arguments(category));
        for &output in outputs {
            if let Position::Argument(index) = output {
                parts[index] = heap.new_variable();
            }
        }
        if let Some(structure) = parts.get_mut(self.grammar.nonterminal(id).arity)
            && let Some(Position::Feature(_)) = outputs.last()
        {
            *structure =
                heap.with_features(*structure, |name| !outputs.contains(&Position::Feature(name)));
        }
        heap.new_compound(self.grammar.nonterminal(id).name, &parts)
    }
}

/// A pending word as itself, and a pending category as `'$pending'(Nonterminal, Category)`.
pub fn build_pending(
    grammar: &Grammar,
    pending: &Pending,
    heap: &mut Heap,
    slots: &mut [Term],
) -> Option<Term> {
    match pending {
        Pending::Word(word) => Some(word.build(heap, slots)),
        Pending::Category(category) => {
            let built = category.build(grammar.nonterminal(category.nonterminal), heap, slots)?;
            Some(
                heap.new_compound(
                    sym::PENDING,
                    &[Term::index(category.nonterminal.index()), built],
                ),
            )
        }
    }
}

/// The nonterminal and the category of a pending symbol that is not a word.
pub fn pending_category(
    grammar: &Grammar,
    heap: &Heap,
    symbol: Term,
) -> Option<(NonterminalId, Term)> {
    let [index, category] = heap.destructure(symbol, sym::PENDING)?;
    let (id, category) =
        (NonterminalId(heap.dereference(index).payload() as u32), heap.dereference(category));
    let nonterminal = grammar.nonterminals.get(id.index())?;
    (heap.arguments(category).len() == nonterminal.arity + usize::from(nonterminal.has_features))
        .then_some((id, category))
}
