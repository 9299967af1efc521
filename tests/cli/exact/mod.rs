//! No threshold, cache or unrelated statement changes an answer.

mod meanings;
mod names;
mod parses;
mod phrase;
mod suites;
mod waiting;
