//! The inputs that parse a sentence: the sentence itself, `:next`, `:why`, `:expand` and `:trace`.

use std::io;

use kakari::input::Sentence;
use kakari::session::Trace;
use kakari::why::Detail;

use super::set;
use super::state::{Done, Repl};
use crate::output::outcome;
use crate::parse::request::Request;
use crate::why;

/// The readings that `:expand` shows, unless `best` is set.
const FIRST_READINGS: u64 = 10;
const MAX_TRACE_LINES: usize = 500;

pub fn parse(repl: &mut Repl, text: &str) -> Done {
    answer(repl, text, repl.settings.request)
}

fn answer(repl: &mut Repl, text: &str, request: Request) -> Done {
    let sentence = repl.sentence(text)?;
    if repl.settings.trace {
        print_trace(repl, &sentence)?;
    }
    repl.last.answer(&repl.session, &repl.settings, request, sentence, &mut repl.terminal)
}

pub fn next(repl: &mut Repl, _: &str) -> Done {
    let sentence = repl.sentence("")?;
    repl.last.answer_next(&repl.session, &repl.settings, &sentence, &mut repl.terminal)
}

pub fn why(repl: &mut Repl, given: &str) -> Done {
    let sentence = repl.sentence(given)?;
    let explanation = repl.parsed(&sentence)?.parser.explain(&sentence, Detail::Full);
    repl.print(&why::text(&explanation, outcome::colour(&io::stdout())))
}

/// Shows the first few readings. `:next` then goes on with them.
pub fn expand(repl: &mut Repl, given: &str) -> Done {
    if let Some(value) = as_switch(repl, given) {
        return set::run(repl, &format!("expand {value}"));
    }
    let usual = repl.settings.request;
    let best = usual.best.or(Some(FIRST_READINGS));
    answer(repl, given, Request { expand: true, probability: false, best, ..usual })
}

pub fn trace(repl: &mut Repl, given: &str) -> Done {
    if let Some(value) = as_switch(repl, given) {
        return set::run(repl, &format!("trace {value}"));
    }
    let sentence = repl.sentence(given)?;
    print_trace(repl, &sentence)
}

/// The value that the argument of `:expand` or `:trace` gives the setting of that name, unless it
/// means a sentence. While there is no last sentence, the command alone switches it on.
fn as_switch<'a>(repl: &mut Repl, given: &'a str) -> Option<&'a str> {
    match given {
        "on" | "off" => Some(given),
        "" if repl.sentence("").is_err() => Some("on"),
        _ => None,
    }
}

fn print_trace(repl: &mut Repl, sentence: &Sentence) -> Done {
    let trace = Trace::new(&repl.session, sentence, &repl.parse_options(), MAX_TRACE_LINES)?;
    repl.print(&trace.draw(outcome::width()))?;
    if trace.is_cut() {
        repl.print(&format!("the trace is cut after {MAX_TRACE_LINES} steps\n"))?;
    }
    repl.print("\n")
}
