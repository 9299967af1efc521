//! Applying one rule of a parse again, this time to its daughters in full, outputs included.
//!
//! No goal is run again: the automaton's traces tell which steps were taken and what each goal
//! answered.

use smallvec::SmallVec;

use super::arrivals::build_pending;
use super::automaton::{Automaton, NONE, Trace, TransitionId, indexes};
use super::cases::Cases;
use super::transition::marks;
use crate::grammar::{Event, Grammar, INPUT_SLOT, Pc, Progress, Rule, RuleId, Split, Step};
use crate::logic::Machine;
use crate::term::{Checker, Constraints, Heap, Open, Site, SiteId, Term, places, sym, touches};
use crate::text::{Exhausted, Span};

/// The most ways in which one application may have come about.
const MAX_WAYS: usize = 10_000;

/// One rule application in a derivation.
pub struct Application {
    pub rule: RuleId,
    /// The transition to the root state, and then one for each daughter.
    pub transitions: SmallVec<[TransitionId; 4]>,
    /// The index of its final, in the automaton.
    pub last: u32,
}

/// A daughter's category or word, and the number of words up to its end.
pub type Daughter = (Term, usize);

pub struct Applied {
    pub mother: Term,
    /// A list, as `build_pending` makes its items.
    pub pending: Term,
    /// A list of `&(Goal, Step)` and `'$annotation'(Term, Step)`.
    pub later: Term,
}

/// Memory that one application leaves to the next.
#[derive(Default)]
pub struct Scratch {
    way: Vec<Trace>,
    progress: Progress,
}

/// What replaying adds to besides the heap.
pub struct Replay<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a mut Automaton,
    pub constraints: &'a mut Constraints,
    /// The disjunctions that stand for applications that came about in several ways.
    pub extra_sites: &'a mut Vec<Site>,
}

impl Automaton {
    /// The traces of the final that ends an application, whose last transition is `end`.
    #[inline]
    fn last_traces(&self, end: TransitionId, application: &Application) -> &[Trace] {
        let state = self.state(self.transitions[end as usize].state);
        self.traces_to(end, state.items.len() as u32 + application.last - state.finals.start)
    }

    /// Puts the traces of an application into `way`, unless it came about in several ways.
    fn only_way(&self, application: &Application, way: &mut Vec<Trace>) -> bool {
        way.clear();
        let mut transitions = application.transitions.iter().rev();
        let Some(&end) = transitions.next() else { return false };
        let mut traces = self.last_traces(end, application);
        while let [only] = traces {
            way.push(only.clone());
            match transitions.next() {
                Some(&earlier) if only.from != NONE => traces = self.traces_to(earlier, only.from),
                _ => {
                    way.reverse();
                    return true;
                }
            }
        }
        false
    }

    /// Each way in which an application came about, as one trace for each transition; the best
    /// first. A rule that starts with a given word has no trace for the root state.
    pub fn ways(&self, application: &Application, most: usize) -> Vec<SmallVec<[Trace; 4]>> {
        let Some(&end) = application.transitions.last() else { return Vec::new() };
        let (mut ways, mut way) = (Vec::new(), SmallVec::<[Trace; 4]>::new());
        let last = self.last_traces(end, application);
        let mut todo: SmallVec<[(usize, &Trace); 4]> =
            last.iter().rev().map(|trace| (0, trace)).collect();
        while let Some((depth, trace)) = todo.pop().filter(|_| ways.len() < most) {
            way.truncate(depth);
            way.push(trace.clone());
            if trace.from == NONE {
                ways.push(way.iter().rev().cloned().collect());
            } else {
                let earlier = self.traces_to(
                    application.transitions[application.transitions.len() - 2 - depth],
                    trace.from,
                );
                todo.extend(earlier.iter().rev().map(|trace| (depth + 1, trace)));
            }
        }
        ways
    }
}

