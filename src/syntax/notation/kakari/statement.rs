//! Tells rules, entries, clauses and directives apart by their main operators.
//!
//! It also obeys the directives that change how the rest of the text is read: `op/3`, the operators
//! that a `module/2` exports, and the flag `double_quotes`.

use super::term::MAX_PRIORITY;
use crate::syntax::ast::{Entry, Kind, Node, Statement};
use crate::syntax::notation::dialect::{Dialect, DoubleQuotes};
use crate::syntax::notation::input::{Input, ReadResult};
use crate::term::{Fixity, Symbol, sym};
use crate::text::Span;

/// The priority of the comma. `|` may be an operator only above it, as in ISO Prolog.
const COMMA_PRIORITY: u16 = 1000;

/// The statement that `node` is. `span` is that of the node with its full stop.
pub fn classify(input: Input, node: Node, span: Span, dialect: &Dialect) -> ReadResult<Statement> {
    let node = match into_arguments(node, sym::RULE) {
        Ok([Node { kind: Kind::Chain(sym::COMMA, heads), .. }, body]) => {
            return Ok(Statement::Rule { span, heads, body });
        }
        Ok([head, body]) => return Ok(Statement::Rule { span, heads: vec![head], body }),
        Err(other) => other,
    };

    let directive =
        into_arguments(node, sym::NECK).or_else(|node| into_arguments(node, sym::QUERY));
    let node = match directive {
        Ok([goal]) => return Ok(Statement::Directive { span, goal }),
        Err(other) => other,
    };

    let (head, body) = split_off_right(node, sym::NECK);
    if dialect.prolog && dialect.operators.is_redeclared(sym::ENTRY) {
        check_clause_head(input, &head)?;
        return Ok(Statement::Clause { span, head, body });
    }
    match into_arguments(head, sym::ENTRY) {
        Ok([word, category]) => {
            let (category, weight) = split_off_right(category, sym::WEIGHT);
            Ok(Statement::Entry(Entry { span, word, category, weight, body }))
        }
        Err(head) => {
            check_clause_head(input, &head)?;
            Ok(Statement::Clause { span, head, body })
        }
    }
}

/// Takes the arguments out of `node` if it is `name/N`, and otherwise gives the node back.
fn into_arguments<const N: usize>(node: Node, name: Symbol) -> Result<[Node; N], Node> {
    match node.kind {
        Kind::Compound(found, arguments) if found == name => arguments
            .try_into()
            .map_err(|arguments| Node { span: node.span, kind: Kind::Compound(name, arguments) }),
        _ => Err(node),
    }
}

/// The two sides of `left operator right`. Any other node is a left side without a right one.
fn split_off_right(node: Node, operator: Symbol) -> (Node, Option<Node>) {
    match into_arguments(node, operator) {
        Ok([left, right]) => (left, Some(right)),
        Err(node) => (node, None),
    }
}

/// Whatever is no other statement is taken for a clause, so this is where most nonsense ends up.
fn check_clause_head(input: Input, head: &Node) -> ReadResult<()> {
    let has_single_arrow = |node: &Node| matches!(node.callable(), Some((sym::IF, [_, _])));
    let hint = match &head.kind {
        _ if has_single_arrow(head) => {
            "a rule's arrow is `-->`; a grammar in NLTK's notation ends in .cfg or .fcfg"
        }
        Kind::Atom(_) | Kind::Compound(..) => return Ok(()),
        Kind::Chain(_, operands) if has_single_arrow(&operands[0]) => "a rule's arrow is `-->`",
        Kind::Chain(..) | Kind::List(..) => "is the full stop before this meant to be a comma?",
        Kind::Variable(_) => {
            "a name that starts with a capital is a variable; put it in single quotes"
        }
        _ => {
            "a rule is `head --> body.`, an entry `word := category.` and a clause `head :- body.`"
        }
    };
    Err(input.error(head.span, "this is not a rule, an entry or a clause", hint))
}

/// Applies to `dialect` those parts of a directive that concern it.
pub fn obey(input: Input, directive: &Node, dialect: &mut Dialect) -> ReadResult<()> {
    match &directive.kind {
        // An earlier goal may bind the variables of a later one, which then has to be run.
        Kind::Chain(sym::COMMA, goals) => {
            for goal in goals.iter().filter(|goal| goal.is_ground()) {
                obey(input, goal, dialect)?;
            }
            Ok(())
        }
        _ => obey_all(input, std::slice::from_ref(directive), dialect),
    }
}

fn obey_all(input: Input, goals: &[Node], dialect: &mut Dialect) -> ReadResult<()> {
    for (name, arguments) in goals.iter().filter_map(Node::callable) {
        match (name.name(), arguments) {
            ("op", [priority, fixity, names]) => {
                declare_operators(input, priority, fixity, names, dialect)?;
            }
            ("module", [_, Node { kind: Kind::List(exports, _), .. }, ..]) => {
                obey_all(input, exports, dialect)?;
            }
            ("set_prolog_flag", [flag, value]) if atom_text(flag) == Some("double_quotes") => {
                dialect.double_quotes = double_quotes(input, value)?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// Obeys `op(Priority, Fixity, Names)`, where `Names` is an atom or a list of atoms.
fn declare_operators(
    input: Input,
    priority: &Node,
    fixity: &Node,
    names: &Node,
    dialect: &mut Dialect,
) -> ReadResult<()> {
    let priority = match priority.kind {
        Kind::Integer(value) if (0..=i64::from(MAX_PRIORITY)).contains(&value) => value as u16,
        _ => {
            let hint = "give a number from 0 to 1200";
            return Err(input.error(priority.span, "this is not a priority", hint));
        }
    };
    let Some(fixity) = atom_text(fixity).and_then(Fixity::named) else {
        let hint = "use xfx, xfy, yfx, fy, fx, xf or yf";
        return Err(input.error(fixity.span, "this is not a kind of operator", hint));
    };
    let names = names.unqualified();
    let names = match &names.kind {
        Kind::List(items, None) => items,
        _ => std::slice::from_ref(names),
    };

    let is_allowed = |name| name != sym::COMMA && (name != sym::BAR || priority > COMMA_PRIORITY);
    for node in names {
        match node.unqualified().kind {
            Kind::Atom(name) if is_allowed(name) => dialect.operators.add(priority, fixity, name),
            _ => {
                let hint = "give an atom other than `,` and `|`";
                return Err(input.error(node.span, "this cannot be an operator", hint));
            }
        }
    }
    Ok(())
}

fn double_quotes(input: Input, value: &Node) -> ReadResult<DoubleQuotes> {
    match atom_text(value) {
        Some("string") => Ok(DoubleQuotes::String),
        Some("codes") => Ok(DoubleQuotes::Codes),
        Some("chars") => Ok(DoubleQuotes::Chars),
        Some("atom") => Ok(DoubleQuotes::Atom),
        _ => {
            let hint = "use string, codes, chars or atom";
            Err(input.error(value.span, "this is not a value of double_quotes", hint))
        }
    }
}

fn atom_text(node: &Node) -> Option<&'static str> {
    if let Kind::Atom(name) = node.kind { Some(name.name()) } else { None }
}
