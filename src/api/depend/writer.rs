//! Writes dependency trees in each format, whatever found them.

use std::fmt::Display;
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};

use super::tree::DependencyTree;
use crate::api::Error;
use crate::api::draw::{Format, Style};
use crate::api::input::Sentence;
use crate::corpus;
use crate::render::arcs::{self, lines, markup, svg};
use crate::text::{Diagnostic, SharedSort};

/// The significant digits of a cost in a caption, and in JSON. Rounding hides the noise that adding
/// floats leaves.
const CAPTION_DIGITS: usize = 6;
const JSON_DIGITS: usize = 12;

/// Turns dependency trees into text.
///
/// A whole output is [`opening`](Self::opening), then [`section`](Self::section) for each sentence,
/// then [`closing`](Self::closing). Threads can share a writer or its clones.
#[derive(Clone, Debug)]
pub struct Writer {
    style: Style,
    /// SVG and Graphviz set all the trees in one picture, so they are held back until the end.
    held: Arc<Mutex<Vec<DependencyTree>>>,
}

impl Writer {
    /// It fails if the style's format cannot show dependencies.
    pub fn new(style: &Style) -> Result<Writer, Error> {
        if matches!(style.format, Format::Avm | Format::Brackets | Format::Category) {
            let hint =
                "use tree, heads, conllu, cabocha, json, svg, html, dot, latex or kato-ehara";
            return Err(Diagnostic::error("that format cannot show dependencies")
                .hint(hint)
                .into());
        }
        Ok(Writer { style: *style, held: Arc::default() })
    }

    /// The format that it writes.
    pub fn format(&self) -> Format {
        self.style.format
    }

    /// Whether the format has to hold all of a sentence's trees at once. If not, a long list of
    /// them can be written as a section for each.
    pub fn gathers_trees(&self) -> bool {
        matches!(self.format(), Format::Json | Format::Html | Format::Svg | Format::Dot)
    }

    /// What comes before the first sentence.
    pub fn opening(&self) -> String {
        if self.format() == Format::Html { svg::HTML_OPENING.into() } else { String::new() }
    }

    /// The text for some trees of a sentence. If there are none, a format for programs gets a
    /// placeholder, to keep in step with the input.
    ///
    /// JSON gives `count` as the number of all the sentence's trees: pass a
    /// [`Count`](crate::Count), or a word that says why there is none.
    pub fn section(
        &self,
        sentence: &Sentence,
        trees: &[DependencyTree],
        count: Option<&dyn Display>,
    ) -> String {
        let sentence = trees.first().map_or(sentence, DependencyTree::sentence).inner();
        match self.format() {
            Format::Json => format!("{}\n", sentence_json(sentence, trees, count)),
            Format::Html if trees.is_empty() => svg::html_section(sentence, &[]),
            Format::Html => {
                // Declared trees may cut one sentence in different ways.
                let share_units = |one: &DependencyTree, other: &DependencyTree| {
                    ptr::eq(one.sentence(), other.sentence())
                };
                trees.chunk_by(share_units).map(html_section).collect()
            }
            Format::Svg | Format::Dot => {
                self.held().extend_from_slice(trees);
                String::new()
            }
            format => match format.line_format() {
                Some(format) if trees.is_empty() => lines::placeholder(format, sentence),
                _ => trees.iter().map(|tree| self.tree(tree)).collect(),
            },
        }
    }

    /// What comes after the last sentence. In SVG and for Graphviz, that is the whole picture.
    pub fn closing(&self) -> String {
        match self.format() {
            Format::Html => svg::HTML_CLOSING.into(),
            Format::Svg | Format::Dot => {
                let mut trees = std::mem::take(&mut *self.held());
                // Threads add their sentences in the order in which they finish them.
                trees.shared_sort_by_key(|tree| tree.sentence().line());
                let pictures: Vec<_> =
                    trees.iter().map(|tree| (tree.sentence().inner(), tree.inner())).collect();
                match self.format() {
                    Format::Svg => svg::document(&pictures),
                    _ => markup::dot(&pictures),
                }
            }
            _ => String::new(),
        }
    }

    /// One tree, in a format that does not gather them.
    fn tree(&self, tree: &DependencyTree) -> String {
        let sentence = tree.sentence().inner();
        if let Some(format) = self.format().line_format() {
            // Subtracting from 0 gives no negative zero, as negation would.
            let costs = tree.link_costs().unwrap_or_default();
            let scores: Vec<f64> = costs.iter().map(|cost| 0.0 - cost).collect();
            return lines::write(format, sentence, tree.inner(), &scores);
        }

        match self.format() {
            Format::Latex => markup::latex(sentence, tree.inner()),
            _ => {
                let drawing = arcs::draw(sentence, tree.inner(), self.style.width);
                match tree.cost() {
                    Some(_) => format!("{drawing}{}\n\n", caption(tree)),
                    None => drawing + "\n",
                }
            }
        }
    }

    fn held(&self) -> MutexGuard<'_, Vec<DependencyTree>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A section of a web page for one tree or more over the same units.
fn html_section(trees: &[DependencyTree]) -> String {
    let captioned: Vec<_> = trees.iter().map(|tree| (tree.inner(), caption(tree))).collect();
    svg::html_section(trees[0].sentence().inner(), &captioned)
}

fn sentence_json(
    sentence: &corpus::Sentence,
    trees: &[DependencyTree],
    count: Option<&dyn Display>,
) -> Value {
    let words: Value = (0..sentence.unit_count()).map(|unit| sentence.unit_text(unit)).collect();
    let mut object = json!({ "sentence": sentence.text, "words": words });
    if let Some(count) = count {
        object["count"] = count.to_string().into();
    }
    object["parses"] = trees.iter().map(tree_json).collect();
    object
}

fn tree_json(tree: &DependencyTree) -> Value {
    let mut object = json!({ "heads": tree.heads() });
    if !tree.inner().labels.is_empty() {
        object["labels"] = (0..tree.heads().len()).map(|unit| tree.label(unit)).collect();
    }
    if let Some(cost) = tree.cost() {
        object["cost"] = rounded(cost, JSON_DIGITS).into();
    }
    object
}

fn caption(tree: &DependencyTree) -> String {
    tree.cost().map(|cost| format!("cost {}", rounded(cost, CAPTION_DIGITS))).unwrap_or_default()
}

/// A cost to so many significant digits. Adding 0 turns a negative zero into a plain one.
fn rounded(cost: f64, digits: usize) -> f64 {
    format!("{cost:.*e}", digits - 1).parse().unwrap_or(cost) + 0.0
}
