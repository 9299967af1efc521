//! What the text of a goal says that it does, without a look at the predicates that it calls.
//!
//! Each predicate of the user's has one [`Summary`] for all its bodies. These are the edges of the
//! call graph that `analysis.rs` works on.

use rustc_hash::FxHashSet;

use crate::logic::goals::walk;
use crate::syntax::{Kind, Node};
use crate::term::{Term, sym};

/// What some goals do themselves. Predicates are given by their functors.
#[derive(Clone, Default)]
pub struct Summary {
    /// The predicates that they call.
    pub calls: FxHashSet<Term>,
    /// Whether they call a goal that is only known at run time.
    pub calls_unknown: bool,
    /// The predicates whose clauses they assert or retract.
    pub changes: FxHashSet<Term>,
    /// Whether they change a predicate that is only known at run time.
    pub changes_unknown: bool,
    /// Whether their arithmetic draws a random number.
    pub draws_random: bool,
}

impl Summary {
    pub fn of(goal: &Node) -> Summary {
        let mut summary = Summary::default();
        summary.add(goal);
        summary
    }

    pub fn add(&mut self, goal: &Node) {
        walk(goal, 0, &mut |call, added| self.add_call(call, added));
    }

    /// Notes one call, which is made with `added` more arguments than it is written with.
    fn add_call(&mut self, call: &Node, added: usize) {
        let Some((name, arguments)) = call.callable() else {
            self.calls_unknown |= matches!(call.kind, Kind::Variable(_) | Kind::Path(..));
            return;
        };

        // `format(atom(A), ...)` writes nothing. It counts as `is/2` does: not logical, but free
        // of side effects.
        if let ("format", [sink, _, _]) = (name.name(), arguments)
            && matches!(sink.kind, Kind::Compound(..))
        {
            self.calls.insert(Term::functor(sym::IS, 2));
            return;
        }

        self.calls.insert(Term::functor(name, arguments.len() + added));
        match name.name() {
            "assert" | "asserta" | "assertz" | "retract" | "retractall" | "abolish" => {
                if let Some(changed) = arguments.first().and_then(changed_predicate) {
                    self.changes.insert(changed);
                } else {
                    self.changes_unknown = true;
                }
            }
            "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => call.walk(&mut |node| {
                let function = node.callable().map(|(name, _)| name.name());
                self.draws_random |=
                    matches!(function, Some("random" | "random_float" | "cputime" | "realtime"));
            }),
            _ => {}
        }
    }
}

/// The functor of the predicate that asserting or retracting `clause` changes, if the text says.
fn changed_predicate(clause: &Node) -> Option<Term> {
    match clause.callable()? {
        (sym::NECK, [inner, _]) | (sym::MODULE, [_, inner]) => changed_predicate(inner),
        (sym::SLASH, [_, _]) => None,
        (name, arguments) => Some(Term::functor(name, arguments.len())),
    }
}
