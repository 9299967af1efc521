//! Trees and matrices as pictures. Text is set in a monospaced font, so that the terminal's layout
//! holds without measuring any letters.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::layout::Layout;
use crate::forest::Tree;
use crate::render::block::{Block, Mark, Role};
use crate::render::escape::xml_text;
use crate::render::matrix::Value;

/// The size in pixels of a column, of a row and of the margin.
const COLUMN: usize = 9;
const ROW: usize = 20;
const MARGIN: usize = 16;
/// The columns that one matrix may take.
const MATRIX_WIDTH: usize = 56;
/// How a piece begins. Text is escaped, so this occurs nowhere else.
const PIECE: &str = "<svg width=\"";

pub(crate) const STYLE: &str = "svg text{font:15px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1c1c1c}\
    svg .name{font-weight:bold;fill:#1a5fb4}svg .word{font-style:italic}svg .feature{fill:#666}\
    svg .tag{font-size:11px;fill:#a51d2d;text-anchor:middle}svg path{fill:none;stroke:#555}\
    svg .box{fill:none;stroke:#a51d2d}";

pub(crate) fn piece(width: usize, height: usize, body: &str) -> String {
    format!("{PIECE}{width}\" height=\"{height}\">\n{body}</svg>\n")
}

fn paint(out: &mut String, block: &Block, left: usize, top: usize) {
    for (column, row, mark) in &block.marks {
        let (x, y) = (left + column * COLUMN, top + row * ROW);
        let _ = match mark {
            Mark::Text(Role::Tag, tag) => {
                let (width, number) = (tag.len() * COLUMN - 2, &tag[1..]);
                let _ = write!(
                    out,
                    r#"<rect class="box" x="{x}.5" y="{}.5" width="{width}" height="14"/>"#,
                    y + 2
                );
                writeln!(
                    out,
                    r#"<text class="tag" x="{}" y="{}">{number}</text>"#,
                    x + width / 2,
                    y + 14
                )
            }
            Mark::Text(role, text) => {
                let class = match role {
                    Role::Name => "name",
                    Role::Word => "word",
                    Role::Feature => "feature",
                    Role::Value | Role::Tag => "value",
                };
                let shown = text.trim_start_matches(' ');
                let (x, y) = (x + (text.len() - shown.len()) * COLUMN, y + 15);
                writeln!(out, r#"<text class="{class}" x="{x}" y="{y}">{}</text>"#, xml_text(shown))
            }
            Mark::Bracket(sign, rows) => {
                let (x, reach) = if "[(⟨".contains(*sign) { (x + 6, -4) } else { (x + 2, 4) };
                let (height, half) = (rows * ROW - 4, rows * ROW / 2 - 2);
                let path = match sign {
                    '[' | ']' => format!("h{reach}v{height}h{}", -reach),
                    '(' | ')' => format!("q{} {half} 0 {height}", 2 * reach),
                    _ => format!("l{reach} {half}l{} {half}", -reach),
                };
                writeln!(out, r#"<path d="M{x}.5 {}.5{path}"/>"#, y + 2)
            }
        };
    }
}

/// A piece with one matrix.
pub(crate) fn matrix(value: &Value) -> String {
    let (block, mut body) = (value.block(MATRIX_WIDTH), String::new());
    paint(&mut body, &block, 0, 0);
    piece(block.width * COLUMN, block.height * ROW, &body)
}

/// A piece with one line of text.
pub fn caption(text: &str) -> String {
    let mut body = String::new();
    paint(&mut body, &Block::text(Role::Value, text), 0, 0);
    piece((text.width() + 2) * COLUMN, ROW, &body)
}

/// A piece with a tree, whose nodes show `values`.
pub fn tree(tree: &Tree, values: &[Value]) -> String {
    let blocks: Vec<Block> = values.iter().map(|value| value.block(MATRIX_WIDTH)).collect();
    let (layout, mut body) = (Layout::new(tree, &blocks, 1), String::new());
    let x = |node: usize| layout.middles[node] * COLUMN + COLUMN / 2;
    for (index, (node, block)) in tree.nodes.iter().zip(&blocks).enumerate() {
        let top = layout.top(index);
        paint(&mut body, block, (x(index) + COLUMN / 2 + 1) - block.width * COLUMN / 2, top * ROW);
        for &child in &node.children {
            // Straight down past any taller neighbour, so that no line crosses a matrix.
            let (foot, end) = ((top + block.height) * ROW, layout.top(child) * ROW);
            let (from, to) = (x(index) + COLUMN / 2, x(child) + COLUMN / 2);
            let _ = writeln!(body, r#"<path d="M{from}.5 {foot}V{}L{to}.5 {end}"/>"#, end - ROW);
        }
    }
    let rows = layout.tops.last().map_or(0, |rows| rows.saturating_sub(1));
    piece((layout.width + 1) * COLUMN, rows * ROW, &body)
}

/// One picture of all `pieces`, one below the other.
pub fn document(pieces: &str) -> String {
    let (mut body, mut width, mut height) = (String::new(), 0, MARGIN);
    for piece in pieces.split(PIECE).skip(1) {
        let mut sizes = piece.split('"').step_by(2).map(|size| size.parse().unwrap_or(0));
        let _ = write!(body, r#"<svg x="{MARGIN}" y="{height}" overflow="visible" width="{piece}"#);
        width = sizes.next().unwrap_or(0).max(width);
        height += sizes.next().unwrap_or(0) + MARGIN;
    }
    frame(width + 2 * MARGIN, height, STYLE, &body)
}

/// A whole picture, on white.
pub(crate) fn frame(width: usize, height: usize, style: &str, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<style>{style}</style>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}
