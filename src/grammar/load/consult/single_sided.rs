//! SWI-Prolog's rules with `=>`, as ordinary clauses.
//!
//! Such a rule applies only to a call that is an instance of its head, and the first that applies
//! is the only one. `len([], N), Guard => Body` becomes
//!
//! ```prolog
//! len(A, B) :- subsumes_term([[], N], [A, B]), [[], N] = [A, B], Guard, !, Body.
//! ```
//!
//! A last clause throws an error for a call to which no rule applies.

use super::{Reader, call, compound, variable};
use crate::grammar::signature::Signature;
use crate::syntax::expand::{conjunction, equation};
use crate::syntax::{Kind, Node, Statement};
use crate::term::sym;
use crate::text::FileId;

impl Reader<'_, '_> {
    /// Rewrites a term as a clause if it is a rule with `=>`. A program that has declared that
    /// operator anew means something else by it.
    pub(super) fn rewrite_single_sided(&mut self, term: &mut Node) {
        let Some((arrow, [left, body])) = term.callable() else { return };
        if arrow.name() != "=>" || self.dialect.operators.is_redeclared(arrow) {
            return;
        }
        let [head, guards @ ..] = left.operands(sym::COMMA) else { return };
        let Some((name, patterns)) = head.callable() else { return };

        let span = head.span;
        let arguments: Vec<Node> =
            (0..patterns.len()).map(|index| variable(span, &format!("Argument{index}"))).collect();
        let general_head = compound(span, name, arguments.clone());
        let [patterns, arguments] = [patterns.to_vec(), arguments]
            .map(|items| Node { span, kind: Kind::List(items, None) });

        let mut goals = vec![
            call(span, "subsumes_term", vec![patterns.clone(), arguments.clone()]),
            equation(span, patterns, arguments),
        ];
        goals.extend_from_slice(guards);
        goals.extend([compound(span, sym::CUT, Vec::new()), body.clone()]);

        let heads = &mut self.definitions.single_sided;
        if !heads.iter().any(|known| Signature::of_goal(known) == Signature::of_goal(&general_head))
        {
            heads.push(general_head.clone());
        }
        *term = compound(term.span, sym::NECK, vec![general_head, conjunction(term.span, goals)]);
    }

    /// Adds the last clause of each predicate that has rules with `=>` in this file.
    pub(super) fn close_single_sided(&mut self, file: FileId) {
        let all = &mut self.definitions.single_sided;
        let heads: Vec<Node> = all.extract_if(.., |head| head.span.file == file).collect();
        for head in heads {
            let span = head.span;
            let kind = call(span, "matching_rule", Vec::new());
            let formal = call(span, "existence_error", vec![kind, head.clone()]);
            let error = compound(span, sym::ERROR, vec![formal, variable(span, "Context")]);
            let body = Some(call(span, "throw", vec![error]));
            self.define(Statement::Clause { span, head, body });
        }
    }
}
