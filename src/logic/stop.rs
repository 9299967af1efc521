//! Why solving stopped early, and how to say so in plain words.

use super::{Program, Writer};
use crate::term::{Heap, Stored, Symbol, Term, View, quote_atom, sym};
use crate::text::{Diagnostic, Exhausted, Limits, Sources, Span, suggest};

/// A term in a message is cut off at about this many bytes.
const SHOWN_BYTES: usize = 200;

/// Predicates of other Prologs that reach outside the program.
const WITHHELD: &str = "open close see seen tell told read read_term get_char consult \
    ensure_loaded load_files shell process_create phrase_from_file read_line_to_string \
    read_line_to_codes read_file_to_string read_file_to_codes exists_file delete_file";

/// The end of a search that is neither success nor failure. A span is the innermost goal of the
/// user's that was running.
#[derive(Clone, Debug)]
pub enum Stop {
    /// A term that `throw/1` or a built-in threw, and nothing caught.
    Thrown {
        ball: Stored,
        span: Option<Span>,
    },
    /// A limit, which `catch/3` cannot catch.
    Exhausted {
        limit: Exhausted,
        span: Option<Span>,
    },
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

/// `Name/Arity`.
pub(super) fn indicator(heap: &mut Heap, name: Symbol, arity: usize) -> Term {
    heap.new_compound(sym::SLASH, &[Term::atom(name), Term::index(arity)])
}

impl Stop {
    /// Throws `error(Kind(Words..., Culprit), Context)`.
    pub(super) fn error(
        heap: &mut Heap,
        kind: &str,
        words: &[&str],
        culprit: Option<Term>,
        context: Option<Term>,
    ) -> Stop {
        let mark = heap.snapshot();
        let words = words.iter().map(|word| Term::atom(Symbol::new(word)));
        let arguments: Vec<Term> = words.chain(culprit).collect();
        let formal = heap.new_compound(Symbol::new(kind), &arguments);
        let context = context.unwrap_or_else(|| heap.new_variable());
        let ball = heap.new_compound(sym::ERROR, &[formal, context]);
        let ball = heap.store(&[ball]);
        heap.rollback(mark);
        Stop::Thrown { ball, span: None }
    }

    pub fn instantiation_error() -> Stop {
        Stop::error(&mut Heap::default(), "instantiation_error", &[], None, None)
    }

    pub fn type_error(heap: &mut Heap, expected: &str, culprit: Term) -> Stop {
        Stop::error(heap, "type_error", &[expected], Some(culprit), None)
    }

    pub fn unknown_predicate(name: Symbol, arity: usize) -> Stop {
        let mut heap = Heap::default();
        let culprit = Some(indicator(&mut heap, name, arity));
        Stop::error(&mut heap, "existence_error", &["procedure"], culprit, culprit)
    }

    /// Gives the stop a place, unless it has one.
    pub fn place_at(&mut self, place: Span) {
        if let Stop::Thrown { span, .. } | Stop::Exhausted { span, .. } = self {
            span.get_or_insert(place);
        }
    }

    pub fn diagnostic(&self, program: &Program, sources: &Sources, limits: &Limits) -> Diagnostic {
        let (diagnostic, span, remark) = match self {
            Stop::Reported(diagnostic) => return diagnostic.clone(),
            Stop::Exhausted { limit, span } => {
                (limit.diagnostic(limits), span, "while running this")
            }
            Stop::Thrown { ball, span } => {
                let mut heap = Heap::default();
                let ball = heap.load(ball);
                (Ball { heap: &heap, program }.explain(ball), span, "in this goal")
            }
        };
        match span {
            Some(span) => diagnostic.label(sources.place(*span), remark),
            None => diagnostic,
        }
    }
}

struct Ball<'a> {
    heap: &'a Heap,
    program: &'a Program,
}

