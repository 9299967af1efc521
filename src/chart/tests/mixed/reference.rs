//! A naive parser that lists every parse, from the definition of one.
//!
//! It works top down and from left to right, as Prolog does, and packs nothing: a rule in progress
//! has a set of [`Reading`]s. A parse is a tree of applications. Two applications are the same if
//! they have the same readings of their mother and their daughters together, and since trees are
//! gathered in sets, those count once.
//!
//! A goal that looks at its values divides the readings by what it sees in them, and each part goes
//! on as an application of its own. It also sees what the caller has passed in, and those values
//! become the rule's. No other part of the call does.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::grammar::{ATOMS, Element, Feature, Goal, Name, Place, Rule, VARIABLE_COUNT};
use super::reading::{Reading, Value};

type Readings = BTreeSet<Reading>;

/// A request for a category.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Call {
    name: Name,
    /// The category's two values, and then those of the traces in front of the input.
    input: Reading,
    /// See [`Found::definite`].
    definite: Vec<Option<Value>>,
    position: usize,
    /// The number of words that the callers still need. This ends left recursion.
    reserved: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Daughter {
    Word,
    Trace,
    Phrase(Rc<Phrase>),
}

/// One tree.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Phrase {
    name: Name,
    end: usize,
    /// The numbers of traces that it takes from in front of the input, and that it leaves there.
    taken: usize,
    left: usize,
    /// The places are those of the mother, and then the values of the daughters.
    application: Readings,
    daughters: Vec<Daughter>,
}

/// A rule that has got as far as some element. The places of its readings begin with its variables
/// and the atoms, so a [`Place`] is one of them.
#[derive(Clone)]
struct Partial<'a> {
    rule: &'a Rule,
    call: &'a Call,
    readings: Readings,
    position: usize,
    /// The traces that it has taken, and those that its daughters have left, the next one first.
    taken: Vec<usize>,
    left: Vec<usize>,
    /// See [`Found::definite`]. It has all the traces in front of the input.
    definite: Vec<Option<Value>>,
    daughters: Vec<Daughter>,
    daughter_places: Vec<usize>,
    features: BTreeSet<Feature>,
}

/// What is known of a tree, besides what tells it from others.
#[derive(Clone)]
struct Found {
    /// The places are the category's two values, the traces taken, and the traces left.
    mother: Rc<Readings>,
    /// For each trace that it leaves, its atom, if the rule that pushed it back had decided that.
    /// Whatever reads the trace then reads that atom, as it would a word.
    definite: Vec<Option<Value>>,
    /// Those of the rules that it uses.
    features: BTreeSet<Feature>,
}

type Trees = BTreeMap<Rc<Phrase>, Found>;

/// The features that each parse of a sentence uses.
pub fn parses(rules: &[Rule], words: &[&str]) -> Vec<BTreeSet<Feature>> {
    let mut input = Reading::default();
    input.add_variable();
    input.add_variable();
    let mut parser = Parser { rules, words, known: BTreeMap::new() };
    let trees =
        parser.trees(&Call { name: 0, input, definite: Vec::new(), position: 0, reserved: 0 });
    let whole = trees.iter().filter(|(tree, _)| tree.end == words.len() && tree.left == 0);
    whole.map(|(_, found)| found.features.clone()).collect()
}

struct Parser<'a> {
    rules: &'a [Rule],
    words: &'a [&'a str],
    known: BTreeMap<Call, Rc<Trees>>,
}

impl Parser<'_> {
    fn trees(&mut self, call: &Call) -> Rc<Trees> {
        if let Some(trees) = self.known.get(call) {
            return trees.clone();
        }
        let mut trees = Trees::new();
        for rule in self.rules.iter().filter(|rule| rule.name == call.name) {
            let mut partials = vec![Partial::new(rule, call)];
            for (index, element) in rule.body.iter().enumerate() {
                let is_word = |element: &&Element| matches!(element, Element::Word(_));
                let reserved =
                    call.reserved + rule.body[index + 1..].iter().filter(is_word).count();
                partials.retain(|it| it.position + reserved <= self.words.len() && it.fits_call());
                if let Some(places) = rule.places_looked_at(index) {
                    partials = partials
                        .iter()
                        .flat_map(|it| it.look(&places, |view| vec![view]))
                        .flat_map(Partial::woken)
                        .collect();
                }
                let advanced = partials.iter().flat_map(|it| self.advance(it, element, reserved));
                partials = advanced.flat_map(Partial::woken).collect();
            }
            for (tree, found) in
                partials.into_iter().filter(Partial::fits_call).map(Partial::finish)
            {
                trees.entry(tree).or_insert(found);
            }
        }
        let trees = Rc::new(trees);
        self.known.insert(call.clone(), trees.clone());
        trees
    }

    fn advance<'p>(
        &mut self,
        partial: &Partial<'p>,
        element: &Element,
        reserved: usize,
    ) -> Vec<Partial<'p>> {
        let mut next = partial.clone();
        match *element {
            Element::Word(word) => {
                if partial.trace_count() > 0 || self.words.get(partial.position) != Some(&word) {
                    return Vec::new();
                }
                next.position += 1;
                next.daughters.push(Daughter::Word);
            }
            Element::Trace(_) if partial.trace_count() == 0 => return Vec::new(),
            Element::Trace(place) => {
                if let Some(atom) = partial.definite[0] {
                    next.change(|reading| reading.clone().unify(reading.values[place], atom));
                }
                next.take_trace(place);
                next.daughters.push(Daughter::Trace);
                next.daughter_places.push(place);
            }
            Element::Call(name, places) => {
                let mut trees = Trees::new();
                for input in partial.inputs(places) {
                    let definite = partial.definite.clone();
                    let call = Call { name, input, definite, position: partial.position, reserved };
                    trees.extend(Trees::clone(&self.trees(&call)));
                }
                return trees
                    .into_iter()
                    .map(|(tree, found)| partial.read(places, tree, found))
                    .collect();
            }
            Element::Goal(ref goal) => return next.solve(goal),
        }
        vec![next]
    }
}

