//! `kakari train pcfg`: a probabilistic grammar, from the rules of a treebank.

use clap::{Args, ValueEnum, value_parser};
use kakari::train::{Pcfg, PcfgOptions, RootLabel};

use super::files::Files;
use crate::output::outcome::{self, Outcome, Status};
use crate::output::progress::ProgressBar;
use crate::treebank::Notation;

#[derive(ValueEnum, Clone, Copy)]
#[value(rename_all = "UPPER")]
enum TopLabel {
    Root,
    Top,
    S1,
    VRoot,
}

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// Only the treebank's own categories, rules and words, with no smoothing
    #[arg(long)]
    plain: bool,
    /// How many levels of the tree a category names [default: 2, or 1 with --plain]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=4))]
    vertical: Option<u8>,
    /// How many sisters a daughter depends on [default: 1, or all with --plain]
    #[arg(long, value_name = "N")]
    horizontal: Option<usize>,
    /// The label of each tree's root; evalb wants TOP [default: the treebank's, or else ROOT]
    #[arg(long, value_name = "LABEL", ignore_case = true)]
    root: Option<TopLabel>,
    #[command(flatten)]
    notation: Notation,
}

pub fn run(Arguments { files, plain, vertical, horizontal, root, notation }: Arguments) -> Outcome {
    files.check()?;
    let mut options = if plain { PcfgOptions::PLAIN } else { PcfgOptions::default() };
    options.vertical = vertical.map_or(options.vertical, usize::from);
    options.horizontal = horizontal.or(options.horizontal);
    options.root = root.map(|root| match root {
        TopLabel::Root => RootLabel::Root,
        TopLabel::Top => RootLabel::Top,
        TopLabel::S1 => RootLabel::S1,
        TopLabel::VRoot => RootLabel::VRoot,
    });

    let bar = ProgressBar::new("counting rules", 1);
    let treebank = notation.open(&files.corpus, files.decoding)?;
    let grammar = Pcfg::train(&treebank, options, &mut |progress| bar.show(progress))?;
    files.write(&grammar.file_text())?;
    drop(bar);

    outcome::say(&format!(
        "trees: {}, rules: {}, words: {}\n",
        treebank.tree_count(),
        grammar.rule_count(),
        grammar.word_count(),
    ));
    Ok(Status::Done)
}
