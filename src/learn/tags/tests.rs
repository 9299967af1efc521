//! Trains on a few brackets whose rules can be counted by hand.

use super::file::{self, KIND};
use super::grammar::Terminal;
use super::ngrams::{Ngrams, ScoredCuts};
use super::{TagGrammar, TagParser, TaggedWord, TagsOptions, TagsScore};
use crate::corpus::formats::penn::treebank;
use crate::learn::model_file;
use crate::text::{Diagnostic, Source};

fn train(text: &str, score: TagsScore, order: usize) -> TagGrammar {
    let options = TagsOptions { lexicalized: vec!["P".into()], score, order, pooled: false };
    TagGrammar::train(&treebank(text).trees, options, &mut |_| ())
}

fn spans(parser: &TagParser, tags: &str) -> Option<(Vec<(usize, usize)>, f64)> {
    let words: Vec<_> = tags.split(' ').map(|word| TaggedWord { word, tag: "" }).collect();
    let parse = parser.parse(&words)?;
    Some((
        parse.phrases.iter().map(|p| (p.leaves.start, p.leaves.end)).collect(),
        parse.log_weight.exp(),
    ))
}

fn read(body: &str) -> Result<TagGrammar, Diagnostic> {
    let text = format!("% kakari tags model, format 1\n{body}% end of model\n");
    file::read(&model_file::check(Source::new("m", text), KIND)?)
}

#[test]
fn the_papers_example_gives_its_seven_rules() {
    let tree =
        "(((((名詞)(名詞))(助詞))(((名詞)(助詞))((動詞)(語尾)(動詞)(助詞)(動詞)(語尾))))(記号))";
    let grammar = train(tree, TagsScore::Joint, 0);
    assert_eq!((grammar.sequence_count(), grammar.rule_count()), (7, 7));
    let text = file::write(&grammar);
    for rule in ["名詞 名詞 | 助詞", "動詞 | 語尾 | 動詞 | 助詞 | 動詞 | 語尾"] {
        assert!(text.contains(&format!("\n1 {rule}\n")), "{text}");
    }
}

#[test]
fn the_two_scores_differ_where_a_part_is_uncertain() {
    // `a b c | d` is the commoner rule, but `a b c` divides in two equally likely ways.
    let corpus =
        ["(((a b) c) d)", "((a (b c)) d)"].repeat(2).join("\n") + &"\n((a b) (c d))".repeat(3);
    let parse = |score| spans(&TagParser::new(train(&corpus, score, 0)), "a b c d").unwrap();
    let joint = parse(TagsScore::Joint);
    let conditional = parse(TagsScore::Conditional);
    assert_eq!(joint.0[1], (0, 3));
    assert!((joint.1 - 4.0 * 2.0 * 5.0 / 21.0_f64.powi(3)).abs() < 1e-12);
    assert_eq!(conditional.0, [(0, 4), (0, 2), (2, 4)]);
    assert!((conditional.1 - 3.0 / 7.0).abs() < 1e-12);
}

#[test]
fn only_ngrams_parse_unseen_sequences() {
    let corpus = "((n p) v)\n((n p) (n p) v)";
    let parse = |order, tags| spans(&TagParser::new(train(corpus, TagsScore::Joint, order)), tags);
    assert_eq!(parse(0, "n p n p n p v"), None);
    assert_eq!(parse(5, "n p n p n p v").unwrap().0, [(0, 7), (0, 2), (2, 4), (4, 6)]);
    assert_eq!(parse(5, "new tags").unwrap().0, [(0, 2)]);
}

#[test]
fn the_best_division_is_that_of_brute_force() {
    let mut random = fastrand::Rng::with_seed(8);
    for order in 1..=6 {
        let corpus = "((a b) c)\n(a (b c) (a a c))\n((c (c b)) a b)\n(b (a (b a)))";
        let ngrams = Ngrams::new(&train(corpus, TagsScore::Joint, order));
        for _ in 0..30 {
            let sequence: Vec<_> =
                (0..random.usize(2..9)).map(|_| Terminal(random.u32(..4))).collect();
            let gaps = sequence.len() as u32 - 1;
            let cuts =
                |set: u32| (1..=gaps).filter(|gap| set >> (gap - 1) & 1 == 1).collect::<Vec<_>>();
            let scores = (1..1 << gaps).map(|set| ngrams.score(&sequence, &cuts(set)));
            let ScoredCuts { cuts: found, log_score: score } = ngrams.divide(&sequence).unwrap();
            assert_eq!(score, scores.fold(f64::NEG_INFINITY, f64::max));
            assert_eq!(score, ngrams.score(&sequence, &found));
        }
    }
}

#[test]
fn a_model_reads_back_and_a_damaged_one_is_placed() {
    let text = file::write(&train("(a/N (を/P b/|) を/P が/P)", TagsScore::Conditional, 3));
    assert!(text.ends_with("1 N | を/P \\| | を/P | P\n1 を/P | \\|\n"), "{text}");
    assert_eq!(file::write(&read(&text).unwrap()), text);
    for rule in ["1 a b", "1 | a", "1 a |", "1 a | | b", "0 a | b", "a | b"] {
        let error = read(&format!("{text}{rule}\n")).err().unwrap().to_string();
        assert!(error.starts_with("m:8:1: "), "{error}");
    }
    assert!(read(&text.replace("order 3", "order 99")).is_err());
}
