//! At each strength, the readings are those that multiplying everything out gives, in order of
//! score. Neither the strength nor an unused rule changes a count.
//!
//! The grammars and the reference are in `flat_disjunction`. A reading from either side is written
//! as a key that is equal for variants, and the two sides must give each key the same best score.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;

use super::flat_disjunction::{Derivation, Mothers, RandomGrammar};
use super::model::{Bindings, Category, UNUSED_RULES, Value};
use super::{assert_best_first, brackets, load, parse, parser, seeds, sentences, trees};
use crate::chart::{Parser, Settings};
use crate::disjunction::{Strength, without_goals};
use crate::forest::{Label, Tree};
use crate::grammar::Grammar;
use crate::term::{Heap, Tag, Term, sym};

const STRENGTHS: [Strength; 3] = [Strength::Shallow, Strength::Kasper, Strength::Full];

/// Sentences with this many readings or more are not compared.
const MAX_READINGS: usize = 300;

/// A reading of the chart's, in the model's terms.
#[derive(Default)]
struct Reading {
    bindings: Bindings,
    /// The categories in pre-order.
    categories: Vec<Category>,
}

impl Reading {
    fn of(tree: &Tree) -> Reading {
        let mut heap = Heap::default();
        let mut reading = Reading::default();
        for (node, term) in tree.nodes.iter().zip(tree.instantiate(&mut heap).nodes) {
            let Label::Phrase(name) = node.label else { continue };
            let (category, goals) = without_goals(&heap, term);
            if let Some(goals) = goals {
                reading.add_exclusions(&heap, goals);
            }

            let mut features = BTreeMap::new();
            for &[feature, value] in heap.features(heap.dereference(category)) {
                if feature.symbol() != sym::NAME {
                    features.insert(feature.symbol().name(), reading.value(&heap, value));
                }
            }
            reading.categories.push(Category { name: name.name(), features });
        }
        reading
    }

    /// Adds the exclusions in a conjunction of goals, each of which has a variable and an atom.
    fn add_exclusions(&mut self, heap: &Heap, goals: Term) {
        let parts: Vec<Term> =
            heap.arguments(goals).iter().map(|&it| heap.dereference(it)).collect();
        if let [variable, atom] = parts[..]
            && variable.is(Tag::Variable)
        {
            self.bindings.exclude(Value::Variable(variable.payload()), atom.symbol().name());
            return;
        }
        for part in parts {
            self.add_exclusions(heap, part);
        }
    }

    /// The value of a feature. One that is written as `not(...)` becomes a new variable.
    fn value(&mut self, heap: &Heap, term: Term) -> Value {
        const FIRST_NEW_VARIABLE: usize = 1_000_000;
        let term = heap.dereference(term);
        match term.tag() {
            Tag::Atom => return Value::Atom(term.symbol().name()),
            Tag::Variable => return Value::Variable(term.payload()),
            _ => {}
        }

        let variable = Value::Variable(FIRST_NEW_VARIABLE + self.bindings.exclusion_count());
        let mut todo: Vec<Term> =
            heap.destructure::<1>(term, sym::EXCLUDE).into_iter().flatten().collect();
        while let Some(part) = todo.pop() {
            let part = heap.dereference(part);
            if part.is(Tag::Atom) {
                self.bindings.exclude(variable, part.symbol().name());
            }
            todo.extend(heap.arguments(part));
        }
        variable
    }
}

/// A text that two readings have in common if they are variants.
fn key(brackets: &str, bindings: &Bindings, categories: &[Category]) -> String {
    // A tree writes a category with an exclusion out on its own, so what it shares with others is
    // lost. That is forgotten on the reference's side too.
    let has_exclusions = !bindings.canonical(categories).exclusions.is_empty();
    let written_together = if has_exclusions { 1 } else { categories.len() };

    let mut key = brackets.trim().to_string();
    for chunk in categories.chunks(written_together) {
        let canonical = bindings.canonical(chunk);
        let written: String = canonical.categories.iter().map(Category::to_string).collect();
        key += &format!(" {written} {:?}", canonical.exclusions);
    }
    key
}

/// The best log score of each key, rounded.
#[derive(Default)]
struct BestScores(BTreeMap<String, i64>);

impl BestScores {
    fn of_derivations(derivations: &[Derivation]) -> BestScores {
        let mut scores = BestScores::default();
        for Derivation { case, brackets, categories } in derivations {
            scores.add(key(brackets, &case.bindings, categories), case.score.ln());
        }
        scores
    }

    fn of_trees(trees: &[Tree]) -> BestScores {
        let mut scores = BestScores::default();
        for tree in trees {
            let Reading { bindings, categories } = Reading::of(tree);
            scores.add(key(&brackets(tree), &bindings, &categories), tree.log_weight);
        }
        scores
    }

    fn add(&mut self, key: String, log_score: f64) {
        // The odd offset keeps the usual scores away from where they would round either way.
        let rounded = (log_score * 1e3 + 0.123).round() as i64;
        let best = self.0.entry(key).or_insert(rounded);
        *best = rounded.max(*best);
    }

    /// A line for each key on which the two disagree.
    fn differences(&self, other: &BestScores) -> Vec<String> {
        let keys: BTreeSet<&String> = self.0.keys().chain(other.0.keys()).collect();
        let differing = keys.into_iter().filter(|&key| self.0.get(key) != other.0.get(key));
        differing
            .map(|key| format!("{key}: {:?}, {:?}", self.0.get(key), other.0.get(key)))
            .collect()
    }
}

/// Two parsers at one strength.
struct Parsers {
    name: String,
    packed: Parser,
    expanded: Parser,
}

