//! What a goal may do, found from the call graph of the user's predicates.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Program;
use super::goals::walk;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};

type Name = (Symbol, usize);

/// The library's predicates whose calls cannot be reordered or remembered. The last three leave
/// constraints that only the solver knows of.
const ORDERED: &str = "assert asserta assertz retract retractall abolish dynamic op nb_setval \
    b_setval flag gensym write writeln writeq print write_term write_canonical portray_clause \
    listing nl tab put_char format random random_between random_member \
    random_permutation halt dif freeze when";

/// What never unifies a variable with anything, and so cannot tell what the variable must not be.
const PURE_TESTS: &str = "== \\== var nonvar atom number integer atomic compound ground \
    < > =< >= =:= =\\= \\+ -> true fail false";

/// What a goal may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    /// It only unifies and calls static predicates without cuts or recursion, so it finds the
    /// same answers however instantiated its arguments are.
    pub logical: bool,
    /// It may change the database, write, draw a random number or leave a constraint.
    pub side_effects: bool,
    /// It may act on whether a unification succeeds, as `\=` and `memberchk/2` do.
    pub may_commit: bool,
}

/// What the bodies of one predicate do themselves.
#[derive(Clone, Default)]
pub(super) struct Summary {
    calls: FxHashSet<Name>,
    calls_unknown: bool,
    changes: FxHashSet<Name>,
    changes_unknown: bool,
    draws: bool,
}

impl Summary {
    pub fn add(&mut self, body: &Node) {
        walk(body, 0, &mut |goal, added| {
            let Some((name, arguments)) = goal.callable() else {
                self.calls_unknown |= matches!(goal.kind, Kind::Variable(_) | Kind::Path(..));
                return;
            };
            // Formatting into an atom writes nothing, and is as little logical as `is`.
            let to_text =
                matches!(arguments, [sink, _, _] if matches!(sink.kind, Kind::Compound(..)));
            if to_text && name.name() == "format" {
                self.calls.insert((sym::IS, 2));
                return;
            }
            self.calls.insert((name, arguments.len() + added));
            match name.name() {
                "assert" | "asserta" | "assertz" | "retract" | "retractall" | "abolish" => {
                    match arguments.first().and_then(changed_predicate) {
                        Some(changed) => drop(self.changes.insert(changed)),
                        None => self.changes_unknown = true,
                    }
                }
                "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => goal.walk(&mut |node| {
                    let name = node.callable().map(|(name, _)| name.name());
                    self.draws |= matches!(name, Some("random" | "random_float"));
                }),
                _ => {}
            }
        });
    }
}

fn changed_predicate(clause: &Node) -> Option<Name> {
    match clause.callable()? {
        (sym::NECK, [inner, _]) | (sym::MODULE, [_, inner]) => changed_predicate(inner),
        (sym::SLASH, [_, _]) => None,
        (name, arguments) => Some((name, arguments.len())),
    }
}

/// The effects of each predicate of a program.
pub struct Analysis {
    logical: FxHashSet<Name>,
    /// Those of them that are control constructs or the user's, unless one calls the library.
    own_logic: FxHashSet<Name>,
    ordered: FxHashSet<Name>,
    /// Whether a goal that is only known at run time may reach a side effect of the user's.
    unknown_is_ordered: bool,
}

impl Program {
    pub fn analyse(&self) -> Analysis {
        let summaries: Vec<(Name, &Summary, bool)> = self.summaries().collect();
        let mut callers: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (index, (_, summary, _)) in summaries.iter().enumerate() {
            summary.calls.iter().for_each(|&name| callers.entry(name).or_default().push(index));
        }
        let callers = |name: Name| callers.get(&name).into_iter().flatten().copied();

        // A predicate is logical once all that it calls is, so one that recurses never is.
        let changed: FxHashSet<Name> =
            summaries.iter().flat_map(|(_, each, _)| each.changes.iter().copied()).collect();
        let any_changed = summaries.iter().any(|(_, summary, _)| summary.changes_unknown);
        let mut waiting: Vec<usize> = (summaries.iter())
            .map(|&(name, summary, dynamic)| {
                let changes = dynamic && (any_changed || changed.contains(&name));
                summary.calls.len() + usize::from(changes || summary.calls_unknown)
            })
            .collect();
        let mut todo = vec![
            (sym::UNIFY, 2),
            (sym::WEIGHT, 2),
            (sym::TRUE, 0),
            (sym::FAIL, 0),
            (sym::FALSE, 0),
        ];
        todo.retain(|&(name, arity)| !self.user_defines(name, arity));
        let control: FxHashSet<Name> = todo.iter().copied().collect();
        todo.extend(
            summaries.iter().zip(&waiting).filter(|each| *each.1 == 0).map(|each| each.0.0),
        );
        let mut logical = FxHashSet::default();
        while let Some(name) = todo.pop() {
            logical.insert(name);
            for caller in callers(name) {
                waiting[caller] -= 1;
                todo.extend((waiting[caller] == 0).then_some(summaries[caller].0));
            }
        }

        let is_own = |name: &&Name| self.user_defines(name.0, name.1);
        let own: FxHashSet<Name> = logical.iter().filter(is_own).chain(&control).copied().collect();
        let calls_library = summaries
            .iter()
            .any(|(name, each, _)| own.contains(name) && !each.calls.is_subset(&own));
        let own_logic = if calls_library { control } else { own };

        let names: FxHashSet<Symbol> = ORDERED.split_whitespace().map(Symbol::new).collect();
        let in_library = |&(name, arity): &Name| !self.user_defines(name, arity);
        todo.extend(self.predicates().filter(|name| names.contains(&name.0)).filter(in_library));
        todo.extend(summaries.iter().filter(|each| each.1.draws).map(|each| each.0));
        let unknown_is_ordered = todo.iter().any(|&name| callers(name).next().is_some());
        let unknown = summaries.iter().filter(|each| unknown_is_ordered && each.1.calls_unknown);
        todo.extend(unknown.map(|each| each.0));
        let mut ordered = FxHashSet::default();
        while let Some(name) = todo.pop() {
            if ordered.insert(name) {
                todo.extend(callers(name).map(|caller| summaries[caller].0));
            }
        }
        Analysis { logical, own_logic, ordered, unknown_is_ordered }
    }
}

impl Analysis {
    /// Whether a goal is logical, and meets no term that the user has not written.
    pub fn is_own_logic(&self, goal: &Node) -> bool {
        let mut summary = Summary::default();
        summary.add(goal);
        !summary.calls_unknown && summary.calls.is_subset(&self.own_logic)
    }

    pub fn effects(&self, goal: &Node) -> Effects {
        let mut summary = Summary::default();
        summary.add(goal);
        let logical = !summary.calls_unknown && summary.calls.is_subset(&self.logical);
        let is_test = |(name, _): &Name| PURE_TESTS.split(' ').any(|test| test == name.name());
        Effects {
            logical,
            may_commit: !logical && (summary.calls_unknown || !summary.calls.iter().all(is_test)),
            side_effects: summary.draws
                || summary.calls_unknown && self.unknown_is_ordered
                || !summary.calls.is_disjoint(&self.ordered),
        }
    }
}
