//! The reasons for which the automaton and the chart give up on an attempt to parse a sentence.

use crate::grammar::Pc;
use crate::logic::Stop;
use crate::text::Exhausted;

/// Why an attempt could not go on. The type is small, since every step of the chart may return it.
pub enum Halt {
    /// A goal raised an error, or a budget ran out. The caller must be told.
    Stop(Box<Stop>),
    /// Two mothers may or may not be equal, depending on outputs that are not on the chart. The
    /// sentence must be parsed again with its outputs on the chart.
    /// The step is one of a rule that is in doubt.
    NeedsOutputs(Pc),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(Box::new(stop))
    }
}

impl From<Exhausted> for Halt {
    fn from(limit: Exhausted) -> Halt {
        Stop::from(limit).into()
    }
}
