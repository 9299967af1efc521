//! Scoring parses against a treebank.

use kakari::depend::DependencyParser;
use kakari::input::{InputFormat, Lines, Reader};
use kakari::score::{AttachmentScorer, BracketCounts, BracketScorer, Convention};
use kakari::train::Treebank;
use kakari::{Grammar, ParseOptions, Parser, Source};

const GOLD: &str = "(s (np (n owls)) (vp (v hoot)))\n(s (np (n mice)) (vp (v run) (adv off)))";

fn treebank(text: &str) -> Treebank {
    Treebank::read(Source::new("trees", text), None).unwrap()
}

/// `owls hunt mice`, with these heads.
fn conllu(heads: [usize; 3]) -> Reader {
    let mut text = String::new();
    for (index, word) in ["owls", "hunt", "mice"].into_iter().enumerate() {
        text += &format!("{}\t{word}\t_\t_\t_\t_\t{}\t_\t_\t_\n", index + 1, heads[index]);
    }
    Reader::new(Lines::of_text("toy.conllu", &text), InputFormat::Conllu)
}

#[test]
fn sentences_are_scored_on_threads_of_the_callers_own() {
    let rules = "s --> np, vp.  np --> n.  vp --> v.  owls := n.  hoot := v.";
    let grammar = Grammar::from_text("g.dcg", rules).unwrap();
    let gold = treebank(GOLD);

    let mut counts = BracketCounts::default();
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for sentence in BracketScorer::new(&gold, Convention::Evalb, None).sentences() {
            let grammar = &grammar;
            threads.push(scope.spawn(move || sentence.score_parser(&mut Parser::new(grammar)?)));
        }
        for thread in threads {
            counts += thread.join().unwrap().unwrap();
        }
    });
    assert_eq!((counts.sentences, counts.parsed), (2, 1));
    assert_eq!((counts.labelled_right, counts.gold, counts.unparsed_gold), (3, 3, 3));
}

#[test]
fn finished_parses_must_have_the_golds_words() {
    let gold = treebank(GOLD);
    let scorer = BracketScorer::new(&gold, Convention::Evalb, Some(2));
    let counts = scorer.score_treebank(&treebank("(s (np (n owls)) (v hoot))")).unwrap();
    assert_eq!((counts.len(), counts[0].labelled_right, counts[0].gold), (1, 2, 3));
    assert!(scorer.score_treebank(&treebank("(s (np (n cats)) (v hoot))")).is_err());
}

#[test]
fn a_parser_and_a_file_of_parses_get_attachment_scores() {
    let gold = conllu([2, 0, 2]).next().unwrap().unwrap();

    // Each word must modify the next, which is right only for the first.
    let grammar = Grammar::from_text("g.dcg", "penalty(_, _, -1, 1).").unwrap();
    let mut parser = DependencyParser::from_grammar(&grammar, &ParseOptions::default()).unwrap();
    let mut scorer = AttachmentScorer::new(None);
    assert!(scorer.add_parsed(&gold, &mut parser).is_empty());
    assert_eq!(scorer.scores().unlabelled().right, 1);

    let mut parses = conllu([2, 0, 2]);
    let mut scorer = AttachmentScorer::new(None);
    assert!(scorer.add_finished(&gold, &mut parses).is_empty());
    assert_eq!(scorer.add_finished(&gold, &mut parses)[0].message, "the parses end early");
    assert_eq!(scorer.scores().exact().percent(), 50.0);
}