impl<'a> Partial<'a> {
    fn new(rule: &'a Rule, call: &'a Call) -> Self {
        let mut reading = Reading::default();
        for _ in 0..VARIABLE_COUNT {
            reading.add_variable();
        }
        reading.values.extend((0..ATOMS.len()).map(Value::Atom));
        Partial {
            rule,
            call,
            readings: Readings::from([reading]),
            position: call.position,
            taken: Vec::new(),
            left: Vec::new(),
            definite: call.definite.clone(),
            daughters: Vec::new(),
            daughter_places: Vec::new(),
            features: rule.features(),
        }
    }

    fn place_count(&self) -> usize {
        self.readings.first().map_or(0, |reading| reading.values.len())
    }

    /// The number of traces in front of the input.
    fn trace_count(&self) -> usize {
        self.left.len() + self.call.input.values.len() - 2 - self.taken.len()
    }

    /// Replaces each reading by any number of others.
    fn change<All: IntoIterator<Item = Reading>>(&mut self, change: impl Fn(Reading) -> All) {
        self.readings = std::mem::take(&mut self.readings).into_iter().flat_map(change).collect();
    }

    /// Each place of the rule that the call has a value for, with the place of that value in a
    /// reading that has the call beside it.
    fn passed_places(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rule.head.into_iter().chain(self.taken.iter().copied()).zip(self.place_count()..)
    }

    /// A reading with the call beside it and unified in, unless they clash.
    fn with_call(&self, reading: &Reading) -> Option<Reading> {
        let both = reading.beside(&self.call.input);
        self.passed_places().try_fold(both, |both, (own, passed)| both.unify_places(own, passed))
    }

    fn fits_call(&self) -> bool {
        self.readings.iter().any(|reading| self.with_call(reading).is_some())
    }

    /// The different inputs that its readings pass to a daughter.
    fn inputs(&self, places: [Place; 2]) -> Readings {
        let untaken = self.place_count() + 2 + self.taken.len()..;
        let traces = self.left.iter().copied().chain(untaken).take(self.trace_count());
        let places: Vec<usize> = places.into_iter().chain(traces).collect();
        let readings = self.readings.iter().filter_map(|reading| self.with_call(reading));
        readings.map(|reading| reading.of_places(&places).without_ties()).collect()
    }

    /// Makes `place` the value of the next trace.
    fn take_trace(&mut self, place: usize) {
        self.definite.remove(0);
        if self.left.is_empty() {
            self.taken.push(place);
        } else {
            let trace = self.left.remove(0);
            self.change(|reading| reading.unify_places(place, trace));
        }
    }

    fn read(&self, places: [Place; 2], tree: Rc<Phrase>, found: Found) -> Self {
        let mut next = self.clone();
        let first = self.place_count();
        next.change(|ours| found.mother.iter().map(move |theirs| ours.beside(theirs)));
        for (place, theirs) in places.into_iter().zip(first..) {
            next.change(|reading| reading.unify_places(place, theirs));
        }

        let first_left = first + 2 + tree.taken;
        for trace in first + 2..first_left {
            next.take_trace(trace);
        }
        next.left.splice(..0, first_left..first_left + tree.left);
        next.definite.splice(..0, found.definite.iter().copied());
        next.position = tree.end;
        next.daughters.push(Daughter::Phrase(tree));
        next.daughter_places.extend(places);
        next.features.extend(found.features);
        next
    }

