//! Sums over all parses: the inside-outside algorithm (Baker, 1979) on the forest.
//!
//! Inside weights are logarithms, so no sentence underflows. In place of outside weights, the
//! second pass hands down expected counts, which need no scaling. A cycle's infinite sum is solved
//! exactly, by Newton's method (Etessami and Yannakakis, 2009); it takes one step where the cycle
//! is linear, as it is without empty rules.

use std::ops::Range;

use super::{Edge, Forest, NodeId};
use crate::grammar::Grammar;
use crate::text::Diagnostic;

/// A cycle's equations are solved as a dense matrix.
const MAX_CYCLE_NODES: usize = 2000;
const TOLERANCE: f64 = 1e-12;
const MAX_NEWTON_STEPS: usize = 100;

/// Why a forest has no sum.
#[derive(Debug, PartialEq, Eq)]
pub enum NoSum {
    /// The weights round this cycle come to 1 or more.
    Diverges(Range<NodeId>),
    CycleTooLarge(Range<NodeId>),
}

impl NoSum {
    pub fn diagnostic(&self, grammar: &Grammar, forest: &Forest) -> Diagnostic {
        match self {
            NoSum::Diverges(cycle) => {
                let error = Diagnostic::error("the weights of the parses add up to infinity")
                    .remedy(crate::text::Remedy::NormalizeWeights);
                forest.label_cycle(grammar, error, cycle)
            }
            NoSum::CycleTooLarge(cycle) => {
                let message =
                    format!("cannot sum over a cycle of more than {MAX_CYCLE_NODES} edges");
                forest.label_cycle(grammar, Diagnostic::limit(message), cycle)
            }
        }
    }
}

/// The log of the summed weights of each node's derivations.
pub struct Inside<'f> {
    forest: &'f Forest,
    edge_weights: Vec<f64>,
    nodes: Vec<f64>,
}

/// The logarithm of a sum, from the logarithms of its terms.
fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if most.is_finite() {
        most + terms.map(|term| (term - most).exp()).sum::<f64>().ln()
    } else {
        most
    }
}

impl<'f> Inside<'f> {
    /// With the grammar's own weights.
    pub fn of(forest: &'f Forest) -> Result<Self, NoSum> {
        Self::with(forest, forest.edges.iter().map(|edge| edge.log_weight).collect())
    }

    /// With a log weight for each edge; minus infinity takes an edge out.
    pub fn with(forest: &'f Forest, edge_weights: Vec<f64>) -> Result<Self, NoSum> {
        let nodes = vec![f64::NEG_INFINITY; forest.nodes.len()];
        let mut inside = Inside { forest, edge_weights, nodes };
        let mut next = 0;
        for cycle in &forest.cycles {
            inside.sum(next..cycle.start);
            inside.solve_cycle(cycle)?;
            next = cycle.end;
        }
        inside.sum(next..forest.nodes.len() as NodeId);
        Ok(inside)
    }

