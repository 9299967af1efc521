//! Answering a stream of sentences, on one thread or on several, in order and as they come.
//!
//! With several threads, each in turn takes a *share* of the input: the next few sentences. Every
//! share gets a channel of its own for its answers, and those channels queue up in the order of
//! the input. The main thread empties one channel after another, so the output is the same for any
//! number of threads, and a slow reader of the output holds up the work rather than filling memory.

use std::io;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use kakari::input::{Reader, Sentence};
use kakari::{Diagnostic, Error};

use crate::output::outcome::{Outcome, Status};
use crate::output::sink::{BUFFER_BYTES, Sink, Terminal};
use crate::parallel::threads;

/// The most sentences in one share.
const MAX_SHARE_SENTENCES: usize = 512;
/// A share takes no more sentences once it has this much text.
const MAX_SHARE_BYTES: usize = 1 << 16;
/// A thread takes as many sentences as last about this long. Fewer would keep it busy handing them
/// over, and more would leave the other threads idle at the end.
const SHARE_TIME: Duration = Duration::from_millis(4);
/// How many shares each thread may be ahead of the output.
const QUEUED_SHARES_PER_THREAD: usize = 8;
/// How many pieces of one share's output may wait to be written.
const QUEUED_PIECES: usize = 256;

/// One thread's function that answers a sentence, or a stretch of input that is not one.
pub type Answer = Box<dyn FnMut(Result<Sentence, Error>, &mut dyn Sink) -> io::Result<Status>>;

/// Answers every sentence. `worker` makes the function that does so, once for each thread;
/// `jobs` is their number, or 0 for one on each core.
pub fn answer_all(
    reader: Reader,
    jobs: usize,
    terminal: &mut Terminal,
    worker: impl Fn() -> Answer + Send + Sync + 'static,
) -> Outcome {
    match threads::count(jobs) {
        1 => answer_in_turn(reader, terminal, worker()),
        count => answer_in_parallel(reader, count, terminal, Arc::new(worker)),
    }
}

fn answer_in_turn(mut reader: Reader, terminal: &mut Terminal, mut answer: Answer) -> Outcome {
    let mut status = Status::Done;
    loop {
        // What has been answered is shown before any wait.
        if !reader.has_buffered() {
            terminal.flush()?;
        }
        let share = Share::take(&mut reader, 1);
        let is_last = share.is_last();
        status = status.max(share.answer(&mut answer, terminal)?);
        if is_last {
            return Ok(status);
        }
    }
}

fn answer_in_parallel(
    reader: Reader,
    thread_count: usize,
    terminal: &mut Terminal,
    worker: Arc<dyn Fn() -> Answer + Send + Sync>,
) -> Outcome {
    let (queue, shares) = mpsc::sync_channel(QUEUED_SHARES_PER_THREAD * thread_count);
    let dealer = Arc::new(Mutex::new(Dealer { reader, queue }));
    let mut started = Vec::new();
    for _ in 0..thread_count {
        let dealer = dealer.clone();
        let worker = worker.clone();
        let thread = threads::builder().spawn(move || work(&dealer, worker()));
        started.push(thread.map_err(threads::cannot_start)?);
    }
    // The queue closes when the last thread lets go of the dealer.
    drop(dealer);

    let mut status = Status::Done;
    while let Some(share) = receive(&shares, terminal)? {
        while let Some(piece) = receive(&share, terminal)? {
            match piece {
                Piece::Output(text) => terminal.write(&text)?,
                Piece::Message(text) => terminal.say(&text)?,
                Piece::Status(of_share) => status = status.max(of_share),
            }
        }
    }

    for thread in started {
        if let Err(panic) = thread.join() {
            std::panic::resume_unwind(panic);
        }
    }
    Ok(status)
}

/// The next item, or `None` once the channel is closed. The output is flushed before any wait.
fn receive<T>(receiver: &Receiver<T>, terminal: &mut Terminal) -> io::Result<Option<T>> {
    if let Ok(item) = receiver.try_recv() {
        return Ok(Some(item));
    }
    terminal.flush()?;
    Ok(receiver.recv().ok())
}