    fn solve(mut self, goal: &Goal) -> Vec<Self> {
        match *goal {
            Goal::OneOf { ref places, ref rows } => self.change(|reading| {
                rows.iter().filter_map(move |row| {
                    places.iter().zip(row).try_fold(reading.clone(), |reading, (&place, atom)| {
                        reading.unify_places(place, VARIABLE_COUNT + atom)
                    })
                })
            }),
            Goal::Dif(places) => self.change(|reading| {
                let pair = places.map(|place| reading.values[place]);
                reading.tying(pair).differing(vec![pair])
            }),
            Goal::NotBoth(places, atoms) => self.change(|reading| {
                let values = places.map(|place| reading.values[place]);
                let pairs = [0, 1].map(|at| [values[at], Value::Atom(atoms[at])]);
                reading.tying(values).differing(pairs.into())
            }),
            Goal::Freeze(places) => self.change(|reading| {
                let [from, to] = places.map(|place| reading.values[place]);
                Some(reading.suspending(from, to))
            }),
            Goal::Identical(places) | Goal::NotIdentical(places) => {
                let is_wanted = matches!(goal, Goal::Identical(_));
                let holds = |view: &Reading| (view.values[0] == view.values[1]) == is_wanted;
                return self.look(&places, |view| Vec::from_iter(Some(view).filter(holds)));
            }
            Goal::Member(place, atoms) | Goal::Memberchk(place, atoms) => {
                let most = if matches!(goal, Goal::Member(..)) { usize::MAX } else { 1 };
                return self.look(&[place], |view| {
                    let bound = |&atom| view.clone().unify(view.values[0], Value::Atom(atom));
                    atoms.iter().filter_map(bound).flat_map(Reading::woken).take(most).collect()
                });
            }
        }
        vec![self]
    }

    /// Goes on with each solution of a goal, for each view that it has of the values at `places`.
    fn look(&self, places: &[Place], solutions: impl Fn(Reading) -> Vec<Reading>) -> Vec<Self> {
        let seen = |reading: &Reading| {
            reading.with_suspended(places.iter().map(|&place| reading.values[place]).collect())
        };
        let mut parts = Vec::new();
        for (view, part) in self.divide(|reading| self.view(reading, seen(reading))) {
            for solution in view.woken().into_iter().flat_map(&solutions) {
                let mut next = part.clone();
                next.change(|reading| reading.clone().solved_as(seen(&reading), &solution));
                parts.push(next);
            }
        }
        parts
    }

    /// What a goal sees of some values of a reading, once the call is unified in.
    fn view(&self, reading: &Reading, values: Vec<Value>) -> Reading {
        if self.rule.is_entry {
            return reading.of_values(values);
        }
        let mut both = reading.beside(&self.call.input);
        let first = both.values.len();
        both.values.extend(values);
        for (own, passed) in self.passed_places() {
            // A reading that clashes with the call elsewhere stays among the others.
            both = both.clone().unify_places(own, passed).unwrap_or(both);
        }
        let values = both.values[first..].to_vec();
        both.without_tests().of_values(values)
    }

    /// Divides the readings by some view of them.
    fn divide(&self, view_of: impl Fn(&Reading) -> Reading) -> BTreeMap<Reading, Self> {
        let mut parts = BTreeMap::new();
        for reading in &self.readings {
            let empty = || Partial { readings: Readings::new(), ..self.clone() };
            parts.entry(view_of(reading)).or_insert_with(empty).readings.insert(reading.clone());
        }
        parts
    }

    /// Goes on with each solution of the suspensions that are ready.
    fn woken(self) -> Vec<Self> {
        let mut woken = Vec::new();
        for (view, part) in self.divide(|reading| reading.of_values(reading.ready_values())) {
            if view.values.is_empty() {
                woken.push(part);
                continue;
            }
            let solutions: Readings =
                view.woken().iter().map(Reading::without_constraints).collect();
            for solution in solutions {
                let mut next = part.clone();
                next.change(|reading| reading.woken_as(&solution));
                woken.extend(next.woken());
            }
        }
        woken
    }

    fn finish(self) -> (Rc<Phrase>, Found) {
        let mut definite = self.definite[..self.left.len()].to_vec();
        if let Some(place) = self.rule.pushback {
            let values: BTreeSet<Value> = self.readings.iter().map(|it| it.values[place]).collect();
            let is_definite = |value: &Value| values.len() == 1 && matches!(value, Value::Atom(_));
            definite.insert(0, values.first().copied().filter(is_definite));
        }

        let left = [Vec::from_iter(self.rule.pushback), self.left].concat();
        let mother = [&self.rule.head[..], &self.taken, &left].concat();
        let all = [&mother[..], &self.daughter_places].concat();
        let phrase = Phrase {
            name: self.rule.name,
            end: self.position,
            taken: self.taken.len(),
            left: left.len(),
            application: self.readings.iter().map(|it| it.of_places(&all).without_ties()).collect(),
            daughters: self.daughters,
        };
        let mother = Rc::new(self.readings.iter().map(|it| it.of_places(&mother)).collect());
        (Rc::new(phrase), Found { mother, definite, features: self.features })
    }
}
