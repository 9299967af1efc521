//! `kakari why`.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use kakari::draw::DiagnosticWriter;
use kakari::input::Sentence;
use kakari::why::{Detail, Explanation, Finding, FindingKind};
use kakari::{Error, Label, Parser};
use serde_json::{Map, Value, json};

use crate::grammar::GrammarOptions;
use crate::options::Sentences;
use crate::output::outcome::{self, Outcome, Status};
use crate::output::sink::{Sink, Terminal};
use crate::output::wording::worded;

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

pub fn run(Arguments { grammar, sentences, format, stats, options }: Arguments) -> Outcome {
    let started = Instant::now();
    let grammar = options.load_grammar_for_good(&grammar)?;
    let mut explainer = Explainer {
        parser: Parser::with_options(&grammar, &options.parse_options())?,
        format,
        is_alone: sentences.sentence.is_some(),
        parsing: Duration::ZERO,
        explaining: Duration::ZERO,
    };
    let loading = started.elapsed();

    let inputs: Box<dyn Iterator<Item = Result<Sentence, Error>>> =
        match sentences.on_command_line() {
            Some(inputs) => Box::new(inputs.into_iter()),
            None => Box::new(sentences.on_stdin(options.decoding)),
        };
    let mut terminal = Terminal::default();
    let mut status = Status::Done;
    for input in inputs {
        status = status.max(explainer.answer(input, &mut terminal)?);
        terminal.flush()?;
    }

    if stats {
        outcome::say(&format!(
            "load {:.4} s, parse {:.5} s, explain {:.5} s\n",
            loading.as_secs_f64(),
            explainer.parsing.as_secs_f64(),
            explainer.explaining.as_secs_f64()
        ));
    }
    Ok(status)
}

/// An explanation as the command shows it.
pub fn text(explanation: &Explanation, colour: bool) -> String {
    let mut writer = if colour { DiagnosticWriter::coloured() } else { DiagnosticWriter::plain() };
    let draw = |finding: &Finding| writer.write(&worded(finding.note()));
    explanation.findings().iter().map(draw).collect()
}

struct Explainer {
    parser: Parser,
    format: Format,
    /// Whether the sentence was given on the command line, and so need not be repeated.
    is_alone: bool,
    parsing: Duration,
    explaining: Duration,
}

impl Explainer {
    fn explain(&mut self, sentence: &Sentence) -> Result<Explanation, Error> {
        let started = Instant::now();
        self.parser.parse_sentence(sentence)?;
        let parsed = Instant::now();
        let explanation = self.parser.explain(sentence, Detail::Full);
        self.parsing += parsed - started;
        self.explaining += parsed.elapsed();
        Ok(explanation)
    }

    /// A sentence that cannot be read or parsed still gets its line of JSON.
    fn answer(
        &mut self,
        input: Result<Sentence, Error>,
        sink: &mut dyn Sink,
    ) -> io::Result<Status> {
        let sentence_text = input.as_ref().map_or("", Sentence::text).to_owned();
        let (explanation, faults) = match input.and_then(|sentence| self.explain(&sentence)) {
            Ok(explanation) => (explanation, Vec::new()),
            Err(error) => (Explanation::default(), error.into_diagnostics()),
        };
        sink.say(&self.parser.take_output())?;

        let is_dropped =
            explanation.findings().iter().any(|each| each.kind() == FindingKind::Dropped);
        let status = match faults.iter().map(Status::of).max() {
            Some(status) => status,
            None if is_dropped || self.parser.parses().is_empty() => Status::Rejected,
            None => Status::Done,
        };

        let output = match self.format {
            Format::Json => self.json_line(&sentence_text, status, &explanation),
            Format::Text => {
                let notes = text(&explanation, outcome::colour(&io::stdout()));
                if self.is_alone { notes } else { format!("{sentence_text}\n\n{notes}\n") }
            }
        };
        sink.write(&output)?;
        sink.report_all(&faults)?;
        Ok(status)
    }

    fn json_line(&mut self, sentence: &str, status: Status, explanation: &Explanation) -> String {
        let count = match status {
            Status::Limit => "incomplete".into(),
            Status::Fault => "error".into(),
            Status::Done | Status::Rejected => self.parser.parses().total().to_string(),
        };
        let findings: Value = explanation.findings().iter().map(finding_json).collect();
        format!("{}\n", json!({"sentence": sentence, "count": count, "findings": findings}))
    }
}

fn finding_json(finding: &Finding) -> Value {
    let note = worded(finding.note());
    let facts: Map<String, Value> =
        serde_json::from_str(&finding.facts_json()).expect("the facts are a JSON object");

    let mut object = json!({"kind": finding.kind().to_string(), "message": note.message});
    for (name, value) in facts {
        object[name] = value;
    }
    object["labels"] = note.labels.iter().map(label_json).collect();
    object["hint"] = note.hint.into();
    object
}

fn label_json(Label { place, message, .. }: &Label) -> Value {
    json!({"place": place.to_string(), "text": place.source.text[place.clamped()], "message": message})
}
