//! What can be known of a grammar without a sentence.

pub mod flow;
pub mod lengths;
pub mod modes;
pub mod naming;
pub mod outputs;
