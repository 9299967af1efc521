//! Answering a stream of sentences, on one thread or on several, in order and as they come.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::options::Format;
use super::outcome;
use super::outcome::{Outcome, Status};
use kakari::corpus::{Sentence, SentenceReader};
use kakari::text::{Diagnostic, threads};

/// The most sentences that a thread takes at once, and the most bytes.
const MAX_SHARE: (usize, usize) = (512, 1 << 16);
/// A thread takes as many sentences as last about this long. Fewer would keep it busy handing them
/// over, and more would leave the other threads idle at the end.
const SHARE_TIME: Duration = Duration::from_millis(4);
/// A thread hands over its output in pieces of about this size.
const PIECE_BYTES: usize = 1 << 15;

/// Where the answer to a sentence goes.
pub trait Sink {
    /// Adds to standard output.
    fn write(&mut self, text: &str) -> io::Result<()>;
    /// Adds to standard error, after what has been written so far.
    fn say(&mut self, text: &str) -> io::Result<()>;

    /// Shows a diagnostic, and gives the status that it calls for.
    fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<Status> {
        self.say(&outcome::drawn(diagnostic))?;
        Ok(Status::of(diagnostic))
    }
}

/// Standard output and standard error themselves.
pub struct Terminal {
    out: BufWriter<io::Stdout>,
    /// The format of the document that is being written, and what it holds back.
    format: Format,
    held: String,
}

impl Default for Terminal {
    fn default() -> Self {
        let out = BufWriter::with_capacity(PIECE_BYTES, io::stdout());
        Terminal { out, format: Format::Tree, held: String::new() }
    }
}

impl Terminal {
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Starts a document of constituent trees.
    pub fn open(&mut self, format: Format) -> io::Result<()> {
        self.format = format;
        self.write(&format.opening())
    }

    pub fn close(&mut self) -> io::Result<()> {
        let closing = std::mem::take(&mut self.format).closing(&std::mem::take(&mut self.held));
        self.write(&closing).and_then(|()| self.flush())
    }
}

impl Sink for Terminal {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.format.is_held() {
            self.held.push_str(text);
            return Ok(());
        }
        self.out.write_all(text.as_bytes())
    }

    fn say(&mut self, text: &str) -> io::Result<()> {
        self.flush()?;
        outcome::say(text);
        Ok(())
    }
}

enum Piece {
    Output(String),
    Message(String),
    Status(Status),
}

struct Channel {
    sender: SyncSender<Piece>,
    output: String,
}

impl Channel {
    fn send(&mut self, piece: Option<Piece>) -> io::Result<()> {
        let output =
            (!self.output.is_empty()).then(|| Piece::Output(std::mem::take(&mut self.output)));
        output
            .into_iter()
            .chain(piece)
            .try_for_each(|piece| self.sender.send(piece))
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Sink for Channel {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        if self.output.len() < PIECE_BYTES { Ok(()) } else { self.send(None) }
    }

    fn say(&mut self, text: &str) -> io::Result<()> {
        self.send(Some(Piece::Message(text.into())))
    }
}

/// A sentence, or the reason why the input has none here.
pub type Input = Result<Sentence, Diagnostic>;

/// The decoder's doubts, and the sentence that raised them; `None` at the end of the input.
type Share = Vec<(Vec<Diagnostic>, Option<Input>)>;

/// Up to `most` sentences that are there without waiting, and at least one.
fn take_share(reader: &mut SentenceReader, most: usize) -> Share {
    let (mut share, mut size) = (Share::new(), 0);
    while share.is_empty()
        || reader.has_buffered() && share.len() < most && size < MAX_SHARE.1 && !is_last(&share)
    {
        let input = reader.next();
        size += input.iter().flatten().map(|sentence| sentence.text.len()).sum::<usize>();
        share.push((reader.take_warnings(), input));
    }
    share
}

fn is_last(share: &Share) -> bool {
    share.last().is_some_and(|last| last.1.is_none())
}

fn answer_share(
    share: Share,
    answer: &mut impl FnMut(Input, &mut dyn Sink) -> io::Result<Status>,
    sink: &mut dyn Sink,
) -> io::Result<Status> {
    share.into_iter().try_fold(Status::Done, |status, (warnings, input)| {
        warnings.iter().try_for_each(|warning| sink.report(warning).map(drop))?;
        Ok(status.max(input.map_or(Ok(Status::Done), |input| answer(input, sink))?))
    })
}

/// Answers every sentence. `worker` makes the function that does so, once for each thread;
/// `jobs` is their number, or 0 for one on each core.
pub fn run<Answer>(
    mut reader: SentenceReader,
    jobs: usize,
    terminal: &mut Terminal,
    worker: impl Fn() -> Answer + Send + Sync + 'static,
) -> Outcome
where
    Answer: FnMut(Input, &mut dyn Sink) -> io::Result<Status>,
{
    let (jobs, mut status) = (threads::count(jobs), Status::Done);
    if jobs == 1 {
        let mut answer = worker();
        loop {
            if !reader.has_buffered() {
                terminal.flush()?;
            }
            let share = take_share(&mut reader, 1);
            let is_last = is_last(&share);
            status = status.max(answer_share(share, &mut answer, terminal)?);
            if is_last {
                return Ok(status);
            }
        }
    }
    // Each share has a channel of its own, and the channels queue up in the order of the input.
    let (queue, shares) = mpsc::sync_channel::<Receiver<Piece>>(8 * jobs);
    let shared = std::sync::Arc::new((Mutex::new((reader, queue)), worker));
    let mut started = Vec::new();
    for _ in 0..jobs {
        let shared = shared.clone();
        let thread = threads::builder().spawn(move || work(&shared.0, shared.1()));
        started.push(thread.map_err(threads::cannot_start)?);
    }
    drop(shared);
    while let Some(share) = receive(&shares, terminal)? {
        while let Some(piece) = receive(&share, terminal)? {
            match piece {
                Piece::Output(text) => terminal.write(&text)?,
                Piece::Message(text) => terminal.say(&text)?,
                Piece::Status(own) => status = status.max(own),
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

/// What has been answered is shown before any wait.
fn receive<T>(receiver: &Receiver<T>, terminal: &mut Terminal) -> io::Result<Option<T>> {
    receiver.try_recv().map(Some).or_else(|_| terminal.flush().map(|()| receiver.recv().ok()))
}

fn work(
    input: &Mutex<(SentenceReader, SyncSender<Receiver<Piece>>)>,
    mut answer: impl FnMut(Input, &mut dyn Sink) -> io::Result<Status>,
) -> io::Result<()> {
    let mut most = 1;
    loop {
        let (sender, receiver) = mpsc::sync_channel(256);
        let share = {
            let mut input = input.lock().unwrap_or_else(PoisonError::into_inner);
            let share = take_share(&mut input.0, most);
            input.1.send(receiver).map_err(|_| io::ErrorKind::BrokenPipe)?;
            share
        };
        let (is_last, mut channel) = (is_last(&share), Channel { sender, output: String::new() });
        let started = Instant::now();
        let status = answer_share(share, &mut answer, &mut channel)?;
        most =
            if started.elapsed() < SHARE_TIME { 2 * most } else { most / 2 }.clamp(1, MAX_SHARE.0);
        channel.send(Some(Piece::Status(status)))?;
        if is_last {
            return Ok(());
        }
    }
}
