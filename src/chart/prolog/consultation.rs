//! One call of `'$chart'/5`: what the prelude asks, and the verdicts that it gets.
//!
//! `'$chart'(+Nonterminal, +Category, +Input-Rest, +how(Effort, Manner, Form, Waiting), -Verdict)`
//! parses the list `Input`. It fails if the nonterminal has no solution there. Otherwise the verdict is:
//!
//! - `follow(Guide, Way, Solutions)`: run the clauses under this guide. `Solutions` is `same` if they
//!   will be those that the clauses give by themselves, and `fewer` if repeats are left out.
//!   It is `overlapping` if an earlier verdict may have led to some of them, and `given` if the run is
//!   only to note those that the clauses have given already.
//! - `retry`: the chart could not finish with this effort.
//! - `alone`: the clauses must do without it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::guide::{Guide, Way};
use super::pool::CallPattern;
use crate::chart::arena::Id;
use crate::disjunction::Description;
use crate::grammar::{Grammar, NonterminalId, Outputs, Start};
use crate::logic::{Answers, Database, Machine, Stop};
use crate::term::{Heap, Stored, Symbol, Tag, Term, sym};

/// The number of arguments of `'$chart'`.
pub const ARITY: usize = 5;

/// How hard the chart is to try, and what becomes of an error on the way.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// The clauses have spent this many inferences, and may yet end by themselves. So the chart may
    /// take no longer, and may skip nothing that they could notice.
    Budget(u64),
    /// The clauses have come round to the same call, but may still get to a solution.
    Lenient,
    /// The clauses have got nowhere, so an error of the chart's is the call's.
    Strict,
    /// As `Strict`, and the clauses cannot be run again in another way.
    Binding,
    /// As `Binding`, but the recursion has had solutions, so its order is kept.
    Productive,
}

/// The arguments of a call that are read.
pub struct Question {
    pub nonterminal: NonterminalId,
    category: Term,
    pub input: Term,
    /// The number of words that the call is to leave, if it says so.
    pub unread: Option<usize>,
    pub effort: Effort,
    /// Whether the caller has no use for equal solutions.
    pub is_distinct: bool,
    pub wants_derivation: bool,
    /// Whether `dif/2` or the like waits on the call.
    pub has_waiting_goals: bool,
}

impl Question {
    /// Gives `None` if the arguments are not those that the prelude passes.
    pub fn of(grammar: &Grammar, heap: &Heap, arguments: &[Term]) -> Option<Question> {
        let &[nonterminal, category, lists, how, _] = arguments else { return None };
        let nonterminal = NonterminalId(heap.dereference(nonterminal).payload() as u32);
        grammar.nonterminals.get(nonterminal.index())?;
        let [input, rest] = heap.destructure(lists, sym::MINUS)?;
        let &[effort, manner, form, waiting] = heap.arguments(heap.dereference(how)) else {
            return None;
        };

        let effort = match heap.dereference(effort) {
            budget if budget.is(Tag::Integer) => Effort::Budget(budget.value().unsigned_abs()),
            name if name == atom("lenient") => Effort::Lenient,
            name if name == atom("strict") => Effort::Strict,
            name if name == atom("productive") => Effort::Productive,
            _ => Effort::Binding,
        };
        let (unread, end) = heap.items(rest);
        Some(Question {
            nonterminal,
            category: heap.dereference(category),
            input,
            unread: (end == Term::NIL).then_some(unread.len()),
            effort,
            is_distinct: heap.dereference(manner) == atom("distinct"),
            wants_derivation: heap.dereference(form) == atom("derivation"),
            has_waiting_goals: heap.dereference(waiting) != Term::NIL,
        })
    }

    /// The start category that the call asks for, and the pattern that it fits.
    pub fn start(&self, grammar: &Grammar, heap: &mut Heap) -> (Start, CallPattern) {
        let nonterminal = grammar.nonterminal(self.nonterminal);
        let snapshot = heap.snapshot();
        let mut parts = heap.arguments(self.category).to_vec();
        parts.resize_with(nonterminal.arity + 1, || heap.new_structure([]));
        let constrained = Outputs::constrained(heap, &parts, nonterminal.arity, &[]);
        let description = Description::capture(heap, &parts, &[]);
        heap.rollback(snapshot);

        let span = nonterminal.span;
        let start = Start { nonterminal: self.nonterminal, description, span, is_declared: true };
        (start, CallPattern { nonterminal: self.nonterminal, constrained })
    }
}

