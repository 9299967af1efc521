//! `kakari eval` of a grammar whose rules declare links.

use std::cell::RefCell;
use std::sync::Arc;

use super::Arguments;
use super::attachment::score;
use crate::options::Input;
use crate::outcome::{Outcome, say};
use kakari::chart::Parser;
use kakari::corpus::{InputFormat, Sentence, SentenceReader};
use kakari::dependency::declared::dependencies;
use kakari::grammar::Grammar;

pub fn run(grammar: &Arc<Grammar>, arguments: &Arguments, gold: SentenceReader) -> Outcome {
    let mut parser = Parser::new(grammar, arguments.options.settings())?;
    // The last sentence, if the grammar had to find its bunsetsu.
    let cut = RefCell::new(None);
    let parse = |mut sentence: Sentence| {
        cut.take();
        match arguments.input {
            Some(Input::Text) => {
                (sentence.format, sentence.tokens) = (InputFormat::Text, Vec::new())
            }
            Some(Input::Words) => sentence.format = InputFormat::Words,
            _ => {}
        }
        let best = parser.parse(sentence.lattice(grammar)?).and_then(|()| parser.next_tree());
        say(&parser.take_output());
        let linked = best
            .and_then(|best| best.map(|best| dependencies(grammar, &sentence, &best)).transpose());
        let linked =
            linked.map_err(|fault| vec![fault.label(sentence.place(), "in this sentence")])?;
        if sentence.bunsetsu.is_none() {
            cut.replace(linked.as_ref().map(|(found, _)| found.clone()));
        }
        Ok(linked)
    };
    score(gold, arguments.input, parse, |_| cut.take())
}
