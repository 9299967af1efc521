//! Sums over all parses: the inside-outside algorithm (Baker, 1979) on the forest.
//!
//! The *inside weight* of a node is the sum of the weights of its derivations. It is kept as a
//! logarithm, so no sentence underflows. In place of outside weights, the second pass hands down
//! expected counts, which need no scaling: the root is used once, and each node divides its count
//! among its edges by their *shares* of its inside weight.
//!
//! A cycle has infinitely many derivations. With `a --> a @ 0.5 | [w] @ 0.25`, the inside weight of
//! `a` is the solution of `x = 0.5 x + 0.25`. Such equations are solved exactly, by Newton's method
//! (Etessami and Yannakakis, 2009). It takes one step where they are linear, as they are without
//! empty rules.

use std::ops::Range;

use super::graph::{Cycle, Edge, Forest, NodeId};
use crate::grammar::Grammar;
use crate::text::{Diagnostic, Remedy};

/// The equations of a cycle are solved as a dense matrix, which limits its size.
const MAX_CYCLE_NODES: usize = 2000;
const MAX_NEWTON_STEPS: usize = 100;
/// The relative error at which Newton's method stops.
const TOLERANCE: f64 = 1e-12;
/// A pivot that is no greater than this counts as zero.
const MIN_PIVOT: f64 = 1e-9;

/// Why a forest has no sum.
#[derive(Debug, PartialEq, Eq)]
pub enum NoSum {
    /// The weights round this cycle come to 1 or more.
    Diverges(Cycle),
    /// This cycle has too many nodes to be solved.
    CycleTooLarge(Cycle),
}

