//! Trees and diagnostics as text, pictures and data.
//!
//! [`tree`] gives one parse as a whole document in any [`Format`]. For many sentences, write a
//! [`Section`] for each, and pass its text through one [`Document`]. Nothing here prints: it all
//! returns text. [`depend`](crate::depend) writes the trees of a dependency parser.
//!
//! ```
//! use kakari::draw::{self, Format, Style};
//! use kakari::input::Sentence;
//! use kakari::{Grammar, Parser};
//!
//! let grammar = Grammar::from_text("g.dcg", "s --> n, v. n --> [owls]. v --> [hoot].")?;
//! let sentence = Sentence::from_words(["owls", "hoot"]);
//! let tree = Parser::new(&grammar)?.parse_best(&sentence)?.unwrap();
//!
//! let picture = draw::tree(&tree, &sentence, &Style::new(Format::Svg))?;
//! assert!(picture.starts_with("<svg") && picture.contains("hoot"));
//! # Ok::<(), kakari::Error>(())
//! ```

mod declared;
mod document;
mod format;
mod parts;
mod section;
mod sums;

pub use crate::render::diagnostic::DiagnosticWriter;
pub use document::Document;
pub use format::{Format, Style};
pub use parts::{category, columns, diagram, json, weight};
pub use section::Section;
pub use sums::Sums;

use super::input::Sentence;
use super::{Error, Tree};

/// One parse of `sentence` as a whole document. In JSON that is the parse's own object.
///
/// It fails if the dependencies or the semantic network that the parse declares are malformed.
pub fn tree(tree: &Tree, sentence: &Sentence, style: &Style) -> Result<String, Error> {
    let mut document = Document::new(style.format);
    let mut section = Section::new(sentence, style);
    let mut body = section.tree(tree)?;
    if style.format == Format::Html {
        body = section.heading(&1) + &body + &section.ending("", None);
    }
    Ok(document.opening() + document.add(&body) + &document.closing())
}
