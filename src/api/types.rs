//! The types of a grammar: where each stands among the others, and what its values must be.
//!
//! ```
//! use kakari::Grammar;
//! use kakari::types::{Hierarchy, Type};
//!
//! let text = ":- type(case).  :- type([nom, acc] < case).
//!             :- type(sign{case: case}).  :- type(subject{case: nom} < sign).
//!             s --> [].";
//! let grammar = Grammar::from_text("types.dcg", text)?;
//!
//! let subject = Type::named(&grammar, "subject")?;
//! assert_eq!(subject.parents()[0].name(), "sign");
//! assert_eq!(subject.constraint().to_string(), "subject{case: nom}");
//! assert_eq!(Hierarchy::around(&subject).draw(), "sign\n└─ subject\n");
//! # Ok::<(), kakari::Error>(())
//! ```
//!
//! A greatest common subtype that kakari has supplied can be asked for by its name, but is left out
//! of the parents and children of others.

use std::fmt;
use std::sync::Arc;

use crate::api::{Error, Grammar, Terms, Value};
use crate::grammar::DeclaredTypes;
use crate::render::{hierarchy, matrix};
use crate::term::types::TypeId;
use crate::term::{Heap, Operators, Term};
use crate::text::{Diagnostic, Place, suggest};

/// One type of a grammar.
#[derive(Clone)]
pub struct Type {
    grammar: Grammar,
    id: TypeId,
}

impl Type {
    /// Looks a type up. If there is none of just that name, it is tried in lower case, as TDL's are.
    pub fn named(grammar: &Grammar, name: &str) -> Result<Type, Error> {
        let order = &types_of(grammar)?.types.hierarchy;
        let find = |name: &str| order.ids().find(|&id| order.name(id).name() == name);
        if let Some(id) = find(name).or_else(|| find(&name.to_lowercase())) {
            return Ok(Type { grammar: grammar.clone(), id });
        }

        let error = Diagnostic::error(format!("there is no type `{name}`"));
        Err(match suggest(name, order.ids().map(|id| order.name(id).name())) {
            Some(meant) => error.hint(format!("did you mean `{meant}`?")).into(),
            None => error.into(),
        })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.declared().types.hierarchy.name(self.id).name()
    }

    /// The declared types straight above it.
    pub fn parents(&self) -> Vec<Type> {
        self.others(self.declared().types.hierarchy.declared_parents(self.id))
    }

    /// The declared types straight below it.
    pub fn children(&self) -> Vec<Type> {
        self.others(self.declared().types.hierarchy.declared_children(self.id))
    }

    /// Where it is declared, and then where it is added to. A supplied type has no place.
    pub fn places(&self) -> Vec<Place> {
        let sources = &self.grammar.inner().sources;
        self.declared().spans(self.id).iter().map(|&span| sources.place(span)).collect()
    }

    /// Its most general value, with all that it inherits.
    pub fn constraint(&self) -> Value {
        let (mut heap, term) = self.build();
        heap.shorten_typed_values(&[term]);
        Value::new(&Arc::new(Terms::new(heap, self.operators().clone())), term)
    }

    /// Its constraint as an attribute-value matrix, for a terminal of `width` columns.
    pub fn matrix(&self, width: usize) -> String {
        let (heap, term) = self.build();
        matrix::draw(&matrix::of_term(&heap, term, self.operators()), width)
    }

    fn build(&self) -> (Heap, Term) {
        let mut heap = self.grammar.inner().new_heap();
        let term = heap.new_value(self.id).expect("a loaded grammar has all its constraints");
        (heap, term)
    }

    fn operators(&self) -> &Operators {
        &self.grammar.inner().dialect.operators
    }

    fn declared(&self) -> &DeclaredTypes {
        self.grammar.inner().types.as_ref().expect("the grammar of a type has types")
    }

    fn others(&self, ids: Vec<TypeId>) -> Vec<Type> {
        ids.into_iter().map(|id| Type { grammar: self.grammar.clone(), id }).collect()
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Type").field(&self.name()).finish()
    }
}

/// Some types in their order, to be drawn.
#[derive(Clone, Debug)]
pub struct Hierarchy {
    nodes: Vec<hierarchy::Node>,
}

impl Hierarchy {
    /// All the declared types of a grammar. It fails if there are none.
    pub fn of(grammar: &Grammar) -> Result<Hierarchy, Error> {
        let order = &types_of(grammar)?.types.hierarchy;
        let ids: Vec<TypeId> = order.ids().filter(|&id| order.is_declared(id)).collect();
        Ok(Hierarchy { nodes: hierarchy::nodes(order, &ids) })
    }

    /// A type, and all the declared types above and below it.
    pub fn around(centre: &Type) -> Hierarchy {
        let order = &centre.declared().types.hierarchy;
        let is_related = |id| order.subsumes(id, centre.id) || order.subsumes(centre.id, id);
        let is_shown = |&id: &TypeId| id == centre.id || order.is_declared(id) && is_related(id);
        let ids: Vec<TypeId> = order.ids().filter(is_shown).collect();
        Hierarchy { nodes: hierarchy::nodes(order, &ids) }
    }

    /// An outline for a terminal. A type with several parents stands under each, and has its own
    /// subtypes under it the first time.
    pub fn draw(&self) -> String {
        hierarchy::outline(&self.nodes)
    }

    /// A graph for Graphviz.
    pub fn dot(&self) -> String {
        hierarchy::dot(&self.nodes)
    }
}

fn types_of(grammar: &Grammar) -> Result<&DeclaredTypes, Error> {
    let error =
        || Diagnostic::error("the grammar has no types").hint("declare them with `:- type(...)`");
    grammar.inner().types.as_ref().ok_or_else(|| error().into())
}