impl Replay<'_> {
    /// `None` if the rule does not apply after all, which only an output that is a part of itself
    /// can cause. `start` is the number of words before the first daughter.
    pub fn apply(
        &mut self,
        application: &Application,
        daughters: &[Daughter],
        start: usize,
        scratch: &mut Scratch,
    ) -> Result<Option<Applied>, Exhausted> {
        if self.automaton.only_way(application, &mut scratch.way) {
            let Scratch { way, progress } = scratch;
            return self.follow(application.rule, way, daughters, start, progress);
        }
        let ways = self.automaton.ways(application, MAX_WAYS + 1);
        if ways.len() > MAX_WAYS {
            return Err(Exhausted::Readings);
        }
        let seen: Vec<Term> = daughters.iter().map(|daughter| daughter.0).collect();
        let mut cases = Cases::new(&mut self.automaton.machine.heap, self.constraints, &seen);
        let outside = std::mem::take(self.constraints);
        for way in &ways {
            let mark = self.automaton.machine.heap.mark();
            *self.constraints = cases.inside.clone();
            if let Some(Applied { mother, pending, later }) =
                self.follow(application.rule, way, daughters, start, &mut scratch.progress)?
            {
                cases.record(
                    &mut self.automaton.machine.heap,
                    &[mother, pending, later],
                    self.constraints,
                );
            }
            self.automaton.machine.heap.undo(mark);
        }
        *self.constraints = outside;
        let joined = self.join(cases, 3, self.automaton.grammar.rule(application.rule).span);
        Ok(joined.map(|terms| Applied { mother: terms[0], pending: terms[1], later: terms[2] }))
    }

    fn join(&mut self, cases: Cases, count: usize, span: Span) -> Option<Vec<Term>> {
        let Automaton { grammar, machine, .. } = &mut *self.automaton;
        cases.join(
            &mut machine.heap,
            count,
            self.constraints,
            self.extra_sites,
            grammar.sites.len(),
            span,
        )
    }

    fn follow(
        &mut self,
        rule: RuleId,
        way: &[Trace],
        daughters: &[Daughter],
        mut position: usize,
        progress: &mut Progress,
    ) -> Result<Option<Applied>, Exhausted> {
        let (grammar, events) = (self.grammar, &self.automaton.events);
        let first_step = |trace: &Trace| match trace.pc {
            NONE => events[indexes(&trace.events)].first().map(|event| event.pc),
            pc => Some(pc),
        };
        let rule =
            way.iter().find_map(first_step).map_or(grammar.rule(rule), |pc| grammar.rule_at(pc));
        progress.restart(rule, rule.start);
        let (mut later, mut daughters) = (Vec::new(), daughters.iter());
        for trace in way {
            if let Some(&(daughter, end)) = (trace.pc != NONE).then(|| daughters.next()).flatten() {
                let (heap, slots) = (&mut self.automaton.machine.heap, &mut progress.slots);
                position = end;
                let holds = match grammar.step(trace.pc) {
                    Step::Call(category) => {
                        category.unify(heap.resolve(daughter), false, heap, slots)
                    }
                    Step::Word(word) | Step::Unknown(word) => {
                        word.root().is_constant() || word.unify(daughter, heap, slots)
                    }
                    _ => true,
                };
                if !holds {
                    return Ok(None);
                }
            }
            for event in indexes(&trace.events) {
                let (Event { pc, solution, split }, heap) =
                    (self.automaton.events[event].clone(), &mut self.automaton.machine.heap);
                let holds = match (solution, split) {
                    (_, Some(split)) => self.split_again(pc, &split, progress)?,
                    (Some((_, solution)), _) => {
                        let (values, mut slots) =
                            (heap.load_roots(&solution, progress.slots.len()).to_vec(), Vec::new());
                        grammar.step(pc).visit_slots(|slot| slots.push(slot));
                        let ours = progress.values(heap, slots.iter().copied());
                        ours.into_iter()
                            .zip(slots)
                            .all(|(ours, slot)| heap.unify(ours, values[slot]))
                    }
                    _ => redo(grammar, pc, position, heap, progress, &mut later),
                };
                if !holds {
                    return Ok(None);
                }
            }
        }
        self.constraints.open.append(&mut progress.constraints.open);
        Ok(self.finish(rule, progress, &later))
    }

    /// Keeps the choices under which a step sees what it saw on the chart.
    fn split_again(
        &mut self,
        pc: Pc,
        split: &Split,
        progress: &mut Progress,
    ) -> Result<bool, Exhausted> {
        let Automaton { grammar, machine: Machine { heap, .. }, freezer, budget, .. } =
            &mut *self.automaton;
        let seen = progress.seen(grammar.step(pc), heap);
        // What was passed down to the rule is not known here otherwise.
        let known = heap.load_roots(&split.before, seen.len()).to_vec();
        if !seen.iter().zip(known).all(|(&ours, known)| heap.unify(ours, known)) {
            return Ok(false);
        }
        let (mut after, mut wanted) =
            (heap.load_roots(&split.after, progress.slots.len()).to_vec(), Vec::new());
        grammar.step(pc).visit_slots(|slot| wanted.push(after[slot]));
        let wanted = freezer.freeze(heap, &wanted, usize::MAX).ok();
        let is_known = |heap: &Heap, &(ours, theirs): &(Term, Term)| {
            ours != Term::UNSET && theirs != Term::UNSET && marks(heap, &[theirs]).is_empty()
        };
        let pairs = progress.slots.iter().copied().zip(after.drain(..)).skip(INPUT_SLOT + 1);
        let pairs: Vec<(Term, Term)> = pairs.filter(|pair| is_known(heap, pair)).collect();
        let (sites, extra_sites) = (&grammar.sites, &*self.extra_sites);
        self.constraints.open.append(&mut progress.constraints.open);
        let mut cases = Cases::new(heap, self.constraints, &seen);
        let inside = cases.inside.clone();
        let mut checker = Checker::new(sites, extra_sites, budget);
        // What a split leaves open depends on the order of its choices, so try the chart's first.
        for guide in [&split.taken[..], &[]] {
            let (mark, mut guided) = (heap.mark(), inside.clone());
            if cases.is_empty() && follow_choices(&mut checker, heap, &mut guided, &seen, guide)? {
                checker.split(heap, &guided, &seen, &mut |heap, rest| {
                    let mark = heap.mark();
                    let fits = pairs.iter().all(|&(ours, theirs)| heap.unify(ours, theirs));
                    heap.undo(mark);
                    if fits
                        && freezer.freeze(heap, &seen, usize::MAX).ok() == wanted
                        && take_the_same(&rest.taken, &split.taken, sites, extra_sites)
                    {
                        cases.record(heap, &[], rest);
                    }
                    true
                })?;
            }
            heap.undo(mark);
        }
        // A pending symbol can show more here than it did on the chart; then all choices stand.
        if cases.is_empty() {
            self.constraints.open.extend(inside.open);
            return Ok(true);
        }
        let span = grammar.code[pc as usize].span;
        Ok(self.join(cases, 0, span).is_some())
    }

    fn finish(&mut self, rule: &Rule, progress: &mut Progress, later: &[Term]) -> Option<Applied> {
        let Automaton { grammar, machine: Machine { heap, .. }, .. } = &mut *self.automaton;
        let (nonterminal, mut pending) = (grammar.nonterminal(rule.head), Vec::new());
        let mother = match grammar.step(rule.end - 1) {
            Step::Entry(description, log_preference) => {
                self.constraints.log_preference += log_preference;
                nonterminal.instantiate(description, heap, &mut self.constraints.open)
            }
            Step::Finish(finish) => {
                for symbol in &finish.pending {
                    pending.push(build_pending(grammar, symbol, heap, &mut progress.slots)?);
                }
                finish.head.build(nonterminal, heap, &mut progress.slots)?
            }
            _ => return None,
        };
        Some(Applied {
            mother,
            pending: heap.new_list(&pending, Term::NIL),
            later: heap.new_list(later, Term::NIL),
        })
    }
}

