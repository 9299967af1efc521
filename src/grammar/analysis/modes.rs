//! Decides for each nonterminal how the chart finds it.
//!
//! Each gets the cheapest [`Mode`] that gives Prolog's answers.
//!
//! - It is `Procedural` if ordinary clauses define it, if one of its rules has a cut or the like,
//!   or if it can reach an effect, which has to happen in Prolog's order. Irregular clauses
//!   count as one. A left-recursive nonterminal would not end in that order, so effects do not
//!   spread to it or past it.
//! - It is called `WithInputs` if one of its rules can look at them (see `inputs`), or if its
//!   answers could otherwise grow for ever (see `left_recursion`).
//! - Any other is predicted `ByName`.

use rustc_hash::FxHashSet;

use super::inputs::needs_inputs;
use super::left_recursion::LeftRecursion;
use crate::grammar::nonterminal::{LeftCall, Reach};
use crate::grammar::{Grammar, Mode, Nonterminal, NonterminalId, Pc, Rule, Step};
use crate::term::Pattern;

/// Sets the mode of each nonterminal, and the flags that say what lies below it.
pub fn assign(grammar: &mut Grammar) {
    let Modes { modes, withheld_arguments, left_calls, reach, may_commit, is_changeable } =
        Modes::of(grammar);
    grammar.withheld_arguments = withheld_arguments;
    for ((index, nonterminal), calls) in grammar.nonterminals.iter_mut().enumerate().zip(left_calls)
    {
        nonterminal.mode = modes[index];
        nonterminal.is_left_recursive = !calls.is_empty();
        nonterminal.has_clauses |= is_changeable[index];
        nonterminal.left_calls = calls;
        nonterminal.reaches = reach[index];
        nonterminal.may_commit = may_commit[index];
    }
}

/// The results of the analysis. Each vector has an element for each nonterminal.
struct Modes {
    modes: Vec<Mode>,
    left_calls: Vec<Vec<LeftCall>>,
    reach: Vec<Reach>,
    may_commit: Vec<bool>,
    /// Whether it is dynamic, and can be left to the solver for that reason.
    is_changeable: Vec<bool>,
    withheld_arguments: FxHashSet<(Pc, usize)>,
}

impl Modes {
    fn of(grammar: &Grammar) -> Modes {
        let callers = Callers(grammar.callers());
        let recursion = LeftRecursion::of(grammar);
        let left_calls = left_calls(grammar, &recursion);
        let is_left_recursive: Vec<bool> =
            left_calls.iter().map(|calls| !calls.is_empty()).collect();

        let mut with_effects = heads_where(grammar, |rule| has_effect(grammar, rule));
        with_effects.extend(nonterminals_where(grammar, |each| each.has_irregular_clauses));
        let keeps_order = callers.above(&with_effects, &|id| is_left_recursive[id.index()]);
        let is_dynamic =
            |id| grammar.dynamic.contains(&grammar.nonterminal(id).signature().as_predicate());
        let can_change = |id: NonterminalId| is_dynamic(id) && !is_left_recursive[id.index()];
        let is_changeable: Vec<bool> = grammar.nonterminal_ids().map(can_change).collect();
        let mode = |id: NonterminalId| {
            let is_procedural = keeps_order[id.index()]
                || is_changeable[id.index()]
                || is_written_procedurally(grammar, id);
            if is_procedural { Mode::Procedural } else { Mode::ByName }
        };
        let mut modes: Vec<Mode> = grammar.nonterminal_ids().map(mode).collect();

        for call in recursion.unary_calls.iter().filter(|call| call.can_grow_upwards(grammar)) {
            let mode = &mut modes[call.rule.head.index()];
            *mode = Mode::WithInputs.max(*mode);
        }
        spread_need_for_inputs(grammar, &callers, &is_left_recursive, &mut modes);

        let commits = |id: &NonterminalId| {
            grammar.nonterminal(*id).may_commit || modes[id.index()] == Mode::Procedural
        };
        let committing: Vec<_> = grammar.nonterminal_ids().filter(commits).collect();
        Modes {
            reach: reach(grammar, &callers, &recursion, with_effects),
            may_commit: callers.all_above(&committing),
            withheld_arguments: withheld_arguments(grammar, &recursion, &modes),
            modes,
            left_calls,
            is_changeable,
        }
    }
}

/// The left-recursive calls of each nonterminal.
fn left_calls(grammar: &Grammar, recursion: &LeftRecursion) -> Vec<Vec<LeftCall>> {
    let mut calls: Vec<Vec<LeftCall>> = grammar.nonterminal_ids().map(|_| Vec::new()).collect();
    for call in &recursion.calls {
        let growing_parts = call.arguments_growing_downwards(grammar);
        calls[call.rule.head.index()].push(LeftCall { pc: call.pc, growing_parts });
    }
    calls
}

