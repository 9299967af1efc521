//! The answer to one sentence: its count and its trees, in the format that was asked for.

use std::io;

use super::declared::Declared;
use super::format::Style;
use super::{Request, sums as parse_sums};
use crate::batch::{Input, Sink};
use crate::options::Format;
use crate::outcome;
use crate::outcome::Status;
use kakari::chart::{Kernel, Parser};
use kakari::corpus::Sentence;
use kakari::dependency::declared::has_links;
use kakari::explain::why;
use kakari::explain::why::Detail;
use kakari::forest::{Count, Tree};
use kakari::grammar::Grammar;
use kakari::text::{Diagnostic, Severity};

pub struct Answerer {
    pub parser: Parser,
    pub request: Request,
    /// Whether this is the only sentence, rather than one of a stream.
    is_alone: bool,
    pub width: usize,
    kernel: Option<Kernel>,
    has_links: bool,
}

impl Answerer {
    pub fn new(parser: Parser, request: Request, is_alone: bool) -> Answerer {
        let has_links = has_links(parser.grammar());
        Answerer { parser, request, is_alone, width: outcome::width(), kernel: None, has_links }
    }

    /// Uses the dense kernel if the request and the grammar suit it. There is then no forest.
    pub fn with_kernel(self) -> Answerer {
        let kernel = || Kernel::if_faster(self.parser.grammar(), self.request.beam);
        Answerer { kernel: self.request.wants_only_best().then(kernel).flatten(), ..self }
    }

    pub fn check_format(format: Format, grammar: &Grammar) -> Result<(), Diagnostic> {
        if format.is_for_links() && !has_links(grammar) {
            return Err(Diagnostic::error("this format shows links, and the grammar declares none")
                .hint("a rule declares one with &{ link(Dependent, Head) }; for penalties, use `kakari depend`"));
        }
        Ok(())
    }

    /// A sentence that cannot be read or parsed still gets its line, so that lines keep matching.
    pub fn answer(&mut self, input: Input, sink: &mut dyn Sink) -> io::Result<Status> {
        let mut by_kernel = None;
        let (sentence, parsed) = match input {
            Ok(sentence) => {
                let parsed = sentence.lattice(self.parser.grammar()).and_then(|lattice| {
                    let parsed = match &mut self.kernel {
                        Some(kernel) => {
                            self.parser.best_by_kernel(kernel, lattice).map(|best| by_kernel = best)
                        }
                        None => self.parser.parse(lattice),
                    };
                    parsed.map_err(|error| vec![error])
                });
                (sentence, parsed)
            }
            Err(error) => (Sentence::default(), Err(vec![error])),
        };
        self.pass_on_output(sink)?;
        let (has_parse, mut faults) = (
            parsed.is_ok() && (by_kernel.is_some() || self.parser.forest().root().is_some()),
            parsed.err().unwrap_or_default(),
        );
        let count = match faults.is_empty() && self.request.shows_count() {
            true => self.parser.count().map_err(|fault| faults.push(fault)).ok(),
            false => None,
        };
        let sums = faults.is_empty().then(|| parse_sums::write(&self.parser, &self.request));
        let sums =
            sums.and_then(|sums| sums.map_err(|fault| faults.push(fault)).ok()).unwrap_or_default();
        let is_limit = faults.iter().all(|fault| fault.severity == Severity::Limit);
        let number = count
            .as_ref()
            .map_or_else(|| if is_limit { "incomplete" } else { "error" }.into(), Count::to_string);
        if !self.request.count || self.request.format == Format::Json {
            sink.write(&self.style(&sentence).heading(&number))?;
        }
        let mut shown = 0;
        while has_parse && shown < self.request.most_trees() {
            let next =
                by_kernel.take().map_or_else(|| self.parser.next_tree(), |best| Ok(Some(best)));
            self.pass_on_output(sink)?;
            let Some(tree) = next.map_err(|fault| faults.push(fault)).ok().flatten() else { break };
            let text = self.tree(&sentence, &tree, shown);
            let Ok(text) = text.map_err(|fault| faults.push(fault)) else { break };
            sink.write(&text)?;
            shown += 1;
        }
        if self.request.count && self.request.format != Format::Json {
            sink.write(&format!("{number}\n"))?;
        } else {
            sink.write(&self.style(&sentence).ending(
                shown,
                || self.summary(&number, shown),
                &sums,
            ))?;
        }
        if !faults.is_empty() {
            let placed = |fault: Diagnostic| {
                if self.is_alone || sentence.text.is_empty() {
                    fault
                } else {
                    fault.label(sentence.place(), "in this sentence")
                }
            };
            return faults.into_iter().try_fold(Status::Done, |status, fault| {
                Ok(status.max(sink.report(&placed(fault))?))
            });
        }
        if let Some(remark) = self.remark(&sentence, has_parse, shown) {
            sink.report(&remark)?;
        }
        if !has_parse && !self.request.count {
            let reason = Some(self.reason(&sentence)).filter(|reason| !reason.is_empty());
            reason.map_or(Ok(()), |reason| sink.say(&reason))?;
        }
        Ok(if has_parse && (shown > 0 || self.request.count) {
            Status::Done
        } else {
            Status::Rejected
        })
    }

