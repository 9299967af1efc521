//! Random programs must give the same answers however they are run.

use fastrand::Rng;

use super::run;
use crate::text::Thresholds;

const PREDICATES: usize = 4;
const VARIABLES: [&str; 5] = ["A", "B", "C", "D", "_"];

/// Goals whose answers follow from the language. `T` stands for a term, and `G` for a goal.
const PORTABLE: &[&str] = &[
    "V = T",
    "V = T",
    "T = V",
    "P",
    "P",
    "P",
    "!",
    "( G ; G )",
    "( G, G ; G )",
    "( G -> G ; G )",
    "( G *-> G ; G )",
    "\\+ \\+ G",
    "( V == T -> G ; true )",
    "( var(V) -> G ; true )",
    "member(V, [T, T])",
    "findall(T, G, V)",
    "copy_term(T, V)",
    "catch((G, throw(up(T))), up(V), true)",
    "( V is 2 ** 70 + 1 ; V is 1 + 1 )",
    "b_setval(k, T)",
    "b_getval(k, V)",
    "numlist(1, 5, _)",
];

/// Goals that also depend on where terms lie, or on the order in which variables are bound.
const DEPENDENT: &[&str] = &[
    "msort([A, B, C, D], V)",
    "compare(V, A, B)",
    "freeze(V, (write(w), G))",
    "dif(V, T)",
    "nb_setval(k, T)",
    "ignore((compound(A), A = f(_, _), setarg(1, A, T)))",
    "ignore((compound(B), B = f(_, _), nb_setarg(2, B, T)))",
    "ignore((b_getval(k, D), D = f(_, _), nb_setarg(1, D, T)))",
];

struct Generator {
    random: Rng,
    goals: Vec<&'static str>,
}

impl Generator {
    fn pick(&mut self, items: &[&'static str]) -> &'static str {
        items[self.random.usize(..items.len())]
    }

    fn term(&mut self, depth: usize) -> String {
        match self.random.usize(..if depth == 0 { 6 } else { 11 }) {
            0..5 => self.pick(&VARIABLES).into(),
            5 => self.pick(&["a", "b", "[]", "1.5"]).into(),
            6..9 => format!("f({}, {})", self.term(depth - 1), self.term(depth - 1)),
            9 => format!("[{}|{}]", self.term(depth - 1), self.term(depth - 1)),
            _ => format!("_{{{}: {}}}", self.pick(&["m", "n"]), self.term(depth - 1)),
        }
    }

    fn call(&mut self, predicate: usize) -> String {
        format!("p{predicate}({}, {})", self.term(2), self.term(1))
    }

    /// A goal that calls only the predicates below `caller`, so that it ends.
    fn goal(&mut self, caller: usize, depth: usize) -> String {
        let shape = if depth == 0 { "V = T" } else { self.pick(&self.goals.clone()) };
        let mut goal = String::new();
        for letter in shape.chars() {
            match letter {
                'T' => goal += &self.term(2),
                'V' => goal += self.pick(&VARIABLES),
                'G' => goal += &self.goal(caller, depth - 1),
                'P' if caller == 0 => goal += "true",
                'P' => {
                    let callee = self.random.usize(..caller);
                    goal += &self.call(callee);
                }
                _ => goal.push(letter),
            }
        }
        goal
    }

    fn clauses(&mut self) -> Vec<String> {
        let mut clauses = Vec::new();
        for predicate in 0..PREDICATES {
            for _ in 0..self.random.usize(1..4) {
                let length = self.random.usize(1..5);
                let body: Vec<String> = (0..length).map(|_| self.goal(predicate, 2)).collect();
                clauses.push(format!("{} :- {}", self.call(predicate), body.join(", ")));
            }
        }
        clauses
    }
}

const QUERY: &str = "nb_setval(k, f(0, _)), \
                     catch(limit(20, (member(P, [p3, p2]), call(P, A, B))), A, true), \
                     b_getval(k, K), X = A-B-K";

/// Checks that two ways to run each of some programs agree, and that enough have answers.
fn compare(goals: Vec<&'static str>, rounds: usize, other_way: impl Fn(&[String]) -> String) {
    let mut generator = Generator { random: Rng::with_seed(17), goals };
    let mut with_answers = 0;
    for _ in 0..rounds {
        let clauses = generator.clauses();
        let expected = run(&as_text(&clauses), QUERY);
        assert_eq!(other_way(&clauses), expected, "{}", as_text(&clauses));
        with_answers += usize::from(expected.contains(" | "));
    }
    assert!(with_answers > rounds / 3, "only {with_answers} programs have several answers");
}

fn as_text(clauses: &[String]) -> String {
    clauses.join(".\n") + ".\n"
}

#[test]
fn collecting_and_probing_at_every_call_changes_no_answer() {
    let eagerly =
        |clauses: &[String]| Thresholds::LOWEST_SWITCHES.during(|| run(&as_text(clauses), QUERY));
    compare([PORTABLE, DEPENDENT].concat(), 150, eagerly);
    compare(PORTABLE.to_vec(), 100, eagerly);
}

#[test]
fn compiled_clauses_answer_as_asserted_ones_do() {
    compare(PORTABLE.to_vec(), 100, |clauses| {
        let text = format!("rule(({})).", clauses.join(")).\nrule(("));
        run(&text, &format!("forall(rule(Rule), assertz(Rule)), {QUERY}"))
    });
}
