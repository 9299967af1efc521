//! Waiting constraints: `dif/2`, `freeze/2`, `when/2`, and `not(...)` in a feature structure.
//!
//! Each is one term `'$exclude'(Subject, Demand)`, whoever holds it:
//!
//! | as written                | subject     | demand                | is called      |
//! |---------------------------|-------------|-----------------------|----------------|
//! | `dif(X, Y)`               | `X`         | `Y`                   | a disequality  |
//! | `case: not(nom)`          | the value   | `nom`                 | a disequality  |
//! | `agr: not({per: 3})`      | the value   | `'$like'({per: 3})`   | an exclusion   |
//! | `when(Condition, Goal)`   | `Condition` | `'$then'(Goal)`       | a suspension   |
//! | `freeze(X, Goal)`         | `nonvar(X)` | `'$then'(Goal)`       | a suspension   |
//!
//! The goal solver runs that term as a goal, and hands back those that still wait. Outside the
//! solver it lies among the open disjunctions of [`Constraints`](super::Constraints), and so goes
//! wherever they go. Both ask [`Waiting::verdict`] what has become of it.
//!
//! A disequality or an exclusion binds nothing, so a check can settle it. A suspension that is
//! ready needs the solver, and stays in the list until the runner of rules wakes it.

mod carry;
mod changes;
mod condition;
mod disequality;
mod exclusion;
mod order;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::term::{Heap, Symbol, Tag, Term, sym};
pub(super) use carry::{Purpose, carried, needs_tidying, widen_sight};
pub use changes::Changes;
use condition::Condition;
use order::Order;

/// A waiting constraint on a heap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Waiting {
    /// Both are dereferenced.
    pub subject: Term,
    demand: Term,
}

/// What a waiting constraint asks of its subject.
#[derive(Clone, Copy)]
pub enum Demand {
    /// It must not become identical to this term.
    DiffersFrom(Term),
    /// It must not come to have all that this pattern says.
    IsUnlike(Term),
    /// It is a condition, and this goal must hold once it does.
    Then(Term),
}

/// What the bindings so far make of a waiting constraint.
pub enum Verdict {
    Violated,
    /// It holds, whatever is bound later.
    Entailed,
    /// It is a suspension whose condition holds, so this goal is due.
    Ready(Term),
    /// It is undecided, and cannot be violated unless each of these unknowns is unified further.
    Waits(Needs),
}

/// Unknowns that a violation depends on.
pub type Needs = SmallVec<[Term; 4]>;

impl Waiting {
    #[inline]
    pub fn new(heap: &Heap, subject: Term, demand: Term) -> Waiting {
        Waiting { subject: heap.dereference(subject), demand: heap.dereference(demand) }
    }

    /// Reads a compound whose two arguments are a subject and a demand.
    #[inline]
    pub fn of(heap: &Heap, compound: Term) -> Waiting {
        let compound = heap.dereference(compound);
        Waiting::new(heap, heap.argument(compound, 0), heap.argument(compound, 1))
    }

    /// The goal that imposes it.
    pub fn to_goal(self, heap: &mut Heap) -> Term {
        heap.new_compound(sym::EXCLUDE, &self.terms())
    }

    /// The list of the goals that impose some constraints.
    pub fn to_list(heap: &mut Heap, all: &[Waiting]) -> Term {
        let goals: Vec<Term> = all.iter().map(|waiting| waiting.to_goal(heap)).collect();
        heap.new_list(&goals, Term::NIL)
    }

    /// The subject, and the demand as a term.
    #[inline]
    pub fn terms(self) -> [Term; 2] {
        [self.subject, self.demand]
    }

    #[inline]
    pub fn demand(self, heap: &Heap) -> Demand {
        if let Some([goal]) = heap.destructure(self.demand, sym::THEN) {
            Demand::Then(goal)
        } else if let Some([pattern]) = heap.destructure(self.demand, sym::LIKE) {
            Demand::IsUnlike(pattern)
        } else {
            Demand::DiffersFrom(self.demand)
        }
    }

    #[inline]
    pub fn is_suspension(self, heap: &Heap) -> bool {
        matches!(self.demand(heap), Demand::Then(_))
    }

    /// Whether it is a suspension whose condition holds.
    pub fn is_ready(self, heap: &mut Heap) -> bool {
        self.is_suspension(heap) && condition::holds(heap, self.subject)
    }

    /// Whether it says no more than that a variable is not a certain constant, as most do.
    #[inline]
    pub(super) fn is_simple(self) -> bool {
        self.subject.is(Tag::Variable) && self.demand.is_constant()
    }

