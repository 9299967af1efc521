//! One reading of some values, with what waits on them. It shares no code with the engine.
//!
//! A value is an atom or a variable, so unifying two is just replacing one by the other everywhere.
//! A disjunction is never written down: whatever is still open is a *set* of readings.

use std::collections::BTreeSet;

use super::grammar::{Atom, NEXT};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Variable(usize),
    Atom(Atom),
}

/// Pairs that must not all become equal. Each has a variable first, and they are sorted.
type Disequality = Vec<[Value; 2]>;

/// `freeze(From, next(From, To))`
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Suspension {
    from: Value,
    to: Value,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reading {
    /// The value of each *place*.
    pub values: Vec<Value>,
    disequalities: BTreeSet<Disequality>,
    suspensions: BTreeSet<Suspension>,
    /// Each variable with each value that a disequality has tied it to, in order. A goal that sees
    /// the one also sees the other, even where that turns out to rule nothing out.
    ties: Vec<[Value; 2]>,
    variable_count: usize,
}

impl Value {
    fn is_variable(self) -> bool {
        matches!(self, Value::Variable(_))
    }
}

impl Reading {
    /// Adds a place with a new variable, and gives its index.
    pub fn add_variable(&mut self) -> usize {
        self.values.push(Value::Variable(self.variable_count));
        self.variable_count += 1;
        self.values.len() - 1
    }

    /// The same reading with each value changed, unless that violates a disequality.
    fn map(&self, change: impl Fn(Value) -> Value) -> Option<Reading> {
        let changed = |it: &Suspension| Suspension { from: change(it.from), to: change(it.to) };
        let mut reading = Reading {
            values: self.values.iter().copied().map(&change).collect(),
            disequalities: BTreeSet::new(),
            suspensions: self.suspensions.iter().map(changed).collect(),
            ties: self.ties.iter().map(|tie| tie.map(&change)).collect(),
            variable_count: self.variable_count,
        };
        reading.ties.retain(|[variable, _]| variable.is_variable());
        for pairs in &self.disequalities {
            reading = reading.differing(pairs.iter().map(|pair| pair.map(&change)).collect())?;
        }
        Some(reading)
    }

    /// Makes two values equal, if they can be.
    pub fn unify(self, one: Value, other: Value) -> Option<Reading> {
        let variable = one.min(other);
        let value = one.max(other);
        if one == other {
            Some(self)
        } else if variable.is_variable() {
            self.map(|each| if each == variable { value } else { each })
        } else {
            None
        }
    }

    pub fn unify_places(self, one: usize, other: usize) -> Option<Reading> {
        let values = [self.values[one], self.values[other]];
        self.unify(values[0], values[1])
    }

    /// Says that the pairs must not all become equal, unless they are already. Either there is only
    /// one pair, or each ends in an atom.
    pub fn differing(mut self, mut pairs: Vec<[Value; 2]>) -> Option<Reading> {
        pairs.retain(|[one, other]| one != other);
        pairs.iter_mut().for_each(|pair| pair.sort());
        pairs.sort();
        pairs.dedup();
        if pairs.is_empty() {
            return None;
        }

        let has_clash = pairs.iter().any(|pair| !pair[0].is_variable());
        let needs_two_values = pairs.windows(2).any(|two| two[0][0] == two[1][0]);
        if !has_clash && !needs_two_values {
            self.disequalities.insert(pairs);
        }
        Some(self)
    }

    pub fn tying(mut self, [one, other]: [Value; 2]) -> Reading {
        self.ties.extend([[one, other], [other, one]]);
        self
    }

    pub fn without_ties(self) -> Reading {
        Reading { ties: Vec::new(), ..self }
    }

    /// Takes out the suspensions that have nothing left to bind.
    pub fn without_tests(mut self) -> Reading {
        self.suspensions.retain(|it| it.from.is_variable() || it.to.is_variable());
        self
    }

    /// Some values, and then those that the suspensions on them can bind.
    pub fn with_suspended(&self, mut values: Vec<Value>) -> Vec<Value> {
        let mut rest = Vec::from_iter(&self.suspensions);
        while let Some(next) = rest.iter().position(|it| values.contains(&it.from)) {
            values.push(rest.remove(next).to);
        }
        values
    }

    pub fn suspending(mut self, from: Value, to: Value) -> Reading {
        self.suspensions.insert(Suspension { from, to });
        self
    }

    /// The values of the suspensions that are ready.
    pub fn ready_values(&self) -> Vec<Value> {
        let ready = self.suspensions.iter().filter(|it| !it.from.is_variable());
        ready.flat_map(|it| [it.from, it.to]).collect()
    }

    /// Every solution of the suspensions that are ready, and of those that these wake.
    pub fn woken(mut self) -> Vec<Reading> {
        let Some(&ready) = self.suspensions.iter().find(|it| !it.from.is_variable()) else {
            return vec![self];
        };
        self.suspensions.remove(&ready);
        let facts = NEXT.iter().filter(|[from, _]| Value::Atom(*from) == ready.from);
        let solutions = facts.filter_map(|&[_, to]| self.clone().unify(ready.to, Value::Atom(to)));
        solutions.flat_map(Reading::woken).collect()
    }

    /// Takes out the suspensions that are ready, and makes their values those of a `solution`.
    pub fn woken_as(mut self, solution: &Reading) -> Option<Reading> {
        let values = self.ready_values();
        self.suspensions.retain(|it| it.from.is_variable());
        self.solved_as(values, solution)
    }

    /// Makes some values those of a `solution`, whose constraints are left behind.
    pub fn solved_as(mut self, values: Vec<Value>, solution: &Reading) -> Option<Reading> {
        let first = self.values.len();
        let count = values.len();
        self.values.extend(values);
        let mut both = self.beside(&solution.without_constraints());
        for place in first..first + count {
            both = both.unify_places(place, place + count)?;
        }
        both.values.truncate(first);
        Some(both)
    }

    /// Adds the places of another reading after its own, with their variables kept apart.
    pub fn beside(&self, other: &Reading) -> Reading {
        let apart = |value| match value {
            Value::Variable(number) => Value::Variable(number + self.variable_count),
            atom => atom,
        };
        let other = other.map(apart).expect("renaming violates nothing");
        let mut both = self.clone();
        both.values.extend(other.values);
        both.disequalities.extend(other.disequalities);
        both.suspensions.extend(other.suspensions);
        both.ties.extend(other.ties);
        both.variable_count += other.variable_count;
        both
    }

    /// The reading of some places alone.
    pub fn of_places(&self, places: &[usize]) -> Reading {
        self.of_values(places.iter().map(|&place| self.values[place]).collect())
    }

    /// The reading of some values alone, in a form that is equal for variants. It keeps only the
    /// constraints that those values could still wake or violate.
    pub fn of_values(&self, values: Vec<Value>) -> Reading {
        let mut live = Vec::new();
        let mut suspensions = BTreeSet::new();
        let mut reached = values.clone();
        while !reached.is_empty() {
            for value in reached.drain(..).filter(|value| value.is_variable()) {
                if !live.contains(&value) {
                    live.push(value);
                }
            }
            let position = |value: Value| live.iter().position(|&known| known == value);
            let waiting = self.suspensions.difference(&suspensions).copied();
            let wakeable = waiting.filter(|it| !it.from.is_variable() || live.contains(&it.from));
            if let Some(next) = wakeable.min_by_key(|it| (position(it.from), position(it.to))) {
                suspensions.insert(next);
                reached.extend([next.from, next.to]);
            }
        }

        let is_live = |value: &Value| !value.is_variable() || live.contains(value);
        let mut disequalities = self.disequalities.clone();
        disequalities.retain(|pairs| pairs.as_flattened().iter().all(is_live));
        let mut ties = self.ties.clone();
        ties.retain(|tie| tie.iter().all(is_live));
        let renumbered =
            |value| live.iter().position(|&known| known == value).map_or(value, Value::Variable);
        let reading =
            Reading { values, disequalities, suspensions, ties, variable_count: live.len() };
        reading.map(renumbered).expect("renaming violates nothing")
    }

    /// Its values, with nothing that waits on them.
    pub fn without_constraints(&self) -> Reading {
        let values = self.values.clone();
        Reading { values, variable_count: self.variable_count, ..Reading::default() }
    }
}
