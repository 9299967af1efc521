//! Files and text as people bring them.

mod analysers;
mod any_order;
mod encodings;
mod notations;
mod packing;
mod patterns;
mod tables;
mod treebanks;
mod unimorph;
mod workbooks;
