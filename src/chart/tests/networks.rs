//! Many disjunctions that depend on each other, some of them long, against trying every value.
//!
//! A grammar here is a constraint network. One structure has six features with three values each,
//! and each disjunction lists the combinations that it allows for some of them. The readings must
//! be the assignments that all disjunctions allow, with the products of their preferences.

use fastrand::Rng;

use super::{assert_best_first, load, parse, parser, seeds, trees};
use crate::chart::Settings;
use crate::disjunction::Strength;

const FEATURES: usize = 6;
const VALUES: usize = 3;

/// The values that some features may have together. It is written as one disjunction.
struct Relation {
    features: Vec<usize>,
    rows: Vec<Row>,
}

/// One disjunct: a value for each of its relation's features.
struct Row {
    values: Vec<usize>,
    weight: u8,
}

/// Every way of giving values to `count` features.
fn assignments(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..VALUES.pow(count as u32))
        .map(move |code| (0..count).map(|at| code / VALUES.pow(at as u32) % VALUES).collect())
}

impl Relation {
    /// A relation that allows at least two assignments, and most of the others.
    fn random(rng: &mut Rng, features: Vec<usize>) -> Relation {
        let mut rows = Vec::new();
        for values in assignments(features.len()) {
            if rows.len() < 2 || rng.u8(..6) > 0 {
                rows.push(Row { values, weight: rng.u8(1..4) });
            }
        }
        Relation { features, rows }
    }

    fn text(&self) -> String {
        let row = |Row { values, weight }: &Row| {
            let pairs =
                self.features.iter().zip(values).map(|(at, value)| format!("f{at}: {value}"));
            format!("H = {{{}}} @ {weight}", pairs.collect::<Vec<_>>().join(", "))
        };
        format!("({})", self.rows.iter().map(row).collect::<Vec<_>>().join(" | "))
    }

    /// The preference of the row that fits an assignment to all features, if one does.
    fn log_preference(&self, assignment: &[usize]) -> Option<f64> {
        let total: f64 = self.rows.iter().map(|row| f64::from(row.weight)).sum();
        let fits = |row: &&Row| self.features.iter().map(|&at| &assignment[at]).eq(&row.values);
        self.rows.iter().find(fits).map(|row| (f64::from(row.weight) / total).ln())
    }
}

/// One relation for each feature alone, and six that tie several together, in random order.
fn random_network(rng: &mut Rng) -> Vec<Relation> {
    let mut relations: Vec<_> = (0..FEATURES).map(|at| Relation::random(rng, vec![at])).collect();
    for count in [2, 2, 2, 2, 3, 4] {
        let features = rng.choose_multiple(0..FEATURES, count);
        relations.push(Relation::random(rng, features));
    }
    rng.shuffle(&mut relations);
    relations
}

/// A grammar for the sentence `a`, which spreads the relations over two rules and an entry.
fn grammar_text(relations: &[Relation]) -> String {
    let conjunction =
        |chunk: &[Relation]| chunk.iter().map(Relation::text).collect::<Vec<_>>().join(", ");
    let parts: Vec<String> = relations.chunks(4).map(conjunction).collect();
    format!(
        "s --> p{{h: H}}, {{ {} }}.\np{{h: H}} --> q{{h: H}}, {{ {} }}.\na := q{{h: H}} :- {}.",
        parts[0], parts[1], parts[2]
    )
}

#[test]
fn a_network_of_disjunctions_has_the_readings_that_trying_every_value_gives() {
    let mut compared = 0;
    for seed in seeds(12) {
        let relations = random_network(&mut Rng::with_seed(seed));
        let text = grammar_text(&relations);
        let score = |values: Vec<usize>| {
            relations.iter().map(|each| each.log_preference(&values)).sum::<Option<f64>>()
        };
        let mut expected: Vec<f64> = assignments(FEATURES).filter_map(score).collect();
        expected.sort_by(|one, other| other.total_cmp(one));

        let grammar = load(&text).unwrap();
        for strength in [Strength::Shallow, Strength::Full] {
            let settings = Settings { strength, expand: true, ..Settings::default() };
            let mut parser = parser(&grammar, settings);
            parse(&mut parser, &["a"]).unwrap();
            assert_eq!(parser.count().unwrap().to_usize(), Some(expected.len()), "{text}");

            let listed = trees(&mut parser, 20);
            assert_eq!(listed.len(), expected.len().min(20), "{text}");
            assert_best_first(&listed, &text);
            for (tree, expected) in listed.iter().zip(&expected) {
                assert!((tree.log_weight - expected).abs() < 1e-6, "{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 200, "the networks are too tight: {compared}");
}
