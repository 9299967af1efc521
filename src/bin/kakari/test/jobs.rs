//! Judging all the cases of a suite, on one thread or on several, with the verdicts in order.

use std::io;

use kakari::suites::{Case, Judge, JudgeOptions, Suite, Verdict};
use kakari::{Exhausted, Grammar};

use crate::interrupt;
use crate::output::outcome::Failure;
use crate::parallel::pool::{self, Worker};
use crate::parallel::threads;

/// What is done with each verdict.
type Take<'a> = dyn FnMut(Verdict) -> io::Result<()> + 'a;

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
    let mut workers: Vec<Worker<Verdict>> = Vec::new();
    for _ in 0..jobs {
        let mut judge = Judge::new(grammar, suite, options)?;
        workers.push(Box::new(move |index| judge.judge(&cases[index])));
    }
    pool::run(cases.len(), workers, take)
}
