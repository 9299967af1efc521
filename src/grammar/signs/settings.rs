//! `:- setting(Key, [Value, ...])` and `:- resource(Key, Name, [Line, ...])`. The keys are those of
//! ACE's configuration, with `_` for `-`.

use rustc_hash::FxHashMap;

use crate::grammar::compile::fault::Fault;
use crate::syntax::{Kind, Node};
use crate::term::Symbol;
use crate::text::Span;

#[derive(Default)]
pub struct Settings {
    by_key: FxHashMap<&'static str, Setting>,
    resources: Vec<Resource>,
}

struct Setting {
    span: Span,
    values: Vec<Symbol>,
}

/// A file in a notation of its own, without its comments and blank lines.
pub struct Resource {
    pub key: &'static str,
    pub file_name: &'static str,
    pub span: Span,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub text: &'static str,
    pub span: Span,
}

impl Settings {
    /// Takes a directive, if it is a setting or a resource. Of two settings, the later counts.
    pub fn add(&mut self, directive: &Node) -> Result<(), Fault> {
        let Some((name, arguments)) = directive.callable() else { return Ok(()) };
        match (name.name(), arguments) {
            ("setting", [key, values]) => {
                let values = values.items().iter().map(text).collect::<Result<_, _>>()?;
                self.by_key.insert(text(key)?.name(), Setting { span: directive.span, values });
            }
            ("resource", [key, file_name, lines]) => {
                let line = |node: &Node| Ok(Line { text: text(node)?.name(), span: node.span });
                self.resources.push(Resource {
                    key: text(key)?.name(),
                    file_name: text(file_name)?.name(),
                    span: directive.span,
                    lines: lines.items().iter().map(line).collect::<Result<_, _>>()?,
                });
            }
            _ => {}
        }
        Ok(())
    }

    /// The values of a key, if it is set.
    pub fn values(&self, key: &str) -> Option<&[Symbol]> {
        Some(&self.by_key.get(key)?.values)
    }

    /// The first value of a key.
    pub fn value(&self, key: &str) -> Option<Symbol> {
        self.values(key)?.first().copied()
    }

    /// Whether a key is set to `yes` or the like.
    pub fn is_on(&self, key: &str) -> bool {
        let is_yes = |value: Symbol| matches!(value.name(), "yes" | "true" | "on" | "enabled");
        self.value(key).is_some_and(is_yes)
    }

    /// Where a key is set.
    pub fn span(&self, key: &str) -> Option<Span> {
        Some(self.by_key.get(key)?.span)
    }

    /// The resources of a key, in order.
    pub fn resources<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a Resource> {
        self.resources.iter().filter(move |resource| resource.key == key)
    }
}

/// The text of an atom, a string or a number.
pub fn text(node: &Node) -> Result<Symbol, Fault> {
    match node.kind {
        Kind::Atom(text) | Kind::String(text) => Ok(text),
        Kind::Integer(value) => Ok(Symbol::new(&value.to_string())),
        Kind::Float(value) => Ok(Symbol::new(&value.to_string())),
        _ => {
            Err(Fault::new(node.span, "expected a name, a string or a number", "put it in quotes"))
        }
    }
}