    /// Why a sentence has no parse. In a stream there is time only to name an unknown word.
    fn reason(&mut self, sentence: &Sentence) -> String {
        if self.is_alone {
            let explanation = why::explain(&mut self.parser, sentence, Detail::Short);
            return crate::why::text(&explanation, outcome::colour(&io::stderr()));
        }
        why::unknown_word(&self.parser).map_or_else(String::new, |word| {
            let message = format!("{}:{}: `{word}` is unknown", sentence.file, sentence.line);
            outcome::drawn(&Diagnostic::new(Severity::Note, message))
        })
    }

    /// What goals write is no result, so it goes to standard error.
    fn pass_on_output(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        let output = self.parser.take_output();
        if output.is_empty() { Ok(()) } else { sink.say(&output) }
    }

    /// The tree that is `index`th for its sentence, with what it declares.
    pub fn tree(&self, sentence: &Sentence, tree: &Tree, index: u64) -> Result<String, Diagnostic> {
        let (style, grammar) = (self.style(sentence), &**self.parser.grammar());
        if !self.has_links {
            Answerer::check_format(style.format, grammar)?;
        }
        let declared = Declared::of(&style, self.has_links.then_some(grammar), tree)?;
        Ok(style.tree(tree, declared, index))
    }

    pub fn style<'a>(&'a self, sentence: &'a Sentence) -> Style<'a> {
        let (format, operators) = (self.request.format, &self.parser.grammar().dialect.operators);
        Style { format, width: self.width, is_alone: self.is_alone, sentence, operators }
    }

    fn summary(&self, number: &str, shown: u64) -> String {
        let noun = if self.request.expand { "reading" } else { "parse" };
        let counted = match number {
            _ if self.kernel.is_some() && shown > 0 => {
                return "the best parse; --count tells how many there are".into();
            }
            "0" => return format!("no {noun}"),
            "1" => return format!("1 {noun}"),
            "error" | "incomplete" => return number.into(),
            "infinite" => format!("an infinite number of {noun}s"),
            _ => format!("{number} {noun}s"),
        };
        match shown {
            _ if shown.to_string() == number || shown == 0 => counted,
            1 => format!("{counted}; this is the first"),
            _ => format!("{counted}; these are the first {shown}"),
        }
    }

    fn remark(&self, sentence: &Sentence, has_parse: bool, shown: u64) -> Option<Diagnostic> {
        if has_parse && shown == 0 && !self.request.count {
            return Some(
                Diagnostic::warning("every parse was dropped by a &{ } goal that has no solution")
                    .label(sentence.place(), "in this sentence"),
            );
        }
        self.parser.cycle()
    }
}

/// A weight from its logarithm, with six digits, however small it is.
pub fn weight(log_weight: f64) -> String {
    if !log_weight.is_finite() {
        return "0".into();
    }
    let decimal = log_weight / std::f64::consts::LN_10;
    let exponent = (decimal + 1e-7).floor();
    let trimmed = |text: String| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    if (-5.0..5.0).contains(&exponent) {
        trimmed(format!("{:.*}", (5.0 - exponent) as usize, log_weight.exp()))
    } else {
        format!("{}e{exponent}", trimmed(format!("{:.5}", 10f64.powf(decimal - exponent))))
    }
}
