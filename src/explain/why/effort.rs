//! How hard an explanation is looked for, and how much of it is told.

/// How thorough an explanation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// The one most likely reason, on a small budget.
    Short,
    /// Several faults, other analyses that are as near, and the phrases that the sentence has.
    Full,
}

/// The budgets. They count steps rather than time, so that the answer is the same on every run.
#[derive(Clone, Copy)]
pub struct Effort {
    /// For each search of the relaxed parser.
    pub search_work: u64,
    /// For applying all the near misses again.
    pub replay_work: usize,
    /// The edges of the largest forest in which choices are looked for, and the steps for that.
    pub forest_edges: usize,
    pub choices_told: usize,
    /// Of the first miss.
    pub faults_told: usize,
    pub other_misses_told: usize,
}

impl Detail {
    pub(super) fn effort(self) -> Effort {
        match self {
            Detail::Short => Effort {
                search_work: 10_000_000,
                replay_work: 2_000_000,
                forest_edges: 500_000,
                choices_told: 1,
                faults_told: 1,
                other_misses_told: 0,
            },
            Detail::Full => Effort {
                search_work: 50_000_000,
                replay_work: 10_000_000,
                forest_edges: 5_000_000,
                choices_told: 3,
                faults_told: 3,
                other_misses_told: 2,
            },
        }
    }
}
