//! A network as a picture: its outline laid out from left to right, a column for each depth.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::outline::Row;
use super::{Kind, Network};
use crate::render::arcs::svg::text;
use crate::render::tree::svg as tree_svg;

/// Sizes in pixels: of a narrow letter in a name and in a label, of a line of nodes, of a node's
/// height, of the margin, and of the room in which arcs fan out.
const LETTER: usize = 9;
const SMALL_LETTER: usize = 7;
const LINE: usize = 58;
const HEIGHT: usize = 30;
const MARGIN: usize = 16;
const FAN: usize = 36;

/// The picture may stand in a document with other styles, so its own are confined to it.
const STYLE: &str = ".network text{font:15px sans-serif;text-anchor:middle;fill:#1c1c1c}\
    .network .remarks{font-size:11px;fill:#666}.network .role{font-size:12px;fill:#1a5fb4}\
    .network path,.network rect{fill:none;stroke:#555;stroke-width:1.2}.network .tip{fill:#555}\
    .network .thing{fill:#eef4fb}.network .relation{fill:#fdf3df}\
    .network .group{stroke-dasharray:4 3}";

impl Network {
    fn caption(&self, row: &Row) -> String {
        let name = &self.nodes[row.node].name;
        row.tag.map_or_else(|| name.clone(), |tag| format!("{name} #{tag}"))
    }

    pub fn svg(&self) -> String {
        let (width, height, body) = self.picture();
        tree_svg::frame(width, height, "", &body)
    }

    /// A piece for [`tree_svg::document`].
    pub fn svg_piece(&self) -> String {
        let (width, height, body) = self.picture();
        tree_svg::piece(width, height, &body)
    }

    /// The width, the height and the shapes.
    fn picture(&self) -> (usize, usize, String) {
        let rows = self.rows();
        let box_width = |row: &Row| {
            let remarks = self.nodes[row.node].remarks().width() * SMALL_LETTER;
            (self.caption(row).width() * LETTER + 24).max(remarks)
        };
        // For each depth, the room for roles and for nodes; and then where its nodes begin.
        let mut columns = vec![(0, 0); rows.iter().map(|row| row.depth + 1).max().unwrap_or(0)];
        for row in &rows {
            let role = row.arc.map_or(0, |(_, role, _)| role.width() * SMALL_LETTER + 24);
            let (roles, nodes) = columns[row.depth];
            columns[row.depth] = (roles.max(role), nodes.max(box_width(row)));
        }
        let (mut lefts, mut right) = (Vec::new(), MARGIN);
        for (depth, (roles, nodes)) in columns.iter().enumerate() {
            lefts.push(right + roles + if depth == 0 { 0 } else { FAN });
            right = lefts[depth] + nodes;
        }
        let (mut body, mut middles) = (String::new(), Vec::<usize>::new());
        for (index, row) in rows.iter().enumerate() {
            // A first daughter is on its mother's line.
            let is_level = row.arc.is_some_and(|(mother, ..)| mother + 1 == index);
            let below = |&last: &usize| if is_level { last } else { last + LINE };
            let y = middles.last().map_or(MARGIN + HEIGHT / 2, below);
            middles.push(y);
            let x = lefts[row.depth];
            if let Some((mother, role, is_backward)) = row.arc {
                let from = (lefts[row.depth - 1] + box_width(&rows[mother]), middles[mother]);
                arc(&mut body, from, x - columns[row.depth].0, (x, y), role, is_backward);
            }
            self.node(&mut body, row, (x, y), box_width(row));
        }
        let (width, height) = (right + MARGIN, middles.last().map_or(0, |y| y + HEIGHT) + MARGIN);
        (width, height, format!("<style>{STYLE}</style>\n<g class=\"network\">\n{body}</g>\n"))
    }

    fn node(&self, out: &mut String, row: &Row, (x, y): (usize, usize), width: usize) {
        let node = &self.nodes[row.node];
        let (class, radius) = match node.kind {
            Kind::Thing => ("thing", 2),
            Kind::Relation => ("relation", HEIGHT / 2),
            Kind::Group => ("group", 2),
        };
        let top = y - HEIGHT / 2;
        let _ = writeln!(
            out,
            r#"<rect class="{class}" x="{x}" y="{top}" width="{width}" height="{HEIGHT}" rx="{radius}"/>"#
        );
        text(out, "node", x + width / 2, y + 5, &self.caption(row));
        text(out, "remarks", x + width / 2, top + HEIGHT + 13, &node.remarks());
    }
}

/// An arc that curves to the line of `to` and runs along it from `straight` on. A backward arc has
/// its tip there, where the arcs of one node have parted.
fn arc(
    out: &mut String,
    (from_x, from_y): (usize, usize),
    straight: usize,
    (x, y): (usize, usize),
    role: &str,
    is_backward: bool,
) {
    let (start, bend) = (straight - FAN, straight - FAN / 2);
    let path = format!("M{from_x} {from_y}H{start}C{bend} {from_y} {bend} {y} {straight} {y}H{x}");
    let tip = match is_backward {
        true => format!("M{straight} {y}l8 -3.5v7z"),
        false => format!("M{x} {y}l-8 -3.5v7z"),
    };
    let _ = writeln!(out, r#"<path class="arc" d="{path}"/><path class="tip" d="{tip}"/>"#);
    text(out, "role", (straight + x) / 2, y - 6, role);
}
