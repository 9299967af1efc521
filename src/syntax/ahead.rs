//! Reading a large lexicon on a thread of its own, while its entries are being compiled.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};

use super::{Dialect, Emit, Notation, Statement, read};
use crate::text::{Diagnostic, FileId, Source, threads};

/// Less than this is read in a few milliseconds.
const MIN_BYTES: usize = 1 << 18;
const BATCH_STATEMENTS: usize = 256;
const BATCHES_AHEAD: usize = 4;

/// Some statements. If the last is a directive, the reader lends its dialect and waits for it,
/// since an included file may change how the rest is read.
type Batch = (Vec<Statement>, Option<Dialect>);

/// As [`read`], except that `emit` may use the dialect only with a directive.
pub fn read_ahead(
    source: &Arc<Source>,
    file: FileId,
    dialect: &mut Dialect,
    diagnostics: &mut Vec<Diagnostic>,
    emit: &mut Emit,
) {
    let is_worth_it = is_large_lexicon(source) && threads::count(0) > 1;
    match is_worth_it.then(|| in_batches(source, file, dialect, BATCH_STATEMENTS, emit)).flatten() {
        Some(mut found) => diagnostics.append(&mut found),
        None => read(source, file, dialect, diagnostics, emit),
    }
}

/// Rules and clauses are compiled only when all have been read, so they would gain nothing.
fn is_large_lexicon(source: &Source) -> bool {
    source.text.len() >= MIN_BYTES
        && match Notation::of(source) {
            Notation::Table | Notation::Deflex => true,
            Notation::Kakari | Notation::Prolog => source.text.contains(":="),
            Notation::Nltk => false,
        }
}

/// The reader's diagnostics. `None` if no thread can be started.
fn in_batches(
    source: &Arc<Source>,
    file: FileId,
    dialect: &mut Dialect,
    size: usize,
    emit: &mut Emit,
) -> Option<Vec<Diagnostic>> {
    std::thread::scope(|scope| {
        let ((to_user, batches), (to_reader, returned)) =
            (mpsc::sync_channel(BATCHES_AHEAD), mpsc::channel());
        let (mut own, mut diagnostics) = (dialect.clone(), Vec::new());
        let work = move || {
            let mut sender = Sender { batch: Vec::new(), size, to_user, returned };
            read(source, file, &mut own, &mut diagnostics, &mut |statement, dialect| {
                sender.add(statement.into_owned(), dialect)
            });
            _ = sender.to_user.send((sender.batch, None));
            (own, diagnostics)
        };
        let reader = threads::builder().spawn_scoped(scope, work).ok()?;
        for (mut statements, mut lent) in batches {
            let dialect = lent.as_mut().unwrap_or(dialect);
            // The reader frees the entries, since memory is slow to give back from another thread.
            if statements.iter().all(|each| matches!(each, Statement::Entry(_))) {
                statements.iter().for_each(|each| emit(Cow::Borrowed(each), dialect));
            } else {
                statements.drain(..).for_each(|each| emit(Cow::Owned(each), dialect));
            }
            _ = to_reader.send((statements, lent));
        }
        let diagnostics;
        (*dialect, diagnostics) =
            reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Some(diagnostics)
    })
}

struct Sender {
    batch: Vec<Statement>,
    size: usize,
    to_user: SyncSender<Batch>,
    returned: Receiver<Batch>,
}

impl Sender {
    fn add(&mut self, statement: Statement, dialect: &mut Dialect) {
        let lent = matches!(statement, Statement::Directive { .. }).then(|| dialect.clone());
        self.batch.push(statement);
        let must_wait = lent.is_some();
        if !must_wait && self.batch.len() < self.size {
            return;
        }
        let batch = std::mem::replace(&mut self.batch, Vec::with_capacity(self.size));
        _ = self.to_user.send((batch, lent));
        if !must_wait {
            self.returned.try_iter().for_each(drop);
        } else if let Some(changed) = self.returned.iter().find_map(|batch| batch.1) {
            *dialect = changed;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;
    use std::sync::Arc;

    use super::{Dialect, Statement, in_batches, read};
    use crate::syntax::DoubleQuotes;
    use crate::text::{FileId, Source};

    #[test]
    fn it_gives_what_reading_in_step_gives() {
        const LINES: &[&str] = &[
            "a := n{f: (p | q)}.\n",
            "b := n{f: \"s\"}.\n",
            "c := n(x on y).\n",
            "s --> n, \"t\".\n",
            "d := n{f: }.\n",
            ":- op(200, xfy, on).\n",
            ":- include(codes).\n",
            ":- set_prolog_flag(double_quotes, string).\n",
        ];
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut line = || {
                let kinds = if rng.bool() { 3 } else { LINES.len() };
                LINES[rng.usize(..kinds)]
            };
            let text: String = (0..30).map(|_| line()).collect();
            let source = Arc::new(Source::new("w.lex", &text));
            let [ahead, in_step] = [true, false].map(|is_ahead| {
                let (mut dialect, mut found, mut errors) = (Dialect::default(), vec![], vec![]);
                let emit = &mut |statement: Cow<Statement>, dialect: &mut Dialect| {
                    found.push(format!("{statement:?}"));
                    if text[statement.span().start_byte as usize..].starts_with(":- include") {
                        dialect.double_quotes = DoubleQuotes::Codes;
                    }
                };
                if is_ahead {
                    let size = 1 + seed as usize % 5;
                    errors = in_batches(&source, FileId(0), &mut dialect, size, emit).unwrap();
                } else {
                    read(&source, FileId(0), &mut dialect, &mut errors, emit);
                }
                (found, format!("{errors:?}"), dialect.double_quotes)
            });
            assert_eq!(ahead, in_step, "{text}");
        }
    }
}
