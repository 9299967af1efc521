//! A network as an outline: one row for the top, and one for each arc below the node that it is
//! reached from. An arc that closes a loop names its other end again.

use std::collections::VecDeque;

use super::{Kind, Network};

pub(crate) struct Row<'a> {
    pub node: usize,
    pub depth: usize,
    /// The row that it hangs from, the arc's role, and whether the arc points back at that row.
    pub arc: Option<(usize, &'a str, bool)>,
    pub is_last_sister: bool,
    /// For a node that has several rows, the number that they share.
    pub tag: Option<usize>,
}

/// An arc, seen from one end.
#[derive(Clone, Copy)]
struct Branch {
    arc: usize,
    to: usize,
    is_first_visit: bool,
}

impl Network {
    /// The roots of a spanning forest, and for each node the arcs that hang from it. Arcs are
    /// followed against their direction only to nodes that cannot be reached otherwise.
    fn branches(&self) -> (Vec<usize>, Vec<Vec<Branch>>) {
        let count = self.nodes.len();
        let (mut leaving, mut entering) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (index, arc) in self.arcs.iter().enumerate() {
            leaving[arc.from].push(index);
            entering[arc.to].push(index);
        }
        let (mut roots, mut branches) = (Vec::new(), vec![Vec::new(); count]);
        let mut seen = vec![false; count];
        for root in [self.top].into_iter().chain(0..count) {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            roots.push(root);
            let (mut forward, mut backward) = (VecDeque::from([(root, None)]), VecDeque::new());
            loop {
                if let Some((node, came_by)) = forward.pop_front() {
                    for &arc in leaving[node].iter().filter(|&&arc| Some(arc) != came_by) {
                        let to = self.arcs[arc].to;
                        let is_first_visit = !std::mem::replace(&mut seen[to], true);
                        branches[node].push(Branch { arc, to, is_first_visit });
                        forward.extend(is_first_visit.then_some((to, None)));
                    }
                    backward.extend(entering[node].iter().copied());
                } else if let Some(arc) = backward.pop_front() {
                    let (node, to) = (self.arcs[arc].to, self.arcs[arc].from);
                    if !std::mem::replace(&mut seen[to], true) {
                        branches[node].push(Branch { arc, to, is_first_visit: true });
                        forward.push_back((to, Some(arc)));
                    }
                } else {
                    break;
                }
            }
        }
        (roots, branches)
    }

    pub(crate) fn rows(&self) -> Vec<Row<'_>> {
        let ((roots, branches), mut rows) = (self.branches(), Vec::new());
        let root =
            |node| (Row { node, depth: 0, arc: None, is_last_sister: true, tag: None }, true);
        let mut todo: Vec<_> = roots.into_iter().rev().map(root).collect();
        let mut visits = vec![0; self.nodes.len()];
        while let Some((row, opens)) = todo.pop() {
            let below = if opens { branches[row.node].as_slice() } else { &[] };
            for (index, branch) in below.iter().rev().enumerate() {
                let arc = &self.arcs[branch.arc];
                let arc = Some((rows.len(), arc.role.as_str(), arc.from != row.node));
                let (node, depth, is_last_sister) = (branch.to, row.depth + 1, index == 0);
                todo.push((
                    Row { node, depth, arc, is_last_sister, tag: None },
                    branch.is_first_visit,
                ));
            }
            visits[row.node] += 1;
            rows.push(row);
        }
        let (mut tags, mut unused) = (vec![None; self.nodes.len()], 1..);
        for row in rows.iter_mut().filter(|row| visits[row.node] > 1) {
            tags[row.node] = tags[row.node].or_else(|| unused.next());
            row.tag = tags[row.node];
        }
        rows
    }

    /// Things are written `[owl]`, relations `(see)` and groups `{owl, cat}`.
    pub fn text(&self) -> String {
        let (mut out, mut margins) = (String::new(), Vec::new());
        for row in self.rows() {
            margins.truncate(row.depth.saturating_sub(1));
            out.extend(margins.iter().copied());
            if let Some((_, role, is_backward)) = row.arc {
                let corner = if row.is_last_sister { "└" } else { "├" };
                let (tail, tip) = if is_backward { ("←", "─") } else { ("─", "→") };
                out.extend([corner, tail, " ", role, " ", tip, " "]);
                margins.push(if row.is_last_sister { "   " } else { "│  " });
            }
            let node = &self.nodes[row.node];
            let (opening, closing) = match node.kind {
                Kind::Thing => ("[", "]"),
                Kind::Relation => ("(", ")"),
                Kind::Group => ("{", "}"),
            };
            out.extend([opening, &node.name, closing]);
            out.extend(row.tag.map(|tag| format!("#{tag}")));
            out.extend((!node.properties.is_empty()).then(|| format!("  {}", node.remarks())));
            out.push('\n');
        }
        out
    }
}
