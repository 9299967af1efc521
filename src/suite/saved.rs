//! The results of a run, as a file, and how two runs differ.
//!
//! The file has one JSON object a line, so that it suits version control:
//!
//! ```text
//! {"kakari":"test run","format":1,"sentences":1}
//! {"sentence":"owls hoot","count":"1","category":"s","tree":"(s (np owls) (vp hoot))"}
//! ```

use std::io::Write;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::learn::model_file;
use crate::text;
use crate::text::{Diagnostic, Place, Source};

const KIND: &str = "test run";
const FORMAT: u64 = 1;

/// A sentence with its count, and the root category and the brackets of its best parse.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub sentence: String,
    /// A number, `infinite`, `incomplete` or `error`.
    pub count: String,
    pub category: String,
    pub tree: String,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Run(pub Vec<Record>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Gained,
    Lost,
    Changed,
}

pub struct Comparison<'a> {
    /// Each with the record before and the record now.
    pub changes: Vec<(Change, &'a Record, &'a Record)>,
    /// The numbers of sentences that only one of the runs has.
    pub added: usize,
    pub removed: usize,
}

impl Record {
    fn has_parse(&self) -> bool {
        !matches!(self.count.as_str(), "0" | "incomplete" | "error")
    }

    fn read(line: &str) -> Option<Record> {
        let object: Value = serde_json::from_str(line).ok()?;
        let [sentence, count, category, tree] = ["sentence", "count", "category", "tree"]
            .map(|name| object[name].as_str().map(String::from));
        Some(Record { sentence: sentence?, count: count?, category: category?, tree: tree? })
    }
}

fn header(source: &Source) -> Option<Value> {
    let header: Value = serde_json::from_str(source.text.lines().next()?).ok()?;
    (header["kakari"] == KIND).then_some(header)
}

impl Run {
    pub fn read(path: &Path) -> Result<Run, Diagnostic> {
        let source = text::read_file(&text::Disk, path, None, &mut Vec::new())?;
        let error = |what: &str| {
            Diagnostic::error(format!("{} {what}", source.name))
                .remedy(crate::text::Remedy::SaveRun)
        };
        let header = header(&source).ok_or_else(|| error("is not a saved run"))?;
        if header["format"] != FORMAT {
            let found = &header["format"];
            return Err(error(&format!("is a run in format {found}; this kakari reads {FORMAT}")));
        }
        let record = |(number, line): (usize, &str)| {
            Record::read(line).ok_or_else(|| {
                error("is a damaged run").label(Place::line(&source.name, number, line), "here")
            })
        };
        let lines = (1..).zip(source.text.lines()).skip(1).filter(|each| !each.1.trim().is_empty());
        let records = lines.map(record).collect::<Result<Vec<_>, _>>()?;
        if header["sentences"] != records.len() {
            return Err(error("is a run that is not whole"));
        }
        Ok(Run(records))
    }

    /// Fails before the run if saving it would fail, or would replace anything but an older run.
    pub fn check_writable(path: &Path) -> Result<(), Diagnostic> {
        let has_content = path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
        let old = || text::read_file(&text::Disk, path, None, &mut Vec::new()).ok();
        if has_content && old().as_ref().and_then(header).is_none() {
            let message = format!("{} exists, and is not a saved run", path.display());
            return Err(Diagnostic::error(message).hint("choose another name for --save"));
        }
        model_file::check_writable(path)
    }

    pub fn write(&self, path: &Path) -> Result<(), Diagnostic> {
        let header = json!({"kakari": KIND, "format": FORMAT, "sentences": self.0.len()});
        let records = self.0.iter().map(|Record { sentence, count, category, tree }| {
            json!({"sentence": sentence, "count": count, "category": category, "tree": tree})
        });
        let text: String =
            [header].into_iter().chain(records).map(|line| format!("{line}\n")).collect();
        model_file::write_whole(path, |file| file.write_all(text.as_bytes()))
    }

    /// Sentences are paired by their text, so lines may have been moved, added or removed.
    pub fn since<'a>(&'a self, before: &'a Run) -> Comparison<'a> {
        let mut earlier: FxHashMap<&str, &Record> =
            before.0.iter().map(|record| (record.sentence.as_str(), record)).collect();
        let (mut changes, mut added, mut seen) = (Vec::new(), 0, FxHashSet::default());
        for now in self.0.iter().filter(|record| seen.insert(record.sentence.as_str())) {
            let Some(then) = earlier.remove(now.sentence.as_str()) else {
                added += 1;
                continue;
            };
            let change = match (then.has_parse(), now.has_parse()) {
                (false, true) => Change::Gained,
                (true, false) => Change::Lost,
                _ => Change::Changed,
            };
            changes.extend((then != now).then_some((change, then, now)));
        }
        Comparison { changes, added, removed: earlier.len() }
    }
}
