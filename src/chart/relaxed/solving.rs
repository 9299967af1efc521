//! What the relaxed parser leaves to the solver: goals, and categories that run in Prolog's order.
//!
//! A goal here may meet a value that has been forgotten, and then raise an error or never end. So
//! each goal gets only a few solutions and inferences, and nothing that it does stops the search.

use std::ops::ControlFlow;

use super::catalogue::Call;
use super::context::{Context, GaveUp};
use super::derivation::FailedGoal;
use crate::chart::workspace::TokenId;
use crate::disjunction::{Checker, Constraints};
use crate::grammar::RecordedCall;
use crate::logic::Stop;
use crate::term::{Heap, Stored, Term, sym};

/// The most solutions of one goal, and the most ways of deciding the disjunctions that it sees.
const MAX_SOLUTIONS: usize = 300;
/// The work of a goal that ends, besides its inferences.
const GOAL_WORK: u64 = 100;
/// The work of a goal that reaches a limit.
pub const ENDLESS_WORK: u64 = 1_000_000;

/// How a run of the solver came to an end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// It gave all the solutions that were wanted.
    Normal,
    /// It raised an error or reached a limit, so there may be solutions that it did not give.
    Broken,
}

/// Calls `keep` for each of the first solutions of a goal, with the goals that still wait.
pub fn solve(
    context: &mut Context,
    goal: Term,
    keep: &mut dyn FnMut(&mut Heap, &[Term]),
) -> Result<Ending, GaveUp> {
    let workspace = &mut context.workspace;
    let snapshot = workspace.machine.heap.snapshot();
    workspace.machine.begin();
    let mut count = 0;
    let program = workspace.grammar.parsing_program();
    let host = &*workspace.host;
    let result = workspace.machine.solve_with_residue(program, host, goal, &mut |heap, residue| {
        keep(heap, residue);
        count += 1;
        if count < MAX_SOLUTIONS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    workspace.machine.heap.rollback(snapshot);
    workspace.machine.output.clear();

    let work = match result {
        Err(Stop::Exhausted { .. }) => ENDLESS_WORK,
        _ => GOAL_WORK + workspace.machine.inferences(),
    };
    context.spend(work)?;
    Ok(if result.is_ok() { Ending::Normal } else { Ending::Broken })
}

/// One way of deciding the disjunctions that a goal can see, kept off the heap.
pub struct StoredCase {
    /// The kept terms, the disjunctions that are left, and the goal.
    roots: Stored,
    kept_count: usize,
}

/// A [`StoredCase`] on the heap.
pub struct Case {
    /// The terms that the caller of `cases` wanted kept, as this case has them.
    pub kept: Vec<Term>,
    /// The disjunctions that are still open, as one term.
    pub open: Term,
    pub goal: Term,
}

impl StoredCase {
    pub fn load(&self, heap: &mut Heap) -> Case {
        let (kept, rest) =
            heap.load_roots(&self.roots, self.kept_count + 2).split_at(self.kept_count);
        Case { kept: kept.to_vec(), open: rest[0], goal: rest[1] }
    }
}

/// Each way of deciding what a goal can see. `None` if the question is too hard.
pub fn cases(
    context: &mut Context,
    constraints: &Constraints,
    kept: &[Term],
    goal: Term,
) -> Option<Vec<StoredCase>> {
    let mut cases = Vec::new();
    let mut keep_case = |heap: &mut Heap, rest: &Constraints| {
        // The real parser tells a goal what its values cannot be. The goal is also tried without
        // that, since an excluded value is a near miss.
        let guarded = rest.waiting_on(heap, &[goal]).as_goal_before(heap, goal);
        let open = rest.to_term(heap);
        let mut add = |goal| {
            let roots = heap.store_here(&[kept, &[open, goal]].concat());
            cases.push(StoredCase { roots, kept_count: kept.len() });
        };
        add(goal);
        if guarded != goal {
            add(guarded);
        }
        cases.len() < MAX_SOLUTIONS
    };
    let mut budget = context.workspace.budget.clone();
    let mut checker = Checker::new(&context.grammar.disjunctions, &[], &mut budget);
    checker
        .split(&mut context.workspace.machine.heap, constraints, &[goal], &mut keep_case)
        .ok()?;
    Some(cases)
}

/// Narrows a conjunction that has no solution down to the first goal that the solver does not get
/// past, as that was first called. For `a(X), b(X), c(X)` it runs `a(X)`, and then `a(X), b(X)`.
pub fn failing_conjunct(context: &mut Context, conjunction: &Stored) -> Result<FailedGoal, GaveUp> {
    context.workspace.reset_heap();
    let heap = context.heap();
    let mut rest = heap.load(conjunction);
    let mut goals = Vec::new();
    while let Some([first, next]) = heap.destructure(rest, sym::COMMA) {
        if first != Term::atom(sym::TRUE) {
            goals.push(first);
        }
        rest = next;
    }
    goals.push(rest);

    let mut failed = FailedGoal { goal: heap.store(&goals[..1]), conjunct: 0 };
    let mut before = goals[0];
    for (conjunct, &goal) in goals.iter().enumerate().skip(1) {
        let mut first_call = None;
        solve(context, before, &mut |heap, _| {
            if first_call.is_none() {
                first_call = Some(heap.store(&[goal]));
            }
        })?;
        let Some(first_call) = first_call else { break };
        failed = FailedGoal { goal: first_call, conjunct };
        before = context.heap().new_compound(sym::COMMA, &[before, goal]);
    }
    Ok(failed)
}

/// A phrase that the solver has found.
pub struct SolvedPhrase {
    pub category: Stored,
    /// The number of tokens that come after it.
    pub unread: usize,
}

/// The phrases that the solver finds for a call at the front of `tokens`.
pub fn run_procedure(
    context: &mut Context,
    call: Call,
    tokens: &[TokenId],
) -> Result<Vec<SolvedPhrase>, GaveUp> {
    context.spend(tokens.len() as u64)?;
    context.workspace.reset_heap();
    let grammar = context.grammar.clone();
    let nonterminal = grammar.nonterminal(call.nonterminal);

    let words: Vec<Term> = tokens.iter().map(|&id| context.workspace.token_value(id)).collect();
    let mut constraints = Constraints::default();
    let category = match call.inputs {
        Some(inputs) => context.instantiate_category(inputs, &mut constraints),
        None => Term::atom(nonterminal.name),
    };
    let heap = context.heap();
    let input = heap.new_list(&words, Term::NIL);
    let derivation = heap.new_variable();
    let rest = heap.new_variable();
    let goal = RecordedCall { category, derivation, input, rest }.goal(nonterminal, heap);

    let mut phrases = Vec::new();
    let mut run = |context: &mut Context, goal: Term, category: Term, rest: Term| {
        solve(context, goal, &mut |heap, _| {
            let category = heap.store(&[category]);
            let (unread, _) = heap.items(rest);
            phrases.push(SolvedPhrase { category, unread: unread.len() });
        })
    };
    // The goal as it stands may give a value that was ruled out, which is a near miss.
    run(context, goal, category, rest)?;
    if !constraints.open.is_empty() {
        for case in cases(context, &constraints, &[category, rest], goal).unwrap_or_default() {
            let case = case.load(context.heap());
            run(context, case.goal, case.kept[0], case.kept[1])?;
        }
    }
    context.spend(phrases.len() as u64 * tokens.len() as u64)?;
    Ok(phrases)
}
