//! Tests of the readers. Whole files, with their messages, are in `tests/syntax/`.

mod fuzz;
mod meanings;
mod terms;

use std::sync::Arc;

use super::{Dialect, Entry, Kind, Node, Statement, read_statements, read_term};
use crate::term::quote_atom;
use crate::text::{Diagnostic, FileId, Source};

/// A tree without its spans, in prefix notation.
fn shape(node: &Node) -> String {
    let all = |nodes: &[Node]| nodes.iter().map(shape).collect::<Vec<_>>().join(" ");
    match &node.kind {
        Kind::Variable(name) => format!("?{name}"),
        Kind::Atom(name) => quote_atom(name.name()).into(),
        Kind::Integer(value) => value.to_string(),
        Kind::Big(value) => format!("{value}n"),
        Kind::Float(value) => format!("{value:?}"),
        Kind::String(text) => format!("{text:?}"),
        Kind::Compound(name, arguments) => format!("({name} {})", all(arguments)),
        Kind::Chain(name, operands) => format!("<{name} {}>", all(operands)),
        Kind::List(items, None) => format!("[{}]", all(items)),
        Kind::List(items, Some(tail)) => format!("[{} | {}]", all(items), shape(tail)),
        Kind::Path(root, steps) => {
            steps.iter().fold(format!("?{root}"), |path, step| format!("{path}/{}", step.name))
        }
        Kind::Structure(structure) => {
            let features = structure
                .features
                .iter()
                .map(|feature| format!("{}={}", feature.name, shape(&feature.value)));
            let parts: Vec<_> = structure.whole.iter().map(shape).chain(features).collect();
            format!("#{}{{{}}}", all(structure.name.as_slice()), parts.join(" "))
        }
    }
}

/// The terms of a statement in order, with `None` for an optional one that is missing.
fn parts(statement: &Statement) -> Vec<Option<&Node>> {
    match statement {
        Statement::Rule { heads, body, .. } => heads.iter().chain([body]).map(Some).collect(),
        Statement::Entry(Entry { word, category, weight, body, .. }) => {
            vec![Some(word), Some(category), weight.as_ref(), body.as_ref()]
        }
        Statement::Clause { head, body, .. } => vec![Some(head), body.as_ref()],
        Statement::Directive { goal, .. } => vec![Some(goal)],
    }
}

/// A statement's kind, and the shape of each of its parts.
fn statement_shape(statement: &Statement) -> String {
    let mut text = String::from(match statement {
        Statement::Rule { .. } => "rule",
        Statement::Entry(_) => "entry",
        Statement::Clause { .. } => "clause",
        Statement::Directive { .. } => "directive",
    });
    for part in parts(statement) {
        text += &format!(" {}", part.map_or("-".into(), shape));
    }
    text
}

/// All that reading a file gives.
struct File {
    statements: Vec<Statement>,
    diagnostics: Vec<Diagnostic>,
}

impl File {
    fn read(name: &str, text: &str) -> File {
        let source = Arc::new(Source::new(name, text));
        let dialect = &mut Dialect::default();
        let mut statements = Vec::new();
        let mut diagnostics = Vec::new();
        read_statements(&source, FileId(0), dialect, &mut diagnostics, &mut |statement, _| {
            statements.push(statement);
        });
        File { statements, diagnostics }
    }

    fn shapes(&self) -> Vec<String> {
        self.statements.iter().map(statement_shape).collect()
    }
}

fn term(text: &str) -> Result<Node, Vec<Diagnostic>> {
    read_term(&Arc::new(Source::new("term", text)), FileId(0), &Dialect::default())
}
