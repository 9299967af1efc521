//! Predicates that are written in Rust and offered to a grammar's goals.
//!
//! An [`Extension`] belongs to a grammar, so all threads share it and it cannot remember a
//! sentence. If its answers depend on the sentence, it makes a [`SentenceHost`] for each one. That
//! host travels with the sentence's lattice to the parser, and answers for the extension.

use std::fmt;
use std::sync::Arc;

use crate::logic::{Answers, Host, Machine, Stop};
use crate::term::{Symbol, Term};
use crate::text::sentence::Sentence;

/// A set of foreign predicates. As a [`Host`] it answers the calls that are made outside any
/// sentence, by directives and queries.
pub trait Extension: Host + Send + Sync {
    /// The name and the arity of each predicate that it answers.
    fn predicates(&self) -> Vec<(Symbol, usize)>;

    /// Makes the host that answers while `sentence` is parsed. An extension whose answers do not
    /// depend on the sentence needs none.
    fn for_sentence(&self, _sentence: &Sentence) -> Option<SentenceHost> {
        None
    }
}

/// Answers an extension's predicates for one sentence. Its clones share their state.
#[derive(Clone)]
pub struct SentenceHost(Arc<dyn Host + Send + Sync>);

impl SentenceHost {
    pub fn new(host: impl Host + Send + Sync + 'static) -> SentenceHost {
        SentenceHost(Arc::new(host))
    }
}

impl Host for SentenceHost {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        self.0.call(name, arguments, machine)
    }
}

impl fmt::Debug for SentenceHost {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("SentenceHost")
    }
}
