//! Turns one definition into directives.
//!
//! | in TDL | becomes |
//! |---|---|
//! | `a := b & c & [ F x ].` among types | `:- type(a{f: x} < [b, c]).` |
//! | `a :+ [ G y ].` | `:- extend_type(a{g: y}).` |
//! | `a := b & [ F x ].` among rules | `:- instance(rule, a, b{f: x}).` |
//! | `%suffix (* s) (y ies)` in it | `:- spelling(a, suffix, ["*" - "s", "y" - "ies"]).` |
//!
//! Equations, if there are any, are one more argument.

use super::scan::{Rule, Tokens};
use super::value::{ListTypes, Value, ValueReader};
use super::walk::Environment;
use super::{atom, directive, string};
use crate::syntax::ast::{Node, Statement};
use crate::syntax::notation::input::{Input, ReadResult};
use crate::term::sym;
use crate::text::Span;

/// A definition as it is written.
struct Definition {
    name: Node,
    is_addendum: bool,
    /// The arguments of `spelling/3` after the name.
    spelling: Option<Spelling>,
    value: Value,
    /// Whether it has a term, if only `*top*`.
    has_term: bool,
}

struct Spelling {
    span: Span,
    side: Node,
    changes: Node,
}

/// The directives for the definition at `span`.
pub fn read(
    input: Input,
    span: Span,
    tokens: Tokens,
    environment: Environment,
    list_types: ListTypes,
) -> ReadResult<Vec<Statement>> {
    let mut reader = ValueReader::new(input, tokens, list_types);
    let Definition { name, is_addendum, spelling, mut value, has_term } =
        gather(input, span, &mut reader)?;
    if !has_term && !is_addendum {
        let hint = "write its parent after `:=`; the most general type is `*top*`";
        return Err(input.error(name.span, "this definition says nothing", hint));
    }

    let mut statements = Vec::new();
    let (functor, mut arguments) = match environment {
        Environment::Instances { .. } if is_addendum => {
            let hint = "only a type can be added to";
            return Err(input.error(name.span, "`:+` stands among instances", hint));
        }
        Environment::Instances { status } => {
            if let Some(Spelling { span, side, changes }) = spelling {
                statements.push(directive(span, "spelling", vec![name.clone(), side, changes]));
            }
            ("instance", vec![Node::atom(name.span, status), name, reader.term(value)])
        }
        Environment::Types => {
            if let Some(Spelling { span, .. }) = spelling {
                let hint = "put it on a lexical rule, after `:begin :instance :status lex-rule.`";
                return Err(input.error(span, "a type cannot change the spelling", hint));
            }
            let parents = std::mem::replace(&mut value.names, vec![name]);
            if let Some(text) = parents.iter().find(|parent| parent.callable().is_none()) {
                let hint = "a string can only be the value of a feature";
                return Err(input.error(text.span, "a type cannot lie below a string", hint));
            }
            let declared = below(span, reader.term(value), parents);
            (if is_addendum { "extend_type" } else { "type" }, vec![declared])
        }
    };

    if !reader.equations.is_empty() {
        arguments.push(Node::chain(span, sym::COMMA, reader.equations, sym::TRUE));
    }
    statements.insert(0, directive(span, functor, arguments));
    Ok(statements)
}

fn gather(input: Input, span: Span, reader: &mut ValueReader) -> ReadResult<Definition> {
    let name_span = reader.tokens.take_in(span).map_or(span, |name| name.span);
    let mut definition = Definition {
        name: atom(name_span, input.text(name_span)),
        is_addendum: false,
        spelling: None,
        value: Value::new(span),
        has_term: false,
    };
    while let Some(token) = reader.tokens.take_in(span) {
        match token.rule {
            Rule::defines | Rule::docstring | Rule::stop => {}
            Rule::adds => definition.is_addendum = true,
            Rule::affix => definition.spelling = spelling(input, token.span, &mut reader.tokens),
            _ => {
                definition.has_term = true;
                reader.add_term(&mut definition.value, token, 0)?;
            }
        }
    }
    Ok(definition)
}

/// Reads `%suffix (from to) ...`. The letters keep their backslashes, which tell `\!` from `!`.
fn spelling(input: Input, span: Span, tokens: &mut Tokens) -> Option<Spelling> {
    let side = tokens.take_in(span)?.span;
    let mut changes = Vec::new();
    while let Some(from) = tokens.take_in(span) {
        let to = tokens.take_in(span)?;
        let sides = [from, to].map(|letters| string(letters.span, input.text(letters.span)));
        changes.push(Node::compound(from.span.to(to.span), sym::MINUS, sides.into()));
    }
    let side = atom(side, &input.text(side)[1..]);
    Some(Spelling { span, side, changes: Node::list(span, changes, None) })
}

/// `description < parents`.
fn below(span: Span, description: Node, mut parents: Vec<Node>) -> Node {
    let parents = match parents.len() {
        0 => return description,
        1 => parents.remove(0),
        _ => Node::list(span, parents, None),
    };
    Node::compound(span, sym::LESS, vec![description, parents])
}
