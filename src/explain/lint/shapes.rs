//! What one rule says of its own categories, with nothing known of other rules or of goals.
//!
//! The *shape* of `s{num: N} --> np{num: M}, { M = N }, vp.` is the head `s{num: N}` and the
//! daughters `np{num: N}` and `vp`. It comes from taking the rule's steps in order without reading
//! anything.
//!
//! A rule with forks has many ways through it, and its shape has to allow them all. So its
//! equations are left out, and each of its categories gets variables of its own.

use crate::disjunction::{Checker, OpenDisjunction};
use crate::grammar::runner::{ClashPolicy, Progress, Strict};
use crate::grammar::{Category, Grammar, NonterminalId, Rule, Step};
use crate::term::{Heap, Term};
use crate::text::{Budget, Limits, Span};

/// The disjuncts that may be tried for one question, before it is given up.
const MAX_CHOICES: u64 = 10_000;

/// A category on the heap, and where it is written.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub nonterminal: NonterminalId,
    pub term: Term,
    pub span: Span,
}

/// A rule on the heap.
pub struct Shape {
    /// The mother, and then any categories that the rule pushes back. There is always a mother.
    pub heads: Vec<Occurrence>,
    /// One daughter for each step that reads a category.
    pub daughters: Vec<Occurrence>,
    pub open: Vec<OpenDisjunction>,
    /// Whether the rule has no forks, so that each daughter is read exactly once.
    pub is_straight: bool,
}

/// The place at which a rule contradicts what it has said before.
pub struct Contradiction(pub Span);

impl Shape {
    pub fn of(grammar: &Grammar, rule: &Rule, heap: &mut Heap) -> Result<Shape, Contradiction> {
        let is_straight = !grammar.has_step(rule, Step::branches);
        let mut builder =
            Builder { grammar, rule, heap, is_straight, progress: Progress::new(rule, rule.start) };
        let mut heads = Vec::new();
        let mut daughters = Vec::new();

        for (pc, step) in grammar.steps(rule) {
            builder.progress.pc = pc;
            match step {
                Step::Call(category) => daughters.push(builder.category(category)?),
                Step::Finish(finish) => {
                    for category in finish.categories() {
                        heads.push(builder.category(category)?);
                    }
                }
                Step::Entry { .. } => heads.push(builder.entry()?),
                Step::Unify(_) | Step::Constrain(_) if is_straight => builder.constrain(step)?,
                _ => {}
            }
        }
        Ok(Shape { heads, daughters, open: builder.progress.constraints.open, is_straight })
    }

    pub fn mother(&self) -> Occurrence {
        self.heads[0]
    }

    /// The disjuncts that the rest of the rule rules out.
    pub fn dead_disjuncts(&self, grammar: &Grammar, heap: &mut Heap) -> Vec<Span> {
        let mut budget = small_budget();
        let mut checker = Checker::new(&grammar.disjunctions, &[], &mut budget);
        checker.dead_disjuncts(heap, &self.open).ok().flatten().unwrap_or_default()
    }
}

/// A rule whose steps are being taken, to find its shape.
struct Builder<'a> {
    grammar: &'a Grammar,
    rule: &'a Rule,
    heap: &'a mut Heap,
    is_straight: bool,
    progress: Progress,
}

impl Builder<'_> {
    fn category(&mut self, category: &Category) -> Result<Occurrence, Contradiction> {
        if !self.is_straight {
            // Daughters of different branches must not meet in a structure that they both name.
            self.progress.restart(self.rule, self.progress.pc);
        }
        let nonterminal = self.grammar.nonterminal(category.nonterminal);
        let term = Strict(self.heap).category(category, nonterminal, &mut self.progress.slots);
        self.occurrence(category.nonterminal, term)
    }

    fn entry(&mut self) -> Result<Occurrence, Contradiction> {
        let term = Strict(self.heap).mother(self.grammar, &mut self.progress);
        self.occurrence(self.rule.head, term)
    }

    /// Takes an equation or a constraint.
    fn constrain(&mut self, step: &Step) -> Result<(), Contradiction> {
        let unifies = Strict(self.heap).take(step, &mut self.progress);
        if unifies && can_hold(self.grammar, self.heap, &self.progress.constraints.open) {
            Ok(())
        } else {
            Err(Contradiction(self.span()))
        }
    }

    /// The category of the present step, whose `term` is `None` if it could not be built.
    fn occurrence(
        &self,
        nonterminal: NonterminalId,
        term: Option<Term>,
    ) -> Result<Occurrence, Contradiction> {
        let span = self.span();
        Ok(Occurrence { nonterminal, term: term.ok_or(Contradiction(span))?, span })
    }

    fn span(&self) -> Span {
        self.grammar.instruction(self.progress.pc).span
    }
}

/// Whether some disjunctions can all hold. If that is too hard to tell, they are taken to.
pub fn can_hold(grammar: &Grammar, heap: &mut Heap, open: &[OpenDisjunction]) -> bool {
    if open.is_empty() {
        return true;
    }
    let mut budget = small_budget();
    let mut checker = Checker::new(&grammar.disjunctions, &[], &mut budget);
    checker.is_satisfiable(heap, open).unwrap_or(true)
}

fn small_budget() -> Budget {
    Budget::start(&Limits { inferences: MAX_CHOICES, ..Limits::default() })
}
