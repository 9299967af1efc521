//! `kakari parse` with a tag-sequence model, which gives one tree and no forest.

use std::io;
use std::path::Path;

use kakari::input::{InputFormat, Lines, Reader, Sentence, normalise};
use kakari::train::{ModelKind, TagsModel, TagsParser};
use kakari::{Diagnostic, Disk, Error, Tree, draw};
use serde_json::Value;

use super::request::Request;
use crate::options::{Decoding, Format, Input, Sentences};
use crate::output::outcome::{self, Outcome, Status};
use crate::output::sink::{Sink, Terminal};
use crate::parallel::batch;

/// Whether a file holds a tag-sequence model.
pub fn is_model(path: &Path) -> bool {
    ModelKind::of_file(&Disk, path) == Some(ModelKind::Tags)
}

pub fn run(
    model: &Path,
    Sentences { sentence, input }: Sentences,
    decoding: Decoding,
    request: Request,
    jobs: usize,
) -> Outcome {
    check(&request)?;
    let answerer = Answerer {
        parser: TagsParser::new(TagsModel::load(&Disk, model)?),
        format: request.format,
        width: outcome::width(),
        is_alone: sentence.is_some(),
    };

    let lines = match sentence {
        Some(sentence) => Lines::of_text("sentence", &normalise(&sentence)),
        None => decoding.stdin(),
    };
    let reader = match input {
        Input::Text => Reader::detecting(lines, InputFormat::Words),
        _ => Reader::new(lines, input.into()),
    };
    let mut terminal = Terminal::default();
    let status = batch::answer_all(reader, jobs, &mut terminal, move || {
        let answerer = answerer.clone();
        Box::new(move |input, sink| answerer.answer(input, sink))
    })?;
    terminal.flush()?;
    Ok(status)
}

/// Refuses a request for what a tags model cannot give.
fn check(request: &Request) -> Result<(), Diagnostic> {
    if request.count || request.expand || request.wants_sums() || request.most_trees() > 1 {
        let error =
            Diagnostic::error("a tags model gives one tree, and cannot count or rank others");
        return Err(error.hint("`kakari train pcfg` makes a grammar that can"));
    }
    if !matches!(request.format, Format::Tree | Format::Brackets | Format::Json) {
        let error = Diagnostic::error("a tags model cannot write this format");
        return Err(error.hint("try tree, brackets or json"));
    }
    Ok(())
}

/// A parser, with how it answers. A clone is for another thread.
#[derive(Clone)]
struct Answerer {
    parser: TagsParser,
    format: Format,
    width: usize,
    /// Whether the sentence was on the command line, rather than one of a stream.
    is_alone: bool,
}

impl Answerer {
    /// A sentence that cannot be read or parsed is still answered, so that the output keeps in
    /// step.
    fn answer(&self, input: Result<Sentence, Error>, sink: &mut dyn Sink) -> io::Result<Status> {
        let (sentence, mut remarks) = match input {
            Ok(sentence) => (sentence, Vec::new()),
            Err(error) => (Sentence::default(), error.into_diagnostics()),
        };
        let tree = match self.parser.parse(&sentence) {
            Ok(tree) => {
                remarks.extend(self.parser.unknown_tag(&sentence));
                tree
            }
            Err(error) => {
                remarks.extend(error.into_diagnostics());
                None
            }
        };

        if self.format == Format::Tree && !self.is_alone {
            sink.write(&format!("{}\n\n", sentence.text()))?;
        }
        sink.write(&self.text(&sentence, tree.as_ref()))?;
        let status = if tree.is_some() { Status::Done } else { Status::Rejected };
        Ok(status.max(sink.report_all(&remarks)?))
    }

    fn text(&self, sentence: &Sentence, tree: Option<&Tree>) -> String {
        match (self.format, tree) {
            (Format::Json, _) => sentence_json(sentence, tree) + "\n",
            (Format::Brackets, Some(tree)) => format!("{tree}\n"),
            (Format::Brackets, None) => "()\n".into(),
            (_, Some(tree)) => draw::diagram(tree, self.width) + "\n",
            (_, None) => "no parse\n\n".into(),
        }
    }
}

fn sentence_json(sentence: &Sentence, tree: Option<&Tree>) -> String {
    let text = Value::from(sentence.text());
    let count = usize::from(tree.is_some());
    let parse = tree.map(tree_json).unwrap_or_default();
    format!(r#"{{"sentence": {text}, "count": "{count}", "parses": [{parse}]}}"#)
}

fn tree_json(tree: &Tree) -> String {
    let nodes = draw::json(tree);
    let category = tree.root().label();
    // Adding 0 turns a negative zero into a plain one.
    let log_weight = tree.log_weight() + 0.0;
    format!(r#"{{"tree": {nodes}, "category": "{category}", "log_weight": {log_weight:?}}}"#)
}
