//! A grammar that is being worked on, as in a REPL, a notebook or an editor.
//!
//! A [`Session`] holds a grammar's files and the statements that have been typed on top of them.
//! It loads them again after each [`Change`], refuses a change that has errors, and can undo the
//! others. [`Save`] gives the text that makes the typed statements last.
//!
//! The rest of this module is what such a front end needs besides:
//!
//! - [`InputKind`], [`InputBuffer`], [`complete`] and [`highlight`] work on a line being typed.
//! - [`Chart`], [`Trace`], [`look_up`] and [`unify`] show what the grammar does.
//!
//! ```
//! use kakari::session::{Base, Session};
//! use kakari::{LoadOptions, ParseOptions};
//!
//! let mut session = Session::open(Base::Empty, LoadOptions::default())?.session;
//! session.add("s --> np, [hoot].")?;
//! session.add("owls := np.")?;
//! assert!(session.add("wrens := np{.").is_err());
//!
//! let mut parser = session.parser(&ParseOptions::default())?;
//! assert_eq!(parser.parse("owls hoot")?.count(), 1);
//!
//! assert_eq!(session.undo().unwrap().description, "owls := np.");
//! assert_eq!(session.typed_text(), "s --> np, [hoot].\n");
//! # Ok::<(), kakari::Error>(())
//! ```

mod completion;
mod editing;
mod highlighting;
mod inputs;
mod inspection;
mod lexicon;
mod recipe;
mod save;
mod state;
mod unification;

pub use completion::{Completions, Expected, complete, nearest_name};
pub use editing::{Change, GoalEffect, Opened, Report, Session, Undone};
pub use highlighting::{Highlight, HighlightKind, highlight};
pub use inputs::{InputBuffer, InputKind};
pub use inspection::{Chart, Trace};
pub use lexicon::{Entry, Inventory, look_up};
pub use recipe::Base;
pub use save::Save;
pub use unification::{Clash, Unification, Unified, split_terms, unify, unify_in};
