//! `kakari test`: runs a suite, and reports the cases that fail.
//!
//! `jobs` shares the cases out among threads, `report` words the verdicts, and `watch` waits for a
//! file to change.

mod jobs;
mod report;
mod watch;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use clap::Args;

use kakari::suites::{JudgeOptions, Run, Suite};
use kakari::{Diagnostic, Disk, Encoding, Grammar, ParseOptions};

use crate::grammar::{GrammarOptions, report_loading};
use crate::options::Input;
use crate::output::outcome::{self, Failure, Outcome};
use crate::output::sink::{Sink, Terminal};
use crate::output::store;
use report::{Finished, Report};

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    /// Lines of `3 : sentence` (a count), `* sentence` (no parse) or `sentence` (some); or the
    /// folder of a DELPH-IN profile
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
    if let Some(path) = &arguments.save {
        check_can_save(path)?;
    }
    let mut earlier = None;
    if let Some(path) = &arguments.compare {
        earlier = Some(Run::read(&Disk, path)?);
    }

    let mut terminal = Terminal::default();
    loop {
        let began = SystemTime::now();
        let mut files = vec![arguments.suite.clone()];
        let result = arguments.run_once(earlier.as_ref(), &mut files, &mut terminal);
        terminal.flush()?;
        if !arguments.watch {
            return Ok(result?.status);
        }

        match result {
            Ok(finished) if arguments.compare.is_none() => earlier = Some(finished.run),
            Ok(_) => {}
            // The next edit may well mend a broken file, so the watch goes on.
            Err(Failure::Diagnostics(errors)) => _ = outcome::report(&errors),
            Err(failure) => return Err(failure),
        }
        watch::wait_for_change(&files, began);
    }
}

/// Fails before the run if saving it would fail, or would replace anything but an older run.
fn check_can_save(path: &Path) -> Result<(), Diagnostic> {
    let has_content = path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
    if has_content && !Run::is_saved_in(&Disk, path) {
        let message = format!("{} exists, and is not a saved run", path.display());
        return Err(Diagnostic::error(message).hint("choose another name for --save"));
    }
    store::check_writable(path)
}

impl Arguments {
    /// Reads the suite and the grammar, and runs the one on the other. The grammar's files are
    /// added to `files`, even if it has errors.
    fn run_once(
        &self,
        earlier: Option<&Run>,
        files: &mut Vec<PathBuf>,
        sink: &mut dyn Sink,
    ) -> Result<Finished, Failure> {
        // A profile is a folder, whose own time does not change with those of its tables.
        let tables = self.suite.read_dir().into_iter().flatten().flatten();
        files.extend(tables.map(|table| table.path()));

        let mut suite = read_suite(&self.suite, self.options.decoding.encoding(), sink)?;
        if let Some(input) = self.input {
            suite.set_input_format(input.into())?;
        }

        let mut load_options = self.options.load_options();
        if load_options.start.is_none() {
            load_options.start = suite.start().map(String::from);
        }
        let mut loaded = load_options.load(&self.grammar);
        files.append(&mut loaded.files);
        let grammar = report_loading(loaded)?;

        let mut options = JudgeOptions::default();
        options.parsing = self.options.parse_options();
        options.parsing.readings = self.expand;
        options.keep_best_parse = self.watch || self.save.is_some() || earlier.is_some();
        options.keep_used_rules = self.unused;

        let mut report = Report::new(&grammar, &suite, &options, sink);
        jobs::judge_all(&grammar, &suite, &options, self.jobs, &mut |verdict| {
            report.add(&verdict)
        })?;
        let finished = report.finish(earlier)?;
        if let Some(path) = &self.save {
            store::write_whole(path, &finished.run.to_json_lines())?;
        }
        Ok(finished)
    }
}

/// Runs a suite on a grammar that is loaded already, on this thread.
pub fn show(
    grammar: &Grammar,
    parsing: &ParseOptions,
    suite: &Suite,
    sink: &mut dyn Sink,
) -> Outcome {
    let grammar = suite.grammar_for(grammar)?;
    let mut options = JudgeOptions::default();
    options.parsing = parsing.clone();
    // Only the suite says whether its counts are of readings.
    options.parsing.readings = false;

    let mut report = Report::new(&grammar, suite, &options, sink);
    jobs::judge_all(&grammar, suite, &options, 1, &mut |verdict| report.add(&verdict))?;
    Ok(report.finish(None)?.status)
}

/// Reads a suite, and shows any doubts about its encoding.
pub fn read_suite(path: &Path, encoding: Encoding, sink: &mut dyn Sink) -> Result<Suite, Failure> {
    let suite = Suite::read(&Disk, path, encoding)?;
    sink.report_all(suite.warnings())?;
    Ok(suite)
}
