//! Finds the mistakes that rules, entries and clauses make in their use of types.

use super::faults::with_clash;
use super::mark::anonymous;
use super::{DeclaredTypes, PartWriter, Written};
use crate::syntax::expand::excluded;
use crate::syntax::{Feature, Kind, Node, Structure};
use crate::term::types::TypeId;
use crate::term::{Heap, Symbol, sym};
use crate::text::{Diagnostic, Sources};

/// Checks descriptions as they are written, before they are marked.
pub struct Checker<'a> {
    declared: &'a DeclaredTypes,
    sources: &'a Sources,
    heap: Heap,
    writer: PartWriter,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    pub fn new(declared: &'a DeclaredTypes, sources: &'a Sources) -> Self {
        let mut heap = Heap::default();
        heap.set_types(Some(declared.types.clone()));
        Checker { declared, sources, heap, writer: PartWriter::default(), errors: Vec::new() }
    }

    /// Reports the names at the top of a structure that must be types, and are not.
    pub fn check_names(&mut self, written: &Structure) {
        let errors = self.unknown_names(written);
        self.errors.extend(errors);
    }

    /// Reports a description that cannot hold, whichever way its disjunctions are decided.
    pub fn check_consistency(&mut self, written: &Node) {
        if !matches!(written.kind, Kind::Structure(_)) || self.has_unknown_name(written) {
            return;
        }
        let mut definite = written.clone();
        definite.walk_mut(&mut |node| {
            let is_open = matches!(node.kind, Kind::Chain(sym::BAR, _) | Kind::Path(..));
            if is_open || excluded(node).is_some() {
                *node = anonymous(node.span);
            }
        });
        let Ok(part) = self.writer.write(Written { description: &definite, body: None }) else {
            return;
        };

        self.heap.clear();
        let value = self.heap.new_variable();
        let Err(clash) = self.heap.satisfy_or_clash(value, &part) else { return };
        let place = self.sources.place(innermost(written, &clash.path).span);
        if let Some(limit) = self.heap.endless_constraint() {
            self.heap.take_unfinished();
            return self.errors.push(limit.label(place, "here"));
        }

        let [old, new] = clash.values;
        let mut error = with_clash("this description cannot hold", &clash).label(place, "here");
        let id = self.heap.type_of(value);
        for value in [old, new] {
            let origin = id.and_then(|id| self.heap.origin_of(id, &clash.path, value));
            let own = self.declared.types.hierarchy.find(value).filter(|_| value == old);
            match (origin, own) {
                (Some(origin), _) if !clash.path.is_empty() => {
                    error = self.with_declaration(error, origin, &format!("asks for `{value}`"));
                }
                (_, Some(own)) => {
                    let remark = format!("has no subtype in common with `{new}`");
                    error = self.with_declaration(error, own, &remark);
                }
                _ => {}
            }
        }
        self.errors.push(error.hint("make what it says agree with the constraints of its types"));
    }

    /// Checks the names inside `not(...)`.
    pub fn check_exclusion(&mut self, exclusion: &Node) {
        let Some(patterns) = excluded(exclusion) else { return };
        let mut inner = None;
        let mut has_types = false;
        patterns.walk(&mut |node| {
            inner = inner.or(excluded(node).map(|_| node.span));
            if let Kind::Structure(written) = &node.kind {
                self.check_names(written);
                let introducer = |it: &Feature| self.declared.types.introducer(it.name);
                has_types |= written.features.iter().find_map(introducer).is_some();
            }
            has_types |=
                matches!(node.kind, Kind::Atom(it) if self.declared.unless_bare(it).is_some());
        });
        if let Some(span) = inner.filter(|_| has_types) {
            let error = Diagnostic::error("a typed value cannot have one `not` inside another")
                .label(self.sources.place(span), "this is the inner one")
                .hint("write `not({a: x, b: not(y)})` as `(not({a: x}) | {a: x, b: y})`");
            self.errors.push(error);
        }
    }

    fn has_unknown_name(&mut self, description: &Node) -> bool {
        let mut structures = Vec::new();
        description.walk(&mut |node| {
            if let Kind::Structure(written) = &node.kind {
                structures.push(written);
            }
        });
        structures.into_iter().any(|written| !self.unknown_names(written).is_empty())
    }

    fn unknown_names(&mut self, written: &Structure) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let mut own_name = written.name.as_ref().and_then(|name| self.unless_type(name));
        for feature in &written.features {
            let Some(introducer) = self.declared.types.introducer(feature.name) else { continue };
            let mut unknown = Vec::from_iter(own_name.take());
            let mut remark =
                format!("introduces `{}`, which only its subtypes share", feature.name);
            if unknown.is_empty()
                && let Some(wanted) = self.type_of_feature(introducer, feature.name)
            {
                add_alternatives(&feature.value, &mut |it| unknown.extend(self.unless_type(it)));
                remark = format!("asks for a `{wanted}` at `{}`", feature.name);
            }
            for (name, node) in unknown {
                let error = self.declared.unknown(name, node.span, self.sources);
                let has_both_places = error.labels.len() > 1;
                errors.push(if has_both_places {
                    error
                } else {
                    self.with_declaration(error, introducer, &remark)
                });
            }
        }
        errors
    }

    /// The name of an atom or a compound, unless it is that of a type.
    fn unless_type<'n>(&self, node: &'n Node) -> Option<(Symbol, &'n Node)> {
        let (name, _) = node.callable()?;
        self.declared.types.hierarchy.find(name).is_none().then_some((name, node))
    }

    /// The type that the values of a feature must have, if they must have any.
    fn type_of_feature(&mut self, introducer: TypeId, feature: Symbol) -> Option<Symbol> {
        self.heap.clear();
        let whole = self.heap.new_value(introducer)?;
        self.heap.type_name(self.heap.feature(whole, feature)?)
    }

    fn with_declaration(&self, error: Diagnostic, id: TypeId, remark: &str) -> Diagnostic {
        let Some(&span) = self.declared.spans(id).first() else { return error };
        let name = self.declared.types.hierarchy.name(id);
        error.label(self.sources.place(span), format!("`{name}` {remark}"))
    }
}

/// Calls `visit` with each atom, and each name of a structure, that a value offers or excludes.
fn add_alternatives<'n>(value: &'n Node, visit: &mut dyn FnMut(&'n Node)) {
    match &value.kind {
        Kind::Atom(_) => visit(value),
        Kind::Structure(written) => written.name.iter().for_each(visit),
        Kind::Chain(sym::BAR, parts) => parts.iter().for_each(|part| add_alternatives(part, visit)),
        Kind::Compound(sym::WEIGHT | sym::NOT, parts) => add_alternatives(&parts[0], visit),
        _ => {}
    }
}

/// The part of a description at the end of a path, or as far along it as the description goes.
fn innermost<'n>(mut description: &'n Node, path: &[Symbol]) -> &'n Node {
    for &name in path {
        let Kind::Structure(written) = &description.kind else { break };
        let Some(feature) = written.features.iter().find(|it| it.name == name) else { break };
        description = &feature.value;
    }
    description
}
