//! Uncaught errors in plain words.
//!
//! The term `error(type_error(integer, a), context(system:succ/2, _))` becomes "succ/2 expected an
//! integer but found a". A term of no known shape is shown as it is.

use super::{Program, why_missing};
use crate::semantics::Writer;
use crate::term::{Heap, Stored, Symbol, Term, View, quote_atom, sym};
use crate::text::{Diagnostic, suggest};

/// A term in a message is cut off at about this many bytes.
const SHOWN_BYTES: usize = 200;

/// The message for a term that was thrown and that nothing caught.
pub fn uncaught(ball: &Stored, program: &Program) -> Diagnostic {
    let mut heap = Heap::default();
    let ball = heap.load(ball);
    let wording = Wording { heap: &heap, program };
    wording.standard_error(ball).unwrap_or_else(|| {
        Diagnostic::error(format!("nothing caught the term {}", wording.show(ball)))
    })
}

struct Wording<'a> {
    heap: &'a Heap,
    program: &'a Program,
}

impl Wording<'_> {
    /// The message for `error(Formal, Context)`, if `Formal` is of a known kind.
    fn standard_error(&self, ball: Term) -> Option<Diagnostic> {
        let [formal, context] = self.heap.destructure(ball, sym::ERROR)?;
        let (kind, parts) = match self.heap.view(formal) {
            View::Atom(kind) => (kind.name(), &[][..]),
            View::Compound(kind, parts) => (kind.name(), parts),
            _ => return None,
        };
        let who = self.thrower(context).unwrap_or_else(|| "a goal".into());
        let first = parts.first().map(|&first| self.words(first)).unwrap_or_default();

        let message = match (kind, first.as_str(), parts) {
            ("instantiation_error", _, []) => {
                format!("{who} needs a value where it found an unbound variable")
            }
            ("type_error", "evaluable", &[_, culprit]) => {
                format!("{} is not a number or an arithmetic function", self.show(culprit))
            }
            ("type_error" | "domain_error", _, &[kind, culprit]) => {
                format!("{who} expected {} but found {}", self.expected(kind), self.show(culprit))
            }
            ("existence_error", "procedure", &[_, culprit]) => {
                let (name, arity) = self.indicator(culprit)?;
                return Some(self.unknown_predicate(name, arity));
            }
            ("existence_error", "source sink", &[_, culprit]) => {
                format!("there is no file {}", self.show(culprit))
            }
            ("existence_error", "matching rule", &[_, culprit]) => {
                format!("no rule with `=>` applies to {}", self.show(culprit))
            }
            ("existence_error", _, &[_, culprit]) => {
                format!("there is no {first} {}", self.show(culprit))
            }
            ("permission_error", action, &[_, kind, culprit]) => {
                return Some(self.not_permitted(&who, action, kind, culprit));
            }
            ("evaluation_error", "zero divisor", _) => "division by zero".into(),
            ("evaluation_error", "undefined", _) => "the arithmetic has no defined result".into(),
            ("evaluation_error", ..) => format!("{first} in arithmetic"),
            ("representation_error", ..) => format!("{who} was given a value that is no {first}"),
            ("syntax_error", ..) => format!("{who} cannot read its text: {first}"),
            ("format", ..) => format!("{who}: {first}"),
            _ => return None,
        };
        Some(Diagnostic::error(message))
    }

    /// The predicate that `context(Name/Arity, _)` names, unless it is a helper of the library's.
    fn thrower(&self, context: Term) -> Option<String> {
        let [predicate, _] = self.heap.destructure(context, Symbol::new("context"))?;
        let (name, arity) = self.indicator(predicate)?;
        if name.name().starts_with('$') { None } else { Some(format!("{name}/{arity}")) }
    }

    fn not_permitted(&self, who: &str, action: &str, kind: Term, culprit: Term) -> Diagnostic {
        let kind = self.words(kind);
        let culprit = self.show(culprit);
        let error = Diagnostic::error(format!("{who} may not {action} the {kind} {culprit}"));
        if kind == "static procedure" {
            error.hint(format!("if it is yours, declare it with `:- dynamic {culprit}.`"))
        } else {
            error
        }
    }

    fn unknown_predicate(&self, name: Symbol, arity: usize) -> Diagnostic {
        let name = name.name();
        let shown = |name: &str, arity| format!("{}/{arity}", quote_atom(name));
        let error = Diagnostic::error(format!("unknown predicate {}", shown(name, arity)));

        let mut namesakes = Vec::new();
        let mut modules = Vec::new();
        let mut of_same_arity = Vec::new();
        for (other_name, other_arity) in self.program.predicates() {
            if other_name.name() == name {
                if other_arity == arity {
                    modules.extend(
                        self.program.modules().map(|all| all.qualified_name(other_name).module),
                    );
                }
                namesakes.push(shown(name, other_arity));
            }
            if other_arity == arity {
                of_same_arity.push(other_name.name());
            }
        }

        if let [first, second, ..] = modules[..] {
            error.hint(format!(
                "several modules have their own: write `{first}:` or `{second}:` before it"
            ))
        } else if !namesakes.is_empty() {
            let namesakes = namesakes.join(", ");
            error.hint(format!("with another number of arguments there is {namesakes}"))
        } else if let Some(reason) = why_missing(name) {
            error.hint(reason)
        } else if let [_, ..] = self.program.missing_libraries() {
            let libraries = self.program.missing_libraries().join(") or library(");
            error.hint(format!("it may be from library({libraries}), which kakari does not have"))
        } else if let Some(near) = suggest(name, of_same_arity.into_iter()) {
            error.hint(format!("did you mean {}?", shown(near, arity)))
        } else {
            error
        }
    }

    /// The name and the arity in `Name/Arity` or `Module:Name/Arity`.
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

    /// The name of a type or a domain as a noun phrase, such as "an integer".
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

    /// An atom such as `not_less_than_zero` as words.
    fn words(&self, term: Term) -> String {
        match self.heap.view(term) {
            View::Atom(name) | View::String(name) => name.name().replace('_', " "),
            _ => self.show(term),
        }
    }

    fn show(&self, term: Term) -> String {
        Writer::new(self.program.operators()).max_bytes(SHOWN_BYTES).write(self.heap, term)
    }
}
