//! Parsing one case of a suite, and holding the result against what is expected.
//!
//! The count comes from the forest. Trees are read out only where something needs them: an expected
//! value or MRS, a wrong count, a `&{ }` goal that may drop a parse, or a caller who wants the best
//! parse or the rules that were used.

use std::collections::VecDeque;

use super::expected::Expected;
use super::meanings::SoughtMeanings;
use super::read::{Case, Suite};
use super::{coverage, vacuous};
use crate::chart::Parser;
use crate::corpus::Sentence;
use crate::explain::why::{self, Detail};
use crate::forest::{Count, Tree};
use crate::grammar::{Grammar, RuleId, Step};
use crate::semantics::mrs::{Difference, Mrs};
use crate::text::Diagnostic;

/// The number of parses that are searched for an expected value.
const MAX_SEARCHED: usize = 10_000;
/// The number of values that are kept of those that were found in its place.
const MAX_FOUND: usize = 3;

/// What is to be kept of each sentence, besides its count.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    pub best_parse: bool,
    pub used_rules: bool,
}

/// The result of one case.
#[derive(Default)]
pub struct Verdict {
    /// The number of parses. It is `None` if an error or a limit ended the work before that.
    pub count: Option<Count>,
    /// The best parse. It is there if it was wanted, and if the count is wrong.
    pub best: Option<Tree>,
    /// The rules and entries in its parses, if they were wanted.
    pub used_rules: Vec<RuleId>,
    /// What is wrong. The case passes if this is empty.
    pub problems: Vec<Problem>,
    /// Why the case may pass for the wrong reason.
    pub warnings: Vec<Diagnostic>,
    /// What the grammar's goals wrote.
    pub output: String,
}

/// A reason why a case of a suite fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// The sentence has another number of parses than the one that was expected.
    #[non_exhaustive]
    WrongCount {
        /// Why it has no parse, or where its parses differ. There is no reason where the best parse
        /// says more: if it is the only one, or if none was expected.
        reason: Option<String>,
    },
    /// No parse has an expected category or meaning.
    #[non_exhaustive]
    MissingValue {
        /// The value, as the suite writes it.
        expected: String,
        /// The first few values that the parses have in its place.
        found: Vec<String>,
        /// Whether the parses have still other values.
        has_more: bool,
    },
    /// The count is right, but no parse has one of the MRSs that a profile gives.
    #[non_exhaustive]
    WrongMrs {
        /// What holds of that MRS and not of the nearest that was found, such as
        /// `ARG0 of _owl_n has NUM: sg`.
        expected: Vec<String>,
        /// What holds only of the one that was found.
        found: Vec<String>,
    },
    /// An error or a limit ended the work.
    Stopped(Diagnostic),
}

/// One thread's means of judging cases.
pub struct Judge {
    parser: Parser,
    wanted: Wanted,
    /// Whether the grammar has a `&{ }` goal, so that a parse in the forest may give no tree.
    may_drop_parses: bool,
}

impl Judge {
    pub fn new(parser: Parser, wanted: Wanted) -> Judge {
        let code = &parser.grammar().code;
        let may_drop_parses = code.iter().any(|each| matches!(each.step, Step::Deferred(_)));
        Judge { parser, wanted, may_drop_parses }
    }

    /// Parses one of the cases of `suite`, and lists its problems.
    pub fn judge(&mut self, suite: &Suite, case: &Case) -> Verdict {
        let mut trial = Trial {
            parser: &mut self.parser,
            case,
            wanted: self.wanted,
            may_drop_parses: self.may_drop_parses,
            trees_ahead: VecDeque::new(),
            verdict: Verdict::default(),
        };
        let result = match suite.sentence(case) {
            Ok(sentence) => trial.run(&sentence),
            Err(error) => Err(vec![error]),
        };

        let mut verdict = trial.verdict;
        if let Err(errors) = result {
            verdict.problems.extend(errors.into_iter().map(Problem::Stopped));
        }
        verdict.output += &self.parser.take_output();
        if case.is_starred && verdict.problems.is_empty() && self.parser.forest().root().is_none() {
            verdict.warnings.extend(vacuous::warning(&mut self.parser, suite, case));
        }
        verdict
    }
}

/// The work on one case. What it has found stays in `verdict` even if an error ends it.
struct Trial<'a> {
    parser: &'a mut Parser,
    case: &'a Case,
    wanted: Wanted,
    may_drop_parses: bool,
    /// The trees, or the error, that counting has taken from the parser.
    trees_ahead: VecDeque<Result<Tree, Diagnostic>>,
    verdict: Verdict,
}

