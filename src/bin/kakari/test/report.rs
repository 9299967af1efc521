//! What `kakari test` prints: each failure as it comes, then the unused rules, the differences from
//! another run, and the totals.
//!
//! ```text
//! owls.suite:3: owls hoots
//!   expected no parse, found 1
//!   (s (np owls) (vp hoots))
//!
//! 4 passed, 1 failed
//! ```

use std::io;

use kakari::Grammar;
use kakari::suites::{
    Change, ChangeKind, Comparison, Coverage, JudgeOptions, Outcome, Problem, Run, Suite, Verdict,
};

use crate::output::outcome::Status;
use crate::output::sink::Sink;

/// The kinds of change in the order in which they are listed, with the word for each.
const CHANGE_KINDS: [(ChangeKind, &str); 3] =
    [(ChangeKind::Gained, "gained"), (ChangeKind::Lost, "lost"), (ChangeKind::Changed, "changed")];

/// The most that is listed of each of two MRSs that differ.
const MAX_STATEMENTS: usize = 6;

/// The report on one run of a suite, while it is being written.
pub struct Report<'a> {
    suite: &'a Suite,
    sink: &'a mut dyn Sink,
    /// What is counted: `parse` or `reading`.
    noun: &'static str,
    /// The rules that have been used, if the verdicts note them.
    coverage: Option<Coverage>,
    /// The results so far, if the verdicts have their best parses.
    run: Option<Run>,
    failed: usize,
    status: Status,
}

/// What is left of a report once it has been written.
pub struct Finished {
    pub status: Status,
    /// The results. There are none unless the best parses were kept.
    pub run: Run,
}

