//! What a goal may do, found from the call graph of the user's predicates.
//!
//! The grammar's compiler asks two things of each goal in a rule. If it is *logical*, the chart
//! may run it before its arguments are known. If it has *side effects*, its rule must run in
//! Prolog's order. Given
//!
//! ```text
//! noun(dog).
//! known(X) :- noun(X) ; X = cat.
//! shout(X) :- known(X), write(X).
//! ```
//!
//! `noun/1` is logical as it calls nothing, and then so is `known/1`. `shout/1` has side effects,
//! and so has everything that calls it. Both properties spread from callees to callers: the first
//! once it holds of all callees, and the second once it holds of any.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::LIBRARY;
use super::predicates::Predicates;
use super::summary::Summary;
use crate::syntax::Node;
use crate::term::{Term, sym};

/// The library's predicates that are logical.
const LOGICAL_BUILTINS: [Term; 7] = [
    Term::functor(sym::HAS_TYPE, 2),
    Term::functor(sym::DIF, 2),
    Term::functor(sym::UNIFY, 2),
    Term::functor(sym::WEIGHT, 2),
    Term::functor(sym::TRUE, 0),
    Term::functor(sym::FAIL, 0),
    Term::functor(sym::FALSE, 0),
];

/// The names of the library's predicates whose calls cannot be reordered or remembered.
#[rustfmt::skip]
const WITH_SIDE_EFFECTS: &[&str] = &[
    "assert", "asserta", "assertz", "retract", "retractall", "abolish", "dynamic", "op",
    "nb_setval", "b_setval", "setarg", "nb_setarg", "flag", "gensym",
    "write", "writeln", "writeq", "print", "write_term", "write_canonical", "portray_clause",
    "listing", "nl", "tab", "put_char", "format",
    "random", "random_between", "random_member", "random_permutation",
    "halt",
    "recorda", "recordz", "erase", "set_flag", "reset_gensym", "bb_put", "bb_b_put",
    "set_prolog_flag", "create_prolog_flag", "debug", "nodebug", "abolish_all_tables",
    "display", "put", "put_code", "writef", "ansi_format", "print_message",
    "random_select", "randseq", "randset", "maybe", "statistics", "get_time",
    // These keep their solutions in the database.
    "distinct", "findnsols",
];

/// The names of the goals that never unify a variable with anything, and so cannot tell what the
/// variable must not be.
#[rustfmt::skip]
const PURE_TESTS: &[&str] = &[
    "==", "\\==", "var", "nonvar", "atom", "number", "integer", "atomic", "compound", "ground",
    "<", ">", "=<", ">=", "=:=", "=\\=", "\\+", "->", "true", "fail", "false",
];

/// What a goal may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    /// It only unifies and calls static predicates without cuts or recursion, so it finds the
    /// same answers however instantiated its arguments are.
    pub logical: bool,
    /// It may change the database, write, or draw a random number.
    pub side_effects: bool,
    /// It may act on whether a unification succeeds, as `\=` and `memberchk/2` do.
    pub may_commit: bool,
}

/// The effects of each predicate of a program. The default is for the library alone, and is worked out
/// when it is first asked.
#[derive(Default)]
pub struct Analysis(OnceLock<Sets>);

/// The functors of the predicates with each effect.
struct Sets {
    logical: FxHashSet<Term>,
    /// The logical predicates that meet only terms which the user has written.
    own_logic: FxHashSet<Term>,
    with_side_effects: FxHashSet<Term>,
    /// Whether a goal that is only known at run time may reach a side effect of the user's.
    unknown_has_side_effects: bool,
}

impl Sets {
    fn of(predicates: &Predicates) -> Sets {
        let graph = CallGraph::new(predicates);
        let logical = graph.logical();
        let own_logic = graph.own_logic(&logical);

        let mut sources = graph.sources_of_side_effects();
        let unknown_has_side_effects = sources.iter().any(|&source| graph.is_called(source));
        if unknown_has_side_effects {
            sources.extend(graph.functors_where(|summary| summary.calls_unknown));
        }
        let with_side_effects = graph.with_all_callers(sources);
        Sets { logical, own_logic, with_side_effects, unknown_has_side_effects }
    }
}

impl Analysis {
    pub(super) fn of(predicates: &Predicates) -> Analysis {
        Analysis(Sets::of(predicates).into())
    }

    fn sets(&self) -> &Sets {
        self.0.get_or_init(|| Sets::of(&LIBRARY.predicates))
    }

    /// Whether a goal is logical, and meets no term that the user has not written.
    pub fn is_own_logic(&self, goal: &Node) -> bool {
        let summary = Summary::of(goal);
        !summary.calls_unknown && summary.calls.is_subset(&self.sets().own_logic)
    }

