//! Categories and predicates that are called and never defined, perhaps for a wrong arity.

use rustc_hash::FxHashSet;

use super::{Linter, is_defined};
use crate::grammar::{NonterminalId, Step};
use crate::logic::{Stop, called_goals};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, quote_atom, sym};
use crate::text::{Diagnostic, Limits, Severity, Span, suggest};

/// Goals that are there only in `&{ }`, or only with `--model`.
const SUPPLIED: [(&str, usize); 5] =
    [("position", 1), ("link", 2), ("link", 3), ("bunsetsu", 2), ("link_score", 3)];

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".into(),
        1 => "1 argument".into(),
        _ => format!("{count} arguments"),
    }
}

/// Calls `visit` on each goal of a statement.
pub fn goals_of<'a>(statement: &'a Statement, visit: &mut dyn FnMut(&'a Node)) {
    match statement {
        Statement::Rule { body, .. } => goals_in_body(body, visit),
        Statement::Clause { body: Some(goal), .. } | Statement::Directive { goal, .. } => {
            visit(goal)
        }
        _ => {}
    }
}

fn goals_in_body<'a>(body: &'a Node, visit: &mut dyn FnMut(&'a Node)) {
    use sym::{DEFERRED, IF, NEGATION, OPT, PLUS, SOFT_IF, STAR, WEIGHT};
    match &body.kind {
        Kind::Compound(sym::CURLY, goals) => goals.iter().for_each(visit),
        Kind::Chain(_, parts)
        | Kind::Compound(DEFERRED | IF | NEGATION | OPT | PLUS | SOFT_IF | STAR | WEIGHT, parts) => {
            parts.iter().for_each(|part| goals_in_body(part, visit))
        }
        _ => {}
    }
}

/// The predicate that an `assert` adds to.
fn asserted(goal: &Node) -> Option<(Symbol, usize)> {
    let (name, [clause]) = goal.callable()? else { return None };
    let head = match clause.callable()? {
        (sym::NECK, [head, _]) => head.callable()?,
        head => head,
    };
    (name.name().starts_with("assert") || name.name() == "retractall")
        .then_some((head.0, head.1.len()))
}

impl Linter<'_> {
    pub(super) fn undefined_categories(&mut self) {
        let (grammar, mut seen) = (self.grammar, FxHashSet::default());
        if grammar.nonterminal_ids().all(|id| is_defined(grammar, id)) {
            return;
        }
        let found = grammar.code.iter().filter_map(|instruction| {
            let Step::Call(category) = &instruction.step else { return None };
            let id = category.nonterminal;
            (!is_defined(grammar, id) && self.is_own(instruction.span) && seen.insert(id))
                .then_some((id, instruction.span))
        });
        self.warn(found.collect(), |this, (id, span)| Some(this.undefined_category(id, span)));
    }

    fn undefined_category(&self, id: NonterminalId, span: Span) -> Diagnostic {
        let grammar = self.grammar;
        let (name, arity) = (grammar.nonterminal(id).name, grammar.nonterminal(id).arity);
        let defined = || {
            let ids = grammar.nonterminal_ids().filter(|&id| is_defined(grammar, id));
            ids.map(|id| grammar.nonterminal(id))
        };
        let namesakes = defined().filter(|other| other.name == name);
        if let Some(other) = namesakes.min_by_key(|other| other.arity.abs_diff(arity)) {
            let (given, wanted) = (arguments(arity), arguments(other.arity));
            let head = other.rules.first().map(|&rule| self.head_span(grammar.rule(rule)));
            let blanks = vec!["_"; other.arity].join(", ");
            let example = if blanks.is_empty() { blanks } else { format!("({blanks})") };
            return Diagnostic::warning(format!(
                "`{name}` is used with {given}, but defined with {wanted}"
            ))
            .label(self.place(span), "no rule or entry has this arity")
            .label(self.place(head.unwrap_or(other.span)), format!("it has {wanted} here"))
            .hint(format!("write it as {}{example}", quote_atom(name.name())));
        }
        let hint = if grammar.parsing_program().user_defines(name, arity) {
            "it is a predicate; put a goal in braces: { ... }".into()
        } else if let Some(near) = suggest(name.name(), defined().map(|each| each.name.name())) {
            format!("did you mean `{near}`?")
        } else {
            let word = quote_atom(name.name());
            format!("give it a rule or an entry, or if it is a word, write [{word}]")
        };
        Diagnostic::warning(format!("the category {} is not defined", self.name(id)))
            .label(self.place(span), "no rule or entry gives it")
            .hint(hint)
    }

    pub(super) fn undefined_predicates(&mut self) {
        let (grammar, program) = (self.grammar, self.grammar.parsing_program());
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        // A directive has run already, and has had its error.
        let statements = grammar.statements.iter().filter(|statement| {
            self.is_own(statement.span()) && !matches!(statement, Statement::Directive { .. })
        });
        for statement in statements {
            goals_of(statement, &mut |goal| {
                called_goals(goal, &mut |name, arity, span| {
                    let is_there = program.defines(name, arity)
                        || grammar.database.defines(name, arity)
                        || matches!(name, sym::OPT | sym::STAR | sym::PLUS) && arity == 3
                        || SUPPLIED.contains(&(name.name(), arity));
                    found.extend(
                        (!is_there && seen.insert((name, arity))).then_some((name, arity, span)),
                    );
                })
            });
        }
        for statement in grammar.statements.iter().filter(|_| !found.is_empty()) {
            goals_of(statement, &mut |goal| {
                goal.walk(&mut |node| _ = asserted(node).map(|key| seen.remove(&key)))
            });
        }
        found.retain(|&(name, arity, _)| seen.contains(&(name, arity)));
        self.warn(found, |_, (name, arity, span)| {
            let mut stop = Stop::unknown_predicate(name, arity);
            stop.place_at(span);
            let mut warning = stop.diagnostic(program, &grammar.sources, &Limits::default());
            if grammar.find(name, arity).is_some() {
                warning.hint =
                    Some("it is a category; in a rule, write it outside the braces".into());
            }
            warning.hint.get_or_insert_with(|| {
                let name = quote_atom(name.name());
                format!("give it a clause, or declare it with `:- dynamic {name}/{arity}.`")
            });
            Some(Diagnostic { severity: Severity::Warning, ..warning })
        });
    }
}
