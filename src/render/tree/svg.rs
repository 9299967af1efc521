//! Trees and matrices as pictures.
//!
//! The layout is the terminal's, with each cell scaled to so many pixels. Only the brackets, the
//! boxes of tags and the branches are drawn as shapes.

use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use crate::forest::Tree;
use crate::render::block::{Block, Bracket, Mark, PlacedMark, Role, Side};
use crate::render::matrix::{Value, lay_out};
use crate::render::picture::{Picture, add_text};

/// The size of a cell in pixels.
const CELL_WIDTH: usize = 9;
const CELL_HEIGHT: usize = 20;
/// The pixels from the top of a cell to the baseline of its text, and of a tag's smaller text.
const BASELINE: usize = 15;
const TAG_BASELINE: usize = 14;
const TAG_BOX_HEIGHT: usize = 14;
/// The pixels by which brackets and boxes stay inside their cells.
const INSET: usize = 2;
/// The pixels from the tips of a bracket to its back.
const BRACKET_DEPTH: usize = 4;
/// The columns that one matrix may take.
const MATRIX_WIDTH: usize = 56;

/// A tree whose nodes show `values`.
pub fn draw(tree: &Tree, values: &[Value]) -> Picture {
    let labels: Vec<Block> = values.iter().map(|value| lay_out(value, MATRIX_WIDTH)).collect();
    let layout = Layout::new(tree, &labels);
    // The picture is one column wider than the layout, so all is half a column further right.
    let centre = |node| layout.middle(node) * CELL_WIDTH + 2 * (CELL_WIDTH / 2);

    let mut shapes = String::new();
    for (index, (node, label)) in tree.nodes.iter().zip(&labels).enumerate() {
        let x = centre(index);
        let top = layout.top(index) * CELL_HEIGHT;
        paint(&mut shapes, label, x + 1 - label.width() * CELL_WIDTH / 2, top);

        // A branch goes straight down past any taller neighbour, so that it crosses no matrix.
        let foot = top + label.height() * CELL_HEIGHT;
        for &child in &node.children {
            let child_x = centre(child);
            let child_top = layout.top(child) * CELL_HEIGHT;
            let bend = child_top - CELL_HEIGHT;
            shapes += &format!("<path d=\"M{x}.5 {foot}V{bend}L{child_x}.5 {child_top}\"/>\n");
        }
    }
    let width = (layout.width() + 1) * CELL_WIDTH;
    Picture { width, height: layout.height() * CELL_HEIGHT, shapes }
}

/// A piece with one matrix.
pub(super) fn matrix(value: &Value) -> String {
    let block = lay_out(value, MATRIX_WIDTH);
    piece(&block, block.width())
}

/// A piece with one line of text.
pub fn caption(text: &str) -> String {
    piece(&Block::text(Role::Value, text), text.width() + 2)
}

fn piece(block: &Block, columns: usize) -> String {
    let mut shapes = String::new();
    paint(&mut shapes, block, 0, 0);
    Picture { width: columns * CELL_WIDTH, height: block.height() * CELL_HEIGHT, shapes }.piece()
}

/// Adds a block's marks, with the block's top left corner at a pixel. Lines are put on half pixels,
/// where they are sharp.
fn paint(shapes: &mut String, block: &Block, left: usize, top: usize) {
    for PlacedMark { x: column, y: row, mark } in block.marks() {
        let x = left + column * CELL_WIDTH;
        let y = top + row * CELL_HEIGHT;
        match *mark {
            Mark::Text(Role::Tag, ref tag) => paint_tag(shapes, tag, x, y),
            Mark::Text(role, ref text) => paint_text(shapes, role, text, x, y),
            Mark::Bracket { shape, side, height } => {
                let tips_x = match side {
                    Side::Left => x + INSET + BRACKET_DEPTH,
                    Side::Right => x + INSET,
                };
                let path = bracket_path(shape, side, height);
                *shapes += &format!("<path d=\"M{tips_x}.5 {}.5{path}\"/>\n", y + INSET);
            }
        }
    }
}

/// A tag is its number in a box.
fn paint_tag(shapes: &mut String, tag: &str, x: usize, y: usize) {
    let width = tag.len() * CELL_WIDTH - INSET;
    let box_top = y + INSET;
    *shapes += &format!(
        r#"<rect class="box" x="{x}.5" y="{box_top}.5" width="{width}" height="{TAG_BOX_HEIGHT}"/>"#
    );
    add_text(shapes, "tag", x + width / 2, y + TAG_BASELINE, tag.trim_start_matches('#'));
}

fn paint_text(shapes: &mut String, role: Role, text: &str, x: usize, y: usize) {
    let class = match role {
        Role::Name => "name",
        Role::Word => "word",
        Role::Feature => "feature",
        Role::Value | Role::Tag => "value",
    };
    // SVG drops leading spaces, so an indented line is moved instead.
    let shown = text.trim_start_matches(' ');
    let indent = (text.len() - shown.len()) * CELL_WIDTH;
    add_text(shapes, class, x + indent, y + BASELINE, shown);
}

/// The path from a bracket's upper tip to its lower tip.
fn bracket_path(shape: Bracket, side: Side, rows: usize) -> String {
    let outward = match side {
        Side::Left => -(BRACKET_DEPTH as isize),
        Side::Right => BRACKET_DEPTH as isize,
    };
    let inward = -outward;
    let height = rows * CELL_HEIGHT - 2 * INSET;
    let half = height / 2;
    match shape {
        Bracket::Square => format!("h{outward}v{height}h{inward}"),
        Bracket::Round => format!("q{} {half} 0 {height}", 2 * outward),
        Bracket::Angle => format!("l{outward} {half}l{inward} {half}"),
    }
}