/// One thread's work: it answers shares until the input ends or the output is closed.
fn work(dealer: &Mutex<Dealer>, mut answer: Answer) -> io::Result<()> {
    let mut share_size = 1;
    loop {
        let (sender, receiver) = mpsc::sync_channel(QUEUED_PIECES);
        let share =
            dealer.lock().unwrap_or_else(PoisonError::into_inner).deal(share_size, receiver)?;
        let is_last = share.is_last();
        let mut channel = Channel { sender, output: String::new() };

        let started = Instant::now();
        let status = share.answer(&mut answer, &mut channel)?;
        share_size = if started.elapsed() < SHARE_TIME { 2 * share_size } else { share_size / 2 };
        share_size = share_size.clamp(1, MAX_SHARE_SENTENCES);

        channel.send(Piece::Status(status))?;
        if is_last {
            return Ok(());
        }
    }
}

/// Hands out shares. One lock covers both fields, which keeps the queue in the input's order.
struct Dealer {
    reader: Reader,
    queue: SyncSender<Receiver<Piece>>,
}

impl Dealer {
    /// The next share, whose answers the main thread will expect from `answers`.
    fn deal(&mut self, most: usize, answers: Receiver<Piece>) -> io::Result<Share> {
        let share = Share::take(&mut self.reader, most);
        self.queue.send(answers).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(share)
    }
}

/// Some sentences that follow each other in the input.
struct Share {
    items: Vec<Item>,
}

struct Item {
    /// The doubts about the encoding that came up while it was read.
    warnings: Vec<Diagnostic>,
    /// `None` at the end of the input.
    sentence: Option<Result<Sentence, Error>>,
}

impl Share {
    /// Waits for one sentence, and takes those that are there without waiting, up to `most` in all.
    fn take(reader: &mut Reader, most: usize) -> Share {
        let mut share = Share { items: Vec::new() };
        let mut size_bytes = 0;
        loop {
            let sentence = reader.next();
            if let Some(Ok(sentence)) = &sentence {
                size_bytes += sentence.text().len();
            }
            share.items.push(Item { warnings: reader.take_warnings(), sentence });

            let is_full = share.items.len() >= most || size_bytes >= MAX_SHARE_BYTES;
            if is_full || share.is_last() || !reader.has_buffered() {
                return share;
            }
        }
    }

    fn is_last(&self) -> bool {
        self.items.last().is_some_and(|last| last.sentence.is_none())
    }

    fn answer(self, answer: &mut Answer, sink: &mut dyn Sink) -> io::Result<Status> {
        let mut status = Status::Done;
        for Item { warnings, sentence } in self.items {
            sink.report_all(&warnings)?;
            if let Some(sentence) = sentence {
                status = status.max(answer(sentence, sink)?);
            }
        }
        Ok(status)
    }
}

/// What a thread sends to the main thread.
enum Piece {
    /// Text for standard output.
    Output(String),
    /// Text for standard error.
    Message(String),
    /// The status of a share, which is its last piece.
    Status(Status),
}

/// Where a thread writes the answers to one share.
struct Channel {
    sender: SyncSender<Piece>,
    /// Output that has not been sent yet.
    output: String,
}

impl Channel {
    /// Sends a piece, after the output that was written before it.
    fn send(&mut self, piece: Piece) -> io::Result<()> {
        self.send_output()?;
        self.sender.send(piece).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn send_output(&mut self) -> io::Result<()> {
        if self.output.is_empty() {
            return Ok(());
        }
        let output = Piece::Output(std::mem::take(&mut self.output));
        self.sender.send(output).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Sink for Channel {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        if self.output.len() < BUFFER_BYTES { Ok(()) } else { self.send_output() }
    }

    fn say(&mut self, text: &str) -> io::Result<()> {
        self.send(Piece::Message(text.into()))
    }
}
