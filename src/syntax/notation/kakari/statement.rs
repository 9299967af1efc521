//! Tells rules, entries, clauses and directives apart, and obeys the directives that change how
//! the rest of the text is read.

use crate::syntax::input::{Input, Reading};
use crate::syntax::{Dialect, DoubleQuotes, Entry, Kind, Node, Statement};
use crate::term::{Fixity, Symbol, sym};
use crate::text::Span;

/// The arguments of `node` if it is `name/N`; otherwise the node.
fn split<const N: usize>(node: Node, name: Symbol) -> Result<[Node; N], Node> {
    match node.kind {
        Kind::Compound(found, arguments) if found == name => arguments
            .try_into()
            .map_err(|arguments| Node { span: node.span, kind: Kind::Compound(name, arguments) }),
        _ => Err(node),
    }
}

pub fn classify(input: Input, node: Node, span: Span, dialect: &mut Dialect) -> Reading<Statement> {
    let node = match split(node, sym::RULE) {
        Ok([Node { kind: Kind::Chain(sym::COMMA, heads), .. }, body]) => {
            return Ok(Statement::Rule { span, heads, body });
        }
        Ok([head, body]) => return Ok(Statement::Rule { span, heads: vec![head], body }),
        Err(node) => node,
    };
    let node = match split(node, sym::NECK).or_else(|node| split(node, sym::QUERY)) {
        Ok([goal]) => {
            goal.operands(sym::COMMA).iter().try_for_each(|goal| obey(input, goal, dialect))?;
            return Ok(Statement::Directive { span, goal });
        }
        Err(node) => node,
    };
    let (head, body) =
        split(node, sym::NECK).map_or_else(|fact| (fact, None), |[head, body]| (head, Some(body)));
    match split(head, sym::ENTRY) {
        Ok([word, category]) => {
            let (category, weight) = split(category, sym::WEIGHT).map_or_else(
                |category| (category, None),
                |[category, weight]| (category, Some(weight)),
            );
            Ok(Statement::Entry(Entry { span, word, category, weight, body }))
        }
        Err(head) => {
            check_head(input, &head)?;
            Ok(Statement::Clause { span, head, body })
        }
    }
}

fn check_head(input: Input, head: &Node) -> Reading<()> {
    let is_arrow = |node: &Node| matches!(&node.kind, Kind::Compound(sym::IF, operands) if operands.len() == 2);
    let hint = match &head.kind {
        _ if is_arrow(head) => {
            "a rule's arrow is `-->`; a grammar in NLTK's notation ends in .cfg or .fcfg"
        }
        Kind::Chain(_, operands) if is_arrow(&operands[0]) => "a rule's arrow is `-->`",
        Kind::Atom(_) | Kind::Compound(..) => return Ok(()),
        Kind::Chain(..) | Kind::List(..) => "is the full stop before this meant to be a comma?",
        Kind::Variable(_) => {
            "a name that starts with a capital is a variable; put it in single quotes"
        }
        _ => {
            "a rule is `head --> body.`, an entry `word := category.` and a clause `head :- body.`"
        }
    };
    Err(input.error(head.span, "this is not a rule, an entry or a clause", "here", hint))
}

fn obey(input: Input, goal: &Node, dialect: &mut Dialect) -> Reading<()> {
    let Some((name, arguments)) = goal.callable() else { return Ok(()) };
    let atom = |node: &Node| {
        node.callable().filter(|(_, arguments)| arguments.is_empty()).map(|(name, _)| name.name())
    };
    match (name.name(), arguments) {
        ("op", [priority, fixity, names]) => {
            let Kind::Integer(priority @ 0..=1200) = priority.kind else {
                return Err(input.error(
                    priority.span,
                    "this is not a priority",
                    "here",
                    "give a number from 0 to 1200",
                ));
            };
            let fixity = atom(fixity).and_then(Fixity::named).ok_or_else(|| {
                input.error(
                    fixity.span,
                    "this is not a kind of operator",
                    "here",
                    "use xfx, xfy, yfx, fy, fx, xf or yf",
                )
            })?;
            let names = if let Kind::List(names, None) = &names.kind {
                names
            } else {
                std::slice::from_ref(names)
            };
            for name in names {
                match name.kind {
                    Kind::Atom(name)
                        if name != sym::COMMA && (name != sym::BAR || priority > 1000) =>
                    {
                        dialect.operators.add(priority as u16, fixity, name);
                    }
                    _ => {
                        return Err(input.error(
                            name.span,
                            "this cannot be an operator",
                            "here",
                            "give an atom other than `,` and `|`",
                        ));
                    }
                }
            }
        }
        ("module", [_, Node { kind: Kind::List(exports, _), .. }]) => {
            exports.iter().try_for_each(|export| obey(input, export, dialect))?;
        }
        ("set_prolog_flag", [flag, value]) if atom(flag) == Some("double_quotes") => {
            dialect.double_quotes = match atom(value) {
                Some("string") => DoubleQuotes::String,
                Some("codes") => DoubleQuotes::Codes,
                Some("chars") => DoubleQuotes::Chars,
                Some("atom") => DoubleQuotes::Atom,
                _ => {
                    let hint = "use string, codes, chars or atom";
                    return Err(input.error(
                        value.span,
                        "this is not a value of double_quotes",
                        "here",
                        hint,
                    ));
                }
            };
        }
        _ => {}
    }
    Ok(())
}