/// What each nonterminal can reach.
fn reach(
    grammar: &Grammar,
    callers: &Callers,
    recursion: &LeftRecursion,
    mut with_effects: Vec<NonterminalId>,
) -> Vec<Reach> {
    with_effects.extend(heads_where(grammar, |rule| rule.has_side_effects));
    let is_open = |id: &NonterminalId| {
        let nonterminal = grammar.nonterminal(*id);
        nonterminal.has_clauses || grammar.dynamic.contains(&nonterminal.signature().as_predicate())
    };
    let mut with_goals: Vec<_> = grammar.nonterminal_ids().filter(is_open).collect();
    let mut deferring = Vec::new();
    for instruction in &grammar.code {
        match instruction.step {
            Step::Goal(_) => with_goals.push(grammar.rule(instruction.rule).head),
            Step::Deferred(_) | Step::Position(_) => {
                deferring.push(grammar.rule(instruction.rule).head)
            }
            _ => {}
        }
    }

    // A procedural rule may have a variable as its body, and so call any other.
    let procedural = heads_where(grammar, |rule| rule.is_procedural);
    if !deferring.is_empty() {
        deferring.extend(&procedural);
    }
    with_goals.extend(procedural);

    let left_recursive: Vec<_> = recursion.calls.iter().map(|call| call.rule.head).collect();
    let left_recursion = callers.all_above(&left_recursive);
    let effects = callers.all_above(&with_effects);
    let goals = callers.all_above(&with_goals);
    let deferred_goals = callers.all_above(&deferring);
    let pushes_category =
        |rule: &Rule| grammar.finish(rule).is_some_and(|finish| finish.categories().count() > 1);
    let category_pushback = callers.all_above(&heads_where(grammar, pushes_category));
    let tabling = callers.all_above(&nonterminals_where(grammar, |each| each.is_tabled));
    let reach_of = |index: usize| Reach {
        left_recursion: left_recursion[index],
        effects: effects[index],
        goals: goals[index],
        deferred_goals: deferred_goals[index],
        category_pushback: category_pushback[index],
        tabling: tabling[index],
    };
    (0..grammar.nonterminals.len()).map(reach_of).collect()
}

fn heads_where(grammar: &Grammar, test: impl Fn(&Rule) -> bool) -> Vec<NonterminalId> {
    grammar.rules.iter().filter(|rule| test(rule)).map(|rule| rule.head).collect()
}

fn nonterminals_where(grammar: &Grammar, test: fn(&Nonterminal) -> bool) -> Vec<NonterminalId> {
    grammar.nonterminal_ids().filter(|&id| test(grammar.nonterminal(id))).collect()
}

/// For each nonterminal, the rules that call it.
struct Callers<'a>(Vec<Vec<&'a Rule>>);

impl Callers<'_> {
    /// Marks the `sources`, and whatever calls them, directly or not.
    fn all_above(&self, sources: &[NonterminalId]) -> Vec<bool> {
        self.above(sources, &|_| false)
    }

    /// As `all_above`, but a barrier is not marked, and nothing is marked by way of it.
    fn above(
        &self,
        sources: &[NonterminalId],
        is_barrier: &dyn Fn(NonterminalId) -> bool,
    ) -> Vec<bool> {
        let mut is_marked = vec![false; self.0.len()];
        let mut todo = sources.to_vec();
        while let Some(id) = todo.pop() {
            if !is_marked[id.index()] && !is_barrier(id) {
                is_marked[id.index()] = true;
                todo.extend(self.0[id.index()].iter().map(|rule| rule.head));
            }
        }
        is_marked
    }
}

fn is_written_procedurally(grammar: &Grammar, id: NonterminalId) -> bool {
    let nonterminal = grammar.nonterminal(id);
    nonterminal.has_clauses || nonterminal.rules.iter().any(|&id| grammar.rule(id).is_procedural)
}

/// Whether a rule does something that the rules around it can notice, beyond giving its category.
/// An entry for unknown words does not count: it is solved once for each word of a sentence.
fn has_effect(grammar: &Grammar, rule: &Rule) -> bool {
    (rule.has_side_effects && !rule.is_entry) || pushes_back_variable(grammar, rule)
}

/// Whether a rule pushes back a word with a variable that it has not read from the input. Whatever
/// reads that word then shares the variable with this rule.
fn pushes_back_variable(grammar: &Grammar, rule: &Rule) -> bool {
    let Some(finish) = grammar.finish(rule) else { return false };
    let is_read = |slot| {
        grammar.steps(rule).any(|(_, step)| match step {
            Step::Word(word) => word.slots().any(|read| read == slot),
            _ => false,
        })
    };
    finish.pushback_words().flat_map(Pattern::slots).any(|slot| !is_read(slot))
}

/// Gives `WithInputs` to each nonterminal that needs its inputs. Its callers are then looked at
/// again, since they may pass it their own.
fn spread_need_for_inputs(
    grammar: &Grammar,
    callers: &Callers,
    is_left_recursive: &[bool],
    modes: &mut [Mode],
) {
    let mut todo: Vec<&Rule> = grammar.rules.iter().filter(|rule| !rule.slots.is_empty()).collect();
    while let Some(rule) = todo.pop() {
        let head = rule.head.index();
        if modes[head] == Mode::ByName && needs_inputs(grammar, rule, modes, is_left_recursive) {
            modes[head] = Mode::WithInputs;
            todo.extend(&callers.0[head]);
        }
    }
}

/// The arguments that left-recursive calls must not pass down, each with the address of its call.
fn withheld_arguments(
    grammar: &Grammar,
    recursion: &LeftRecursion,
    modes: &[Mode],
) -> FxHashSet<(Pc, usize)> {
    let mut withheld = FxHashSet::default();
    for call in &recursion.calls {
        if modes[call.daughter.nonterminal.index()] == Mode::WithInputs {
            let growing = call.arguments_growing_downwards(grammar);
            withheld.extend(growing.into_iter().map(|index| (call.pc, index)));
        }
    }
    withheld
}