impl Ball<'_> {
    fn show(&self, term: Term) -> String {
        Writer::new(self.program.operators()).max_bytes(SHOWN_BYTES).write(self.heap, term)
    }

    /// An atom such as `not_less_than_zero` as words.
    fn words(&self, term: Term) -> String {
        match self.heap.view(term) {
            View::Atom(name) | View::String(name) => name.name().replace('_', " "),
            _ => self.show(term),
        }
    }

    fn expected(&self, kind: Term) -> String {
        match self.words(kind).as_str() {
            "callable" => "a goal".into(),
            "atomic" => "an atom, a number or a string".into(),
            "compound" => "a compound term".into(),
            "not less than zero" | "nonneg" => "an integer that is not negative".into(),
            words if words.starts_with(['a', 'e', 'i', 'o', 'u']) => format!("an {words}"),
            words => format!("a {words}"),
        }
    }

    fn indicator(&self, mut term: Term) -> Option<(Symbol, usize)> {
        if let Some([_, inner]) = self.heap.destructure(term, sym::MODULE) {
            term = inner;
        }
        let [name, arity] = self.heap.destructure(term, sym::SLASH)?;
        match (self.heap.view(name), self.heap.view(arity)) {
            (View::Atom(name), View::Number(arity)) => Some((name, arity.to_f64() as usize)),
            _ => None,
        }
    }

    fn explain(&self, ball: Term) -> Diagnostic {
        let uncaught = || Diagnostic::error(format!("nothing caught the term {}", self.show(ball)));
        let Some([formal, context]) = self.heap.destructure(ball, sym::ERROR) else {
            return uncaught();
        };
        let who = (self.heap.destructure(context, Symbol::new("context")))
            .and_then(|[culprit, _]| self.indicator(culprit))
            .filter(|(name, _)| !name.name().starts_with('$'))
            .map_or("a goal".into(), |(name, arity)| format!("{name}/{arity}"));
        let (kind, parts) = match self.heap.view(formal) {
            View::Atom(kind) => (kind.name(), &[][..]),
            View::Compound(kind, parts) => (kind.name(), parts),
            _ => return uncaught(),
        };
        let first = parts.first().map(|&first| self.words(first)).unwrap_or_default();
        Diagnostic::error(match (kind, first.as_str(), parts) {
            ("instantiation_error", _, []) => {
                format!("{who} needs a value where it found an unbound variable")
            }
            ("type_error", "evaluable", &[_, culprit]) => {
                format!("{} is not a number or an arithmetic function", self.show(culprit))
            }
            ("type_error" | "domain_error", _, &[kind, culprit]) => {
                format!("{who} expected {} but found {}", self.expected(kind), self.show(culprit))
            }
            ("existence_error", "procedure", &[_, culprit]) => match self.indicator(culprit) {
                Some((name, arity)) => return self.unknown_predicate(name, arity),
                None => return uncaught(),
            },
            ("existence_error", _, &[_, culprit]) => {
                format!("there is no {first} {}", self.show(culprit))
            }
            ("permission_error", _, &[_, kind, culprit]) => {
                let (kind, culprit) = (self.words(kind), self.show(culprit));
                let error =
                    Diagnostic::error(format!("{who} may not {first} the {kind} {culprit}"));
                return match kind.as_str() {
                    "static procedure" => error
                        .hint(format!("if it is yours, declare it with `:- dynamic {culprit}.`")),
                    _ => error,
                };
            }
            ("evaluation_error", "zero divisor", _) => "division by zero".into(),
            ("evaluation_error", "undefined", _) => "the arithmetic has no defined result".into(),
            ("evaluation_error", ..) => format!("{first} in arithmetic"),
            ("representation_error", ..) => format!("{who} was given a value that is no {first}"),
            ("syntax_error", ..) => format!("{who} cannot read its text: {first}"),
            ("format", ..) => format!("{who}: {first}"),
            _ => return uncaught(),
        })
    }

    fn unknown_predicate(&self, name: Symbol, arity: usize) -> Diagnostic {
        let shown = |name: &str, arity| format!("{}/{arity}", quote_atom(name));
        let error = Diagnostic::error(format!("unknown predicate {}", shown(name.name(), arity)));
        let known = || self.program.predicates();
        let namesakes: Vec<String> = known()
            .filter(|other| other.0 == name)
            .map(|(_, arity)| shown(name.name(), arity))
            .collect();
        let same_arity = known().filter(|other| other.1 == arity).map(|other| other.0.name());
        if !namesakes.is_empty() {
            error
                .hint(format!("with another number of arguments there is {}", namesakes.join(", ")))
        } else if WITHHELD.split_whitespace().any(|withheld| withheld == name.name()) {
            error.hint("a grammar cannot read input, open files or start programs")
        } else if let Some(near) = suggest(name.name(), same_arity) {
            error.hint(format!("did you mean {}?", shown(near, arity)))
        } else {
            error
        }
    }
}
