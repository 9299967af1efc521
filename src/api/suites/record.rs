//! What a run keeps of one sentence, and the line of JSON that it is saved as.

use std::fmt;

use serde_json::{Value, json};

use crate::api::Count;
use crate::suite::read_count;

/// The number of a sentence's parses, or why it is not known.
///
/// It displays as the count does, or as `incomplete` or `error`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The sentence has this many parses or readings, which may be none.
    Counted(Count),
    /// A limit ended the work.
    Incomplete,
    /// An error in the sentence or in a goal ended the work.
    Error,
}

impl Outcome {
    /// Whether the sentence is known to have a parse.
    pub fn has_parse(&self) -> bool {
        matches!(self, Outcome::Counted(count) if !count.is_zero())
    }

    /// Reads what `Display` writes.
    fn read(text: &str) -> Option<Outcome> {
        match text {
            "incomplete" => Some(Outcome::Incomplete),
            "error" => Some(Outcome::Error),
            _ => Some(Outcome::Counted(Count::from_inner(read_count(text)?))),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Counted(count) => count.fmt(out),
            Outcome::Incomplete => out.write_str("incomplete"),
            Outcome::Error => out.write_str("error"),
        }
    }
}

/// A sentence with its count and its best parse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The sentence, as its suite writes it.
    pub sentence: String,
    /// The number of its parses.
    pub outcome: Outcome,
    /// The root category of the best parse. It is empty if there is none.
    pub category: String,
    /// The best parse in brackets. It is empty if there is none.
    pub tree: String,
}

impl Record {
    pub(super) fn from_json(line: &str) -> Option<Record> {
        let object: Value = serde_json::from_str(line).ok()?;
        Some(Record {
            sentence: object["sentence"].as_str()?.into(),
            outcome: Outcome::read(object["count"].as_str()?)?,
            category: object["category"].as_str()?.into(),
            tree: object["tree"].as_str()?.into(),
        })
    }

    pub(super) fn to_json(&self) -> Value {
        json!({
            "sentence": self.sentence,
            "count": self.outcome.to_string(),
            "category": self.category,
            "tree": self.tree,
        })
    }
}
