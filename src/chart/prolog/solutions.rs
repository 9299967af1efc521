//! The solutions of one call of `phrase`, which the solver fetches one by one on backtracking.
//!
//! While parses are few, all are read out at once and sorted into the order in which Prolog would
//! find them, so that `once/1` and `findall/3` give Prolog's results. Beyond that, each different
//! answer comes once, and is read out only when it is asked for.

use rustc_hash::FxHashSet;

use super::answers::{ARITY, ParseAnswers, Wanted};
use super::pool::Loan;
use crate::chart::engine::Engine;
use crate::chart::readout::{ParseQueue, PrologOrder};
use crate::forest::Derivation;
use crate::grammar::Step;
use crate::logic::{Answers, Machine, Stop};
use crate::term::{Copier, Heap, Stored};
use crate::text::SharedSort;

/// The most parses that are put into Prolog's order.
const MAX_ORDERED_PARSES: usize = 2000;

/// The solutions that a call has still to give.
pub struct Solutions {
    /// The engine that has parsed the call's input.
    loan: Loan,
    wanted: Wanted,
    /// The answers that have been read out, with the next one last.
    ready: Vec<Stored>,
    /// The parses that have not been read out, if they were too many to do that at once.
    unread: Option<Unread>,
}

struct Unread {
    queue: ParseQueue,
    /// A variant of each answer so far.
    seen: FxHashSet<Stored>,
}

impl Solutions {
    /// The solutions for the input that the lent engine has just parsed. `caller` is the machine
    /// that runs the calling goal.
    pub fn new(mut loan: Loan, wanted: Wanted, caller: &mut Machine) -> Result<Solutions, Stop> {
        let engine = loan.engine();
        let forest = engine.forest();
        let Some(root) = forest.root() else {
            return Ok(Solutions { loan, wanted, ready: Vec::new(), unread: None });
        };

        let mut queue = ParseQueue::unweighted(forest)?;
        let are_few = forest.count().to_usize().is_some_and(|count| count <= MAX_ORDERED_PARSES);
        let parses: Vec<Derivation> = if are_few {
            std::iter::from_fn(|| queue.pop(forest)).collect()
        } else if wanted == Wanted::Category && has_whole_categories(engine) {
            // All the parses of one accepted phrase give the same answer, so one of each will do.
            forest.node(root).edges.clone().map(Derivation::by_edge).collect()
        } else {
            let unread = Some(Unread { queue, seen: FxHashSet::default() });
            return Ok(Solutions { loan, wanted, ready: Vec::new(), unread });
        };

        let order = if parses.len() > 1 { PrologOrder::Wanted } else { PrologOrder::Ignored };
        let mut found = Vec::new();
        for parse in parses {
            found.push(ParseAnswers::read(engine, &queue, parse, order, wanted, caller)?);
        }
        found.shared_sort_by(|one, other| one.prolog_order.cmp(&other.prolog_order));
        let ready = found.into_iter().flat_map(|parse| parse.answers).rev().collect();
        Ok(Solutions { loan, wanted, ready, unread: None })
    }
}

impl Answers for Solutions {
    fn next(&mut self, caller: &mut Machine) -> Result<Option<Stored>, Stop> {
        let engine = self.loan.engine();
        while self.ready.is_empty()
            && let Some(Unread { queue, seen }) = &mut self.unread
            && let Some(parse) = queue.pop(engine.forest())
        {
            let order = PrologOrder::Ignored;
            let found = ParseAnswers::read(engine, queue, parse, order, self.wanted, caller)?;
            // Of two equal answers of one parse, the later is the one that is given.
            for answer in found.answers.into_iter().rev() {
                let is_new = match variant_of(&answer, caller.limits.term_size) {
                    Some(variant) => seen.insert(variant),
                    None => true,
                };
                if is_new {
                    self.ready.push(answer);
                }
            }
        }
        Ok(self.ready.pop())
    }
}

/// Whether the start category is on the chart in full, so that reading out adds nothing to it.
fn has_whole_categories(engine: &Engine) -> bool {
    let binds_late = |step: &Step| matches!(step, Step::Deferred(_) | Step::Position(_));
    !engine.workspace().restrictor.has_outputs(engine.start().nonterminal)
        && !engine.grammar().code.iter().any(|instruction| binds_late(&instruction.step))
}

/// A form of an answer that is equal for all its variants, unless the answer is too large for that.
fn variant_of(answer: &Stored, max_cells: usize) -> Option<Stored> {
    let mut heap = Heap::default();
    let roots = heap.load_roots(answer, ARITY).to_vec();
    Copier::default().variant(&mut heap, &roots, max_cells).ok()
}
