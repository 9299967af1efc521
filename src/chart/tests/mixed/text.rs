//! The text of a random grammar, and statements to add to it that no sentence uses.

use fastrand::Rng;

use super::grammar::{ATOMS, Atom, Element, Goal, NAMES, NEXT, Place, Rule, VARIABLE_COUNT};
use crate::chart::tests::model::pick;
use crate::term::Symbol;

/// How the rules are written.
#[derive(Clone)]
pub struct Spelling {
    /// Whether a category's values are features, rather than arguments.
    pub has_features: bool,
    /// What follows each name but those of words. Symbols are global to the process, so only a new
    /// name can be met in another order.
    pub suffix: String,
}

impl Spelling {
    /// Makes a symbol of each name, in an order of its own.
    pub fn meet_names(&self, rng: &mut Rng) {
        let mut names = [&ATOMS[..], &NAMES, &["f", "g", "t", "next"]].concat();
        rng.shuffle(&mut names);
        for name in names {
            Symbol::new(&self.name(name));
        }
    }

    pub fn grammar(&self, rules: &[Rule]) -> String {
        let mut text = String::new();
        for rule in rules {
            text += &self.rule(rule);
        }
        for [from, to] in NEXT {
            text += &format!("{}({}, {}).\n", self.name("next"), self.atom(from), self.atom(to));
        }
        text
    }

    /// Rules that need a word which no sentence has or that nothing calls, and facts beside them.
    pub fn unused_statements(&self, rng: &mut Rng) -> String {
        let mut text = format!("{}(never, 42).\nage(bob, 42).\n", self.name("next"));
        for _ in 0..rng.usize(1..4) {
            let head = self.category(rng.usize(..NAMES.len()), [0, 1]);
            let daughter = self.category(rng.usize(..NAMES.len()), [1, 0]);
            let goal =
                pick(rng, &["V0 \\== V1", "memberchk(V1, [1])", "freeze(V0, fail)", "dif(V0, 1)"]);
            text += &match rng.u8(..5) {
                0 => format!("never := {head} :- {goal}.\n"),
                1 => format!("{head} --> {daughter}, [never], {{ {goal} }}.\n"),
                2 => format!("{head}, {}(V0) --> [never].\n", self.name("t")),
                3 => format!("uncalled(V0) --> {{ {goal} }}, {daughter}, !.\n"),
                _ => format!("{head} --> [never], {{ {goal} }}, {daughter}.\n"),
            };
        }
        text
    }

    fn name(&self, name: &str) -> String {
        format!("{name}{}", self.suffix)
    }

    fn atom(&self, atom: Atom) -> String {
        self.name(ATOMS[atom])
    }

    fn place(&self, place: Place) -> String {
        place.checked_sub(VARIABLE_COUNT).map_or(format!("V{place}"), |atom| self.atom(atom))
    }

    fn structure(&self, [first, second]: [String; 2]) -> String {
        format!("{{{}: {first}, {}: {second}}}", self.name("f"), self.name("g"))
    }

    fn category(&self, name: usize, places: [Place; 2]) -> String {
        let values = places.map(|place| self.place(place));
        if self.has_features {
            self.name(NAMES[name]) + &self.structure(values)
        } else {
            format!("{}({})", self.name(NAMES[name]), values.join(", "))
        }
    }

    fn trace(&self, place: Place) -> String {
        format!("{}({})", self.name("t"), self.place(place))
    }

    fn rule(&self, rule: &Rule) -> String {
        let mut head = self.category(rule.name, rule.head);
        if let (true, [Element::Word(word), goals @ ..]) = (rule.is_entry, &rule.body[..]) {
            let goals = goals.iter().filter_map(|element| match element {
                Element::Goal(goal) => Some(format!("({})", self.goal(goal))),
                _ => None,
            });
            let body = goals.collect::<Vec<_>>().join(", ");
            let neck = if body.is_empty() { "" } else { " :- " };
            return format!("{word} := {head}{neck}{body}.\n");
        }

        if let Some(place) = rule.pushback {
            head += &format!(", {}", self.trace(place));
        }
        let body: Vec<String> = rule.body.iter().map(|element| self.element(element)).collect();
        format!("{head} --> {}.\n", body.join(", "))
    }

    fn element(&self, element: &Element) -> String {
        match element {
            Element::Word(word) => format!("[{word}]"),
            &Element::Call(name, places) => self.category(name, places),
            &Element::Trace(place) => self.trace(place),
            Element::Goal(goal) => format!("{{ {} }}", self.goal(goal)),
        }
    }

    fn goal(&self, goal: &Goal) -> String {
        let two = |places: [Place; 2], between| places.map(|it| self.place(it)).join(between);
        let list = |atoms: [Atom; 2]| atoms.map(|atom| self.atom(atom)).join(", ");
        match *goal {
            Goal::OneOf { ref places, ref rows } => {
                let disjunct = |row: &Vec<Atom>| {
                    let pairs = places.iter().zip(row);
                    let equations =
                        pairs.map(|(&place, atom)| two([place, VARIABLE_COUNT + atom], " = "));
                    equations.collect::<Vec<_>>().join(", ")
                };
                rows.iter().map(disjunct).collect::<Vec<_>>().join(" | ")
            }
            Goal::Dif(places) => format!("dif({})", two(places, ", ")),
            Goal::NotBoth(places, atoms) => {
                let values = self.structure(places.map(|place| self.place(place)));
                format!("{values} = not({})", self.structure(atoms.map(|atom| self.atom(atom))))
            }
            Goal::Freeze(places) => {
                let next = format!("{}({})", self.name("next"), two(places, ", "));
                format!("freeze({}, {next})", self.place(places[0]))
            }
            Goal::Identical(places) => two(places, " == "),
            Goal::NotIdentical(places) => two(places, " \\== "),
            Goal::Member(place, atoms) => {
                format!("member({}, [{}])", self.place(place), list(atoms))
            }
            Goal::Memberchk(place, atoms) => {
                format!("memberchk({}, [{}])", self.place(place), list(atoms))
            }
        }
    }
}
