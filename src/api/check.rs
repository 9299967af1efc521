//! Finding what is legal in a grammar, and probably not meant.
//!
//! Errors come from loading. What is left for a grammar that loads is warnings: categories without
//! rules, misspelt features, rules that can never apply, and so on. A lint says nothing where it
//! cannot be sure.
//!
//! ```
//! use kakari::{Grammar, check};
//!
//! let grammar = Grammar::from_text("owls.dcg", "s --> nuon, [hoot].  owls := noun.")?;
//! let warnings = check::warnings(&grammar);
//! assert_eq!(warnings[0].message, "the category `nuon` is not defined");
//! assert_eq!(warnings[0].hint.as_deref(), Some("did you mean `noun`?"));
//! # Ok::<(), kakari::Error>(())
//! ```

use crate::api::Grammar;
use crate::explain::lint;
use crate::grammar::signs::Status;
use crate::text::Diagnostic;

/// The warnings of every lint. Those that keep sentences from parsing come first.
///
/// They include the few that [`Loaded::lints`](crate::Loaded::lints) gives, but not the warnings
/// of loading itself.
pub fn warnings(grammar: &Grammar) -> Vec<Diagnostic> {
    lint::all(grammar.inner())
}

/// How much a grammar has, not counting what it takes from the library of rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The number of rules. Each alternative of a statement is one.
    pub rules: usize,
    /// The number of entries. Each solution of an entry's body is one.
    pub entries: usize,
    /// The number of lexical rules, in a grammar of signs. They are not among the `rules`.
    pub lexical_rules: usize,
    /// The number of declared types.
    pub types: usize,
}

/// Counts a grammar's rules and entries.
pub fn size(grammar: &Grammar) -> Size {
    let grammar = grammar.inner();
    let mut size = Size::default();
    for rule in grammar.rules.iter().filter(|rule| Some(rule.span.file) != grammar.library) {
        if rule.is_entry {
            size.entries += 1;
        } else {
            size.rules += 1;
        }
    }

    let instances = grammar.signs.instances.iter();
    size.lexical_rules = instances.filter(|it| it.status == Status::LexicalRule).count();
    size.rules = size.rules.saturating_sub(size.lexical_rules);
    if let Some(declared) = &grammar.types {
        let hierarchy = &declared.types.hierarchy;
        size.types = hierarchy.ids().filter(|&id| hierarchy.is_declared(id)).count();
    }
    size
}
