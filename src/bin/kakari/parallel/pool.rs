//! Sharing a known number of tasks out among threads, with the results in order.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{io, thread};

use crate::output::outcome::Failure;
use crate::parallel::threads;

/// One thread's function from the index of a task to its result.
pub type Worker<'a, T> = Box<dyn FnMut(usize) -> T + Send + 'a>;

/// A result on its way from the thread that reached it.
struct Numbered<T> {
    index: usize,
    result: T,
}

/// Does the tasks `0..task_count`, on one thread for each worker. Each result goes to `take` as soon
/// as those before it are there.
pub fn run<T: Send>(
    task_count: usize,
    workers: Vec<Worker<T>>,
    take: &mut dyn FnMut(T) -> io::Result<()>,
) -> Result<(), Failure> {
    let next_index = &AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for worker in workers {
            let sender = sender.clone();
            let work = move || work(worker, task_count, next_index, &sender);
            threads::builder().spawn_scoped(scope, work).map_err(threads::cannot_start)?;
        }
        drop(sender);
        Ok(take_in_order(receiver, take)?)
    })
}

/// Takes the next task that no thread has taken, until there is none left or nobody listens.
fn work<T>(
    mut worker: Worker<T>,
    task_count: usize,
    next_index: &AtomicUsize,
    sender: &Sender<Numbered<T>>,
) {
    loop {
        let index = next_index.fetch_add(1, Ordering::Relaxed);
        if index >= task_count || sender.send(Numbered { index, result: worker(index) }).is_err() {
            return;
        }
    }
}

/// Holds back each result that arrives before its turn.
fn take_in_order<T>(
    receiver: Receiver<Numbered<T>>,
    take: &mut dyn FnMut(T) -> io::Result<()>,
) -> io::Result<()> {
    let mut taken = 0;
    // The results from the task `taken` on, as far as they have come.
    let mut waiting = VecDeque::new();
    for Numbered { index, result } in receiver {
        let offset = index - taken;
        waiting.resize_with(waiting.len().max(offset + 1), || None);
        waiting[offset] = Some(result);

        while let Some(result) = waiting.front_mut().and_then(Option::take) {
            waiting.pop_front();
            taken += 1;
            take(result)?;
        }
    }
    Ok(())
}
