//! Variables that occur once in their statement.
//!
//! Such a variable stands for anything, so `np{num: Sg}` is seldom what was meant. A name that
//! begins with `_` may stand once, and so may any in NLTK's notation, where that is customary.

use rustc_hash::FxHashMap;

use super::survey::read_again;
use super::warnings::Warnings;
use crate::grammar::Grammar;
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, SharedSort, Span, suggest};

struct Singleton {
    name: Symbol,
    span: Span,
    /// Another variable of its statement, of which it may be a misspelling.
    near: Option<&'static str>,
}

/// Where a variable first occurs in a statement, and how often it does.
struct Occurrences {
    first: Span,
    count: usize,
}

pub fn variables(grammar: &Grammar, warnings: &mut Warnings) {
    let mut singletons = Vec::new();
    read_again(grammar, &mut |statement| singletons.append(&mut singletons_of(&statement)));

    // A start category that the caller gave has a source too, but is a term and no statement.
    if let Some(start) = &grammar.start {
        singletons.retain(|singleton| !start.span.contains(singleton.span));
    }
    warnings.add_each(&mut singletons.iter().map(|singleton| Some(warning(grammar, singleton))));
}

/// The singletons of one statement, in the order of the text.
fn singletons_of(statement: &Statement) -> Vec<Singleton> {
    let variables = count_variables(statement);
    let mut singletons = Vec::new();
    for (&name, occurrences) in &variables {
        if occurrences.count == 1 && name.name().starts_with(char::is_uppercase) {
            // `S1` and `S2` are a series, and neither is a misspelling of the other.
            let others = variables.keys().map(|other| other.name());
            let near =
                suggest(name.name(), others.filter(|other| stem(other) != stem(name.name())));
            singletons.push(Singleton { name, span: occurrences.first, near });
        }
    }
    singletons.shared_sort_by_key(|singleton| singleton.span);
    singletons
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(char::is_numeric)
}

fn count_variables(statement: &Statement) -> FxHashMap<Symbol, Occurrences> {
    let parts: Vec<&Node> = match statement {
        Statement::Rule { heads, body, .. } => heads.iter().chain([body]).collect(),
        Statement::Entry(entry) => entry.parts().collect(),
        Statement::Clause { head, body, .. } => [head].into_iter().chain(body).collect(),
        Statement::Directive { .. } => Vec::new(),
    };

    let mut variables = FxHashMap::default();
    let mut count = |node: &Node| match &node.kind {
        Kind::Variable(name) | Kind::Path(name, _) => {
            let unseen = Occurrences { first: node.span, count: 0 };
            variables.entry(*name).or_insert(unseen).count += 1;
        }
        // `@x` in a lambda term is a new name, which may stand once. So it is counted here as well.
        Kind::Compound(sym::FRESH, arguments) => {
            for name in arguments.iter().filter_map(Node::variable) {
                variables.insert(name, Occurrences { first: node.span, count: 1 });
            }
        }
        _ => {}
    };
    for part in parts {
        part.walk(&mut count);
    }
    variables
}

fn warning(grammar: &Grammar, singleton: &Singleton) -> Diagnostic {
    let name = singleton.name;
    let hint = match singleton.near {
        Some(near) => format!("did you mean `{near}`? If any value will do, write `_{name}`"),
        None => format!("write `_{name}` if any value will do, or '{name}' for a word or a name"),
    };
    Diagnostic::warning(format!("the variable `{name}` occurs only once"))
        .label(grammar.sources.place(singleton.span), "it stands for anything")
        .hint(hint)
}
