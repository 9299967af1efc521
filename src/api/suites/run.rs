//! The results of a whole suite, as a file, and how two runs differ.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::record::Record;
use crate::api::Error;
use crate::text::{Diagnostic, Encoding, Files, Place, Remedy, Source, read_file};

/// What the first line of a saved run calls the file.
const KIND: &str = "test run";
/// The version of the file's format.
const FORMAT: u64 = 1;

/// The results of one run of a suite: a [`Record`] for each sentence.
///
/// A saved run has one JSON object a line, so that it suits version control:
///
/// ```text
/// {"kakari":"test run","format":1,"sentences":1}
/// {"sentence":"owls hoot","count":"1","category":"s","tree":"(s (np owls) (vp hoot))"}
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    records: Vec<Record>,
}

impl Run {
    /// Adds the result of one more sentence.
    pub fn push(&mut self, record: Record) {
        self.records.push(record);
    }

    /// The results, in the order in which they were added.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Reads a saved run. It fails if the file is of another kind or format, or is not whole.
    pub fn read(files: &dyn Files, path: &Path) -> Result<Run, Error> {
        let source = read_source(files, path)?;
        let error = |what: &str| {
            Diagnostic::error(format!("{} {what}", source.name)).remedy(Remedy::SaveRun)
        };
        let header = header(&source).ok_or_else(|| error("is not a saved run"))?;
        let format = &header["format"];
        if *format != FORMAT {
            let what = format!("is a run in format {format}; this kakari reads {FORMAT}");
            return Err(error(&what).into());
        }

        let mut run = Run::default();
        for (number, line) in (1..).zip(source.text.lines()).skip(1) {
            if line.trim().is_empty() {
                continue;
            }
            let Some(record) = Record::from_json(line) else {
                let place = Place::line(&source.name, number, line);
                return Err(error("is a damaged run").label(place, "here").into());
            };
            run.push(record);
        }
        if header["sentences"] != run.records.len() {
            return Err(error("is a run that is not whole").into());
        }
        Ok(run)
    }

    /// Whether a file begins as a saved run does, of whatever format. This tells an old run, which
    /// may be replaced, from a file that was named by mistake.
    pub fn is_saved_in(files: &dyn Files, path: &Path) -> bool {
        read_source(files, path).is_ok_and(|source| header(&source).is_some())
    }

    /// The text of the file that saves this run.
    pub fn to_json_lines(&self) -> String {
        let header = json!({"kakari": KIND, "format": FORMAT, "sentences": self.records.len()});
        let mut text = format!("{header}\n");
        for record in &self.records {
            text += &format!("{}\n", record.to_json());
        }
        text
    }

    /// How this run differs from an earlier one. Sentences are paired by their text, so the lines
    /// of the suite may have been moved, added or removed in between.
    pub fn since(&self, earlier: &Run) -> Comparison {
        let mut unpaired: FxHashMap<&str, &Record> =
            earlier.records.iter().map(|record| (record.sentence.as_str(), record)).collect();
        let mut seen = FxHashSet::default();
        let mut comparison = Comparison::default();

        for now in &self.records {
            let is_repeated = !seen.insert(now.sentence.as_str());
            if is_repeated {
                continue;
            }
            match unpaired.remove(now.sentence.as_str()) {
                Some(before) if before == now => {}
                Some(before) => comparison.changes.push(Change::between(before, now)),
                None => comparison.added += 1,
            }
        }
        comparison.removed = unpaired.len();
        comparison
    }
}

fn read_source(files: &dyn Files, path: &Path) -> Result<Source, Diagnostic> {
    read_file(files, path, Encoding::default(), &mut Vec::new())
}

/// The first line, if it is that of a saved run.
fn header(source: &Source) -> Option<Value> {
    let first_line = source.text.lines().next()?;
    let header: Value = serde_json::from_str(first_line).ok()?;
    (header["kakari"] == KIND).then_some(header)
}

/// How a run differs from an earlier one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The sentences that both runs have, with different results, in the order of the later run.
    pub changes: Vec<Change>,
    /// The number of sentences that only the later run has.
    pub added: usize,
    /// The number of sentences that only the earlier run has.
    pub removed: usize,
}

/// A sentence whose result differs between two runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// How it differs.
    pub kind: ChangeKind,
    /// Its result in the earlier run.
    pub before: Record,
    /// Its result in the later run.
    pub now: Record,
}

/// The way in which a sentence's result differs between two runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// It has a parse now, and had none before.
    Gained,
    /// It had a parse before, and has none now.
    Lost,
    /// Its count, its best parse or that parse's category differs in some other way.
    Changed,
}

impl Change {
    fn between(before: &Record, now: &Record) -> Change {
        let kind = match (before.outcome.has_parse(), now.outcome.has_parse()) {
            (false, true) => ChangeKind::Gained,
            (true, false) => ChangeKind::Lost,
            _ => ChangeKind::Changed,
        };
        Change { kind, before: before.clone(), now: now.clone() }
    }
}
