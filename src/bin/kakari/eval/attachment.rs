//! `kakari eval` on a dependency treebank.

use std::io::{self, Write};

use super::Arguments;
use crate::depend::parser::DependencyParser;
use crate::options::Input;
use crate::outcome::{Outcome, Status, report, say};
use crate::progress::Progress;
use kakari::corpus::{DependencyTree, Field, InputFormat, Sentence, SentenceReader, Token};
use kakari::dependency::declared::has_links;
use kakari::learn::attachment::{AttachmentScores, Share};
use kakari::learn::model_file;
use kakari::text::Diagnostic;

/// A sentence as the parser cut it, and its best tree.
pub type Parsed = Option<(Sentence, DependencyTree)>;

/// What a parser may see of a gold sentence: never its heads, and no more than `input` would show.
fn question(gold: &Sentence, input: Option<Input>) -> Sentence {
    let mut sentence = gold.without_gold();
    let keep = |fields: fn(&Token) -> &str| {
        gold.tokens
            .iter()
            .map(|token| Token::new(token.form()).with(Field::Tag, fields(token)))
            .collect()
    };
    match input {
        None | Some(Input::Knp | Input::Conllu) => return sentence,
        Some(Input::Mecab) => {}
        Some(Input::Tagged) => sentence.tokens = keep(Token::tag),
        Some(_) => sentence.tokens = keep(|_| ""),
    }
    sentence.bunsetsu = None;
    sentence
}

/// Scores what `parse` makes of each gold sentence, and prints the table. `cut` gives the bunsetsu
/// that the parser finds by itself, if it can.
pub fn score(
    mut gold: SentenceReader,
    input: Option<Input>,
    mut parse: impl FnMut(Sentence) -> Result<Parsed, Vec<Diagnostic>>,
    cut: impl Fn(Sentence) -> Option<Sentence>,
) -> Outcome {
    let (mut scores, mut status) = (AttachmentScores::default(), Status::Done);
    let progress = Progress::new("sentences scored", None);
    let mut complain = |faults: &[_]| {
        if !faults.is_empty() {
            status = status.max(progress.suspend(|| report(faults)));
        }
    };
    for sentence in gold.by_ref() {
        progress.advance(1);
        let Ok(sentence) = sentence.map_err(|fault| complain(&[fault])) else { continue };
        // Asked even if the gold is faulty, so that a file of parses stays in step.
        let parsed =
            parse(question(&sentence, input)).map_err(|faults| complain(&faults)).ok().flatten();
        let Ok(given) = sentence.gold_as_given().map_err(|fault| complain(&[fault])) else {
            continue;
        };
        complain(given.flaw.as_slice());
        scores.add(&sentence, &given.tree, parsed.as_ref().map(|(found, tree)| (found, tree)));
        if sentence.bunsetsu.is_some()
            && let Some(found) = cut(question(&sentence, Some(Input::Mecab)))
        {
            scores.add_bunsetsu(&sentence, &found);
        }
    }
    drop(progress);
    report(&gold.take_warnings());
    if scores.coverage.total == 0 {
        return Err(Diagnostic::error("the gold file has no dependency trees").into());
    }
    print(&scores)?;
    Ok(status)
}

fn print(scores: &AttachmentScores) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let has_bunsetsu = |share: Share| scores.bunsetsu_f1().map(|_| share);
    for (name, share) in [
        ("coverage", Some(scores.coverage)),
        ("unlabelled attachment", Some(scores.unlabelled)),
        ("labelled attachment", scores.labelled()),
        ("exact match", Some(scores.exact)),
        ("bunsetsu precision", has_bunsetsu(scores.bunsetsu_precision)),
        ("bunsetsu recall", has_bunsetsu(scores.bunsetsu_recall)),
    ] {
        if let Some(share @ Share { right, total }) = share {
            writeln!(out, "{name:<22}{:>7.2}%  {right}/{total}", share.percent())?;
        }
    }
    scores.bunsetsu_f1().map_or(Ok(()), |f1| writeln!(out, "{:<22}{f1:>7.2}%", "bunsetsu F1"))
}

/// Scores a file of finished parses, which has the gold's sentences in the gold's order.
fn compare(mut parses: SentenceReader, gold: SentenceReader) -> Outcome {
    let letters = |sentence: &Sentence| sentence.tokens.iter().map(Token::form).collect::<String>();
    let mut next = |asked: Sentence| match parses.next().transpose()? {
        Some(found) if letters(&found) == letters(&asked) => {
            Ok(found.gold_as_given().ok().map(|given| given.tree.clone()).map(|tree| (found, tree)))
        }
        Some(found) => Err(Diagnostic::error("the two files have different sentences")
            .label(found.place(), "parsed")
            .label(asked.place(), "gold")),
        None => Err(Diagnostic::error("the parses end early").label(asked.place(), "before this")),
    };
    score(gold, None, |asked| next(asked).map_err(|fault| vec![fault]), |_| None)
}

pub fn run(arguments: &Arguments, gold: SentenceReader) -> Outcome {
    let (path, encoding) = (&arguments.grammar, arguments.options.decoding.encoding);
    if path.is_file() && path.extension().is_none_or(|end| end != "dcg" && end != "pl") {
        let parses = SentenceReader::open(path, None, encoding)?;
        if matches!(parses.format(), InputFormat::Conllu | InputFormat::Knp | InputFormat::Mecab) {
            return compare(parses, gold);
        }
    }
    let parser = if model_file::kind_of(path).is_some() {
        DependencyParser::load(path, &arguments.options)?
    } else {
        let grammar = arguments.options.load(path)?;
        if has_links(&grammar) {
            return super::links::run(&grammar, arguments, gold);
        }
        DependencyParser::of_grammar(grammar, arguments.options.settings())?
    };
    let parse = |mut sentence: Sentence| {
        let mut output = String::new();
        let priced = parser.price(&mut sentence, &mut output);
        say(&output);
        let priced = priced?;
        report(priced.warning.as_slice());
        Ok(parser.best(&sentence, &priced).map(|tree| (sentence, tree)))
    };
    score(gold, arguments.input, parse, |sentence| parser.find_bunsetsu(sentence))
}
