//! `kakari train dependency`: a dependency model, from a treebank in CoNLL-U or KNP format.

use clap::{Args, value_parser};
use kakari::input::{InputFormat, Reader};
use kakari::train::{DependencyOptions, DependencyTreebank};
use kakari::{Diagnostic, Disk};

use super::files::Files;
use crate::options::Input;
use crate::output::outcome::{self, Failure, Outcome, Status};
use crate::output::progress::ProgressBar;
use crate::treebank::files_in;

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
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..))]
    rounds: u16,
    /// Chooses the first weights and the order of the sentences
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub fn run(Arguments { files, input, rounds, seed }: Arguments) -> Outcome {
    files.check()?;
    let treebank = read_treebank(&files, input.map(InputFormat::from))?;
    outcome::say(&format!(
        "{} sentences, {} {}; {} non-projective\n",
        treebank.sentence_count(),
        treebank.unit_count(),
        if treebank.has_bunsetsu() { "bunsetsu" } else { "words" },
        treebank.non_projective_count(),
    ));

    let mut options = DependencyOptions::default();
    options.rounds = rounds.into();
    options.seed = seed;
    let bar = ProgressBar::new("training", treebank.sentence_count());
    let model = treebank.train(options, &mut |progress| bar.show(progress))?;
    drop(bar);

    files.write(&model.file_text())?;
    outcome::say(&format!("wrote {}\n", files.output.display()));
    Ok(Status::Done)
}

/// Reads the whole corpus. It fails if any sentence is faulty, or if there is none.
fn read_treebank(
    files: &Files,
    format: Option<InputFormat>,
) -> Result<DependencyTreebank, Failure> {
    let mut treebank = DependencyTreebank::default();
    let mut rejects = Rejects::default();
    for path in files_in(&files.corpus)? {
        let mut reader = Reader::open(&Disk, &path, format, files.decoding.encoding())?;
        for sentence in reader.by_ref() {
            let faults = match sentence {
                Ok(sentence) => Vec::from_iter(treebank.add(sentence).err()),
                Err(error) => error.into_diagnostics(),
            };
            for fault in faults {
                rejects.add(fault);
            }
        }
        outcome::report(&reader.take_warnings());
    }

    let Rejects { mut errors, faulty, left_out } = rejects;
    if left_out > 0 {
        outcome::say(&format!("sentences left out, since their heads form no tree: {left_out}\n"));
    }
    let sound = treebank.sentence_count();
    let summary = if sound == 0 {
        // The file is probably in another format, and one error shows that.
        errors.truncate(1);
        format!("{} has no dependency trees", files.corpus[0].display())
    } else if faulty > 0 {
        format!("no model was written: {faulty} of {} sentences are faulty", faulty + sound)
    } else {
        return Ok(treebank);
    };
    errors.push(Diagnostic::error(summary));
    Err(errors.into())
}

/// The sentences that could not be added to the treebank.
#[derive(Default)]
struct Rejects {
    /// The first few errors, which are shown at the end.
    errors: Vec<Diagnostic>,
    /// The number of sentences that had an error.
    faulty: usize,
    /// The number that had only a warning. The first few of those are shown at once.
    left_out: usize,
}

impl Rejects {
    fn add(&mut self, fault: Diagnostic) {
        if fault.is_fatal() {
            self.faulty += 1;
            if self.faulty <= MAX_ERRORS_SHOWN {
                self.errors.push(fault);
            }
        } else {
            self.left_out += 1;
            if self.left_out <= MAX_WARNINGS_SHOWN {
                outcome::report(&[fault]);
            }
        }
    }
}
