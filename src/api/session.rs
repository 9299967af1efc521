//! A grammar that is being worked on.
