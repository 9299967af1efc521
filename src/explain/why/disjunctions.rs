//! Disjunctions and exclusions in a ledger. They are checked as the parser checks them, but each
//! disjunct that dies keeps the clash that killed it.

use super::ledger::{Cell, Clash, Ledger, Origin, Side};
use super::replay::Failure;
use crate::disjunction::{Description, Disjunction, DisjunctionId};
use crate::text::Span;

/// The most disjuncts that are supposed at once.
const MAX_SUPPOSED: usize = 24;

/// A disjunct, and why it cannot hold. The first side of the clash is its own.
#[derive(Clone, Debug)]
pub struct Death {
    pub span: Span,
    pub clash: Clash,
}

/// The deaths that left a disjunction with one disjunct.
pub type Decision = Vec<Death>;

#[derive(Clone)]
struct Undecided {
    disjunction: DisjunctionId,
    arguments: Vec<Cell>,
    origin: Origin,
    alive: Vec<usize>,
    deaths: Vec<Death>,
}

pub struct Disjunctions<'a> {
    disjunctions: &'a [Disjunction],
    open: Vec<Undecided>,
    pub decisions: Vec<Decision>,
    /// No disjunct is tried once the ledger has done this much.
    most_work: usize,
}

impl<'a> Disjunctions<'a> {
    pub fn new(disjunctions: &'a [Disjunction], most_work: usize) -> Self {
        Disjunctions { disjunctions, open: Vec::new(), decisions: Vec::new(), most_work }
    }

    /// Enters the `count` terms of a description, and keeps its disjunctions.
    pub fn describe(
        &mut self,
        ledger: &mut Ledger,
        description: &Description,
        count: usize,
        origin: &Origin,
    ) -> Vec<Cell> {
        let mut open = Vec::new();
        let terms = description.instantiate(&mut ledger.heap, count, &mut open).to_vec();
        let cells = terms.into_iter().map(|term| ledger.enter(term, origin)).collect();
        for each in open {
            let (arguments, disjunction) = (
                ledger.heap.arguments(each.arguments).to_vec(),
                self.disjunctions.get(each.disjunction.0 as usize),
            );
            self.open.push(Undecided {
                disjunction: each.disjunction,
                arguments: arguments.into_iter().map(|term| ledger.enter(term, origin)).collect(),
                origin: Origin {
                    span: disjunction.map_or(origin.span, |disjunction| disjunction.span),
                    ..origin.clone()
                },
                alive: (0..disjunction.map_or(0, |disjunction| disjunction.disjuncts.len()))
                    .collect(),
                deaths: Vec::new(),
            });
        }
        cells
    }

    /// Kills the disjuncts that cannot hold, and takes each that is left alone. Gives the
    /// disjunctions and exclusions that fail, and forgets them.
    pub fn propagate(&mut self, ledger: &mut Ledger) -> Vec<Failure> {
        let (mut failures, mut changed) = (Vec::new(), true);
        while std::mem::take(&mut changed) && ledger.work < self.most_work {
            for mut each in std::mem::take(&mut self.open) {
                if each.disjunction == DisjunctionId::EXCLUSION {
                    match ledger.is_open(each.arguments[0]) {
                        true => self.open.push(each),
                        false => failures.extend(violation(ledger, &each)),
                    }
                    continue;
                }
                self.sift(ledger, &mut each, &[], 0);
                match each.alive[..] {
                    [] => failures.push(Failure::Disjunction(each.origin, each.deaths)),
                    [only] => {
                        self.decisions.push(each.deaths.clone());
                        self.take(ledger, &each, only, Some(self.decisions.len() - 1));
                        changed = true;
                    }
                    _ => self.open.push(each),
                }
            }
        }
        failures
    }

    /// A disjunction of which each disjunct could hold alone, but none with the other disjunctions.
    pub fn refute(&mut self, ledger: &mut Ledger) -> Option<Failure> {
        self.refute_below(ledger, MAX_SUPPOSED)
    }

