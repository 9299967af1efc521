//! Files and text as people bring them.

mod analysers;
mod any_order;
mod patterns;
mod tables;
