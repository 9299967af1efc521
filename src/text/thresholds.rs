//! The sizes at which the engine changes its method or gives up, gathered in one record.
//!
//! A threshold is of one of two kinds:
//!
//! - A *switch* chooses between two ways to the same result, so only the time that is taken may
//!   depend on it.
//! - A *ceiling* ends the work with an [`Exhausted`](super::Exhausted) that names it.
//!
//! Small random grammars would never reach the usual values, so a unit test can lower them for its
//! own thread: `Thresholds::LOWEST_SWITCHES.during(|| ...)`. In any other build [`thresholds`] is a
//! constant, and costs nothing.

#[cfg(test)]
use std::cell::Cell;

/// A value for each threshold.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    // Switches in terms.
    /// The memory of new transient names after which those that nothing holds are freed.
    pub unswept_name_bytes: usize,
    /// The memory of transient names after which a parser starts afresh between two sentences.
    pub leased_name_bytes: usize,
    /// The steps after which unification and the occurs check remember where they have been.
    pub steps_unified_blindly: usize,
    /// The depth to which ground compounds are compared before they are left to the unifier.
    pub fit_depth: usize,
    /// The compounds and structures that are looked into to show that a loaded copy is unchanged.
    pub parts_examined: usize,
    /// The depth to which terms are grouped by recursion. What lies deeper waits in a list.
    pub grouping_depth: usize,
    /// The compounds after which grouping starts to skip those that it has met before.
    pub compounds_grouped_blindly: usize,

    // Switches in disjunctions.
    /// How far back a disjunction's duplicate is looked for.
    pub duplicate_distance: usize,
    /// The depth below which values are left to the disjuncts, even where they all agree.
    pub factoring_depth: usize,
    /// The most disjunctions whose best reading is estimated, rather than worked out.
    pub estimated_disjunctions: usize,

    // Switches in the solver.
    /// The least number of cells and trail entries that a goal adds between two garbage collections.
    pub cells_between_collections: usize,
    /// It may also add this many times what the last collection kept.
    pub growth_between_collections: usize,
    /// The choice points beyond which the solver makes sure that a new one may be of use.
    pub unprobed_choices: usize,

    // Switches in the lexicon.
    /// The most entry templates that are kept.
    pub paradigms: usize,
    /// The most atoms that are holes of one entry template. Further ones stay in its key.
    pub template_atoms: usize,

    // Switches in the chart.
    /// The memory past which the automaton is forgotten between two sentences.
    pub remembered_bytes: usize,
    /// The most values that the quick check tells apart at one path.
    pub quick_check_values: usize,
    /// The most items that are quick-checked one by one before a transition is looked up.
    pub quick_checked_items: usize,
    /// The pairs of categories that are searched for clashes which the quick check could learn.
    pub pairs_searched_for_clashes: usize,
    /// The depth of calls from which Leo's shortcut is taken. Shorter chains are cheap.
    pub leo_depth: u32,
    /// The number of words from which a sentence's root is first looked for without a chart.
    pub descended_words: usize,
    /// The most rules with the same daughters' names that are unified with each other, in the hope
    /// that their applications need no comparing.
    pub compared_rules: usize,

    // Switches in `phrase`.
    /// The inferences that a nonterminal's clauses may first take, before the chart is thought of.
    pub first_attempt_inferences: u64,
    /// The inferences that they may take for each word, before the chart is asked.
    pub attempt_inferences_per_word: usize,
    /// The most words over which a query shares the answers of a category that is not ambiguous.
    pub words_shared_blindly: usize,

    // Ceilings.
    /// The most suppositions that a search among disjuncts has in force. This bounds its recursion.
    pub suppositions: usize,
    /// The most readings of one component that are listed in order to tell equal ones apart.
    pub listed_readings: usize,
    /// The most parses whose readings are counted one parse at a time.
    pub listed_parses: usize,
    /// The most ways of one application, each with disjunctions of its own, that are read out.
    pub ways: usize,
    /// The most cells of one reading that is compared with others.
    pub reading_cells: usize,
}

impl Thresholds {
    const USUAL: Thresholds = Thresholds {
        steps_unified_blindly: 4096,
        unswept_name_bytes: 256 << 10,
        leased_name_bytes: 1 << 20,
        fit_depth: 16,
        parts_examined: 32,
        grouping_depth: 32,
        compounds_grouped_blindly: 256,

        duplicate_distance: 64,
        factoring_depth: 100,
        estimated_disjunctions: 8,

        cells_between_collections: 1 << 18,
        growth_between_collections: 2,
        unprobed_choices: 1000,

        paradigms: 10_000,
        template_atoms: 64,

        remembered_bytes: 48 << 20,
        quick_check_values: 64,
        quick_checked_items: 6,
        pairs_searched_for_clashes: 1000,
        leo_depth: 12,
        descended_words: 1000,
        compared_rules: 200,

        first_attempt_inferences: 100_000,
        attempt_inferences_per_word: 256,
        words_shared_blindly: 300,

        suppositions: 2000,
        listed_readings: 200_000,
        listed_parses: 100_000,
        ways: 10_000,
        reading_cells: 1 << 24,
    };
}

#[cfg(test)]
impl Thresholds {
    /// Every switch at its lowest. Each result must be as it usually is.
    pub const LOWEST_SWITCHES: Thresholds = Thresholds {
        steps_unified_blindly: 0,
        unswept_name_bytes: 0,
        leased_name_bytes: 0,
        fit_depth: 0,
        parts_examined: 0,
        grouping_depth: 1,
        compounds_grouped_blindly: 0,

        duplicate_distance: 0,
        factoring_depth: 1,
        estimated_disjunctions: 0,

        cells_between_collections: 0,
        growth_between_collections: 0,
        unprobed_choices: 0,

        paradigms: 1,
        template_atoms: 1,

        remembered_bytes: 0,
        quick_check_values: 1,
        quick_checked_items: 0,
        pairs_searched_for_clashes: 0,
        leo_depth: 1,
        descended_words: 0,
        compared_rules: 0,

        first_attempt_inferences: 1,
        attempt_inferences_per_word: 0,
        words_shared_blindly: 0,

        ..Thresholds::USUAL
    };

    /// The ceilings very low as well. Each result must be as it usually is, or else a limit.
    pub const LOWEST: Thresholds = Thresholds {
        suppositions: 2,
        listed_readings: 2,
        listed_parses: 2,
        ways: 1,
        reading_cells: 24,

        ..Thresholds::LOWEST_SWITCHES
    };

    /// Does some work with these thresholds in force on this thread. Some of them act while a
    /// grammar is loaded, so the work should include that.
    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        let before = IN_FORCE.replace(self);
        let result = work();
        IN_FORCE.set(before);
        result
    }
}

#[cfg(test)]
thread_local! {
    static IN_FORCE: Cell<Thresholds> = const { Cell::new(Thresholds::USUAL) };
}

/// The thresholds that are in force.
#[cfg(not(test))]
#[inline(always)]
pub const fn thresholds() -> &'static Thresholds {
    &Thresholds::USUAL
}

/// The thresholds that are in force.
#[cfg(test)]
pub fn thresholds() -> Thresholds {
    IN_FORCE.get()
}
