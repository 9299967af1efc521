//! Judging all the cases of a suite, on one thread or on several, with the verdicts in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{io, thread};

use kakari::suites::{Case, Judge, JudgeOptions, Suite, Verdict};
use kakari::{Exhausted, Grammar};

use crate::outcome::Failure;
use crate::{interrupt, threads};

/// What is done with each verdict.
type Take<'a> = dyn FnMut(Verdict) -> io::Result<()> + 'a;

/// A verdict on its way from the thread that reached it.
struct Numbered {
    /// The index of its case in the suite.
    index: usize,
    verdict: Verdict,
}

/// Hands each verdict to `take` as soon as those before it are there. `jobs` is the number of
/// threads, or 0 for one on each core.
pub fn judge_all(
    grammar: &Grammar,
    suite: &Suite,
    options: &JudgeOptions,
    jobs: usize,
    take: &mut Take,
) -> Result<(), Failure> {
    let jobs = threads::count(jobs);
    if jobs == 1 {
        let mut judge = Judge::new(grammar, suite, options)?;
        for case in suite.cases() {
            if interrupt::is_pending() {
                return Err(Exhausted::Interrupted.diagnostic(&options.parsing.limits).into());
            }
            take(judge.judge(&case))?;
        }
        return Ok(());
    }

    let cases: &[Case] = &suite.cases().collect::<Vec<_>>();
    let next_index = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..jobs {
            let judge = Judge::new(grammar, suite, options)?;
            let sender = sender.clone();
            let work = move || judge_share(judge, cases, next_index, &sender);
            threads::builder().spawn_scoped(scope, work).map_err(threads::cannot_start)?;
        }
        drop(sender);
        Ok(take_in_order(receiver, take)?)
    })
}

/// One thread's work: it takes the next case that no thread has taken, until there is none left or
/// nobody listens.
fn judge_share(
    mut judge: Judge,
    cases: &[Case],
    next_index: &AtomicUsize,
    sender: &Sender<Numbered>,
) {
    loop {
        let index = next_index.fetch_add(1, Ordering::Relaxed);
        let Some(case) = cases.get(index) else { return };
        if sender.send(Numbered { index, verdict: judge.judge(case) }).is_err() {
            return;
        }
    }
}

/// Holds back each verdict that arrives before its turn.
fn take_in_order(receiver: Receiver<Numbered>, take: &mut Take) -> io::Result<()> {
    let mut early = BTreeMap::new();
    let mut next_index = 0;
    for Numbered { index, verdict } in receiver {
        early.insert(index, verdict);
        while let Some(verdict) = early.remove(&next_index) {
            take(verdict)?;
            next_index += 1;
        }
    }
    Ok(())
}
