//! A network as a picture: its outline laid out from left to right, with a column for each depth.
//!
//! Before each column of boxes there is room for the arcs to fan out from their mothers, and then
//! for each to run straight under its role.

use unicode_width::UnicodeWidthStr;

use super::graph::{Network, Node, NodeKind};
use super::outline::{self, Direction, Link, Row};
use crate::render::picture::{MARGIN, Picture, add_text};

// All sizes are in pixels.
/// The width of a narrow letter in a node's name, and in a role or a property.
const LETTER_WIDTH: usize = 9;
const SMALL_LETTER_WIDTH: usize = 7;
/// The room round a name or a role, on both sides together.
const TEXT_PADDING: usize = 24;
const BOX_HEIGHT: usize = 30;
/// The distance between the middles of two boxes that are one above the other.
const LINE_HEIGHT: usize = 58;
/// The room in which arcs fan out.
const FAN_WIDTH: usize = 36;
/// The distances to a baseline: down from a box's middle, down from its foot, and up from an arc.
const NAME_DROP: usize = 5;
const PROPERTIES_DROP: usize = 13;
const ROLE_RISE: usize = 6;

/// The picture may stand in a document with other styles, so its own are confined to it.
const STYLE: &str = ".network text{font:15px sans-serif;text-anchor:middle;fill:#1c1c1c}\
    .network .remarks{font-size:11px;fill:#666}.network .role{font-size:12px;fill:#1a5fb4}\
    .network path,.network rect{fill:none;stroke:#555;stroke-width:1.2}.network .tip{fill:#555}\
    .network .thing{fill:#eef4fb}.network .relation{fill:#fdf3df}\
    .network .group{stroke-dasharray:4 3}";

/// The room for all the rows of one depth.
#[derive(Clone, Default)]
struct Column {
    role_width: usize,
    box_width: usize,
    /// Where its boxes begin.
    left: usize,
}

/// The box of one row.
struct NodeBox {
    name: String,
    left: usize,
    width: usize,
    /// The height of its middle.
    y: usize,
}

/// The picture, which holds its own style sheet.
pub fn draw(network: &Network) -> Picture {
    let rows = outline::rows(network);
    let mut boxes = stack_boxes(network, &rows);
    let columns = columns(&rows, &boxes);
    for (row, node_box) in rows.iter().zip(&mut boxes) {
        node_box.left = columns[row.depth].left;
    }

    let mut shapes = format!("<style>{STYLE}</style>\n<g class=\"network\">\n");
    for (row, node_box) in rows.iter().zip(&boxes) {
        if let Some(link) = row.link {
            let role_width = columns[row.depth].role_width;
            paint_arc(&mut shapes, link, &boxes[link.mother_row], node_box, role_width);
        }
        paint_node(&mut shapes, &network.nodes[row.node], node_box);
    }
    shapes += "</g>\n";

    let right = columns.last().map_or(MARGIN, |column| column.left + column.box_width);
    let bottom = boxes.last().map_or(0, |node_box| node_box.y + BOX_HEIGHT);
    Picture { width: right + MARGIN, height: bottom + MARGIN, shapes }
}

/// A box for each row, with its size and its height in the picture, but not yet in its column.
fn stack_boxes(network: &Network, rows: &[Row]) -> Vec<NodeBox> {
    let mut boxes = Vec::new();
    let mut y = MARGIN + BOX_HEIGHT / 2;
    for (index, row) in rows.iter().enumerate() {
        // A first daughter is on her mother's line.
        let is_first_daughter = row.link.is_some_and(|link| link.mother_row + 1 == index);
        if index > 0 && !is_first_daughter {
            y += LINE_HEIGHT;
        }

        let node = &network.nodes[row.node];
        let name = match row.tag {
            Some(tag) => format!("{} #{tag}", node.name),
            None => node.name.clone(),
        };
        let name_width = name.width() * LETTER_WIDTH + TEXT_PADDING;
        let width = name_width.max(node.properties_text().width() * SMALL_LETTER_WIDTH);
        boxes.push(NodeBox { name, left: 0, width, y });
    }
    boxes
}

/// A column for each depth.
fn columns(rows: &[Row], boxes: &[NodeBox]) -> Vec<Column> {
    let count = rows.iter().map(|row| row.depth + 1).max().unwrap_or(0);
    let mut columns = vec![Column::default(); count];
    for (row, node_box) in rows.iter().zip(boxes) {
        let column = &mut columns[row.depth];
        column.box_width = column.box_width.max(node_box.width);
        if let Some(link) = row.link {
            let role_width = link.role.width() * SMALL_LETTER_WIDTH + TEXT_PADDING;
            column.role_width = column.role_width.max(role_width);
        }
    }

    let mut fan_end = MARGIN;
    for column in &mut columns {
        column.left = fan_end + column.role_width;
        fan_end = column.left + column.box_width + FAN_WIDTH;
    }
    columns
}

fn paint_node(shapes: &mut String, node: &Node, node_box: &NodeBox) {
    const SQUARE_CORNER: usize = 2;

    let &NodeBox { left, width, y, .. } = node_box;
    let class = node.kind.name();
    let radius = if node.kind == NodeKind::Relation { BOX_HEIGHT / 2 } else { SQUARE_CORNER };
    let top = y - BOX_HEIGHT / 2;
    *shapes += &format!(
        "<rect class=\"{class}\" x=\"{left}\" y=\"{top}\" width=\"{width}\" \
         height=\"{BOX_HEIGHT}\" rx=\"{radius}\"/>\n"
    );

    let x = left + width / 2;
    add_text(shapes, "node", x, y + NAME_DROP, &node_box.name);
    add_text(shapes, "remarks", x, top + BOX_HEIGHT + PROPERTIES_DROP, &node.properties_text());
}

/// An arc leaves the mother, curves to the daughter's line, and runs along that under its role. An
/// arc that points at the mother has its tip after the curve, where her arcs have parted.
fn paint_arc(
    shapes: &mut String,
    link: Link,
    mother: &NodeBox,
    daughter: &NodeBox,
    role_width: usize,
) {
    let start = mother.left + mother.width;
    let end = daughter.left;
    let curve_end = end - role_width;
    let curve_start = curve_end - FAN_WIDTH;
    let bend = curve_end - FAN_WIDTH / 2;
    let from_y = mother.y;
    let y = daughter.y;

    let path =
        format!("M{start} {from_y}H{curve_start}C{bend} {from_y} {bend} {y} {curve_end} {y}H{end}");
    let tip = match link.direction {
        Direction::FromMother => format!("M{end} {y}l-8 -3.5v7z"),
        Direction::ToMother => format!("M{curve_end} {y}l8 -3.5v7z"),
    };
    *shapes += &format!("<path class=\"arc\" d=\"{path}\"/><path class=\"tip\" d=\"{tip}\"/>\n");
    add_text(shapes, "role", (curve_end + end) / 2, y - ROLE_RISE, link.role);
}
