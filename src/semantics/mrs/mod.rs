//! Minimal Recursion Semantics (Copestake, Flickinger, Pollard and Sag 2005).
//!
//! An MRS is a bag of *predications*, which share variables, and constraints on those variables.
//! This module has it as plain data. `grammar::signs` reads one out of a sign.
//!
//! | file | job |
//! |---|---|
//! | `read`, `write` | the notation SimpleMRS |
//! | `isomorphism` | whether two are the same but for the names of their variables |
//! | `difference` | says in words where they are not |

mod difference;
mod isomorphism;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use difference::Difference;
pub use isomorphism::Graph;
pub use read::read;
pub use write::quoted;

/// A meaning in Minimal Recursion Semantics. It displays as one line of SimpleMRS.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mrs {
    /// The handle that has scope over all others.
    pub top: Option<Arc<Variable>>,
    /// The event or the individual that the whole is about.
    pub index: Option<Arc<Variable>>,
    /// The list `RELS`.
    pub predications: Vec<Predication>,
    /// The list `HCONS`, such as `h0 qeq h1`.
    pub handle_constraints: Vec<Constraint>,
    /// The list `ICONS`, such as `e2 focus x3`.
    pub individual_constraints: Vec<Constraint>,
}

/// A variable of an [`Mrs`]. It displays as its name, such as `x3`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Variable {
    /// What it stands for, such as `x` for an individual, `e` for an event or `h` for a handle.
    pub sort: String,
    /// What tells it from the others of its sort.
    pub number: usize,
    /// Each property's name, in capitals, and its value.
    pub properties: Vec<(String, String)>,
}

/// An elementary predication.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Predication {
    /// The handle by which others take scope over it.
    pub label: Arc<Variable>,
    /// The predicate as the grammar spells it, without quotes.
    pub predicate: String,
    /// Each role's name, in capitals, and what fills it.
    pub arguments: Vec<(String, Argument)>,
    /// Whether the predicate is a string rather than a type.
    pub(crate) is_quoted: bool,
}

/// What fills a role of a [`Predication`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// A variable, which other predications may share.
    Variable(Arc<Variable>),
    /// A text, such as the name in `CARG: "Kim"`.
    Constant(String),
}

/// A relation between two handles or two individuals.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// The variable before the relation. In `qeq` it is the hole.
    pub left: Arc<Variable>,
    /// The relation's name, such as `qeq`.
    pub relation: String,
    /// The variable after the relation. In `qeq` it is the label.
    pub right: Arc<Variable>,
}

impl Mrs {
    /// Its variables, each once, in the order in which SimpleMRS first names them.
    pub fn variables(&self) -> Vec<&Variable> {
        let mut all: Vec<&Variable> = self.top.iter().chain(&self.index).map(Arc::as_ref).collect();
        for predication in &self.predications {
            all.extend(predication.variables().map(|(_, variable)| variable));
        }
        for constraint in self.constraints() {
            all.extend([&*constraint.left, &*constraint.right]);
        }

        let mut seen = FxHashSet::default();
        all.retain(|&variable| seen.insert(variable));
        all
    }

    /// Whether the two are the same but for the numbers of their variables and the order of their
    /// lists. Predicates are the same whatever their case, their quotes and a final `_rel`.
    pub fn is_isomorphic_to(&self, other: &Mrs) -> bool {
        Graph::of(self).is_isomorphic_to(&Graph::of(other))
    }

    fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.handle_constraints.iter().chain(&self.individual_constraints)
    }
}

impl Predication {
    /// The label, and then the roles that variables fill.
    fn variables(&self) -> impl Iterator<Item = (&str, &Variable)> {
        let arguments = self.arguments.iter().filter_map(|(role, argument)| match argument {
            Argument::Variable(variable) => Some((role.as_str(), &**variable)),
            Argument::Constant(_) => None,
        });
        std::iter::once(("LBL", &*self.label)).chain(arguments)
    }

    /// The roles that constants fill.
    fn constants(&self) -> impl Iterator<Item = (&str, &str)> {
        self.arguments.iter().filter_map(|(role, argument)| match argument {
            Argument::Variable(_) => None,
            Argument::Constant(text) => Some((role.as_str(), text.as_str())),
        })
    }
}

/// The one spelling of a predicate by which it is compared: `_Owl_n_rel` is `_owl_n`.
pub fn normal_predicate(predicate: &str) -> String {
    let lower = predicate.to_lowercase();
    lower.strip_suffix("_rel").unwrap_or(&lower).to_owned()
}
