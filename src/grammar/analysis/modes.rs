//! Decides for each category whether the chart predicts it by name, calls it with its inputs, or
//! leaves it to the solver.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::grammar::{Category, Finish, Grammar, Mode, NonterminalId, Pc, Rule, Step};
use crate::term::{Pattern, Tag, Term};

/// A call: the rule that makes it, its place there, and the category.
type Call<'a> = (&'a Rule, Pc, &'a Category);

/// Sets the modes. `effectful` are the nonterminals with a goal that has a side effect.
pub fn assign(grammar: &mut Grammar, mut effectful: Vec<NonterminalId>) {
    let count = grammar.nonterminals.len();
    let nullable = grammar.close_nullable(vec![false; count]);
    let mut first_calls: Vec<Call> = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| !rule.is_entry) {
        grammar.next_steps(rule.start, &nullable, |pc| {
            if let Step::Call(category) = grammar.step(pc) {
                first_calls.push((rule, pc, category));
            }
        });
    }
    let left_cycles = cycles(count, &first_calls);
    let recursive_calls: Vec<Call> =
        first_calls.into_iter().filter(|call| in_cycle(&left_cycles, call)).collect();
    let mut left_recursive = vec![false; count];
    recursive_calls.iter().for_each(|(rule, ..)| left_recursive[rule.head.index()] = true);
    let callers = grammar.callers();
    let reaching = upward(
        &callers,
        grammar.nonterminal_ids().filter(|id| left_recursive[id.index()]).collect(),
        |_| true,
    );

    // Effects must happen in Prolog's order, and a pushed-back variable links what is around it.
    effectful.extend(
        grammar.rules.iter().filter(|rule| pushes_variable(grammar, rule)).map(|rule| rule.head),
    );
    let reaching_effects = upward(&callers, effectful.clone(), |_| true);
    effectful.retain(|id| !left_recursive[id.index()]);
    let ordered = upward(&callers, effectful, |id| !left_recursive[id.index()]);
    let mode = |id: NonterminalId| {
        let nonterminal = grammar.nonterminal(id);
        let procedural = ordered[id.index()]
            || nonterminal.has_clauses
            || nonterminal.rules.iter().any(|&rule| grammar.rule(rule).is_procedural);
        if procedural { Mode::Procedural } else { Mode::ByName }
    };
    let mut modes: Vec<Mode> = grammar.nonterminal_ids().map(mode).collect();

    let unary: Vec<Call> = recursive_calls
        .iter()
        .copied()
        .filter(|&(rule, pc, _)| grammar.can_end_from(rule, pc + 1, &nullable))
        .collect();
    let unary_cycles = cycles(count, &unary);
    for call in unary.iter().filter(|call| in_cycle(&unary_cycles, call) && can_grow(grammar, call))
    {
        modes[call.0.head.index()] = modes[call.0.head.index()].max(Mode::WithInputs);
    }
    let mut todo: Vec<&Rule> = grammar.rules.iter().filter(|rule| !rule.slots.is_empty()).collect();
    while let Some(rule) = todo.pop() {
        let head = rule.head.index();
        if modes[head] == Mode::ByName && needs_inputs(grammar, rule, &modes, left_recursive[head])
        {
            modes[head] = Mode::WithInputs;
            todo.extend(&callers[head]);
        }
    }
    let growing = recursive_calls
        .iter()
        .filter(|(_, _, category)| modes[category.nonterminal.index()] == Mode::WithInputs);
    let withheld: Vec<(Pc, usize)> =
        growing.flat_map(|call| growing_arguments(grammar, call)).collect();
    let commits = |id: &NonterminalId| {
        grammar.nonterminal(*id).may_commit || modes[id.index()] == Mode::Procedural
    };
    let committing =
        upward(&callers, grammar.nonterminal_ids().filter(commits).collect(), |_| true);
    grammar.withheld_arguments = withheld.into_iter().collect();
    for (index, nonterminal) in grammar.nonterminals.iter_mut().enumerate() {
        nonterminal.mode = modes[index];
        nonterminal.is_left_recursive = left_recursive[index];
        nonterminal.reaches_left_recursion = reaching[index];
        nonterminal.reaches_effects = reaching_effects[index];
        nonterminal.may_commit = committing[index];
    }
}

/// For each nonterminal, its strongly connected component in the graph of these calls.
fn cycles(count: usize, calls: &[Call]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, calls.len());
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(
        calls.iter().map(|(rule, _, category)| (rule.head.0, category.nonterminal.0)),
    );
    let mut component = vec![0; count];
    for (index, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member: NodeIndex| component[member.index()] = index);
    }
    component
}

fn in_cycle(cycles: &[usize], (rule, _, category): &Call) -> bool {
    cycles[rule.head.index()] == cycles[category.nonterminal.index()]
}

/// Marks `todo`, and whatever calls something marked and `passes`.
fn upward(
    callers: &[Vec<&Rule>],
    mut todo: Vec<NonterminalId>,
    passes: impl Fn(NonterminalId) -> bool,
) -> Vec<bool> {
    let mut marked = vec![false; callers.len()];
    while let Some(id) = todo.pop() {
        if !std::mem::replace(&mut marked[id.index()], true) {
            todo.extend(
                callers[id.index()].iter().map(|rule| rule.head).filter(|&head| passes(head)),
            );
        }
    }
    marked
}

fn finish<'a>(grammar: &'a Grammar, rule: &Rule) -> Option<&'a Finish> {
    match grammar.step(rule.end - 1) {
        Step::Finish(finish) => Some(finish),
        _ => None,
    }
}

