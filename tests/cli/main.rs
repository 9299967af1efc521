//! The `kakari` command, run as a user runs it.

mod check;
mod convert;
mod depend;
mod depend_model;
mod differential;
mod differential_random;
mod disjunction;
mod docs;
mod exact;
mod files;
mod formats;
mod generate;
mod japanese;
mod lexicon;
mod links;
mod mrs;
mod new;
mod parse;
mod preferences;
mod probabilities;
mod prolog;
mod query;
mod repl;
#[cfg(unix)]
mod repl_terminal;
mod signs;
mod support;
mod test;
mod treebanks;
mod typed_views;
mod types;
mod why;
mod why_damage;
