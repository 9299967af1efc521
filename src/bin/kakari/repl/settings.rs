//! What `:set` can change, but for the start, which is a change to the grammar.

use crate::grammar::GrammarOptions;
use crate::options::Input;
use crate::parse::request::Request;

const DEFAULT_ANSWERS: u64 = 20;

#[derive(Clone)]
pub struct Settings {
    /// What is shown of each sentence.
    pub request: Request,
    pub input: Input,
    /// The options that the REPL was started with. Their limits and their check can be set.
    pub options: GrammarOptions,
    /// Whether each sentence is traced before it is parsed.
    pub trace: bool,
    /// The most answers that a goal shows.
    pub answers: u64,
}

impl Settings {
    pub fn new(input: Input, options: GrammarOptions) -> Settings {
        Settings {
            request: Request::default(),
            input,
            options,
            trace: false,
            answers: DEFAULT_ANSWERS,
        }
    }
}
