//! Many disjunctions that depend on each other, some of them long, against trying every value.

use fastrand::Rng;

use super::{assert_best_first, load, parse, parser, seeds, trees};
use crate::chart::Settings;
use crate::disjunction::Strength;

const FEATURES: usize = 6;
const VALUES: usize = 3;

/// What some features may be together, each row with its weight.
struct Relation {
    features: Vec<usize>,
    rows: Vec<(Vec<usize>, u8)>,
}

fn assignments(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..VALUES.pow(count as u32))
        .map(move |code| (0..count).map(|at| code / VALUES.pow(at as u32) % VALUES).collect())
}

impl Relation {
    fn random(rng: &mut Rng, features: Vec<usize>) -> Relation {
        let mut rows = Vec::new();
        for row in assignments(features.len()) {
            rows.extend((rows.len() < 2 || rng.u8(..6) > 0).then(|| (row, rng.u8(1..4))));
        }
        Relation { features, rows }
    }

    fn text(&self) -> String {
        let row = |(values, weight): &(Vec<usize>, u8)| {
            let pairs =
                self.features.iter().zip(values).map(|(at, value)| format!("f{at}: {value}"));
            format!("H = {{{}}} @ {weight}", pairs.collect::<Vec<_>>().join(", "))
        };
        format!("({})", self.rows.iter().map(row).collect::<Vec<_>>().join(" | "))
    }

    fn log_preference(&self, values: &[usize]) -> Option<f64> {
        let total: f64 = self.rows.iter().map(|row| f64::from(row.1)).sum();
        let fits = |row: &[usize]| self.features.iter().map(|&at| &values[at]).eq(row);
        self.rows.iter().find(|row| fits(&row.0)).map(|row| (f64::from(row.1) / total).ln())
    }
}

#[test]
fn a_network_of_disjunctions_has_the_readings_that_trying_every_value_gives() {
    let mut compared = 0;
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        let mut relations: Vec<_> =
            (0..FEATURES).map(|at| Relation::random(rng, vec![at])).collect();
        for count in [2, 2, 2, 2, 3, 4] {
            let features = rng.choose_multiple(0..FEATURES, count);
            relations.push(Relation::random(rng, features));
        }
        rng.shuffle(&mut relations);
        let parts: Vec<String> = relations
            .chunks(4)
            .map(|chunk| chunk.iter().map(Relation::text).collect::<Vec<_>>().join(", "))
            .collect();
        let text = format!(
            "s --> p{{h: H}}, {{ {} }}.\np{{h: H}} --> q{{h: H}}, {{ {} }}.\na := q{{h: H}} :- {}.",
            parts[0], parts[1], parts[2]
        );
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
