//! Dependency trees as a picture, and as a web page of pictures.

use std::fmt::Write;

use super::layout::Layout;
use crate::corpus::{DependencyTree, Sentence};
use crate::render::escape::xml_text;
use crate::render::tree::svg::frame;

/// The size in pixels of a column of the layout, of a level of arcs, and of the margin.
const COLUMN: usize = 10;
const LEVEL: usize = 24;
const MARGIN: usize = 16;
const CORNER: usize = 8;

const STYLE: &str = "text{font:15px sans-serif;text-anchor:middle;fill:#1c1c1c}\
    .tag{font-size:11px;fill:#666}.label{font-size:12px;fill:#1a5fb4}\
    .arc{fill:none;stroke:#555;stroke-width:1.2}.tip{fill:#555}";

pub(crate) fn text(out: &mut String, class: &str, x: usize, y: usize, text: &str) {
    if !text.is_empty() {
        let _ = writeln!(out, r#"<text class="{class}" x="{x}" y="{y}">{}</text>"#, xml_text(text));
    }
}

/// Draws one tree below `top`, and gives the height at which it ends.
fn draw(out: &mut String, layout: &Layout, top: usize) -> usize {
    let x = |column: usize| MARGIN + column * COLUMN + COLUMN / 2;
    let foot = top + (layout.levels + 1) * LEVEL + MARGIN;
    for arc in &layout.arcs {
        let (from, to, y) = (x(arc.from), x(arc.to), foot - arc.level * LEVEL);
        let (out_of, into) =
            if from < to { (from + CORNER, to - CORNER) } else { (from - CORNER, to + CORNER) };
        let bend = y + CORNER;
        let path =
            format!("M{from} {foot}V{bend}Q{from} {y} {out_of} {y}H{into}Q{to} {y} {to} {bend}");
        let _ = writeln!(out, r#"<path class="arc" d="{path}V{}"/>"#, foot - 2);
        text(out, "label", (from + to) / 2, y - 4, arc.label);
    }
    for &(column, label) in &layout.roots {
        let (x, y) = (x(column), top + MARGIN);
        let _ = writeln!(out, r#"<path class="arc" d="M{x} {y}V{}"/>"#, foot - 2);
        text(out, "label", x, y - 4, label);
    }
    for word in &layout.words {
        let x = x(word.middle);
        let _ = writeln!(out, r#"<path class="tip" d="M{x} {foot}l-3.5 -8h7z"/>"#);
        text(out, "word", x, foot + 18, &word.text);
        text(out, "tag", x, foot + 34, word.tag);
    }
    foot + if layout.words.iter().all(|word| word.tag.is_empty()) { 24 } else { 40 }
}

/// One picture, with the trees one below the other.
pub fn svg(trees: &[(&Sentence, &DependencyTree)]) -> String {
    let (mut body, mut columns, mut height) = (String::new(), 0, MARGIN);
    for (sentence, tree) in trees {
        let layout = Layout::new(sentence, tree);
        height = draw(&mut body, &layout, height) + MARGIN;
        columns = layout.width.max(columns);
    }
    frame(columns * COLUMN + 2 * MARGIN, height, STYLE, &body)
}

/// What comes before the [`html_section`]s of a page.
pub const HTML_OPENING: &str = "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
    <title>Dependencies</title>\n<style>body{font-family:sans-serif;margin:2em}h2{font-size:1em}\
    figure{margin:0 0 1em;overflow-x:auto}figcaption{color:#666}</style>\n</head>\n<body>\n";
pub const HTML_CLOSING: &str = "</body>\n</html>\n";

/// A sentence and its trees, each with a caption.
pub fn html_section(sentence: &Sentence, trees: &[(&DependencyTree, String)]) -> String {
    let mut out = format!("<section>\n<h2>{}</h2>\n", xml_text(&sentence.text));
    for (tree, caption) in trees {
        let (picture, caption) = (svg(&[(sentence, tree)]), xml_text(caption));
        let _ = writeln!(out, "<figure>\n{picture}<figcaption>{caption}</figcaption>\n</figure>");
    }
    out + if trees.is_empty() { "<p>No tree.</p>\n</section>\n" } else { "</section>\n" }
}
