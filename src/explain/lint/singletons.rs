//! Variables that occur once in their statement. In NLTK's notation these are customary.

use rustc_hash::FxHashMap;

use super::Linter;
use crate::syntax;
use crate::syntax::{Kind, Node, Notation, Statement};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, FileId, Span, suggest};

struct Singleton {
    name: Symbol,
    span: Span,
    hint: String,
}

fn find(statement: &Statement, found: &mut Vec<Singleton>) {
    let mut places: FxHashMap<Symbol, (Span, usize)> = FxHashMap::default();
    let mut visit = |node: &Node| match &node.kind {
        Kind::Variable(name) | Kind::Path(name, _) => {
            places.entry(*name).or_insert((node.span, 0)).1 += 1
        }
        // `@x` in a lambda term is a new name, which may stand once.
        Kind::Compound(sym::FRESH, inner) => places
            .extend(inner.iter().filter_map(Node::variable).map(|name| (name, (node.span, 1)))),
        _ => {}
    };
    let parts: Vec<&Node> = match statement {
        Statement::Rule { heads, body, .. } => heads.iter().chain([body]).collect(),
        Statement::Entry(entry) => entry.parts().collect(),
        Statement::Clause { head, body, .. } => [head].into_iter().chain(body).collect(),
        Statement::Directive { .. } => return,
    };
    parts.iter().for_each(|part| part.walk(&mut visit));
    let first = found.len();
    for (&name, &(span, count)) in &places {
        if count > 1 || !name.name().starts_with(char::is_uppercase) {
            continue;
        }
        let stem = |name: &'static str| name.trim_end_matches(char::is_numeric);
        let others = places.keys().map(|other| other.name());
        let hint =
            match suggest(name.name(), others.filter(|other| stem(other) != stem(name.name()))) {
                Some(near) => {
                    format!("did you mean `{near}`? If any value will do, write `_{name}`")
                }
                None => format!(
                    "write `_{name}` if any value will do, or '{name}' for a word or a name"
                ),
            };
        found.push(Singleton { name, span, hint });
    }
    found[first..].sort_unstable_by_key(|each| each.span);
}

impl Linter<'_> {
    pub(super) fn singletons(&mut self) {
        let (grammar, mut found) = (self.grammar, Vec::new());
        let files = (0..).map(FileId).zip(grammar.sources.iter());
        for (file, source) in files.filter(|each| Some(each.0) != grammar.library) {
            if !matches!(Notation::of(source), Notation::Kakari | Notation::Prolog) {
                continue;
            }
            // A grammar does not keep its entries as they were written, so they are read again.
            let (dialect, errors) = (&mut grammar.dialect.clone(), &mut Vec::new());
            syntax::read(source, file, dialect, errors, &mut |statement, _| {
                find(&statement, &mut found)
            });
        }
        // What `--start` gave is a term, and no statement.
        found.retain(|each| {
            !grammar.start.as_ref().is_some_and(|start| start.span.contains(each.span))
        });
        self.warn(found, |this, Singleton { name, span, hint }| {
            let warning = Diagnostic::warning(format!("the variable `{name}` occurs only once"));
            Some(warning.label(this.place(span), "it stands for anything").hint(hint))
        });
    }
}
