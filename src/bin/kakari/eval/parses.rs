//! Where `kakari eval` gets the trees that it scores: from a grammar, a tags model or a file.

use std::ops::Range;
use std::sync::Arc;

use rayon::iter::{IntoParallelRefIterator, ParallelIterator};

use super::Arguments;
use crate::outcome::{Failure, Status};
use crate::parse::tags as parse_tags;
use crate::progress::Progress;
use crate::treebank::read_source;
use crate::{grammar, outcome};
use kakari::chart::{Kernel, Parser};
use kakari::corpus::Sentence;
use kakari::corpus::formats::penn::{Treebank, looks_like_trees};
use kakari::corpus::treebank::{Leaf, Phrase, Tree};
use kakari::forest;
use kakari::forest::Label;
use kakari::grammar::{Grammar, Origin};
use kakari::learn::bracket_scores::same_words;
use kakari::term::Symbol;
use kakari::text::{Diagnostic, threads};

/// A tree for each wanted gold sentence, empty where there is no parse.
pub fn proposed(
    arguments: &Arguments,
    gold: &Treebank,
    wanted: &[usize],
) -> Result<(Vec<Tree>, Status), Failure> {
    if parse_tags::is_model(&arguments.grammar) {
        let parser = parse_tags::load(&arguments.grammar)?;
        return parse_all(
            arguments.brackets.jobs,
            gold,
            wanted,
            || (),
            |(), gold| {
                let spell = |leaf: &Leaf| (leaf.word.name(), leaf.tag.map_or("", Symbol::name));
                let parse = parser.parse(&gold.leaves.iter().map(spell).collect::<Vec<_>>());
                Ok(parse.map(|(phrases, _)| Tree { leaves: gold.leaves.clone(), phrases }))
            },
        );
    }
    let (options, source) =
        (&arguments.options, read_source(&arguments.grammar, arguments.options.decoding)?);
    if looks_like_trees(&source.text) {
        return Ok((align(arguments.brackets.notation.read(source)?, gold, wanted)?, Status::Done));
    }
    let grammar = match arguments.grammar.is_file() {
        true => options.load(&arguments.grammar)?,
        false => grammar::load(&options.loader(Origin::Text(Arc::new(source))))?,
    };
    let (settings, beam) = (options.settings(), arguments.brackets.beam);
    Parser::new(&grammar, settings.clone())?;
    let worker = || (Parser::new(&grammar, settings.clone()), Kernel::if_faster(&grammar, beam));
    parse_all(arguments.brackets.jobs, gold, wanted, worker, |(parser, kernel), gold| {
        best_parse(&grammar, parser.as_mut().map_err(|error| error.clone())?, kernel.as_mut(), gold)
    })
}

/// One sentence that fails is reported, and counts as not parsed.
fn parse_all<Worker>(
    jobs: usize,
    gold: &Treebank,
    wanted: &[usize],
    worker: impl Fn() -> Worker + Sync,
    parse: impl Fn(&mut Worker, &Tree) -> Result<Option<Tree>, Diagnostic> + Sync,
) -> Result<(Vec<Tree>, Status), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads::count(jobs));
    let pool = pool.stack_size(threads::STACK_BYTES).build().map_err(threads::cannot_start)?;
    let progress = Progress::new("parsing", Some(wanted.len()));
    let parse = |worker: &mut Worker, &index: &usize| {
        let parsed = parse(worker, &gold.trees[index]);
        progress.advance(1);
        parsed.map_err(|fault| fault.label(gold.place(index), "in this sentence"))
    };
    let results: Vec<_> = pool.install(|| wanted.par_iter().map_init(&worker, parse).collect());
    drop(progress);
    let mut faults = Vec::new();
    let tree =
        |result: Result<Option<Tree>, _>| result.map_err(|fault| faults.push(fault)).ok().flatten();
    let trees = results.into_iter().map(tree).map(Option::unwrap_or_default).collect();
    Ok((trees, outcome::report(&faults)))
}

/// The parser sees the gold tree's words and nothing else.
fn best_parse(
    grammar: &Grammar,
    parser: &mut Parser,
    kernel: Option<&mut Kernel>,
    gold: &Tree,
) -> Result<Option<Tree>, Diagnostic> {
    let sentence = Sentence::of_words(gold.leaves.iter().map(|leaf| leaf.word.name()));
    let lattice = sentence.lattice(grammar).map_err(|mut errors| errors.swap_remove(0))?;
    let best = match kernel {
        Some(kernel) => parser.best_by_kernel(kernel, lattice)?,
        None => parser.parse(lattice).and_then(|()| parser.next_tree())?,
    };
    parser.take_output();
    Ok(best.map(|best| as_treebank_has_it(&best, gold)))
}

/// A category that has only a word below it is that word's tag. Empty phrases are left out.
fn as_treebank_has_it(parse: &forest::Tree, gold: &Tree) -> Tree {
    let leaves = gold.leaves.iter().map(|leaf| Leaf { tag: None, ..*leaf }).collect();
    let mut tree = Tree { leaves, phrases: Vec::new() };
    for node in parse.nodes.iter().filter(|node| !node.words.is_empty()) {
        let (Label::Phrase(label), Range { start, end }) = (&node.label, node.words.clone()) else {
            continue;
        };
        match node.children[..] {
            [only] if matches!(parse.nodes[only].label, Label::Word(_)) => {
                tree.leaves[start].tag = Some(*label)
            }
            _ => tree.phrases.push(Phrase { label: Some(*label), leaves: start..end }),
        }
    }
    tree
}

/// The parses of the wanted sentences, from a file that has those or has all.
fn align(parses: Treebank, gold: &Treebank, wanted: &[usize]) -> Result<Vec<Tree>, Diagnostic> {
    let has_all = parses.trees.len() != wanted.len();
    let mut trees = Vec::new();
    for (rank, &index) in wanted.iter().enumerate() {
        let at = if has_all { index } else { rank };
        let Some(tree) = parses.trees.get(at) else { break };
        if !same_words(&gold.trees[index], tree) {
            return Err(Diagnostic::error("a parse has other words than its gold tree")
                .label(parses.place(at), "this parse")
                .label(gold.place(index), "its gold tree")
                .hint("the files must have the same sentences in the same order, with () for no parse"));
        }
        trees.push(tree.clone());
    }
    if has_all && parses.trees.len() != gold.trees.len() {
        let sizes = [&parses, gold].map(|file| format!("{} has {}", file.name(), file.trees.len()));
        return Err(Diagnostic::error(format!(
            "the numbers of trees differ: {}",
            sizes.join(", ")
        )));
    }
    Ok(trees)
}