impl Trial<'_> {
    fn run(&mut self, sentence: &Sentence) -> Result<(), Vec<Diagnostic>> {
        let lattice = sentence.lattice(self.parser.grammar())?;
        self.parser.parse(lattice).map_err(|error| vec![error])?;
        let mut count = self.parser.count().map_err(|error| vec![error])?;
        if self.may_drop_parses && !count.is_zero() {
            count = self.without_dropped_parses(count);
        }
        self.verdict.count = Some(count.clone());
        if self.wanted.used_rules && !count.is_zero() {
            self.verdict.used_rules = coverage::rules_in_forest(self.parser.forest());
        }

        let is_count_wrong = !self.case.allows(&count);
        let meanings = if is_count_wrong { &[][..] } else { &self.case.meanings };
        let needs_trees = is_count_wrong
            || !meanings.is_empty()
            || self.wanted.best_parse
            || self.needs_rules_of_trees()
            || !self.case.values.is_empty();
        if needs_trees && !count.is_zero() {
            self.read_trees(meanings).map_err(|error| vec![error])?;
        }

        if is_count_wrong {
            let reason = self.reason_for(&count, sentence);
            self.verdict.problems.insert(0, Problem::WrongCount { reason });
        }
        Ok(())
    }

    /// The count to judge, given that of the forest. It is 0 if `&{ }` goals drop every parse. If
    /// the case expects fewer parses than the forest has, it is of those that they leave, unless
    /// these are too many still.
    fn without_dropped_parses(&mut self, in_forest: Count) -> Count {
        let expected = self.case.count.as_ref().filter(|_| !self.case.allows(&in_forest));
        let most_left = expected.and_then(Count::to_usize).filter(|&most| most < MAX_SEARCHED);

        while self.trees_ahead.len() <= most_left.unwrap_or(0) {
            match self.parser.next_tree() {
                Ok(Some(tree)) => self.trees_ahead.push_back(Ok(tree)),
                Ok(None) => return Count::Finite(self.trees_ahead.len().into()),
                Err(error) => {
                    self.trees_ahead.push_back(Err(error));
                    break;
                }
            }
        }
        in_forest
    }

    fn next_tree(&mut self) -> Result<Option<Tree>, Diagnostic> {
        match self.trees_ahead.pop_front() {
            Some(tree) => tree.map(Some),
            None => self.parser.next_tree(),
        }
    }

    /// Whether the used rules are wanted, and the forest does not show them all.
    fn needs_rules_of_trees(&self) -> bool {
        self.wanted.used_rules && coverage::forest_hides_rules(self.parser.grammar())
    }

    /// Reads the best parse, and then others for as long as they can tell something new.
    fn read_trees(&mut self, meanings: &[Mrs]) -> Result<(), Diagnostic> {
        let grammar = self.parser.grammar().clone();
        let needs_rules = self.needs_rules_of_trees();
        let mut sought: Vec<Sought> =
            self.case.values.iter().map(|text| Sought::new(text, &grammar)).collect();
        let mut meanings = SoughtMeanings::new(meanings);

        let mut searched = 0;
        while let Some(tree) = self.next_tree()? {
            // A case with MRSs has as many parses as the profile says, so their search needs no limit.
            if let Some(first) = sought.first().filter(|_| searched == MAX_SEARCHED) {
                return Err(first.out_of_reach());
            }
            searched += 1;

            if needs_rules {
                self.verdict.used_rules.extend(tree.nodes.iter().filter_map(|node| node.rule));
            }
            sought.retain_mut(|value| !value.look_in(&tree, &grammar));
            if !meanings.are_all_found() {
                meanings.add(tree.mrs(&grammar)?);
            }
            self.verdict.best.get_or_insert(tree);

            let wants_more_rules = needs_rules && searched < MAX_SEARCHED;
            if sought.is_empty() && meanings.are_all_found() && !wants_more_rules {
                break;
            }
        }
        self.verdict.problems.extend(sought.into_iter().map(Sought::into_problem));
        for Difference { only_expected, only_found, .. } in meanings.into_differences() {
            let problem = Problem::WrongMrs { expected: only_expected, found: only_found };
            self.verdict.problems.push(problem);
        }
        Ok(())
    }

    /// Explains a wrong count, unless the best parse says more.
    fn reason_for(&mut self, count: &Count, sentence: &Sentence) -> Option<String> {
        if self.case.must_fail() || count.to_usize() == Some(1) {
            return None;
        }
        if count.is_zero() && self.parser.forest().root().is_some() {
            return Some("every parse was dropped by a &{ } goal that has no solution".into());
        }
        // Explaining runs the grammar's goals again. What they write this time is dropped.
        self.verdict.output = self.parser.take_output();
        let explanation = why::explain(self.parser, sentence, Detail::Short);
        self.parser.take_output();
        Some(explanation.summary())
    }
}

/// An expected value that no parse has had so far, and what the parses had in its place.
struct Sought<'a> {
    expected: Expected<'a>,
    found: Vec<String>,
    has_more: bool,
}

impl<'a> Sought<'a> {
    fn new(text: &'a str, grammar: &Grammar) -> Sought<'a> {
        Sought { expected: Expected::read(text, grammar), found: Vec::new(), has_more: false }
    }

    /// Returns whether `tree` has the value. If not, it notes what the tree has instead.
    fn look_in(&mut self, tree: &Tree, grammar: &Grammar) -> bool {
        let Some(other) = self.expected.mismatch(tree, grammar) else { return true };
        if !self.found.contains(&other) {
            if self.found.len() < MAX_FOUND {
                self.found.push(other);
            } else {
                self.has_more = true;
            }
        }
        false
    }

    fn out_of_reach(&self) -> Diagnostic {
        let message = format!(
            "`{}` is in none of the first {MAX_SEARCHED} parses: the result is incomplete",
            self.expected.text()
        );
        Diagnostic::limit(message).hint("test it on a less ambiguous sentence")
    }

    fn into_problem(self) -> Problem {
        let Sought { expected, found, has_more } = self;
        Problem::MissingValue { expected: expected.text().into(), found, has_more }
    }
}