    /// What has become of it. This binds nothing.
    #[inline]
    pub fn verdict(self, heap: &mut Heap) -> Verdict {
        if self.is_simple() {
            return Verdict::Waits(smallvec![self.subject]);
        }
        match self.demand(heap) {
            Demand::DiffersFrom(other) => disequality::verdict(heap, self.subject, other),
            // Only a disequality notices that one variable would need two values.
            Demand::IsUnlike(pattern) => match self.as_disequality(heap) {
                Some([left, right]) => disequality::verdict(heap, left, right),
                None => exclusion::verdict(heap, self.subject, pattern),
            },
            Demand::Then(goal) if condition::holds(heap, self.subject) => Verdict::Ready(goal),
            Demand::Then(_) => Verdict::Waits(Needs::new()),
        }
    }

    /// Unknowns of which one must be unified before the verdict can be a violation, or ready.
    pub fn triggers(self, heap: &mut Heap) -> Vec<Term> {
        match self.demand(heap) {
            Demand::DiffersFrom(other) => disequality::triggers(heap, self.subject, other),
            Demand::IsUnlike(_) => heap.unknowns(&self.terms()),
            Demand::Then(_) => heap.unknowns(&[self.subject]),
        }
    }

    /// The goal that a person would write for it, such as `dif(X, a)` or `freeze(X, Goal)`.
    pub fn written(self, heap: &mut Heap) -> Term {
        match self.demand(heap) {
            Demand::DiffersFrom(other) => {
                let order = Order::of(heap, &self.terms());
                let sides = disequality::simplified(heap, self.subject, other, &order);
                heap.new_compound(sym::DIF, &sides)
            }
            Demand::IsUnlike(pattern) => {
                let pattern = exclusion::written(heap, pattern);
                let negation = heap.new_compound(sym::EXCLUDE, &[pattern]);
                heap.new_compound(sym::UNIFY, &[self.subject, negation])
            }
            Demand::Then(goal) => match Condition::of(heap, self.subject) {
                Condition::Bound(variable) => {
                    heap.new_compound(Symbol::new("freeze"), &[variable, goal])
                }
                Condition::Changed(_) => goal,
                _ => heap.new_compound(Symbol::new("when"), &[self.subject, goal]),
            },
        }
    }

    /// The term, the pattern or the goal of its demand, as it was written.
    pub fn written_demand(self, heap: &mut Heap) -> Term {
        match self.demand(heap) {
            Demand::DiffersFrom(term) | Demand::Then(term) => term,
            Demand::IsUnlike(pattern) => exclusion::written(heap, pattern),
        }
    }

    /// [`Waiting::written`] for each different one of some goals that is not entailed.
    pub fn all_written(heap: &mut Heap, goals: &[Term]) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut written = Vec::new();
        for &goal in goals {
            let waiting = Waiting::of(heap, goal);
            let is_new = seen.insert(waiting);
            if is_new && !matches!(waiting.verdict(heap), Verdict::Entailed) {
                written.push(waiting.written(heap));
            }
        }
        written
    }

    /// Two terms that must differ, if that is all it says.
    fn as_disequality(self, heap: &mut Heap) -> Option<[Term; 2]> {
        match self.demand(heap) {
            Demand::DiffersFrom(other) => Some([self.subject, other]),
            Demand::IsUnlike(pattern) => exclusion::as_disequality(heap, self.subject, pattern),
            Demand::Then(_) => None,
        }
    }

    /// A variable and a value, if it says no more than that the one is `not(...)` the other.
    pub(super) fn as_excluded_value(self, heap: &mut Heap) -> Option<(Term, Term)> {
        let [variable, value] = match self.demand(heap) {
            Demand::IsUnlike(pattern) if self.subject.is(Tag::Variable) => {
                if !exclusion::stands_alone(heap, pattern) {
                    return None;
                }
                [self.subject, pattern]
            }
            _ => {
                let [left, right] = self.as_disequality(heap)?;
                let order = Order::of(heap, &self.terms());
                let sides = disequality::simplified(heap, left, right, &order);
                if !sides[1].is_constant() {
                    return None;
                }
                sides
            }
        };
        variable.is(Tag::Variable).then_some((variable, value))
    }
}

/// Whether a term is a condition that `when/2` can wait for without calling it.
pub fn is_condition(heap: &Heap, term: Term) -> bool {
    condition::is_known(heap, term)
}
