//! Disjunctions and waiting constraints in a ledger.
//!
//! The parser's checker only answers whether they can hold. Here each disjunct that is ruled out
//! keeps the clash that refuted it, so that a message can say: `sheep` is not `sg` because of
//! `these`, and not `pl` because of `sleeps`.

use super::fault::{Clash, Failure, Origin, Refutation, Side};
use super::ledger::{Ledger, NodeId};
use super::waiting::Imposed;
use crate::disjunction::{Description, Disjunction, DisjunctionId};
use crate::text::Span;

/// The most disjuncts that are supposed at once.
const MAX_SUPPOSED: usize = 24;

/// An instance of a disjunction that has several disjuncts left.
#[derive(Clone)]
struct Undecided {
    id: DisjunctionId,
    arguments: Vec<NodeId>,
    origin: Origin,
    /// The indexes of the disjuncts that have not been refuted.
    alive: Vec<usize>,
    refutations: Vec<Refutation>,
}

impl Undecided {
    fn into_failure(self) -> Failure {
        Failure::Disjunction { origin: self.origin, refutations: self.refutations }
    }
}

/// The disjunctions of one derivation.
pub struct Disjunctions<'a> {
    /// Those of the grammar.
    definitions: &'a [Disjunction],
    open: Vec<Undecided>,
    waiting: Vec<Imposed>,
    /// For each disjunction that was left with one disjunct, the refutations of the others.
    decisions: Vec<Vec<Refutation>>,
    /// No disjunct is tried once the ledger has done this much work.
    max_work: usize,
}

impl<'a> Disjunctions<'a> {
    pub fn new(definitions: &'a [Disjunction], max_work: usize) -> Self {
        Disjunctions {
            definitions,
            open: Vec::new(),
            waiting: Vec::new(),
            decisions: Vec::new(),
            max_work,
        }
    }

    pub fn into_decisions(self) -> Vec<Vec<Refutation>> {
        self.decisions
    }

