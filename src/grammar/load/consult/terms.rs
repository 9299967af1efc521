//! The way of each term of a file: past the conditions, through the hooks, and on as a statement.

use std::sync::Arc;

use super::directives::is_foreign_declaration;
use super::{Reader, call, spelt};
use crate::syntax::{Errors, Input, Kind, Node, ReadTerm, Statement, TermStream, classify};
use crate::term::sym;
use crate::text::{Diagnostic, FileId, Source, Span};

impl Reader<'_, '_> {
    /// Reads the text that has just been opened, which is in the language or in Prolog.
    pub(super) fn read_terms(&mut self, source: &Arc<Source>, file: FileId) {
        let input = Input { source, file };
        let is_prolog = self.text().is_prolog;
        let mut found = Vec::new();
        let mut errors = Errors::new(&mut found);
        let mut terms = TermStream::new(input);
        while !errors.is_full() {
            // This is set for each term, because an included file may have changed it.
            self.dialect.prolog = is_prolog;
            let has_spare = is_prolog || self.modules.is_used();
            match terms.next(&self.dialect, has_spare.then_some(&self.spare_operators)) {
                None => break,
                Some(Ok(term)) if is_prolog && is_end_of_file(&term.node) => break,
                Some(Ok(term)) => self.take_term(input, term, &mut errors),
                Some(Err(_)) if self.text().conditions.skips() => {}
                Some(Err(faults)) => {
                    for fault in faults {
                        errors.push(fault);
                    }
                }
            }
        }

        self.close_blocks();
        self.end_unit();
        if self.may_have_hooks && self.text().owner == Some(file) {
            let span = input.span(source.text.len()..source.text.len());
            self.expand_and_add(input, call(span, "end_of_file", Vec::new()), span, &mut errors);
        }
        self.close_single_sided(file);
        self.diagnostics.append(&mut found);
    }

    #[inline]
    fn take_term(&mut self, input: Input, term: ReadTerm, errors: &mut Errors) {
        let ReadTerm { node, span, needs_spare_operators } = term;
        let directive = match node.callable() {
            Some((sym::NECK | sym::QUERY, [goal])) => Some(goal),
            _ => None,
        };
        if let Some(directive) = directive
            && self.steer(directive)
        {
            return;
        }
        if self.text().conditions.skips() || self.is_left_out(span) {
            return;
        }

        if needs_spare_operators && !directive.is_some_and(is_foreign_declaration) {
            let message = format!("an operator here is not one of the module `{}`", self.module);
            let hint = "declare it with op/3, or export it from its module";
            self.warn(span, message, "it is taken from elsewhere", hint);
        }
        if self.may_have_hooks {
            self.expand_and_add(input, node, span, errors);
        } else if let Err(error) = self.add_term(input, node, span) {
            errors.push(*error);
        }
    }

    fn expand_and_add(&mut self, input: Input, node: Node, span: Span, errors: &mut Errors) {
        for node in self.expand_term(node) {
            if !is_end_of_file(&node)
                && let Err(error) = self.add_term(input, node, span)
            {
                errors.push(*error);
            }
        }
    }

    #[inline]
    fn add_term(
        &mut self,
        input: Input,
        mut node: Node,
        span: Span,
    ) -> Result<(), Box<Diagnostic>> {
        if self.dialect.prolog {
            if self.is_rule_of_chr(&node) {
                return Ok(());
            }
            move_module_inside(&mut node);
            self.rewrite_single_sided(&mut node);
        }
        self.rewrite_in_unit(&mut node);
        let mut statement = classify(input, node, span, &self.dialect)?;
        if self.may_have_hooks {
            self.expand_goals(&mut statement);
        }
        self.note_body(&statement);
        self.add_statement(statement);
        Ok(())
    }

    #[inline]
    pub(super) fn add_statement(&mut self, statement: Statement) {
        if let Statement::Directive { span, goal } = statement {
            self.directive(span, goal);
        } else {
            self.text_mut().is_at_start = false;
            self.define(statement);
        }
    }

    /// The rules of `library(chr)` are left out, so that their constraints are unknown predicates.
    fn is_rule_of_chr(&self, node: &Node) -> bool {
        self.imports_chr() && matches!(spelt(node), Some(("<=>" | "==>" | "@" | "pragma", [_, _])))
    }
}

fn is_end_of_file(node: &Node) -> bool {
    matches!(node.kind, Kind::Atom(name) if name.name() == "end_of_file")
}

/// Rewrites `module:(Head :- Body)` as `module:Head :- module:Body`, and a rule likewise.
fn move_module_inside(node: &mut Node) {
    let Some((_, inner)) = node.qualified() else { return };
    let Some((neck @ (sym::NECK | sym::RULE), sides @ [_, _])) = inner.callable() else { return };
    let Kind::Compound(_, parts) = &node.kind else { return };
    let qualify = |side: &Node| Node {
        span: side.span,
        kind: Kind::Compound(sym::MODULE, vec![parts[0].clone(), side.clone()]),
    };
    node.kind = Kind::Compound(neck, sides.iter().map(qualify).collect());
}
