//! The goal of a query: reading it from a text, and writing what a solution makes of its variables.

use std::sync::Arc;

use super::answer::{Answer, Variables, Written};
use super::distinct;
use crate::grammar::{Grammar, Marker};
use crate::logic::modules::Linker;
use crate::logic::{Database, expand_goal};
use crate::semantics::{Evaluator, Writer};
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Kind, Node, read_term};
use crate::term::{Heap, Lease, Stored, Tag, Term, sym};
use crate::text::{Diagnostic, Severity, Source, Sources, Span, normalise};

/// The highest priority that the right side of `=` can have without brackets.
const VALUE_PRIORITY: u16 = 699;
/// The same for a goal in a conjunction.
const GOAL_PRIORITY: u16 = 999;

/// A goal that has been built on a heap.
pub(super) struct Goal {
    pub term: Term,
    pub span: Span,
    /// The grammar's sources and the goal's own text, for the places of errors.
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    variables: Arc<Variables>,
    /// The term of each variable that is shown.
    variable_terms: Vec<Term>,
    /// Whether values are written with Prolog's meaning of braces.
    is_prolog: bool,
    /// Whether values may hold lambda terms or sets that are still to be worked out.
    has_semantics: bool,
}

impl Goal {
    /// Reads a goal, with or without `?-` before it. The operators are the grammar's, unless
    /// earlier goals have changed them in `database`.
    pub fn read(
        text: &str,
        grammar: &Grammar,
        database: &Database,
        heap: &mut Heap,
    ) -> Result<Goal, Vec<Diagnostic>> {
        let mut dialect = grammar.dialect.clone();
        if let Some(operators) = database.operators() {
            dialect.operators = match grammar.program().modules() {
                Some(_) => operators.joined_with(&dialect.operators),
                None => operators.clone(),
            };
        }
        let source = Arc::new(Source::new("goal", normalise(text)));
        let mut sources = grammar.sources.clone();
        let file = sources.add(source.clone());
        let written = Lease::covering_all(|| read_term(&source, file, &dialect))?;
        let mut node = without_prompt(written);

        // Expansion may move variables, so they are numbered first, in the order of the text.
        let mut slots = number_variables(&node);
        let mut warnings = link(&mut node, grammar, database, &sources);
        if let Some(types) = &grammar.types {
            // What cannot hold in a grammar simply fails in a query.
            let mut marker = Marker::new(types, &sources);
            marker.goal(&mut node);
            let as_warning = |error| Diagnostic { severity: Severity::Warning, ..error };
            warnings.extend(marker.into_errors().into_iter().map(as_warning));
        }
        distinct::mark_calls(&mut node, grammar);
        expand_goal(&mut Expander::default(), &mut node);
        let pattern = slots.pattern(&node);
        let mut values = vec![Term::UNSET; slots.names.len()];
        let term = pattern.build(heap, &mut values);

        let mut names = Vec::new();
        let mut variable_terms = Vec::new();
        for (name, value) in slots.names.iter().zip(values) {
            if !name.name().starts_with('_') && value != Term::UNSET {
                names.push(name.name());
                variable_terms.push(value);
            }
        }

        // Answers are written as goals write, which is without the private operators of modules.
        let operators = database.operators().unwrap_or(grammar.program().operators()).clone();
        Ok(Goal {
            term,
            span: node.span,
            sources,
            warnings,
            variables: Arc::new(Variables { names, operators }),
            variable_terms,
            is_prolog: dialect.prolog,
            has_semantics: grammar.has_semantics,
        })
    }

    /// The values of the variables that are shown, in the solution that is on the heap.
    pub fn values(&self, heap: &mut Heap) -> Result<Vec<Term>, Diagnostic> {
        let mut values: Vec<Term> =
            self.variable_terms.iter().map(|&term| heap.dereference(term)).collect();
        if self.has_semantics {
            let mut evaluator = Evaluator::default();
            for value in &mut values {
                *value = evaluator.evaluate(heap, *value)?;
            }
        }
        Ok(values)
    }

    /// Writes `values` as `X = 1, Y = f(Z)`, or as `true` if there is nothing to say. The
    /// goals that are `waiting` get the same names for their variables.
    pub fn write(&self, heap: &Heap, values: &[Term], waiting: &[Term]) -> Written {
        let Variables { names, operators } = &*self.variables;
        let mut writer = Writer::new(operators)
            .priority(VALUE_PRIORITY)
            .prolog_braces(self.is_prolog)
            .singletons(heap, &[values, waiting].concat());
        for (name, &value) in names.iter().zip(values) {
            if value.is(Tag::Variable) {
                writer.name_variable(value, name);
            }
        }

        let mut equations = Vec::new();
        for (&name, &value) in names.iter().zip(values) {
            let text = writer.write(heap, value);
            let is_only_itself = value.is(Tag::Variable) && text == name;
            if !is_only_itself {
                equations.push(format!("{name} = {text}"));
            }
        }
        let line = if equations.is_empty() { "true".into() } else { equations.join(", ") };

        let mut writer = writer.priority(GOAL_PRIORITY);
        Written { line, waiting: waiting.iter().map(|&goal| writer.write(heap, goal)).collect() }
    }

    /// The answer whose values have been written as `text`, and copied off the heap as `stored`.
    pub fn answer(&self, text: Written, stored: Stored) -> Answer {
        Answer::new(text, self.variables.clone(), stored)
    }
}

/// Links a goal in the module of the main file, and returns the warnings.
fn link(
    goal: &mut Node,
    grammar: &Grammar,
    database: &Database,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let Some(modules) = grammar.program().modules() else { return Vec::new() };
    let mut linker = Linker::new(modules, database);
    linker.goal(modules.root(), goal);
    linker.into_warnings(sources)
}

/// The `Goal` of `?- Goal`, or any other term itself.
fn without_prompt(node: Node) -> Node {
    match node.callable() {
        Some((prompt, [goal])) if prompt.name() == "?-" => goal.clone(),
        _ => node,
    }
}

fn number_variables(goal: &Node) -> Slots {
    let mut slots = Slots::default();
    goal.walk(&mut |node| {
        if let Kind::Variable(name) | Kind::Path(name, _) = node.kind
            && name != sym::ANONYMOUS
        {
            slots.slot(name);
        }
    });
    slots
}
