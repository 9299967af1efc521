//! Modules have names, operators and flags of their own.
