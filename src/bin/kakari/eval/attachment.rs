//! `kakari eval` against dependency trees: of a model, a grammar or a file of finished parses.

use std::io::{self, Write};

use kakari::depend::DependencyParser;
use kakari::input::{InputFormat, Reader, Sentence};
use kakari::score::{AttachmentScorer, AttachmentScores};
use kakari::train::ModelKind;
use kakari::{Diagnostic, Disk, Parser};

use super::arguments::Arguments;
use crate::depend;
use crate::output::outcome::{self, Failure, Outcome, Status};
use crate::output::progress::ProgressBar;

/// Whether the sentences of a file come in a format that has room for their heads.
pub fn can_hold_heads(reader: &Reader) -> bool {
    matches!(reader.format(), InputFormat::Conllu | InputFormat::Knp | InputFormat::Mecab)
}

/// What is being scored.
enum Subject {
    /// A file of finished parses.
    Finished(Box<Reader>),
    /// A trained model, or a grammar of penalties.
    Parsed(Box<DependencyParser>),
    /// A grammar whose rules declare links.
    Declared(Box<Parser>),
}

impl Subject {
    fn load(Arguments { grammar: path, options, .. }: &Arguments) -> Result<Subject, Failure> {
        let is_grammar = path.extension().is_some_and(|end| end == "dcg" || end == "pl");
        if path.is_file() && !is_grammar {
            let parses = Reader::open(&Disk, path, None, options.decoding.encoding())?;
            if can_hold_heads(&parses) {
                return Ok(Subject::Finished(Box::new(parses)));
            }
        }
        if ModelKind::of_file(&Disk, path).is_some() {
            return Ok(Subject::Parsed(Box::new(depend::load_parser(path, options)?)));
        }

        let grammar = options.load_grammar(path)?;
        let options = options.parse_options();
        Ok(if grammar.declares_dependencies() {
            Subject::Declared(Box::new(Parser::with_options(&grammar, &options)?))
        } else {
            Subject::Parsed(Box::new(DependencyParser::from_grammar(&grammar, &options)?))
        })
    }

    /// Scores one sentence, and passes on what the grammar's goals write.
    fn score(&mut self, gold: &Sentence, scorer: &mut AttachmentScorer) -> Vec<Diagnostic> {
        match self {
            Subject::Finished(parses) => scorer.add_finished(gold, parses),
            Subject::Parsed(parser) => {
                let diagnostics = scorer.add_parsed(gold, parser);
                outcome::say(&parser.take_output());
                diagnostics
            }
            Subject::Declared(parser) => {
                let diagnostics = scorer.add_declared(gold, parser);
                outcome::say(&parser.take_output());
                diagnostics
            }
        }
    }
}

pub fn run(arguments: &Arguments, mut gold: Reader) -> Outcome {
    let mut subject = Subject::load(arguments)?;
    let mut scorer = AttachmentScorer::new(arguments.input.map(InputFormat::from));

    let mut status = Status::Done;
    let progress = ProgressBar::counter("sentences scored");
    for sentence in gold.by_ref() {
        progress.advance();
        let diagnostics = match sentence {
            Ok(sentence) => subject.score(&sentence, &mut scorer),
            Err(error) => error.into_diagnostics(),
        };
        if !diagnostics.is_empty() {
            status = status.max(progress.suspend(|| outcome::report(&diagnostics)));
        }
    }
    drop(progress);
    outcome::report(&gold.take_warnings());

    if scorer.scores().coverage().total == 0 {
        return Err(Diagnostic::error("the gold file has no dependency trees").into());
    }
    print(scorer.scores())?;
    Ok(status)
}

fn print(scores: &AttachmentScores) -> io::Result<()> {
    let rows = [
        ("coverage", Some(scores.coverage())),
        ("unlabelled attachment", Some(scores.unlabelled())),
        ("labelled attachment", scores.labelled()),
        ("exact match", Some(scores.exact())),
        ("bunsetsu precision", scores.bunsetsu_precision()),
        ("bunsetsu recall", scores.bunsetsu_recall()),
    ];

    let mut out = io::stdout().lock();
    for (name, share) in rows {
        if let Some(share) = share {
            writeln!(out, "{name:<22}{:>7.2}%  {}/{}", share.percent(), share.right, share.total)?;
        }
    }
    if let Some(f1) = scores.bunsetsu_f1() {
        writeln!(out, "{:<22}{f1:>7.2}%", "bunsetsu F1")?;
    }
    Ok(())
}
