//! Budgets, and the typed reason for which work stops when one runs out.

use std::time::{Duration, Instant};

use super::{Cancellation, Diagnostic, Remedy};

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
    /// [`Limits::memory_mb`].
    Memory,
    /// [`Limits::time`].
    Time,
    /// Too many dependent disjunctions were being decided at once.
    Choices,
    /// Too many readings had to be listed in order to count them.
    Readings,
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
            Exhausted::Memory => format!("{} MB", limits.memory_mb),
            Exhausted::Time => {
                format!("{} s", limits.time.unwrap_or_default().as_secs_f64())
            }
            Exhausted::Choices | Exhausted::Readings => {
                return Diagnostic::limit(
                    "too many disjunctions depend on each other: the result is incomplete",
                )
                .hint("disjunctions cost least when each speaks of features of its own");
            }
            Exhausted::System => {
                return Diagnostic::limit("out of memory: the result is incomplete")
                    .hint("try a shorter sentence, or a less ambiguous grammar");
            }
            Exhausted::Interrupted => {
                return Diagnostic::limit("interrupted: the result is incomplete");
            }
        };
        Diagnostic::limit(format!("stopped at the limit of {what}: the result is incomplete"))
            .remedy(Remedy::RaiseLimit(self))
    }
}
