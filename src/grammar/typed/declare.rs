//! Gathers what `:- type` and `:- extend_type` say of each type, and makes the types.

use rustc_hash::{FxHashMap, FxHashSet};

use super::DeclaredTypes;
use super::faults::{self, unknown_type};
use super::written::{PartWriter, Written};
use crate::grammar::compile::fault::Fault;
use crate::syntax::{Kind, Node};
use crate::term::Symbol;
use crate::term::types::{Declaration, Types};
use crate::text::{Diagnostic, Sources, Span};

/// What one directive says of one type.
pub struct Mention<'a> {
    pub name: Symbol,
    pub span: Span,
    is_addition: bool,
    parents: &'a [Node],
    /// Its constraint, if it has one.
    pub written: Option<Written<'a>>,
}

/// Makes the types that some of `directives` declare, if any does. The types among `open_names`
/// can have free features. If the grammar `has_signs`, an atom that names no type is an error, and a
/// type may be declared anew, which adds to `warnings`.
pub fn declare_types(
    directives: &[Node],
    has_signs: bool,
    open_names: &FxHashSet<Symbol>,
    sources: &Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<DeclaredTypes>, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let mut mentions = Vec::new();
    for directive in directives {
        if let Err(fault) = add_mentions(directive, &mut mentions) {
            errors.push(fault.into_diagnostic(sources));
        }
    }
    if has_signs {
        drop_replaced(&mut mentions, sources, warnings);
    }
    let mut table = Table::new(&mentions, sources, &mut errors);
    let mut writer = PartWriter::default();
    for mention in &mentions {
        let result = table.add(mention, has_signs, &mut writer, sources);
        errors.extend(result.err());
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    if table.declarations.is_empty() {
        return Ok(None);
    }

    for declaration in &mut table.declarations {
        declaration.is_open = open_names.contains(&declaration.name);
    }
    match Types::new(&table.declarations) {
        Ok(types) => {
            let spans_of = |all: &Vec<&Mention>| all.iter().map(|mention| mention.span).collect();
            let spans = table.mentions.iter().map(spans_of).collect();
            Ok(Some(DeclaredTypes { types, spans, nonterminals: FxHashSet::default() }))
        }
        Err(found) => Err(found.iter().map(|it| faults::explain(it, &table, sources)).collect()),
    }
}

/// Drops all that has been said of a type before it is declared anew, as ACE does.
fn drop_replaced(mentions: &mut Vec<Mention>, sources: &Sources, warnings: &mut Vec<Diagnostic>) {
    let mut declared_at = FxHashMap::default();
    let mut replaced_at = FxHashMap::default();
    for (index, mention) in mentions.iter().enumerate().filter(|(_, it)| !it.is_addition) {
        if let Some(earlier) = declared_at.insert(mention.name, mention.span) {
            replaced_at.insert(mention.name, index);
            let warning =
                Diagnostic::warning(format!("the type `{}` is declared anew", mention.name))
                    .label(sources.place(mention.span), "this declaration counts")
                    .label(sources.place(earlier), "and this one does not");
            warnings.push(warning.hint("to say more of a type, use `:+`"));
        }
    }
    let mut indices = 0..;
    mentions.retain(|mention| indices.next() >= replaced_at.get(&mention.name).copied());
}

/// `type(Names < Parents, Body)`, where the parents and the body may be left out.
fn add_mentions<'a>(directive: &'a Node, mentions: &mut Vec<Mention<'a>>) -> Result<(), Fault> {
    let Some((kind, [declared, body @ ..])) = directive.callable() else { return Ok(()) };
    let is_addition = match kind.name() {
        "type" => false,
        "extend_type" => true,
        _ => return Ok(()),
    };
    let (heads, parents) = match declared.callable() {
        Some((below, [heads, parents])) if below.name() == "<" => (heads.items(), parents.items()),
        _ => (declared.items(), &[][..]),
    };

    for head in heads {
        let name = match &head.kind {
            Kind::Structure(structure) => structure.name.as_ref().unwrap_or(head),
            _ => head,
        };
        let is_bare = matches!(head.kind, Kind::Atom(_)) && body.is_empty();
        let written = Written { description: head, body: body.first() };
        mentions.push(Mention {
            name: type_name(name)?,
            span: name.span,
            is_addition,
            parents,
            written: Some(written).filter(|_| !is_bare),
        });
    }
    Ok(())
}

fn type_name(node: &Node) -> Result<Symbol, Fault> {
    let Kind::Atom(name) = node.kind else {
        let hint = "write `:- type(noun{case: case} < sign).` or `:- type([acc, dat] < case).`";
        return Err(Fault::new(node.span, "expected the name of a type", hint));
    };
    Ok(name)
}

/// The declared types, in the order of their declarations.
#[derive(Default)]
pub struct Table<'a> {
    pub indices: FxHashMap<Symbol, usize>,
    pub declarations: Vec<Declaration>,
    /// For each type, its declaration and then the additions to it.
    pub mentions: Vec<Vec<&'a Mention<'a>>>,
}

impl<'a> Table<'a> {
    /// Has a place for each type, with nothing said of it yet.
    fn new(mentions: &'a [Mention], sources: &Sources, errors: &mut Vec<Diagnostic>) -> Self {
        let mut table = Table::default();
        for mention in mentions.iter().filter(|mention| !mention.is_addition) {
            let name = mention.name;
            if let Some(&index) = table.indices.get(&name) {
                let error = Diagnostic::error(format!("the type `{name}` is declared twice"))
                    .label(sources.place(mention.span), "here")
                    .label(sources.place(table.mentions[index][0].span), "and here")
                    .hint("to say more of a type, use `:- extend_type(...)`, or `:+` in TDL");
                errors.push(error);
                continue;
            }
            table.indices.insert(name, table.declarations.len());
            table.declarations.push(Declaration {
                name,
                parents: Vec::new(),
                parts: Vec::new(),
                is_open: false,
            });
            table.mentions.push(vec![mention]);
        }
        table
    }

    fn add(
        &mut self,
        mention: &'a Mention,
        are_all_atoms_types: bool,
        writer: &mut PartWriter,
        sources: &Sources,
    ) -> Result<(), Diagnostic> {
        let index = self.index_of(mention.name, mention.span, sources)?;
        if mention.is_addition {
            self.mentions[index].push(mention);
        }
        for parent in mention.parents {
            let name = type_name(parent).map_err(|fault| fault.into_diagnostic(sources))?;
            let parent = self.index_of(name, parent.span, sources)?;
            self.declarations[index].parents.push(parent);
        }

        let Some(written) = mention.written else { return Ok(()) };
        if are_all_atoms_types
            && let Some((name, span)) = written.unknown_name(|it| self.indices.contains_key(&it))
        {
            return Err(self.unknown(name, span, sources));
        }
        let part = writer.write(written).map_err(|fault| fault.into_diagnostic(sources))?;
        self.declarations[index].parts.push(part);
        Ok(())
    }

    fn index_of(&self, name: Symbol, span: Span, sources: &Sources) -> Result<usize, Diagnostic> {
        self.indices.get(&name).copied().ok_or_else(|| self.unknown(name, span, sources))
    }

    /// What is said of a type. Nothing is said of one that was supplied.
    pub fn mentions_of(&self, name: Symbol) -> &[&'a Mention<'a>] {
        self.indices.get(&name).map_or(&[], |&index| &self.mentions[index])
    }

    pub fn unknown(&self, name: Symbol, span: Span, sources: &Sources) -> Diagnostic {
        let declared = self.mentions.iter().map(|all| (all[0].name, all[0].span));
        unknown_type(name, span, declared, sources)
    }
}