    /// A separate set, in which something can be supposed.
    fn trial(&self, open: Vec<Undecided>) -> Disjunctions<'a> {
        Disjunctions {
            open,
            waiting: self.waiting.clone(),
            ..Disjunctions::new(self.definitions, self.max_work)
        }
    }

    /// Enters the `count` terms of a description, and keeps its disjunctions.
    pub fn describe(
        &mut self,
        ledger: &mut Ledger,
        description: &Description,
        count: usize,
        origin: &Origin,
    ) -> Vec<NodeId> {
        let mut open = Vec::new();
        let terms = description.instantiate(&mut ledger.heap, count, &mut open).to_vec();
        let nodes = terms.into_iter().map(|term| ledger.enter(term, origin)).collect();

        for each in open {
            if let Some(waiting) = each.as_waiting(&ledger.heap) {
                self.impose(Imposed::enter(ledger, waiting, origin));
                continue;
            }
            let arguments = ledger.heap.arguments(each.arguments).to_vec();
            let definition = &self.definitions[each.disjunction.0 as usize];
            self.open.push(Undecided {
                id: each.disjunction,
                arguments: arguments.into_iter().map(|term| ledger.enter(term, origin)).collect(),
                origin: Origin { span: definition.span, ..origin.clone() },
                alive: (0..definition.disjuncts.len()).collect(),
                refutations: Vec::new(),
            });
        }
        nodes
    }

    pub fn impose(&mut self, imposed: Imposed) {
        self.waiting.push(imposed);
    }

    /// Takes out the suspension that the relaxed parser has recorded as `woken`.
    pub fn take_woken(&mut self, woken: &Imposed, ledger: &Ledger) -> Option<Imposed> {
        let position = self.waiting.iter().position(|each| each.can_be(woken, ledger))?;
        Some(self.waiting.remove(position))
    }

    fn definition(&self, undecided: &Undecided) -> &'a Disjunction {
        &self.definitions[undecided.id.0 as usize]
    }

    /// Refutes the disjuncts that cannot hold, and takes each that is left alone. It gives the
    /// disjunctions and waiting constraints that fail, and forgets them.
    pub fn propagate(&mut self, ledger: &mut Ledger) -> Vec<Failure> {
        let mut failures = Vec::new();
        let mut has_changed = true;
        while has_changed && ledger.work() < self.max_work {
            has_changed = false;
            for each in std::mem::take(&mut self.waiting) {
                match each.violation(ledger) {
                    Some(failure) => failures.push(failure),
                    None => self.waiting.push(each),
                }
            }
            for mut each in std::mem::take(&mut self.open) {
                self.sift(ledger, &mut each, &[], 0);
                match each.alive[..] {
                    [] => failures.push(each.into_failure()),
                    [only] => {
                        self.decisions.push(each.refutations.clone());
                        self.take(ledger, &each, only, Some(self.decisions.len() - 1));
                        has_changed = true;
                    }
                    _ => self.open.push(each),
                }
            }
        }
        failures
    }

    /// A disjunction of which each disjunct could hold alone, but none with the other disjunctions.
    pub fn refute(&self, ledger: &mut Ledger) -> Option<Failure> {
        self.refute_supposing(ledger, MAX_SUPPOSED)
    }

    fn refute_supposing(&self, ledger: &mut Ledger, depth: usize) -> Option<Failure> {
        if self.open.is_empty() {
            return None;
        }
        let mut others = self.open.clone();
        let mut first = others.remove(0);
        let known = first.refutations.len();
        self.sift(ledger, &mut first, &others, depth);
        if !first.alive.is_empty() {
            return None;
        }

        // If the others fail just as well without it, it has no part in the matter.
        let is_involved = |refutation: &Refutation| {
            let mut origins = refutation.clash.sides.iter().flat_map(|side| &side.origins);
            origins.any(|origin| origin.phrase == first.origin.phrase)
        };
        if !first.refutations[known..].iter().all(is_involved)
            && let Some(failure) =
                self.trial(others).refute_supposing(ledger, depth.saturating_sub(1))
        {
            return Some(failure);
        }
        Some(first.into_failure())
    }

    /// Refutes each disjunct that cannot hold together with `others`, supposing up to `depth` of
    /// theirs. It recurses once for each of these, and for each level of nesting in the grammar's text.
    fn sift(
        &self,
        ledger: &mut Ledger,
        undecided: &mut Undecided,
        others: &[Undecided],
        depth: usize,
    ) {
        for index in std::mem::take(&mut undecided.alive) {
            let snapshot = ledger.snapshot();
            let mut trial = self.trial(others.to_vec());
            trial.take(ledger, undecided, index, None);
            let failure = trial.first_failure(ledger, depth);
            ledger.rollback(snapshot);

            let span = self.definition(undecided).span_of(index);
            match failure {
                // A disjunction inside this disjunct fails, so its disjuncts stand for this one.
                Some(Failure::Disjunction { origin, refutations })
                    if span.contains(origin.span) =>
                {
                    undecided.refutations.extend(refutations);
                }
                // Another disjunction fails. Its last refutation is what this disjunct brought about.
                Some(Failure::Disjunction { mut refutations, .. }) => {
                    if let Some(last) = refutations.pop() {
                        undecided.refutations.push(refutation(span, last.clash));
                    }
                }
                Some(Failure::Clash(clash)) => undecided.refutations.push(refutation(span, clash)),
                Some(Failure::Goal { .. }) | None => undecided.alive.push(index),
            }
        }
    }

    /// What goes wrong first now that a disjunct has been supposed, by ever dearer means.
    fn first_failure(&mut self, ledger: &mut Ledger, depth: usize) -> Option<Failure> {
        if let Some(clash) = ledger.take_clashes().into_iter().next() {
            return Some(Failure::Clash(clash));
        }
        if let Some(failure) = self.propagate(ledger).into_iter().next() {
            return Some(failure);
        }
        if depth == 0 || ledger.work() >= self.max_work {
            return None;
        }
        self.refute_supposing(ledger, depth - 1)
    }

    /// Unifies a disjunct in. `decision` is set if it is the last one left.
    fn take(
        &mut self,
        ledger: &mut Ledger,
        undecided: &Undecided,
        index: usize,
        decision: Option<usize>,
    ) {
        let definition = self.definition(undecided);
        let origin = Origin {
            span: definition.span_of(index),
            decision: decision.or(undecided.origin.decision),
            ..undecided.origin.clone()
        };
        let description = &definition.disjuncts[index].description;
        let values = self.describe(ledger, description, undecided.arguments.len(), &origin);
        for (value, &argument) in values.into_iter().zip(&undecided.arguments) {
            ledger.label(value, ledger.feature_of(argument));
            ledger.unify(value, argument);
        }
    }
}

/// The refutation of the disjunct at `span`, with its own side of the clash first.
fn refutation(span: Span, mut clash: Clash) -> Refutation {
    let is_own = |side: &Side| side.origins.iter().any(|origin| span.contains(origin.span));
    if !is_own(&clash.sides[0]) && is_own(&clash.sides[1]) {
        clash.sides.reverse();
    }
    Refutation { span, clash }
}