    pub fn effects(&self, goal: &Node) -> Effects {
        let Summary { calls, calls_unknown, draws_random, .. } = Summary::of(goal);
        let logical = !calls_unknown && calls.is_subset(&self.sets().logical);
        let only_tests = !calls_unknown
            && calls.iter().all(|functor| PURE_TESTS.contains(&functor.name().name()));
        let side_effects = draws_random
            || (calls_unknown && self.sets().unknown_has_side_effects)
            || !calls.is_disjoint(&self.sets().with_side_effects);
        Effects { logical, side_effects, may_commit: !logical && !only_tests }
    }
}

/// The user's predicates, with the callers of each predicate that they call.
struct CallGraph<'a> {
    predicates: &'a Predicates,
    nodes: Vec<UserPredicate<'a>>,
    /// For each functor, the indices in `nodes` of its callers.
    callers: FxHashMap<Term, Vec<usize>>,
}

struct UserPredicate<'a> {
    functor: Term,
    summary: &'a Summary,
    is_dynamic: bool,
}

impl<'a> CallGraph<'a> {
    fn new(predicates: &'a Predicates) -> CallGraph<'a> {
        let mut nodes = Vec::new();
        let mut callers: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
        for predicate in predicates.iter() {
            let Some(summary) = predicate.summary() else { continue };
            for &callee in &summary.calls {
                callers.entry(callee).or_default().push(nodes.len());
            }
            let is_dynamic = predicate.is_dynamic;
            nodes.push(UserPredicate { functor: predicate.functor, summary, is_dynamic });
        }
        CallGraph { predicates, nodes, callers }
    }

    fn callers_of(&self, functor: Term) -> &[usize] {
        self.callers.get(&functor).map_or(&[], Vec::as_slice)
    }

    fn is_called(&self, functor: Term) -> bool {
        !self.callers_of(functor).is_empty()
    }

    /// The user's predicates whose summaries pass a test.
    fn functors_where(&self, test: fn(&Summary) -> bool) -> Vec<Term> {
        self.nodes.iter().filter(|node| test(node.summary)).map(|node| node.functor).collect()
    }

    /// The logical built-ins that the user has not redefined.
    fn logical_builtins(&self) -> impl Iterator<Item = Term> {
        LOGICAL_BUILTINS.into_iter().filter(|&functor| !self.predicates.is_users(functor))
    }

    /// A predicate is logical once all that it calls is, so one that recurses never is.
    fn logical(&self) -> FxHashSet<Term> {
        let mut obstacles = self.count_obstacles();
        let mut todo: Vec<Term> = self.logical_builtins().collect();
        for (node, &count) in self.nodes.iter().zip(&obstacles) {
            if count == 0 {
                todo.push(node.functor);
            }
        }

        let mut logical = FxHashSet::default();
        while let Some(functor) = todo.pop() {
            logical.insert(functor);
            for &caller in self.callers_of(functor) {
                obstacles[caller] -= 1;
                if obstacles[caller] == 0 {
                    todo.push(self.nodes[caller].functor);
                }
            }
        }
        logical
    }

    /// For each node, how many things keep it from being logical: each of its callees, and one
    /// more, which never goes away, if its clauses may change or it calls an unknown goal.
    fn count_obstacles(&self) -> Vec<usize> {
        let summaries = || self.nodes.iter().map(|node| node.summary);
        let changed: FxHashSet<Term> =
            summaries().flat_map(|summary| summary.changes.iter().copied()).collect();
        let any_may_change = summaries().any(|summary| summary.changes_unknown);

        let count = |node: &UserPredicate<'_>| {
            let may_change = node.is_dynamic && (any_may_change || changed.contains(&node.functor));
            node.summary.calls.len() + usize::from(may_change || node.summary.calls_unknown)
        };
        self.nodes.iter().map(count).collect()
    }

    /// The logical built-ins and the user's logical predicates. If any of the latter calls
    /// something else, it is the built-ins alone.
    fn own_logic(&self, logical: &FxHashSet<Term>) -> FxHashSet<Term> {
        let users = logical.iter().copied().filter(|&functor| self.predicates.is_users(functor));
        let own: FxHashSet<Term> = users.chain(self.logical_builtins()).collect();
        let calls_library = |node: &UserPredicate<'_>| {
            own.contains(&node.functor) && !node.summary.calls.is_subset(&own)
        };
        if self.nodes.iter().any(calls_library) { self.logical_builtins().collect() } else { own }
    }

    /// The predicates that have side effects by themselves.
    fn sources_of_side_effects(&self) -> Vec<Term> {
        let mut sources = self.functors_where(|summary| summary.draws_random);
        for functor in self.predicates.visible() {
            if !self.predicates.is_users(functor)
                && WITH_SIDE_EFFECTS.contains(&functor.name().name())
            {
                sources.push(functor);
            }
        }
        sources
    }

    /// Some predicates, with all that call them directly or indirectly.
    fn with_all_callers(&self, mut todo: Vec<Term>) -> FxHashSet<Term> {
        let mut found = FxHashSet::default();
        while let Some(functor) = todo.pop() {
            if found.insert(functor) {
                let callers = self.callers_of(functor).iter();
                todo.extend(callers.map(|&caller| self.nodes[caller].functor));
            }
        }
        found
    }
}
