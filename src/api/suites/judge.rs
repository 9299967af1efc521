//! Judging the cases of a suite, one at a time.

use std::fmt;

use super::record::{Outcome, Record};
use super::suite::{Case, Suite};
use crate::api::{Count, Error, Grammar, ParseOptions, Tree};
use crate::chart::{Parser, Settings};
use crate::grammar::RuleId;
use crate::render::categories;
use crate::suite::{self, Problem, Wanted};
use crate::text::{Diagnostic, Severity};

/// How cases are parsed, and what is kept of them. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct JudgeOptions {
    /// How sentences are parsed. Readings are counted if either these options or the suite say so.
    pub parsing: ParseOptions,
    /// Whether every verdict has its best parse, as a [`Run`](super::Run) needs.
    pub keep_best_parse: bool,
    /// Whether every verdict notes the rules in its parses, as a [`Coverage`](super::Coverage)
    /// needs.
    pub keep_used_rules: bool,
}

/// One thread's parser for the cases of a suite. Reuse it: it gets faster as it goes.
pub struct Judge {
    grammar: Grammar,
    inner: suite::Judge,
}

impl Judge {
    /// Makes a judge for the cases of `suite`. It fails if the grammar has no rules.
    pub fn new(grammar: &Grammar, suite: &Suite, options: &JudgeOptions) -> Result<Judge, Error> {
        let settings = Settings {
            expand: options.parsing.readings || suite.counts_readings(),
            counts_readings: true,
            ..options.parsing.settings()
        };
        let parser = Parser::new(grammar.inner(), settings)?;
        let wanted =
            Wanted { best_parse: options.keep_best_parse, used_rules: options.keep_used_rules };
        Ok(Judge { grammar: grammar.clone(), inner: suite::Judge::new(parser, wanted) })
    }

    /// Parses a case, and holds the result against what is expected. An error or a limit is one of
    /// the verdict's problems, and does not keep other cases from being judged.
    pub fn judge(&mut self, case: &Case) -> Verdict {
        let suite::Verdict { count, best, used_rules, problems, warnings, output } =
            self.inner.judge(case.suite(), case.inner());
        let outcome = match count {
            Some(count) => Outcome::Counted(Count::from_inner(count)),
            None if problems.iter().any(is_limit) => Outcome::Incomplete,
            None => Outcome::Error,
        };
        Verdict {
            case: case.clone(),
            grammar: self.grammar.clone(),
            outcome,
            best_parse: best.map(|tree| Tree::from_inner(tree, Some(&self.grammar))),
            used_rules,
            problems,
            warnings,
            output,
        }
    }
}

fn is_limit(problem: &Problem) -> bool {
    matches!(problem, Problem::Stopped(reason) if reason.severity == Severity::Limit)
}

impl fmt::Debug for Judge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Judge").field("grammar", &self.grammar).finish_non_exhaustive()
    }
}

/// The result of one case.
#[derive(Debug)]
pub struct Verdict {
    case: Case,
    grammar: Grammar,
    outcome: Outcome,
    best_parse: Option<Tree>,
    used_rules: Vec<RuleId>,
    problems: Vec<Problem>,
    warnings: Vec<Diagnostic>,
    output: String,
}

impl Verdict {
    /// The case that was judged.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// Whether all is as expected.
    pub fn passed(&self) -> bool {
        self.problems.is_empty()
    }

    /// What is not as expected. A wrong count comes first.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Why the case may pass for the wrong reason, such as an unknown word in a starred line.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The number of parses, or why it is not known.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The best parse. It is kept if [`JudgeOptions::keep_best_parse`] is set, and also for a case
    /// that has a wrong count or expects a value.
    pub fn best_parse(&self) -> Option<&Tree> {
        self.best_parse.as_ref()
    }

    /// What the grammar's goals wrote.
    pub fn output(&self) -> &str {
        &self.output
    }

    /// What a [`Run`](super::Run) keeps of this verdict.
    pub fn record(&self) -> Record {
        let mut record = Record {
            sentence: self.case.text().into(),
            outcome: self.outcome.clone(),
            category: String::new(),
            tree: String::new(),
        };
        if let Some(tree) = &self.best_parse {
            let operators = &self.grammar.inner().dialect.operators;
            record.category = categories::root(tree.inner(), operators);
            record.tree = tree.to_string();
        }
        record
    }

    pub(super) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(super) fn used_rules(&self) -> &[RuleId] {
        &self.used_rules
    }
}
