//! Warnings of cells that can be read, but probably not as their author thinks.
//!
//! A table repeats its habits on every row, so each warning is given once.

use rustc_hash::FxHashSet;

use super::cell::Cell;
use crate::syntax::ast::{Feature, Kind, Node};
use crate::syntax::notation::input::{Input, excerpt};
use crate::term::Symbol;
use crate::text::{Diagnostic, Span};

/// What a spreadsheet shows where a formula has no value.
const FORMULA_ERRORS: [&str; 8] =
    ["#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"];

/// The warnings of one table.
pub struct Remarks<'a> {
    input: Input<'a>,
    /// Those that have not been handed on yet.
    pub warnings: Vec<Diagnostic>,
    messages: FxHashSet<String>,
}

impl<'a> Remarks<'a> {
    pub fn new(input: Input<'a>) -> Self {
        Remarks { input, warnings: Vec::new(), messages: FxHashSet::default() }
    }

    fn warn(&mut self, span: Span, message: String, label: &str, hint: &str) {
        if self.messages.insert(message.clone()) {
            let warning = Diagnostic::warning(message).label(self.input.place(span), label);
            self.warnings.push(warning.hint(hint));
        }
    }

    /// Warns if a cell holds the error of a formula.
    #[inline]
    pub fn check_formula(&mut self, cell: Cell) {
        let text = cell.text();
        if text.starts_with('#') && FORMULA_ERRORS.contains(&&*text) {
            let message = format!("a formula has left `{text}` in this table");
            self.warn(cell.span, message, "it is read as it stands", "mend the formula");
        }
    }

    /// Warns of a cell that begins as a term does, and is none.
    pub fn no_term(&mut self, cell: Cell) {
        let message = "this cell is no term, so it and any like it are read as text".into();
        let hint = "a term is like `[np, pp]`; if text is meant, put it in single quotes";
        self.warn(cell.span, message, "this is one name", hint);
    }

    /// Warns of the names with a capital in the terms of a row. `NP` alone in a cell is an atom, so
    /// few expect it to be a variable in `[NP, NP]`.
    ///
    /// A variable is taken to be meant if it is also written `?x`, or if it is a single letter that
    /// several features or arguments share.
    pub fn check_variables(&mut self, categories: &Node, features: &[Feature]) {
        let mut variables: Vec<&Node> = Vec::new();
        let mut list_items: Vec<Symbol> = Vec::new();
        for value in features.iter().map(|feature| &feature.value).chain([categories]) {
            value.walk(&mut |node| match &node.kind {
                Kind::Variable(_) => variables.push(node),
                Kind::List(items, _) => list_items.extend(items.iter().filter_map(Node::variable)),
                _ => {}
            });
        }

        for variable in &variables {
            let Some(name) = variable.variable() else { continue };
            let uses = || variables.iter().filter(|other| other.variable() == Some(name));
            let is_marked = uses().any(|other| self.input.text(other.span) != name.name());
            let is_letter = name.name().trim_end_matches(char::is_numeric).chars().count() == 1;
            let is_shared = is_letter && uses().count() > 1 && !list_items.contains(&name);
            if !is_marked && !is_shared && !name.name().starts_with('_') {
                self.variable(name, variable.span);
            }
        }
    }

    fn variable(&mut self, name: Symbol, span: Span) {
        let name = excerpt(name.name());
        let message = format!("`{name}` is a variable, since it has a capital and is in brackets");
        let hint = format!(
            "write `{}` or `'{name}'` for a name, or `_{name}` if a variable is meant",
            name.to_lowercase()
        );
        self.warn(span, message, "it matches anything", &hint);
    }
}
