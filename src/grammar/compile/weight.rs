//! The numbers that follow `@`.
//!
//! After a rule or an entry such a number is a *weight*, and the weights in a parse multiply. After
//! a disjunct it is a *preference*, of which only its share of the disjunction's total counts:
//! `(sg @ 3 | pl @ 1)` gives `sg` three quarters.

use super::fault::Fault;
use crate::syntax::{Kind, Node};
use crate::term::Number;
use crate::text::Span;

/// The value of a node that is a number of any kind.
pub fn number(node: &Node) -> Option<f64> {
    match &node.kind {
        Kind::Integer(value) => Some(*value as f64),
        Kind::Big(value) => Some(Number::Big((**value).clone()).to_f64()),
        Kind::Float(value) => Some(*value),
        _ => None,
    }
}

fn non_negative_number(node: &Node) -> Option<f64> {
    number(node).filter(|value| *value >= 0.0 && value.is_finite())
}

/// The logarithm of a weight. Where none is written, the weight is 1.
pub fn log_weight(weight: Option<&Node>) -> Result<f64, Fault> {
    let Some(weight) = weight else { return Ok(0.0) };
    non_negative_number(weight).map(f64::ln).ok_or_else(|| not_a_weight(weight.span))
}

fn not_a_weight(span: Span) -> Fault {
    Fault::new(
        span,
        "a weight must be a number, 0 or more",
        "weights multiply, as probabilities do",
    )
}

/// The value of a disjunct's preference.
pub fn preference(node: &Node) -> Result<f64, Fault> {
    non_negative_number(node).ok_or_else(|| {
        let hint = "write it as in (sg @ 3 | pl @ 1)";
        Fault::new(node.span, "a preference must be a number, 0 or more", hint)
    })
}

/// The total of some preferences, of which each has a share.
pub struct Shares {
    /// It is 1, unless the preferences have to be scaled down for their sum to be finite.
    scale: f64,
    scaled_total: f64,
}

impl Shares {
    pub fn new(preferences: &[f64]) -> Shares {
        let overflows = preferences.iter().sum::<f64>().is_infinite();
        let scale = if overflows { 0.5 / preferences.len() as f64 } else { 1.0 };
        let scaled_total = preferences.iter().map(|preference| scale * preference).sum();
        Shares { scale, scaled_total }
    }

    /// The share that one of the preferences has. It is `None` if they are all 0.
    pub fn of(&self, preference: f64) -> Option<f64> {
        (self.scaled_total > 0.0).then(|| self.scale * preference / self.scaled_total)
    }
}
