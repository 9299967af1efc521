//! Directives: those that declare something, and those that are goals to run.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::build::{Builder, Key, category_key};
use super::files as load;
use crate::grammar::compile::element::{Fault, Normaliser};
use crate::grammar::compile::template::Templates;
use crate::grammar::compile::variables::Occurrences;
use crate::grammar::{EntryHost, Loader, Start};
use crate::logic::{Machine, expand_goal};
use crate::syntax;
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Kind, Node};
use crate::term::{Term, sym};
use crate::text::{Diagnostic, Source, suggest};

const DIRECTIVES: [&str; 9] = [
    "start",
    "include",
    "features",
    "preferences",
    "tree_shape",
    "dynamic",
    "discontiguous",
    "table",
    "use_module",
];

/// The predicates of `a/1, b//2` or of a list of such.
fn indicators(node: &Node, found: &mut Vec<(Key, bool)>) -> Result<(), Fault> {
    match (&node.kind, node.callable().map(|(name, parts)| (name.name(), parts))) {
        (Kind::Chain(sym::COMMA, parts) | Kind::List(parts, None), _) => {
            parts.iter().try_for_each(|part| indicators(part, found))
        }
        (
            _,
            Some((
                slash @ ("/" | "//"),
                [
                    Node { kind: Kind::Atom(name), .. },
                    Node { kind: Kind::Integer(arity @ 0..256), .. },
                ],
            )),
        ) => {
            let is_rule = slash == "//";
            found.push(((*name, *arity as usize + if is_rule { 2 } else { 0 }), is_rule));
            Ok(())
        }
        (_, Some((":", [_, part]) | ("as", [part, _]))) => indicators(part, found),
        _ => Err(Fault(
            node.span,
            "this does not name a predicate".into(),
            "write name/2 for a predicate, or name//1 for a category",
        )),
    }
}

impl Builder {
    pub fn directive(&mut self, goal: &Node) -> Result<(), Fault> {
        if let Some(files) = load::included(goal) {
            let mut is_dcg = |node: &Node| {
                self.uses_basics |= node.callable().is_some_and(|(name, _)| name.name() == "dcg")
            };
            files.iter().for_each(|file| file.walk(&mut is_dcg));
            return Ok(());
        }
        match goal.callable().map(|(name, arguments)| (name.name(), arguments)) {
            Some(("start", [category])) => {
                _ = self.declared_start.get_or_insert_with(|| category.clone())
            }
            Some(("features", declarations @ [_, ..])) => {
                return declarations.iter().try_for_each(|each| self.declare_feature(each));
            }
            // These are applied once all rules and entries are there.
            Some(("preferences", [_, _])) => {}
            Some(("tree_shape", [shape])) => match shape.callable() {
                Some((name, [])) if name.name() == "treebank" => {
                    self.grammar.has_treebank_shape = true
                }
                _ => {
                    return Err(Fault(
                        shape.span,
                        "there is no such shape".into(),
                        "the only one is treebank",
                    ));
                }
            },
            Some((kind @ ("dynamic" | "table"), [predicates])) => {
                let mut found = Vec::new();
                indicators(predicates, &mut found)?;
                for (key, is_rule) in found {
                    if kind == "dynamic" {
                        self.grammar.clauses.declare_dynamic(key.0, key.1);
                        self.grammar.dynamic.insert(key);
                    } else if !is_rule {
                        // The chart tables every category already.
                        self.tabled.push(key);
                    }
                }
            }
            // The reader has seen to the first two; the others mean nothing here.
            Some(
                ("op", [_, _, _])
                | ("set_prolog_flag", [_, _])
                | ("module" | "initialization", [_, _]),
            ) => {}
            Some((
                "discontiguous" | "multifile" | "meta_predicate" | "style_check" | "encoding"
                | "public",
                [_],
            )) => {}
            Some(("initialization", [goal])) => self.goals.push(goal.clone()),
            _ => self.goals.push(goal.clone()),
        }
        Ok(())
    }

    pub fn run_directives(&mut self, machine: &mut Machine) {
        let grammar = &self.grammar;
        for mut goal in std::mem::take(&mut self.goals) {
            let (program, place) = (grammar.parsing_program(), grammar.sources.place(goal.span));
            if let Some((name, arguments)) =
                goal.callable().filter(|(name, arguments)| !program.defines(*name, arguments.len()))
            {
                let hint = match suggest(name.name(), DIRECTIVES.into_iter()) {
                    Some(meant) if meant != name.name() => format!("did you mean `{meant}`?"),
                    _ => "a directive is a goal, or one of start/1, include/1, features/N, op/3 and dynamic/1".into(),
                };
                let error =
                    Diagnostic::error(format!("unknown directive {name}/{}", arguments.len()));
                self.diagnostics.push(error.label(place, "here").hint(hint));
                continue;
            }
            expand_goal(&mut Expander::default(), &mut goal);
            let (mut slots, mut succeeded) = (Slots::default(), false);
            let pattern = slots.pattern(&goal);
            machine.begin();
            machine.heap.clear();
            let term = pattern.build(&mut machine.heap, &mut vec![Term::UNSET; slots.names.len()]);
            let result = machine.solve(program, &EntryHost(grammar), term, &mut |_| {
                succeeded = true;
                ControlFlow::Break(())
            });
            match result {
                Ok(()) if succeeded || machine.halted => {}
                Ok(()) => self.diagnostics.push(
                    Diagnostic::warning("this directive failed").label(place, "it has no solution"),
                ),
                Err(mut stop) => {
                    stop.place_at(goal.span);
                    self.diagnostics.push(stop.diagnostic(
                        program,
                        &grammar.sources,
                        &machine.limits,
                    ));
                }
            }
        }
    }

