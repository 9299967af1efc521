//! The search without a chart must find the root that the chart finds.

use fastrand::Rng;

use super::shortcuts::{building_grammar, settings};
use super::{load, parser, seeds, sentences};
use crate::chart::{Parser, Settings};
use crate::corpus::{InputFormat, Sentence};
use crate::forest::Tree;
use crate::render::categories;
use crate::text::Thresholds;

/// Rules with what the random ones lack: empty phrases, loops, goals, disjunctions and weights.
const RICH: &str = "
    s(N, Xs, C) --> opt([b]), items(Xs), last{case: C}, &{ length(Xs, N) }.
    items([]) --> [].
    items([X|Xs]) --> item(X), items(Xs).
    item(one(W)) --> [W], { W \\== b } @ 0.5.
    item(two(Y)) --> [b], [a], star([a]), [b], &{ Y is 6 * 7 }.
    last{case: (nom | acc)} --> [b].
    last{case: not(gen)} --> [b], [b].
";

fn written(parser: &Parser, tree: &Tree) -> String {
    format!(
        "{} {:.6}",
        categories::root(tree, &parser.grammar().dialect.operators),
        tree.log_weight
    )
}

/// Gives the number of sentences that needed no chart.
fn compare(text: &str, longest: usize) -> usize {
    let grammar = load(text).unwrap();
    let settings = Settings { shows_daughters: false, ..settings() };
    let mut descending = parser(&grammar, settings.clone());
    let mut charting = parser(&grammar, settings);

    let mut descended = 0;
    for words in sentences(longest) {
        let sentence = Sentence::of_line(&words.join(" "), InputFormat::Words);
        let lattice = sentence.lattice(&grammar).unwrap();
        let found =
            Thresholds::LOWEST_SWITCHES.during(|| descending.parse_or_descend(lattice.clone()));
        let Ok(Some(root)) = found else { continue };
        if charting.parse(lattice).is_err() {
            continue;
        }

        let context = format!("{words:?}:\n{text}");
        assert_eq!(charting.count().unwrap().to_usize(), Some(1), "{context}");
        let tree = charting.next_tree().unwrap().unwrap();
        assert_eq!(written(&descending, &root), written(&charting, &tree), "{context}");
        descended += 1;
    }
    descended
}

#[test]
fn the_only_parse_has_the_root_that_the_chart_gives() {
    let grammars = seeds(250).map(|seed| building_grammar(&mut Rng::with_seed(seed)));
    let descended: usize = grammars.map(|text| compare(&text, 3)).sum();
    assert!(descended > 100, "the grammars are too tame: {descended}");
    assert!(compare(RICH, 6) > 10);
}