/// Whether a rule pushes back a word with a variable that it has not read from the input.
fn pushes_variable(grammar: &Grammar, rule: &Rule) -> bool {
    let is_read = |slot| {
        grammar.steps(rule).any(
            |(_, step)| matches!(step, Step::Word(word) if word.slots().any(|read| read == slot)),
        )
    };
    finish(grammar, rule).is_some_and(|finish| {
        finish.pending_words().flat_map(Pattern::slots).any(|slot| !is_read(slot))
    })
}

/// How deep each occurrence of a variable lies in some arguments.
fn depths(arguments: &[Pattern]) -> Vec<(usize, usize)> {
    let mut found = Vec::new();
    for pattern in arguments {
        let mut todo: Vec<(Term, usize)> = vec![(pattern.root(), 0)];
        while let Some((part, depth)) = todo.pop() {
            found.extend(part.is(Tag::Slot).then(|| (part.payload(), depth)));
            let values = pattern.features(part).iter().map(|pair| &pair[1]);
            todo.extend(
                pattern.arguments(part).iter().chain(values).map(|&inner| (inner, depth + 1)),
            );
        }
    }
    found
}

/// Whether some variable lies deeper in `outer` than it does in `inner`.
fn is_deeper(outer: &[Pattern], inner: &[Pattern]) -> bool {
    let inner = depths(inner);
    depths(outer).into_iter().any(|(slot, depth)| {
        inner.iter().any(|&(other, shallower)| other == slot && shallower < depth)
    })
}

/// Whether the mother's arguments can be larger than those of a daughter over the same words.
fn can_grow(grammar: &Grammar, &(rule, _, daughter): &Call) -> bool {
    let computes =
        grammar.steps(rule).any(|(_, step)| matches!(step, Step::Unify(_) | Step::Goal(_)));
    finish(grammar, rule).is_some_and(|finish| {
        !finish.head.arguments.is_empty()
            && (computes || is_deeper(&finish.head.arguments, &daughter.arguments))
    })
}

/// The arguments of a left-recursive call that would be larger at each turn, with no goal to stop
/// that. They are not passed down, only unified with the answers.
fn growing_arguments(grammar: &Grammar, &(rule, pc, daughter): &Call) -> Vec<(Pc, usize)> {
    let guarded = (rule.start..pc).any(|pc| matches!(grammar.step(pc), Step::Goal(_)));
    let Some(finish) = finish(grammar, rule).filter(|_| !guarded) else { return Vec::new() };
    let arguments = daughter.arguments.iter().chain(&daughter.features).enumerate();
    let mother: Vec<Pattern> =
        finish.head.arguments.iter().chain(&finish.head.features).cloned().collect();
    arguments
        .filter(|(_, argument)| is_deeper(std::slice::from_ref(argument), &mother))
        .map(|(index, _)| (pc, index))
        .collect()
}

/// Whether what the caller passes can reach something that looks at it.
fn needs_inputs(grammar: &Grammar, rule: &Rule, modes: &[Mode], is_left_recursive: bool) -> bool {
    let Some(finish) = finish(grammar, rule) else { return false };
    let mut passed: FxHashSet<usize> = finish.head.slots().collect();
    let branches = grammar.steps(rule).any(|(_, step)| matches!(step, Step::Fork(_)));
    // A head that the call might not match also keeps its goals, and their errors, from running.
    let selects = !is_left_recursive
        && finish.head.arguments.iter().any(|argument| !argument.root().is(Tag::Slot));
    let mut ground = FxHashSet::default();
    for (_, step) in grammar.steps(rule) {
        let mut slots = smallvec::SmallVec::<[usize; 32]>::new();
        step.visit_slots(|slot| slots.extend((!ground.contains(&slot)).then_some(slot)));
        let sees_input = slots.iter().any(|slot| passed.contains(slot));
        match step {
            Step::Word(_) | Step::Unknown(_) if !branches => ground.extend(slots.drain(..)),
            Step::Goal(goal) if selects && !goal.mode_sensitive_slots.is_empty() => return true,
            Step::Goal(goal)
                if goal
                    .mode_sensitive_slots
                    .iter()
                    .any(|slot| passed.contains(slot) && !ground.contains(slot)) =>
            {
                return true;
            }
            // Within one goal, an earlier part may pass an input on to a later one.
            Step::Goal(goal)
                if sees_input
                    && !goal.mode_sensitive_slots.is_empty()
                    && has_several_parts(&goal.term) =>
            {
                return true;
            }
            Step::Call(category)
                if sees_input && modes[category.nonterminal.index()] != Mode::ByName =>
            {
                return true;
            }
            Step::Weight(_)
                if sees_input
                    && !grammar
                        .steps(rule)
                        .any(|(_, step)| matches!(step, Step::Goal(_) | Step::Call(_))) =>
            {
                return true;
            }
            _ => {}
        }
        if sees_input {
            passed.extend(slots);
        }
    }
    false
}

/// A goal is compiled as `true, First, ...`. Tells whether a part before the last has a variable
/// in common with another part, through which an input could reach that one.
fn has_several_parts(goal: &Pattern) -> bool {
    let (mut rest, mut parts) = (goal.root(), Vec::new());
    while let &[part, next] = goal.arguments(rest)
        && goal.functor(rest).name() == crate::term::sym::COMMA
    {
        parts.push(part);
        rest = next;
    }
    parts.into_iter().any(|part| goal.slots_in(part).collect::<FxHashSet<_>>().len() > 1)
}