/// Makes each of the chart's choices for which just one disjunction in sight has the right shape.
fn follow_choices(
    checker: &mut Checker,
    heap: &mut Heap,
    constraints: &mut Constraints,
    seen: &[Term],
    choices: &[(SiteId, usize)],
) -> Result<bool, Exhausted> {
    for &(site, index) in choices {
        let (shape, visible) = (checker.site(site).shape, places(heap, seen));
        let is_alike = |open: &Open| {
            open.site != SiteId::EXCLUSION
                && checker.site(open.site).shape == shape
                && touches(heap, open, &visible)
        };
        let alike: Vec<usize> =
            (0..constraints.open.len()).filter(|&at| is_alike(&constraints.open[at])).collect();
        if let [only] = alike[..]
            && !checker.choose(heap, constraints, only, index)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether two lists of choices agree on each shape of disjunction that both have decided. The
/// chart knows disjunctions only by shape, and may have been forced to decide some of them earlier.
fn take_the_same(
    ours: &[(SiteId, usize)],
    theirs: &[(SiteId, usize)],
    sites: &[Site],
    extra_sites: &[Site],
) -> bool {
    let by_shape = |taken: &[(SiteId, usize)]| {
        let (mut todo, mut found) = (taken.to_vec(), Vec::new());
        while let Some((site, index)) = todo.pop() {
            match sites.get(site.0 as usize) {
                Some(site) => found.push((site.shape, index)),
                None => todo
                    .extend(&extra_sites[site.0 as usize - sites.len()].disjuncts[index].implies),
            }
        }
        found
    };
    let (mut ours, mut theirs) = (by_shape(ours), by_shape(theirs));
    ours.retain(|choice| {
        theirs.iter().position(|other| other == choice).map(|at| theirs.swap_remove(at)).is_none()
    });
    ours.iter().all(|choice| theirs.iter().all(|other| other.0 != choice.0))
}

/// Takes a step again that neither reads nor runs a goal.
fn redo(
    grammar: &Grammar,
    pc: Pc,
    position: usize,
    heap: &mut Heap,
    progress: &mut Progress,
    later: &mut Vec<Term>,
) -> bool {
    match grammar.step(pc) {
        Step::Deferred(goal) => {
            let goal = goal.build(heap, &mut progress.slots);
            later.push(heap.new_compound(sym::DEFERRED, &[goal, Term::index(pc as usize)]));
            true
        }
        Step::Annotate(annotation) => {
            let annotation = annotation.build(heap, &mut progress.slots);
            later.push(heap.new_compound(sym::ANNOTATION, &[annotation, Term::index(pc as usize)]));
            true
        }
        Step::Position(pattern) => pattern.unify(Term::index(position), heap, &mut progress.slots),
        step => progress.apply(step, heap),
    }
}