impl NoSum {
    /// The error, with labels at the rules of the cycle.
    pub fn diagnostic(&self, grammar: &Grammar, forest: &Forest) -> Diagnostic {
        match self {
            NoSum::Diverges(cycle) => {
                let error = Diagnostic::error("the weights of the parses add up to infinity")
                    .remedy(Remedy::NormalizeWeights);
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

/// The inside weights of a forest's nodes.
pub struct Inside<'f> {
    forest: &'f Forest,
    edge_log_weights: Vec<f64>,
    node_log_weights: Vec<f64>,
}

/// The part of a node's inside weight that comes through one of its edges.
struct Share<'f> {
    edge_index: usize,
    edge: &'f Edge,
    fraction: f64,
}

impl<'f> Inside<'f> {
    /// Computes the inside weights under the grammar's own weights.
    pub fn of(forest: &'f Forest) -> Result<Self, NoSum> {
        Self::with(forest, forest.edges.iter().map(|edge| edge.log_weight).collect())
    }

    /// Computes them under a given log weight for each edge. Minus infinity takes an edge out.
    pub fn with(forest: &'f Forest, edge_log_weights: Vec<f64>) -> Result<Self, NoSum> {
        let node_log_weights = vec![f64::NEG_INFINITY; forest.nodes.len()];
        let mut inside = Inside { forest, edge_log_weights, node_log_weights };
        let mut next = 0;
        for cycle in &forest.cycles {
            inside.sum_edges(next..cycle.indexes.start);
            inside.solve_cycle(cycle)?;
            next = cycle.indexes.end;
        }
        inside.sum_edges(next..forest.nodes.len());
        Ok(inside)
    }

    /// The logarithm of the summed weights of all parses.
    pub fn log_total(&self) -> f64 {
        self.node_log_weights.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// How often each edge is used in a parse that is drawn in proportion to its weight.
    pub fn expected_counts(&self) -> Result<Vec<f64>, NoSum> {
        let mut node_counts = vec![0.0; self.forest.nodes.len()];
        let mut edge_counts = vec![0.0; self.forest.edges.len()];
        let Some(root) = self.forest.root() else { return Ok(edge_counts) };
        node_counts[root.index()] = 1.0;

        let mut cycles = self.forest.cycles.iter().rev().peekable();
        // The nodes of the latest cycle, whose counts are final and must get nothing more.
        let mut solved = 0..0;
        for node in (0..=root.index()).rev().map(NodeId::from_index) {
            if let Some(cycle) = cycles.next_if(|cycle| cycle.indexes.end == node.index() + 1) {
                solved = cycle.indexes.clone();
                self.count_round_cycle(cycle, &mut node_counts[cycle.indexes.clone()])?;
            }
            for share in self.shares(node) {
                let count = node_counts[node.index()] * share.fraction;
                edge_counts[share.edge_index] = count;
                for tail in share.edge.tails().filter(|tail| !solved.contains(tail)) {
                    node_counts[tail] += count;
                }
            }
        }
        Ok(edge_counts)
    }

    /// The logarithm of the summed weights of the derivations that have `edge` at their top.
    fn log_weight_through(&self, edge: u32) -> f64 {
        let tails = self.forest.edges[edge as usize].tails();
        let below: f64 = tails.map(|tail| self.node_log_weights[tail]).sum();
        self.edge_log_weights[edge as usize] + below
    }

    /// Computes each of `nodes` from the present weights of its tails.
    fn sum_edges(&mut self, nodes: Range<usize>) {
        for node in nodes.map(NodeId::from_index) {
            let edges = self.forest.node(node).edges.clone();
            let sum = log_sum(edges.map(|edge| self.log_weight_through(edge)));
            self.node_log_weights[node.index()] = sum;
        }
    }

    /// The shares of a node's edges. A node without weight has none.
    fn shares(&self, node: NodeId) -> impl Iterator<Item = Share<'f>> {
        let total = self.node_log_weights[node.index()];
        let edges = if total.is_finite() { self.forest.node(node).edges.clone() } else { 0..0 };
        edges.map(move |edge| Share {
            edge_index: edge as usize,
            edge: &self.forest.edges[edge as usize],
            fraction: (self.log_weight_through(edge) - total).exp(),
        })
    }

    /// Finds the inside weights of a cycle by Newton's method. Each unknown is taken relative to
    /// its node's present weight, which keeps all numbers near 1.
    fn solve_cycle(&mut self, cycle: &Cycle) -> Result<(), NoSum> {
        if cycle.indexes.len() > MAX_CYCLE_NODES {
            return Err(NoSum::CycleTooLarge(cycle.clone()));
        }
        self.start_from_below(cycle);

        for _ in 0..MAX_NEWTON_STEPS {
            let shortfalls: Vec<f64> = cycle.nodes().map(|node| self.shortfall(node)).collect();
            // A logarithm that is far from 0 has fewer digits left for the fraction.
            let scale = self.finite_log_weights(cycle).map(f64::abs).fold(1.0, f64::max);
            if shortfalls.iter().all(|&shortfall| shortfall < TOLERANCE * scale) {
                return Ok(());
            }

            let Some(increases) = solve(self.cycle_matrix(cycle), shortfalls) else { break };
            let log_weights = &mut self.node_log_weights[cycle.indexes.clone()];
            for (log_weight, increase) in log_weights.iter_mut().zip(increases) {
                *log_weight += increase.ln_1p();
            }
        }
        Err(NoSum::Diverges(cycle.clone()))
    }

    /// Sums round a cycle until every node that can have a weight has one. These weights are too
    /// low, as Newton's method needs them to be at its start.
    fn start_from_below(&mut self, cycle: &Cycle) {
        loop {
            let count_before = self.finite_log_weights(cycle).count();
            self.sum_edges(cycle.indexes.clone());
            if self.finite_log_weights(cycle).count() == count_before {
                return;
            }
        }
    }

    fn finite_log_weights(&self, cycle: &Cycle) -> impl Iterator<Item = f64> {
        self.node_log_weights[cycle.indexes.clone()]
            .iter()
            .copied()
            .filter(|weight| weight.is_finite())
    }

    /// By what fraction of a node's present weight the sum of its edges exceeds that weight.
    fn shortfall(&self, node: NodeId) -> f64 {
        let sum: f64 = self.shares(node).map(|share| share.fraction).sum();
        (sum - 1.0).max(0.0)
    }

    /// The matrix `I - S` of a cycle, where `S[i][j]` is the share of the weight of its node `i`
    /// that comes through its node `j`.
    fn cycle_matrix(&self, cycle: &Cycle) -> Vec<Vec<f64>> {
        let members = &cycle.indexes;
        let mut matrix = vec![vec![0.0; members.len()]; members.len()];
        for (row, node) in matrix.iter_mut().zip(cycle.nodes()) {
            row[node.index() - members.start] = 1.0;
            for share in self.shares(node) {
                for tail in share.edge.tails().filter(|tail| members.contains(tail)) {
                    row[tail - members.start] -= share.fraction;
                }
            }
        }
        matrix
    }

    /// Replaces the `counts` that a cycle's nodes have got from outside it by their whole counts.
    /// Counts flow against the weights, so their equations have the transposed matrix.
    fn count_round_cycle(&self, cycle: &Cycle, counts: &mut [f64]) -> Result<(), NoSum> {
        let matrix = self.cycle_matrix(cycle);
        let column = |index: usize| matrix.iter().map(|row| row[index]).collect();
        let transposed = (0..cycle.indexes.len()).map(column).collect();

        let whole_counts =
            solve(transposed, counts.to_vec()).ok_or_else(|| NoSum::Diverges(cycle.clone()))?;
        counts.copy_from_slice(&whole_counts);
        Ok(())
    }
}

/// The logarithm of a sum, from the logarithms of its terms.
fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let greatest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if !greatest.is_finite() {
        return greatest;
    }
    greatest + terms.map(|term| (term - greatest).exp()).sum::<f64>().ln()
}

/// Solves `matrix * x = values` by Gaussian elimination, where the matrix is `I - S` and `S` has no
/// negative entry. The pivots are all positive exactly if the powers of `S` have a finite sum. If
/// they have not, the result is `None`.
fn solve(mut matrix: Vec<Vec<f64>>, mut values: Vec<f64>) -> Option<Vec<f64>> {
    for column in 0..values.len() {
        let (pivot_row, rows_below) = matrix[column..].split_first_mut()?;
        let pivot = pivot_row[column];
        if pivot.is_nan() || pivot <= MIN_PIVOT {
            return None;
        }
        for (row, index) in rows_below.iter_mut().zip(column + 1..) {
            if row[column] == 0.0 {
                continue;
            }
            let factor = row[column] / pivot;
            for (entry, above) in row[column..].iter_mut().zip(&pivot_row[column..]) {
                *entry -= factor * above;
            }
            values[index] -= factor * values[column];
        }
    }

    for (index, row) in matrix.iter().enumerate().rev() {
        let solved = row.iter().zip(&values).skip(index + 1);
        let known: f64 = solved.map(|(entry, value)| entry * value).sum();
        values[index] = (values[index] - known) / row[index];
    }
    Some(values)
}
