//! Parsing one sentence of a suite, and holding the result against what is expected.

use super::value::Expected;
use super::{Case, Suite, coverage, value};
use crate::chart::Parser;
use crate::explain::why;
use crate::explain::why::Detail;
use crate::forest::{Count, Tree};
use crate::grammar::RuleId;
use crate::text::Diagnostic;

/// How many parses are searched for an expected value.
const MAX_SEARCHED: usize = 10_000;
/// How many of the values that were found instead are kept.
const MAX_SHOWN: usize = 3;

/// What is to be kept of each sentence, besides its count.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    pub best: bool,
    pub rules: bool,
}

#[derive(Default)]
pub struct Verdict {
    /// `None` if a fault or a limit ended the work.
    pub count: Option<Count>,
    /// If it is wanted, or if the count is wrong.
    pub best: Option<Tree>,
    pub rules: Vec<RuleId>,
    /// None, if the sentence passes.
    pub problems: Vec<Problem>,
    /// What the grammar's goals wrote.
    pub output: String,
}

pub enum Problem {
    /// The count is wrong, with a reason unless the best parse says more.
    Count(Option<String>),
    /// No parse has this value. The first few values that they do have; `...` stands for more.
    Value {
        expected: String,
        found: Vec<String>,
    },
    Stopped(Diagnostic),
}

pub fn judge(parser: &mut Parser, suite: &Suite, case: &Case, wanted: Wanted) -> Verdict {
    let mut verdict = Verdict::default();
    if let Err(faults) = verdict.fill(parser, suite, case, wanted) {
        verdict.problems.extend(faults.into_iter().map(Problem::Stopped));
    }
    verdict.output += &parser.take_output();
    verdict
}

impl Verdict {
    fn fill(
        &mut self,
        parser: &mut Parser,
        suite: &Suite,
        case: &Case,
        wanted: Wanted,
    ) -> Result<(), Vec<Diagnostic>> {
        let one = |fault| vec![fault];
        let sentence = suite.sentence(case).map_err(one)?;
        parser.parse(sentence.lattice(parser.grammar())?).map_err(one)?;
        let count = parser.count().map_err(one)?;
        let has_parse = !count.is_zero();
        let is_right = case.count.as_ref().map_or(has_parse, |expected| *expected == count);
        self.count = Some(count);
        if wanted.rules {
            self.rules = coverage::rules_in_forest(parser);
        }
        let searches_rules = wanted.rules && coverage::needs_trees(parser);
        if has_parse && (wanted.best || !is_right || searches_rules || !case.values.is_empty()) {
            self.read_trees(parser, case, searches_rules).map_err(one)?;
        }
        if !is_right {
            let is_unwanted = case.count.as_ref().is_some_and(Count::is_zero);
            self.output = parser.take_output();
            let has_reason = self.count.as_ref().is_some_and(|count| count.to_usize() != Some(1));
            let reason = (has_reason && !is_unwanted)
                .then(|| why::explain(parser, &sentence, Detail::Short).summary());
            // The search for a reason runs the grammar's goals again.
            parser.take_output();
            self.problems.insert(0, Problem::Count(reason));
        }
        Ok(())
    }

    fn read_trees(
        &mut self,
        parser: &mut Parser,
        case: &Case,
        searches_rules: bool,
    ) -> Result<(), Diagnostic> {
        let grammar = parser.grammar().clone();
        let mut missing: Vec<(Expected, Vec<String>)> =
            case.values.iter().map(|text| (Expected::read(text, &grammar), Vec::new())).collect();
        let mut searched = 0;
        while searched == 0 || !missing.is_empty() || searches_rules && searched < MAX_SEARCHED {
            let Some(tree) = parser.next_tree()? else { break };
            if searched == MAX_SEARCHED {
                let message = format!(
                    "`{}` is in none of the first {MAX_SEARCHED} parses: the result is incomplete",
                    missing[0].0.text
                );
                return Err(Diagnostic::limit(message).hint("test it on a less ambiguous sentence"));
            }
            searched += 1;
            if searches_rules {
                self.rules.extend(tree.nodes.iter().filter_map(|node| node.rule));
            }
            missing.retain_mut(|(expected, found)| {
                let Err(other) = value::compare(expected, &tree, &grammar) else { return false };
                if found.len() <= MAX_SHOWN && !found.contains(&other) {
                    found.push(if found.len() < MAX_SHOWN { other } else { "...".into() });
                }
                true
            });
            self.best.get_or_insert(tree);
        }
        let problem = |(expected, found): (Expected, _)| Problem::Value {
            expected: expected.text.into(),
            found,
        };
        self.problems.extend(missing.into_iter().map(problem));
        Ok(())
    }
}
