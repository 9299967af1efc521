//! The English example, which is built into the program so that `kakari` alone has a grammar.

use std::sync::Arc;

use kakari::session::{Base, Session};
use kakari::suites::Suite;
use kakari::{Error, Source};

const GRAMMAR: &str = include_str!("../../../../examples/english.dcg");
const LEXICON: &str = include_str!("../../../../examples/english.lex");
const SUITE: &str = include_str!("../../../../examples/english.suite");

/// A sentence that the greeting suggests.
pub const SENTENCE: &str = "I saw a girl with a telescope";

pub fn base() -> Base {
    Base::Text {
        source: Arc::new(Source::new("english.dcg", GRAMMAR)),
        includes: vec![Arc::new(Source::new("english.lex", LEXICON))],
    }
}

pub fn suite() -> Result<Suite, Error> {
    Suite::from_text("english.suite", SUITE)
}

/// Whether a session works on the example, which is the REPL's only grammar that is a text.
pub fn is_loaded(session: &Session) -> bool {
    matches!(session.base(), Base::Text { .. })
}