    fn refute_below(&mut self, ledger: &mut Ledger, depth: usize) -> Option<Failure> {
        let mut others = self.open.clone();
        let mut first = others
            .remove(others.iter().position(|each| each.disjunction != DisjunctionId::EXCLUSION)?);
        let known = first.deaths.len();
        self.sift(ledger, &mut first, &others, depth);
        if !first.alive.is_empty() {
            return None;
        }
        // If the others fail just as well without it, it has no part in the matter.
        let is_involved = |death: &Death| {
            let origins = death.clash.sides.iter().flat_map(|side| &side.origins);
            origins.into_iter().any(|origin| origin.phrase == first.origin.phrase)
        };
        let without = match first.deaths[known..].iter().all(is_involved) {
            true => None,
            false => Disjunctions {
                open: others,
                ..Disjunctions::new(self.disjunctions, self.most_work)
            }
            .refute_below(ledger, depth.saturating_sub(1)),
        };
        without.or(Some(Failure::Disjunction(first.origin, first.deaths)))
    }

    /// Kills each disjunct that cannot hold together with `others`, supposing up to `depth` of theirs.
    /// Recurses once for each of these, and for each level of nesting in the grammar's text.
    fn sift(
        &self,
        ledger: &mut Ledger,
        undecided: &mut Undecided,
        others: &[Undecided],
        depth: usize,
    ) {
        for index in std::mem::take(&mut undecided.alive) {
            let (before, span) = (
                ledger.snapshot(),
                self.disjunctions[undecided.disjunction.0 as usize].span_of(index),
            );
            let mut trial = Disjunctions {
                open: others.to_vec(),
                ..Disjunctions::new(self.disjunctions, self.most_work)
            };
            trial.take(ledger, undecided, index, None);
            let failure = ledger.clashes.drain(..).next().map(Failure::Clash);
            let failure =
                failure.or_else(|| trial.propagate(ledger).into_iter().next()).or_else(|| {
                    (depth > 0 && ledger.work < self.most_work)
                        .then(|| trial.refute_below(ledger, depth - 1))?
                });
            ledger.restore(&before);
            match failure {
                Some(Failure::Disjunction(inner, deaths)) if span.contains(inner.span) => {
                    undecided.deaths.extend(deaths)
                }
                Some(Failure::Disjunction(_, deaths)) => {
                    // Of the other disjunction's deaths, the one that this disjunct brought about.
                    let mut clashes = deaths.into_iter().map(|death| death.clash);
                    undecided
                        .deaths
                        .extend(clashes.next_back().map(|clash| Death::of(span, clash)));
                }
                Some(Failure::Clash(clash)) => undecided.deaths.push(Death::of(span, clash)),
                _ => undecided.alive.push(index),
            }
        }
    }

    fn take(
        &mut self,
        ledger: &mut Ledger,
        undecided: &Undecided,
        index: usize,
        decision: Option<usize>,
    ) {
        let disjunction = &self.disjunctions[undecided.disjunction.0 as usize];
        let (disjunct, arguments) = (&disjunction.disjuncts[index], &undecided.arguments);
        let origin = Origin {
            span: disjunction.span_of(index),
            decision: decision.or(undecided.origin.decision),
            ..undecided.origin.clone()
        };
        let cells = self.describe(ledger, &disjunct.description, arguments.len(), &origin);
        for (ours, &theirs) in cells.into_iter().zip(arguments) {
            ledger.label(ours, ledger.feature_of(theirs));
            ledger.unify(ours, theirs, None);
        }
    }
}

impl Death {
    fn of(span: Span, mut clash: Clash) -> Death {
        let is_own = |side: &Side| side.origins.iter().any(|origin| span.contains(origin.span));
        if !is_own(&clash.sides[0]) && is_own(&clash.sides[1]) {
            clash.sides.reverse();
        }
        Death { span, clash }
    }
}

/// The clash, if the value has become the one that is excluded.
fn violation(ledger: &mut Ledger, exclusion: &Undecided) -> Option<Failure> {
    let (value, excluded) = (exclusion.arguments[0], exclusion.arguments[1]);
    if ledger.constant(value) != ledger.constant(excluded) {
        return None;
    }
    let found = ledger.side(value);
    let origin = Origin { feature: ledger.feature_of(value), ..exclusion.origin.clone() };
    ledger.spoil(value);
    let text = format!("not({})", found.text);
    let sides = [Side { given: text.clone(), text, constant: None, origins: vec![origin] }, found];
    Some(Failure::Clash(Clash { path: Vec::new(), sides, is_cycle: false }))
}
