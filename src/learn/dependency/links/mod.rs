//! The probability of each head for each unit.
//!
//! A unit chooses among its possible heads by a softmax, as in Kudo and Matsumoto's (2005) relative
//! preference model. Two scorers are trained apart and averaged: a linear one, which remembers
//! particular words, and a network, which generalises. They err on different links.

mod scorer;
mod trainer;
mod view;

pub(super) use scorer::LinkScorer;
pub(super) use trainer::{Census, LinkTrainer};
pub(super) use view::{Candidates, View};
