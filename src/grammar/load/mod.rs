//! Reading files and putting a grammar together.

pub mod build;
pub mod directive;
pub mod features;
pub mod files;
pub mod library;
pub mod normalize;
pub mod preferences;
