//! Decides whether a rule has to be told what its caller passes in.
//!
//! The chart would rather find a phrase without knowing who wants it, and unify afterwards. That
//! gives the same answers as long as the rule only unifies. It does not for
//! `small(N) --> {N < 3}, [x]`, whose goal would find `N` unbound.
//!
//! The test follows the variables of the head through the steps. A variable *holds an input* if it
//! is in the head or in a category that may read a gap, or if the steps so far tie it to one that
//! does. It stops mattering once a word of
//! the sentence has made it ground. The rule needs its inputs if one can reach a step that looks at
//! it.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::grammar::{Goal, Grammar, Mode, NonterminalId, Rule, RuleId, Step};
use crate::term::{Tag, sym};

/// Whether what the caller of `rule` passes in can reach something that looks at it. The two
/// slices say what is known so far of each nonterminal.
pub fn needs_inputs(
    grammar: &Grammar,
    rule: &Rule,
    modes: &[Mode],
    is_left_recursive: &[bool],
) -> bool {
    let Some(finish) = grammar.finish(rule) else { return false };
    let has_branches = grammar.has_step(rule, Step::branches);
    let can_bind_weight =
        || grammar.has_step(rule, |step| matches!(step, Step::Goal(_) | Step::Call(_)));

    // A head that the call might not match also keeps its goals, and their errors, from running.
    let head_selects = !is_left_recursive[rule.head.index()]
        && finish.head.arguments.iter().any(|argument| !argument.root().is(Tag::Slot));

    let mut inputs: FxHashSet<usize> = finish.head.slots().collect();
    let mut ground = FxHashSet::default();
    // The variables of each earlier step that no input has reached yet.
    let mut tied: Vec<SmallVec<[usize; 32]>> = Vec::new();
    // Any item of an `any_order` may come after any other, so their steps are followed repeatedly.
    let picks = grammar.steps(rule).filter(|(_, step)| matches!(step, Step::Pick(_))).count();
    for (_, step) in (0..=picks).flat_map(|_| grammar.steps(rule)) {
        let mut slots = SmallVec::<[usize; 32]>::new();
        step.visit_slots(|slot| {
            if !ground.contains(&slot) {
                slots.push(slot);
            }
        });
        // In a rule with branches, a later step may be reached without this word having been read.
        if matches!(step, Step::Word(_) | Step::Unknown(_) | Step::Match(..)) && !has_branches {
            ground.extend(slots);
            continue;
        }

        let is_input = |slot: &usize| inputs.contains(slot) && !ground.contains(slot);
        let reads_gaps = matches!(step, Step::Call(it) if grammar.may_read_gaps(it.nonterminal));
        let sees_input = reads_gaps || slots.iter().any(is_input);
        let looks_at_input = match step {
            Step::Goal(goal) if !goal.mode_sensitive_slots.is_empty() => {
                head_selects
                    || goal.mode_sensitive_slots.iter().any(is_input)
                    || (sees_input && can_pass_values_on(goal))
            }
            Step::Call(category) => {
                sees_input && modes[category.nonterminal.index()] != Mode::ByName
            }
            Step::Weight(_) => sees_input && !can_bind_weight(),
            _ => false,
        };
        if looks_at_input {
            return true;
        }
        if !sees_input {
            tied.extend(Some(slots).filter(|slots| slots.len() > 1));
            continue;
        }
        inputs.extend(slots);
        while let Some(at) = tied.iter().position(|it| it.iter().any(|slot| inputs.contains(slot)))
        {
            inputs.extend(tied.swap_remove(at));
        }
    }
    false
}

/// The nonterminals that a type-0 rule pushes back with a variable in them, and all that call these,
/// directly or not.
pub fn gap_readers(grammar: &Grammar) -> FxHashSet<NonterminalId> {
    let mut readers = FxHashSet::default();
    if !grammar.nonterminals.iter().any(|nonterminal| nonterminal.can_be_pushed_back) {
        return readers;
    }
    let finishes = grammar.rules.iter().filter_map(|rule| grammar.finish(rule));
    let pushed_back = finishes.flat_map(|finish| finish.categories().skip(1));
    let open = pushed_back.filter(|category| category.slots().next().is_some());
    let mut todo: Vec<NonterminalId> = open.map(|category| category.nonterminal).collect();

    let callers = grammar.callers();
    while let Some(id) = todo.pop() {
        let is_new = readers.insert(id);
        if is_new {
            todo.extend(callers[id.index()].iter().map(|rule| rule.head));
        }
    }
    readers
}

/// The rules that need their inputs for a goal of their own, rather than to pass them on. This does
/// not depend on any other rule.
pub fn rules_that_see_inputs(grammar: &Grammar) -> FxHashSet<RuleId> {
    let count = grammar.nonterminals.len();
    let by_name = vec![Mode::ByName; count];
    // The head of a left-recursive rule is not taken to select.
    let left_recursive = vec![true; count];

    let with_inputs = grammar.nonterminals.iter().filter(|it| it.mode == Mode::WithInputs);
    let rules = with_inputs.flat_map(|nonterminal| nonterminal.rules.iter().copied());
    rules.filter(|&id| needs_inputs(grammar, grammar.rule(id), &by_name, &left_recursive)).collect()
}

/// Whether a part of a goal other than the last has two variables, so that it may pass an input on
/// to a later part. A goal is compiled as the conjunction `true, First, Second, ...`.
fn can_pass_values_on(goal: &Goal) -> bool {
    let pattern = &goal.term;
    let mut rest = pattern.root();
    while let &[part, next] = pattern.arguments(rest)
        && pattern.functor(rest).name() == sym::COMMA
    {
        let variables: FxHashSet<usize> = pattern.slots_in(part).collect();
        if variables.len() > 1 {
            return true;
        }
        rest = next;
    }
    false
}
