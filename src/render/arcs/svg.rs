//! Dependency trees as a picture, and as a web page of pictures.

use super::layout::{Arc, Layout};
use crate::corpus::{DependencyTree, Sentence};
use crate::render::escape::xml_text;
use crate::render::picture::{MARGIN, Picture, add_text};

// All sizes are in pixels.
const COLUMN_WIDTH: usize = 10;
const LEVEL_HEIGHT: usize = 24;
const CORNER_RADIUS: usize = 8;
/// A line ends this far above the tip of its arrow, which it would otherwise blunt.
const TIP_CLEARANCE: usize = 2;
/// A label's baseline is this far above its line.
const LABEL_RISE: usize = 4;
/// The distances from the tips of the arrows down to the baselines of the words and the tags.
const WORD_BASELINE: usize = 18;
const TAG_BASELINE: usize = 34;
/// The room below the last baseline.
const DESCENT: usize = 6;

const STYLE: &str = "text{font:15px sans-serif;text-anchor:middle;fill:#1c1c1c}\
    .tag{font-size:11px;fill:#666}.label{font-size:12px;fill:#1a5fb4}\
    .arc{fill:none;stroke:#555;stroke-width:1.2}.tip{fill:#555}";

/// What comes before the [`html_section`]s of a page.
pub const HTML_OPENING: &str = "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
    <title>Dependencies</title>\n<style>body{font-family:sans-serif;margin:2em}h2{font-size:1em}\
    figure{margin:0 0 1em;overflow-x:auto}figcaption{color:#666}</style>\n</head>\n<body>\n";
/// What comes after them.
pub const HTML_CLOSING: &str = "</body>\n</html>\n";

/// One picture, with the trees one below the other.
pub fn document(trees: &[(&Sentence, &DependencyTree)]) -> String {
    let mut shapes = String::new();
    let mut columns = 0;
    let mut height = MARGIN;
    for (sentence, tree) in trees {
        let layout = Layout::new(sentence, tree);
        height = paint(&mut shapes, &layout, height) + MARGIN;
        columns = columns.max(layout.width);
    }
    Picture { width: columns * COLUMN_WIDTH + 2 * MARGIN, height, shapes }.document(STYLE)
}

/// A sentence and its trees, each with a caption.
pub fn html_section(sentence: &Sentence, trees: &[(&DependencyTree, String)]) -> String {
    let mut out = format!("<section>\n<h2>{}</h2>\n", xml_text(&sentence.text));
    for (tree, caption) in trees {
        let picture = document(&[(sentence, tree)]);
        let caption = xml_text(caption);
        out += &format!("<figure>\n{picture}<figcaption>{caption}</figcaption>\n</figure>\n");
    }
    if trees.is_empty() {
        out += "<p>No tree.</p>\n";
    }
    out + "</section>\n"
}

/// The pixel at the middle of a column.
fn centre(column: usize) -> usize {
    MARGIN + column * COLUMN_WIDTH + COLUMN_WIDTH / 2
}

/// Adds one tree below `top`, and gives the height at which it ends.
fn paint(shapes: &mut String, layout: &Layout, top: usize) -> usize {
    let root_top = top + MARGIN;
    let tips = root_top + (layout.level_count + 1) * LEVEL_HEIGHT;
    for arc in &layout.arcs {
        paint_arc(shapes, arc, tips);
    }
    for root in &layout.roots {
        let x = centre(root.column);
        let end = tips - TIP_CLEARANCE;
        *shapes += &format!("<path class=\"arc\" d=\"M{x} {root_top}V{end}\"/>\n");
        add_text(shapes, "label", x, root_top - LABEL_RISE, root.label);
    }
    for word in &layout.words {
        let x = centre(word.middle);
        *shapes += &format!("<path class=\"tip\" d=\"M{x} {tips}l-3.5 -8h7z\"/>\n");
        add_text(shapes, "word", x, tips + WORD_BASELINE, &word.text);
        add_text(shapes, "tag", x, tips + TAG_BASELINE, word.tag);
    }

    let has_tags = layout.words.iter().any(|word| !word.tag.is_empty());
    let last_baseline = if has_tags { TAG_BASELINE } else { WORD_BASELINE };
    tips + last_baseline + DESCENT
}

/// An arc rises from the height of the arrows' tips, runs across, and comes down again.
fn paint_arc(shapes: &mut String, arc: &Arc, tips: usize) {
    let from = centre(arc.from);
    let to = centre(arc.to);
    let top = tips - arc.level * LEVEL_HEIGHT;
    let bend = top + CORNER_RADIUS;
    let run_start = if from < to { from + CORNER_RADIUS } else { from - CORNER_RADIUS };
    let run_end = if from < to { to - CORNER_RADIUS } else { to + CORNER_RADIUS };

    let rise = format!("M{from} {tips}V{bend}Q{from} {top} {run_start} {top}");
    let fall = format!("Q{to} {top} {to} {bend}V{}", tips - TIP_CLEARANCE);
    *shapes += &format!("<path class=\"arc\" d=\"{rise}H{run_end}{fall}\"/>\n");
    add_text(shapes, "label", (from + to) / 2, top - LABEL_RISE, arc.label);
}
