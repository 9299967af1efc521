//! The answer to one sentence: its dependency trees, each written as soon as the format allows.

use std::io;

use super::output::{Analysis, Style};
use super::parser::{DependencyParser, Priced};
use crate::batch::{Input, Sink};
use crate::options::Format;
use crate::outcome::{Failure, Outcome, Status};
use kakari::corpus::Sentence;
use kakari::dependency::{Bracketings, Search, Wanted};
use kakari::text::{Diagnostic, Severity};

/// The most trees of one sentence in a format that has to hold them all before it writes any.
const MAX_GATHERED: usize = 100_000;

/// A parser, and what it is asked about each sentence.
#[derive(Clone)]
pub struct Answerer {
    pub parser: DependencyParser,
    pub search: Search,
    pub head_final: bool,
    pub only_count: bool,
    pub style: Style,
}

impl Answerer {
    /// Answers with the best tree.
    pub fn new(parser: DependencyParser, style: Style) -> Answerer {
        Answerer { parser, search: Search::BEST, head_final: false, only_count: false, style }
    }

    /// A sentence that cannot be read or parsed still gets its place in the output.
    pub fn answer(&self, input: Input, sink: &mut dyn Sink) -> io::Result<Status> {
        let (mut sentence, mut output) = (Sentence::default(), String::new());
        let priced = input.map_err(|fault| vec![fault]).and_then(|read| {
            sentence = read;
            self.parser.price(&mut sentence, &mut output)
        });
        if !output.is_empty() {
            sink.say(&output)?;
        }
        let faults = match priced
            .map_err(Failure::from)
            .and_then(|priced| self.write(&sentence, priced, sink))
        {
            Ok(status) => return Ok(status),
            Err(Failure::Output(error)) => return Err(error),
            Err(Failure::Diagnostics(faults)) => faults,
        };
        let is_limit = faults.iter().all(|fault| fault.severity == Severity::Limit);
        let count = if is_limit { "incomplete" } else { "error" };
        match self.only_count {
            true => sink.write(&format!("{count}\n"))?,
            false => sink.write(&self.style.text(&sentence, &[], Some(count)))?,
        }
        faults.iter().try_fold(Status::Done, |status, fault| Ok(status.max(sink.report(fault)?)))
    }

    fn write(&self, sentence: &Sentence, mut priced: Priced, sink: &mut dyn Sink) -> Outcome {
        let Answerer { search, style, .. } = self;
        priced.warning.iter().try_for_each(|warning| sink.report(warning).map(drop))?;
        if self.head_final {
            priced.costs.keep_head_final();
        }
        let costs = &priced.costs;
        let here = |fault: Diagnostic| fault.label(sentence.place(), "in this sentence");
        // MeCab answers a blank line with an empty sentence, and that is nobody's failure.
        let without_tree = if sentence.text.is_empty() { Status::Done } else { Status::Rejected };
        if self.only_count {
            let count = search.count(costs).map_err(here)?;
            sink.write(&format!("{count}\n"))?;
            return Ok(if count.bits() == 0 { without_tree } else { Status::Done });
        }
        let mut trees = search.trees(costs).map_err(here)?.peekable();
        if trees.peek().is_none() {
            sink.write(&style.text(sentence, &[], Some("0")))?;
            if without_tree == Status::Rejected {
                sink.report(&here(search.why_none(sentence, costs)))?;
            }
            return Ok(without_tree);
        }
        let analyse = |heads: Vec<usize>| Analysis {
            cost: Some(costs.total(&heads)),
            link_scores: (0..heads.len()).map(|unit| 0.0 - costs.of(unit)[heads[unit]]).collect(),
            tree: self.parser.label(sentence, &priced, heads),
        };
        match style.format {
            Format::Json | Format::Html | Format::Svg => {
                let analyses: Vec<_> = trees.by_ref().take(MAX_GATHERED).map(analyse).collect();
                let count = (style.format == Format::Json).then(|| Search::BEST.count(costs));
                let count = count.transpose()?.map(|count| count.to_string());
                sink.write(&style.text(sentence, &analyses, count.as_deref()))?;
                if trees.next().is_some() {
                    let limit =
                        Diagnostic::limit(format!("this format takes only {MAX_GATHERED} trees"));
                    return Ok(sink.report(&here(limit.hint("--format heads takes any number")))?);
                }
            }
            // The bracketings of one tree cost the same, so they are ties.
            Format::KatoEhara if search.wanted == Wanted::Ties => {
                let words = || (0..costs.len()).map(|unit| sentence.unit_text(unit));
                let mut lines = trees.flat_map(|heads| Bracketings::new(words(), &heads));
                lines.try_for_each(|line| sink.write(&(line + "\n")))?;
            }
            _ => trees
                .try_for_each(|heads| sink.write(&style.text(sentence, &[analyse(heads)], None)))?,
        }
        Ok(Status::Done)
    }
}
