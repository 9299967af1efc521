//! The two classifiers that a dependency model is made of, and the hashed features that they read.
//!
//! Nothing here knows what is being classified.

mod feature;
mod linear;
mod network;
mod quantised;
mod softmax;

pub(super) use feature::{Feature, atom, bucket, conjoin, ending, folded_atom, mix, shape};
pub(super) use linear::{Linear, LinearTrainer, MAX_CLASSES};
pub(super) use network::{Network, NetworkTrainer, Rows, Vector, ZERO, add_scaled, dot};
pub(super) use quantised::Quantised;
pub(super) use softmax::{NEGLIGIBLE_GRADIENT, gradients, log_softmax};
