//! `kakari train dependency`.

use clap::Args;

use super::Files;
use crate::options::Input;
use crate::outcome::{Outcome, Status, report, say};
use crate::progress::Progress;
use kakari::corpus::SentenceReader;
use kakari::learn::dependency;
use kakari::learn::dependency::{Settings, Treebank};
use kakari::text::Diagnostic;

/// Beyond so many, errors and warnings are only counted.
const MAX_ERRORS_SHOWN: usize = 20;
const MAX_WARNINGS_SHOWN: usize = 3;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// The corpus's format: conllu, knp, or mecab for CaboCha's [default: detected]
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    input: Option<Input>,
    /// Passes over the corpus
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Chooses the first weights and the order of the sentences
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

fn read(arguments: &Arguments) -> Result<Treebank, Vec<Diagnostic>> {
    let Files { corpus, decoding, .. } = &arguments.files;
    let format = arguments.input.map(Into::into);
    let mut reader =
        SentenceReader::open(corpus, format, decoding.encoding).map_err(|e| vec![e])?;
    let (mut treebank, mut faults) = (Treebank::default(), Vec::new());
    let (mut bad, mut left_out) = (0, 0);
    for sentence in reader.by_ref() {
        match sentence.and_then(|sentence| treebank.add(sentence)) {
            Ok(()) => {}
            Err(fault) if fault.is_fatal() => {
                bad += 1;
                faults.extend((bad <= MAX_ERRORS_SHOWN).then_some(fault));
            }
            Err(flaw) => {
                left_out += 1;
                report((left_out <= MAX_WARNINGS_SHOWN).then_some(flaw).as_slice());
            }
        }
    }
    report(&reader.take_warnings());
    if left_out > 0 {
        say(&format!("sentences left out, since their heads form no tree: {left_out}\n"));
    }
    let summary = match (bad, treebank.sentences()) {
        (0, 1..) => return Ok(treebank),
        (_, 0) => {
            faults.truncate(1);
            format!("{} has no dependency trees", corpus.display())
        }
        (_, good) => format!("no model was written: {bad} of {} sentences are faulty", bad + good),
    };
    faults.push(Diagnostic::error(summary));
    Err(faults)
}

pub fn run(arguments: Arguments) -> Outcome {
    arguments.files.check()?;
    let treebank = read(&arguments)?;
    say(&format!(
        "{} sentences, {} {}; {} non-projective\n",
        treebank.sentences(),
        treebank.units(),
        if treebank.has_bunsetsu() { "bunsetsu" } else { "words" },
        treebank.non_projective,
    ));
    let settings = Settings { rounds: arguments.rounds.into(), seed: arguments.seed };
    let progress = Progress::new("training", Some(treebank.sentences()));
    let model =
        dependency::train(&treebank, settings, &mut |done, total| progress.set(done, total));
    drop(progress);
    model.save(&arguments.files.output)?;
    say(&format!("wrote {}\n", arguments.files.output.display()));
    Ok(Status::Done)
}