impl Parsers {
    fn new(grammar: &Arc<Grammar>, strength: Strength, variant: &str) -> Parsers {
        Parsers {
            name: format!("{strength:?}, {variant}"),
            packed: parser(grammar, Settings { strength, ..Settings::default() }),
            expanded: parser(grammar, Settings { strength, expand: true, ..Settings::default() }),
        }
    }

    /// Gives the number of a sentence's parses, and its readings. Both counts must be those of the
    /// trees that are listed.
    fn run(&mut self, words: &[&str], context: &str) -> (Option<usize>, Vec<Tree>) {
        parse(&mut self.packed, words).unwrap();
        parse(&mut self.expanded, words).unwrap();
        let parses = self.packed.count().unwrap().to_usize();
        let readings = self.expanded.count().unwrap().to_usize();
        let listed = trees(&mut self.expanded, usize::MAX);
        assert_eq!(
            (readings, parses),
            (Some(listed.len()), Some(trees(&mut self.packed, usize::MAX).len())),
            "{context}"
        );
        assert_best_first(&listed, context);
        (parses, listed)
    }
}

/// Checks the grammar of one seed, and gives the number of comparisons that had several readings.
fn check_seed(seed: u64, mothers: Mothers) -> usize {
    let reference = RandomGrammar::new(&mut Rng::with_seed(seed), mothers);
    let text = &reference.text;
    let grammar = load(text).unwrap_or_else(|| panic!("seed {seed} does not load:\n{text}"));
    let is_bounded = mothers == Mothers::Marked;
    // A goal that splits gives a parse for each mother, and two parses may have equal readings.
    let splits = text.contains("==");
    let with_unused_rules = load(&format!("{text}{UNUSED_RULES}")).unwrap();
    let mut all_parsers = Vec::from(STRENGTHS.map(|it| Parsers::new(&grammar, it, "as it is")));
    all_parsers.push(Parsers::new(&with_unused_rules, Strength::Shallow, "with unused rules"));

    let mut compared = 0;
    for words in sentences(2).chain([vec!["a"; 3]]) {
        let Some(derivations) = reference.derivations(&words) else { continue };
        let distinct: BTreeSet<_> = derivations
            .iter()
            .map(|it| (&it.brackets, it.case.bindings.canonical(&it.categories)))
            .collect();
        if distinct.len() >= MAX_READINGS {
            continue;
        }
        let expected = BestScores::of_derivations(&derivations);
        let most = if splits { derivations.len() } else { distinct.len() };

        let mut counts = BTreeSet::new();
        for parsers in &mut all_parsers {
            let context = format!("seed {seed}, {}, {words:?}:\n{text}", parsers.name);
            let (parses, listed) = parsers.run(&words, &context);
            let differences = BestScores::of_trees(&listed).differences(&expected);
            assert!(differences.is_empty(), "found and expected: {differences:#?}; {context}");
            assert!(
                !is_bounded || (distinct.len()..=most).contains(&listed.len()),
                "{} readings, not {}; {context}",
                listed.len(),
                distinct.len()
            );
            counts.insert((parses, listed.len()));
            compared += usize::from(listed.len() > 2);
        }
        assert!(
            counts.len() <= 1,
            "the parsers disagree: {counts:?}; seed {seed}, {words:?}:\n{text}"
        );
    }
    compared
}

fn check(mothers: Mothers) {
    let compared: usize = seeds(120).map(|seed| check_seed(seed, mothers)).sum();
    assert!(compared > 100, "the grammars are too tame: {compared}");
}

#[test]
fn readings_equal_those_of_the_multiplied_out_grammar() {
    check(Mothers::Marked);
}

#[test]
fn so_they_do_where_applications_count_as_one() {
    check(Mothers::MayBeEqual);
}

#[test]
fn disjunctions_that_agree_in_pairs_may_still_have_no_solution() {
    let differ = |one, other| format!("({one} = x, {other} = y | {one} = y, {other} = x)");
    let entries =
        format!("a := p{{f: A, g: B}} :- {0}.\nb := q{{f: A, g: B}} :- {0}.", differ("A", "B"));
    let cycle = |last| {
        format!("s{{f: A, g: B, h: C}} --> p{{f: A, g: B}}, q{{f: B, g: C}}, {last}.\n{entries}")
    };
    for strength in STRENGTHS {
        for (last, words, count) in [
            ("p{f: C, g: A}", &["a", "b", "a"][..], 0),
            ("p{f: C, g: D}, q{f: D, g: A}", &["a", "b", "a", "b"], 2),
        ] {
            let mut parser = parser(
                &load(&cycle(last)).unwrap(),
                Settings { strength, expand: true, ..Settings::default() },
            );
            parse(&mut parser, words).unwrap();
            assert_eq!(
                (parser.count().unwrap().to_usize(), trees(&mut parser, 9).len()),
                (Some(count), count)
            );
        }
    }
}

/// The two entries count as one, and the chart keeps only the first one's disjunctions. The goal
/// splits one of those, which has no counterpart in the second entry, where the best reading is.
#[test]
fn a_split_is_read_out_where_the_chart_kept_another_entrys_disjunctions() {
    let text = "s{num: N} --> n{num: N}, { N == sg }.
        w := n{num: (sg | pl), case: (x | y)}.
        w := n{num: N, case: C} :-
            ((N = pl, C = y) | (N = sg, C = x) @ 5 | (N = pl, C = x) | (N = sg, C = y)).";
    let mut parser = parser(&load(text).unwrap(), Settings { expand: true, ..Settings::default() });
    parse(&mut parser, &["w"]).unwrap();

    let readings = trees(&mut parser, usize::MAX);
    let scores: Vec<_> = readings.iter().map(|it| format!("{:.3}", it.log_weight.exp())).collect();
    assert_eq!(scores, ["0.625", "0.250"]);
}