    pub fn choose_start(&mut self, loader: &Loader) {
        if let Some(text) = &loader.start {
            // A bare name is taken as it is spelt, so that NLTK's `NP` needs no quotes.
            let is_name = self.grammar.nonterminals.iter().any(|each| each.name.name() == text);
            let source = Arc::new(Source::new(
                loader.start_source_name.as_deref().unwrap_or("start"),
                if is_name { crate::term::quote_atom(text) } else { text.into() },
            ));
            let file = self.grammar.sources.add(source.clone());
            match syntax::read_term(&source, file, &self.grammar.dialect) {
                Ok(category) => self.declared_start = Some(category),
                Err(mut errors) => return self.diagnostics.append(&mut errors),
            }
        }
        let rules = || {
            self.grammar.rules.iter().filter(|rule| Some(rule.span.file) != self.grammar.library)
        };
        let first = rules()
            .find(|rule| !rule.is_entry)
            .or(rules().next())
            .map(|rule| (rule.head, self.grammar.code[rule.end as usize - 1].span));
        if let Some(category) = self.declared_start.take() {
            self.declare_start(category).unwrap_or_else(|error| self.diagnostics.push(error));
        } else if let Some((nonterminal, span)) = first {
            let heap = &mut self.describer.heap;
            let mut terms: Vec<Term> = (0..self.grammar.nonterminal(nonterminal).arity)
                .map(|_| heap.new_variable())
                .collect();
            terms.push(heap.new_structure([]));
            self.grammar.start = Some(Start {
                nonterminal,
                description: self.describer.capture(&terms, &[]),
                span,
                is_declared: false,
            });
        }
    }

    fn declare_start(&mut self, mut category: Node) -> Result<(), Diagnostic> {
        let (span, place) = (category.span, self.grammar.sources.place(category.span));
        let error = |message: String, hint: &str| {
            Diagnostic::error(message).label(place.clone(), "here").hint(hint)
        };
        let mut arity = None;
        if let Some((slashes, [name, Node { kind: Kind::Integer(count @ 0..256), .. }])) =
            category.callable()
            && slashes.name() == "//"
        {
            (arity, category) = (Some(*count as usize), name.clone());
        }
        if let Kind::Variable(name) = category.kind {
            category.kind = Kind::Atom(name);
        }
        let (templates, mut goals) = (Templates::default(), Vec::new());
        let mut normaliser = Normaliser {
            expander: Expander::default(),
            templates: &templates,
            own: None,
            conventions: self.grammar.conventions,
        };
        let name = category_key(&category).map(|key| key.0);
        let mut written = normaliser
            .category(category, &mut goals)
            .map_err(|Fault(_, message, hint)| error(message, hint))?;
        let defined = || {
            self.grammar
                .nonterminals
                .iter()
                .filter(|each| !each.rules.is_empty() || each.has_clauses)
        };
        let arities: Vec<usize> =
            defined().filter(|each| Some(each.name) == name).map(|each| each.arity).collect();
        // A name alone stands for its category with any arguments.
        if written.arguments.is_empty() {
            let arity = arity.or(arities.iter().copied().min()).unwrap_or(0);
            written.arguments.resize(arity, Node { span, kind: Kind::Variable(sym::ANONYMOUS) });
        }
        let (name, arity) = (written.name, written.arguments.len());
        if !arities.contains(&arity) {
            let hint = match (
                arities.first(),
                suggest(name.name(), defined().map(|each| each.name.name())),
            ) {
                (Some(arity), _) => format!(
                    "`{name}` is defined with {arity} argument{}",
                    if *arity == 1 { "" } else { "s" }
                ),
                (_, Some(meant)) => format!("did you mean `{meant}`?"),
                _ => "the start category needs a rule or an entry".into(),
            };
            return Err(error(format!("the start category {name}//{arity} has no rule"), &hint));
        }
        let mut occurrences = Occurrences::default();
        written.nodes().chain(&goals).for_each(|node| occurrences.add(node));
        let described = self.describe(&written, &goals.iter().collect::<Vec<_>>(), &occurrences);
        let described = described.map_err(|Fault(_, message, hint)| error(message, hint))?;
        let (terms, open) = described.ok_or_else(|| {
            error("the start category contradicts itself".into(), "give each feature one value")
        })?;
        let (nonterminal, description) =
            (self.nonterminal(&written), self.describer.capture(&terms, &open));
        self.grammar.start = Some(Start { nonterminal, description, span, is_declared: true });
        Ok(())
    }
}
