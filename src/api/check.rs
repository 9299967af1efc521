//! Finding likely mistakes in a grammar.
