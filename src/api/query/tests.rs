//! Seeded property tests of `phrase`: the chart's guidance changes no solution, nor their order.

use std::fmt::Write;

use fastrand::Rng;

use super::Solver;
use crate::chart::tests::seeds;
use crate::text::{Thresholds, thresholds};
use crate::{Grammar, ParseOptions};

const CATEGORIES: usize = 3;
const USUAL_SEEDS: u64 = 8;

/// The references can take exponential time. A case that needs more than this is skipped.
const MAX_INFERENCES: u64 = 200_000;

/// What a random grammar may have besides words, categories and goals that only unify.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Cuts, negation, tests of instantiation, pushback and errors, but no left recursion.
    Prolog,
    /// Left recursion that reads a word at each turn.
    LeftRecursive,
}

struct Generator {
    random: Rng,
    style: Style,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn category(&mut self, index: usize) -> String {
        format!("c{index}({})", self.pick(&["X", "X", "Y", "_", "a", "b", "f(Y)"]))
    }

    fn word(&mut self) -> String {
        format!("[{}]", self.pick(&["a", "a", "b", "X", "_"]))
    }

    fn goal(&mut self) -> &'static str {
        const LOGICAL: [&str; 3] = ["{ fact(X) }", "{ fact(Y) }", "{ X = Y }"];
        const OTHERS: [&str; 6] = [
            "!",
            "\\+ [b]",
            "{ var(X) }",
            "{ X \\== a }",
            "{ dif(X, b) }",
            "{ X == b -> _ is X ; true }",
        ];
        let is_logical = self.style == Style::LeftRecursive || self.random.bool();
        self.pick(if is_logical { &LOGICAL } else { &OTHERS })
    }

    /// A part of a body that calls no category before `first`.
    fn part(&mut self, first: usize) -> String {
        match self.random.usize(..10) {
            0..4 if first < CATEGORIES => {
                let index = self.random.usize(first..CATEGORIES);
                self.category(index)
            }
            4 => self.goal().into(),
            5 => format!("( {} ; {} )", self.part(first), self.part(first)),
            6 => format!("star(( {}, {} ))", self.word(), self.part(0)),
            7 => "[]".into(),
            _ => self.word(),
        }
    }

    fn rule(&mut self, owner: usize) -> String {
        let mut head = self.category(owner);
        let mut parts = vec![self.part(owner + 1)];
        match (self.random.usize(..8), self.style) {
            (0..3, Style::LeftRecursive) => parts = vec![self.category(owner), self.word()],
            (0, Style::Prolog) => {
                head += ", [b]";
                parts.extend([self.word(), self.word()]);
            }
            (3..6, _) => parts.extend([self.word(), self.part(0)]),
            _ => parts.push(self.part(owner + 1)),
        }
        format!("{head} --> {}.\n", parts.join(", "))
    }

    /// A grammar with some equal rules and equal facts.
    fn grammar(&mut self) -> String {
        let mut text = String::from("fact(a). fact(b). fact(a).\n");
        for owner in 0..CATEGORIES {
            for _ in 0..self.random.usize(2..4) {
                let copies = if self.random.usize(..6) == 0 { 2 } else { 1 };
                text += &self.rule(owner).repeat(copies);
            }
        }
        text
    }

    fn words(&mut self) -> String {
        let words: Vec<_> =
            (0..self.random.usize(1..5)).map(|_| self.pick(&["a", "a", "b"])).collect();
        format!("[{}]", words.join(", "))
    }
}

/// The first solutions of a goal that binds `T` and `R`, in order, or else its error.
fn solutions(solver: &mut Solver, goal: &str) -> String {
    let all = format!("catch(findall(T-R, limit(40, ({goal})), _All), error(E, _), true)");
    answers(solver, &format!("{all}, copy_term_nat(_All, All)"))
}

fn answers(solver: &mut Solver, goal: &str) -> String {
    let mut text = String::new();
    match solver.answers(goal) {
        Ok(answers) => {
            for answer in answers {
                writeln!(text, "{answer}").unwrap();
            }
        }
        Err(error) => write!(text, "{error}").unwrap(),
    }
    text
}

/// Calls `check` with some inputs for each of the random grammars. It says if there was a solution.
fn for_each_input(style: Style, check: impl Fn(&mut Solver, &str, &str) -> bool) {
    let mut with_solutions = 0;
    for seed in seeds(USUAL_SEEDS) {
        let mut generator = Generator { random: Rng::with_seed(seed), style };
        let text = generator.grammar();
        let grammar = Grammar::from_text("test.dcg", &text).unwrap();
        let mut options = ParseOptions::default();
        options.limits.inferences = MAX_INFERENCES;
        let mut solver = Solver::new(&grammar, &options);
        for _ in 0..3 {
            let words = generator.words();
            let context = format!("seed {seed}, {words}\n{text}");
            with_solutions += u64::from(check(&mut solver, &words, &context));
        }
    }
    assert!(
        with_solutions > seeds(USUAL_SEEDS).end / 2,
        "only {with_solutions} inputs had a solution"
    );
}

#[test]
fn the_time_at_which_the_chart_is_asked_changes_nothing() {
    for_each_input(Style::Prolog, |solver, words, context| {
        let goal = format!("phrase(c0(T), {words}, R)");
        let expected = solutions(solver, &goal);
        let distinct = answers(solver, &goal);
        if distinct.starts_with("limit") {
            return false;
        }

        for first_attempt_inferences in [1, 12, 40] {
            let early = Thresholds { first_attempt_inferences, ..Thresholds::LOWEST_SWITCHES };
            assert_eq!(early.during(|| solutions(solver, &goal)), expected, "{context}");
            assert_eq!(early.during(|| answers(solver, &goal)), distinct, "{context}");
        }
        expected.contains('-')
    });
}

/// Over a list of variables there is no chart, and left recursion is curtailed instead.
#[test]
fn left_recursion_gives_what_curtailing_it_does() {
    for_each_input(Style::LeftRecursive, |solver, words, context| {
        let guided = format!("phrase(c0(T), {words}), R = []");
        let curtailed =
            format!("same_length({words}, _L), phrase(c0(T), _L), _L = {words}, R = []");
        let expected = solutions(solver, &curtailed);
        let distinct = answers(solver, &curtailed);
        if distinct.starts_with("limit") {
            return false;
        }

        for thresholds in [thresholds(), Thresholds::LOWEST_SWITCHES] {
            assert_eq!(thresholds.during(|| solutions(solver, &guided)), expected, "{context}");
            assert_eq!(thresholds.during(|| answers(solver, &guided)), distinct, "{context}");
        }
        expected.contains('-')
    });
}
