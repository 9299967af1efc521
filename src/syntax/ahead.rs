//! Reading on in a large lexicon, while a second thread compiles the entries that have been read.
//!
//! That pays only for entries that the reader builds anew. One that it lends would have to be copied,
//! and rules and clauses are not compiled before the end.

use std::borrow::Cow;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::thread::{Scope, ScopedJoinHandle};

use super::{Dialect, Statement};
use crate::text::threads;

const BATCH_ENTRIES: usize = 256;
/// The second thread starts once new entries outnumber lent ones by this many batches, and it may fall
/// as far behind.
const LEAD_BATCHES: usize = 4;

type Emit<'a> = dyn FnMut(Cow<Statement>, &mut Dialect) + Send + 'a;

/// Passes on to `emit`, in order, what `read` gives. `emit` must not change the dialect for an entry.
pub fn read_ahead(emit: &mut Emit, read: impl FnOnce(&mut super::Emit)) {
    in_batches(BATCH_ENTRIES, emit, read);
}

fn in_batches(size: usize, emit: &mut Emit, read: impl FnOnce(&mut super::Emit)) {
    let emit = Mutex::new(emit);
    let emit = &|statement: Cow<Statement>, dialect: &mut Dialect| {
        emit.lock().unwrap_or_else(PoisonError::into_inner)(statement, dialect)
    };
    std::thread::scope(|scope| {
        let (mut helper, mut lead, mut may_start) = (None::<Helper>, 0usize, true);
        read(&mut |statement, dialect| {
            lead = match (&*statement, &statement) {
                (Statement::Entry(_), Cow::Owned(_)) => (lead + 1).min(LEAD_BATCHES * size),
                (Statement::Entry(_), Cow::Borrowed(_)) => lead.saturating_sub(1),
                _ => 0,
            };
            if lead == 0 {
                helper.take().into_iter().for_each(Helper::finish);
            } else if lead == LEAD_BATCHES * size && helper.is_none() && may_start {
                helper = Helper::start(scope, dialect.clone(), emit);
                may_start = helper.is_some();
            }
            match &mut helper {
                Some(helper) => helper.add(statement.into_owned(), size),
                None => emit(statement, dialect),
            }
        });
        helper.into_iter().for_each(Helper::finish);
    })
}

struct Helper<'scope> {
    thread: ScopedJoinHandle<'scope, ()>,
    batch: Vec<Statement>,
    to_do: SyncSender<Vec<Statement>>,
    /// Entries come back to be freed, which is slow on another thread than the one that built them.
    done: Receiver<Vec<Statement>>,
}

impl<'scope> Helper<'scope> {
    /// `None` if there is no second core, or no room for a thread.
    fn start(
        scope: &'scope Scope<'scope, '_>,
        mut dialect: Dialect,
        emit: &'scope (impl Fn(Cow<Statement>, &mut Dialect) + Sync),
    ) -> Option<Self> {
        threads::can_spare_one().then_some(())?;
        let (to_do, batches) = mpsc::sync_channel::<Vec<Statement>>(LEAD_BATCHES);
        let (give_back, done) = mpsc::channel();
        let work = move || {
            for batch in batches {
                batch.iter().for_each(|entry| emit(Cow::Borrowed(entry), &mut dialect));
                _ = give_back.send(batch);
            }
        };
        let thread = threads::builder().spawn_scoped(scope, work).ok()?;
        Some(Helper { thread, batch: Vec::new(), to_do, done })
    }

    fn add(&mut self, entry: Statement, size: usize) {
        self.batch.push(entry);
        if self.batch.len() == size {
            _ = self.to_do.send(std::mem::replace(&mut self.batch, Vec::with_capacity(size)));
            self.done.try_iter().for_each(drop);
        }
    }

    fn finish(self) {
        _ = self.to_do.send(self.batch);
        drop(self.to_do);
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;
    use std::sync::Arc;

    use super::{Dialect, Statement, in_batches, threads};
    use crate::syntax::{DoubleQuotes, Emit, read};
    use crate::text::{FileId, Source};

    #[test]
    fn it_gives_what_reading_in_step_gives() {
        // An escape keeps an entry from being lent.
        const LINES: &[&str] = &[
            r#"'a\x41\' := n{f: (p | "s")}."#,
            r"'c\x41\' := n(x on y).",
            "b := n{f: p}.",
            r#"s --> n, "t"."#,
            "d := n{f: }.",
            ":- op(200, xfy, on).",
            ":- include(codes).",
            ":- set_prolog_flag(double_quotes, string).",
        ];
        let (reader, mut helped) = (std::thread::current().id(), 0);
        for seed in 0..100 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut line = || {
                let kinds = if rng.u8(..8) > 0 { 3 } else { LINES.len() };
                format!("{}\n", LINES[rng.usize(..kinds)])
            };
            let text: String = (0..100).map(|_| line()).collect();
            let source = Arc::new(Source::new("w.lex", &text));
            let [ahead, in_step] = [true, false].map(|is_ahead| {
                let (mut dialect, mut found, mut errors) = (Dialect::default(), vec![], vec![]);
                let emit = &mut |statement: Cow<Statement>, dialect: &mut Dialect| {
                    found.push(format!("{statement:?}"));
                    helped += usize::from(std::thread::current().id() != reader);
                    if text[statement.span().start_byte as usize..].starts_with(":- include") {
                        dialect.double_quotes = DoubleQuotes::Codes;
                    }
                };
                let mut read =
                    |emit: &mut Emit| read(&source, FileId(0), &mut dialect, &mut errors, emit);
                if is_ahead {
                    in_batches(1 + seed as usize % 2, emit, read)
                } else {
                    read(emit)
                }
                (found, format!("{errors:?}"))
            });
            assert_eq!(ahead, in_step, "{text}");
        }
        assert!(helped > 500 || !threads::can_spare_one(), "{helped}");
    }
}
