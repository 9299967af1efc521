//! Small grammars with flat features, and a unifier for them that shares no code with the engine.
//!
//! A category is a name with at most the features `f` and `g`, whose values are atoms or numbered
//! variables, as in `p{f: x, g: V0}`. That is enough for agreement and for sharing, and simple
//! enough that the reference parsers built on it can be believed at sight.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use fastrand::Rng;

/// The names of categories. The first is the start.
pub const NAMES: [&str; 3] = ["s", "p", "q"];
pub const ATOMS: [&str; 3] = ["x", "y", "z"];

/// Rules that no sentence over `a` and `b` can use. Their goals look at the features, so that every
/// category is called with its inputs.
pub const UNUSED_RULES: &str = "s{f: F, g: G} --> { F \\== G }, [unused].
p{f: F} --> p{f: F}, [unused], { nonvar(F) }.
q{g: G} --> q, [unused], q, { G \\== x }.
";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Atom(&'static str),
    Variable(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Category {
    pub name: &'static str,
    pub features: BTreeMap<&'static str, Value>,
}

/// An element of a rule's body.
#[derive(Clone, Debug)]
pub enum Symbol {
    Word(&'static str),
    Category(Category),
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

impl Value {
    /// An atom, or more often one of the first few variables.
    pub fn random(rng: &mut Rng, variables: usize) -> Value {
        if rng.u8(..3) == 0 {
            Value::Atom(pick(rng, &ATOMS[..2]))
        } else {
            Value::Variable(rng.usize(..variables))
        }
    }

    /// The value with its variable moved up by `offset`, to keep it apart from others.
    pub fn renamed(self, offset: usize) -> Value {
        match self {
            Value::Variable(number) => Value::Variable(number + offset),
            atom => atom,
        }
    }
}

impl Category {
    /// A category that has each feature with the probability `chance`.
    pub fn random(rng: &mut Rng, name: &'static str, chance: f64) -> Category {
        let names: Vec<_> = ["f", "g"].into_iter().filter(|_| rng.f64() < chance).collect();
        let features = names.into_iter().map(|feature| (feature, Value::random(rng, 3)));
        Category { name, features: features.collect() }
    }

    /// The category with its variables moved up by `offset`, and with a variable for each feature
    /// that it lacks.
    pub fn renamed(&self, offset: usize) -> Category {
        let blanks = [("f", Value::Variable(8)), ("g", Value::Variable(9))];
        let features = blanks
            .into_iter()
            .chain(self.features.clone())
            .map(|(name, value)| (name, value.renamed(offset)));
        Category { name: self.name, features: features.collect() }
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Atom(atom) => write!(out, "{atom}"),
            Value::Variable(number) => write!(out, "V{number}"),
        }
    }
}

impl Display for Category {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let features: Vec<String> =
            self.features.iter().map(|(name, value)| format!("{name}: {value}")).collect();
        if features.is_empty() {
            write!(out, "{}", self.name)
        } else {
            write!(out, "{}{{{}}}", self.name, features.join(", "))
        }
    }
}

impl Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Symbol::Word(word) => write!(out, "[{word}]"),
            Symbol::Category(category) => category.fmt(out),
        }
    }
}

/// A value must not become this atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exclusion {
    pub value: Value,
    pub atom: &'static str,
}

/// Some categories in a form that is equal for variants: the variables are numbered in order, and a
/// feature that says nothing is left out.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Canonical {
    pub categories: Vec<Category>,
    pub exclusions: BTreeSet<Exclusion>,
}

/// What is known of the variables.
#[derive(Clone, Default)]
pub struct Bindings {
    values: BTreeMap<usize, Value>,
    exclusions: Vec<Exclusion>,
}

impl Bindings {
    fn dereference(&self, value: Value) -> Value {
        match value {
            Value::Variable(number) => {
                self.values.get(&number).map_or(value, |&next| self.dereference(next))
            }
            atom => atom,
        }
    }

    /// Unifies two values. Returns `false` if they clash, or break an exclusion.
    pub fn unify(&mut self, one: Value, other: Value) -> bool {
        match (self.dereference(one), self.dereference(other)) {
            (one, other) if one == other => {}
            (Value::Variable(number), value) | (value, Value::Variable(number)) => {
                self.values.insert(number, value);
            }
            _ => return false,
        }
        self.exclusions_hold()
    }

    /// Says that a value must not become an atom. Returns `false` if it is that atom already.
    pub fn exclude(&mut self, value: Value, atom: &'static str) -> bool {
        self.exclusions.push(Exclusion { value, atom });
        self.exclusions_hold()
    }

    pub fn exclusion_count(&self) -> usize {
        self.exclusions.len()
    }

    fn exclusions_hold(&self) -> bool {
        self.exclusions.iter().all(|it| self.dereference(it.value) != Value::Atom(it.atom))
    }

    /// Unifies the features that two categories have in common, if their names are equal.
    pub fn unify_categories(&mut self, one: &Category, other: &Category) -> bool {
        if one.name != other.name {
            return false;
        }
        for (name, &value) in &one.features {
            if let Some(&other_value) = other.features.get(name)
                && !self.unify(value, other_value)
            {
                return false;
            }
        }
        true
    }

    /// The categories as they are now.
    pub fn canonical(&self, categories: &[Category]) -> Canonical {
        let variables = self.significant_variables(categories);
        let rewritten = |value| match self.dereference(value) {
            Value::Atom(atom) => Some(Value::Atom(atom)),
            variable => variables.iter().position(|&it| it == variable).map(Value::Variable),
        };

        let mut canonical = Canonical { categories: Vec::new(), exclusions: BTreeSet::new() };
        for category in categories {
            let features = category.features.iter();
            let features = features.filter_map(|(&name, &value)| Some((name, rewritten(value)?)));
            canonical
                .categories
                .push(Category { name: category.name, features: features.collect() });
        }
        for &Exclusion { value, atom } in &self.exclusions {
            if let Some(value @ Value::Variable(_)) = rewritten(value) {
                canonical.exclusions.insert(Exclusion { value, atom });
            }
        }
        canonical
    }

    /// The variables that occur twice in the categories or have an exclusion, from left to right.
    fn significant_variables(&self, categories: &[Category]) -> Vec<Value> {
        let values = categories.iter().flat_map(|category| category.features.values());
        let values: Vec<Value> = values.map(|&value| self.dereference(value)).collect();

        let mut variables = Vec::new();
        for &value in &values {
            let is_shared = values.iter().filter(|&&other| other == value).count() > 1;
            let is_excluded = self.exclusions.iter().any(|it| self.dereference(it.value) == value);
            let is_new_variable =
                matches!(value, Value::Variable(_)) && !variables.contains(&value);
            if is_new_variable && (is_shared || is_excluded) {
                variables.push(value);
            }
        }
        variables
    }
}
