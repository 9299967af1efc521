//! `kakari why`.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::batch::{Sink, Terminal};
use super::grammar::GrammarOptions;
use super::options::Sentences;
use super::outcome::{Outcome, Status};
use super::{batch, outcome};
use kakari::chart::Parser;
use kakari::corpus::{Sentence, SentenceReader};
use kakari::explain::why;
use kakari::explain::why::{Detail, Explanation, Finding};
use kakari::render::diagnostic;
use kakari::text::{Diagnostic, Label};

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    #[command(flatten)]
    sentences: Sentences,
    /// How explanations are written
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Report the time taken to load, to parse and to explain, on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    options: GrammarOptions,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq, Eq)]
enum Format {
    /// Notes with their source lines
    #[default]
    Text,
    /// One object a sentence
    Json,
}

/// An explanation as it is shown.
pub fn text(explanation: &Explanation, colour: bool) -> String {
    explanation
        .findings
        .iter()
        .map(|finding| diagnostic::draw(&crate::wording::worded(&finding.note), colour))
        .collect()
}

fn finding_json(Finding { kind, note, facts }: &Finding) -> Value {
    let label = |Label { place, message, .. }: &Label| json!({"place": place.to_string(), "text": place.source.text[place.clamped()], "message": message});
    let mut object = json!({"kind": kind, "message": note.message});
    facts.iter().for_each(|(name, value)| object[name] = value.clone());
    object["labels"] = note.labels.iter().map(label).collect();
    object["hint"] = crate::wording::worded(note).hint.into();
    object
}

struct Explainer {
    parser: Parser,
    format: Format,
    is_alone: bool,
    parsing: Duration,
    explaining: Duration,
}

impl Explainer {
    fn explain(&mut self, sentence: &Sentence) -> Result<Explanation, Vec<Diagnostic>> {
        let started = Instant::now();
        let lattice = sentence.lattice(self.parser.grammar())?;
        self.parser.parse(lattice).map_err(|fault| vec![fault])?;
        let parsed = Instant::now();
        let explanation = why::explain(&mut self.parser, sentence, Detail::Full);
        self.parsing += parsed - started;
        self.explaining += parsed.elapsed();
        Ok(explanation)
    }

    /// A sentence that cannot be read or parsed still gets its line of JSON.
    fn answer(&mut self, input: batch::Input, sink: &mut dyn Sink) -> io::Result<Status> {
        let (sentence, result) = match input {
            Ok(sentence) => {
                let result = self.explain(&sentence);
                (sentence, result)
            }
            Err(fault) => (Sentence::default(), Err(vec![fault])),
        };
        sink.say(&self.parser.take_output())?;
        let (explanation, faults) = result
            .map_or_else(|faults| (Explanation::default(), faults), |found| (found, Vec::new()));
        let is_dropped = explanation.findings.iter().any(|finding| finding.kind == "dropped");
        let status =
            faults.iter().map(Status::of).max().unwrap_or(match self.parser.forest().root() {
                Some(_) if !is_dropped => Status::Done,
                _ => Status::Rejected,
            });
        if self.format == Format::Json {
            let count = match status {
                Status::Limit => "incomplete".into(),
                Status::Fault => "error".into(),
                _ => self.parser.forest().count().to_string(),
            };
            let findings: Vec<Value> = explanation.findings.iter().map(finding_json).collect();
            sink.write(&format!(
                "{}\n",
                json!({"sentence": sentence.text, "count": count, "findings": findings})
            ))?;
        } else {
            let notes = text(&explanation, outcome::colour(&io::stdout()));
            sink.write(&if self.is_alone {
                notes
            } else {
                format!("{}\n\n{notes}\n", sentence.text)
            })?;
        }
        faults.iter().try_for_each(|fault| sink.report(fault).map(drop))?;
        Ok(status)
    }
}

pub fn run(Arguments { grammar, sentences, format, stats, options }: Arguments) -> Outcome {
    let started = Instant::now();
    let parser = Parser::new(&options.load_for_good(&grammar)?, options.settings())?;
    let (loading, is_alone) = (started.elapsed(), sentences.sentence.is_some());
    let mut explainer =
        Explainer { parser, format, is_alone, parsing: Duration::ZERO, explaining: Duration::ZERO };
    let inputs: Box<dyn Iterator<Item = batch::Input>> = match sentences.given() {
        Some(inputs) => Box::new(inputs.into_iter()),
        None => Box::new(SentenceReader::new(options.decoding.stdin(), sentences.input.into())),
    };
    let (mut terminal, mut status) = (Terminal::default(), Status::Done);
    for input in inputs {
        status = status.max(explainer.answer(input, &mut terminal)?);
        terminal.flush()?;
    }
    if stats {
        let [load, parse, explain] =
            [loading, explainer.parsing, explainer.explaining].map(|time| time.as_secs_f64());
        outcome::say(&format!("load {load:.4} s, parse {parse:.5} s, explain {explain:.5} s\n"));
    }
    Ok(status)
}
