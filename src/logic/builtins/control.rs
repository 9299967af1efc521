//! What the prelude's cut, `catch/3`, `findall/3` and tabling rest on.
//!
//! The control itself is written in Prolog, in `prelude/core.pl`. These helpers only give it
//! access to the solver's stacks and tables.

use super::Builtin::{Arity0, Arity1, Arity2, Arity3, Arity4};
use super::{BuiltinTable, Call};
use crate::logic::Stop;
use crate::logic::attempts::Attempts;
use crate::logic::solver::BagId;
use crate::logic::stop::Fallible;
use crate::logic::tabling::TableId;
use crate::term::{Tag, Term, sym};

pub const BUILTINS: BuiltinTable = &[
    ("true", Arity0(|_| Ok(true))),
    ("!", Arity0(|_| Ok(true))),
    ("fail", Arity0(|_| Ok(false))),
    ("false", Arity0(|_| Ok(false))),
    ("halt", Arity0(halt)),
    ("halt", Arity1(|call, _status| halt(call))),
    ("$level", Arity1(level)),
    ("$cut", Arity1(cut)),
    ("throw", Arity1(throw)),
    ("$caught", Arity1(caught)),
    ("$new_bag", Arity1(new_bag)),
    ("$add_to_bag", Arity2(add_to_bag)),
    ("$empty_bag", Arity3(empty_bag)),
    ("$enter_table", Arity4(enter_table)),
    ("$add_answer", Arity1(add_answer)),
    ("$end_round", Arity0(|call| Ok(call.machine.tables.end_round()))),
    ("$abandon_tables", Arity1(abandon_tables)),
    ("$answer", Arity3(table_answer)),
];

/// `halt/0` ends the goal, and not the process.
fn halt(call: &mut Call<'_>) -> Fallible<bool> {
    call.machine.halted = true;
    call.stacks.choices.cut_all();
    Ok(false)
}

/// `'$level'(-Level)` gives the number of choice points.
fn level(call: &mut Call<'_>, level: Term) -> Fallible<bool> {
    let count = call.stacks.choices.level();
    call.unify(level, Term::index(count))
}

/// `'$cut'(+Level)` removes the choice points above a level.
fn cut(call: &mut Call<'_>, level: Term) -> Fallible<bool> {
    let level = call.natural(level)?;
    call.stacks.choices.cut(level);
    Ok(true)
}

fn throw(call: &mut Call<'_>, ball: Term) -> Fallible<bool> {
    if ball.is(Tag::Variable) {
        return Err(call.instantiation_error());
    }
    let ball = call.heap().store(&[ball]);
    Err(Box::new(Stop::Thrown { ball, span: None }))
}

/// `'$caught'(?Catcher)` fails if nothing has been thrown, and throws on what does not match.
fn caught(call: &mut Call<'_>, catcher: Term) -> Fallible<bool> {
    let Some(stop) = call.stacks.thrown.take() else { return Ok(false) };
    let Stop::Thrown { ball, .. } = &*stop else { return Err(stop) };
    let ball = call.heap().load(ball);

    // A catcher of everything must not stand in the way when `phrase` gives an attempt up.
    if ball == Attempts::ball() && catcher != ball {
        return Err(stop);
    }
    call.machine.attempts.unwind(call.stacks.choices.level());
    if call.unify(catcher, ball)? { Ok(true) } else { Err(stop) }
}

/// `'$new_bag'(-Bag)` starts a collection of solutions.
fn new_bag(call: &mut Call<'_>, bag: Term) -> Fallible<bool> {
    let BagId(index) = call.stacks.bags.open();
    call.unify(bag, Term::index(index))
}

/// `'$add_to_bag'(+Bag, +Solution)` keeps a copy of a solution.
fn add_to_bag(call: &mut Call<'_>, bag: Term, solution: Term) -> Fallible<bool> {
    let solution = call.with_waiting(solution);
    let solution = call.heap().store(&[solution]);
    call.spend_on(solution.size())?;
    Ok(call.stacks.bags.add(BagId(bag.payload()), solution))
}

/// `'$empty_bag'(+Bag, -List, ?Tail)` ends a collection, and lists its solutions.
fn empty_bag(call: &mut Call<'_>, bag: Term, list: Term, tail: Term) -> Fallible<bool> {
    let Some(solutions) = call.stacks.bags.close(BagId(bag.payload())) else { return Ok(false) };
    let items: Vec<Term> = solutions.iter().map(|it| call.load_with_waiting(it)).collect();
    let found = call.heap().new_list(&items, tail);
    call.unify(list, found)
}

/// `'$enter_table'(+Goal, -Table, -Depth, -MustRun)` starts a tabled call.
fn enter_table(
    call: &mut Call<'_>,
    goal: Term,
    table: Term,
    depth: Term,
    must_run: Term,
) -> Fallible<bool> {
    let goal = call.variant(goal)?;
    let depth_before = call.machine.tables.depth();
    let entered = call.machine.tables.enter(goal);
    call.unify_all(&[
        (table, Term::index(entered.table.0)),
        (depth, Term::index(depth_before)),
        (must_run, Term::atom(if entered.must_run { sym::TRUE } else { sym::FALSE })),
    ])
}

/// `'$add_answer'(+Answer)` adds to the table of the newest round.
fn add_answer(call: &mut Call<'_>, answer: Term) -> Fallible<bool> {
    let answer = call.with_waiting(answer);
    let answer = call.variant(answer)?;
    call.machine.tables.add(answer);
    Ok(true)
}

/// `'$abandon_tables'(+Depth)` gives up the rounds that an error has cut short.
fn abandon_tables(call: &mut Call<'_>, depth: Term) -> Fallible<bool> {
    call.machine.tables.abandon(depth.payload());
    Ok(true)
}

/// `'$answer'(+Table, +Index, -Answer)` reads a table.
fn table_answer(call: &mut Call<'_>, table: Term, index: Term, answer: Term) -> Fallible<bool> {
    let stored = call.machine.tables.answer(TableId(table.payload()), index.payload());
    let Some(stored) = stored.cloned() else { return Ok(false) };
    let found = call.load_with_waiting(&stored);
    call.unify(answer, found)
}
