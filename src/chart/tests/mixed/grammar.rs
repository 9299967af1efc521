//! Random grammars that have disjunctions, waiting constraints, goals that look at their arguments,
//! left recursion and type-0 rules, all at once.
//!
//! Every category has two values, which are atoms or variables. A grammar has finitely many parses,
//! because a rule that calls its own category, or an earlier one, also reads a word.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::chart::tests::model::pick;

/// An index into [`ATOMS`].
pub type Atom = usize;
/// An index into [`NAMES`]. The first is the start.
pub type Name = usize;

pub const ATOMS: [&str; 3] = ["x", "y", "z"];
pub const NAMES: [&str; 3] = ["s", "p", "q"];
/// The facts of `next/2`. Given `x` it has two solutions, given `y` one, and given `z` none.
pub const NEXT: [[Atom; 2]; 3] = [[0, 0], [0, 1], [1, 2]];
pub const VARIABLE_COUNT: usize = 3;

/// A value as a rule writes it: one of its variables, or after those, an atom.
pub type Place = usize;

/// What a rule does, apart from reading.
#[derive(Clone, Debug)]
pub enum Goal {
    /// `X = x, Y = y | X = y, Y = z`. No variable has one value in two disjuncts.
    OneOf {
        places: Vec<Place>,
        rows: Vec<Vec<Atom>>,
    },
    Dif([Place; 2]),
    /// The two values, as a structure, are `not(...)` that of the two atoms.
    NotBoth([Place; 2], [Atom; 2]),
    /// `freeze(X, next(X, Y))`
    Freeze([Place; 2]),
    Identical([Place; 2]),
    NotIdentical([Place; 2]),
    Member(Place, [Atom; 2]),
    Memberchk(Place, [Atom; 2]),
}

#[derive(Clone, Debug)]
pub enum Element {
    Word(&'static str),
    Call(Name, [Place; 2]),
    /// Reads the category `t(Value)`, which only type-0 rules make.
    Trace(Place),
    Goal(Goal),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub head: [Place; 2],
    /// The value of the `t` that it pushes back.
    pub pushback: Option<Place>,
    pub body: Vec<Element>,
    /// Whether it is written with `:=`. It then has one word and goals, which run while loading.
    pub is_entry: bool,
}

/// Something that the generator must be seen to cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Disjunction,
    Disequality,
    ExcludedStructure,
    Suspension,
    ConstraintInEntry,
    LookingGoal,
    LeftRecursion,
    Pushback,
}

pub fn random_rules(rng: &mut Rng) -> Vec<Rule> {
    let mut rules = vec![phrasal_rule(rng, 0), left_recursive_rule(rng)];
    for _ in 0..rng.usize(1..4) {
        let name = rng.usize(..NAMES.len() - 1);
        rules.push(phrasal_rule(rng, name));
    }
    for _ in 0..rng.usize(3..6) {
        rules.push(lexical_rule(rng));
    }
    rules.extend(gap_rules(rng));

    // A rule that is nearly another makes applications that may, or may not, count as one.
    for _ in 0..rng.usize(..3) {
        let mut twin = rules[rng.usize(..rules.len())].clone();
        twin.body.retain(|element| !matches!(element, Element::Goal(_)) || rng.u8(..3) > 0);
        rules.push(twin);
    }
    for rule in &mut rules {
        add_goals(rng, rule);
    }
    rules
}

fn variable(rng: &mut Rng) -> Place {
    pick(rng, &[0, 0, 1, 1, 2])
}

fn place(rng: &mut Rng) -> Place {
    if rng.u8(..8) == 0 { VARIABLE_COUNT + rng.usize(..ATOMS.len()) } else { variable(rng) }
}

fn places(rng: &mut Rng) -> [Place; 2] {
    if rng.bool() { [0, 1] } else { [place(rng), place(rng)] }
}

fn word(rng: &mut Rng) -> Element {
    Element::Word(pick(rng, &["a", "a", "b"]))
}

fn call_after(rng: &mut Rng, name: Name) -> Element {
    Element::Call(rng.usize(name + 1..NAMES.len()), places(rng))
}

fn rule(rng: &mut Rng, name: Name, body: Vec<Element>) -> Rule {
    Rule { name, head: places(rng), pushback: None, body, is_entry: false }
}

fn phrasal_rule(rng: &mut Rng, name: Name) -> Rule {
    let body = match rng.u8(..6) {
        0..2 => vec![call_after(rng, name)],
        2..5 => vec![call_after(rng, name), call_after(rng, name)],
        _ => vec![word(rng), Element::Call(rng.usize(..NAMES.len()), places(rng))],
    };
    rule(rng, name, body)
}

fn left_recursive_rule(rng: &mut Rng) -> Rule {
    let name = rng.usize(..NAMES.len());
    let body = vec![Element::Call(name, places(rng)), word(rng)];
    rule(rng, name, body)
}

fn lexical_rule(rng: &mut Rng) -> Rule {
    let name = rng.usize(1..NAMES.len());
    let body = vec![word(rng)];
    Rule { is_entry: rng.bool(), ..rule(rng, name, body) }
}

