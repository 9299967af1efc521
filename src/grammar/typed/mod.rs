//! Typed grammars: from `:- type(...)` to [`Types`], and what these mean for the other statements.
//!
//! | file | job |
//! |---|---|
//! | `written` | a description as a declaration writes it, with its equations |
//! | `declare` | gathers what is said of each type |
//! | `faults` | says why some declarations give no types |
//! | `mark` | marks the typed parts of rules, entries and goals |
//! | `categories` | the nonterminals that types share |
//! | `check` | misspelt types, and descriptions that cannot hold |

mod categories;
mod check;
mod declare;
mod faults;
mod mark;
mod written;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use categories::{add_names_with_features, misspelt_categories};
pub use declare::declare_types;
pub use mark::Marker;
pub use written::{PartWriter, Written};

use super::signature::Signature;
use crate::syntax::Node;
use crate::term::Symbol;
use crate::term::types::{TypeId, Types};
use crate::text::{Diagnostic, Sources, Span};

/// The types of a grammar, and where they are declared.
#[derive(Clone)]
pub struct DeclaredTypes {
    pub types: Arc<Types>,
    /// For each declaration, its own place and then those of the additions to it.
    spans: Vec<Vec<Span>>,
    /// The nonterminals that families of types share.
    nonterminals: FxHashSet<Signature>,
}

impl DeclaredTypes {
    /// Where a type is declared, and then where it is added to. A supplied type has no place.
    pub fn spans(&self, id: TypeId) -> &[Span] {
        self.types.hierarchy.declaration(id).map_or(&[], |index| &self.spans[index])
    }

    /// The same types for another grammar, whose sources do not have their declarations.
    pub fn without_places(&self) -> DeclaredTypes {
        let spans = vec![Vec::new(); self.spans.len()];
        DeclaredTypes { types: self.types.clone(), spans, nonterminals: FxHashSet::default() }
    }

    /// The error for a name that should be a type's, and is none.
    pub fn unknown(&self, name: Symbol, span: Span, sources: &Sources) -> Diagnostic {
        let hierarchy = &self.types.hierarchy;
        let declared = |id| Some((hierarchy.name(id), *self.spans(id).first()?));
        let declared: Vec<_> = hierarchy.ids().filter_map(declared).collect();
        faults::unknown_type(name, span, declared.into_iter(), sources)
    }
}

/// Whether a directive declares a type, or something of a grammar of [signs](super::signs).
pub fn is_typed_declaration(goal: &Node) -> bool {
    let Some((name, arguments)) = goal.callable() else { return false };
    matches!(
        (name.name(), arguments.len()),
        ("type" | "extend_type", 1 | 2)
            | ("instance", 3 | 4)
            | ("setting" | "letter_set" | "wild_card", 2)
            | ("resource" | "spelling" | "irregular", 3)
    )
}
