//! `kakari test`.

pub mod report;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, SystemTime};

use clap::Args;

use super::batch::{Sink, Terminal};
use super::grammar::GrammarOptions;
use super::options::Input;
use super::outcome::{Failure, Outcome, Status};
use super::test::report::Report;
use super::{grammar, outcome};
use kakari::chart::{Parser, Settings};
use kakari::grammar::{Grammar, Loader, Origin};
use kakari::suite::{Case, Run, Suite, Verdict, Wanted, judge};
use kakari::text::{Encoding, threads};
use kakari::{learn, text};

/// How often `--watch` looks at the files.
const POLL: Duration = Duration::from_millis(150);
/// Files are stamped by a coarse clock, which is up to this much behind.
const STAMP_LAG: Duration = Duration::from_millis(20);

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    /// Lines of `3 : sentence` (a count), `* sentence` (no parse) or `sentence` (some)
    suite: PathBuf,
    /// How sentences are written [default: as the suite says, or words]
    #[arg(long, value_name = "KIND", value_enum)]
    input: Option<Input>,
    /// Count readings, with every disjunction decided, in place of parses
    #[arg(long)]
    expand: bool,
    /// Write each sentence's count and best parse to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// List the sentences that were gained, lost or changed since this saved run
    #[arg(long, value_name = "FILE")]
    compare: Option<PathBuf>,
    /// List the rules and entries that no sentence used
    #[arg(long)]
    unused: bool,
    /// Run again whenever a file changes, and compare with the run before
    #[arg(long)]
    watch: bool,
    /// The number of threads, or 0 for one on each core; the output is the same for any
    #[arg(long, value_name = "N", default_value_t = 1)]
    jobs: usize,
    #[command(flatten)]
    options: GrammarOptions,
}

pub fn run(arguments: Arguments) -> Outcome {
    learn::check_grammar_file(&arguments.grammar)?;
    arguments.save.as_deref().map(Run::check_writable).transpose()?;
    let mut before = arguments.compare.as_deref().map(Run::read).transpose()?;
    let mut terminal = Terminal::default();
    loop {
        let (mut files, began) = (vec![arguments.suite.clone()], SystemTime::now());
        let result = arguments.once(before.as_ref(), &mut files, &mut terminal);
        terminal.flush()?;
        match result {
            result if !arguments.watch => return result.map(|(status, _)| status),
            Ok((_, run)) if arguments.compare.is_none() => before = Some(run),
            Ok(_) => {}
            Err(Failure::Diagnostics(diagnostics)) => _ = outcome::report(&diagnostics),
            Err(failure) => return Err(failure),
        }
        wait_for_change(&files, began);
    }
}

impl Arguments {
    /// Adds to `files` those that the run depends on, even if it fails.
    fn once(
        &self,
        before: Option<&Run>,
        files: &mut Vec<PathBuf>,
        terminal: &mut Terminal,
    ) -> Result<(Status, Run), Failure> {
        let mut suite = read_suite(&self.suite, self.options.decoding.encoding, terminal)?;
        self.input.map(|input| suite.set_format(input.into())).transpose()?;
        let mut loader = self.options.loader(Origin::File(self.grammar.clone()));
        loader.start = loader.start.or(suite.start.clone());
        let mut loaded = loader.load();
        files.append(&mut loaded.files);
        let grammar = grammar::accept(loaded)?;
        let settings = Settings { expand: self.expand || suite.expand, ..self.options.settings() };
        let best = self.watch || self.save.is_some() || before.is_some();
        let wanted = Wanted { best, rules: self.unused };
        let mut report = Report::new(&grammar, &suite, settings.expand, wanted);
        judge_all(&grammar, settings, &suite, wanted, self.jobs, &mut |case, verdict| {
            report.add(case, verdict, terminal)
        })?;
        let (status, run) = report.finish(before, terminal)?;
        self.save.as_deref().map(|path| run.write(path)).transpose()?;
        Ok((status, run))
    }
}

/// Runs a suite on a grammar that is loaded already. Only if the suite names a start category is
/// it loaded again, with `loader`.
pub fn run_suite(
    grammar: &Arc<Grammar>,
    loader: &Loader,
    settings: Settings,
    suite: Suite,
    sink: &mut dyn Sink,
) -> Outcome {
    let mut grammar = grammar.clone();
    if suite.start.is_some() {
        let loaded = Loader { start: suite.start.clone(), ..loader.clone() }.load();
        grammar = loaded.grammar.ok_or(loaded.diagnostics)?;
    }
    let settings = Settings { expand: suite.expand, counts_readings: true, ..settings };
    let mut report = Report::new(&grammar, &suite, settings.expand, Wanted::default());
    judge_all(&grammar, settings, &suite, Wanted::default(), 1, &mut |case, verdict| {
        report.add(case, verdict, sink)
    })?;
    Ok(report.finish(None, sink)?.0)
}

pub fn read_suite(path: &Path, encoding: Encoding, sink: &mut dyn Sink) -> Result<Suite, Failure> {
    let mut warnings = Vec::new();
    let source = text::read_file(&text::Disk, path, encoding, &mut warnings)?;
    warnings.iter().try_for_each(|warning| sink.report(warning).map(drop))?;
    Ok(Suite::read(&source)?)
}

/// Hands on each verdict in the order of the suite, as soon as those before it are there.
fn judge_all(
    grammar: &Arc<Grammar>,
    settings: Settings,
    suite: &Suite,
    wanted: Wanted,
    jobs: usize,
    take: &mut dyn FnMut(&Case, Verdict) -> io::Result<()>,
) -> Result<(), Failure> {
    let jobs = threads::count(jobs);
    let mut parser = Parser::new(grammar, settings.clone())?;
    if jobs == 1 {
        for case in &suite.cases {
            if crate::interrupt::is_pending() {
                return Err(text::Exhausted::Interrupted.diagnostic(&settings.limits).into());
            }
            take(case, judge(&mut parser, suite, case, wanted))?;
        }
        return Ok(());
    }
    let next = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in vec![sender; jobs] {
            let settings = settings.clone();
            let work = move || {
                let mut parser = Parser::new(grammar, settings).ok()?;
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let verdict = judge(&mut parser, suite, suite.cases.get(index)?, wanted);
                    sender.send((index, verdict)).ok()?;
                }
            };
            let thread = threads::builder().spawn_scoped::<_, Option<()>>(scope, work);
            thread.map_err(threads::cannot_start)?;
        }
        let (mut early, mut taken) = (BTreeMap::new(), 0);
        for (index, verdict) in receiver {
            early.insert(index, verdict);
            while let Some(verdict) = early.remove(&taken) {
                take(&suite.cases[taken], verdict)?;
                taken += 1;
            }
        }
        Ok(())
    })
}

/// Returns once a file has changed since `began` and has then been left alone for a moment, since
/// editors save in several steps.
fn wait_for_change(files: &[PathBuf], began: SystemTime) {
    let stamps = || -> Vec<Option<(SystemTime, u64)>> {
        let stamp = |found: std::fs::Metadata| Some((found.modified().ok()?, found.len()));
        files.iter().map(|file| file.metadata().ok().and_then(stamp)).collect()
    };
    let (mut last, during_run) = (stamps(), began - STAMP_LAG..=SystemTime::now());
    let mut has_changed = last.iter().flatten().any(|stamp| during_run.contains(&stamp.0));
    outcome::say("watching for changes; Ctrl-C ends\n\n");
    loop {
        std::thread::sleep(POLL);
        let now = stamps();
        if has_changed && now == last {
            return;
        }
        has_changed |= now != last;
        last = now;
    }
}
