//! Compiling rules.

pub mod describe;
pub mod element;
pub mod relax;
pub mod shapes;
pub mod steps;
pub mod template;
pub mod translate;
pub mod variables;
