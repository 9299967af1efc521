//! Why solving stopped early: an uncaught error, or a limit.
//!
//! Errors are the terms of ISO Prolog, such as `error(type_error(integer, a), Context)`, so that
//! `catch/3` can match them. Only one that nothing catches is put into words, by `messages.rs`.

use super::modules::QualifiedName;
use super::{Program, messages};
use crate::term::{Heap, Number, Stored, Symbol, Term, View, sym};
use crate::text::{Diagnostic, Exhausted, Limits, Sources, Span};

/// The result of work inside the solver. The stop is boxed to keep the inner loop's results small.
pub(super) type Fallible<T> = Result<T, Box<Stop>>;

/// The end of a search that is neither success nor failure. A `span` is that of the innermost goal
/// of the user's that was running.
#[derive(Clone, Debug)]
pub enum Stop {
    /// `throw/1` or a built-in threw the term `ball`, and nothing caught it.
    Thrown { ball: Stored, span: Option<Span> },
    /// A limit was reached. `catch/3` cannot catch this.
    Exhausted { limit: Exhausted, span: Option<Span> },
    /// A fault that is in words already. `catch/3` cannot catch this either.
    Reported(Diagnostic),
}

impl From<Exhausted> for Stop {
    fn from(limit: Exhausted) -> Stop {
        Stop::Exhausted { limit, span: None }
    }
}

impl From<Exhausted> for Box<Stop> {
    fn from(limit: Exhausted) -> Box<Stop> {
        Box::new(limit.into())
    }
}

/// Builds the predicate indicator `Name/Arity`.
pub(super) fn indicator(heap: &mut Heap, name: Symbol, arity: usize) -> Term {
    heap.new_compound(sym::SLASH, &[Term::atom(name), Term::index(arity)])
}

/// The indicator of a linked name for a goal to see: with its module, unless that is the root.
pub(super) fn written_indicator(heap: &mut Heap, linked: Symbol, arity: usize) -> Term {
    let Some(QualifiedName { module, name }) = QualifiedName::of(linked) else {
        return indicator(heap, linked, arity);
    };
    let plain = indicator(heap, name, arity);
    heap.new_compound(sym::MODULE, &[Term::atom(module), plain])
}

impl Stop {
    /// Throws `error(Kind(Words..., Culprit), Context)`. The words become atoms, and a missing
    /// context becomes a variable.
    pub(super) fn error(
        heap: &mut Heap,
        kind: &str,
        words: &[&str],
        culprit: Option<Term>,
        context: Option<Term>,
    ) -> Stop {
        let snapshot = heap.snapshot();
        let words = words.iter().map(|word| Term::atom(Symbol::new(word)));
        let arguments: Vec<Term> = words.chain(culprit).collect();
        let formal = heap.new_compound(Symbol::new(kind), &arguments);
        let context = context.unwrap_or_else(|| heap.new_variable());
        let error = heap.new_compound(sym::ERROR, &[formal, context]);
        let ball = heap.store(&[error]);
        heap.rollback(snapshot);
        Stop::Thrown { ball, span: None }
    }

    /// The error for an unbound variable where a value is needed.
    pub fn instantiation_error() -> Stop {
        Stop::error(&mut Heap::default(), "instantiation_error", &[], None, None)
    }

    /// The error for a term that is not of the `expected` type.
    pub fn type_error(heap: &mut Heap, expected: &str, culprit: Term) -> Stop {
        Stop::error(heap, "type_error", &[expected], Some(culprit), None)
    }

    /// The error for a call of a predicate that is not defined.
    pub fn unknown_predicate(name: Symbol, arity: usize) -> Stop {
        let mut heap = Heap::default();
        let culprit = written_indicator(&mut heap, name, arity);
        Stop::error(&mut heap, "existence_error", &["procedure"], Some(culprit), Some(culprit))
    }

    /// The plain functor of the predicate, if this is the error for one that is not defined.
    pub fn missing_predicate(&self) -> Option<Term> {
        let Stop::Thrown { ball, .. } = self else { return None };
        let mut heap = Heap::default();
        let ball = heap.load(ball);
        let [formal, _] = heap.destructure(ball, sym::ERROR)?;
        let [kind, culprit] = heap.destructure(formal, Symbol::new("existence_error"))?;
        let culprit = heap.destructure(culprit, sym::MODULE).map_or(culprit, |[_, inner]| inner);
        let [name, arity] = heap.destructure(culprit, sym::SLASH)?;
        match (heap.view(kind), heap.view(name), heap.view(arity)) {
            (View::Atom(kind), View::Atom(name), View::Number(Number::Integer(arity @ 0..256))) => {
                (kind.name() == "procedure").then(|| Term::functor(name, arity as usize))
            }
            _ => None,
        }
    }

    /// The error for loading a file that is not there.
    pub fn missing_file(heap: &mut Heap, name: Term) -> Stop {
        Stop::error(heap, "existence_error", &["source_sink"], Some(name), None)
    }

    /// Gives the stop a place, unless it has one.
    pub fn place_at(&mut self, place: Span) {
        if let Stop::Thrown { span, .. } | Stop::Exhausted { span, .. } = self {
            span.get_or_insert(place);
        }
    }

    /// The stop in plain words, with a label at its place.
    pub fn diagnostic(&self, program: &Program, sources: &Sources, limits: &Limits) -> Diagnostic {
        let labelled = |diagnostic: Diagnostic, span: Option<Span>, remark: &str| match span {
            Some(span) => diagnostic.label(sources.place(span), remark),
            None => diagnostic,
        };
        match self {
            Stop::Thrown { ball, span } => {
                labelled(messages::uncaught(ball, program), *span, "in this goal")
            }
            Stop::Exhausted { limit, span } => {
                labelled(limit.diagnostic(limits), *span, "while running this")
            }
            Stop::Reported(diagnostic) => diagnostic.clone(),
        }
    }
}
