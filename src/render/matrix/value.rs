//! What a matrix holds, before it is laid out.

use crate::render::block::Role;

/// A matrix or a part of one. Values are nested only a little, so code may recurse on them.
pub enum Value {
    /// A word, a name, or a term that is written as the language writes it.
    Text(Role, String),
    /// A value that several positions share.
    Tagged {
        /// `#` and a number.
        tag: String,
        /// The value itself, which only its first occurrence shows. A variable has none.
        contents: Option<Box<Value>>,
    },
    /// A feature structure, whose rows are sorted by their features.
    Matrix { name: Option<Box<Value>>, rows: Vec<Row> },
    /// Several values in a sequence.
    Group(Group, Vec<Value>),
}

/// A feature and its value.
pub struct Row {
    pub feature: String,
    pub value: Value,
}

/// What holds the values of a sequence together.
pub enum Group {
    Disjunction,
    List,
    /// The arguments of a compound with this name.
    Arguments(String),
    /// A category, and the constraints that no one part of it can hold.
    Constrained,
}
