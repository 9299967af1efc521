//! Running Prolog goals against a grammar.
