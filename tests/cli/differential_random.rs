//! Seeded random DCGs in kakari and in SWI-Prolog.

use std::fmt::Write;

use fastrand::Rng;

use crate::differential::{Comparison, differences, has_swipl};

const CATEGORIES: usize = 4;
const GRAMMARS_PER_PROGRAM: usize = 12;
const GOALS_PER_GRAMMAR: usize = 8;

/// What a random grammar may use. Each style is sure to end in Prolog.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Unification alone, and no left recursion.
    Pure,
    /// Also tests of instantiation and order, which make the flow of arguments matter.
    Testing,
    /// Also cut, if-then-else, negation and pushback.
    Procedural,
    /// Any recursion, which SWI-Prolog tables, over arguments that cannot grow.
    Tabled,
}

struct Generator {
    random: Rng,
    style: Style,
    prefix: String,
    arities: [usize; CATEGORIES],
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["X", "Y", "Z"])
    }

    fn term(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 || self.style == Style::Tabled { 7 } else { 10 }) {
            0..4 => self.variable().into(),
            4 => "_".into(),
            5 | 6 => self.pick(&["a", "b", "1"]).into(),
            7 => format!("f({})", self.term(depth - 1)),
            8 => format!("g({}, {})", self.term(depth - 1), self.term(depth - 1)),
            _ => format!("[{}|{}]", self.term(depth - 1), self.variable()),
        }
    }

    fn category(&mut self, index: usize) -> String {
        let arguments: Vec<String> = (0..self.arities[index]).map(|_| self.term(2)).collect();
        let name = format!("{}{index}", self.prefix);
        if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(", ")) }
    }

    fn goal(&mut self) -> String {
        let (variable, term) = (self.variable(), self.term(1));
        let tests = matches!(self.style, Style::Testing | Style::Procedural);
        match self.random.usize(..if tests { 8 } else { 3 }) {
            0 | 1 => format!("{variable} = {term}"),
            2 => format!("fact({variable}, {term})"),
            3 => format!("{}({variable})", self.pick(&["var", "nonvar", "atom"])),
            4 => format!("{variable} {} {term}", self.pick(&["==", "\\==", "\\="])),
            5 => format!("member({variable}, [a, {term}])"),
            6 => format!("( var({variable}) -> {variable} = b ; true )"),
            _ => format!(
                "integer({variable}), {variable} < 3, {} is {variable} + 1",
                self.variable()
            ),
        }
    }

    /// A body for the category `owner`. Until it has read a word, it calls only later categories.
    fn body(&mut self, owner: usize, mut has_read: bool, depth: usize) -> String {
        let mut parts = Vec::new();
        for _ in 0..self.random.usize(1..=2 + depth) {
            let first = if has_read || self.style == Style::Tabled { 0 } else { owner + 1 };
            let inner = |this: &mut Self| this.body(owner, has_read, 0);
            parts.push(
                match self.random.usize(..if self.style == Style::Procedural { 14 } else { 11 }) {
                    0..4 if first < CATEGORIES => {
                        let index = self.random.usize(first..CATEGORIES);
                        self.category(index)
                    }
                    4 | 5 => format!("{{ {} }}", self.goal()),
                    6 => "[]".into(),
                    7 if depth > 0 => {
                        format!("( {} {} {} )", inner(self), self.pick(&[";", "|"]), inner(self))
                    }
                    11 => "!".into(),
                    12 if depth > 0 => format!("\\+ ( {} )", inner(self)),
                    13 if depth > 0 => {
                        format!("( {} -> {} ; {} )", inner(self), inner(self), inner(self))
                    }
                    _ => {
                        has_read = true;
                        format!("[{}]", self.pick(&["a", "a", "b", "X", "Y"]))
                    }
                },
            );
        }
        parts.join(", ")
    }

    fn grammar(&mut self, text: &mut String, tables: &mut String) {
        self.arities = std::array::from_fn(|_| self.random.usize(..3));
        for index in 0..CATEGORIES {
            if self.style == Style::Tabled {
                write!(tables, ":- table {}{index}//{}. ", self.prefix, self.arities[index])
                    .unwrap();
            }
            for _ in 0..self.random.usize(1..4) {
                let (head, body) = (self.category(index), self.body(index, false, 1));
                match self.style == Style::Procedural && self.random.usize(..8) == 0 {
                    true => writeln!(text, "{head}, [b] --> [_], [_], {body}."),
                    false => writeln!(text, "{head} --> {body}."),
                }
                .unwrap();
            }
        }
        for _ in 0..GOALS_PER_GRAMMAR {
            // Only the chart packs the derivations of a cycle, and it takes no unbound words.
            let may_be_open = self.style != Style::Tabled;
            let choices: &[_] = if may_be_open && self.random.usize(..5) == 0 {
                &["a", "V", "W"]
            } else {
                &["a", "a", "b", "1"]
            };
            let words: Vec<_> = (0..self.random.usize(..5)).map(|_| self.pick(choices)).collect();
            let (index, rest) = (self.random.usize(..2), self.pick(&["[]", "Rest", "Rest"]));
            writeln!(text, "?- phrase({}, [{}], {rest}).", self.category(index), words.join(", "))
                .unwrap();
        }
    }
}

fn compare(seeds: std::ops::Range<u64>) {
    let mut failed = Vec::new();
    for seed in seeds {
        let style =
            [Style::Pure, Style::Testing, Style::Procedural, Style::Tabled][seed as usize % 4];
        let mut generator = Generator {
            random: Rng::with_seed(seed),
            style,
            prefix: String::new(),
            arities: [0; CATEGORIES],
        };
        let (mut text, mut tables) =
            (String::from("fact(a, b). fact(b, 1). fact(X, X).\n"), String::new());
        for grammar in 0..GRAMMARS_PER_PROGRAM {
            generator.prefix = format!("g{grammar}c");
            generator.grammar(&mut text, &mut tables);
        }
        let comparison =
            if style == Style::Tabled { Comparison::Sets } else { Comparison::Sequences };
        let found = differences(&text, &tables, comparison);
        if !found.is_empty() {
            let rules: Vec<_> = text.lines().filter(|line| !line.starts_with("?-")).collect();
            eprintln!("seed {seed}:\n{}\n{found}", rules.join("\n"));
            failed.push(seed);
        }
    }
    assert!(failed.is_empty(), "the seeds {failed:?} differ");
}

#[test]
fn random_grammars_give_the_same_solutions() {
    if has_swipl("the comparison of random grammars") {
        compare(0..24);
    }
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn many_random_grammars_give_the_same_solutions() {
    compare(24..240);
}