    /// The log of the summed weights of all parses.
    pub fn log_total(&self) -> f64 {
        self.nodes.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    fn through(&self, edge: u32) -> f64 {
        let tails = self.forest.edges[edge as usize].tails();
        self.edge_weights[edge as usize] + tails.map(|tail| self.nodes[tail]).sum::<f64>()
    }

    fn sum(&mut self, nodes: Range<NodeId>) {
        for node in nodes {
            let edges = self.forest.node(node).edges.clone();
            self.nodes[node as usize] = log_sum(edges.map(|edge| self.through(edge)));
        }
    }

    /// A node's edges, each with its index and its share of the node's weight.
    fn shares(&self, node: NodeId) -> impl Iterator<Item = (usize, &'f Edge, f64)> {
        let total = self.nodes[node as usize];
        let edges = self.forest.node(node).edges.clone().filter(move |_| total.is_finite());
        edges.map(move |at| {
            (at as usize, &self.forest.edges[at as usize], (self.through(at) - total).exp())
        })
    }

    /// The identity, less how much of each node's weight (by row) comes through each other node.
    fn cycle_matrix(&self, cycle: &Range<NodeId>) -> Vec<Vec<f64>> {
        let row = |node: NodeId| {
            let mut row: Vec<f64> = cycle.clone().map(|other| f64::from(other == node)).collect();
            for (_, edge, share) in self.shares(node) {
                for tail in edge.tails.iter().filter(|tail| cycle.contains(tail)) {
                    row[(tail - cycle.start) as usize] -= share;
                }
            }
            row
        };
        cycle.clone().map(row).collect()
    }

    fn solve_cycle(&mut self, cycle: &Range<NodeId>) -> Result<(), NoSum> {
        if cycle.len() > MAX_CYCLE_NODES {
            return Err(NoSum::CycleTooLarge(cycle.clone()));
        }
        // Newton's method starts from below, where every node that can have a weight has one.
        let members = cycle.start as usize..cycle.end as usize;
        let weighed =
            |nodes: &[f64]| nodes[members.clone()].iter().filter(|w| w.is_finite()).count();
        let mut before = None;
        while before.replace(weighed(&self.nodes)) != before {
            self.sum(cycle.clone());
        }
        for _ in 0..MAX_NEWTON_STEPS {
            // Each unknown is relative to its node's present weight, which keeps all near 1.
            let lacking = |node: NodeId| match self.nodes[node as usize].is_finite() {
                true => (self.shares(node).map(|(.., share)| share).sum::<f64>() - 1.0).max(0.0),
                false => 0.0,
            };
            let lacking: Vec<f64> = cycle.clone().map(lacking).collect();
            let scale = self.nodes[members.clone()].iter().filter(|weight| weight.is_finite());
            let tolerance = TOLERANCE * scale.fold(1.0, |most, weight| weight.abs().max(most));
            if lacking.iter().all(|&lack| lack < tolerance) {
                return Ok(());
            }
            let Some(steps) = solve(self.cycle_matrix(cycle), lacking) else { break };
            for (weight, step) in self.nodes[members.clone()].iter_mut().zip(steps) {
                *weight += step.ln_1p();
            }
        }
        Err(NoSum::Diverges(cycle.clone()))
    }

    /// How often each edge is used in a parse that is drawn in proportion to its weight.
    pub fn expected_counts(&self) -> Result<Vec<f64>, NoSum> {
        let (mut nodes, mut edges) =
            (vec![0.0; self.nodes.len()], vec![0.0; self.edge_weights.len()]);
        let Some(root) = self.forest.root() else { return Ok(edges) };
        nodes[root as usize] = 1.0;
        let mut cycles = self.forest.cycles.iter().rev().peekable();
        let mut solved = 0..0;
        for node in (0..=root).rev() {
            if let Some(cycle) = cycles.next_if(|cycle| cycle.end == node + 1) {
                let matrix = self.cycle_matrix(cycle);
                let column = |at: usize| matrix.iter().map(|row| row[at]).collect();
                let counts = &mut nodes[cycle.start as usize..cycle.end as usize];
                let all = solve((0..cycle.len()).map(column).collect(), counts.to_vec());
                counts.copy_from_slice(&all.ok_or_else(|| NoSum::Diverges(cycle.clone()))?);
                solved = cycle.start as usize..cycle.end as usize;
            }
            for (index, edge, share) in self.shares(node) {
                edges[index] = nodes[node as usize] * share;
                edge.tails()
                    .filter(|tail| !solved.contains(tail))
                    .for_each(|tail| nodes[tail] += edges[index]);
            }
        }
        Ok(edges)
    }
}

/// Gaussian elimination, for the identity less a matrix with no negative number. The pivots are
/// all positive exactly if the powers of that matrix have a sum; otherwise there is no answer.
fn solve(mut matrix: Vec<Vec<f64>>, mut values: Vec<f64>) -> Option<Vec<f64>> {
    for at in 0..values.len() {
        let (pivot, below) = matrix[at..].split_first_mut()?;
        (pivot[at] > 1e-9).then_some(())?;
        for (row, index) in below.iter_mut().zip(at + 1..).filter(|(row, _)| row[at] != 0.0) {
            let factor = row[at] / pivot[at];
            row[at..].iter_mut().zip(&pivot[at..]).for_each(|(own, its)| *own -= factor * its);
            values[index] -= factor * values[at];
        }
    }
    for (at, row) in matrix.iter().enumerate().rev() {
        let known: f64 = row.iter().zip(&values).skip(at + 1).map(|(a, value)| a * value).sum();
        values[at] = (values[at] - known) / row[at];
    }
    Some(values)
}
