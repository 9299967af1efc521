//! Writes a sentence's trees in each `--format`, with what must go round them.

use super::answer::weight;
use super::declared::{Declared, links_text};
use crate::options::Format;
use kakari::corpus::Sentence;
use kakari::forest::Tree;
use kakari::render::matrix::TagScope;
use kakari::render::network;
use kakari::render::tree::{data as tree_data, dot, html as tree_html, latex, svg as tree_svg};
use kakari::render::{categories, matrix, tree};
use kakari::term::Operators;

impl Format {
    /// Whether all sentences go into one document.
    pub fn is_document(self) -> bool {
        matches!(self, Format::Svg | Format::Html | Format::Dot | Format::Latex)
    }

    pub fn is_for_terminal(self) -> bool {
        matches!(self, Format::Tree | Format::Avm)
    }
}

/// Turns one sentence's trees into text.
pub struct Style<'a> {
    pub format: Format,
    pub width: usize,
    /// Whether this is the only sentence, rather than one of a stream.
    pub is_alone: bool,
    pub sentence: &'a Sentence,
    pub operators: &'a Operators,
}

impl Style<'_> {
    /// What comes before the trees. `number` is their count.
    pub fn heading(&self, number: &str) -> String {
        let text = &self.sentence.text;
        match self.format {
            Format::Json => format!(
                r#"{{"sentence": {}, "count": "{number}", "parses": ["#,
                tree_data::json_string(text)
            ),
            Format::Tree | Format::Avm if !self.is_alone => format!("{text}\n\n"),
            Format::Svg if !self.is_alone => tree_svg::caption(text),
            Format::Html => tree_html::heading(text),
            _ => String::new(),
        }
    }

    /// The tree that is `index`th for the sentence.
    pub fn tree(&self, tree: &Tree, declared: Declared, index: u64) -> String {
        let operators = self.operators;
        let labels = || categories::labels(tree, operators);
        let matrices = |tags| matrix::of_tree(tree, operators, tags);
        let weight =
            || (tree.log_weight != 0.0).then(|| format!("weight {}", weight(tree.log_weight)));
        let with_weight =
            |drawn: String| drawn + &weight().map_or("\n".into(), |line| line + "\n\n");
        let caption = || {
            let weight = weight().map(|weight| format!(" ({weight})"));
            self.sentence.text.clone() + &weight.unwrap_or_default()
        };
        match self.format {
            Format::Brackets => tree_data::brackets(tree) + "\n",
            Format::Category => categories::root(tree, operators) + "\n",
            Format::Json => format!(
                r#"{}{{"tree": {}, "category": {}, "log_weight": {}{}}}"#,
                if index == 0 { "" } else { ", " },
                tree_data::json(tree, &labels()),
                tree_data::json_string(&categories::root(tree, operators)),
                serde_json::Value::from(tree.log_weight + 0.0),
                declared.json_members(),
            ),
            Format::Avm => with_weight(tree::terminal::draw_matrices(
                tree,
                &matrices(TagScope::Tree),
                self.width,
            )),
            Format::Svg => {
                let weight = weight().map(|weight| tree_svg::caption(&weight));
                let drawn = || tree_svg::draw(tree, &matrices(TagScope::Tree)).piece();
                declared.network().map_or_else(drawn, |it| network::svg::draw(it).piece())
                    + &weight.unwrap_or_default()
            }
            Format::Html => {
                let weight = weight().unwrap_or_default();
                declared.figures(&weight, || {
                    tree_html::figure(tree, &matrices(TagScope::Node), &weight)
                })
            }
            Format::Dot => {
                let id = format!("{}_{index}", self.sentence.line);
                match declared.network() {
                    Some(network) => network::markup::dot(network, &id, &caption()),
                    None => dot::cluster(tree, &labels(), &id, &caption()),
                }
            }
            Format::Latex => latex::page(tree, &matrices(TagScope::Tree), &caption()),
            format if format.is_for_links() => declared.links_text(format),
            _ => with_weight(
                declared.drawing(self.width, || tree::draw(tree, &labels(), self.width)),
            ),
        }
    }

    /// What comes after the `shown` trees: their `summary` in words, and the `sums` over them.
    pub fn ending(&self, shown: u64, summary: impl FnOnce() -> String, sums: &str) -> String {
        let remark = |summary: String| format!("{}: {summary}", self.sentence.text);
        match self.format {
            Format::Json => format!("]{sums}}}\n"),
            Format::Tree | Format::Avm => {
                format!("{}\n{sums}{}", summary(), if self.is_alone { "" } else { "\n" })
            }
            Format::Html => tree_html::ending(&summary()),
            Format::Svg if shown == 0 || shown == MAX_PICTURES => tree_svg::caption(&summary()),
            _ if shown > 0 => String::new(),
            Format::Brackets => "()\n".into(),
            format if format.is_for_links() => links_text(format, self.sentence, None),
            Format::Dot => dot::remark(&self.sentence.line.to_string(), &remark(summary())),
            Format::Latex => latex::remark(&remark(summary())),
            _ => String::new(),
        }
    }
}

/// The most trees of one sentence in a picture, which is held in memory.
pub const MAX_PICTURES: u64 = 1000;
/// The trees of one sentence on a web page, unless a number is asked for.
pub const TREES_ON_A_PAGE: u64 = 50;
