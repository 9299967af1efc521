//! A network as the rows of an outline.
//!
//! The top has the first row, and each arc has a row below the node that it is reached from. A node
//! that is reached again gets another row, without branches, and all its rows share a number.
//!
//! The search is breadth first. It follows an arc against its direction only to reach a node that
//! cannot be reached otherwise, and starts a new root for a part that is not connected at all.

use std::collections::VecDeque;

use super::graph::Network;

/// One occurrence of a node.
pub struct Row<'a> {
    pub node: usize,
    pub depth: usize,
    /// How it is reached. A root has none.
    pub link: Option<Link<'a>>,
    pub is_last_sister: bool,
    /// For a node that has several rows, the number that they share, from 1.
    pub tag: Option<usize>,
}

/// The arc by which a row hangs from an earlier one.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub mother_row: usize,
    pub role: &'a str,
    pub direction: Direction,
}

/// Which way an arc points in the outline.
#[derive(Clone, Copy)]
pub enum Direction {
    FromMother,
    ToMother,
}

/// The rows from the top down.
pub fn rows(network: &Network) -> Vec<Row<'_>> {
    /// A row that is still to be added. Only a node's first visit gets its branches.
    struct Unwritten<'a> {
        row: Row<'a>,
        is_first_visit: bool,
    }

    let forest = SpanningForest::of(network);
    let mut unwritten = Vec::new();
    for &node in forest.roots.iter().rev() {
        let row = Row { node, depth: 0, link: None, is_last_sister: true, tag: None };
        unwritten.push(Unwritten { row, is_first_visit: true });
    }

    let mut rows = Vec::new();
    while let Some(Unwritten { row: mother, is_first_visit }) = unwritten.pop() {
        let branches = if is_first_visit { forest.branches[mother.node].as_slice() } else { &[] };
        for (from_last, branch) in branches.iter().rev().enumerate() {
            let arc = &network.arcs[branch.arc];
            let direction =
                if arc.from == mother.node { Direction::FromMother } else { Direction::ToMother };
            let row = Row {
                node: branch.to,
                depth: mother.depth + 1,
                link: Some(Link { mother_row: rows.len(), role: &arc.role, direction }),
                is_last_sister: from_last == 0,
                tag: None,
            };
            unwritten.push(Unwritten { row, is_first_visit: branch.is_first_visit });
        }
        rows.push(mother);
    }

    tag_repeated_nodes(&mut rows, network.nodes.len());
    rows
}

fn tag_repeated_nodes(rows: &mut [Row], node_count: usize) {
    let mut row_counts = vec![0; node_count];
    for row in rows.iter() {
        row_counts[row.node] += 1;
    }

    let mut tags = vec![None; node_count];
    let mut last_tag = 0;
    for row in rows {
        if row_counts[row.node] > 1 && tags[row.node].is_none() {
            last_tag += 1;
            tags[row.node] = Some(last_tag);
        }
        row.tag = tags[row.node];
    }
}

/// An arc, seen from the node that it hangs from.
#[derive(Clone, Copy)]
struct Branch {
    arc: usize,
    /// The arc's other end.
    to: usize,
    is_first_visit: bool,
}

/// A node that has been reached, and whose arcs are still to be followed.
struct Reached {
    node: usize,
    /// The arc that was followed backwards to reach it. That arc has its row already.
    against: Option<usize>,
}

struct SpanningForest<'a> {
    network: &'a Network,
    roots: Vec<usize>,
    // Each of these has an entry for each node.
    branches: Vec<Vec<Branch>>,
    arcs_leaving: Vec<Vec<usize>>,
    arcs_entering: Vec<Vec<usize>>,
    is_reached: Vec<bool>,
}

impl SpanningForest<'_> {
    fn of(network: &Network) -> SpanningForest<'_> {
        let node_count = network.nodes.len();
        let mut forest = SpanningForest {
            network,
            roots: Vec::new(),
            branches: vec![Vec::new(); node_count],
            arcs_leaving: vec![Vec::new(); node_count],
            arcs_entering: vec![Vec::new(); node_count],
            is_reached: vec![false; node_count],
        };
        for (index, arc) in network.arcs.iter().enumerate() {
            forest.arcs_leaving[arc.from].push(index);
            forest.arcs_entering[arc.to].push(index);
        }

        for root in [network.top].into_iter().chain(0..node_count) {
            if !forest.is_reached[root] {
                forest.grow_from(root);
            }
        }
        forest
    }

    fn grow_from(&mut self, root: usize) {
        self.roots.push(root);
        self.is_reached[root] = true;

        let mut queue = VecDeque::from([Reached { node: root, against: None }]);
        let mut entering_arcs: VecDeque<usize> = VecDeque::new();
        loop {
            while let Some(reached) = queue.pop_front() {
                self.follow_arcs(&reached, &mut queue);
                entering_arcs.extend(&self.arcs_entering[reached.node]);
            }

            // Nothing more can be reached forwards, so one arc is followed backwards.
            let Some(index) = entering_arcs.pop_front() else { return };
            let arc = &self.network.arcs[index];
            if !self.is_reached[arc.from] {
                self.is_reached[arc.from] = true;
                self.branches[arc.to].push(Branch {
                    arc: index,
                    to: arc.from,
                    is_first_visit: true,
                });
                queue.push_back(Reached { node: arc.from, against: Some(index) });
            }
        }
    }

    /// Hangs the arcs that leave a node from it, and queues the nodes that are new.
    fn follow_arcs(&mut self, from: &Reached, queue: &mut VecDeque<Reached>) {
        for &arc in &self.arcs_leaving[from.node] {
            if from.against == Some(arc) {
                continue;
            }
            let to = self.network.arcs[arc].to;
            let is_first_visit = !self.is_reached[to];
            self.branches[from.node].push(Branch { arc, to, is_first_visit });
            if is_first_visit {
                self.is_reached[to] = true;
                queue.push_back(Reached { node: to, against: None });
            }
        }
    }
}
