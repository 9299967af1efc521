//! At each strength, the readings are those that multiplying everything out gives, in order of score.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::{ATOMS, Bindings, Category, NAMES, Symbol, Value, pick};
use super::parses::brackets;
use super::{assert_best_first, load, parse, parser, seeds, sentences, trees};
use crate::chart::Settings;
use crate::disjunction::{Strength, without_goals};
use crate::forest::{Label, Tree};
use crate::grammar::Mode;
use crate::term::{Heap, Tag, Term, sym};

const STRENGTHS: [Strength; 3] = [Strength::Shallow, Strength::Kasper, Strength::Full];
/// Sentences that take longer to multiply out are skipped.
const MAX_STEPS: usize = 1500;
const IDS: [&str; 9] = ["i0", "i1", "i2", "i3", "i4", "i5", "i6", "i7", "i8"];

#[derive(Clone)]
enum Formula {
    Equal(Value, Value),
    Not(Value, &'static str),
    And(Vec<Formula>),
    Or(Vec<(Formula, u8)>),
}

struct Rule {
    head: Category,
    body: Vec<Symbol>,
    formula: Formula,
    weight: f64,
}

impl Formula {
    fn random(rng: &mut Rng, depth: usize) -> Formula {
        let variable = Value::Variable(rng.usize(..4));
        match rng.u8(..if depth == 0 { 6 } else { 14 }) {
            0 => Formula::Equal(variable, Value::Variable(rng.usize(..4))),
            1 => Formula::Not(variable, pick(rng, &ATOMS)),
            2..6 => Formula::Equal(variable, Value::Atom(pick(rng, &ATOMS))),
            6..8 => Formula::And((0..2).map(|_| Formula::random(rng, depth - 1)).collect()),
            _ => Formula::Or(
                (0..rng.usize(2..4))
                    .map(|_| (Formula::random(rng, depth - 1), rng.u8(1..5)))
                    .collect(),
            ),
        }
    }

    fn text(&self) -> String {
        match self {
            Formula::Equal(one, other) => format!("{one} = {other}"),
            Formula::Not(value, atom) => format!("_{{v: {value}}} = _{{v: not({atom})}}"),
            Formula::And(parts) => {
                format!("({})", parts.iter().map(Formula::text).collect::<Vec<_>>().join(", "))
            }
            Formula::Or(parts) => format!(
                "({})",
                parts
                    .iter()
                    .map(|(part, weight)| format!("{} @ {weight}", part.text()))
                    .collect::<Vec<_>>()
                    .join(" | ")
            ),
        }
    }

