//! Random typed grammars, and their text.
//!
//! The types form three families. A feature's values lie in the family before its own, so that no
//! constraint expands for ever. The last family has the categories.

use fastrand::Rng;

use super::reference::{Declared, Graph, Types, Variables, Written, combinations};

const FAMILY_SIZE: usize = 6;
const FAMILY_COUNT: usize = 3;
const CATEGORIES: usize = FAMILY_COUNT - 1;
/// The variables that one statement has for each family.
const VARIABLES: usize = 2;

/// A rule, or an entry if it has a word.
pub struct Production {
    pub word: Option<&'static str>,
    /// The mother, and then the daughters.
    pub categories: Vec<Written>,
}

pub struct Generator {
    rng: Rng,
    pub declared: Vec<Declared>,
    /// The types that introduce a feature.
    features: Vec<usize>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut generator =
            Generator { rng: Rng::with_seed(seed), declared: Vec::new(), features: Vec::new() };
        for id in 0..FAMILY_SIZE * FAMILY_COUNT {
            generator.declare(id);
        }
        generator
    }

    fn declare(&mut self, id: usize) {
        let family = id / FAMILY_SIZE;
        let root = family * FAMILY_SIZE;
        let parents = match id - root {
            0 => Vec::new(),
            1 | 2 => vec![root],
            _ if self.rng.u8(..3) == 0 => vec![root + 1, root + 2],
            _ => vec![self.rng.usize(root..id)],
        };
        let parents_below = parents.iter().fold(0, |all, &parent| all | 1 << parent);
        for other in self.declared.iter_mut().filter(|other| other.below & parents_below != 0) {
            other.below |= 1 << id;
        }

        let mut constraint = Vec::new();
        for feature in self.features.clone() {
            if self.declared[feature].below & 1 << id != 0 && self.rng.u8(..4) == 0 {
                constraint.push((feature, self.value(family - 1, 0)));
            }
        }
        if family > 0 && (id == root || id < root + 3 && self.rng.bool()) {
            let name = Some(root - FAMILY_SIZE);
            constraint.push((id, Written::Value { name, features: Vec::new() }));
            self.features.push(id);
            if let [(_, first), _] = &mut constraint[..]
                && self.rng.bool()
            {
                *first = Written::Variable(family * VARIABLES);
                constraint[1].1 = Written::Variable(family * VARIABLES);
            }
        }
        self.declared.push(Declared { parents, below: 1 << id, constraint });
    }

    /// A description of a value of a family, with disjunctions up to `depth` inside one another.
    fn value(&mut self, family: usize, depth: usize) -> Written {
        match self.rng.u8(..6) {
            0 | 1 => Written::Variable(family * VARIABLES + self.rng.usize(..VARIABLES)),
            2 | 3 if depth > 0 => {
                Written::Either(Box::new([(); 2].map(|()| self.value(family, depth - 1))))
            }
            _ => self.structure(family, depth),
        }
    }

    fn structure(&mut self, family: usize, depth: usize) -> Written {
        let mut features = Vec::new();
        for feature in self.features.clone() {
            if feature / FAMILY_SIZE == family && self.rng.bool() {
                features.push((feature, self.value(family - 1, depth)));
            }
        }
        let needs_name = features.is_empty() || family == CATEGORIES;
        let choices = if self.rng.bool() { FAMILY_SIZE } else { FAMILY_SIZE / 2 };
        let name = family * FAMILY_SIZE + self.rng.usize(..choices);
        Written::Value { name: Some(name).filter(|_| needs_name || self.rng.bool()), features }
    }

    /// A production that can hold by itself, in a few ways.
    pub fn production(&mut self, word: Option<&'static str>) -> Production {
        const MAX_VARIANTS: usize = 4;
        loop {
            let count = if word.is_some() { 1 } else { 3 };
            let categories: Vec<_> = (0..count).map(|_| self.structure(CATEGORIES, 1)).collect();
            let variants = combinations(categories.iter().map(Written::variants));
            if variants.len() <= MAX_VARIANTS && variants.iter().any(|it| self.can_hold(it)) {
                return Production { word, categories };
            }
        }
    }

    fn can_hold(&self, categories: &[Written]) -> bool {
        let mut graph = Graph::new(&self.declared);
        let mut variables = Variables::new();
        for category in categories {
            let node = graph.add(Types::MAX);
            graph.describe(node, category, &mut variables);
        }
        graph.is_consistent()
    }

    /// Whether each type has a value, and each two with a common subtype have one together.
    pub fn are_types_satisfiable(&self) -> bool {
        let sets = || self.declared.iter().map(|it| it.below);
        let common = sets().flat_map(|one| sets().map(move |other| one & other));
        let common: std::collections::BTreeSet<Types> = common.filter(|&set| set != 0).collect();
        common.into_iter().all(|set| {
            let mut graph = Graph::new(&self.declared);
            graph.add(set);
            graph.is_consistent()
        })
    }

    pub fn declarations(&self) -> String {
        let mut text = format!(":- start(t{}).\n", CATEGORIES * FAMILY_SIZE);
        for (id, Declared { parents, constraint, .. }) in self.declared.iter().enumerate() {
            let own =
                text_of(&Written::Value { name: Some(id), features: constraint.clone() }, None);
            let parents: Vec<_> = parents.iter().map(|parent| format!("t{parent}")).collect();
            text += &format!(":- type({own} < [{}]).\n", parents.join(", "));
        }
        text
    }
}

impl Production {
    /// Its mother has its `number` as a free feature, which keeps its parses apart from others.
    pub fn text(&self, number: usize) -> String {
        let mother = text_of(&self.categories[0], Some(number));
        let daughters: Vec<_> = self.categories[1..].iter().map(|it| text_of(it, None)).collect();
        match self.word {
            Some(word) => format!("{word} := {mother}.\n"),
            None => format!("{mother} --> {}.\n", daughters.join(", ")),
        }
    }
}

fn text_of(written: &Written, number: Option<usize>) -> String {
    match written {
        Written::Variable(variable) => format!("V{variable}"),
        Written::Either(both) => {
            format!("({} | {})", text_of(&both[0], None), text_of(&both[1], None))
        }
        Written::Value { name, features } => {
            let name = name.map(|name| format!("t{name}")).unwrap_or_default();
            let mut parts = Vec::from_iter(number.map(|number| format!("number: {number}")));
            parts.extend(features.iter().map(|(id, it)| format!("f{id}: {}", text_of(it, None))));
            if parts.is_empty() { name } else { format!("{name}{{{}}}", parts.join(", ")) }
        }
    }
}
