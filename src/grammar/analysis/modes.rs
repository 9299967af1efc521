//! Decides for each nonterminal how the chart finds it.
//!
//! Each gets the cheapest [`Mode`] that gives Prolog's answers.
//!
//! - It is `Procedural` if ordinary clauses define it, if one of its rules has a cut or the like,
//!   or if it can reach an effect, which has to happen in Prolog's order. A left-recursive
//!   nonterminal would not end in that order, so effects do not spread to it or past it.
//! - It is called `WithInputs` if one of its rules can look at them (see `inputs`), or if its
//!   answers could otherwise grow for ever (see `left_recursion`).
//! - Any other is predicted `ByName`.

use rustc_hash::FxHashSet;

use super::inputs::needs_inputs;
use super::left_recursion::LeftRecursion;
use crate::grammar::{Grammar, Mode, NonterminalId, Pc, Rule, Step};
use crate::term::Pattern;

/// Sets the mode of each nonterminal, and the flags that say what lies below it.
pub fn assign(grammar: &mut Grammar) {
    let Modes { modes, withheld_arguments, is_left_recursive, reach } = Modes::of(grammar);
    grammar.withheld_arguments = withheld_arguments;
    for (index, nonterminal) in grammar.nonterminals.iter_mut().enumerate() {
        nonterminal.mode = modes[index];
        nonterminal.is_left_recursive = is_left_recursive[index];
        nonterminal.reaches_left_recursion = reach.left_recursion[index];
        nonterminal.reaches_effects = reach.effects[index];
        nonterminal.may_commit = reach.commitment[index];
    }
}

/// The results of the analysis. Each vector has an element for each nonterminal.
struct Modes {
    modes: Vec<Mode>,
    is_left_recursive: Vec<bool>,
    reach: Reach,
    withheld_arguments: FxHashSet<(Pc, usize)>,
}

/// What can be met in each nonterminal or below it.
struct Reach {
    left_recursion: Vec<bool>,
    effects: Vec<bool>,
    commitment: Vec<bool>,
}

impl Modes {
    fn of(grammar: &Grammar) -> Modes {
        let callers = Callers(grammar.callers());
        let recursion = LeftRecursion::of(grammar);
        let left_recursive: Vec<_> = recursion.calls.iter().map(|call| call.rule.head).collect();
        let mut is_left_recursive = vec![false; grammar.nonterminals.len()];
        for id in &left_recursive {
            is_left_recursive[id.index()] = true;
        }

        let with_effects = grammar.rules.iter().filter(|rule| has_effect(grammar, rule));
        let with_effects: Vec<_> = with_effects.map(|rule| rule.head).collect();
        let keeps_order = callers.above(&with_effects, &|id| is_left_recursive[id.index()]);
        let mode = |id: NonterminalId| {
            let is_procedural = keeps_order[id.index()] || is_written_procedurally(grammar, id);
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
        let reach = Reach {
            left_recursion: callers.all_above(&left_recursive),
            effects: callers.all_above(&with_effects),
            commitment: callers.all_above(&committing),
        };
        let withheld_arguments = withheld_arguments(grammar, &recursion, &modes);
        Modes { modes, is_left_recursive, reach, withheld_arguments }
    }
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
/// The side effects of entries for unknown words are not counted.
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
