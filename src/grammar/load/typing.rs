//! Makes the types of a grammar, and marks its statements with them.
//!
//! What a statement means depends on the types, so in a typed grammar no entry is compiled until
//! the last file has been read.

use rustc_hash::FxHashSet;

use super::declarations::{Declarations, DeclaredStart};
use crate::grammar::compile::draft::Draft;
use crate::grammar::signature::Signature;
use crate::grammar::signs::{declare_signs, is_instance};
use crate::grammar::typed::{DeclaredTypes, Marker, add_names_with_features, declare_types};
use crate::logic::modules::user;
use crate::syntax::{Entry, Kind, Node, Statement};
use crate::term::{Symbol, sym};

/// All of a grammar that has yet to be compiled.
pub struct Uncompiled<'a> {
    pub declarations: &'a mut Declarations,
    pub statements: &'a mut [Statement],
    pub entries: Vec<&'a mut Entry>,
}

impl Uncompiled<'_> {
    /// Gives the draft its types and its signs, and marks the rest. If it declares no types, it
    /// gets those that are `borrowed` from another grammar.
    pub fn apply_types(mut self, draft: &mut Draft, borrowed: Option<&DeclaredTypes>) {
        let directives = std::mem::take(&mut self.declarations.typed);
        if directives.is_empty() && borrowed.is_none() {
            return;
        }
        let has_signs = directives.iter().any(is_instance);
        let sources = &draft.grammar.sources;
        let warnings = &mut draft.diagnostics;
        let declared = declare_types(&directives, has_signs, &self.open_names(), sources, warnings);
        let mut types = match declared {
            Ok(types) => types.or_else(|| borrowed.map(DeclaredTypes::without_places)),
            Err(errors) => {
                draft.diagnostics.extend(errors);
                return;
            }
        };

        if let Some(types) = &mut types {
            // The categories of a grammar of signs are its instances.
            if !has_signs && borrowed.is_none() {
                self.heads().for_each(|head| types.add_head(head));
                self.declare_start(types);
            }
            let mut marker = Marker::new(types, sources);
            self.mark(&mut marker);
            draft.diagnostics.extend(marker.into_errors());
        }
        draft.grammar.types = types;
        draft.describer.use_heap(draft.grammar.new_heap());
        declare_signs(draft, &directives);
    }

    /// The heads of the rules, and then those of the entries.
    fn heads(&self) -> impl Iterator<Item = &Node> {
        let of_rules = self.statements.iter().flat_map(|statement| match statement {
            Statement::Rule { heads, .. } => &heads[..],
            _ => &[],
        });
        of_rules.chain(self.entries.iter().map(|entry| &entry.category))
    }

    /// The names whose values may get free features, if they are types.
    fn open_names(&self) -> FxHashSet<Symbol> {
        let heads = self.heads().filter_map(Signature::of_category);
        let mut names = heads.map(|head| head.name).collect();
        let mut roots: Vec<&Node> = self.entries.iter().flat_map(|entry| entry.parts()).collect();
        for statement in &*self.statements {
            match statement {
                Statement::Rule { heads, body, .. } => roots.extend(heads.iter().chain([body])),
                Statement::Clause { head, body, .. } => {
                    roots.extend([head].into_iter().chain(body))
                }
                _ => {}
            }
        }
        for root in roots {
            add_names_with_features(root, &mut names);
        }
        names
    }

    /// If the first head is a type, the start is that type, and not its whole family.
    fn declare_start(&mut self, types: &DeclaredTypes) {
        let Some(head) = self.heads().next() else { return };
        let is_type = |written: &Signature| types.nonterminal_for(*written).is_some();
        let Some(Signature { name, arity }) = Signature::of_category(head).filter(is_type) else {
            return;
        };
        let node = |kind| Node { span: head.span, kind };
        let category = match arity {
            0 => node(Kind::Atom(name)),
            _ => node(Kind::Compound(name, vec![node(Kind::Variable(sym::ANONYMOUS)); arity])),
        };
        self.declarations.start.get_or_insert(DeclaredStart { category, module: user() });
    }

    fn mark(&mut self, marker: &mut Marker) {
        for statement in &mut *self.statements {
            marker.statement(statement);
        }
        for entry in &mut self.entries {
            marker.entry(entry);
        }
        for directive in &mut self.declarations.goals {
            marker.goal(&mut directive.goal);
        }
    }
}
