//! `kakari train preferences`: preferences among a grammar's disjuncts, from plain sentences.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use kakari::input::{Lines, Reader, Sentence};
use kakari::train::{ModelKind, PreferenceRound, PreferenceTrainer};
use kakari::{Diagnostic, Disk, Error, Grammar};

use super::files::Files;
use crate::grammar::{GrammarOptions, LimitOptions, report_loading};
use crate::options::Input;
use crate::output::outcome::{self, Failure, Outcome, Status};
use crate::output::progress::ProgressBar;
use crate::treebank::files_in;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// The grammar whose disjuncts get preferences
    #[arg(long, value_name = "FILE")]
    grammar: PathBuf,
    /// Add a lexicon to the grammar; may be given more than once
    #[arg(long, value_name = "FILE")]
    lexicon: Vec<PathBuf>,
    /// Pack the entries of each word and category, and learn preferences among their readings
    #[arg(long)]
    pack: bool,
    /// Parse as this category instead of the grammar's start
    #[arg(long, value_name = "CATEGORY")]
    start: Option<String>,
    /// How sentences are written
    #[arg(long, value_name = "KIND", value_enum, default_value_t)]
    input: Input,
    /// The most passes over the corpus; training stops sooner when nothing changes
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    rounds: u32,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Outcome {
    let Arguments { files, grammar, lexicon, pack, start, input, rounds, limits } = arguments;
    files.check()?;
    let decoding = files.decoding;
    let options = GrammarOptions { lexicon, pack, start, decoding, limits, ..Default::default() };
    let grammar = load_grammar(&grammar, &options, &files)?;
    let corpus = read_corpus(&files, input)?;

    let mut trainer = PreferenceTrainer::new(grammar, &options.parse_options(), corpus)?;
    if trainer.sentence_count() == 0 {
        let error = Diagnostic::error(format!("{} has no sentences", files.corpus[0].display()));
        return Err(error.hint("give one sentence a line").into());
    }
    let status = train(&mut trainer, rounds)?;

    let preferences = trainer.preferences();
    files.write(&preferences.file_text)?;
    if preferences.disjunction_count == 0 {
        let warning = Diagnostic::warning("no sentence uses a disjunction, so nothing was learned")
            .hint("`kakari train em` learns the weights of rules and entries");
        outcome::report(&[warning]);
    }
    Ok(status)
}

/// Loads the grammar. The output may replace one of its files only if that holds preferences.
fn load_grammar(path: &Path, options: &GrammarOptions, files: &Files) -> Result<Grammar, Failure> {
    let loaded = options.load_options().load(path);
    let includes_output = loaded.files.iter().any(|file| files.is_output(file));
    let grammar = report_loading(loaded)?;

    if includes_output && ModelKind::of_file(&Disk, &files.output) != Some(ModelKind::Preferences) {
        let error = Diagnostic::error("the preferences would overwrite a file of the grammar");
        return Err(error.hint("give -o another file").into());
    }
    Ok(grammar)
}

fn read_corpus(files: &Files, input: Input) -> Result<Vec<Sentence>, Error> {
    let mut corpus = Vec::new();
    for path in files_in(&files.corpus)? {
        let lines = Lines::open(&Disk, &path, files.decoding.encoding())?;
        let mut reader = Reader::new(lines, input.into());
        for sentence in reader.by_ref() {
            corpus.push(sentence?);
        }
        outcome::report(&reader.take_warnings());
    }
    Ok(corpus)
}

fn train(trainer: &mut PreferenceTrainer, max_rounds: u32) -> Outcome {
    let mut status = Status::Done;
    for number in 1..=max_rounds {
        let bar = ProgressBar::new(&format!("round {number}"), trainer.sentence_count());
        let round = trainer.round(&mut |progress| bar.show(progress))?;
        drop(bar);

        status = status.max(report_left_out(&round)?);
        if trainer.sentence_count() == 0 {
            return Err(Diagnostic::limit("no sentence was parsed within the limits").into());
        }
        if round.has_converged {
            break;
        }
    }
    Ok(status)
}

/// Tells of the sentences that were of no use. It fails if none has a parse.
fn report_left_out(round: &PreferenceRound) -> Outcome {
    let status = outcome::report(&round.limits);
    outcome::report(round.cut_short.as_slice());
    if let Some(remark) = round.unparsed.clone() {
        let remark = remark.hint("`kakari why` tells the reason");
        if remark.is_fatal() {
            return Err(remark.into());
        }
        outcome::report(&[remark]);
    }
    Ok(status)
}
