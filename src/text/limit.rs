//! Budgets, and the typed reason for which work stops when one runs out.

use std::time::{Duration, Instant};

use super::{Cancellation, Diagnostic, Remedy, thresholds};

/// The steps between two looks at the clock.
const STEPS_PER_CLOCK_CHECK: u64 = 1 << 12;

/// How much work one sentence or one query may take. Work that reaches a limit ends with an error
/// that names it, and never with a partial result.
#[derive(Clone, Debug, PartialEq)]
pub struct Limits {
    /// Edges and links between them, in the chart.
    pub edges: usize,
    /// Predicate calls, and choices tried among disjuncts.
    pub inferences: u64,
    /// Cells (about one for each symbol) in one category.
    pub term_size: usize,
    /// Different categories of one name over the same words.
    pub categories: usize,
    /// Megabytes for the terms and stacks of goals, and for remembered categories.
    pub memory_mb: usize,
    /// The time on the clock. Unlike the other limits, it can end the same work at different points.
    pub time: Option<Duration>,
    /// A handle by which another thread can stop the work.
    pub cancellation: Option<Cancellation>,
}

impl Limits {
    /// The memory that is allowed, or all that can be addressed if that is less.
    pub(crate) fn memory_bytes(&self) -> usize {
        self.memory_mb.saturating_mul(1 << 20)
    }

    /// The different calls with inputs that may be made at one place in a sentence.
    pub(crate) fn calls(&self) -> usize {
        const CALLS_PER_CATEGORY: usize = 10;
        self.categories.saturating_mul(CALLS_PER_CATEGORY)
    }

    /// Cells for the cases or solutions of one step together: half of the memory that is allowed.
    pub(crate) fn solution_cells(&self) -> usize {
        self.memory_bytes() / 2 / size_of::<u64>()
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            edges: 100_000_000,
            inferences: 100_000_000,
            term_size: 1_000_000,
            categories: 10_000,
            memory_mb: 1024,
            time: None,
            cancellation: None,
        }
    }
}

/// The budget that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exhausted {
    /// [`Limits::edges`].
    Edges,
    /// [`Limits::inferences`].
    Inferences,
    /// [`Limits::term_size`].
    TermSize,
    /// [`Limits::categories`].
    Categories,
    /// The different calls at one place in a sentence, of which there may be ten for each of
    /// [`Limits::categories`].
    Calls,
    /// [`Limits::memory_mb`].
    Memory,
    /// [`Limits::time`].
    Time,
    /// Too many dependent disjunctions were being decided at once.
    Choices,
    /// Too many readings had to be listed in order to count them, or to compare two categories.
    Readings,
    /// A reading was too large to be compared with others.
    ReadingSize,
    /// Too many parses had to be read out in order to count their readings.
    Parses,
    /// One application of a rule came about in too many ways, each with disjunctions of its own.
    Ways,
    /// The chart has as many links as it can number, whatever [`Limits::edges`] allows.
    ChartSize,
    /// The system has no more memory to give.
    System,
    /// The work was cancelled, through [`Limits::cancellation`].
    Interrupted,
}

/// The time that is left, and whether the work has been cancelled.
#[derive(Clone, Debug, Default)]
pub struct Clock {
    deadline: Option<Instant>,
    cancellation: Option<Cancellation>,
}

impl Clock {
    pub fn start(limits: &Limits) -> Clock {
        Clock {
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
            cancellation: limits.cancellation.clone(),
        }
    }

    /// Long loops call this every few thousand steps.
    pub fn check(&self) -> Result<(), Exhausted> {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            Err(Exhausted::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(Exhausted::Time)
        } else {
            Ok(())
        }
    }
}

/// The steps and the time that are left for a search.
#[derive(Clone, Debug)]
pub struct Budget {
    steps: u64,
    pub clock: Clock,
}

impl Budget {
    pub fn start(limits: &Limits) -> Budget {
        Budget { steps: limits.inferences, clock: Clock::start(limits) }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Exhausted> {
        let before = self.steps;
        self.steps = before.checked_sub(steps).ok_or(Exhausted::Inferences)?;
        if before / STEPS_PER_CLOCK_CHECK == self.steps / STEPS_PER_CLOCK_CHECK {
            Ok(())
        } else {
            self.clock.check()
        }
    }
}

/// Keeps room free at the end of a large table. Growing it on a push would end the process if the
/// system refused, and would ask for twice its size.
#[inline]
pub fn make_room<T>(table: &mut Vec<T>) -> Result<(), Exhausted> {
    const LARGE: usize = 1 << 20;
    if table.len() < LARGE || table.capacity() - table.len() > table.len() / 4 {
        return Ok(());
    }
    table.try_reserve_exact(table.len() / 2).map_err(|_| Exhausted::System)
}

impl Exhausted {
    /// Says which of `limits` it was. It has no label, so the caller can add the place.
    pub fn diagnostic(self, limits: &Limits) -> Diagnostic {
        let what = match self {
            Exhausted::Edges => format!("{} edges", limits.edges),
            Exhausted::Inferences => {
                format!("{} inferences", limits.inferences)
            }
            Exhausted::TermSize => {
                format!("{} cells in one term", limits.term_size)
            }
            Exhausted::Categories => {
                format!("{} categories of one name over the same words", limits.categories)
            }
            Exhausted::Calls => {
                let calls = format!("{} different calls at one place", limits.calls());
                return stopped_at(&calls).remedy(Remedy::RaiseLimit(Exhausted::Categories));
            }
            Exhausted::Memory => format!("{} MB", limits.memory_mb),
            Exhausted::Time => {
                format!("{} s", limits.time.unwrap_or_default().as_secs_f64())
            }
            Exhausted::Choices => {
                let most = thresholds().suppositions;
                return too_many_disjunctions(format!("at most {most} can be decided together"));
            }
            Exhausted::Readings => {
                let most = thresholds().listed_readings;
                return too_many_disjunctions(format!("at most {most} readings can be listed"));
            }
            Exhausted::ReadingSize => {
                return stopped_at(&format!("{} cells in one reading", thresholds().reading_cells));
            }
            Exhausted::Parses => {
                let most = thresholds().listed_parses;
                return stopped_at(&format!("{most} parses whose readings are counted one by one"))
                    .hint("look for equal rules or entries that have disjunctions");
            }
            Exhausted::Ways => {
                let most = thresholds().ways;
                return stopped_at(&format!(
                    "{most} ways of applying one rule to the same daughters"
                ))
                .hint("look for a loop whose alternatives say the same");
            }
            Exhausted::ChartSize => {
                return stopped_at("edges that one chart can hold")
                    .hint("try a shorter sentence, or a less ambiguous grammar");
            }
            Exhausted::System => {
                return Diagnostic::limit("out of memory: the result is incomplete")
                    .hint("try a shorter sentence, or a less ambiguous grammar");
            }
            Exhausted::Interrupted => {
                return Diagnostic::limit("interrupted: the result is incomplete");
            }
        };
        stopped_at(&what).remedy(Remedy::RaiseLimit(self))
    }
}

/// Says that work has ended at a limit, which is given as an amount with its unit.
fn stopped_at(limit: &str) -> Diagnostic {
    Diagnostic::limit(format!("stopped at the limit of {limit}: the result is incomplete"))
}

fn too_many_disjunctions(ceiling: String) -> Diagnostic {
    Diagnostic::limit("too many disjunctions depend on each other: the result is incomplete")
        .hint(format!("{ceiling}; disjunctions cost least when each speaks of features of its own"))
}
