//! What `kakari test` prints: failures, unused rules, differences from another run, and totals.

use std::io;

use crate::batch::Sink;
use crate::outcome::Status;
use kakari::grammar::Grammar;
use kakari::render::categories;
use kakari::render::tree::data as tree_data;
use kakari::suite::{Case, Change, Coverage, Problem, Record, Run, Suite, Verdict, Wanted};
use kakari::text::Severity;

pub struct Report<'a> {
    grammar: &'a Grammar,
    suite: &'a Suite,
    noun: &'static str,
    coverage: Option<Coverage>,
    run: Option<Run>,
    failed: usize,
    status: Status,
}

impl<'a> Report<'a> {
    pub fn new(grammar: &'a Grammar, suite: &'a Suite, expand: bool, wanted: Wanted) -> Self {
        Report {
            grammar,
            suite,
            noun: if expand { "reading" } else { "parse" },
            coverage: wanted.rules.then(|| Coverage::new(grammar)),
            run: wanted.best.then(Run::default),
            failed: 0,
            status: Status::Done,
        }
    }

    fn counted(&self, count: &str) -> String {
        let noun = self.noun;
        match count {
            "0" => format!("no {noun}"),
            "1" => format!("1 {noun}"),
            "infinite" => format!("infinitely many {noun}s"),
            "incomplete" | "error" => count.into(),
            _ => format!("{count} {noun}s"),
        }
    }

    pub fn add(&mut self, case: &Case, verdict: Verdict, sink: &mut dyn Sink) -> io::Result<()> {
        if !verdict.output.is_empty() {
            sink.say(&verdict.output)?;
        }
        self.coverage.iter_mut().for_each(|coverage| coverage.add(&verdict.rules));
        if verdict.problems.is_empty() && self.run.is_none() {
            return Ok(());
        }
        let record = self.record(case, &verdict);
        if !verdict.problems.is_empty() {
            (self.failed, self.status) = (self.failed + 1, self.status.max(Status::Rejected));
            sink.write(&format!("{}:{}: {}\n", self.suite.name, case.line, case.text))?;
            for problem in &verdict.problems {
                self.describe(problem, case, &record, sink)?;
            }
            sink.write("\n")?;
        }
        self.run.iter_mut().for_each(|run| run.0.push(record.clone()));
        Ok(())
    }

    fn record(&self, case: &Case, Verdict { count, best, problems, .. }: &Verdict) -> Record {
        let is_limit = |problem: &Problem| matches!(problem, Problem::Stopped(fault) if fault.severity == Severity::Limit);
        let stopped = if problems.iter().any(is_limit) { "incomplete" } else { "error" };
        let category = |tree| categories::root(tree, &self.grammar.dialect.operators);
        Record {
            sentence: case.text.clone(),
            count: count.as_ref().map_or(stopped.into(), ToString::to_string),
            category: best.as_ref().map(category).unwrap_or_default(),
            tree: best.as_ref().map(tree_data::brackets).unwrap_or_default(),
        }
    }

    fn describe(
        &mut self,
        problem: &Problem,
        case: &Case,
        record: &Record,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        match problem {
            Problem::Count(reason) => {
                let expected = match &case.count {
                    Some(count) => self.counted(&count.to_string()),
                    None => format!("a {}", self.noun),
                };
                let found = if record.count == "0" { "none" } else { &record.count };
                sink.write(&format!("  expected {expected}, found {found}\n"))?;
                let lines = reason.as_ref().unwrap_or(&record.tree).lines();
                lines.into_iter().try_for_each(|line| sink.write(&format!("  {line}\n")))
            }
            Problem::Value { expected, found } => {
                let found = match found.as_slice() {
                    [] => "nothing: a &{ } goal dropped every parse".into(),
                    found => found.join("\n           "),
                };
                sink.write(&format!("  expected {expected}\n  found    {found}\n"))
            }
            Problem::Stopped(fault) => {
                sink.write(&format!("  {}\n", fault.message))?;
                self.status = self.status.max(sink.report(fault)?);
                Ok(())
            }
        }
    }

    /// The run is empty unless the best parses were wanted.
    pub fn finish(
        mut self,
        before: Option<&Run>,
        sink: &mut dyn Sink,
    ) -> io::Result<(Status, Run)> {
        let (run, mut totals) = (self.run.take().unwrap_or_default(), String::new());
        if let Some(coverage) = &self.coverage {
            totals += &self.unused(coverage, sink)?;
        }
        if let Some(before) = before {
            totals += &self.differences(before, &run, sink)?;
        }
        let passed = self.suite.cases.len() - self.failed;
        sink.write(&format!("{totals}{passed} passed, {} failed\n", self.failed))?;
        Ok((self.status, run))
    }

    /// Writes the list, and gives the line of totals.
    fn unused(&self, coverage: &Coverage, sink: &mut dyn Sink) -> io::Result<String> {
        let unused = coverage.unused(self.grammar);
        for each in &unused {
            let file = &self.grammar.sources.get(each.file).name;
            sink.write(&format!("{file}:{}: unused: {}\n", each.line, each.text))?;
        }
        sink.write(if unused.is_empty() { "" } else { "\n" })?;
        let (used, all) = coverage.tally(self.grammar, false);
        Ok(match coverage.tally(self.grammar, true) {
            (_, 0) => format!("used {used} of {all} rules\n"),
            (some, entries) => format!("used {used} of {all} rules, {some} of {entries} entries\n"),
        })
    }

    /// Writes the list, and gives the line of totals.
    fn differences(&self, before: &Run, now: &Run, sink: &mut dyn Sink) -> io::Result<String> {
        let (comparison, mut totals) = (now.since(before), Vec::new());
        for (kind, word) in
            [(Change::Gained, "gained"), (Change::Lost, "lost"), (Change::Changed, "changed")]
        {
            let changes = comparison.changes.iter().filter(|change| change.0 == kind);
            totals.push(format!("{} {word}", changes.clone().count()));
            for (_, then, now) in changes {
                let [was, is] = [then, now].map(|record| {
                    if then.count != now.count {
                        self.counted(&record.count)
                    } else if then.tree != now.tree {
                        record.tree.clone()
                    } else {
                        record.category.clone()
                    }
                });
                sink.write(&format!("{word}: {}\n  was {was}\n  now {is}\n\n", now.sentence))?;
            }
        }
        for (count, word) in [(comparison.added, "new"), (comparison.removed, "removed")] {
            totals.extend((count > 0).then(|| format!("{count} {word}")));
        }
        Ok(totals.join(", ") + "\n")
    }
}
