//! Rules without their cuts and negations. They accept all that they did and perhaps more, and the
//! chart can run them on many sentences at once.

use crate::syntax::{Kind, Node, Statement};
use crate::term::sym;

pub fn relax(statement: &mut Statement) {
    if let Statement::Rule { body, .. } = statement {
        relax_body(body);
    }
}

fn relax_body(body: &mut Node) {
    match &mut body.kind {
        Kind::Atom(sym::CUT) | Kind::Compound(sym::NEGATION, _) => {
            body.kind = Kind::List(Vec::new(), None)
        }
        Kind::Compound(sym::IF | sym::SOFT_IF, parts) if parts.len() == 2 => {
            parts.iter_mut().for_each(relax_body);
            body.kind = Kind::Chain(sym::COMMA, std::mem::take(parts));
        }
        Kind::Chain(_, parts)
        | Kind::Compound(sym::OPT | sym::STAR | sym::PLUS | sym::WEIGHT, parts) => {
            parts.iter_mut().for_each(relax_body)
        }
        Kind::Compound(sym::CURLY, goals) => goals.iter_mut().for_each(remove_cuts),
        _ => {}
    }
}

fn remove_cuts(goal: &mut Node) {
    match &mut goal.kind {
        Kind::Atom(sym::CUT) => goal.kind = Kind::Atom(sym::TRUE),
        Kind::Chain(_, goals) => goals.iter_mut().for_each(remove_cuts),
        Kind::Compound(sym::IF | sym::SOFT_IF, goals) => {
            goals.iter_mut().skip(1).for_each(remove_cuts)
        }
        _ => {}
    }
}
