//! Waiting constraints in a ledger.
//!
//! The ledger has no rules of its own for them. It builds their terms on a heap, and asks for the
//! verdict that the parser would get.

use rustc_hash::FxHashMap;

use super::fault::{Clash, Failure, Origin, Side};
use super::ledger::{Ledger, NodeId};
use crate::disjunction::{Verdict, Waiting};
use crate::term::Heap;

/// A waiting constraint, and where it was imposed.
#[derive(Clone)]
pub struct Imposed {
    pub subject: NodeId,
    pub demand: NodeId,
    pub origin: Origin,
}

impl Imposed {
    /// Enters a constraint that lies on the ledger's heap.
    pub fn enter(ledger: &mut Ledger, waiting: Waiting, origin: &Origin) -> Imposed {
        let mut terms = waiting.terms();
        // In `dif(a, X)`, it is `X` that must not be something.
        if waiting.subject.is_constant() {
            terms.reverse();
        }
        let [subject, demand] = terms.map(|term| ledger.enter(term, origin));
        Imposed { subject, demand, origin: origin.clone() }
    }

    fn export(&self, ledger: &Ledger, heap: &mut Heap) -> Waiting {
        let mut built = FxHashMap::default();
        let subject = ledger.export(self.subject, heap, &mut built);
        let demand = ledger.export(self.demand, heap, &mut built);
        Waiting::new(heap, subject, demand)
    }

    /// The clash, if the subject has become what it must not be.
    pub fn violation(&self, ledger: &mut Ledger) -> Option<Failure> {
        let heap = &mut ledger.new_heap();
        let waiting = self.export(ledger, heap);
        if !matches!(waiting.verdict(heap), Verdict::Violated) {
            return None;
        }

        let excluded = waiting.written_demand(heap);
        let text = format!("not({})", ledger.text_of(heap, excluded));
        let origin = Origin { feature: ledger.feature_of(self.subject), ..self.origin.clone() };
        let sides = [Side::described(text, origin), ledger.side(self.subject)];
        ledger.make_error(self.subject);
        Some(Failure::Clash(Clash { path: Vec::new(), sides, is_cycle: false }))
    }

    /// Whether this can be the suspension that the relaxed parser has recorded as `woken`.
    pub fn can_be(&self, woken: &Imposed, ledger: &Ledger) -> bool {
        let heap = &mut ledger.new_heap();
        let [ours, theirs] = [self, woken].map(|it| it.export(ledger, heap).to_goal(heap));
        heap.unify(ours, theirs)
    }
}
