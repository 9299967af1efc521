//! Minimises a function by limited-memory BFGS (Nocedal, 1980), with a backtracking line search.
//!
//! The last few moves, each with the change of the gradient that it brought, stand in for the
//! function's curvature. A point at which the function has no value, as where a cycle of rules
//! gains weight, is simply backed away from.

use std::collections::VecDeque;

use super::CONVERGED;

const REMEMBERED_MOVES: usize = 8;

/// The line search halves a move at most so many times.
const MAX_HALVINGS: i32 = 30;

/// Armijo's condition: a move must gain this part of what the slope promises.
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// A move is remembered only if the function curves upward along it by more than this.
const MIN_CURVATURE: f64 = 1e-12;

/// A function's value and its gradient at some point.
pub struct Evaluation {
    pub value: f64,
    pub gradient: Vec<f64>,
}

/// A function that may have no value at some points.
pub type Function<'a> = dyn FnMut(&[f64]) -> Option<Evaluation> + 'a;

/// A change of the point, and the change of the gradient that it brought.
struct Move {
    of_point: Vec<f64>,
    of_gradient: Vec<f64>,
}

impl Move {
    fn curvature(&self) -> f64 {
        dot(&self.of_point, &self.of_gradient)
    }
}

/// A search for a minimum.
pub struct Lbfgs {
    point: Vec<f64>,
    here: Evaluation,
    /// The oldest first.
    moves: VecDeque<Move>,
}

impl Lbfgs {
    pub fn new(point: Vec<f64>, here: Evaluation) -> Lbfgs {
        Lbfgs { point, here, moves: VecDeque::new() }
    }

    pub fn value(&self) -> f64 {
        self.here.value
    }

    pub fn into_point(self) -> Vec<f64> {
        self.point
    }

    /// Moves to a lower point. It gives `false` if there is none that is worth the move.
    pub fn descend(&mut self, function: &mut Function) -> bool {
        let direction = self.direction();
        let slope = dot(&direction, &self.here.gradient);
        if slope <= CONVERGED * self.here.value.abs().max(1.0) {
            return false;
        }

        for halvings in 0..MAX_HALVINGS {
            let length = 0.5_f64.powi(halvings);
            let point = add_scaled(&self.point, -length, &direction);
            if let Some(there) = function(&point)
                && there.value <= self.here.value - SUFFICIENT_DECREASE * length * slope
            {
                self.move_to(point, there);
                return true;
            }
        }
        false
    }

    fn move_to(&mut self, point: Vec<f64>, there: Evaluation) {
        let latest = Move {
            of_point: add_scaled(&point, -1.0, &self.point),
            of_gradient: add_scaled(&there.gradient, -1.0, &self.here.gradient),
        };
        // With several gold parses the function need not be convex.
        if latest.curvature() > MIN_CURVATURE {
            if self.moves.len() == REMEMBERED_MOVES {
                self.moves.pop_front();
            }
            self.moves.push_back(latest);
        }
        self.point = point;
        self.here = there;
    }

    /// The gradient times the estimate of the inverse Hessian, by the two-loop recursion.
    fn direction(&self) -> Vec<f64> {
        let gradient = &self.here.gradient;
        let mut direction = gradient.clone();
        let mut alphas = Vec::new();
        for past in self.moves.iter().rev() {
            let alpha = dot(&past.of_point, &direction) / past.curvature();
            direction = add_scaled(&direction, -alpha, &past.of_gradient);
            alphas.push(alpha);
        }

        let scale = match self.moves.back() {
            Some(latest) => latest.curvature() / dot(&latest.of_gradient, &latest.of_gradient),
            None => 1.0 / dot(gradient, gradient).sqrt().max(1.0),
        };
        for part in &mut direction {
            *part *= scale;
        }

        for (past, alpha) in self.moves.iter().zip(alphas.into_iter().rev()) {
            let beta = dot(&past.of_gradient, &direction) / past.curvature();
            direction = add_scaled(&direction, alpha - beta, &past.of_point);
        }
        direction
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// `base + scale × other`.
fn add_scaled(base: &[f64], scale: f64, other: &[f64]) -> Vec<f64> {
    base.iter().zip(other).map(|(base, other)| base + scale * other).collect()
}
