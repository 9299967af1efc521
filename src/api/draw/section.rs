//! One sentence's part of an output: a heading, its trees, and an ending.

use std::fmt::Display;

use super::declared::Declared;
use super::{Format, Style, Sums, parts};
use crate::api::input::Sentence;
use crate::api::{Error, Tree};
use crate::render::arcs::lines;
use crate::render::categories::{self, Written};
use crate::render::escape::json_string;
use crate::render::matrix::{self, TagScope};
use crate::render::tree::{data, derivation, dot, html, latex, svg, terminal};
use crate::render::{network, weight};

/// Writes the parses of one sentence. Its text is the [`heading`](Self::heading), then each
/// [`tree`](Self::tree), and then the [`ending`](Self::ending), so that trees can be passed on as
/// they are found.
#[derive(Debug)]
pub struct Section<'a> {
    sentence: &'a Sentence,
    style: Style,
    tree_count: u64,
}

impl<'a> Section<'a> {
    /// A section that has no trees yet.
    pub fn new(sentence: &'a Sentence, style: &Style) -> Section<'a> {
        Section { sentence, style: *style, tree_count: 0 }
    }

    /// How many trees have been written.
    pub fn tree_count(&self) -> u64 {
        self.tree_count
    }

    /// What comes before the trees. JSON gives `count` as the number of parses: pass a
    /// [`Count`](crate::Count), or a word that says why there is none.
    pub fn heading(&self, count: &dyn Display) -> String {
        let text = self.sentence.text();
        match self.style.format {
            Format::Json => {
                let text = json_string(text);
                let count = json_string(&count.to_string());
                format!(r#"{{"sentence": {text}, "count": {count}, "parses": ["#)
            }
            Format::Tree | Format::Avm if self.style.is_one_of_many => format!("{text}\n\n"),
            Format::Svg if self.style.is_one_of_many => svg::caption(text),
            Format::Html => html::heading(text),
            _ => String::new(),
        }
    }

    /// The next tree, with the dependencies and the semantic network that it declares, as far as
    /// the format shows them. It fails if those are malformed.
    pub fn tree(&mut self, tree: &Tree) -> Result<String, Error> {
        let declared = Declared::of(tree, self.sentence, self.style.format)?;
        let text = match self.style.format {
            Format::Tree => {
                let width = self.style.width;
                with_weight_line(declared.drawing(width, &|| parts::diagram(tree, width)), tree)
            }
            Format::Avm => {
                let matrices = matrices(tree, TagScope::Tree);
                let drawing = terminal::draw_matrices(tree.inner(), &matrices, self.style.width);
                with_weight_line(drawing, tree)
            }
            Format::Svg => svg_pieces(tree, &declared),
            Format::Html => html_figures(tree, &declared),
            Format::Dot => self.dot_cluster(tree, &declared),
            Format::Latex => latex::page(tree.inner(), &drawn_matrices(tree), &self.caption(tree)),
            Format::Brackets => data::brackets(tree.inner()) + "\n",
            Format::Category => parts::category(tree) + "\n",
            Format::Mrs => format!("{}\n", tree.mrs()?),
            Format::Derivation => {
                let signs = tree.grammar().map(|grammar| &grammar.inner().signs);
                derivation::write(tree.inner(), signs) + "\n"
            }
            Format::Json => self.json_object(tree, &declared),
            Format::Heads | Format::Conllu | Format::Cabocha | Format::KatoEhara => {
                declared.dependency_lines(self.style.format)
            }
        };
        self.tree_count += 1;
        Ok(text)
    }

    /// What comes after the trees. `summary` is a line for people, such as "2 parses". If there
    /// were no trees, a format for programs gets a placeholder, to keep in step with the input.
    pub fn ending(&self, summary: &str, sums: Option<&Sums>) -> String {
        let format = self.style.format;
        match format {
            Format::Json => format!("]{}}}\n", sums.map(Sums::json_members).unwrap_or_default()),
            Format::Tree | Format::Avm => {
                let sums = sums.map(Sums::table).unwrap_or_default();
                let gap = if self.style.is_one_of_many { "\n" } else { "" };
                format!("{summary}\n{sums}{gap}")
            }
            Format::Html => html::ending(summary),
            Format::Svg if Some(self.tree_count) == format.max_trees() => svg::caption(summary),
            _ if self.tree_count == 0 => self.placeholder(summary),
            _ => String::new(),
        }
    }

    /// What stands for a sentence that has no tree.
    fn placeholder(&self, summary: &str) -> String {
        if let Some(format) = self.style.format.line_format() {
            return lines::placeholder(format, self.sentence.inner());
        }
        let remark = format!("{}: {summary}", self.sentence.text());
        match self.style.format {
            Format::Svg => svg::caption(summary),
            Format::Dot => dot::remark(&self.sentence.line().to_string(), &remark),
            Format::Latex => latex::remark(&remark),
            Format::Brackets | Format::Mrs | Format::Derivation => "()\n".into(),
            _ => String::new(),
        }
    }

    /// The sentence, and the tree's weight if it has one.
    fn caption(&self, tree: &Tree) -> String {
        match weight_note(tree) {
            Some(weight) => format!("{} ({weight})", self.sentence.text()),
            None => self.sentence.text().into(),
        }
    }

    fn dot_cluster(&self, tree: &Tree, declared: &Declared) -> String {
        let id = format!("{}_{}", self.sentence.line(), self.tree_count);
        let caption = self.caption(tree);
        match declared.network() {
            Some(network) => network::markup::dot(network, &id, &caption),
            None => dot::cluster(tree.inner(), &parts::labels(tree), &id, &caption),
        }
    }

    fn json_object(&self, tree: &Tree, declared: &Declared) -> String {
        let separator = if self.tree_count == 0 { "" } else { ", " };
        let Written { labels, root, .. } = categories::written(&tree.in_full(), &tree.operators());
        let nodes = parts::json_with(tree, &labels);
        let category = json_string(&root.unwrap_or_else(|| parts::category(tree)));
        let log_weight = weight::json(tree.log_weight());
        let others = declared.json_members();
        format!(
            r#"{separator}{{"tree": {nodes}, "category": {category}, "log_weight": {log_weight}{others}}}"#
        )
    }
}

fn matrices(tree: &Tree, scope: TagScope) -> Vec<matrix::Value> {
    matrix::of_tree(tree.inner(), tree.new_heap(), &tree.operators(), scope)
}

/// The matrices for a picture, which has no room for whole signs.
fn drawn_matrices(tree: &Tree) -> Vec<matrix::Value> {
    matrix::of_tree(&tree.for_drawing(), tree.new_heap(), &tree.operators(), TagScope::Tree)
}

/// `weight 0.25`, unless the weight is 1.
fn weight_note(tree: &Tree) -> Option<String> {
    (tree.log_weight() != 0.0).then(|| format!("weight {}", weight::write(tree.log_weight())))
}

/// A drawing, then the tree's weight if it has one, and then a blank line.
fn with_weight_line(drawing: String, tree: &Tree) -> String {
    match weight_note(tree) {
        Some(weight) => format!("{drawing}{weight}\n\n"),
        None => drawing + "\n",
    }
}

/// The network or else the tree, and its weight below it.
fn svg_pieces(tree: &Tree, declared: &Declared) -> String {
    let drawing = match declared.network() {
        Some(network) => network::svg::draw(network),
        None => svg::draw(tree.inner(), &drawn_matrices(tree)),
    };
    let weight = weight_note(tree).map(|weight| svg::caption(&weight));
    drawing.piece() + &weight.unwrap_or_default()
}

fn html_figures(tree: &Tree, declared: &Declared) -> String {
    let caption = weight_note(tree).unwrap_or_default();
    let figure = || html::figure(&tree.for_drawing(), &matrices(tree, TagScope::Node), &caption);
    declared.figures(&caption, &figure)
}