    /// Multiplies it out: each consistent choice, with the product of its preferences.
    fn solve(&self, offset: usize, (mut bindings, score): (Bindings, f64)) -> Vec<(Bindings, f64)> {
        let holds = match self {
            Formula::Equal(one, other) => {
                bindings.unify(one.renamed(offset), other.renamed(offset))
            }
            Formula::Not(value, atom) => {
                (bindings.excluded.push((value.renamed(offset), atom)), bindings.holds()).1
            }
            Formula::And(parts) => {
                return parts.iter().fold(vec![(bindings, score)], |cases, part| {
                    cases.into_iter().flat_map(|case| part.solve(offset, case)).collect()
                });
            }
            Formula::Or(parts) => {
                let total: f64 = parts.iter().map(|part| f64::from(part.1)).sum();
                return parts
                    .iter()
                    .flat_map(|(part, weight)| {
                        part.solve(offset, (bindings.clone(), score * f64::from(*weight) / total))
                    })
                    .collect();
            }
        };
        if holds { vec![(bindings, score)] } else { Vec::new() }
    }
}

/// No rule is empty and unary rules go one way, so the trees are finitely many. With `with_ids`
/// each rule marks its mother, so that no two applications count as one.
fn random_rules(rng: &mut Rng, with_ids: bool) -> Vec<Rule> {
    let rule = |index: usize| {
        let level = [0, 1, 2].get(index).copied().unwrap_or_else(|| rng.usize(..3));
        let mut head = Category::random(rng, NAMES[level], 0.9);
        head.features.extend(with_ids.then_some(("id", Value::Atom(IDS[index]))));
        let names = match rng.u8(..4) {
            _ if index == 2 => vec![],
            0 if level < 2 => vec![NAMES[rng.usize(level + 1..3)]],
            1 | 2 => vec![pick(rng, &NAMES), pick(rng, &NAMES[1..])],
            _ => vec![],
        };
        let mut body: Vec<Symbol> = names
            .into_iter()
            .map(|name| Symbol::Category(Category::random(rng, name, 0.7)))
            .collect();
        body.extend(body.is_empty().then(|| Symbol::Word(pick(rng, &["a", "a", "b"]))));
        let formula = Formula::And((0..rng.usize(1..3)).map(|_| Formula::random(rng, 2)).collect());
        Rule { head, body, formula, weight: pick(rng, &[1.0, 0.5]) }
    };
    (0..7).map(rule).collect()
}

fn text(rules: &[Rule], rng: &mut Rng) -> String {
    let line = |Rule { head, body, formula, weight }: &Rule| match &body[..] {
        [Symbol::Word(word)]
            if rng.bool() && !formula.solve(0, (Bindings::default(), 1.0)).is_empty() =>
        {
            format!("{word} := {head} @ {weight:?} :- {}.\n", formula.text())
        }
        _ => {
            let mut parts: Vec<String> = body.iter().map(Symbol::to_string).collect();
            parts.insert(rng.usize(..=parts.len()), format!("{{ {} }}", formula.text()));
            // A goal that looks at a value splits its disjunctions, and must change no reading.
            parts.extend((rng.u8(..5) == 0).then(|| "{ \\+ V0 == w }".into()));
            format!("{head} --> {} @ {weight:?}.\n", parts.join(", "))
        }
    };
    [":- start(s).\n".into()].into_iter().chain(rules.iter().map(line)).collect()
}

pub fn random_grammar(rng: &mut Rng) -> String {
    text(&random_rules(rng, false), rng)
}

/// A derivation so far: its bindings and score, its brackets, and its categories in pre-order.
type Derivation = ((Bindings, f64), String, Vec<Category>);

fn derive(
    rules: &[Rule],
    wanted: &Category,
    words: &[&str],
    so_far: &Derivation,
    steps: &Cell<usize>,
) -> Vec<Derivation> {
    let (mut all, offset) = (Vec::new(), 100 * (so_far.2.len() + 1));
    for rule in
        rules.iter().filter(|rule| rule.head.name == wanted.name && rule.body.len() <= words.len())
    {
        let (head, mut bindings) = (rule.head.renamed(offset), so_far.0.0.clone());
        if !bindings.unify_categories(&head, wanted) {
            continue;
        }
        let daughter = |index: usize| match &rule.body[index] {
            Symbol::Category(category) => Category {
                features: category
                    .features
                    .iter()
                    .map(|(&name, value)| (name, value.renamed(offset)))
                    .collect(),
                ..*category
            },
            Symbol::Word(_) => unreachable!(),
        };
        for case in rule.formula.solve(offset, (bindings, so_far.0.1 * rule.weight)) {
            if steps.replace(steps.get() + 1) > MAX_STEPS {
                return all;
            }
            let start = (
                case,
                format!("{} ({}", so_far.1, head.name),
                [&so_far.2[..], std::slice::from_ref(&head)].concat(),
            );
            let ended: Vec<Derivation> = match &rule.body[..] {
                [Symbol::Word(word)] if words == [*word] => {
                    vec![(start.0, format!("{} {word}", start.1), start.2)]
                }
                [Symbol::Word(_)] => Vec::new(),
                [_] => derive(rules, &daughter(0), words, &start, steps),
                _ => (1..words.len())
                    .flat_map(|cut| {
                        derive(rules, &daughter(0), &words[..cut], &start, steps)
                            .into_iter()
                            .map(move |left| (cut, left))
                    })
                    .flat_map(|(cut, left)| {
                        derive(rules, &daughter(1), &words[cut..], &left, steps)
                    })
                    .collect(),
            };
            all.extend(
                ended.into_iter().map(|(case, text, categories)| (case, text + ")", categories)),
            );
        }
    }
    all
}

/// A reading's categories, in the model's terms. A category with an exclusion is written out on
/// its own, so what it shares with others is lost; `key` forgets that on the other side too.
fn categories(tree: &Tree) -> (Bindings, Vec<Category>) {
    let (mut heap, mut bindings, mut categories) =
        (Heap::default(), Bindings::default(), Vec::new());
    for (node, term) in tree.nodes.iter().zip(tree.load(&mut heap).0) {
        let Label::Phrase(name) = node.label else { continue };
        let (term, goals) = without_goals(&heap, term);
        let mut goals = Vec::from_iter(goals);
        while let Some(goal) = goals.pop() {
            let parts: Vec<Term> =
                heap.arguments(goal).iter().map(|&it| heap.dereference(it)).collect();
            match parts[..] {
                [variable, atom] if variable.is(Tag::Variable) => bindings
                    .excluded
                    .push((Value::Variable(variable.payload()), atom.symbol().name())),
                _ => goals.extend(parts),
            }
        }
        let (term, mut features) = (heap.dereference(term), BTreeMap::new());
        for &[feature, value] in
            heap.features(term).iter().filter(|pair| pair[0].symbol() != sym::NAME)
        {
            let value = heap.dereference(value);
            let variable = Value::Variable(if value.is(Tag::Variable) {
                value.payload()
            } else {
                1_000_000 + bindings.excluded.len()
            });
            let mut todo: Vec<Term> =
                heap.destructure::<1>(value, sym::NOT).into_iter().flatten().collect();
            while let Some(atoms) = todo.pop().map(|atoms| heap.dereference(atoms)) {
                bindings
                    .excluded
                    .extend(atoms.is(Tag::Atom).then(|| (variable, atoms.symbol().name())));
                todo.extend(heap.arguments(atoms));
            }
            features.insert(
                feature.symbol().name(),
                if value.is(Tag::Atom) { Value::Atom(value.symbol().name()) } else { variable },
            );
        }
        categories.push(Category { name: name.name(), features });
    }
    (bindings, categories)
}

fn key(text: &str, bindings: &Bindings, categories: &[Category]) -> String {
    let has_exclusions = !bindings.canonical(categories).1.is_empty();
    let together = if has_exclusions { 1 } else { categories.len().max(1) };
    let written = categories.chunks(together).map(|chunk| bindings.canonical(chunk)).map(
        |(categories, excluded)| {
            format!(
                " {} {excluded:?}",
                categories.iter().map(Category::to_string).collect::<String>()
            )
        },
    );
    [text.trim().into()].into_iter().chain(written).collect::<String>()
}

fn best_scores(readings: impl Iterator<Item = (String, f64)>) -> BTreeMap<String, i64> {
    let mut best = BTreeMap::new();
    for (key, log_score) in readings {
        let known = best.entry(key).or_insert(i64::MIN);
        *known = ((log_score * 1e3 + 0.123).round() as i64).max(*known);
    }
    best
}

fn check(with_ids: bool) {
    let mut compared = 0;
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let rules = random_rules(rng, with_ids);
        let text = text(&rules, rng);
        let grammar = load(&text).unwrap_or_else(|| panic!("seed {seed} does not load:\n{text}"));
        // A category that is called with its inputs in two overlapping ways answers each call.
        let is_bounded =
            with_ids && grammar.nonterminals.iter().all(|each| each.mode == Mode::ByName);
        // A goal that splits gives a parse for each mother, and two parses may have equal readings.
        let splits = text.contains("==");
        let mut parsers = STRENGTHS.map(|strength| {
            [false, true].map(|expand| {
                parser(&grammar, Settings { strength, expand, ..Settings::default() })
            })
        });
        for words in sentences(2).chain([vec!["a"; 3]]) {
            let root = Category { name: "s", features: BTreeMap::new() };
            let steps = &Cell::new(0);
            let derivations = derive(
                &rules,
                &root,
                &words,
                &((Bindings::default(), 1.0), String::new(), Vec::new()),
                steps,
            );
            if steps.get() > MAX_STEPS {
                continue;
            }
            // Where applications count as one, only one of them shows its daughters.
            let shown = if with_ids { usize::MAX } else { 1 };
            let key_of = |text: &str, bindings: &Bindings, all: &[Category]| {
                key(text, bindings, &all[..shown.min(all.len())])
            };
            let expected =
                best_scores(derivations.iter().map(|((bindings, score), text, all)| {
                    (key_of(text, bindings, all), score.ln())
                }));
            let distinct: BTreeSet<_> = derivations
                .iter()
                .map(|((bindings, _), text, all)| (text, bindings.canonical(all)))
                .collect();
            let most = if splits { derivations.len() } else { distinct.len() };
            let mut counts = BTreeSet::new();
            for [packed, expanded] in parsers.iter_mut().filter(|_| distinct.len() < 300) {
                let context =
                    format!("seed {seed}, {:?}, {words:?}:\n{text}", packed.settings().strength);
                parse(packed, &words).unwrap();
                parse(expanded, &words).unwrap();
                let (parses, readings) =
                    (packed.count().unwrap().to_usize(), expanded.count().unwrap().to_usize());
                let listed = trees(expanded, usize::MAX);
                let found = listed.iter().map(|tree| (categories(tree), tree)).map(
                    |((bindings, all), tree)| {
                        (key_of(&brackets(tree), &bindings, &all), tree.log_weight)
                    },
                );
                let found = best_scores(found);
                let differences: Vec<_> = found
                    .keys()
                    .chain(expected.keys())
                    .map(|key| (key, found.get(key), expected.get(key)))
                    .filter(|each| each.1 != each.2)
                    .collect();
                assert!(differences.is_empty(), "found and expected: {differences:#?}; {context}");
                assert_eq!(
                    (readings, parses),
                    (Some(listed.len()), Some(trees(packed, usize::MAX).len())),
                    "{context}"
                );
                assert!(
                    !is_bounded || (distinct.len()..=most).contains(&listed.len()),
                    "{} readings, not {}; {context}",
                    listed.len(),
                    distinct.len()
                );
                assert_best_first(&listed, &context);
                counts.insert((parses, readings));
                compared += usize::from(listed.len() > 2);
            }
            assert!(
                counts.len() <= 1,
                "the strengths disagree: {counts:?}; seed {seed}, {words:?}:\n{text}"
            );
        }
    }
    assert!(compared > 100, "the grammars are too tame: {compared}");
}

#[test]
fn readings_equal_those_of_the_multiplied_out_grammar() {
    check(true);
}

#[test]
fn so_they_do_where_applications_count_as_one() {
    check(false);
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