/// A guide that the solver is following.
pub struct OpenGuide {
    pub guide: Guide,
    /// If the guide is right only as long as the database does not change, the database.
    pub database: Option<Database>,
    /// For the hash of each solution so far, the number that the guide had in the pass that found it.
    pub finders: FxHashMap<i64, usize>,
}

/// The guides of a host by their numbers, which are never used twice. Its clones share it.
#[derive(Clone, Default)]
pub struct Guides(Arc<Mutex<GuideTable>>);

#[derive(Default)]
pub struct GuideTable {
    pub open: FxHashMap<usize, OpenGuide>,
    next_number: usize,
}

impl Guides {
    pub fn lock(&self) -> MutexGuard<'_, GuideTable> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl GuideTable {
    fn add(&mut self, guide: OpenGuide) -> usize {
        let number = self.next_number;
        self.next_number += 1;
        self.open.insert(number, guide);
        number
    }
}

/// Which derivations one run of the clauses may go through.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    All,
    WithoutCycles,
    /// As `All`, but only as far as the clauses have got by themselves.
    Given,
}

/// The `follow` verdicts of a call. Its guide stays open until the solver drops them.
pub struct Verdicts {
    guides: Guides,
    number: usize,
    unread: Option<usize>,
    passes: std::vec::IntoIter<Pass>,
    has_several_passes: bool,
}

impl Verdicts {
    /// One verdict for each pass.
    pub fn new(guides: &Guides, guide: OpenGuide, question: &Question, passes: Vec<Pass>) -> Self {
        let number = guides.lock().add(guide);
        let unread = question.unread;
        let has_several_passes = passes.len() > 1;
        let passes = passes.into_iter();
        Verdicts { guides: guides.clone(), number, unread, passes, has_several_passes }
    }
}

impl Answers for Verdicts {
    fn next(&mut self, caller: &mut Machine) -> Result<Option<Stored>, Stop> {
        let Some(pass) = self.passes.next() else { return Ok(None) };
        let mut guides = self.guides.lock();
        let Some(mut open) = guides.open.remove(&self.number) else { return Ok(None) };
        match pass {
            Pass::All | Pass::Given => open.guide.allow_cycles(),
            Pass::WithoutCycles => open.guide.leave_out_cycles(),
        }
        let way = open.guide.start(self.unread);
        let solutions = match pass {
            Pass::Given => "given",
            _ if self.has_several_passes => "overlapping",
            Pass::All if !open.guide.shares_answers => "same",
            _ => "fewer",
        };

        // Shared answers are tabled under the guide's number, so each pass gets a new one.
        self.number = guides.add(open);
        let Some(way) = way else { return Ok(None) };
        Ok(Some(answer_with_last(&mut caller.heap, ARITY, |heap| {
            let parts = [Term::index(self.number), way_term(heap, way), atom(solutions)];
            heap.new_compound(Symbol::new("follow"), &parts)
        })))
    }
}

impl Drop for Verdicts {
    fn drop(&mut self) {
        // The engine goes back to its pool only after the table has been unlocked.
        let open = self.guides.lock().open.remove(&self.number);
        drop(open);
    }
}

/// The answer of a foreign predicate that binds only the last of its arguments.
pub fn answer_with_last(
    heap: &mut Heap,
    arity: usize,
    build: impl FnOnce(&mut Heap) -> Term,
) -> Stored {
    let snapshot = heap.snapshot();
    let mut roots: Vec<Term> = (1..arity).map(|_| heap.new_variable()).collect();
    roots.push(build(heap));
    let answer = heap.store(&roots);
    heap.rollback(snapshot);
    answer
}

pub fn way_term(heap: &mut Heap, way: Way) -> Term {
    let (name, set) = match way {
        Way::Free => return atom("free"),
        Way::Within(set) => ("within", set),
        Way::Shared(set) => ("shared", set),
    };
    heap.new_compound(Symbol::new(name), &[Term::index(set.index())])
}

pub fn atom(name: &str) -> Term {
    Term::atom(Symbol::new(name))
}
