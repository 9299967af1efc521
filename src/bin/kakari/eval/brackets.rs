//! `kakari eval` against bracketed trees: of a grammar, a tags model or a file of finished parses.

use std::io::{self, Write};
use std::slice;

use kakari::score::{BracketCounts, BracketScorer, Convention, GoldSentence};
use kakari::train::{ModelKind, TagsModel, TagsParser, Treebank};
use kakari::{Diagnostic, Disk, Error, Parser};

use super::arguments::{Arguments, Counted};
use super::bracket_table::Table;
use crate::grammar::report_loading;
use crate::output::outcome::{self, Failure, Outcome, Status};
use crate::output::progress::ProgressBar;
use crate::parallel::pool;
use crate::parallel::threads;
use crate::treebank::read_source;

/// One thread's function that parses a gold sentence and scores the result.
type Worker<'a> = Box<dyn FnMut(&GoldSentence) -> Result<BracketCounts, Error> + Send + 'a>;

/// The counts for each gold sentence, or the reason why its parser failed.
type Results = Vec<Result<BracketCounts, Error>>;

pub fn run(arguments: &Arguments) -> Outcome {
    if !arguments.gold.is_file() && !arguments.gold.is_dir() {
        // Telling its format has used up the first lines.
        let message = format!("{} is not a plain file", arguments.gold.display());
        return Err(Diagnostic::error(message).hint("save the gold trees in a file first").into());
    }
    let options = &arguments.brackets;
    let gold =
        options.notation.open(slice::from_ref(&arguments.gold), arguments.options.decoding)?;

    let is_tags_model = ModelKind::of_file(&Disk, &arguments.grammar) == Some(ModelKind::Tags);
    let convention = match options.convention {
        Some(Counted::Spans) => Convention::Spans,
        None if is_tags_model => Convention::Spans,
        Some(Counted::Evalb) | None => Convention::Evalb,
    };
    let scorer = BracketScorer::new(&gold, convention, options.max_words);
    let results = if is_tags_model {
        score_tags_model(arguments, &scorer)?
    } else {
        score_grammar_or_parses(arguments, &scorer)?
    };

    let mut table = Table::default();
    table.shows_labels = convention == Convention::Evalb && gold.has_labels();
    let mut status = Status::Done;
    for (sentence, result) in scorer.sentences().iter().zip(results) {
        let counts = match result {
            Ok(counts) => counts,
            Err(error) => {
                status = status.max(outcome::report(error.diagnostics()));
                sentence.score_no_parse()
            }
        };
        table.add(counts, sentence.word_count());
    }
    io::stdout().write_all(table.to_string().as_bytes())?;
    Ok(status)
}

fn score_tags_model(arguments: &Arguments, scorer: &BracketScorer) -> Result<Results, Failure> {
    let parser = TagsParser::new(TagsModel::load(&Disk, &arguments.grammar)?);
    score_in_parallel(scorer, arguments.brackets.jobs, &|| {
        Box::new(|sentence| Ok(sentence.score_tags_parser(&parser)))
    })
}

fn score_grammar_or_parses(
    arguments: &Arguments,
    scorer: &BracketScorer,
) -> Result<Results, Failure> {
    let Arguments { grammar: path, options, brackets, .. } = arguments;
    let source = read_source(path, options.decoding)?;
    if Treebank::recognises(&source.text) {
        let counts = scorer.score_treebank(&brackets.notation.read(source)?)?;
        return Ok(counts.into_iter().map(Ok).collect());
    }

    let grammar = if path.is_file() {
        options.load_grammar(path)?
    } else {
        // A pipe has been used up by the look at its text.
        report_loading(options.load_options().load_text(&source.name, &source.text))?
    };
    let mut parse_options = options.parse_options();
    parse_options.beam = brackets.beam;
    // A grammar without rules is refused here, and not once for each sentence.
    Parser::with_options(&grammar, &parse_options)?;

    score_in_parallel(scorer, brackets.jobs, &|| {
        let mut parser = Parser::with_options(&grammar, &parse_options);
        Box::new(move |sentence| match &mut parser {
            Ok(parser) => sentence.score_parser(parser),
            Err(error) => Err(error.clone()),
        })
    })
}

/// Shares the sentences out among `jobs` threads, and gives their results in the treebank's order.
fn score_in_parallel<'a>(
    scorer: &BracketScorer,
    jobs: usize,
    new_worker: &dyn Fn() -> Worker<'a>,
) -> Result<Results, Failure> {
    let sentences = &scorer.sentences();
    let progress = &ProgressBar::new("parsing", sentences.len());
    let mut workers: Vec<pool::Worker<_>> = Vec::new();
    for _ in 0..threads::count(jobs) {
        let mut worker = new_worker();
        workers.push(Box::new(move |index| {
            let result = worker(&sentences[index]);
            progress.advance();
            result
        }));
    }

    let mut results = Vec::new();
    pool::run(sentences.len(), workers, &mut |result| {
        results.push(result);
        Ok(())
    })?;
    Ok(results)
}
