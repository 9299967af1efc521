//! The sentences of a grammar.
