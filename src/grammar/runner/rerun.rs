//! Taking the recorded steps of a rule again, when a parse is read out.
//!
//! No goal is run a second time: its recorded solution is unified in. The steps that the chart
//! passed over take effect now, since the daughters are complete and their positions known.

use super::{ClashPolicy, Event, Outcome, Progress, Strict};
use crate::grammar::{Grammar, Pc, Step};
use crate::term::{Heap, Stored, Term, sym};

/// What a rule has that is applied again, beyond its [`Progress`].
pub struct Rerun<'a> {
    grammar: &'a Grammar,
    /// The number of words before the dot. Whoever reads a daughter moves it on.
    pub position: usize,
    /// What the rule leaves until the whole tree is built, in order: `&(Goal, Pc)` for a deferred
    /// goal, and `'$annotation'(Term, Pc)` for an annotation.
    pub later: Vec<Term>,
}

impl<'a> Rerun<'a> {
    /// For a rule whose first daughter comes after `position` words.
    #[inline]
    pub fn new(grammar: &'a Grammar, position: usize) -> Rerun<'a> {
        Rerun { grammar, position, later: Vec::new() }
    }

    /// Takes the step of an event that is not a split. `false` if it does not hold after all.
    pub fn take(&mut self, event: &Event, heap: &mut Heap, progress: &mut Progress) -> bool {
        if let Outcome::Solved { slots: solution, .. } = &event.outcome {
            return self.adopt(event.pc, solution, heap, progress);
        }
        let (name, pattern) = match self.grammar.step(event.pc) {
            Step::Deferred(goal) => (sym::DEFERRED, goal),
            Step::Annotate(annotation) => (sym::ANNOTATION, annotation),
            Step::Position(pattern) => {
                return pattern.unify(Term::index(self.position), heap, &mut progress.slots);
            }
            step => return Strict(heap).take(step, progress),
        };
        let term = pattern.build(heap, &mut progress.slots);
        self.later.push(heap.new_compound(name, &[term, Term::index(event.pc.index())]));
        true
    }

    /// Gives the variables of the goal at `pc` the values that its solution gave them.
    fn adopt(&self, pc: Pc, solution: &Stored, heap: &mut Heap, progress: &mut Progress) -> bool {
        let solved = heap.load_roots(solution, progress.slots.len()).to_vec();
        let mut slots = Vec::new();
        self.grammar.step(pc).visit_slots(|slot| slots.push(slot));
        let ours = progress.values(heap, slots.iter().copied());
        ours.into_iter().zip(slots).all(|(ours, slot)| heap.unify(ours, solved[slot]))
    }
}
