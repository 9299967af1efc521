//! The directive `:- features(num: [sg, pl], ...)`, which lists the values that features may have.
//!
//! With it, `n{num: plural}` is an error, rather than an entry that silently matches nothing. Only
//! constants are checked. A feature that is not listed may have any value.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::FeatureUse;
use crate::grammar::compile::fault::Fault;
use crate::grammar::feature_use::constant;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Tag, Term};
use crate::text::{Diagnostic, Sources, Span, suggest};

/// What all such directives of a grammar say together.
#[derive(Default)]
pub struct FeatureDeclarations {
    names: Vec<Symbol>,
    by_name: FxHashMap<Symbol, Declaration>,
}

/// The values of one feature, and the place where it is first declared.
struct Declaration {
    span: Span,
    values: Vec<Term>,
}

impl FeatureDeclarations {
    /// Takes one argument of the directive. A feature that is declared again gets more values.
    pub fn add(&mut self, argument: &Node) -> Result<(), Fault> {
        let span = argument.span;
        let (name, values) = name_and_values(argument).ok_or_else(|| {
            let hint = "write :- features(num: [sg, pl], per: [1, 2, 3]).";
            Fault::new(span, "this is not a feature with a list of values", hint)
        })?;

        self.names.push(name);
        let declaration =
            self.by_name.entry(name).or_insert(Declaration { span, values: Vec::new() });
        declaration.values.extend(values);
        Ok(())
    }

    /// The declared features, in the order of their declarations.
    pub fn names(&self) -> &[Symbol] {
        &self.names
    }

    /// Returns an error for each use of a value that its feature may not have. `[]` is always
    /// allowed.
    pub fn check(&self, uses: &[FeatureUse], sources: &Sources) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let mut reported = FxHashSet::default();
        for used in uses {
            let Some(declaration) = self.by_name.get(&used.name) else { continue };
            let Some(value) = used.value() else { continue };
            if value == Term::NIL || declaration.values.contains(&value) {
                continue;
            }

            // A value that entries' bodies supply is not reported again for each of those entries.
            let is_first = reported.insert((used.name, value));
            let is_supplied = used.span() == used.name_span;
            if is_first || !is_supplied {
                errors.push(declaration.refuse(used, value, sources));
            }
        }
        errors
    }
}

impl Declaration {
    fn refuse(&self, used: &FeatureUse, value: Term, sources: &Sources) -> Diagnostic {
        let value = constant_text(value);
        let allowed: Vec<String> = self.values.iter().copied().map(constant_text).collect();
        let hint = match suggest(&value, allowed.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("its values are {}", allowed.join(", ")),
        };
        Diagnostic::error(format!("`{value}` is not a value of `{}`", used.name))
            .label(sources.place(used.span()), "used here")
            .label(sources.place(self.span), "declared here")
            .hint(hint)
    }
}

/// Takes `name: [constants...]` apart.
fn name_and_values(node: &Node) -> Option<(Symbol, Vec<Term>)> {
    let (colon, [name, values]) = node.callable()? else { return None };
    match (colon.name(), &name.kind, &values.kind) {
        (":", Kind::Atom(name), Kind::List(values, None)) => {
            Some((*name, values.iter().map(constant).collect::<Option<_>>()?))
        }
        _ => None,
    }
}

fn constant_text(value: Term) -> String {
    if value.is(Tag::Atom) { value.symbol().to_string() } else { value.value().to_string() }
}
