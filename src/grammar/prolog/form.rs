//! The predicates that a nonterminal becomes, and the arguments that they take.
//!
//! | form | `np//1` with features | used by |
//! |---|---|---|
//! | direct | (it cannot have any) `np(T, S0, S)` | goals, wherever it will do |
//! | extended | `'np//1'(T, F, Context, K0, K, S0, S)` | goals, otherwise |
//! | recorded | `'np//1 recorded'(T, F, Context, K0, K, S0, S)` | the chart, and `phrase` under its guidance |
//!
//! The direct form is Prolog's own translation. The extended form has room for what Prolog lacks:
//! features, a watch on left recursion in the context, and deferred goals between `K0` and `K`. The
//! recorded form lists its whole derivation there.

use crate::grammar::{Grammar, Mode, Nonterminal};
use crate::logic::modules::name_beside;
use crate::term::{Heap, Symbol, Term};

/// One of the translations of a nonterminal's rules.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Direct,
    /// What `clause/2` shows of an extended nonterminal: its direct form, which is never run.
    Shown,
    Extended,
    Recorded,
}

impl Form {
    /// The form in which goals run a nonterminal.
    pub fn plain(grammar: &Grammar, nonterminal: &Nonterminal) -> Form {
        // A table ends left recursion by itself.
        let needs_watch = is_watched(nonterminal) && !nonterminal.is_tabled;
        let needs_room =
            nonterminal.has_features || nonterminal.reaches.deferred_goals || needs_watch;
        // `phrase` must see a category that is left in the rest, in order to spell it for the user.
        let needs_phrase = nonterminal.reaches.category_pushback;
        if needs_room || needs_phrase || !owns_predicate(grammar, nonterminal) {
            Form::Extended
        } else {
            Form::Direct
        }
    }

    /// Whether the form has a context and a second difference list.
    pub fn has_room(self) -> bool {
        matches!(self, Form::Extended | Form::Recorded)
    }

    /// The name of a nonterminal's predicate in this form.
    pub fn predicate(self, nonterminal: &Nonterminal) -> Symbol {
        let suffix = match self {
            Form::Direct => return nonterminal.name,
            Form::Shown => " shown",
            Form::Extended => "",
            Form::Recorded => " recorded",
        };
        name_beside(
            nonterminal.name,
            &format!("${}//{}{suffix}", nonterminal.name, nonterminal.arity),
        )
    }

    /// What `prelude/attempts.pl` calls the form.
    pub fn name(self) -> &'static str {
        match self {
            Form::Direct | Form::Shown => "direct",
            Form::Extended => "goals",
            Form::Recorded => "derivation",
        }
    }
}

/// Whether calls of a nonterminal are watched for left recursion. One with a cut is left to Prolog's
/// order, since the chart could not help it.
pub fn is_watched(nonterminal: &Nonterminal) -> bool {
    nonterminal.is_left_recursive && nonterminal.mode != Mode::Procedural
}

/// Whether the predicate with two more arguments is the nonterminal. In a Prolog file it always is.
/// Elsewhere a category `last` leaves the library's `last/2` as it is, and a category `noun` leaves
/// the facts `noun(dog, sg)` alone.
pub fn owns_predicate(grammar: &Grammar, nonterminal: &Nonterminal) -> bool {
    let predicate = nonterminal.signature().as_predicate();
    let replaces_other = grammar.dialect.prolog
        && !nonterminal.rules.is_empty()
        && !grammar.clauses.protects(predicate.name, predicate.arity);
    nonterminal.has_clauses
        || replaces_other
        || !grammar.clauses.defines(predicate.name, predicate.arity)
}

impl Grammar {
    /// Whether `name//arity` has rules, and a goal with two more arguments calls them.
    pub fn is_called_as_predicate(&self, name: Symbol, arity: usize) -> bool {
        let nonterminal = self.find(name, arity).map(|id| self.nonterminal(id));
        nonterminal.is_some_and(|found| !found.rules.is_empty() && owns_predicate(self, found))
    }
}

/// The terms of a call of a nonterminal's recorded form, as the chart makes it.
#[derive(Clone, Copy)]
pub struct RecordedCall {
    pub category: Term,
    /// The list of its `DerivationItem`s.
    pub derivation: Term,
    pub input: Term,
    /// What is left of the input.
    pub rest: Term,
}

impl RecordedCall {
    pub fn goal(self, nonterminal: &Nonterminal, heap: &mut Heap) -> Term {
        let mut arguments = heap.arguments(heap.dereference(self.category)).to_vec();
        arguments.extend([Term::NIL, self.derivation, Term::NIL, self.input, self.rest]);
        heap.new_compound(Form::Recorded.predicate(nonterminal), &arguments)
    }
}
