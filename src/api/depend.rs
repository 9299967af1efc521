//! Dependency parsing.
