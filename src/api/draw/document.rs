//! What goes round the sections of all sentences.

use super::Format;
use crate::render::picture;
use crate::render::tree::{dot, html, latex};

/// The beginning and the end of an output. Write its [`opening`](Self::opening), then whatever
/// [`add`](Self::add) returns for the text of each [`Section`](super::Section), and then its
/// [`closing`](Self::closing).
#[derive(Clone, Debug, Default)]
pub struct Document {
    format: Format,
    /// The pieces of a picture, which cannot be written before its size is known.
    held: String,
}

impl Document {
    /// An empty document.
    pub fn new(format: Format) -> Document {
        Document { format, held: String::new() }
    }

    /// What comes before the first sentence.
    pub fn opening(&self) -> String {
        match self.format {
            Format::Html => html::opening(),
            Format::Dot => dot::OPENING.into(),
            Format::Latex => latex::OPENING.into(),
            _ => String::new(),
        }
    }

    /// Takes the next text, and gives what can be written now. That is the same text, except in
    /// SVG: a picture starts with its size, so all of it is held back for the closing.
    pub fn add<'t>(&mut self, text: &'t str) -> &'t str {
        if self.format != Format::Svg {
            return text;
        }
        self.held.push_str(text);
        ""
    }

    /// What comes after the last sentence.
    pub fn closing(self) -> String {
        match self.format {
            Format::Svg => picture::stack(&self.held),
            Format::Html => html::CLOSING.into(),
            Format::Dot => dot::CLOSING.into(),
            Format::Latex => latex::CLOSING.into(),
            _ => String::new(),
        }
    }
}
