//! `kakari parse` with a tag-sequence model, which gives one tree and no forest.

use std::path::Path;

use super::Request;
use crate::batch::{Sink, Terminal};
use crate::options::{Decoding, Format, Input, Sentences};
use crate::outcome::{Outcome, Status};
use crate::{batch, outcome};
use kakari::corpus::treebank::NO_LABEL;
use kakari::corpus::{InputFormat, Sentence, SentenceReader};
use kakari::forest::{Tree, TreeBuilder};
use kakari::learn::tags::{TagGrammar, TagParser};
use kakari::learn::{model_file, tags};
use kakari::render::tree::data as tree_data;
use kakari::render::{categories, tree};
use kakari::term::{Operators, Symbol};
use kakari::text;
use kakari::text::{Diagnostic, Lines};

/// Dividing takes time in proportion to the square of a sentence's length.
const MAX_WORDS: usize = 2000;

pub fn is_model(path: &Path) -> bool {
    model_file::kind_of(path).is_some_and(|kind| kind == tags::KIND.name)
}

pub fn load(path: &Path) -> Result<TagParser, Diagnostic> {
    Ok(TagParser::new(TagGrammar::read(&model_file::read(path, tags::KIND)?)?))
}

pub fn run(
    model: &Path,
    Sentences { sentence, input }: Sentences,
    decoding: Decoding,
    request: Request,
    jobs: usize,
) -> Outcome {
    let Request { count, expand, probability, posteriors, format, .. } = request;
    if count || expand || probability || posteriors || request.most_trees() > 1 {
        return Err(Diagnostic::error(
            "a tags model gives one tree, and cannot count or rank others",
        )
        .hint("`kakari train pcfg` makes a grammar that can")
        .into());
    }
    if !matches!(format, Format::Tree | Format::Brackets | Format::Json) {
        let error = Diagnostic::error("a tags model cannot write this format");
        return Err(error.hint("try tree, brackets or json").into());
    }
    let (parser, width, is_alone) = (load(model)?, outcome::width(), sentence.is_some());
    let lines = match sentence {
        Some(sentence) => Lines::of_text("sentence", &text::normalise(&sentence)),
        None => decoding.stdin(),
    };
    let reader = match input {
        Input::Text => SentenceReader::detecting(lines, InputFormat::Words),
        _ => SentenceReader::new(lines, input.into()),
    };
    let (parser, mut terminal) = (std::sync::Arc::new(parser), Terminal::default());
    let status = batch::run(reader, jobs, &mut terminal, move || {
        let parser = parser.clone();
        move |input: batch::Input, sink: &mut dyn Sink| {
            let mut remarks = Vec::new();
            let sentence = input.map_err(|fault| remarks.push(fault)).unwrap_or_default();
            let tree = parse(&parser, &sentence, &mut remarks);
            if format == Format::Tree && !is_alone {
                sink.write(&format!("{}\n\n", sentence.text))?;
            }
            sink.write(&write(&sentence, tree.as_ref(), format, width))?;
            let status = if tree.is_some() { Status::Done } else { Status::Rejected };
            remarks.iter().try_fold(status, |status, remark| Ok(status.max(sink.report(remark)?)))
        }
    })?;
    terminal.flush()?;
    Ok(status)
}

fn parse(parser: &TagParser, sentence: &Sentence, remarks: &mut Vec<Diagnostic>) -> Option<Tree> {
    let words: Vec<(&str, &str)> = match sentence.tokens.is_empty() {
        true => sentence.text.split_whitespace().map(|word| (word, "")).collect(),
        false => sentence.tokens.iter().map(|token| (token.form(), token.tag())).collect(),
    };
    if words.len() > MAX_WORDS {
        let limit = Diagnostic::limit(format!("a tags model takes at most {MAX_WORDS} words"));
        remarks.push(limit.label(sentence.place(), "in this sentence"));
        return None;
    }
    if let Some(&(word, tag)) = words.iter().find(|(word, tag)| !parser.knows(word, tag)) {
        let warning = match tag {
            "" => Diagnostic::warning(format!("`{word}` has no tag")).hint("write word/TAG"),
            _ => Diagnostic::warning(format!("the model has never seen the tag `{tag}`")),
        };
        remarks.push(warning.label(sentence.place(), "in this sentence"));
    }
    let (phrases, log_weight) = parser.parse(&words)?;
    let (mut builder, mut phrases) = (TreeBuilder::default(), phrases.iter().peekable());
    for (at, &(word, tag)) in words.iter().enumerate() {
        while let Some(phrase) = phrases.next_if(|phrase| phrase.leaves.start == at) {
            builder.open(Symbol::new(NO_LABEL), None, phrase.leaves.end);
        }
        if !tag.is_empty() {
            builder.open(Symbol::new(tag), None, at + 1);
        }
        builder.word(word, at + 1);
    }
    Some(builder.finish(log_weight))
}

fn write(sentence: &Sentence, tree: Option<&Tree>, format: Format, width: usize) -> String {
    let labels = |tree| categories::labels(tree, &Operators::default());
    match (format, tree) {
        (Format::Json, _) => {
            let parse = tree.map(|tree| {
                let (nodes, weight) = (tree_data::json(tree, &labels(tree)), tree.log_weight + 0.0);
                format!(
                    r#"{{"tree": {nodes}, "category": "{NO_LABEL}", "log_weight": {weight:?}}}"#
                )
            });
            let (text, count) = (tree_data::json_string(&sentence.text), parse.iter().count());
            let parse = parse.unwrap_or_default();
            format!(r#"{{"sentence": {text}, "count": "{count}", "parses": [{parse}]}}"#) + "\n"
        }
        (Format::Brackets, Some(tree)) => tree_data::brackets(tree) + "\n",
        (Format::Brackets, None) => "()\n".into(),
        (_, Some(tree)) => tree::draw(tree, &labels(tree), width) + "\n",
        (_, None) => "no parse\n\n".into(),
    }
}
