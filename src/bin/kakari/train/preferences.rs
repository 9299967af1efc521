//! `kakari train preferences`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, value_parser};

use super::Files;
use crate::grammar::{GrammarOptions, LimitOptions};
use crate::options::Input;
use crate::outcome;
use crate::outcome::{Failure, Outcome, Status};
use crate::progress::Progress;
use kakari::corpus::{Sentence, SentenceReader};
use kakari::learn::model_file;
use kakari::learn::preferences::{KIND, Trainer};
use kakari::text::{Diagnostic, Lines, Severity};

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

pub fn run(
    Arguments { files, grammar, lexicon, start, input, rounds, limits }: Arguments,
) -> Outcome {
    files.check()?;
    let decoding = files.decoding;
    let options = GrammarOptions { lexicon, start, decoding, limits, ..Default::default() };
    let grammar = Arc::into_inner(options.load(&grammar)?).expect("a new grammar is not shared");
    let output = files.output.canonicalize().ok();
    let is_output =
        |name: &str| output.is_some() && PathBuf::from(name).canonicalize().ok() == output;
    if grammar.sources.iter().any(|source| is_output(&source.name))
        && model_file::kind_of(&files.output).is_none_or(|kind| kind != KIND.name)
    {
        let error = Diagnostic::error("the preferences would overwrite a file of the grammar");
        return Err(error.hint("give -o another file").into());
    }
    let mut reader = SentenceReader::new(
        Lines::open(&kakari::text::Disk, &files.corpus, decoding.encoding)?,
        input.into(),
    );
    let mut corpus: Vec<Sentence> = reader.by_ref().collect::<Result<_, _>>()?;
    outcome::report(&reader.take_warnings());
    corpus.retain(|sentence| !sentence.text.trim().is_empty() || !sentence.tokens.is_empty());
    if corpus.is_empty() {
        let error = Diagnostic::error(format!("{} has no sentences", files.corpus.display()));
        return Err(error.hint("give one sentence a line").into());
    }

    let (mut trainer, mut status) = (Trainer::new(grammar, options.settings()), Status::Done);
    for number in 1..=rounds {
        let progress = Progress::new(&format!("round {number}"), Some(corpus.len()));
        let round = trainer.round(&corpus, || progress.advance(1))?;
        drop(progress);
        if number == 1 {
            status = report_unused(&mut corpus, round.unused)?;
        }
        if round.has_converged {
            break;
        }
    }
    let (text, count) = trainer.write();
    model_file::write(&files.output, KIND, &text)?;
    if count == 0 {
        let warning = Diagnostic::warning("no sentence uses a disjunction, so nothing was learned");
        outcome::report(&[
            warning.hint("`kakari train em` learns the weights of rules and entries")
        ]);
    }
    Ok(status)
}

/// Takes out the sentences that were of no use and tells of them. Fails if that leaves none, or if
/// the grammar is at fault.
fn report_unused(
    corpus: &mut Vec<Sentence>,
    unused: Vec<(usize, Option<Diagnostic>)>,
) -> Result<Status, Failure> {
    let (mut status, mut unparsed) = (Status::Done, Vec::new());
    let indexes: Vec<usize> = unused.iter().map(|&(index, _)| index).collect();
    for (index, fault) in unused {
        match fault.map(|fault| fault.label(corpus[index].place(), "in this sentence")) {
            Some(limit) if limit.severity == Severity::Limit => status = outcome::report(&[limit]),
            Some(error) => return Err(error.into()),
            None => unparsed.push(index),
        }
    }
    if let Some(&first) = unparsed.first() {
        let (count, total) = (unparsed.len(), corpus.len());
        let message = format!("left out for want of a parse: {count} of {total} sentences");
        let remark =
            if count == total { Diagnostic::error(message) } else { Diagnostic::warning(message) };
        let remark =
            remark.label(corpus[first].place(), "the first").hint("`kakari why` tells the reason");
        if remark.is_fatal() {
            return Err(remark.into());
        }
        outcome::report(&[remark]);
    }
    let mut positions = 0..;
    corpus.retain(|_| positions.next().is_some_and(|at| indexes.binary_search(&at).is_err()));
    if corpus.is_empty() {
        return Err(Diagnostic::limit("no sentence was parsed within the limits").into());
    }
    Ok(status)
}
