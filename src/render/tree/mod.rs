//! Constituent trees, in a module for each format.
//!
//! A drawing takes a tree together with what its nodes show, in the order of the nodes: either
//! texts from `categories` or matrices from `matrix`. A tree may be as deep as its sentence is
//! long, so nothing here recurses on it.

pub mod data;
pub mod derivation;
pub mod dot;
pub mod html;
pub mod latex;
mod layout;
mod outline;
pub mod svg;
pub mod terminal;
