//! The public library, used as another program would use it.

mod check;
mod depend;
mod draw;
mod generation;
mod input;
mod names;
mod parsing;
mod query;
mod score;
mod session;
mod suites;
mod train;
mod why;