impl<'a> Report<'a> {
    /// Begins a report on verdicts that are reached with `options`.
    pub fn new(
        grammar: &Grammar,
        suite: &'a Suite,
        options: &JudgeOptions,
        sink: &'a mut dyn Sink,
    ) -> Report<'a> {
        let counts_readings = options.parsing.readings || suite.counts_readings();
        Report {
            suite,
            sink,
            noun: if counts_readings { "reading" } else { "parse" },
            coverage: options.keep_used_rules.then(|| Coverage::new(grammar)),
            run: options.keep_best_parse.then(Run::default),
            failed: 0,
            status: Status::Done,
        }
    }

    /// Takes the next verdict, and writes its problems if it has any.
    pub fn add(&mut self, verdict: &Verdict) -> io::Result<()> {
        if !verdict.output().is_empty() {
            self.sink.say(verdict.output())?;
        }
        self.sink.report_all(verdict.warnings())?;
        if let Some(coverage) = &mut self.coverage {
            coverage.add(verdict);
        }
        if let Some(run) = &mut self.run {
            run.push(verdict.record());
        }
        if verdict.passed() {
            return Ok(());
        }

        self.failed += 1;
        self.status = self.status.max(Status::Rejected);
        let case = verdict.case();
        self.sink.write(&format!("{}:{}: {}\n", self.suite.name(), case.line(), case.text()))?;
        for problem in verdict.problems() {
            self.write_problem(problem, verdict)?;
        }
        self.sink.write("\n")
    }

    fn write_problem(&mut self, problem: &Problem, verdict: &Verdict) -> io::Result<()> {
        match problem {
            Problem::WrongCount { reason, .. } => {
                self.write_wrong_count(reason.as_deref(), verdict)
            }
            Problem::MissingValue { expected, found, has_more, .. } => {
                let mut lines: Vec<&str> = found.iter().map(String::as_str).collect();
                if *has_more {
                    lines.push("...");
                }
                let found = lines.join("\n           ");
                self.sink.write(&format!("  expected {expected}\n  found    {found}\n"))
            }
            Problem::WrongMrs { expected, found, .. } => {
                self.sink
                    .write("  an MRS of the profile is missing; the nearest parse differs:\n")?;
                self.write_statements("expected", expected)?;
                self.write_statements("found", found)
            }
            Problem::Stopped(reason) => {
                self.sink.write(&format!("  {}\n", reason.message))?;
                let status = self.sink.report(reason)?;
                self.status = self.status.max(status);
                Ok(())
            }
            other => self.sink.write(&format!("  {other:?}\n")),
        }
    }

    /// Writes the first few of the statements in which two MRSs differ.
    fn write_statements(&mut self, side: &str, statements: &[String]) -> io::Result<()> {
        for statement in statements.iter().take(MAX_STATEMENTS) {
            self.sink.write(&format!("  {side:8} {statement}\n"))?;
        }
        match statements.len().saturating_sub(MAX_STATEMENTS) {
            0 => Ok(()),
            others => self.sink.write(&format!("  {side:8} {others} more\n")),
        }
    }

    /// Writes the two counts, and then the reason or else the best parse.
    fn write_wrong_count(&mut self, reason: Option<&str>, verdict: &Verdict) -> io::Result<()> {
        let expected = match verdict.case().expected_count() {
            Some(count) => self.describe(&Outcome::Counted(count)),
            None => format!("a {}", self.noun),
        };
        let found = match verdict.outcome() {
            Outcome::Counted(count) if count.is_zero() => "none".into(),
            outcome => outcome.to_string(),
        };
        self.sink.write(&format!("  expected {expected}, found {found}\n"))?;

        let detail = match reason {
            Some(reason) => reason.into(),
            None => verdict.best_parse().map(ToString::to_string).unwrap_or_default(),
        };
        for line in detail.lines() {
            self.sink.write(&format!("  {line}\n"))?;
        }
        Ok(())
    }

    /// A count with its noun, such as `2 parses`.
    fn describe(&self, outcome: &Outcome) -> String {
        let Outcome::Counted(count) = outcome else { return outcome.to_string() };
        let noun = self.noun;
        match count.to_usize() {
            Some(0) => format!("no {noun}"),
            Some(1) => format!("1 {noun}"),
            None if count.is_infinite() => format!("infinitely many {noun}s"),
            _ => format!("{count} {noun}s"),
        }
    }

    /// Writes the lists that need all the verdicts, and then the totals.
    pub fn finish(mut self, earlier: Option<&Run>) -> io::Result<Finished> {
        let run = self.run.take().unwrap_or_default();
        let mut totals = Vec::new();
        if let Some(coverage) = self.coverage.take() {
            self.write_unused(&coverage)?;
            totals.push(coverage_totals(&coverage));
        }
        if let Some(earlier) = earlier {
            let comparison = run.since(earlier);
            self.write_changes(&comparison)?;
            totals.push(comparison_totals(&comparison));
        }

        let passed = self.suite.cases().len() - self.failed;
        totals.push(format!("{passed} passed, {} failed", self.failed));
        self.sink.write(&(totals.join("\n") + "\n"))?;
        Ok(Finished { status: self.status, run })
    }

    fn write_unused(&mut self, coverage: &Coverage) -> io::Result<()> {
        let unused = coverage.unused();
        for each in &unused {
            self.sink.write(&format!("{}:{}: unused: {}\n", each.file, each.line, each.text))?;
        }
        if !unused.is_empty() {
            self.sink.write("\n")?;
        }
        Ok(())
    }

    fn write_changes(&mut self, comparison: &Comparison) -> io::Result<()> {
        for (kind, word) in CHANGE_KINDS {
            for change in comparison.changes.iter().filter(|change| change.kind == kind) {
                let (was, now) = self.first_difference(change);
                let sentence = &change.now.sentence;
                self.sink.write(&format!("{word}: {sentence}\n  was {was}\n  now {now}\n\n"))?;
            }
        }
        Ok(())
    }

    /// The two counts if they differ, or else the two trees, or else the two categories.
    fn first_difference(&self, Change { before, now, .. }: &Change) -> (String, String) {
        if before.outcome != now.outcome {
            (self.describe(&before.outcome), self.describe(&now.outcome))
        } else if before.tree != now.tree {
            (before.tree.clone(), now.tree.clone())
        } else {
            (before.category.clone(), now.category.clone())
        }
    }
}

fn coverage_totals(coverage: &Coverage) -> String {
    let rules = coverage.rules();
    let entries = coverage.entries();
    let mut totals = format!("used {} of {} rules", rules.used, rules.total);
    if entries.total > 0 {
        totals += &format!(", {} of {} entries", entries.used, entries.total);
    }
    totals
}

fn comparison_totals(comparison: &Comparison) -> String {
    let mut totals = Vec::new();
    for (kind, word) in CHANGE_KINDS {
        let count = comparison.changes.iter().filter(|change| change.kind == kind).count();
        totals.push(format!("{count} {word}"));
    }
    if comparison.added > 0 {
        totals.push(format!("{} new", comparison.added));
    }
    if comparison.removed > 0 {
        totals.push(format!("{} removed", comparison.removed));
    }
    totals.join(", ")
}
