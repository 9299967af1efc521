//! Files and text as people bring them.

mod analysers;
mod patterns;
mod tables;