/// A rule that leaves a trace, one that reads it, and one that has both as its daughters.
fn gap_rules(rng: &mut Rng) -> [Rule; 3] {
    let mut leaver = Rule { is_entry: false, ..lexical_rule(rng) };
    leaver.pushback = Some(pick(rng, &leaver.head));

    let mut reader = Rule { is_entry: false, ..lexical_rule(rng) };
    reader.body.truncate(rng.usize(..2));
    reader.body.insert(0, Element::Trace(place(rng)));

    let body = [&leaver, &reader].map(|daughter| Element::Call(daughter.name, places(rng)));
    let mother = rule(rng, 0, body.into());
    [leaver, reader, mother]
}

fn add_goals(rng: &mut Rng, rule: &mut Rule) {
    for _ in 0..pick(rng, &[0, 1, 1, 2]) {
        let position = rng.usize(usize::from(rule.is_entry)..=rule.body.len());
        rule.body.insert(position, Element::Goal(goal(rng)));
    }
}

fn goal(rng: &mut Rng) -> Goal {
    let first = variable(rng);
    let pair = [first, (first + rng.usize(1..VARIABLE_COUNT)) % VARIABLE_COUNT];
    let atom = VARIABLE_COUNT + rng.usize(..ATOMS.len());
    let [one, other, third] = shuffled_atoms(rng);
    match rng.u8(..20) {
        0..3 => Goal::OneOf { places: vec![first], rows: vec![vec![one], vec![other]] },
        3 => Goal::OneOf { places: vec![first], rows: vec![vec![one], vec![other], vec![third]] },
        4..6 => {
            let rows = [one, other].into_iter().zip(shuffled_atoms(rng));
            Goal::OneOf { places: pair.into(), rows: rows.map(|row| vec![row.0, row.1]).collect() }
        }
        6..8 => Goal::Dif(pair),
        8..10 => Goal::Dif([first, atom]),
        10..12 => Goal::NotBoth(pair, [one, rng.usize(..ATOMS.len())]),
        12..15 => Goal::Freeze(pair),
        15 => Goal::Identical([first, atom]),
        16 => Goal::NotIdentical([first, atom]),
        17 => Goal::NotIdentical(pair),
        18 => Goal::Member(first, [one, other]),
        _ => Goal::Memberchk(first, [one, other]),
    }
}

fn shuffled_atoms(rng: &mut Rng) -> [Atom; 3] {
    let mut atoms = [0, 1, 2];
    rng.shuffle(&mut atoms);
    atoms
}

impl Goal {
    /// The places of a goal that calls a predicate. An equation has none.
    fn arguments(&self) -> Option<&[Place]> {
        match self {
            Goal::OneOf { .. } | Goal::NotBoth(..) => None,
            Goal::Dif(places)
            | Goal::Freeze(places)
            | Goal::Identical(places)
            | Goal::NotIdentical(places) => Some(places),
            Goal::Member(place, _) | Goal::Memberchk(place, _) => Some(std::slice::from_ref(place)),
        }
    }
}

impl Rule {
    /// The places of the conjunction that begins at this element, if any goal of it looks at its
    /// values. Goals that stand side by side are one conjunction.
    pub fn places_looked_at(&self, index: usize) -> Option<Vec<Place>> {
        fn as_call(element: &Element) -> Option<&Goal> {
            let Element::Goal(goal) = element else { return None };
            goal.arguments().map(|_| goal)
        }
        let has_begun = self.body[..index].last().and_then(as_call).is_some();
        let goals: Vec<&Goal> = self.body[index..].iter().map_while(as_call).collect();
        if has_begun || goals.iter().all(|goal| matches!(goal, Goal::Dif(_))) {
            return None;
        }
        Some(goals.into_iter().filter_map(Goal::arguments).flatten().copied().collect())
    }

    pub fn features(&self) -> BTreeSet<Feature> {
        let mut features = BTreeSet::new();
        for element in &self.body {
            let Element::Goal(goal) = element else { continue };
            features.insert(match goal {
                Goal::OneOf { .. } => Feature::Disjunction,
                Goal::Dif(_) => Feature::Disequality,
                Goal::NotBoth(..) => Feature::ExcludedStructure,
                Goal::Freeze(_) => Feature::Suspension,
                _ => Feature::LookingGoal,
            });
            if self.is_entry && matches!(goal, Goal::Dif(_) | Goal::NotBoth(..) | Goal::Freeze(_)) {
                features.insert(Feature::ConstraintInEntry);
            }
        }

        let first = self.body.iter().find(|element| !matches!(element, Element::Goal(_)));
        if matches!(first, Some(Element::Call(name, _)) if *name == self.name) {
            features.insert(Feature::LeftRecursion);
        }
        if self.pushback.is_some() {
            features.insert(Feature::Pushback);
        }
        features
    }
}

impl Feature {
    pub const ALL: [Feature; 8] = [
        Feature::Disjunction,
        Feature::Disequality,
        Feature::ExcludedStructure,
        Feature::Suspension,
        Feature::ConstraintInEntry,
        Feature::LookingGoal,
        Feature::LeftRecursion,
        Feature::Pushback,
    ];

    /// Whether one parse has a waiting constraint together with all the other kinds of feature.
    pub fn are_all_kinds(used: &BTreeSet<Feature>) -> bool {
        let waiting = [Feature::Disequality, Feature::ExcludedStructure, Feature::Suspension];
        let others =
            [Feature::Disjunction, Feature::LookingGoal, Feature::LeftRecursion, Feature::Pushback];
        waiting.iter().any(|it| used.contains(it)) && others.iter().all(|it| used.contains(it))
    }
}
