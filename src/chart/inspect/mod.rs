//! Closer looks at a sentence that has been parsed: its probabilities, its cycles, and the chart as
//! a table or as a sequence of steps. They give data, which `render` turns into text.

mod category;
mod cycle;
mod excerpt;
mod posteriors;
mod table;
mod trace;

pub use cycle::cycle_warning;
pub use posteriors::{Posterior, log_probability, posteriors, shown_name};
pub use table::{Daughter, Phrase, PhraseTable, Way, phrase_table};
pub use trace::{Action, TraceStep, trace};
