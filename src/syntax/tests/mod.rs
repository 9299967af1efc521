//! Tests of the readers. Whole files, with their messages, are in `tests/syntax/`.

mod fuzz;
mod meanings;
mod terms;

use std::sync::Arc;

use super::{Dialect, Entry, Kind, Node, Statement, read_statements, read_term};
use crate::text::{Diagnostic, FileId, Source};

/// A tree without its spans, in prefix notation.
fn shape(node: &Node) -> String {
    let all = |nodes: &[Node]| nodes.iter().map(shape).collect::<Vec<_>>().join(" ");
    match &node.kind {
        Kind::Variable(name) => format!("?{name}"),
        Kind::Atom(name) => crate::term::quote_atom(name.name()).into(),
        Kind::Integer(value) => value.to_string(),
        Kind::Big(value) => format!("{value}n"),
        Kind::Float(value) => format!("{value:?}"),
        Kind::String(text) => format!("{text:?}"),
        Kind::Compound(name, arguments) => format!("({name} {})", all(arguments)),
        Kind::Chain(name, operands) => format!("<{name} {}>", all(operands)),
        Kind::List(items, None) => format!("[{}]", all(items)),
        Kind::List(items, Some(tail)) => format!("[{} | {}]", all(items), shape(tail)),
        Kind::Path(root, steps) => {
            steps.iter().fold(format!("?{root}"), |path, (step, _)| format!("{path}/{step}"))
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

/// A statement's kind, and its terms.
fn parts(statement: &Statement) -> (&'static str, Vec<Option<&Node>>) {
    match statement {
        Statement::Rule { heads, body, .. } => {
            ("rule", heads.iter().chain([body]).map(Some).collect())
        }
        Statement::Entry(Entry { word, category, weight, body, .. }) => {
            ("entry", vec![Some(word), Some(category), weight.as_ref(), body.as_ref()])
        }
        Statement::Clause { head, body, .. } => ("clause", vec![Some(head), body.as_ref()]),
        Statement::Directive { goal, .. } => ("directive", vec![Some(goal)]),
    }
}

fn statement_shape(statement: &Statement) -> String {
    let (kind, nodes) = parts(statement);
    nodes
        .into_iter()
        .fold(kind.into(), |text, node| format!("{text} {}", node.map_or("-".into(), shape)))
}

fn statements(name: &str, text: &str) -> (Vec<Statement>, Vec<Diagnostic>) {
    let (mut statements, mut diagnostics) = (Vec::new(), Vec::new());
    let source = Arc::new(Source::new(name, text));
    read_statements(
        &source,
        FileId(0),
        &mut Dialect::default(),
        &mut diagnostics,
        &mut |statement, _| statements.push(statement),
    );
    (statements, diagnostics)
}

fn term(text: &str) -> Result<Node, Vec<Diagnostic>> {
    read_term(&Arc::new(Source::new("term", text)), FileId(0), &Dialect::default())
}
