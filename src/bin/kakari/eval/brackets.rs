//! `kakari eval` against bracketed trees: of a grammar, a tag-sequence model or a file of parses.

use std::io::{self, Write};

use clap::{Args, ValueEnum};

use super::{Arguments, parses as eval_parses};
use crate::outcome::Outcome;
use crate::parse;
use crate::parse::tags as parse_tags;
use crate::treebank::Notation;
use kakari::corpus::treebank::Tree;
use kakari::learn::bracket_scores::{Convention, Tally};
use kakari::text::Diagnostic;

/// evalb reports sentences of up to this many words on their own.
const SHORT_WORDS: usize = 40;

#[derive(ValueEnum, Clone, Copy)]
enum Counted {
    /// As evalb's COLLINS.prm has it: no root bracket, punctuation or function tags
    Evalb,
    /// Each span of two or more words once, with no label and with punctuation
    Spans,
}

#[derive(Args)]
#[command(next_help_heading = "Bracket scores")]
pub struct Options {
    /// Leave out the sentences of more words than this
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Which brackets count [default: evalb, or spans for a tags model]
    #[arg(long)]
    convention: Option<Counted>,
    /// Prune a treebank grammar's table, as `parse --beam` does
    #[arg(long, value_name = "WIDTH", value_parser = parse::beam)]
    pub beam: Option<f32>,
    /// The number of threads, or 0 for one on each core; the scores are the same for any
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub jobs: usize,
    #[command(flatten)]
    pub notation: Notation,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if !arguments.gold.is_file() {
        // Telling its format has used up the first lines.
        let message = format!("{} is not a plain file", arguments.gold.display());
        return Err(Diagnostic::error(message).hint("save the gold trees in a file first").into());
    }
    let options = &arguments.brackets;
    let gold = options.notation.open(&arguments.gold, arguments.options.decoding)?;
    let is_wanted = |&index: &usize| {
        (1..=options.max_words.unwrap_or(usize::MAX)).contains(&gold.trees[index].leaves.len())
    };
    let wanted: Vec<usize> = (0..gold.trees.len()).filter(is_wanted).collect();
    let (proposed, status) = eval_parses::proposed(arguments, &gold, &wanted)?;
    let convention = match options.convention {
        Some(Counted::Spans) => Convention::Spans,
        None if parse_tags::is_model(&arguments.grammar) => Convention::Spans,
        Some(Counted::Evalb) | None => Convention::Evalb,
    };

    let (mut all, mut short) = (Tally::default(), Tally::default());
    for (gold, proposed) in wanted.iter().map(|&index| &gold.trees[index]).zip(&proposed) {
        let tally = convention.score(gold, proposed);
        all += tally;
        if gold.leaves.len() <= SHORT_WORDS {
            short += tally;
        }
    }
    let has_labels = |tree: &Tree| tree.phrases.iter().any(|phrase| phrase.label.is_some());
    let labelled = convention == Convention::Evalb && gold.trees.iter().any(has_labels);
    let mut out = io::stdout().lock();
    if all != short {
        writeln!(out, "{:28}{:>10}{:>12}", "", "all", format!("<= {SHORT_WORDS} words"))?;
    }
    for ((name, of_all), (_, of_short)) in rows(all, all, labelled).zip(rows(short, all, labelled))
    {
        let of_short = if all == short { String::new() } else { format!("{of_short:>12}") };
        writeln!(out, "{name:28}{of_all:>10}{of_short}")?;
    }
    Ok(status)
}

/// Names and values. `all` decides which rows there are, so that the columns agree.
fn rows(tally: Tally, all: Tally, labelled: bool) -> impl Iterator<Item = (String, String)> {
    let ratio = |part: usize, whole: usize| match whole {
        0 => "-".to_owned(),
        _ => format!("{:.2}", part as f64 / whole as f64),
    };
    let percent = |part: usize, whole| ratio(100 * part, whole);
    let mut rows = vec![
        ("sentences".into(), tally.sentences.to_string()),
        ("parsed".into(), tally.parsed.to_string()),
        ("coverage".into(), percent(tally.parsed, tally.sentences)),
        ("gold brackets".into(), tally.gold.to_string()),
        ("proposed brackets".into(), tally.proposed.to_string()),
    ];
    let kinds = [("labelled", tally.labelled_right), ("unlabelled", tally.unlabelled_right)];
    for (kind, right) in kinds.into_iter().skip(usize::from(!labelled)) {
        let brackets = tally.gold + tally.proposed;
        rows.push((format!("{kind} matches"), right.to_string()));
        rows.push((format!("{kind} precision"), percent(right, tally.proposed)));
        rows.push((format!("{kind} recall"), percent(right, tally.gold)));
        rows.push((format!("{kind} F1"), percent(2 * right, brackets)));
        if all.parsed < all.sentences {
            let score = percent(2 * right, brackets + tally.unparsed_gold);
            rows.push(("  with unparsed sentences".into(), score));
        }
    }
    let exact = if labelled { tally.labelled_exact } else { tally.unlabelled_exact };
    rows.push(("exact match".into(), percent(exact, tally.parsed)));
    rows.push(("crossing brackets, mean".into(), ratio(tally.crossing, tally.parsed)));
    rows.push(("no crossing".into(), percent(tally.without_crossing, tally.parsed)));
    if labelled && all.tags > 0 {
        rows.push(("tagging accuracy".into(), percent(tally.tags_right, tally.tags)));
    }
    rows.into_iter()
}
