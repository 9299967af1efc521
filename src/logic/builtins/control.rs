//! What the prelude's cut, `catch/3`, `findall/3`, tabling and waiting goals rest on.

use super::Builtins;
use crate::logic::Stop;
use crate::logic::database::stored_bytes;
use crate::logic::solver::{Fallible, Solver};
use crate::logic::watches::Watches;
use crate::term::{Stored, Tag, Term, sym};
use crate::text::Exhausted;

pub const BUILTINS: Builtins = &[
    ("true", 0, |_, _| Ok(true)),
    ("!", 0, |_, _| Ok(true)),
    ("fail", 0, |_, _| Ok(false)),
    ("false", 0, |_, _| Ok(false)),
    ("halt", 0, halt),
    ("halt", 1, halt),
    ("$level", 1, |solver, args| solver.unify(args[0], Term::index(solver.level()))),
    ("$cut", 1, |solver, args| {
        solver.natural(args[0]).map(|level| solver.cut(level)).and(Ok(true))
    }),
    ("throw", 1, throw),
    ("$caught", 1, caught),
    ("$new_bag", 1, new_bag),
    ("$add_to_bag", 2, add_to_bag),
    ("$empty_bag", 3, empty_bag),
    ("$enter_table", 4, enter_table),
    ("$add_answer", 1, add_answer),
    ("$end_round", 0, |solver, _| Ok(solver.machine.tables.end_round())),
    ("$abandon_tables", 1, abandon_tables),
    ("$answer", 3, answer),
    ("$watch", 2, watch),
    ("$deciders", 3, deciders),
];

fn halt(solver: &mut Solver<'_>, _: &[Term]) -> Fallible<bool> {
    solver.machine.halted = true;
    solver.cut(0);
    Ok(false)
}

fn throw(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    if args[0].is(Tag::Variable) {
        return Err(solver.instantiation_error());
    }
    Err(Box::new(Stop::Thrown { ball: solver.heap().store(args), span: None }))
}

/// Fails if nothing has been thrown, and throws on what the catcher does not match.
fn caught(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let Some(stop) = solver.thrown.take() else { return Ok(false) };
    let Stop::Thrown { ball, .. } = &*stop else { return Err(stop) };
    let ball = solver.heap().load(ball);
    if solver.unify(args[0], ball)? { Ok(true) } else { Err(stop) }
}

fn new_bag(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let bags = &mut solver.stacks.bags;
    let index = bags.len();
    bags.push((Vec::new(), bags.last().map_or(0, |outer| outer.1)));
    solver.unify(args[0], Term::index(index))
}

/// Drops the bags that an error has left above the one that `index` names.
fn bag<'a>(solver: &'a mut Solver<'_>, index: Term) -> Option<&'a mut (Vec<Stored>, usize)> {
    solver.stacks.bags.truncate(index.payload() + 1);
    solver.stacks.bags.get_mut(index.payload())
}

fn add_to_bag(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let solution = solver.heap().store(&args[1..]);
    solver.spend_on(solution.size())?;
    let Some((solutions, bytes)) = bag(solver, args[0]) else { return Ok(false) };
    *bytes += stored_bytes(&solution) / 2;
    solutions.push(solution);
    Ok(true)
}

fn empty_bag(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let Some((solutions, _)) = bag(solver, args[0]).map(std::mem::take) else { return Ok(false) };
    solver.stacks.bags.pop();
    let heap = solver.heap();
    let items: Vec<Term> = solutions.iter().map(|solution| heap.load(solution)).collect();
    let list = heap.new_list(&items, args[2]);
    solver.unify(args[1], list)
}

impl Solver<'_> {
    /// A copy that is equal for variants, and only for them.
    pub fn variant(&mut self, term: Term) -> Fallible<Stored> {
        let machine = &mut *self.machine;
        let copy = (crate::term::Copier::default())
            .variant(&mut machine.heap, &[term], machine.limits.term_size)
            .map_err(|_| Exhausted::TermSize)?;
        self.spend_on(copy.size())?;
        Ok(copy)
    }

    pub fn watches(&mut self) -> (&mut Watches, &mut crate::term::Heap) {
        let heap = &mut self.machine.heap;
        (self.stacks.watches.get_or_insert_with(|| Watches::new(heap)), heap)
    }
}

/// `'$enter_table'(+Goal, -Table, -Depth, -MustRun)`.
fn enter_table(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let (goal, depth) = (solver.variant(args[0])?, solver.machine.tables.depth());
    let (table, must_run) = solver.machine.tables.enter(goal);
    Ok(solver.unify(args[1], Term::index(table))?
        && solver.unify(args[2], Term::index(depth))?
        && solver.unify(args[3], Term::atom(if must_run { sym::TRUE } else { sym::FALSE }))?)
}

fn add_answer(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let answer = solver.variant(args[0])?;
    solver.machine.tables.add(answer);
    Ok(true)
}

fn abandon_tables(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    solver.machine.tables.abandon(args[0].payload());
    Ok(true)
}

/// `'$answer'(+Table, +Index, -Answer)`.
fn answer(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let machine = &mut *solver.machine;
    let Some(stored) = machine.tables.answer(args[0].payload(), args[1].payload()) else {
        return Ok(false);
    };
    let answer = machine.heap.load(stored);
    solver.unify(args[2], answer)
}

/// `'$watch'(+Opens, :Goal)` calls the goal whenever one of the variables or structures is unified.
fn watch(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    for open in solver.list(args[0])? {
        let (watches, heap) = solver.watches();
        watches.watch(heap, open, args[1]);
    }
    Ok(true)
}

/// `'$deciders'(A, B, -Opens)` fails if the terms do not unify. Otherwise they cannot become
/// identical until one of `Opens` is unified.
fn deciders(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let heap = solver.heap();
    let mut opens = Vec::new();
    heap.visit_open(&args[..2], &mut rustc_hash::FxHashSet::default(), |open| opens.push(open));
    let mark = heap.snapshot();
    let unified = heap.unify(args[0], args[1]);
    let ends: Vec<Term> = opens.iter().map(|&open| heap.dereference(open)).collect();
    heap.rollback(mark);
    let changed = opens.iter().zip(&ends).find(|(open, end)| open != end);
    let deciders: Vec<Term> = (changed.into_iter())
        .flat_map(|(&open, end)| std::iter::once(open).chain(opens.contains(end).then_some(*end)))
        .collect();
    let has_structure = opens.iter().any(|open| open.is(Tag::Structure));
    Ok(unified && solver.unify_list(args[2], if has_structure { &opens } else { &deciders })?)
}
